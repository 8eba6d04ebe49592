//! Marginal costs and water values against central differences of the total cost.

use tailrace_case::Horizon;

use super::build::*;
use super::random::random_case;
use crate::{ZeroPrice, why_zero};

/// Checks one price against the costs of `horizon` changed by ±`step`, each unit of which is worth
/// `units` of the price. Returns false where the cost has a kink, and so no one slope.
#[track_caller]
fn agrees(
    horizon: &Horizon,
    (cost, price): (f64, f64),
    (step, units): (f64, f64),
    change: impl Fn(&mut Horizon, f64),
) -> bool {
    let [ahead, behind] = [step, -step].map(|step| {
        let mut changed = horizon.clone();
        change(&mut changed, step);
        (optimum(&changed).0 - cost) / step / units
    });
    let (slope, noise) = (ahead.midpoint(behind), 2e-7 * cost.abs() / step / units.abs());
    let smooth = (ahead - behind).abs() <= 0.02 * slope.abs() + noise;
    assert!(
        !smooth || (price - slope).abs() <= 0.02 * slope.abs() + noise,
        "{price} is not {slope}"
    );
    smooth && slope.abs() > 50.0 * noise
}

fn marginal_cost_agrees(horizon: &Horizon, subsystem: usize, t: usize, step: f64) -> bool {
    let (cost, schedule) = optimum(horizon);
    let price = schedule.subsystems[subsystem].marginal_cost[t];
    agrees(horizon, (cost, price), (step, horizon.hours[t] * horizon.discount[t]), |changed, by| {
        changed.demand[subsystem][t] += by;
        let blocks = changed.blocks.iter_mut().flat_map(|blocks| &mut blocks.demand);
        blocks.for_each(|demand| demand[subsystem][t] += by);
    })
}

#[test]
fn marginal_costs_are_the_slope_of_the_cost_in_the_demand() {
    for year in [1952, 1940, 2000] {
        let places = [(0, 2), (1, 15), (0, 33), (1, 45), (0, 57)];
        let checked = places
            .into_iter()
            .filter(|&(subsystem, t)| marginal_cost_agrees(&example(year), subsystem, t, 10.0));
        assert!(checked.count() >= 2, "{year}");
    }
}

#[test]
fn so_they_are_with_tiers_constraints_and_penalties() {
    let checked = (0..60).filter(|&seed| {
        let horizon = horizon(&random_case(seed));
        let (t, demand) = (horizon.months / 2, &horizon.demand[0]);
        demand[t] > 0.0 && marginal_cost_agrees(&horizon, 0, t, 0.01 * demand[t])
    });
    assert!(checked.count() >= 25);
}

#[test]
fn so_is_a_blocks_in_its_own_demand() {
    let mut data = tailrace_case::example().data().clone();
    blocks(&mut data, |_| vec![(0.2, 1.2), (0.5, 1.04), (0.3, 0.8)]);
    let horizon = horizon(&data);
    let (cost, schedule) = optimum(&horizon);
    let checked = [(0, 2, 0), (1, 15, 2), (0, 33, 1), (0, 45, 0)].into_iter().filter(
        |&(subsystem, t, block)| {
            let price = schedule.block(block).subsystems[subsystem].marginal_cost[t];
            let hours = horizon.share(t, block) * horizon.hours[t] * horizon.discount[t];
            agrees(&horizon, (cost, price), (40.0, hours), |changed, by| {
                changed.blocks.as_mut().unwrap().demand[block][subsystem][t] += by;
            })
        },
    );
    assert!(checked.count() >= 3);
}

#[test]
fn a_node_without_load_has_the_value_of_power_delivered_there() {
    let mut data = case(&[100.0]);
    subsystem(&mut data, "transit", &[0.0]);
    for row in &mut data.subsystems {
        (row.deficit_cost_1, row.tier_depth) = (0.0, [0.05, 0.05, 0.1, 0.8]);
        row.tier_cost = [1000.0, 2000.0, 4000.0, 5000.0];
    }
    thermal(&mut data, "A", 92.0, 10.0);
    line(&mut data, ("transit", "A"), (0.0, 50.0));
    assert_near(&optimum(&horizon(&data)).1.subsystems[1].marginal_cost, &[2000.0]);
}

#[test]
fn a_price_of_zero_has_a_reason() {
    let mut data = case(&[10.0, 40.0, 40.0, 150.0]);
    data.penalties.surplus = 0.001;
    thermal(&mut data, "A", 90.0, 10.0).min_generation = 20.0;
    hydro(&mut data, "H", &[0.0, 50.0, 10.0, 50.0]);
    let horizon = horizon(&data);
    let schedule = optimum(&horizon).1;
    let reasons = [0, 1, 2, 3].map(|t| why_zero(&horizon, &schedule, 0, t));
    assert_eq!(reasons, [Some(ZeroPrice::Surplus), Some(ZeroPrice::Spill), None, None]);
}

#[test]
fn water_values_are_the_slope_of_the_cost_in_the_inflow() {
    for year in [1952, 1940] {
        let horizon = example(year);
        let (cost, schedule) = optimum(&horizon);
        let checked =
            [(0, 8), (5, 20), (10, 31), (15, 44), (20, 55)].into_iter().filter(|&(plant, t)| {
                let saved = -0.0036 * horizon.hours[t] * horizon.discount[t];
                // Natural inflows are totals, so the water is added all the way down.
                agrees(
                    &horizon,
                    (cost, schedule.hydro[plant].water_value[t]),
                    (5.0, saved),
                    |changed, by| {
                        let river = std::iter::successors(Some(plant), |&plant| {
                            horizon.network.downstream[plant]
                        });
                        river.for_each(|plant| changed.inflows[plant][t] += by);
                    },
                )
            });
        assert!(checked.count() >= 3, "{year}");
    }
}

#[test]
fn where_everything_is_at_a_limit_the_price_is_that_of_the_next_megawatt() {
    let mut data = case(&[0.0, 50.0, 80.0]);
    thermal(&mut data, "A", 50.0, 10.0);
    thermal(&mut data, "A", 30.0, 20.0);
    subsystem(&mut data, "B", &[0.0; 3]);
    line(&mut data, ("A", "B"), (0.0, 10.0));
    for row in optimum(&horizon(&data)).1.subsystems {
        assert_near(&row.marginal_cost, &[10.0, 20.0, DEFICIT_COST]);
    }
}
