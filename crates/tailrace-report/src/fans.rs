//! Percentile fans, as `fans.js` reads them.

use serde_json::{Value, json};
use tailrace::study::{Area, Fan};

use crate::plotted::Plotted;

pub(crate) const SCRIPT: &str = include_str!("../assets/fans.js");

pub(crate) fn area(area: &Area) -> Value {
    // A study stored before EAR was counted has only the other measure.
    let (ear, max_ear) = match area.max_ear.is_empty() {
        true => (&area.stored_energy, &area.max_stored_energy),
        false => (&area.ear, &area.max_ear),
    };
    let prices =
        area.block_marginal_cost.iter().map(|(name, months)| (name, Plotted::from(months)));
    json!({
        "name": area.name,
        "risk": area.deficit_risk,
        "unserved_mwh": area.expected_unserved_mwh,
        "marginal_cost": fan(&area.marginal_cost),
        "ear": fan(ear),
        "max_ear": Plotted::from(max_ear),
        "ena": fan(&area.ena),
        "ena_mlt": Plotted::from(&area.ena_mlt),
        "block_marginal_cost": Vec::from_iter(prices),
        "block_supply": area.block_supply,
        "thermal": fan(&area.thermal),
    })
}

pub(crate) fn fan(fan: &Fan) -> [Plotted; 6] {
    [&fan.mean, &fan.p5, &fan.p25, &fan.p50, &fan.p75, &fan.p95].map(Plotted::from)
}
