//! The page of a comparison: what differed in the inputs, and both runs on the same charts.

use serde_json::json;
use tailrace::Diff;
use tailrace::diff::Series;

use crate::Language;
use crate::page::{Common, page};
use crate::plotted::Plotted;

const SCRIPT: &str = include_str!("../assets/diff.js");

/// The report of `diff`, as one HTML page.
pub fn diff_report(diff: &Diff, language: Language) -> String {
    let series = |one: &Series| {
        let [a, b] = [&one.a, &one.b].map(|values| values.as_ref().map(Plotted::from));
        json!({"quantity": one.quantity, "name": one.name, "a": a, "b": b})
    };
    let data = json!({
        "kind": diff.kind,
        "start": diff.start,
        "months": diff.months,
        "runs": diff.runs,
        "rows": diff.rows,
        "series": Vec::from_iter(diff.series.iter().map(series)),
        "inputs": diff.inputs,
        "notes": diff.notes,
    });
    let [a, b] = &diff.runs;
    let only = |side: &'static str, own: &'_ [String], other: &'_ [String]| {
        let alone = own.iter().filter(|warning| !other.contains(warning));
        Vec::from_iter(alone.map(|warning| format!("{side}: {warning}")))
    };
    let shared = a.warnings.iter().filter(|warning| b.warnings.contains(warning)).cloned();
    let warnings = [
        only("A", &a.warnings, &b.warnings),
        only("B", &b.warnings, &a.warnings),
        shared.collect(),
    ];
    let common = Common {
        name: &format!("{} → {}", a.label, b.label),
        currency: diff.currency.clone(),
        warnings: &warnings.concat(),
        ..Common::default()
    };
    page(&common, language, &data, &[SCRIPT])
}
