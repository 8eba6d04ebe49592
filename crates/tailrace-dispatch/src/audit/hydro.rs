//! Auditing the lakes, the plants and the water balances.

use tailrace_case::Limit;

use super::ledger::{Ledger, record, reset};
use crate::limits::{Measure, Subject, flow_limits, volume_floors, withdrawal_price};
use crate::means::rows;
use crate::physics::{Block, Physics};
use crate::{HydroSchedule, Schedule};

pub(super) fn audit(ledger: &mut Ledger<'_>, schedule: &mut Schedule) {
    let physics = ledger.physics;
    lakes(physics, &mut schedule.hydro);
    schedule.repeat(
        rows::HYDRO,
        &[
            |row| &mut row.volume,
            |row| &mut row.withdrawal_shortfall,
            |row| &mut row.water_value,
            |row| &mut row.evaporation,
            |row| &mut row.stored_energy,
            |row| &mut row.incremental_inflow,
        ],
    );
    for (index, block) in physics.blocks.iter().enumerate() {
        let rows = &mut schedule.block_mut(index).hydro;
        production(physics, rows);
        flows(ledger, block, rows);
    }
    schedule.average(
        rows::HYDRO,
        &[
            |row| &mut row.turbined,
            |row| &mut row.spill,
            |row| &mut row.diverted,
            |row| &mut row.generation,
            |row| &mut row.net_head,
            |row| &mut row.inflow,
        ],
    );
    water(ledger, &schedule.hydro);
    for plant in 0..schedule.hydro.len() {
        for (index, block) in physics.blocks.iter().enumerate() {
            limits_in_block(ledger, block, plant, &mut schedule.block_mut(index).hydro[plant]);
        }
        volume_limits(ledger, plant, &mut schedule.hydro[plant]);
    }
    schedule.average(rows::HYDRO, &[|row| &mut row.outflow_shortfall]);
    schedule.repeat(rows::HYDRO, &[|row| &mut row.final_volume_shortfall]);
}

#[inline(always)]
fn mean_volume(physics: &Physics<'_>, plant: usize, t: usize, row: &HydroSchedule) -> f64 {
    physics.volume_before(plant, t, &row.volume).midpoint(row.volume[t])
}

fn lakes(physics: &Physics<'_>, rows: &mut [HydroSchedule]) {
    let months = 0..physics.horizon.months;
    for (plant, (own, row)) in physics.horizon.hydro.iter().zip(rows).enumerate() {
        let evaporation = |t| physics.evaporation(plant, t, mean_volume(physics, plant, t, row));
        row.evaporation = months.clone().map(evaporation).collect();
        let energy =
            |t: usize| (row.volume[t] - own.min_volume.at(t)) * physics.energy_per_volume[plant][t];
        row.stored_energy = months.clone().map(energy).collect();
        row.incremental_inflow.clone_from(&physics.incremental[plant]);
    }
}

fn production(physics: &Physics<'_>, rows: &mut [HydroSchedule]) {
    let months = 0..physics.horizon.months;
    for (plant, own) in physics.horizon.hydro.iter().enumerate() {
        let head = |t| {
            let levels =
                physics.levels(plant, t, |lake| mean_volume(physics, lake, t, &rows[lake]));
            physics.net_head(plant, t, levels, rows[plant].turbined[t], rows[plant].spill[t])
        };
        let net_head: Vec<f64> = months.clone().map(head).collect();
        let row = &mut rows[plant];
        let generation = |t: usize| own.productivity.at(t) * net_head[t] * row.turbined[t];
        row.generation = months.clone().map(generation).collect();
        row.net_head = net_head;
        row.inflow.clone_from(&physics.incremental[plant]);
        // Results stored before there were channels have no such series.
        row.diverted.resize(months.end, 0.0);
    }
}

