//! From the energy balances' multipliers to the cost of one more MWh.

use tailrace_case::Horizon;

use crate::means::rows;
use crate::physics::Physics;
use crate::rules::{Tranche, deficit_tranches, thermal_range};
use crate::{DeficitCost, Schedule};

/// Where everything in a subsystem is at a limit, its multiplier may be anything in an interval.
#[derive(Clone, Copy, PartialEq)]
enum End {
    /// The cheapest way to supply one more MWh.
    Top,
    /// The most that one more MWh delivered there would save.
    Bottom,
}

/// Corrects the marginal costs of a completed `schedule`, which hold the multipliers.
pub(crate) fn settle(physics: &Physics<'_>, model: DeficitCost, schedule: &mut Schedule) {
    let (mut tops, mut bottoms) = (Vec::new(), Vec::new());
    for (index, block) in physics.blocks.iter().enumerate() {
        let (horizon, schedule) = (&*block.horizon, schedule.block_mut(index));
        for t in block.months() {
            let month = Month { physics, horizon, model, schedule, t };
            month.find_ends(End::Top, &mut tops);
            if tops.iter().zip(&horizon.demand).any(|(top, load)| top.is_some() && load[t] == 0.0) {
                month.find_ends(End::Bottom, &mut bottoms);
            }
            for (subsystem, row) in schedule.subsystems.iter_mut().enumerate() {
                let finite = |end: Option<f64>| end.filter(|end| end.is_finite());
                let balance = match tops[subsystem] {
                    top @ Some(_) if row.demand[t] == 0.0 => finite(bottoms[subsystem])
                        .map(|end| 0.0 - end)
                        .or(finite(top))
                        .unwrap_or(0.0),
                    top => finite(top).unwrap_or(row.marginal_cost[t]),
                };
                row.marginal_cost[t] = balance
                    - deficit_relief(horizon, (subsystem, t), model, (row.deficit[t], balance));
            }
        }
    }
    schedule.average(rows::SUBSYSTEMS, &[|row| &mut row.marginal_cost]);
}

/// One load block of one month.
struct Month<'a> {
    physics: &'a Physics<'a>,
    horizon: &'a Horizon,
    model: DeficitCost,
    schedule: &'a Schedule,
    t: usize,
}

impl Month<'_> {
    /// For each subsystem in which everything is at a limit, the least cost of moving its supply by one
    /// MWh: up for the top, down for the bottom. It is infinite if nothing can move that way.
    fn find_ends(&self, end: End, costs: &mut Vec<Option<f64>>) {
        let Self { physics, horizon, model, schedule, t } = *self;
        let (network, sign) = (&horizon.network, if end == End::Top { 1.0 } else { -1.0 });
        let rows = schedule.subsystems.iter();
        costs.clear();
        costs.extend(
            rows.map(|row| {
                (row.deficit[t] == 0.0 && row.surplus[t] == 0.0).then_some(f64::INFINITY)
            }),
        );
        // A source is its subsystem, its output within its range, and the cost of that move.
        let offer = |costs: &mut [Option<f64>],
                     subsystem: usize,
                     (output, (low, high)): (f64, (f64, f64)),
                     cost: &dyn Fn() -> f64| {
            let can_move = if end == End::Top { output < high } else { output > low };
            costs[subsystem] = costs[subsystem]
                .filter(|_| output <= low || output >= high)
                .map(|best| if can_move { best.min(cost()) } else { best });
        };
        for (plant, (own, row)) in horizon.hydro.iter().zip(&schedule.hydro).enumerate() {
            let capped = row.generation[t] >= own.max_generation.at(t) - crate::audit::TOLERANCE;
            let most = if capped { row.turbined[t] } else { own.max_turbined.at(t) };
            let output = (row.turbined[t], (own.min_turbined.at(t), most));
            offer(costs, network.hydro_subsystem[plant], output, &|| {
                let below = network.downstream[plant];
                let below = below.map_or(0.0, |below| schedule.hydro[below].water_value[t]);
                let energy = own.productivity.at(t) * row.net_head[t] * horizon.hours[t]
                    / physics.volume_per_flow(t);
                if energy > 0.0 {
                    sign * (row.water_value[t] - below).max(0.0) / energy
                } else {
                    f64::INFINITY
                }
            });
        }
        if costs.iter().all(Option::is_none) {
            return;
        }
        for ((own, row), &subsystem) in
            horizon.thermal.iter().zip(&schedule.thermal).zip(&network.thermal_subsystem)
        {
            let output = row.generation[t];
            offer(costs, subsystem, (output, thermal_range(own, t)), &|| {
                sign * (own.cost_1.at(t) + 2.0 * own.cost_2.at(t) * output)
            });
        }
        for (subsystem, demand) in horizon.demand.iter().enumerate() {
            let price = deficit_tranches(horizon, subsystem, t, model)[0].linear;
            if price > 0.0 && demand[t] > 0.0 {
                offer(costs, subsystem, (0.0, (0.0, f64::INFINITY)), &|| price);
            }
        }
        // Twice, so that a price crosses a node that only passes power on.
        let lines = horizon.lines.iter().zip(&schedule.lines).zip(&network.line_ends);
        for ((own, row), &(from, to)) in lines.cycle().take(2 * horizon.lines.len()) {
            let (flow, low, high) = (row.flow[t], own.min_flow.at(t), own.max_flow.at(t));
            for (near, far, import) in
                [(to, from, (flow, (low, high))), (from, to, (-flow, (-high, -low)))]
            {
                let cost = costs[far].unwrap_or(sign * schedule.subsystems[far].marginal_cost[t]);
                offer(costs, near, import, &|| cost);
            }
        }
    }
}

/// What one more MW of demand takes off the hourly cost, other than through the energy balance at
/// `price`: the deficit's tranches grow with the demand, and a fitted quadratic flattens.
fn deficit_relief(
    horizon: &Horizon,
    (subsystem, t): (usize, usize),
    model: DeficitCost,
    (deficit, price): (f64, f64),
) -> f64 {
    if deficit <= 0.0 {
        return 0.0;
    }
    let (tranches, demand) =
        (deficit_tranches(horizon, subsystem, t, model), horizon.demand[subsystem][t]);
    let saving = |tranche: &Tranche| {
        tranche.size * (price - tranche.linear - 2.0 * tranche.quadratic * tranche.size).max(0.0)
    };
    let fitted = horizon.subsystems[subsystem].tier_depth.iter().any(|depth| depth.at(t) > 0.0);
    let flattening = if fitted { tranches[0].quadratic * deficit * deficit } else { 0.0 };
    (tranches.iter().map(saving).sum::<f64>() + flattening) / demand
}
