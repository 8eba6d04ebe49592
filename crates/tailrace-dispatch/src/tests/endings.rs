//! Solves that do not end optimal, and the audit that decides it.

use std::ops::ControlFlow;

use tailrace_case::{CaseData, Change, ChangeTable, Limit, Monthly};

use super::build::*;
use crate::{Options, Solver, Status, audit};

#[track_caller]
fn assert_conflict(data: &CaseData, (name, limit): (&str, Limit), amounts: &[f64]) -> String {
    let solution = solve_with(&horizon(data), &Options::default());
    assert_eq!(
        (solution.status, solution.costs, solution.schedule),
        (Status::Infeasible, None, None)
    );
    let [conflict] = &solution.conflicts[..] else { panic!("{:?}", solution.conflicts) };
    assert_eq!((&conflict.name[..], conflict.limit), (name, limit));
    assert_near(
        &conflict.shortfalls.iter().map(|shortfall| shortfall.1).collect::<Vec<_>>(),
        amounts,
    );
    assert!(solution.iterations < 40, "{}", solution.iterations);
    conflict.remedy.clone()
}

#[test]
fn each_impossible_water_limit_is_named_with_its_amount() {
    type Edit = fn(&mut tailrace_case::Hydro);
    let edits: [(Edit, Limit, f64); 7] = [
        (|plant| plant.min_outflow = 25.0, Limit::MinOutflow, 15.0),
        (|plant| plant.withdrawal = 12.0, Limit::Withdrawal, 2.0),
        (|plant| plant.min_turbined = 14.0, Limit::MinTurbined, 4.0),
        (|plant| plant.min_generation = 11.0, Limit::MinGeneration, 1.0),
        (|plant| plant.max_outflow = 47.0, Limit::MaxOutflow, 3.0),
        (|plant| (plant.max_turbined, plant.max_spill) = (20.0, 25.0), Limit::MaxSpill, 5.0),
        (
            |plant| (plant.max_volume, plant.min_final_volume) = (500.0, 300.0),
            Limit::MinFinalVolume,
            84.0,
        ),
    ];
    for (edit, limit, amount) in edits {
        let mut data = case(&[60.0, 60.0]);
        edit(hydro(&mut data, "H", &[50.0, 10.0]));
        assert!(assert_conflict(&data, ("H", limit), &[amount]).contains(limit.name()));
    }
}

#[test]
fn so_is_a_floor_that_rises_faster_than_the_lake() {
    let mut data = case(&[60.0, 60.0]);
    hydro(&mut data, "H", &[50.0, 10.0]).max_volume = 500.0;
    data.changes.push(Change::new(
        ChangeTable::Hydro,
        "H",
        "min_volume",
        (month(2021, 2), None),
        300.0,
    ));
    assert_conflict(&data, ("H", Limit::MinVolume), &[84.0]);
}

#[test]
fn so_is_power_that_has_nowhere_to_go_or_to_come_from() {
    let mut data = case(&[10.0, 50.0, -5.0]);
    thermal(&mut data, "A", 100.0, 10.0).min_generation = 30.0;
    assert!(assert_conflict(&data, ("A", Limit::Surplus), &[20.0, 35.0]).contains("[penalties]"));
    let mut data = case(&[0.0]);
    subsystem(&mut data, "B", &[50.0]);
    line(&mut data, ("A", "B"), (20.0, 30.0));
    assert_conflict(&data, ("A", Limit::Supply), &[20.0]);
}

#[test]
fn an_infeasible_example_takes_about_the_iterations_of_a_solve_and_its_remedy_works() {
    for (plant, outflow) in [(0, 1500.0), (10, 600.0), (20, 9500.0), (17, 1000.0)] {
        let mut horizon = example(1952);
        let usual = solve_with(&horizon, &Options::default()).iterations;
        horizon.hydro[plant].min_outflow = Monthly::Constant(outflow);
        let solution = solve_with(&horizon, &Options::default());
        assert_eq!(solution.status, Status::Infeasible, "{plant}");
        assert!(solution.iterations <= 3 * usual, "{} against {usual}", solution.iterations);
        horizon.penalties.min_outflow = Monthly::Constant(1e7);
        horizon.penalties.min_final_volume = Monthly::Constant(1e7);
        assert!(!optimum(&horizon).1.violations.is_empty());
    }
}

#[test]
fn a_solve_cut_short_has_advice_and_no_schedule() {
    let limited = [
        Options { max_iterations: Some(3), ..Options::default() },
        Options { time_limit: Some(0.0), ..Options::default() },
    ];
    for (options, word) in limited.iter().zip(["iteration limit", "time limit"]) {
        let solution = solve_with(&example(1952), options);
        assert_eq!((solution.status, solution.schedule), (Status::NotConverged, None));
        assert!(solution.iterations <= 3 && solution.advice.unwrap().contains(word));
    }
    let stopped = Solver::default()
        .solve(&example(1952), &Options::default(), &mut |_| ControlFlow::Break(()))
        .unwrap();
    assert_eq!((stopped.status, stopped.iterations), (Status::NotConverged, 0));
}

#[test]
fn balances_that_close_before_the_optimum_are_only_feasible() {
    let mut data = case(&[70.0]);
    thermal(&mut data, "A", 50.0, 10.0);
    thermal(&mut data, "A", 50.0, 20.0);
    let stopped = |limit| {
        solve_with(&horizon(&data), &Options { max_iterations: Some(limit), ..Options::default() })
    };
    let feasible =
        (1..10).map(stopped).find(|solution| solution.status == Status::Feasible).unwrap();
    assert!(feasible.costs.unwrap().total > 900.0 * HOURS && feasible.advice.is_some());
}

#[test]
fn options_out_of_range_are_errors() {
    let options = Options {
        tolerance: Some(f64::NAN),
        initial_barrier: Some(0.0),
        time_limit: Some(-1.0),
        ..Options::default()
    };
    let faults = Solver::default()
        .solve(&example(1952), &options, &mut |_| ControlFlow::Continue(()))
        .unwrap_err();
    assert_eq!(faults.0.len(), 3);
}

#[test]
fn the_audit_catches_a_doctored_schedule() {
    let (horizon, options) = (example(1952), Options::default());
    let schedule = optimum(&horizon).1;
    assert!(audit(&horizon, &options, &schedule).1.verified());
    let edits: [fn(&mut crate::Schedule); 5] = [
        |schedule| schedule.hydro[3].volume[20] -= 0.1,
        |schedule| schedule.hydro[20].spill[5] = f64::NAN,
        |schedule| schedule.thermal[2].generation[40] -= 0.01,
        |schedule| schedule.subsystems[0].surplus[0] = 1.0,
        // Round the triangle: every balance still closes, but a line is past its limit.
        |schedule| {
            [(0, 9000.0), (1, 9000.0), (2, -9000.0)]
                .into_iter()
                .for_each(|(line, by)| schedule.lines[line].flow[0] += by)
        },
    ];
    for edit in edits {
        let mut doctored = schedule.clone();
        edit(&mut doctored);
        assert!(!audit(&horizon, &options, &doctored).1.verified());
    }
}
