//! Percentile fans, as `fans.js` reads them.

use serde_json::{Value, json};
use tailrace::study::{Area, Fan};

use crate::page::Plotted;

pub(crate) const SCRIPT: &str = include_str!("../assets/fans.js");

pub(crate) fn area(area: &Area) -> Value {
    json!({
        "name": area.name,
        "risk": area.deficit_risk,
        "unserved_mwh": area.expected_unserved_mwh,
        "marginal_cost": fan(&area.marginal_cost),
        "stored_energy": fan(&area.stored_energy),
        "max_stored_energy": Plotted::from(&area.max_stored_energy),
        "thermal": fan(&area.thermal),
    })
}

pub(crate) fn fan(fan: &Fan) -> [Plotted; 6] {
    [&fan.mean, &fan.p5, &fan.p25, &fan.p50, &fan.p75, &fan.p95].map(Plotted::from)
}
