//! What is added to the Hessian's diagonal.

use crate::solver::Run;
use crate::{Exit, Hessian, Inertia, Matrix, NewtonSystem, Phase, Problem, knob};

const LARGEST_SHIFT: f64 = 1e12;

impl<P: Problem, N: NewtonSystem<P>> Run<'_, P, N> {
    /// Factorises the Newton matrix, shifted until its inertia is right (Wächter and Biegler 2006,
    /// algorithm IC).
    pub(crate) fn factorise(&mut self) -> Result<(), Exit> {
        let exact = self.settings.hessian == Hessian::Exact;
        let multipliers = exact.then(|| &self.point[self.variables..]);
        let last = self.progress.shift;
        let mut shift = if last > knob!("SMIN", 1e-7) {
            last * knob!("SDOWN", 0.25)
        } else {
            0.0
        };
        loop {
            let matrix = Matrix {
                diagonal: &self.diagonal,
                multipliers,
                shift,
            };
            let factor = || self.system.factor(self.problem, matrix);
            if self.profile.time(Phase::Factor, factor) == Inertia::Correct {
                self.progress.shift = shift;
                return Ok(());
            }
            shift = if shift == 0.0 {
                (knob!("S0", 1.0) * self.mean_gap()).max(1e-8)
            } else {
                shift * knob!("SUP", 4.0)
            };
            if shift > LARGEST_SHIFT {
                return Err(Exit::Stalled);
            }
        }
    }
}
