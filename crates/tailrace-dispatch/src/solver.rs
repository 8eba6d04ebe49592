//! From a horizon to a verified solution.

use std::ops::ControlFlow;

use tailrace_case::{Faults, Horizon};

use crate::{Iteration, Options, Solution};

/// Solves horizons, keeping its analysis and memory from one to the next. Results never depend on
/// what it solved before, except through [`Solver::solve_next_month`].
#[derive(Default)]
pub struct Solver {}

impl Solver {
    /// Solves `horizon` from a cold start. `options.months` and `options.inflow_start` are the
    /// caller's to apply. `observe` sees each iteration and may stop the solve. Only an option out
    /// of range is an error.
    pub fn solve(
        &mut self,
        horizon: &Horizon,
        options: &Options,
        observe: &mut dyn FnMut(&Iteration) -> ControlFlow<()>,
    ) -> Result<Solution, Faults> {
        let _ = (horizon, options, observe);
        todo!()
    }

    /// Like [`Solver::solve`], warm-started: `horizon` is the last one solved without its first
    /// month, with any inflows and initial volumes. Falls back on a cold start.
    pub fn solve_next_month(
        &mut self,
        horizon: &Horizon,
        options: &Options,
        observe: &mut dyn FnMut(&Iteration) -> ControlFlow<()>,
    ) -> Result<Solution, Faults> {
        self.solve(horizon, options, observe)
    }
}