/// Checks the bounds of a block's flows, and adds them to the inflows of the lakes that they reach.
fn flows(ledger: &mut Ledger<'_>, block: &Block<'_>, rows: &mut [HydroSchedule]) {
    let network = &block.horizon.network;
    for &plant in &network.upstream_first {
        let (own, row) = (&block.horizon.hydro[plant], &rows[plant]);
        for t in block.months() {
            ledger.within(row.turbined[t], (own.min_turbined.at(t), own.max_turbined.at(t)));
            ledger.within(row.spill[t], (0.0, own.max_spill.at(t)));
            if row.diverted[t] != 0.0 {
                ledger.within(row.diverted[t], (0.0, own.max_diversion.at(t)));
            }
        }
        if let Some(below) = network.downstream[plant] {
            let [row, below] = rows.get_disjoint_mut([plant, below]).expect("rivers have no loop");
            let outflows = row.turbined.iter().zip(&row.spill).map(|(q, spill)| q + spill);
            below.inflow.iter_mut().zip(outflows).for_each(|(inflow, flow)| *inflow += flow);
        }
        if let Some(target) = network.diversion[plant] {
            let [row, target] = rows.get_disjoint_mut([plant, target]).expect("nor have channels");
            target.inflow.iter_mut().zip(&row.diverted).for_each(|(inflow, flow)| *inflow += flow);
        }
    }
}

fn water(ledger: &mut Ledger<'_>, rows: &[HydroSchedule]) {
    let (physics, horizon) = (ledger.physics, ledger.physics.horizon);
    for &plant in &horizon.network.upstream_first {
        let (own, row) = (&horizon.hydro[plant], &rows[plant]);
        for t in 0..horizon.months {
            let stored = (row.volume[t] - physics.volume_before(plant, t, &row.volume))
                / physics.volume_per_flow(t);
            let (released, shortfall) =
                (row.turbined[t] + row.spill[t] + row.diverted[t], row.withdrawal_shortfall[t]);
            let leaving = released + row.evaporation[t] + own.withdrawal.at(t) - shortfall;
            record(&mut ledger.errors.water, (stored + leaving - row.inflow[t]).abs());
            ledger.within(row.volume[t], (own.min_volume.at(t), own.max_volume.at(t)));
            if shortfall != 0.0 {
                ledger.within(shortfall, (0.0, physics.largest_withdrawal_shortfall(plant, t)));
                let place = (own.name.as_str(), Limit::Withdrawal, &physics.whole, t);
                ledger.charge(place, shortfall, withdrawal_price(physics, plant, t));
            }
        }
    }
}

fn limits_in_block(
    ledger: &mut Ledger<'_>,
    block: &Block<'_>,
    plant: usize,
    row: &mut HydroSchedule,
) {
    let physics = ledger.physics;
    reset(&mut row.outflow_shortfall, physics.horizon.months);
    for limit in flow_limits(&block.horizon, plant).filter(|limit| !limit.rule.is_bound()) {
        let (rule, sign) = (limit.rule, limit.rule.subject.sign());
        let Some(measure) = rule.subject.measure() else { continue };
        for t in block.months() {
            let Some(bound) = limit.bound(t) else { continue };
            let value = match measure {
                Measure::Outflow => row.turbined[t] + row.spill[t],
                Measure::Turbined => row.turbined[t],
                Measure::Spill => row.spill[t],
                Measure::Generation => row.generation[t],
            };
            let place = (row.name.as_str(), rule.limit, block, t);
            let missed = ledger.miss(place, sign * (bound - value), || limit.price(physics, t));
            if rule.limit == Limit::MinOutflow {
                row.outflow_shortfall[t] = missed;
            }
        }
    }
}

fn volume_limits(ledger: &mut Ledger<'_>, plant: usize, row: &mut HydroSchedule) {
    let (physics, horizon) = (ledger.physics, ledger.physics.horizon);
    reset(&mut row.final_volume_shortfall, horizon.months);
    for limit in volume_floors(horizon, plant).filter(|limit| !limit.rule.is_bound()) {
        for t in 0..horizon.months {
            let Some(floor) = limit.bound(t) else { continue };
            let place = (row.name.as_str(), limit.rule.limit, &physics.whole, t);
            let missed = ledger.miss(place, floor - row.volume[t], || limit.price(physics, t));
            if limit.rule.subject == Subject::FinalVolume {
                row.final_volume_shortfall[t] = missed;
            }
        }
    }
}
