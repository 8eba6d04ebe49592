//! The way out when a month's step cannot meet a limit that the model never prices: a flood beyond
//! `max_spill`, or a `min_volume` that rises faster than a drought can fill the lake.

use tailrace_case::{Faults, Horizon, Hydro, Limit, Monthly};
use tailrace_dispatch::{Conflict, Schedule, Violation};

use super::prices::{HM3_PER_HOUR, Prices};
use super::slots::{Slot, Slots};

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

/// What `schedule` does in a slot; in a block that the month lacks, what it does in the month.
fn during(schedule: &Schedule, at: Slot) -> &Schedule {
    let block = at.block.map(|block| &schedule.blocks[block]);
    block.filter(|block| block.share[at.t] > 0.0).map_or(schedule, |block| &block.schedule)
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
        row.max_outflow =
            Slots::of(step).field(|at| at.of(&row.max_turbined) + at.of(&row.max_spill));
        row.max_outflow_penalty = Monthly::Constant(prices.water);
        row.max_spill = Monthly::Constant(f64::INFINITY);
    }
    trial
}

/// Prices, in the months after the first, the limits that a flood or a drought can make impossible;
/// false if `step` has none. Widening them just enough would not do for a plan: each future would
/// need a first month of its own.
pub(super) fn price_later_months(step: &mut Horizon, prices: &Prices) -> bool {
    let (slots, mut priced) = (Slots::of(step), soften_rising_floors(step, prices));
    for row in &mut step.hydro {
        let capacity = slots.field(|at| match at.t {
            0 => f64::INFINITY,
            _ => at.of(&row.max_turbined) + at.of(&row.max_spill),
        });
        let binds = |at: Slot| at.of(&capacity) < at.of(&row.max_outflow);
        row.max_outflow_penalty = slots
            .field(|at| if binds(at) { prices.water } else { at.of(&row.max_outflow_penalty) });
        row.max_outflow = slots.field(|at| at.of(&capacity).min(at.of(&row.max_outflow)));
        let opens = |at: Slot| at.of(&capacity).is_finite();
        row.max_spill =
            slots.field(|at| if opens(at) { f64::INFINITY } else { at.of(&row.max_spill) });
        priced |= slots.all().any(opens);
    }
    priced
}

/// Widens `max_spill` just enough for the outflows of `trial`, with the turbines at their maximum.
fn let_floods_through(step: &mut Horizon, trial: &Schedule) -> bool {
    let (slots, mut widened) = (Slots::of(step), false);
    for (index, row) in step.hydro.iter_mut().enumerate() {
        let wider = slots.field(|at| {
            let (plant, limit) = (&during(trial, at).hydro[index], at.of(&row.max_spill));
            let needed = plant.turbined[at.t] + plant.spill[at.t] - at.of(&row.max_turbined);
            if needed > limit + MARGIN { limit + padded(needed - limit) } else { limit }
        });
        widened |= slots.all().any(|at| at.of(&wider) > at.of(&row.max_spill));
        row.max_spill = wider;
    }
    widened
}

fn padded(amount: f64) -> f64 {
    amount + MARGIN * amount.max(1.0)
}

/// Turns each rise of `min_volume` into a priced `operating_min_volume`. What stays hard never
/// asks a lake to gain water.
fn soften_rising_floors(step: &mut Horizon, prices: &Prices) -> bool {
    let (months, slots, mut softened) = (step.months, Slots::of(step), false);
    for row in &mut step.hydro {
        let mut lowest = row.initial_volume.at(0);
        for t in 0..months {
            let floor = row.min_volume.at(t);
            if floor > lowest {
                let floor = floor.max(row.operating_min_volume.at(t));
                for (field, value) in floors(row).into_iter().zip([lowest, floor, prices.water]) {
                    slots.update(field, t, |_, _| value);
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
    let (slots, mut widened) = (Slots::of(step), false);
    for conflict in conflicts {
        let block =
            step.block_names().iter().position(|name| Some(name) == conflict.block.as_ref());
        let row = step.hydro.iter_mut().find(|row| row.name == conflict.name);
        let Some((field, direction)) = row.and_then(|row| bound(row, conflict.limit)) else {
            continue;
        };
        for &(month, amount) in &conflict.shortfalls {
            let t = (month - step.start) as usize;
            slots.update(field, t, |at, limit| match block.is_none() || block == at.block {
                true => (limit + direction * padded(amount)).max(0.0),
                false => limit,
            });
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
    let (slots, mut broken) = (Slots::of(operated), Vec::new());
    let (month, hours) = (step.start, step.hours[0]);
    // The parts of the month that the schedule has: its blocks, or else the whole of it.
    let parts = slots.in_month(0).filter_map(|at| match at.block.map(|b| &schedule.blocks[b]) {
        Some(block) => (block.share[0] > 0.0).then(|| (at, block.share[0], Some(&block.name))),
        None => schedule.blocks.is_empty().then_some((at, 1.0, None)),
    });
    let parts = Vec::from_iter(parts);
    for (index, (row, widened)) in operated.hydro.iter_mut().zip(&mut step.hydro).enumerate() {
        for (field, eased) in floors(row).into_iter().zip(floors(widened)) {
            slots.update(field, t, |_, _| eased.at(0));
        }
        for limit in LIMITS {
            let (Some((field, direction)), Some((wider, _))) =
                (bound(row, limit), bound(widened, limit))
            else {
                continue;
            };
            for &(first, share, block) in &parts {
                let (plant, own) =
                    (&during(schedule, first).hydro[index], Slot { t, ..first }.of(field));
                let flow_price = HM3_PER_HOUR * hours * prices.water;
                let (value, price) = match limit {
                    Limit::MinTurbined => (plant.turbined[0], flow_price),
                    Limit::MaxSpill => (plant.spill[0], flow_price),
                    _ => (plant.generation[0], hours * prices.energy),
                };
                let amount = direction * (value - own);
                if first.of(wider) != own && amount > 0.0 {
                    let cost = step.discount[0] * share * price * amount;
                    let mut violation = Violation::of(month, &plant.name, limit, amount, cost);
                    violation.block = block.cloned();
                    broken.push(violation);
                }
            }
            slots.update(field, t, |at, _| Slot { t: 0, ..at }.of(wider));
        }
    }
    broken
}
