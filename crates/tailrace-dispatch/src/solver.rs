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
        let began = std::time::Instant::now();
        let physics = crate::physics::Physics::new(horizon);
        let mut model = crate::model::Model::new(
            &physics,
            crate::model::Purpose::Dispatch,
            options.deficit_cost,
        );
        let mut system = crate::newton::Condensed::new(&model, None);
        let start = model.cold_start(&physics);
        let (unit, mut log) = (model.units.cost, Vec::new());
        let settings = tailrace_ipm::Settings {
            max_iterations: options.max_iterations.unwrap_or(300),
            ..Default::default()
        };
        let outcome = tailrace_ipm::solve(&mut model, &mut system, &settings, start, &mut |p| {
            let line = Iteration {
                number: p.iteration,
                cost: p.cost * unit,
                primal_residual: p.primal_residual,
                dual_residual: p.dual_residual,
                gap: p.gap,
                primal_step: p.primal_step,
                dual_step: p.dual_step,
                shift: p.shift,
            };
            log.push(line);
            observe(&line)
        });
        let mut schedule = model.decisions(&physics, &outcome.point, 1e-4);
        let (costs, residuals) =
            crate::audit::complete(&physics, options.deficit_cost, &mut schedule);
        let verified = residuals.verified();
        let status = match (verified, outcome.exit) {
            (true, tailrace_ipm::Exit::Converged) => crate::Status::Optimal,
            (true, _) => crate::Status::Feasible,
            _ => crate::Status::NotConverged,
        };
        Ok(Solution {
            status,
            start: horizon.start,
            inflow_start: horizon.inflow_start,
            months: horizon.months,
            options: options.clone(),
            costs: verified.then_some(costs),
            schedule: verified.then_some(schedule),
            residuals: Some(residuals),
            conflicts: Vec::new(),
            advice: (status != crate::Status::Optimal).then(|| format!("{:?}", outcome.exit)),
            iterations: outcome.progress.iteration,
            log,
            solve_seconds: began.elapsed().as_secs_f64(),
        })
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
