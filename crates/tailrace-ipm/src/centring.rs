//! The search direction: which complementarity to aim at.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use tailrace_sparse::{Lanes, vectorize};

use crate::barrier::Target;
use crate::bounds::{Bounds, Direction, Reach, Steps};
use crate::solver::Run;
use crate::{Barrier, Centring, NewtonSystem, Phase, Problem};

/// δ of [84, 85].
const SAFETY: f64 = 0.99995;
/// Centrality correctors tried in an iteration; each costs about a sixth of one.
const CORRECTORS: usize = 2;
/// A step this long is not worth another corrector.
const LONG_ENOUGH: f64 = 0.82;
/// Where they keep each s·z, as multiples of its aim.
const BAND: (f64, f64) = (0.13, 10.0);

/// A direction's step lengths, and how fast its barrier term falls.
#[derive(Clone, Copy)]
pub(crate) struct Proposal {
    pub steps: Steps,
    pub barrier_slope: f64,
}

/// The targets of a direction, from the one before.
#[derive(Clone, Copy)]
enum Aim {
    /// Zero.
    Affine,
    /// The barrier's, less `second_order` times the product ds·dz that the predictor left out.
    Path { target: Target, second_order: f64 },
    /// The same as before, but pulling into a band the products that would leave it at `steps`.
    Band { steps: Steps, low: f64, high: f64 },
}

#[simd]
fn set_aim<S: Simd>(
    simd: S,
    bounds: &Bounds,
    residual: &[Lanes],
    directions: (&Direction, &mut Direction),
    aim: Aim,
) {
    match aim {
        Aim::Affine => bounds.aim_affine(simd, residual, directions.1),
        Aim::Path { target, second_order } => bounds.aim(
            simd,
            residual,
            directions,
            #[inline(always)]
            |weight, pair| (pair.ds * pair.dz).mul_add(-second_order, target.of(pair, weight)),
        ),
        Aim::Band { steps, low, high } => bounds.aim(
            simd,
            residual,
            directions,
            #[inline(always)]
            |weight, pair| {
                let product =
                    pair.ds.mul_add(steps.primal, pair.s) * pair.dz.mul_add(steps.dual, pair.z);
                pair.target
                    + (product.max(low * weight).min(high * weight) - product).max(-high * weight)
            },
        ),
    }
}

impl<P: Problem, N: NewtonSystem<P>> Run<'_, P, N> {
    /// Leaves the direction in `self.direction`.
    pub(crate) fn find_direction(&mut self) -> Proposal {
        match self.settings.centring {
            Centring::PredictorCorrector => self.predict_and_correct(),
            Centring::GapShare => self.follow_gap(),
        }
    }

    /// Solves for `aim` into `self.candidate`.
    fn try_direction(&mut self, aim: Aim) -> Reach {
        let (bounds, residual) = (&self.bounds, &self.residual[..]);
        let (from, to) = (&self.direction, &mut self.candidate);
        self.profile.time(
            Phase::Bounds,
            || vectorize!(simd => set_aim(simd, bounds, residual, (from, to), aim)),
        );
        self.profile.time(Phase::Solve, || self.system.solve(self.problem, &mut to.step));
        self.profile.time(Phase::Bounds, || vectorize!(simd => bounds.reach(simd, to)))
    }

    fn keep_candidate(&mut self) {
        std::mem::swap(&mut self.direction, &mut self.candidate);
    }

    /// `share` of the mean s·z, but not much less than the tolerance asks: a smaller barrier gains
    /// nothing, and leaves no room to close the other residuals.
    fn centre(&self, share: f64) -> f64 {
        let (mean, settings) = (self.mean_gap(), self.settings);
        let enough =
            settings.complementarity.min(mean * settings.gap / self.progress.gap.max(1e-300));
        (share * mean).max(mean.min(0.01 * enough))
    }

    /// [87], with β₀ = 0.2 and β ← max(0.95β, 0.1); then [84, 85].
    fn follow_gap(&mut self) -> Proposal {
        let centre = match self.progress.iteration.checked_sub(1) {
            None => self.first_barrier,
            Some(k) => self.centre((0.2 * 0.95_f64.powf(k as f64)).max(0.1)),
        };
        let target = self.bounds.target(self.settings.barrier, centre);
        // ρ/s² is so steep near a limit that a slack cut by δ takes dozens of steps to recover.
        let safety = if self.settings.barrier == Barrier::Inverse { 0.9 } else { SAFETY };
        let reach = self.try_direction(Aim::Path { target, second_order: 0.0 });
        self.keep_candidate();
        Proposal {
            steps: reach.steps.map(|step| safety * step.min(1.0)),
            barrier_slope: reach.barrier_slope,
        }
    }

    fn predict_and_correct(&mut self) -> Proposal {
        let whole = |reach: &Reach| reach.steps.map(|step| step.min(1.0));
        let logarithmic = self.settings.barrier == Barrier::Log;
        let predictor = self.try_direction(match self.bounds.target(self.settings.barrier, 0.0) {
            target @ Target::Modified { .. } => Aim::Path { target, second_order: 0.0 },
            _ => Aim::Affine,
        });
        self.keep_candidate();
        let steps = whole(&predictor);
        let left = match self.settings.barrier {
            Barrier::Modified => 1.0 - steps.shorter(),
            _ => (1.0 + predictor.gap_change(steps) / self.products.max(1e-300)).clamp(0.0, 1.0),
        };
        // Mehrotra's rule, capped so that a blocked predictor does not stop the descent.
        let centre = self.centre(left.powi(3).clamp(if logarithmic { 0.0 } else { 0.1 }, 0.6));
        // A predictor that is blocked early says little about the second-order term.
        let second_order = (steps.primal * steps.dual).powf(0.42)
            * match self.settings.barrier {
                Barrier::Modified => 0.0,
                _ => self.bounds.stiffness,
            };
        let mut reach = self.try_direction(Aim::Path {
            target: self.bounds.target(self.settings.barrier, centre),
            second_order,
        });
        self.keep_candidate();
        for _ in 0..if logarithmic { CORRECTORS } else { 0 } {
            let now = whole(&reach);
            if now.shorter() > LONG_ENOUGH {
                break;
            }
            let steps = now.map(|step| (1.6 * step + 0.25).min(1.0));
            let corrected = self.try_direction(Aim::Band {
                steps,
                low: BAND.0 * centre,
                high: BAND.1 * centre,
            });
            let then = whole(&corrected);
            if then.primal * then.dual < 1.01 * now.primal * now.dual {
                break;
            }
            reach = corrected;
            self.keep_candidate();
        }
        // Closer to the boundary as the gap closes; further from it after a short step, whose
        // blocking pair would block the next one too.
        let fraction = (1.0 - self.progress.gap * 5.0).clamp(0.99, SAFETY);
        let length = |step: f64| ((fraction - 0.05 * (1.0 - step).max(0.0)) * step).min(1.0);
        Proposal { steps: reach.steps.map(length), barrier_slope: reach.barrier_slope }
    }
}
