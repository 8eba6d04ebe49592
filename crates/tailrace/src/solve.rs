//! One solve of one case.

use std::ops::ControlFlow;
use std::time::Instant;

use tailrace_dispatch::Solver;

use crate::{Case, Error, Iteration, Options, Solution, energy, notes};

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
    let case = &case.with_blocks(options.blocks)?;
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
    if let Some(schedule) = &mut solution.schedule {
        energy::add(case, &horizon, schedule);
        solution.notes = notes::of_zero_prices(&horizon, schedule, &crate::transit_nodes(case));
        solution.notes.extend(notes::final_storage(&horizon).map(|share| notes::ending(share, 0)));
        solution.notes.extend(solution.unbroken_ties.then(|| notes::UNBROKEN_TIES.to_owned()));
    }
    solution.what_ifs.clone_from(&case.data().settings.what_ifs);
    solution.warnings = crate::warnings(case);
    solution.warnings.extend(shifted_seasons(case, options));
    // The solver's own clock starts after the horizon is built.
    solution.solve_seconds = began.elapsed().as_secs_f64();
    Ok(solution)
}

/// The warning for inflows that start in another calendar month than the case.
fn shifted_seasons(case: &Case, options: &Options) -> Option<String> {
    let start = case.data().settings.start;
    let first = options.inflow_start.filter(|first| first.number() != start.number())?;
    (!case.data().hydro.is_empty()).then(|| {
        format!(
            "--inflow-start {first} is in another calendar month than the start, {start}, so the \
             inflows' seasons are shifted against the demand's and the limits'; {:04}-{:02} keeps \
             them in step",
            first.year(),
            start.number()
        )
    })
}
