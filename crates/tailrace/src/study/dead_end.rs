//! The way out when a rolling step cannot meet a limit that the model never prices: a flood beyond
//! `max_spill`, or a `min_volume` that rises faster than a drought can fill the lake.

use tailrace_case::{Horizon, Hydro, Limit, Monthly};
use tailrace_dispatch::{Conflict, Schedule, Violation};

use super::prices::{HM3_PER_HOUR, Prices};

/// The limits that can be widened.
const LIMITS: [Limit; 4] = [
    Limit::MinVolume,
    Limit::MinTurbined,
    Limit::MaxSpill,
    Limit::MaxGeneration,
];

/// A limit's field, and the direction that widens it.
fn bound(row: &mut Hydro<Monthly>, limit: Limit) -> Option<(&mut Monthly, f64)> {
    match limit {
        Limit::MinVolume => Some((&mut row.min_volume, -1.0)),
        Limit::MinTurbined => Some((&mut row.min_turbined, -1.0)),
        Limit::MaxSpill => Some((&mut row.max_spill, 1.0)),
        Limit::MaxGeneration => Some((&mut row.max_generation, 1.0)),
        _ => None,
    }
}

fn set(field: &mut Monthly, months: usize, month: usize, value: f64) {
    let values = (0..months).map(|t| if t == month { value } else { field.at(t) });
    *field = Monthly::Varying(values.collect());
}

/// Widens the limits in `conflicts` by what they miss, plus the share `margin` to leave the solver
/// an interior. False if none of them can be widened.
pub(super) fn widen(step: &mut Horizon, conflicts: &[Conflict], margin: f64) -> bool {
    let mut widened = false;
    for conflict in conflicts {
        let row = step.hydro.iter_mut().find(|row| row.name == conflict.name);
        let Some((field, direction)) = row.and_then(|row| bound(row, conflict.limit)) else {
            continue;
        };
        for &(month, amount) in &conflict.shortfalls {
            let t = (month - step.start) as usize;
            let wider = field.at(t) + direction * (amount + margin * amount.max(1.0));
            set(field, step.months, t, wider.max(0.0));
            widened = true;
        }
    }
    widened
}

/// Copies the first month's limits of a widened `step` to month `t` of `operated`, and prices what
/// the step's schedule does beyond the limits that stood there.
pub(super) fn settle(
    operated: &mut Horizon,
    t: usize,
    (step, schedule): (&mut Horizon, &Schedule),
    prices: &Prices,
) -> Vec<Violation> {
    let mut broken = Vec::new();
    let (month, hours) = (step.start, step.hours[0]);
    let rows = operated.hydro.iter_mut().zip(&mut step.hydro);
    for ((row, widened), plant) in rows.zip(&schedule.hydro) {
        for limit in LIMITS {
            let (Some((field, direction)), Some((wider, _))) =
                (bound(row, limit), bound(widened, limit))
            else {
                continue;
            };
            if wider.at(0) == field.at(t) {
                continue;
            }
            let flow_price = HM3_PER_HOUR * hours * prices.water;
            let (value, price) = match limit {
                Limit::MinVolume => (plant.volume[0], prices.water),
                Limit::MinTurbined => (plant.turbined[0], flow_price),
                Limit::MaxSpill => (plant.spill[0], flow_price),
                _ => (plant.generation[0], hours * prices.energy),
            };
            let amount = direction * (value - field.at(t));
            if amount > 0.0 {
                let cost = step.discount[0] * price * amount;
                broken.push(Violation::of(month, &plant.name, limit, amount, cost));
            }
            set(field, operated.months, t, wider.at(0));
        }
    }
    broken
}
