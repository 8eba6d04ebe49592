//! The shell that every page shares: styles, the chart library, and data that stays data.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};
use tailrace::Limit;

use crate::Language;

const STYLES: [&str; 2] =
    [include_str!("../vendor/uplot/uPlot.min.css"), include_str!("../assets/page.css")];
const LIBRARY: &str = include_str!("../vendor/uplot/uPlot.iife.min.js");
const LIBRARY_LICENCE: &str = include_str!("../vendor/uplot/LICENSE");
const SHELL: [&str; 3] = [
    include_str!("../assets/page.js"),
    include_str!("../assets/chart.js"),
    include_str!("../assets/trouble.js"),
];

/// What the shell's scripts read in every page's data.
#[derive(Default, Serialize)]
pub(crate) struct Common<'a> {
    pub name: &'a str,
    pub currency: Option<String>,
    pub transit: Vec<String>,
    pub warnings: &'a [String],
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

/// Values for a chart, kept short: six significant digits, `null` for what is not finite, and a
/// single value when all are the same. `expand` in `page.js` undoes the last.
pub(crate) struct Plotted(Vec<f64>);

impl FromIterator<f64> for Plotted {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        Self(values.into_iter().map(six_digits).collect())
    }
}

impl From<&Vec<f64>> for Plotted {
    fn from(values: &Vec<f64>) -> Self {
        values.iter().copied().collect()
    }
}

impl Serialize for Plotted {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.split_first() {
            Some((first, rest)) if rest.iter().all(|value| value == first) => {
                first.serialize(serializer)
            }
            _ => self.0.serialize(serializer),
        }
    }
}

fn six_digits(value: f64) -> f64 {
    if !value.is_normal() {
        return value + 0.0;
    }
    // Whole powers of ten are exact up to 1e22, so the quotient prints short.
    let decimals = (5 - value.abs().log10().floor() as i32).clamp(0, 22);
    let scale = 10f64.powi(decimals);
    (value * scale).round() / scale + 0.0
}
