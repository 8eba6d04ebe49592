//! Auditing the thermal plants, the lines and the energy balances.

use tailrace_case::Limit;

use super::ledger::{Ledger, record, reset};
use crate::means::rows;
use crate::physics::Block;
use crate::rules::{deficit_tranches, present_hours, thermal_range};
use crate::{DeficitCost, Schedule};

pub(super) fn audit(ledger: &mut Ledger<'_>, schedule: &mut Schedule, deficit_cost: DeficitCost) {
    for (index, block) in ledger.physics.blocks.iter().enumerate() {
        add_up_supply(ledger, block, schedule.block_mut(index));
        balances(ledger, block, schedule.block(index), deficit_cost);
    }
    schedule.average(rows::THERMAL, &[|row| &mut row.generation]);
    schedule.average(rows::LINES, &[|row| &mut row.flow]);
    schedule.average(
        rows::SUBSYSTEMS,
        &[
            |row| &mut row.demand,
            |row| &mut row.hydro,
            |row| &mut row.thermal,
            |row| &mut row.net_import,
            |row| &mut row.deficit,
            |row| &mut row.surplus,
            |row| &mut row.stored_energy,
            |row| &mut row.max_stored_energy,
        ],
    );
}

fn add_up_supply(ledger: &mut Ledger<'_>, block: &Block<'_>, schedule: &mut Schedule) {
    let (physics, horizon) = (ledger.physics, &*block.horizon);
    let (network, months) = (&horizon.network, horizon.months);
    for (row, demand) in schedule.subsystems.iter_mut().zip(&horizon.demand) {
        row.demand.clone_from(demand);
        let sums = [
            &mut row.hydro,
            &mut row.thermal,
            &mut row.net_import,
            &mut row.stored_energy,
            &mut row.max_stored_energy,
        ];
        sums.into_iter().for_each(|sum| reset(sum, months));
    }
    for (plant, (own, row)) in horizon.hydro.iter().zip(&schedule.hydro).enumerate() {
        let sums = &mut schedule.subsystems[network.hydro_subsystem[plant]];
        for t in 0..months {
            sums.hydro[t] += row.generation[t];
            sums.stored_energy[t] += row.stored_energy[t];
            sums.max_stored_energy[t] +=
                (own.max_volume.at(t) - own.min_volume.at(t)) * physics.energy_per_volume[plant][t];
        }
    }
    let hours: Vec<f64> = (0..months).map(|t| block.share[t] * present_hours(horizon, t)).collect();
    for ((own, row), &subsystem) in
        horizon.thermal.iter().zip(&schedule.thermal).zip(&network.thermal_subsystem)
    {
        for t in block.months() {
            let output = row.generation[t];
            ledger.within(output, thermal_range(own, t));
            let hourly = own.cost_0.at(t) + output * (own.cost_1.at(t) + own.cost_2.at(t) * output);
            ledger.costs.thermal += hours[t] * hourly;
            schedule.subsystems[subsystem].thermal[t] += output;
        }
    }
    for ((own, row), &(from, to)) in
        horizon.lines.iter().zip(&schedule.lines).zip(&network.line_ends)
    {
        for t in block.months() {
            ledger.within(row.flow[t], (own.min_flow.at(t), own.max_flow.at(t)));
            schedule.subsystems[from].net_import[t] -= row.flow[t];
            schedule.subsystems[to].net_import[t] += row.flow[t];
        }
    }
}

fn balances(ledger: &mut Ledger<'_>, block: &Block<'_>, schedule: &Schedule, model: DeficitCost) {
    let horizon = &*block.horizon;
    for (subsystem, row) in schedule.subsystems.iter().enumerate() {
        for t in block.months() {
            let supply =
                row.hydro[t] + row.thermal[t] + row.net_import[t] + row.deficit[t] - row.surplus[t];
            record(&mut ledger.errors.energy, (supply - row.demand[t]).abs());
            ledger.within(row.deficit[t], (0.0, row.demand[t].max(0.0)));
            ledger.within(row.surplus[t], (0.0, f64::INFINITY));
            let hours = present_hours(horizon, t);
            let price = hours * horizon.penalties.surplus.at(t);
            ledger.charge((&row.name, Limit::Surplus, block, t), row.surplus[t], price);
            if row.deficit[t] > 0.0 {
                let (mut left, hours) = (row.deficit[t], block.share[t] * hours);
                for tranche in deficit_tranches(horizon, subsystem, t, model) {
                    let used = left.min(tranche.size);
                    ledger.costs.deficit +=
                        hours * used * (tranche.linear + tranche.quadratic * used);
                    left -= used;
                }
            }
        }
    }
}
