//! A Newton direction at the bounds: its right-hand side, and its ratio test.
//!
//! Linearising s·z = target gives dz = (target − κ·z·ds)/s − z. So a direction is known from dx and
//! its targets, and ds and dz are recomputed where they are needed: memory, not arithmetic, limits
//! these passes.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use tailrace_sparse::{Lanes, Vector};

use crate::bounds::Bounds;

/// The targets of each side.
pub(crate) struct Targets {
    values: Vec<Lanes>,
    /// Whether they count as zero, as in the affine-scaling direction.
    zero: bool,
}

/// One side's state along a direction.
#[derive(Clone, Copy)]
pub(crate) struct Pair<S: Simd> {
    pub s: Vector<S>,
    pub z: Vector<S>,
    pub ds: Vector<S>,
    pub dz: Vector<S>,
    /// 1/s.
    pub inverse: Vector<S>,
}

/// Primal and dual step lengths, or one number for each.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Steps {
    pub primal: f64,
    pub dual: f64,
}

/// How far a predictor may go, and what it does to Σ s·z.
#[derive(Clone, Copy)]
pub(crate) struct Prediction {
    /// To the boundary, and at most one.
    pub steps: Steps,
    /// The change of Σ s·z after those steps.
    pub change: f64,
}

/// How far a direction may go.
#[derive(Clone, Copy)]
pub(crate) struct RatioTest {
    /// To the boundary; may exceed one.
    pub steps: Steps,
    /// How far a full step takes slacks, and multipliers, below zero: each weighed by its partner.
    pub overshoot: Steps,
    /// Σ target·ds/s: how fast the barrier term that the targets stand for falls.
    pub barrier_slope: f64,
}

impl Steps {
    pub fn map(self, change: impl Fn(f64) -> f64) -> Self {
        Self { primal: change(self.primal), dual: change(self.dual) }
    }

    pub fn shorter(self) -> f64 {
        self.primal.min(self.dual)
    }

    /// The lengths at which the most negative ds/s and dz/z reach the boundary.
    #[inline(always)]
    fn to_boundary<S: Simd>(primal: Vector<S>, dual: Vector<S>) -> Self {
        Self { primal: primal.reduce_min(), dual: dual.reduce_min() }
            .map(|share| 1.0 / share.abs().max(1e-9))
    }
}

impl Targets {
    pub fn new(bounds: &Bounds) -> Self {
        Self { values: vec![Lanes::ZERO; bounds.sides.len()], zero: true }
    }

    #[inline(always)]
    fn of<S: Simd>(&self, simd: S, side: usize) -> Vector<S> {
        if self.zero { Vector::splat(simd, 0.0) } else { self.values[side].get(simd) }
    }
}

impl Bounds {
    /// ds for the step `dx` of the side's pack; zero in lanes without a bound.
    #[inline(always)]
    pub fn slack_step<S: Simd>(&self, side: usize, z: Vector<S>, dx: Vector<S>) -> Vector<S> {
        let mut ds = dx * self.sides[side].sign();
        if let Some(offset) = self.offset.get(side) {
            ds += offset.get(dx.simd);
        }
        z.simd_gt(0.0).select(ds, Vector::splat(dx.simd, 0.0))
    }

    #[inline(always)]
    pub fn pair<S: Simd>(&self, side: usize, dx: Vector<S>, targets: &Targets) -> Pair<S> {
        let (s, z) = (self.slack[side].get(dx.simd), self.dual[side].get(dx.simd));
        let (ds, inverse) = (self.slack_step(side, z, dx), 1.0 / s);
        let dz = (z * ds).mul_add(-self.stiffness, targets.of(dx.simd, side)).mul_sub(inverse, z);
        Pair { s, z, ds, dz, inverse }
    }

    /// Sets the targets to zero, and `step` to their right-hand side. `residual` is ∇f + Jᵀy, then c.
    #[simd]
    pub fn affine_right_side<S: Simd>(
        &self,
        simd: S,
        residual: &[Lanes],
        (step, targets): (&mut [Lanes], &mut Targets),
    ) {
        targets.zero = true;
        for (rhs, residual) in step.iter_mut().zip(residual) {
            rhs.set(-residual.get(simd));
        }
        for (index, (offset, side)) in self.offset.iter().zip(&self.sides).enumerate() {
            let pull = self.dual[index].get(simd) * offset.get(simd) / self.slack[index].get(simd);
            step[side.pack as usize].decrease(pull * (self.stiffness * side.sign()));
        }
    }

