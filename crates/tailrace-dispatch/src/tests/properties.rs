//! What must hold of any case.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tailrace_case::CaseData;

use super::build::{horizon, optimum};
use super::random::random_case;

/// Different paths may end in different local optima.
fn allowance(data: &CaseData, cost: f64) -> f64 {
    2e-3 * cost.abs() + 1e-3 * crate::model::Units::of(&horizon(data)).cost
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(2), failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::default() })]

    #[test]
    fn balances_close_and_limits_hold(seed: u64) {
        let horizon = horizon(&random_case(seed));
        let (schedule, network) = (optimum(&horizon).1, &horizon.network);
        for t in 0..horizon.months {
            let mut water = vec![0.0; horizon.hydro.len()];
            for (plant, (own, row)) in horizon.hydro.iter().zip(&schedule.hydro).enumerate() {
                let before = if t == 0 { own.initial_volume.at(0) } else { row.volume[t - 1] };
                let held_back = horizon.inflows[plant][t] - row.turbined[t] - row.spill[t];
                let used = (row.volume[t] - before) / (0.0036 * horizon.hours[t]) + row.evaporation[t] + own.withdrawal.at(t) + row.diverted[t];
                water[plant] += held_back - used + row.withdrawal_shortfall[t];
                network.downstream[plant].iter().for_each(|&below| water[below] -= held_back);
                network.diversion[plant].iter().for_each(|&target| water[target] += row.diverted[t]);
                prop_assert!((own.min_volume.at(t)..=own.max_volume.at(t)).contains(&row.volume[t]));
            }
            prop_assert!(water.iter().all(|error| error.abs() <= 1e-3), "{water:?}");
        }
        for (t, block) in (0..horizon.months).flat_map(|t| horizon.blocks_of(t).map(move |block| (t, block))) {
            let (horizon, schedule) = (horizon.block(block), schedule.block(block));
            let mut power: Vec<f64> = schedule.subsystems.iter().zip(&horizon.demand).map(|(row, demand)| row.deficit[t] - row.surplus[t] - demand[t]).collect();
            for (plant, (own, row)) in horizon.hydro.iter().zip(&schedule.hydro).enumerate() {
                power[network.hydro_subsystem[plant]] += own.productivity.at(t) * row.net_head[t] * row.turbined[t];
                prop_assert!((0.0..=own.max_turbined.at(t)).contains(&row.turbined[t]) && row.spill[t] >= 0.0);
                prop_assert!(row.generation[t] <= own.max_generation.at(t) + 1e-3);
            }
            for ((own, row), &subsystem) in horizon.thermal.iter().zip(&schedule.thermal).zip(&network.thermal_subsystem) {
                prop_assert!((own.min_generation.at(t)..=own.max_generation.at(t)).contains(&row.generation[t]));
                power[subsystem] += row.generation[t];
            }
            for ((own, row), &(from, to)) in horizon.lines.iter().zip(&schedule.lines).zip(&network.line_ends) {
                prop_assert!((own.min_flow.at(t)..=own.max_flow.at(t)).contains(&row.flow[t]));
                (power[from], power[to]) = (power[from] - row.flow[t], power[to] + row.flow[t]);
            }
            prop_assert!(power.iter().all(|error| error.abs() <= 1e-3), "{power:?}");
        }
    }

    #[test]
    fn widening_limits_never_costs_noticeably_more(seed: u64) {
        let mut data = random_case(seed);
        let cost = optimum(&horizon(&data)).0;
        match seed % 4 {
            0 => data.hydro.iter_mut().for_each(|plant| plant.max_turbined *= 1.2),
            1 => data.hydro.iter_mut().for_each(|plant| plant.min_outflow *= 0.8),
            2 => data.thermal.iter_mut().for_each(|plant| plant.max_generation *= 1.2),
            _ => data.lines.iter_mut().for_each(|line| line.max_flow *= 1.2),
        }
        // Machines also count in a constraint on stored energy, which is then not merely widened.
        prop_assume!(seed % 4 != 0 || data.constraints.is_empty());
        let wider = optimum(&horizon(&data)).0;
        prop_assert!(wider <= cost + allowance(&data, cost), "{wider} > {cost}");
    }

    #[test]
    fn the_order_of_rows_does_not_matter(seed: u64) {
        let mut data = random_case(seed);
        let cost = optimum(&horizon(&data)).0;
        data.hydro.reverse();
        data.thermal.reverse();
        data.lines.reverse();
        data.subsystems.reverse();
        data.tailrace.reverse();
        data.constraints.reverse();
        let reversed = optimum(&horizon(&data)).0;
        prop_assert!((reversed - cost).abs() <= allowance(&data, cost) / 100.0, "{reversed} is not {cost}");
    }
}
