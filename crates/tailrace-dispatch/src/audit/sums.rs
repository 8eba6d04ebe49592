//! Auditing the constraints on sums.

use tailrace_case::{Horizon, Limit, Quantity};

use super::ledger::{Ledger, reset};
use crate::Schedule;
use crate::means::rows;
use crate::physics::Block;
use crate::rules::{constraint_prices, opens_year};

pub(super) fn audit(ledger: &mut Ledger<'_>, schedule: &mut Schedule) {
    let physics = ledger.physics;
    (0..physics.blocks.len()).for_each(|block| add_up(physics.horizon, schedule.block_mut(block)));
    schedule.average(rows::CONSTRAINTS, &[|row| &mut row.value]);
    for (index, row) in schedule.constraints.iter().enumerate() {
        if physics.horizon.network.is_monthly(index) {
            charge(ledger, &physics.whole, index, &row.value);
        } else {
            for (position, block) in physics.blocks.iter().enumerate() {
                charge(ledger, block, index, &schedule.block(position).constraints[index].value);
            }
        }
    }
}

fn add_up(horizon: &Horizon, schedule: &mut Schedule) {
    for (terms, row) in horizon.network.terms.iter().zip(&mut schedule.constraints) {
        reset(&mut row.value, horizon.months);
        for term in terms {
            let plant = || &schedule.hydro[term.index];
            let useful: Vec<f64>;
            let values = match term.quantity {
                Quantity::Flow => &schedule.lines[term.index].flow,
                Quantity::ThermalGeneration => &schedule.thermal[term.index].generation,
                Quantity::Generation => &plant().generation,
                Quantity::Turbined => &plant().turbined,
                Quantity::Spill => &plant().spill,
                Quantity::Diversion => &plant().diverted,
                Quantity::StoredEnergy => &plant().stored_energy,
                Quantity::UsefulVolume => {
                    let (empty, volumes) = (&horizon.hydro[term.index].min_volume, &plant().volume);
                    useful = (0..horizon.months).map(|t| volumes[t] - empty.at(t)).collect();
                    &useful
                }
                other => unimplemented!("a constraint's term in {other:?}"),
            };
            row.value.iter_mut().zip(values).for_each(|(sum, value)| *sum += term.weight * value);
        }
    }
}

/// Each month pays for what its shortfall adds to the worst so far in its year; a year is one month
/// unless the constraint has a `charge_month`.
fn charge(ledger: &mut Ledger<'_>, block: &Block<'_>, index: usize, values: &[f64]) {
    let horizon = &*block.horizon;
    let (own, prices) = (&horizon.constraints[index], constraint_prices(horizon, index));
    let mut worst = horizon.worst_shortfalls[index];
    for t in block.months() {
        if opens_year(horizon, index, t) {
            worst = 0.0;
        }
        for (limit, amount) in [
            (Limit::ConstraintMin, own.min.at(t) - values[t]),
            (Limit::ConstraintMax, values[t] - own.max.at(t)),
        ] {
            let unpaid = (1.0 - worst / amount).max(0.0);
            let price = || if prices[t].is_finite() { unpaid * prices[t] } else { prices[t] };
            let missed = ledger.miss((&own.name, limit, block, t), amount, price);
            if own.charge_month.is_some() {
                worst = worst.max(missed);
            }
        }
    }
}
