//! Marginal costs and water values against central differences of the total cost.

use tailrace_case::Horizon;

use super::build::*;
use super::random::random_case;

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
        changed.demand[subsystem][t] += by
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
