//! The dissertation's method, the other barriers and warm starts, on the built-in example.

use std::ops::ControlFlow;

use tailrace_case::Monthly;

use super::build::*;
use crate::model::{Model, Purpose};
use crate::newton::Condensed;
use crate::physics::Physics;
use crate::{Barrier, Centring, Hessian, Method, Options, Solution, Solver, Start, Status};

#[test]
fn every_january_window_is_optimal() {
    for year in 1931..=2014 {
        assert_eq!(
            solve_with(&example(year), &Options::default()).status,
            Status::Optimal,
            "{year}"
        );
    }
}

#[test]
fn every_mix_of_choices_reaches_the_same_cost_by_its_own_path() {
    for year in [1952, 1993] {
        let (horizon, mut paths) = (example(year), Vec::new());
        let best = optimum(&horizon).0;
        for barrier in [Barrier::Log, Barrier::Inverse, Barrier::Modified] {
            for mix in 0..8 {
                let options = Options {
                    method: if mix == 7 { Method::Thesis } else { Method::Default },
                    hessian: Some([Hessian::Exact, Hessian::GaussNewton][mix & 1]),
                    centring: Some([Centring::PredictorCorrector, Centring::Thesis][mix >> 1 & 1]),
                    start: Some([Start::Interior, Start::Linear][mix >> 2]),
                    barrier,
                    ..Options::default()
                };
                let solution = solve_with(&horizon, &options);
                assert_eq!(solution.status, Status::Optimal, "{year} {options:?}");
                assert!(
                    (solution.costs.unwrap().total / best - 1.0).abs() < 1e-4,
                    "{year} {options:?}"
                );
                assert!(!paths.contains(&solution.log), "{year} {options:?}");
                paths.push(solution.log);
            }
        }
    }
}

#[test]
fn the_dissertations_behaviour_holds() {
    let thesis = |year| {
        solve_with(&example(year), &Options { method: Method::Thesis, ..Options::default() })
            .schedule
            .unwrap()
    };
    let (wet, dry, horizon) = (thesis(1993), thesis(1952), example(1952));
    assert!(wet.subsystems.iter().flat_map(|row| &row.deficit).all(|&deficit| deficit == 0.0));
    let short = (0..horizon.months).find(|&t| dry.subsystems[1].deficit[t] > 1.0).unwrap();
    for (own, row) in
        horizon.thermal.iter().zip(&dry.thermal).filter(|(own, _)| own.subsystem == "Sul")
    {
        assert!((row.generation[short] - own.max_generation.at(short)).abs() < 1e-3);
    }
}

#[test]
fn a_solver_forgets_what_it_solved_unless_asked_to_start_from_it() {
    let (options, mut solver) = (Options::default(), Solver::default());
    let mut go_on = |_: &_| ControlFlow::Continue(());
    let timeless = |solution: Solution| Solution { solve_seconds: 0.0, ..solution };
    let (mut horizon, mut warm, mut cold) = (example(1952), 0, 0);
    solver.solve(&example(1993), &options, &mut go_on).unwrap();
    let mut last = solver.solve(&horizon, &options, &mut go_on).unwrap();
    assert_eq!(timeless(last.clone()), timeless(solve_with(&horizon, &options)));
    for _ in 0..12 {
        horizon = horizon.tail(1);
        for (plant, row) in horizon.hydro.iter_mut().zip(&last.schedule.as_ref().unwrap().hydro) {
            plant.initial_volume = Monthly::Constant(row.volume[0]);
        }
        horizon.inflows.iter_mut().for_each(|flows| flows[0] *= 1.1);
        last = solver.solve_next_month(&horizon, &options, &mut go_on).unwrap();
        let fresh = solve_with(&horizon, &options);
        assert!((last.costs.unwrap().total / fresh.costs.unwrap().total - 1.0).abs() < 5e-5);
        (warm, cold) = (warm + last.iterations, cold + fresh.iterations);
    }
    assert!(warm < cold, "{warm} against {cold}");
}

#[test]
fn nothing_is_allocated_inside_the_loop() {
    let horizon = example(1952);
    let physics = Physics::new(&horizon);
    let allocations = |max_iterations| {
        let mut model = Model::new(&physics, Purpose::Dispatch, Default::default());
        let (mut system, start) = (Condensed::new(&model, None), model.cold_start(&physics, None));
        let settings = tailrace_ipm::Settings { max_iterations, ..Default::default() };
        let run = || {
            let mut go_on = |_: &_| ControlFlow::Continue(());
            let outcome =
                tailrace_ipm::solve(&mut model, &mut system, &settings, start, &mut go_on);
            assert_eq!(outcome.progress.iteration, max_iterations);
        };
        allocation_counter::measure(run).count_total
    };
    assert_eq!(allocations(10), allocations(0));
}

#[test]
fn the_variants_cope_with_no_interior_and_with_no_solution() {
    let variants = [
        (Method::Thesis, Barrier::Log),
        (Method::Default, Barrier::Inverse),
        (Method::Default, Barrier::Modified),
    ];
    for (method, barrier) in variants {
        for (min_outflow, status) in [(0.0, Status::Optimal), (5.0, Status::Infeasible)] {
            let mut data = case(&[60.0, 60.0]);
            hydro(&mut data, "H", &[50.0, 0.0]).min_outflow = min_outflow;
            let solution =
                solve_with(&horizon(&data), &Options { method, barrier, ..Options::default() });
            assert_eq!(solution.status, status, "{method} {barrier}");
        }
    }
}
