//! Where and why a price is zero, as `costs.js` reads it.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;
use tailrace::Schedule;
use tailrace_case::Horizon;

/// One reason, with the subsystems and the months in which it holds.
#[derive(Default, Serialize)]
pub(crate) struct ZeroPrices<'a> {
    reason: &'static str,
    names: Vec<&'a str>,
    months: BTreeSet<usize>,
}

pub(crate) fn of<'a>(
    horizon: &'a Horizon,
    schedule: &'a Schedule,
    transit: &'a [String],
) -> Vec<ZeroPrices<'a>> {
    let mut found = BTreeMap::new();
    for (name, t, why) in tailrace::zero_prices(horizon, schedule, transit) {
        let group = found
            .entry(why)
            .or_insert_with(|| ZeroPrices { reason: why.name(), ..ZeroPrices::default() });
        if group.names.last() != Some(&name) {
            group.names.push(name);
        }
        group.months.insert(t);
    }
    found.into_values().collect()
}
