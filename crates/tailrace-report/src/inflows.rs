//! The page of drawn inflows: their fan, and their statistics beside the record's.

use serde_json::json;
use tailrace::Inflows;

use crate::page::{Common, page};
use crate::plotted::Plotted;
use crate::{Language, fans};

const SCRIPT: &str = include_str!("../assets/inflows.js");

/// The report of `inflows`, as one HTML page.
pub fn inflows_report(inflows: &Inflows, language: Language) -> String {
    let options = &inflows.options;
    let data = json!({
        "start": inflows.start,
        "months": inflows.months,
        "scenarios": inflows.series.len(),
        "record_years": inflows.record_years,
        "drawing": {
            // As text, since JavaScript would round a large one.
            "seed": options.seed.to_string(),
            "order": options.order,
            "openings": options.openings,
            "from_recent": inflows.recent.is_some(),
            "risk": options.risk.filter(|risk| !risk.is_neutral()),
        },
        "energy": fans::fan(&inflows.energy),
        "mean_energy": Plotted::from(&inflows.mean_energy),
        "recent": inflows.recent,
        "statistics": inflows.statistics,
    });
    let common = Common { name: &inflows.name, warnings: &inflows.warnings, ..Common::default() };
    page(&common, language, &data, &[fans::SCRIPT, SCRIPT])
}
