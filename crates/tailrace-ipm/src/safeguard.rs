//! Taking a step.

use tailrace_sparse::vectorize;

use crate::bounds::{Steps, add_multiple};
use crate::solver::Run;
use crate::{Exit, NewtonSystem, Phase, Problem};

impl<P: Problem, N: NewtonSystem<P>> Run<'_, P, N> {
    pub(crate) fn take_step(&mut self, steps: Steps) -> Result<(), Exit> {
        let (x, y) = self.point.split_at_mut(self.variables);
        let (dx, dy) = self.direction.step.split_at(self.variables);
        self.profile.time(Phase::Bounds, || {
            vectorize!(simd => add_multiple(simd, x, steps.primal, dx));
            vectorize!(simd => add_multiple(simd, y, steps.dual, dy));
            vectorize!(simd => self.bounds.advance(simd, &self.direction, steps));
        });
        self.evaluate();
        (self.progress.primal_step, self.progress.dual_step) = (steps.primal, steps.dual);
        self.progress.iteration += 1;
        Ok(())
    }
}
