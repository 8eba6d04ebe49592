//! The two-stage problem.

use std::ops::ControlFlow;

use tailrace_case::{CaseData, Horizon, Limit, Monthly};

use super::build::*;
use super::random::{Dice, random_case};
use crate::{Cause, Hedge, Options, Status, hedge};

fn plan(scenarios: &[Horizon], threads: usize) -> Hedge {
    hedge(scenarios, &Options::default(), threads, &mut |_| ControlFlow::Continue(())).unwrap()
}

/// Two months of 60 MW, a lake that holds 50 MW-months, and thermal plants of 30 MW at 10 and at 100.
fn one_lake() -> CaseData {
    let mut data = case(&[60.0, 60.0]);
    let lake = hydro(&mut data, "H", &[0.0, 0.0]);
    (lake.max_volume, lake.initial_volume) = (360.0, 180.0);
    thermal(&mut data, "A", 30.0, 10.0);
    thermal(&mut data, "A", 30.0, 100.0);
    data
}

fn with_second_inflows(data: &CaseData, inflows: &[f64]) -> Vec<Horizon> {
    let scenario = |&inflow: &f64| {
        let mut horizon = horizon(data);
        horizon.inflows[0][1] = inflow;
        horizon
    };
    inflows.iter().map(scenario).collect()
}

#[test]
fn water_is_worth_the_mean_of_what_it_saves_in_each_scenario() {
    // Stored water saves 100 if the next month is dry and nothing if it is wet: 50 lies between the
    // thermal costs, so the cheap plant runs, the dear one does not, and 20 MW-months are left.
    let plan = plan(&with_second_inflows(&one_lake(), &[0.0, 90.0]), 1);
    assert_eq!(plan.status, Status::Optimal);
    assert_near(&[plan.expected_cost.unwrap() / HOURS], &[300.0 + (300.0 + 1000.0) / 2.0]);
    for scenario in &plan.scenarios {
        let schedule = scenario.schedule.as_ref().unwrap();
        assert_near(
            &[schedule.hydro[0].volume[0], schedule.subsystems[0].marginal_cost[0]],
            &[72.0, 50.0],
        );
    }
    // The mean of two values 100 apart is known to within about 50.
    assert!((15.0..60.0).contains(&plan.marginal_cost_error[0]), "{:?}", plan.marginal_cost_error);
}

#[test]
fn the_first_month_keeps_room_for_a_later_flood() {
    let mut data = case(&[0.0, 0.0]);
    let lake = hydro(&mut data, "H", &[40.0, 0.0]);
    (lake.max_volume, lake.initial_volume, lake.max_outflow) = (360.0, 180.0, 100.0);
    data.penalties.max_outflow = 1000.0;
    let plan = plan(&with_second_inflows(&data, &[0.0, 160.0]), 1);
    assert_eq!((plan.status, plan.expected_cost), (Status::Optimal, Some(0.0)));
    assert!(plan.scenarios[0].unbroken_ties);
}

#[test]
fn a_hard_limit_of_one_scenario_binds_the_first_month() {
    let mut data = one_lake();
    data.hydro[0].min_final_volume = 144.0;
    let plan = plan(&with_second_inflows(&data, &[0.0, 90.0, 90.0, 90.0]), 1);
    assert_eq!(plan.status, Status::Optimal);
    assert_near(&plan.scenarios[1].schedule.as_ref().unwrap().hydro[0].volume[..1], &[144.0]);
}

#[test]
fn a_scenario_with_no_schedule_is_named_with_its_conflict() {
    let mut data = one_lake();
    data.hydro[0].min_final_volume = 216.0;
    let plan = plan(&with_second_inflows(&data, &[90.0, 50.0, 5.0, 90.0]), 2);
    assert_eq!((plan.status, plan.expected_cost), (Status::Infeasible, None));
    let (index, solution) = plan.failed.unwrap();
    assert_eq!((index, solution.conflicts[0].limit), (2, Limit::MinFinalVolume));
}

#[test]
fn scenarios_that_need_different_first_months_have_no_plan() {
    // The dry one must keep 40 MW-months; the wet one cannot release its flood unless the lake is low.
    let mut data = one_lake();
    (data.hydro[0].min_final_volume, data.hydro[0].max_spill) = (144.0, 0.0);
    let scenarios = with_second_inflows(&data, &[0.0, 140.0]);
    scenarios.iter().for_each(|alone| drop(optimum(alone)));
    let plan = plan(&scenarios, 1);
    assert!(plan.failed.is_some() && plan.scenarios.is_empty(), "{:?}", plan.status);
}

