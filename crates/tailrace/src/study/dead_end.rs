//! The way out when a month's step cannot meet a limit that the model never prices: a flood beyond
//! `max_spill`, or a `min_volume` that rises faster than a drought can fill the lake.

use tailrace_case::{Faults, Horizon, Hydro, Limit, Monthly};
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

/// Eases the limits of a `step` that ended in `conflicts`; false if none can be eased. `solve`
/// gives the schedule of a trial.
///
/// A diagnosis may blame missing or excess water on any month and any lake above, so its amounts
/// are the last resort.
pub(super) fn ease(
    step: &mut Horizon,
    conflicts: &[Conflict],
    prices: &Prices,
    solve: impl FnOnce(&Horizon) -> Result<Option<Schedule>, Faults>,
) -> Result<bool, Faults> {
    let missed = |limit| conflicts.iter().any(|one| one.limit == limit);
    if missed(Limit::MinVolume) && soften_rising_floors(step, prices) {
        return Ok(true);
    }
    if missed(Limit::MaxSpill)
        && let Some(trial) = solve(&with_open_spillways(step, prices))?
        && let_floods_through(step, &trial)
    {
        return Ok(true);
    }
    Ok(widen(step, conflicts))
}

/// `step` with no `max_spill`, but a price on outflows beyond turbines and spillway together.
fn with_open_spillways(step: &Horizon, prices: &Prices) -> Horizon {
    let mut trial = step.clone();
    for row in &mut trial.hydro {
        row.max_outflow = monthly(step.months, |t| row.max_turbined.at(t) + row.max_spill.at(t));
        row.max_outflow_penalty = Monthly::Constant(prices.water);
        row.max_spill = Monthly::Constant(f64::INFINITY);
    }
    trial
}

/// Prices, in the months after the first, the limits that a flood or a drought can make impossible;
/// false if `step` has none. Widening them just enough would not do for a plan: each future would
/// need a first month of its own.
pub(super) fn price_later_months(step: &mut Horizon, prices: &Prices) -> bool {
    let (months, mut priced) = (step.months, soften_rising_floors(step, prices));
    for row in &mut step.hydro {
        for t in 1..months {
            let capacity = row.max_turbined.at(t) + row.max_spill.at(t);
            if capacity < row.max_outflow.at(t) {
                set(&mut row.max_outflow, months, t, capacity);
                set(&mut row.max_outflow_penalty, months, t, prices.water);
            }
            if capacity.is_finite() {
                set(&mut row.max_spill, months, t, f64::INFINITY);
                priced = true;
            }
        }
    }
    priced
}

/// Widens `max_spill` just enough for the outflows of `trial`, with the turbines at their maximum.
fn let_floods_through(step: &mut Horizon, trial: &Schedule) -> bool {
    let mut widened = false;
    for (row, plant) in step.hydro.iter_mut().zip(&trial.hydro) {
        for t in 0..step.months {
            let needed = plant.turbined[t] + plant.spill[t] - row.max_turbined.at(t);
            let limit = row.max_spill.at(t);
            if needed > limit + MARGIN {
                set(&mut row.max_spill, step.months, t, limit + padded(needed - limit));
                widened = true;
            }
        }
    }
    widened
}

fn padded(amount: f64) -> f64 {
    amount + MARGIN * amount.max(1.0)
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
    [&mut row.min_volume, &mut row.operating_min_volume, &mut row.operating_min_volume_penalty]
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
            let wider = field.at(t) + direction * padded(amount);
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
