//! This month's decision and price, when the inflows to come are not known.
//!
//! ```
//! use tailrace::{PlanOptions, Status};
//!
//! let mut options = PlanOptions::default();
//! (options.scenarios, options.solve.months) = (Some(8), Some(12));
//! let plan = tailrace::plan(&tailrace::example(), &options)?;
//! assert_eq!(plan.status, Status::Optimal);
//!
//! let decision = plan.first_month.as_ref().expect("an optimal plan has one");
//! for (subsystem, error) in decision.subsystems.iter().zip(&plan.marginal_cost_error) {
//!     println!("{}: {:.2} ± {error:.2?}", subsystem.name, subsystem.marginal_cost[0]);
//! }
//! # Ok::<(), tailrace::Error>(())
//! ```

mod files;
mod memory;
mod options;
mod outlook;
mod progress;
mod result;
mod scenarios;
mod summary;

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::time::Instant;

pub use options::{DEFAULT_SCENARIOS, MAX_SCENARIOS, PlanOptions};
pub use progress::Progress;
pub use result::{Drawing, Failure, Path, Plan};
#[doc(hidden)]
pub use scenarios::horizons;
use tailrace_dispatch::{Hedge, Solver, hedge};

use self::scenarios::Problem;
use crate::{Case, Error, Solution, energy, notes};

/// Decides the first month of `case` once for many inflow scenarios, each of which then has its own
/// schedule. A plan that fails is not an error: look at [`Plan::status`].
pub fn plan(case: &Case, options: &PlanOptions) -> Result<Plan, Error> {
    plan_observed(case, options, |_| ControlFlow::Continue(()))
}

/// Like [`plan()`], calling `observe` on the calling thread: once the scenarios are ready, and
/// then at each iteration. If it breaks, the plan stops with [`Error::Cancelled`].
pub fn plan_observed(
    case: &Case,
    options: &PlanOptions,
    mut observe: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Plan, Error> {
    let began = Instant::now();
    options.check()?;
    let case = &case.with_blocks(options.solve.blocks)?;
    let problem = Problem::new(case, options)?;
    // The solver judges its options on one month, before the long work.
    let last_month = problem.horizons[0].tail(problem.horizons[0].months - 1);
    Solver::default().solve(&last_month, &options.solve, &mut |_| ControlFlow::Break(()))?;

    let threads = options.threads.or_else(|| std::thread::available_parallelism().ok());
    let threads = threads.map_or(1, NonZeroUsize::get);
    let mut progress = Progress::new(problem.horizons.len(), problem.horizons[0].months);
    let mut verdict = observe(&progress);
    if verdict.is_break() {
        return Err(Error::Cancelled);
    }
    let hedged = hedge(&problem.horizons, &options.solve, threads, &mut |iteration| {
        if verdict.is_continue() {
            progress.advance(iteration);
            verdict = observe(&progress);
        }
        verdict
    })?;
    if verdict.is_break() {
        return Err(Error::Cancelled);
    }
    let mut plan = conclude(case, options, problem, hedged);
    plan.solve_seconds = began.elapsed().as_secs_f64();
    Ok(plan)
}

fn conclude(case: &Case, options: &PlanOptions, problem: Problem, hedged: Hedge) -> Plan {
    let Problem { horizons, names, months, .. } = problem;
    let mut solutions = hedged.scenarios;
    for (solution, horizon) in solutions.iter_mut().zip(&horizons) {
        solution.schedule.iter_mut().for_each(|schedule| energy::add(case, horizon, schedule));
    }
    let schedules = Vec::from_iter(solutions.iter().filter_map(|one| one.schedule.as_ref()));
    let failure = |(index, solution): (usize, Solution)| Failure {
        scenario: names[index].clone(),
        status: solution.status,
        conflicts: solution.conflicts,
    };
    let is_known = |error: &f64| error.is_finite() && horizons.len() > 1;
    let known = |errors: &Vec<f64>| errors.iter().map(|&it| Some(it).filter(is_known)).collect();
    let first_month = schedules.first().map(|one| outlook::first_month(one, horizons[0].start));
    let transit = crate::transit_nodes(case);
    let zero_prices =
        first_month.as_ref().map(|it| notes::of_zero_prices(&horizons[0], it, &transit));
    let mut solve = options.solve.clone();
    solve.months = Some(months);
    let mut plan = Plan {
        name: case.data().settings.name.clone(),
        status: hedged.status,
        start: horizons[0].start,
        months,
        post_study_years: problem.post_study_years,
        scenarios: horizons.len(),
        drawing: problem.drawing,
        prices: problem.prices,
        options: solve,
        expected_cost: hedged.expected_cost,
        expected_costs: outlook::mean_costs(&solutions),
        first_month,
        marginal_cost_error: known(&hedged.marginal_cost_error),
        block_marginal_cost_error: hedged.block_marginal_cost_error.iter().map(known).collect(),
        zero_prices: zero_prices.unwrap_or_default(),
        unbroken_ties: solutions.iter().any(|one| one.unbroken_ties),
        what_ifs: case.data().settings.what_ifs.clone(),
        final_storage: notes::final_storage(&horizons[0]),
        outlook: outlook::areas(&horizons[0], months, &schedules),
        recent: problem.recent,
        failed: hedged.failed.map(failure),
        cause: hedged.cause,
        advice: hedged.advice,
        warnings: problem.warnings,
        iterations: hedged.iterations,
        solve_seconds: hedged.solve_seconds,
        paths: Vec::new(),
    };
    if options.paths {
        let all = names.into_iter().zip(horizons).zip(solutions);
        let path = |((scenario, horizon), solution): ((_, tailrace_case::Horizon), _)| Path {
            scenario,
            inflows: horizon.inflows,
            solution,
        };
        plan.paths = all.map(path).collect();
    }
    plan
}
