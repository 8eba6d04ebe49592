//! Taking a step, and shortening it if it is poor.
//!
//! The merit function is f + Σ νᵢ|cᵢ| with νᵢ above each new multiplier (Powell 1978). Adding the
//! barrier term that the direction's targets stand for makes a function that the direction descends,
//! so the merit may rise by that term's fall, to first order; no logarithm is needed. It may also rise
//! by a multiple of the gap, and by what recent steps gained, so that good Newton steps that leave the
//! constraints for a moment are not cut (the Maratos effect). The search costs nothing more unless the
//! full step fails this test.

use tailrace_sparse::vectorize;

use crate::bounds::Steps;
use crate::centring::Proposal;
use crate::solver::Run;
use crate::vectors::{add_multiple, priced};
use crate::{Exit, Hessian, NewtonSystem, Phase, Problem};

/// The multiple of Σ s·z by which the merit may rise in a full step.
const GAP_ALLOWANCE: f64 = 10.0;
/// Halvings after which a finite point is accepted anyway: the next direction will differ.
const HALVINGS: usize = 8;
/// Halvings after which no finite point is looked for.
const LAST_HALVING: usize = 60;

impl<P: Problem, N: NewtonSystem<P>> Run<'_, P, N> {
    /// [75-83].
    pub(crate) fn take_step(&mut self, proposal: Proposal) -> Result<(), Exit> {
        let (y, dy) = (&mut self.point[self.variables..], &self.direction.step[self.variables..]);
        vectorize!(simd => add_multiple(simd, y, proposal.steps.dual, dy));
        let learns = self.settings.hessian == Hessian::GaussNewton;
        if learns {
            self.note_constraint_gradient();
        }
        let steps = Steps { primal: self.search(proposal)?, ..proposal.steps };
        if learns {
            self.update_gamma(steps.primal);
        }
        self.profile.time(
            Phase::Bounds,
            || vectorize!(simd => self.bounds.advance(simd, &self.direction, steps)),
        );
        (self.progress.primal_step, self.progress.dual_step) = (steps.primal, steps.dual);
        self.progress.iteration += 1;
        Ok(())
    }

    /// Moves x, evaluates it there and returns the length of the step.
    fn search(&mut self, Proposal { steps, barrier_slope }: Proposal) -> Result<f64, Exit> {
        let before = self.merit(steps.dual);
        // Slacks that are not yet distances pull x for reasons that the merit does not see.
        let pulled = !self.bounds.offset.is_empty() && self.outside > self.settings.feasibility;
        let per_length =
            if pulled { f64::INFINITY } else { barrier_slope.max(GAP_ALLOWANCE * self.products) };
        let free = self.credit + 1e-8 * before.abs().max(self.settings.least_cost);
        let (mut length, mut moved) = (steps.primal, 0.0);
        for halving in 0..LAST_HALVING {
            let (x, dx) = (&mut self.point[..self.variables], &self.direction.step);
            self.profile.time(
                Phase::Bounds,
                || vectorize!(simd => add_multiple(simd, x, length - moved, dx)),
            );
            self.evaluate();
            let rise = self.merit(steps.dual) - before;
            if rise.is_finite() && (rise <= free + length * per_length || halving >= HALVINGS) {
                self.credit = (self.credit - rise).max(0.0) / 2.0;
                return Ok(length);
            }
            (moved, length) = (length, length / 2.0);
        }
        Err(Exit::Stalled)
    }

    /// y has already moved by `dual_step`.
    fn merit(&self, dual_step: f64) -> f64 {
        let (c, y, dy) = (
            &self.residual[self.variables..],
            &self.point[self.variables..],
            &self.direction.step[self.variables..],
        );
        let least = self.mean_gap().max(1e-9);
        self.progress.cost
            + 2.0 * vectorize!(simd => priced(simd, c, (y, 1.0 - dual_step, dy), least))
    }
}
