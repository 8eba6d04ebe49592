//! The lower bound on the penalties.

use tailrace_case::{CaseData, Monthly};

use super::build::*;
use super::random::random_case;
use crate::{Costs, Options};

fn costs(data: &CaseData) -> Costs {
    solve_with(&horizon(data), &Options::default()).costs.unwrap()
}

#[test]
fn it_counts_what_the_river_and_its_lakes_cannot_supply() {
    let mut data = case(&[0.0; 3]);
    let lake = hydro(&mut data, "lake", &[50.0, 0.0, 0.0]);
    (lake.max_volume, lake.downstream) = (36.0, Some("foot".into()));
    hydro(&mut data, "foot", &[90.0, 5.0, 5.0]).withdrawal = 20.0;
    data.penalties.withdrawal = 100.0;
    let Costs { penalty, unavoidable_penalty, .. } = costs(&data);
    assert_near(&[penalty, unavoidable_penalty], &[(30.0 - 10.0) * 360.0; 2]);
}

#[test]
fn it_leaves_out_a_penalty_that_is_paid_to_save_fuel() {
    let mut data = case(&[100.0]);
    let lake = hydro(&mut data, "H", &[0.0]);
    (lake.max_volume, lake.initial_volume, lake.min_final_volume) = (360.0, 180.0, 200.0);
    thermal(&mut data, "A", 100.0, 50.0);
    data.penalties.min_final_volume = 10.0;
    let Costs { penalty, unavoidable_penalty, .. } = costs(&data);
    assert_near(&[penalty, unavoidable_penalty], &[2000.0, 200.0]);
}

#[test]
fn no_schedule_pays_less() {
    let (mut bounds, mut least) = (0.0, 0.0);
    for seed in 0..150 {
        let mut horizon = horizon(&random_case(seed));
        horizon.inflows.iter_mut().flatten().for_each(|flow| *flow *= 0.3);
        let Costs { unavoidable_penalty, penalty, .. } =
            solve_with(&horizon, &Options::default()).costs.unwrap();
        // With energy free and the sums gone, the solver pays as little as it can.
        horizon
            .demand
            .iter_mut()
            .chain(horizon.blocks.iter_mut().flat_map(|all| all.demand.iter_mut().flatten()))
            .for_each(|demand| demand.fill(0.0));
        horizon.constraints.iter_mut().for_each(|row| row.penalty = Monthly::Constant(0.0));
        (horizon.penalties.surplus, horizon.penalties.min_generation) =
            (Monthly::Constant(0.0), Monthly::Constant(0.0));
        let Some(thrifty) = solve_with(&horizon, &Options::default()).costs else { continue };
        assert!(
            unavoidable_penalty <= thrifty.penalty + 1e-6 * penalty,
            "{seed}: {unavoidable_penalty} > {thrifty:?}"
        );
        if thrifty.penalty > 1e-3 * penalty {
            (bounds, least) = (bounds + unavoidable_penalty / thrifty.penalty, least + 1.0);
        }
    }
    assert!(least > 60.0 && bounds > 0.6 * least, "{bounds} of {least}");
}
