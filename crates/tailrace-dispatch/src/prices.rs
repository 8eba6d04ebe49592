//! From the energy balances' multipliers to the cost of one more MWh.

use tailrace_case::Horizon;

use crate::physics::Physics;
use crate::rules::{Tranche, deficit_tranches, thermal_range};
use crate::{DeficitCost, Schedule};

/// Corrects the marginal costs of a completed `schedule`, which hold the multipliers.
pub(crate) fn settle(physics: &Physics<'_>, model: DeficitCost, schedule: &mut Schedule) {
    let horizon = physics.horizon;
    let mut offers = Vec::new();
    for t in 0..horizon.months {
        cheapest_offers(physics, model, schedule, t, &mut offers);
        for (subsystem, (row, offer)) in schedule.subsystems.iter_mut().zip(&offers).enumerate() {
            let balance = offer.filter(|offer| offer.is_finite()).unwrap_or(row.marginal_cost[t]);
            // With no load the deficit is pinned, but the next MWh could still be shed.
            let shed = || deficit_tranches(horizon, subsystem, t, model)[0].linear;
            let balance =
                if row.demand[t] == 0.0 && shed() > 0.0 { balance.min(shed()) } else { balance };
            row.marginal_cost[t] =
                balance - deficit_relief(horizon, (subsystem, t), model, (row.deficit[t], balance));
        }
    }
}

/// Where everything in a subsystem is at a limit, as with no load, its multiplier may be anything in
/// an interval. For each such subsystem, finds the interval's top: the cheapest way to supply more.
fn cheapest_offers(
    physics: &Physics<'_>,
    model: DeficitCost,
    schedule: &Schedule,
    t: usize,
    offers: &mut Vec<Option<f64>>,
) {
    let (horizon, network) = (physics.horizon, &physics.horizon.network);
    offers.clear();
    offers.extend(
        schedule
            .subsystems
            .iter()
            .map(|row| (row.deficit[t] == 0.0 && row.surplus[t] == 0.0).then_some(f64::INFINITY)),
    );
    // A source is its subsystem, its output within its range, and its price.
    let offer = |offers: &mut [Option<f64>],
                 subsystem: usize,
                 (output, (low, high)): (f64, (f64, f64)),
                 price: &dyn Fn() -> f64| {
        offers[subsystem] = offers[subsystem]
            .filter(|_| output <= low || output >= high)
            .map(|best| if output < high { best.min(price()) } else { best });
    };
    for (plant, (own, row)) in horizon.hydro.iter().zip(&schedule.hydro).enumerate() {
        let capped = row.generation[t] >= own.max_generation.at(t) - crate::audit::TOLERANCE;
        let range =
            (own.min_turbined.at(t), if capped { row.turbined[t] } else { own.max_turbined.at(t) });
        offer(offers, network.hydro_subsystem[plant], (row.turbined[t], range), &|| {
            let below =
                network.downstream[plant].map_or(0.0, |below| schedule.hydro[below].water_value[t]);
            let energy = own.productivity.at(t) * row.net_head[t] * horizon.hours[t]
                / physics.volume_per_flow(t);
            if energy > 0.0 {
                (row.water_value[t] - below).max(0.0) / energy
            } else {
                f64::INFINITY
            }
        });
    }
    if offers.iter().all(Option::is_none) {
        return;
    }
    for ((own, row), &subsystem) in
        horizon.thermal.iter().zip(&schedule.thermal).zip(&network.thermal_subsystem)
    {
        let output = row.generation[t];
        offer(offers, subsystem, (output, thermal_range(own, t)), &|| {
            own.cost_1.at(t) + 2.0 * own.cost_2.at(t) * output
        });
    }
    for subsystem in 0..offers.len() {
        // A node that is not meant to have load has no deficit cost, and its deficit is no offer.
        let price = deficit_tranches(horizon, subsystem, t, model)[0].linear;
        if price > 0.0 && horizon.demand[subsystem][t] >= 0.0 {
            offer(offers, subsystem, (0.0, (0.0, f64::INFINITY)), &|| price);
        }
    }
    // Twice, so that a price crosses a node that only passes power on.
    for ((own, row), &(from, to)) in horizon
        .lines
        .iter()
        .zip(&schedule.lines)
        .zip(&network.line_ends)
        .cycle()
        .take(2 * horizon.lines.len())
    {
        let (flow, low, high) = (row.flow[t], own.min_flow.at(t), own.max_flow.at(t));
        for (near, far, import) in
            [(to, from, (flow, (low, high))), (from, to, (-flow, (-high, -low)))]
        {
            let price = offers[far].unwrap_or(schedule.subsystems[far].marginal_cost[t]);
            offer(offers, near, import, &|| price);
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
