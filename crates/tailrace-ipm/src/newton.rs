//! Solving for a Newton direction with the factors at hand, and checking the solution.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use tailrace_sparse::{Lanes, vectorize};
use tailrace_tuning as tuning;

use crate::barrier::Target;
use crate::direction::{Prediction, RatioTest, Targets};
use crate::iterate::Iterate;
use crate::outcome::{Phase, Profile};
use crate::problem::{NewtonSystem, Problem};
use crate::settings::Settings;
use crate::vectors::{add_multiple, largest};

/// Memory that no run keeps from one step to the next, so that many runs can share it.
#[derive(Default)]
pub struct Workspace {
    /// dx, then dy.
    pub(crate) step: Vec<Lanes>,
    /// The step's residual, and its correction.
    correction: Vec<Lanes>,
}

impl Workspace {
    pub(crate) fn fit(&mut self, packs: usize) {
        self.step.resize(packs, Lanes::ZERO);
        self.correction.clear();
        self.correction.reserve(packs);
    }
}

/// The targets of a direction.
#[derive(Clone, Copy)]
pub(crate) enum Rule {
    /// Zero.
    Affine,
    /// The barrier's, less `second_order` times the product ds·dz that the last direction left out.
    Path { target: Target, second_order: f64 },
    /// Those of the last direction.
    Unchanged,
}

/// A factorised Newton system at an iterate, with the last direction found.
pub(crate) struct Newton<'a, P, N> {
    pub problem: &'a mut P,
    pub system: &'a mut N,
    pub iterate: &'a Iterate,
    pub targets: &'a mut Targets,
    pub workspace: &'a mut Workspace,
    pub profile: &'a mut Profile,
}

#[simd]
fn right_side<S: Simd>(
    simd: S,
    iterate: &Iterate,
    direction: (&mut [Lanes], &mut Targets),
    rule: Rule,
) {
    let (bounds, residual) = (&iterate.bounds, &iterate.residual[..]);
    match rule {
        Rule::Affine => bounds.affine_right_side(simd, residual, direction),
        // Mehrotra's term is ds·dz. Where the predictor crosses a bound k times over, that is k²·s·z,
        // and throws the variable far from the bound that it is heading for; the step that ends on the
        // bound needs k·s·z. So ds and dz count only as far as zero.
        Rule::Path { target, second_order } => bounds.right_side(
            simd,
            residual,
            direction,
            #[inline(always)]
            |weight, pair, _| {
                let product = pair.ds.max(-pair.s) * pair.dz.max(-pair.z);
                product.mul_add(-second_order, target.of(pair, weight))
            },
        ),
        Rule::Unchanged => bounds.right_side(
            simd,
            residual,
            direction,
            #[inline(always)]
            |_, _, last| last,
        ),
    }
}

impl<P: Problem, N: NewtonSystem<P>> Newton<'_, P, N> {
    /// Replaces the direction by that of `rule`.
    pub fn solve(&mut self, rule: Rule) {
        let (iterate, step, targets) =
            (self.iterate, &mut self.workspace.step[..], &mut *self.targets);
        self.profile.time(
            Phase::Bounds,
            || vectorize!(simd => right_side(simd, iterate, (step, targets), rule)),
        );
        self.profile.time(Phase::Solve, || self.system.solve(self.problem, step));
    }

    pub fn predict(&mut self) -> Prediction {
        let (bounds, direction) =
            (&self.iterate.bounds, (&self.workspace.step[..], &*self.targets));
        self.profile.time(Phase::Bounds, || vectorize!(simd => bounds.predict(simd, direction)))
    }

    pub fn ratio_test(&mut self) -> RatioTest {
        let (bounds, direction) =
            (&self.iterate.bounds, (&self.workspace.step[..], &*self.targets));
        self.profile.time(Phase::Bounds, || vectorize!(simd => bounds.ratio_test(simd, direction)))
    }

    /// Checks the equations J·dx = −c, and makes one step of iterative refinement if they hold poorly.
    /// The factors are not pivoted, and their rounding shows there: a flat variable's step is the error
    /// of dy over a tiny curvature. The other equations are measured at the next iterate.
    pub fn refine(&mut self, settings: &Settings) {
        let (progress, variables) = (&self.iterate.progress, self.iterate.variables());
        if progress.gap > tuning::checked_gap() {
            return;
        }
        let Workspace { step, correction } = &mut *self.workspace;
        let error = self.profile.time(Phase::Check, || {
            correction.clear();
            correction.extend_from_slice(self.iterate.constraints());
            self.problem.add_jacobian_product(&step[..variables], correction);
            vectorize!(simd => largest(simd, correction, self.problem.row_units()))
        });
        if error > tuning::poor_step() * progress.primal_residual.max(settings.feasibility) {
            self.profile.time(Phase::Refine, || {
                correction.resize(step.len(), Lanes::ZERO);
                correction.rotate_right(variables);
                self.system.solve(self.problem, correction);
                vectorize!(simd => add_multiple(simd, step, -1.0, correction));
            });
        }
    }
}
