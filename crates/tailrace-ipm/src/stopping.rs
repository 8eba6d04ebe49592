//! When to stop.

use std::time::Instant;

use tailrace_sparse::vectorize;
use tailrace_tuning as tuning;

use crate::iterate::Iterate;
use crate::outcome::Exit;
use crate::settings::Settings;
use crate::vectors::dot;

/// Whether the tolerances on stationarity and complementarity are met.
pub(crate) fn optimal_if_feasible(iterate: &Iterate, settings: &Settings) -> bool {
    iterate.progress.dual_residual <= settings.stationarity
        && iterate.progress.gap <= settings.gap
        && iterate.mean_gap() <= settings.complementarity
}

/// Watches for the signs of an infeasible problem.
#[derive(Default)]
pub(crate) struct Divergence {
    /// Consecutive iterates that showed them.
    streak: usize,
    last_residual: f64,
}

impl Divergence {
    /// With no feasible point, y runs off along a Farkas direction: yᵀc comes to dwarf the cost and
    /// the gap, which together bound what closing c could cost if it were possible. Steps are then short;
    /// or long but leaving the residual where it was, the Newton system's regularisation giving way.
    pub fn watch(&mut self, iterate: &Iterate, settings: &Settings) {
        let (y, c, progress) = (iterate.multipliers(), iterate.constraints(), &iterate.progress);
        let before = std::mem::replace(&mut self.last_residual, progress.primal_residual);
        let stuck = (progress.primal_residual / before - 1.0).abs() < 0.01;
        let dwarfs = || {
            vectorize!(simd => dot(simd, y, c))
                > tuning::divergence() * (iterate.size(settings) + iterate.gap)
        };
        let hopeless = match progress.primal_step {
            step if step < tuning::short_step() => dwarfs(),
            step => stuck && (dwarfs() || (step > 0.9 && optimal_if_feasible(iterate, settings))),
        };
        self.streak = if hopeless && progress.iteration > 0 { self.streak + 1 } else { 0 };
    }

    pub fn suspected(&self) -> bool {
        self.streak > 0
    }

    /// Why the method stops at `iterate`, if it does.
    pub fn verdict(&self, iterate: &Iterate, settings: &Settings) -> Option<Exit> {
        let progress = &iterate.progress;
        if !(progress.cost + progress.primal_residual + iterate.gap).is_finite() {
            Some(Exit::Overflow)
        } else if progress.primal_residual <= settings.feasibility
            && optimal_if_feasible(iterate, settings)
        {
            Some(Exit::Converged)
        } else if progress.iteration >= settings.max_iterations {
            Some(Exit::IterationLimit)
        } else if settings.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Some(Exit::TimeLimit)
        } else {
            (self.streak >= 2 && settings.stop_on_divergence).then_some(Exit::Diverged)
        }
    }
}
