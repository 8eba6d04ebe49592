//! Gauss-Newton's stand-in for the constraints' curvature (Kleina 2012, Note 4.3.1).

use tailrace_sparse::{Lanes, vectorize};

use crate::iterate::Iterate;
use crate::problem::Problem;
use crate::vectors::dot;

/// A γ for each pack of variables: one for all would be the largest plant's, and would all but stop
/// the smallest.
pub(crate) struct Gamma {
    values: Vec<f64>,
    /// Jᵀy before the step, with the y after it.
    before: Vec<Lanes>,
}

impl Gamma {
    pub fn new(variables: usize) -> Self {
        Self { values: vec![0.0; variables], before: vec![Lanes::ZERO; variables] }
    }

    /// Adds γ to `diagonal`, and returns the largest.
    pub fn add_to(&self, diagonal: &mut [Lanes]) -> f64 {
        for (diagonal, gamma) in diagonal.iter_mut().zip(&self.values) {
            diagonal.0 = diagonal.0.map(|barrier| barrier + gamma);
        }
        self.values.iter().copied().fold(0.0, f64::max)
    }

    /// Notes Jᵀy once y has moved and before x does.
    pub fn note(&mut self, problem: &mut impl Problem, iterate: &Iterate) {
        let (x, y) = iterate.point.split_at(iterate.variables());
        problem.gradient(x, 0.0, y, &mut self.before);
    }

    /// Follows the curvature that a step of `length` along `dx` met, from first derivatives alone:
    /// γ ← max(γ/2, dxᵀ(J₊ − J)ᵀy / (α·dxᵀdx)). Overwrites the iterate's gradient.
    pub fn update(
        &mut self,
        problem: &mut impl Problem,
        iterate: &mut Iterate,
        dx: &[Lanes],
        length: f64,
    ) {
        let (x, y) = iterate.point.split_at(dx.len());
        let now = &mut iterate.residual[..dx.len()];
        problem.gradient(x, 0.0, y, now);
        // A pack that hardly moved has learnt little: its gradient changed with the others' moves.
        let typical = 0.1 * vectorize!(simd => dot(simd, dx, dx)) / dx.len().max(1) as f64;
        for (((gamma, dx), now), before) in
            self.values.iter_mut().zip(dx).zip(&*now).zip(&self.before)
        {
            let (mut rise, mut moved) = (0.0, typical + 1e-300);
            for ((dx, now), before) in dx.0.iter().zip(now.0).zip(before.0) {
                (rise, moved) = (rise + dx * (now - before), moved + dx * dx);
            }
            *gamma = (*gamma / 2.0).max(rise / (length * moved));
        }
    }
}
