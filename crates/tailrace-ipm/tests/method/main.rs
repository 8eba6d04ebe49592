//! The method alone, through the plain sparse Newton system.

mod hock_schittkowski;
mod program;

use program::{FREE, Program};
use tailrace_ipm::{Barrier, Bounding, Centring, Exit, Hessian, Settings};

const INSIDE: Bounding = Bounding::Centred { margin: 0.1 };

fn assert_solves(numbers: impl Fn(u32) -> bool, settings: Settings, bounding: Bounding) {
    let chosen = hock_schittkowski::problems().into_iter().filter(|problem| numbers(problem.0));
    let failures: Vec<String> = chosen
        .filter_map(|(number, optimum, program)| {
            let outcome = program.solve(&settings, bounding);
            let close = (outcome.progress.cost - optimum).abs() <= 1e-6 * optimum.abs().max(1.0);
            let failure = format!("{number}: {:?} {:?}", outcome.exit, outcome.progress);
            (outcome.exit != Exit::Converged || !close).then_some(failure)
        })
        .collect();
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn default_settings_reach_the_published_optima() {
    assert_solves(|_| true, Settings::default(), INSIDE);
}

#[test]
fn so_does_each_barrier_with_each_centring() {
    for barrier in [Barrier::Log, Barrier::Inverse, Barrier::Modified] {
        for centring in [Centring::PredictorCorrector, Centring::GapShare] {
            assert_solves(|_| true, Settings { barrier, centring, ..Settings::default() }, INSIDE);
        }
    }
}

#[test]
fn the_dissertations_algorithm_solves_the_convex_ones() {
    let settings = Settings {
        hessian: Hessian::GaussNewton,
        centring: Centring::GapShare,
        ..Settings::default()
    };
    assert_solves(|number| [14, 21, 35, 43, 65].contains(&number), settings, Bounding::Ones);
}

#[test]
fn the_safeguard_cuts_a_step_that_overshoots() {
    // Newton's full step takes x to −x³.
    let program = Program { start: &[3.0], cost: |x| x[0].hypot(1.0), ..FREE };
    let outcome = program.solve(&Settings::default(), INSIDE);
    assert_eq!(outcome.exit, Exit::Converged);
    assert!(outcome.point[0].0[0].abs() < 1e-4);
}

#[test]
fn the_inertia_is_corrected_away_from_a_maximum() {
    let program = Program { start: &[0.1], cost: |x| x[0].powi(4) - 2.0 * x[0] * x[0], ..FREE };
    let outcome = program.solve(&Settings::default(), INSIDE);
    assert!((outcome.progress.cost + 1.0).abs() < 1e-9, "{:?}", outcome.progress);
}

#[test]
fn an_infeasible_program_is_given_up_early() {
    let program = Program {
        start: &[0.5, 0.5],
        cost: |x| x[0],
        equations: &[|x| x[0] + x[1] - 3.0],
        limits: &[(0.0, 1.0); 2],
        ..FREE
    };
    let outcome = program.solve(&Settings::default(), INSIDE);
    assert_eq!(outcome.exit, Exit::Diverged);
    assert!(outcome.progress.iteration < 15);
}