    /// Replaces the direction in `step` and `targets` by new targets and their right-hand side. `rule`
    /// gives each target from the side's weight, its state along that direction and its last target.
    #[simd]
    pub fn right_side<S: Simd>(
        &self,
        simd: S,
        residual: &[Lanes],
        (step, targets): (&mut [Lanes], &mut Targets),
        rule: impl Fn(f64, Pair<S>, Vector<S>) -> Vector<S>,
    ) {
        let (primal, dual) = step.split_at_mut(self.packs.len());
        let mut side = 0;
        for ((&(sides, _), gradient), rhs) in self.packs.iter().zip(residual).zip(primal) {
            let (dx, mut sum) = (rhs.get(simd), -gradient.get(simd));
            for _ in 0..sides {
                let pair = self.pair(side, dx, targets);
                let target = rule(self.sides[side].weight, pair, targets.of(simd, side));
                let mut target = pair.z.simd_gt(0.0).select(target, pair.z);
                targets.values[side].set(target);
                if let Some(offset) = self.offset.get(side) {
                    target -= pair.z * offset.get(simd) * self.stiffness;
                }
                sum = (target * pair.inverse).mul_add(self.sides[side].sign(), sum);
                side += 1;
            }
            rhs.set(sum);
        }
        targets.zero = false;
        for (rhs, constraint) in dual.iter_mut().zip(&residual[self.packs.len()..]) {
            rhs.set(-constraint.get(simd));
        }
    }

    /// One side's s·z, ds/s and dz/z, for one division.
    #[inline(always)]
    fn shares<S: Simd>(
        &self,
        simd: S,
        side: usize,
        (step, targets): (&[Lanes], &Targets),
    ) -> [Vector<S>; 3] {
        let (s, z) = (self.slack[side].get(simd), self.dual[side].get(simd));
        let (dx, product) = (step[self.sides[side].pack as usize].get(simd), s * z);
        let z_ds = z * self.slack_step(side, z, dx);
        let s_dz = z_ds.mul_add(-self.stiffness, targets.of(simd, side) - product);
        let inverse = z.simd_gt(0.0).select(1.0 / product, z);
        [product, z_ds * inverse, s_dz * inverse]
    }

    #[simd]
    pub fn predict<S: Simd>(&self, simd: S, direction: (&[Lanes], &Targets)) -> Prediction {
        let [mut primal, mut dual, mut z_ds, mut s_dz, mut ds_dz] = [Vector::splat(simd, 0.0); 5];
        for side in 0..self.sides.len() {
            let [product, slack_share, dual_share] = self.shares(simd, side, direction);
            (primal, dual) = (primal.min(slack_share), dual.min(dual_share));
            let by_slack = product * slack_share;
            (z_ds, s_dz) = (z_ds + by_slack, product.mul_add(dual_share, s_dz));
            ds_dz = by_slack.mul_add(dual_share, ds_dz);
        }
        let steps = Steps::to_boundary(primal, dual).map(|step| step.min(1.0));
        let change = steps.primal * z_ds.reduce_sum()
            + steps.dual * (s_dz.reduce_sum() + steps.primal * ds_dz.reduce_sum());
        Prediction { steps, change }
    }

    /// \[84, 85\].
    #[simd]
    pub fn ratio_test<S: Simd>(&self, simd: S, direction: (&[Lanes], &Targets)) -> RatioTest {
        let zero = Vector::splat(simd, 0.0);
        let [mut primal, mut dual, mut past_primal, mut past_dual, mut slope] = [zero; 5];
        for side in 0..self.sides.len() {
            let [product, slack_share, dual_share] = self.shares(simd, side, direction);
            (primal, dual) = (primal.min(slack_share), dual.min(dual_share));
            let (slack, multiplier) = (slack_share + 1.0, dual_share + 1.0);
            past_primal = (product * slack.min(0.0)).mul_add(multiplier.max(1.0), past_primal);
            past_dual = (product * multiplier.min(0.0)).mul_add(slack.max(1.0), past_dual);
            slope = slack_share.mul_add(direction.1.of(simd, side), slope);
        }
        RatioTest {
            steps: Steps::to_boundary(primal, dual),
            overshoot: Steps { primal: -past_primal.reduce_sum(), dual: -past_dual.reduce_sum() },
            barrier_slope: slope.reduce_sum(),
        }
    }
}
