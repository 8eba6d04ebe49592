//! One solve of one case.

use std::ops::ControlFlow;
use std::time::Instant;

use tailrace_dispatch::Solver;

use crate::{Case, Error, Iteration, Options, Solution};

/// Plans `case`, on the calling thread. An infeasible case or a run that does not converge is not
/// an error: look at [`Solution::status`].
pub fn solve(case: &Case, options: &Options) -> Result<Solution, Error> {
    solve_observed(case, options, |_| ControlFlow::Continue(()))
}

/// Like [`solve`], calling `observe` at each iteration. If it breaks, the solve stops with
/// [`Error::Cancelled`].
pub fn solve_observed(
    case: &Case,
    options: &Options,
    mut observe: impl FnMut(&Iteration) -> ControlFlow<()>,
) -> Result<Solution, Error> {
    let began = Instant::now();
    let horizon = case.horizon(options.months, options.inflow_start)?;
    let mut verdict = ControlFlow::Continue(());
    let mut solver = Solver::default();
    let mut solution = solver.solve(&horizon, options, &mut |iteration| {
        if verdict.is_continue() {
            verdict = observe(iteration);
        }
        verdict
    })?;
    if verdict.is_break() {
        return Err(Error::Cancelled);
    }
    // The solver's own clock starts after the horizon is built.
    solution.solve_seconds = began.elapsed().as_secs_f64();
    solution.warnings = crate::warnings(case);
    Ok(solution)
}
