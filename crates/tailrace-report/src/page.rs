//! The shell that every page shares: styles, the chart library, and data that stays data.

use std::collections::BTreeMap;

use serde::Serialize;
use tailrace::Limit;

use crate::Language;

const STYLES: [&str; 2] =
    [include_str!("../vendor/uplot/uPlot.min.css"), include_str!("../assets/page.css")];
const LIBRARY: &str = include_str!("../vendor/uplot/uPlot.iife.min.js");
const LIBRARY_LICENCE: &str = include_str!("../vendor/uplot/LICENSE");
const SHELL: [&str; 6] = [
    include_str!("../assets/page.js"),
    include_str!("../assets/chart.js"),
    include_str!("../assets/words.js"),
    include_str!("../assets/trouble.js"),
    include_str!("../assets/costs.js"),
    include_str!("../assets/blocks.js"),
];

/// What the shell's scripts read in every page's data.
#[derive(Default, Serialize)]
pub(crate) struct Common<'a> {
    pub name: &'a str,
    pub currency: Option<String>,
    pub transit: Vec<String>,
    pub warnings: &'a [String],
    pub what_ifs: &'a [String],
    /// The share of the lakes' useful volume that they are asked to end with.
    pub final_storage: Option<f64>,
    pub unbroken_ties: bool,
    /// Of the limits that the page names.
    pub units: BTreeMap<Limit, &'static str>,
}

/// The [`Common::units`] of `limits`.
pub(crate) fn units(limits: impl Iterator<Item = Limit>) -> BTreeMap<Limit, &'static str> {
    limits.map(|limit| (limit, limit.unit())).collect()
}

#[derive(Serialize)]
struct Data<'a, T> {
    #[serde(flatten)]
    common: &'a Common<'a>,
    #[serde(flatten)]
    own: &'a T,
}

/// One self-contained HTML page. `scripts` run in order, after the shell's, and find `common`
/// and `own` in the constant `DATA`. The page's policy lets it load nothing from anywhere.
pub(crate) fn page(
    common: &Common,
    language: Language,
    own: &impl Serialize,
    scripts: &[&str],
) -> String {
    let title = common.name.replace('&', "&amp;").replace('<', "&lt;");
    // Inside a script element only `<` can end it or open a comment, and in JSON it occurs only
    // within strings, where the escape means the same.
    let data = serde_json::to_string(&Data { common, own })
        .expect("a page's data has only text keys")
        .replace('<', "\\u003c");
    let needs_scripts = match language {
        Language::English => "This report needs JavaScript. The same figures are in the CSV files.",
        Language::Portuguese => {
            "Este relatório precisa de JavaScript. Os mesmos valores estão nos arquivos CSV."
        }
    };
    format!(
        r#"<!doctype html>
<html lang="{language}">
<head>
<meta charset="utf-8">
<meta name="generator" content="Tailrace {version}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>{title} · Tailrace</title>
<style>{styles}</style>
</head>
<body>
<noscript>{needs_scripts}</noscript>
<script id="data" type="application/json">{data}</script>
<script>/* uPlot: {LIBRARY_LICENCE} */
{LIBRARY}</script>
<script>"use strict";
{shell}
{scripts}</script>
</body>
</html>
"#,
        language = language.tag(),
        version = tailrace::VERSION,
        styles = STYLES.join("\n"),
        shell = SHELL.join("\n"),
        scripts = scripts.join("\n"),
    )
}
