//! The way out when a rolling step cannot meet a limit that the model never prices: a flood beyond
//! `max_spill`, or a `min_volume` that rises faster than a drought can fill the lake.

use tailrace_case::{Horizon, Hydro, Limit, Monthly};
use tailrace_dispatch::{Conflict, Schedule, Violation};

use super::prices::{HM3_PER_HOUR, Prices, monthly};

/// What a widened limit gets beyond what it misses, as a share of that, to leave the solver an
/// interior.
const MARGIN: f64 = 0.001;

/// The limits that can be widened.
const LIMITS: [Limit; 3] = [Limit::MinTurbined, Limit::MaxSpill, Limit::MaxGeneration];

/// A limit's field, and the direction that widens it.
fn bound(row: &mut Hydro<Monthly>, limit: Limit) -> Option<(&mut Monthly, f64)> {
    match limit {
        Limit::MinTurbined => Some((&mut row.min_turbined, -1.0)),
        Limit::MaxSpill => Some((&mut row.max_spill, 1.0)),
        Limit::MaxGeneration => Some((&mut row.max_generation, 1.0)),
        _ => None,
    }
}

fn set(field: &mut Monthly, months: usize, month: usize, value: f64) {
    *field = monthly(months, |t| if t == month { value } else { field.at(t) });
}

/// Eases the limits of a `step` that ended in `conflicts`. False if none can be eased.
pub(super) fn ease(step: &mut Horizon, conflicts: &[Conflict], prices: &Prices) -> bool {
    // Missing water may be blamed on any month or lake above, so every rising floor gives way.
    let dry = conflicts.iter().any(|one| one.limit == Limit::MinVolume);
    (dry && soften_rising_floors(step, prices)) || widen(step, conflicts)
}

/// Turns each rise of `min_volume` into a priced `operating_min_volume`. What stays hard never
/// asks a lake to gain water.
fn soften_rising_floors(step: &mut Horizon, prices: &Prices) -> bool {
    let (months, mut softened) = (step.months, false);
    for row in &mut step.hydro {
        let mut lowest = row.initial_volume.at(0);
        for t in 0..months {
            let floor = row.min_volume.at(t);
            if floor > lowest {
                let floor = floor.max(row.operating_min_volume.at(t));
                for (field, value) in floors(row).into_iter().zip([lowest, floor, prices.water]) {
                    set(field, months, t, value);
                }
                softened = true;
            }
            lowest = lowest.min(floor);
        }
    }
    softened
}

fn floors(row: &mut Hydro<Monthly>) -> [&mut Monthly; 3] {
    [
        &mut row.min_volume,
        &mut row.operating_min_volume,
        &mut row.operating_min_volume_penalty,
    ]
}

/// Widens the limits in `conflicts` by what they miss.
fn widen(step: &mut Horizon, conflicts: &[Conflict]) -> bool {
    let mut widened = false;
    for conflict in conflicts {
        let row = step.hydro.iter_mut().find(|row| row.name == conflict.name);
        let Some((field, direction)) = row.and_then(|row| bound(row, conflict.limit)) else {
            continue;
        };
        for &(month, amount) in &conflict.shortfalls {
            let t = (month - step.start) as usize;
            let wider = field.at(t) + direction * (amount + MARGIN * amount.max(1.0));
            set(field, step.months, t, wider.max(0.0));
            widened = true;
        }
    }
    widened
}

/// Copies the first month's limits of an eased `step` to month `t` of `operated`, and prices what
/// the step's schedule does beyond those that were widened.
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
        for (field, eased) in floors(row).into_iter().zip(floors(widened)) {
            set(field, operated.months, t, eased.at(0));
        }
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
