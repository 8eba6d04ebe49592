//! What solves, plans and studies tell the reader of their figures.

use std::collections::{BTreeMap, BTreeSet};

use tailrace_case::Horizon;
use tailrace_dispatch::{ZeroPrice, why_zero};

use crate::Schedule;

/// Of a schedule that keeps the solver's own choice among equally cheap ones.
pub(crate) const UNBROKEN_TIES: &str = "The schedule that an operator would choose among equally cheap ones failed the audit, so the \
     solver's own is given. Its cost and prices stand, but it may spill beside a lake with room.";

/// The share of the lakes' useful volume that `min_final_volume` asks for at the end of `horizon`;
/// absent without storage.
#[doc(hidden)]
pub fn final_storage(horizon: &Horizon) -> Option<f64> {
    let last = horizon.months - 1;
    let (mut asked, mut useful) = (0.0, 0.0);
    for plant in &horizon.hydro {
        let (empty, full) = (plant.min_volume.at(last), plant.max_volume.at(last));
        asked += plant.min_final_volume.at(last).min(full).max(empty) - empty;
        useful += full - empty;
    }
    (useful > 0.0).then(|| asked / useful)
}

/// What is assumed of the horizon's end, given its [`final_storage`].
pub(crate) fn ending(final_storage: f64, post_study_years: usize) -> String {
    let rule = match post_study_years {
        0 if final_storage > 0.0 => format!(
            "The lakes are asked to end with {}% of their useful volume in all \
             (min_final_volume), and water beyond that has no value. The last months' prices follow \
             from this.",
            (1000.0 * final_storage).round() / 10.0
        ),
        0 => "Water left at the end has no value and the lakes may end empty, which lowers the \
              last months' prices."
            .to_owned(),
        years => format!(
            "Water keeps its value through {years} post-study year{}, after which the lakes may \
             end empty.",
            if years == 1 { "" } else { "s" }
        ),
    };
    format!("End of the horizon. {rule}")
}

/// Each subsystem and month of `schedule` whose price is zero, with the reason. `horizon` gives the
/// network and the limits. Subsystems in `transit` are left out.
#[doc(hidden)]
pub fn zero_prices<'a>(
    horizon: &'a Horizon,
    schedule: &'a Schedule,
    transit: &'a [String],
) -> impl Iterator<Item = (&'a str, usize, ZeroPrice)> {
    let paying =
        schedule.subsystems.iter().enumerate().filter(|(_, row)| !transit.contains(&row.name));
    paying.flat_map(move |(subsystem, row)| {
        (0..row.marginal_cost.len()).filter_map(move |t| {
            let reason = why_zero(horizon, schedule, subsystem, t)?;
            Some((row.name.as_str(), t, reason))
        })
    })
}

/// Why one more MWh costs nothing, from the name of a [`ZeroPrice`].
pub(crate) fn reason(name: &str) -> &'static str {
    let reasons = [
        (ZeroPrice::Surplus, "generation that cannot be lowered exceeds the demand"),
        (ZeroPrice::Spill, "water that could be turbined is spilled"),
        (
            ZeroPrice::SpareWater,
            "the lakes hold water that has no later use, given the inflows to come",
        ),
        (ZeroPrice::FreeGeneration, "a plant that costs nothing has room"),
        (ZeroPrice::Isolated, "there is no load and no line"),
    ];
    let found = reasons.iter().find(|reason| reason.0.name() == name);
    found.map_or("one more MWh would cost nothing", |reason| reason.1)
}

/// A sentence for each reason why some price of `schedule` is zero.
pub(crate) fn of_zero_prices(
    horizon: &Horizon,
    schedule: &Schedule,
    transit: &[String],
) -> Vec<String> {
    let mut found: BTreeMap<&str, (Vec<&str>, BTreeSet<usize>)> = BTreeMap::new();
    for (name, t, why) in zero_prices(horizon, schedule, transit) {
        let (names, months) = found.entry(why.name()).or_default();
        if names.last() != Some(&name) {
            names.push(name);
        }
        months.insert(t);
    }
    let blocks = if schedule.blocks.is_empty() { "" } else { "some or all blocks of " };
    let sentence = |(why, (names, months)): (&str, (Vec<&str>, BTreeSet<usize>))| {
        let first = horizon.start + months.first().copied().unwrap_or(0);
        let when = match months.len() {
            1 => first.to_string(),
            count => format!("{count} months from {first} on"),
        };
        let names = names.join(", ");
        format!("The marginal cost is zero in {blocks}{when} ({names}): {}.", reason(why))
    };
    found.into_iter().map(sentence).collect()
}