#[test]
fn identical_scenarios_cost_what_one_solve_does() {
    for seed in 0..40 {
        let horizon = horizon(&random_case(seed));
        let alone = solve_with(&horizon, &Options::default());
        let plan = plan(&vec![horizon; 2], 1);
        assert_eq!(plan.status, alone.status, "{seed}: {:?}", plan.cause);
        if let Some(costs) = alone.costs {
            let error = (plan.expected_cost.unwrap() - costs.total).abs();
            assert!(error <= 1e-4 * costs.total.abs() + 1.0, "{seed}: {error} of {}", costs.total);
        }
    }
}

fn example_scenarios() -> Vec<Horizon> {
    let first = example(1952);
    let scenario = |year| {
        let mut horizon = example(year).tail(36);
        for ((plant, flows), common) in
            horizon.hydro.iter_mut().zip(&mut horizon.inflows).zip(&first.inflows)
        {
            plant.initial_volume =
                Monthly::Constant(plant.min_volume.at(0).midpoint(plant.max_volume.at(0)));
            flows[0] = common[0];
        }
        horizon
    };
    [1931, 1950, 1960, 1980, 1996].map(scenario).into()
}

#[test]
fn the_first_month_is_shared_and_threads_change_nothing() {
    let scenarios = example_scenarios();
    let (one, three) = (plan(&scenarios, 1), plan(&scenarios, 3));
    assert_eq!(one.status, Status::Optimal);
    assert_eq!(
        (&one.scenarios, &one.marginal_cost_error),
        (&three.scenarios, &three.marginal_cost_error)
    );
    let first_month = |solution: &crate::Solution| {
        let mut month = crate::Schedule::default();
        month.push_first_month(solution.schedule.as_ref().unwrap(), solution.start);
        month
    };
    assert!(one.scenarios.iter().all(|other| first_month(other) == first_month(&one.scenarios[0])));
    let foresight: f64 = scenarios.iter().map(|alone| optimum(alone).0).sum::<f64>() / 5.0;
    assert!(one.expected_cost.unwrap() > foresight * (1.0 + 1e-4));
}

#[test]
fn a_loose_tolerance_does_not_stop_the_rounds_from_settling() {
    let options = Options { tolerance: Some(1e-2), ..Options::default() };
    let plan = hedge(&example_scenarios(), &options, 1, &mut |_| ControlFlow::Continue(()));
    assert_eq!(plan.unwrap().status, Status::Optimal);
}

#[test]
fn a_plan_cut_short_is_not_optimal() {
    let scenarios = example_scenarios();
    let stopped =
        hedge(&scenarios, &Options::default(), 1, &mut |_| ControlFlow::Break(())).unwrap();
    assert_eq!((stopped.status, stopped.cause), (Status::NotConverged, Some(Cause::Interrupted)));
    let options = Options { max_iterations: Some(10), ..Options::default() };
    let short = hedge(&scenarios, &options, 1, &mut |_| ControlFlow::Continue(())).unwrap();
    assert_ne!(short.status, Status::Optimal);
    assert_eq!(short.cause, Some(Cause::IterationLimit));
}

#[test]
fn plans_settle_against_hard_limits_of_many_kinds() {
    let mut failures = Vec::new();
    for seed in 0..60 {
        let (dice, mut data) = (&mut Dice(seed), one_lake());
        data.hydro[0].min_final_volume = dice.between(80.0, 175.0);
        let mut inflows = Vec::from_iter((0..2 + dice.below(12)).map(|_| dice.between(0.0, 90.0)));
        inflows[0] = 0.0;
        let plan = plan(&with_second_inflows(&data, &inflows), 1);
        if plan.status != Status::Optimal {
            failures.push((seed, plan.status));
        }
    }
    for seed in 0..12 {
        let (dice, mut scenarios) = (&mut Dice(seed), example_scenarios());
        let (months, share) = (2 + dice.below(8), dice.between(0.2, 0.5));
        for horizon in &mut scenarios {
            *horizon = horizon.tail(horizon.months - months);
            for plant in &mut horizon.hydro {
                let (low, high) = (plant.min_volume.at(0), plant.max_volume.at(0));
                plant.min_final_volume = Monthly::Constant(low + share * (high - low));
            }
        }
        let first: Vec<f64> = scenarios[0].inflows.iter().map(|flows| flows[0]).collect();
        for horizon in &mut scenarios {
            horizon.inflows.iter_mut().zip(&first).for_each(|(flows, first)| flows[0] = *first);
        }
        let plan = plan(&scenarios, 1);
        let alone = |horizon| solve_with(horizon, &Options::default()).status == Status::Optimal;
        if plan.status != Status::Optimal && scenarios.iter().all(alone) {
            failures.push((100 + seed, plan.status));
        }
    }
    assert_eq!(failures, []);
}
