//! The limits' slacks s and multipliers z, and every pass over them.
//!
//! Linearising a barrier's condition s·z = target gives dz = (target − κ·z·ds)/s − z, where κ is 2
//! if the target is itself ρ/s and 1 otherwise. So a direction is known from dx and its targets,
//! and ds and dz are recomputed where they are needed: memory, not arithmetic, limits these passes.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use tailrace_sparse::{Lanes, Mask, Vector};

/// One side of one block of variables.
#[derive(Clone, Copy)]
pub(crate) struct Side {
    pub block: u32,
    /// +1 for a lower limit, −1 for an upper: ds = sign·dx.
    pub sign: f64,
    /// Its share of the barrier parameter.
    pub weight: f64,
}

/// A lane without a limit has s = 1 and z = 0 throughout.
pub(crate) struct Bounds {
    pub sides: Vec<Side>,
    /// For each block of variables: how many sides it has, and which lanes are not fixed.
    pub blocks: Vec<(u8, u8)>,
    pub slack: Vec<Lanes>,
    pub dual: Vec<Lanes>,
    /// What s lacks to be the distance to its limit; empty if it always is that distance.
    pub offset: Vec<Lanes>,
    /// How far beyond each limit the barrier has its pole.
    pub shift: f64,
    /// κ.
    pub stiffness: f64,
    /// The sum of the weights of all finite limits of variables that are not fixed.
    pub count: f64,
}

/// A Newton direction.
pub(crate) struct Direction {
    /// dx, then dy.
    pub step: Vec<Lanes>,
    /// The targets, unless they are all zero.
    pub target: Vec<Lanes>,
    pub affine: bool,
}

/// One side's state along a direction.
#[derive(Clone, Copy)]
pub(crate) struct Pair<S: Simd> {
    pub s: Vector<S>,
    pub z: Vector<S>,
    pub ds: Vector<S>,
    pub dz: Vector<S>,
    pub target: Vector<S>,
}

/// Primal and dual step lengths.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Steps {
    pub primal: f64,
    pub dual: f64,
}

/// How far a direction may go, and what it does to Σ s·z.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    /// To the boundary; may exceed one.
    pub steps: Steps,
    /// Σ target·ds/s: how fast the barrier term that the targets stand for falls.
    pub barrier_slope: f64,
    z_ds: f64,
    s_dz: f64,
    ds_dz: f64,
}

impl Steps {
    pub fn map(self, change: impl Fn(f64) -> f64) -> Self {
        Self { primal: change(self.primal), dual: change(self.dual) }
    }

    pub fn shorter(self) -> f64 {
        self.primal.min(self.dual)
    }
}

impl Reach {
    pub fn gap_change(&self, Steps { primal, dual }: Steps) -> f64 {
        primal * self.z_ds + dual * self.s_dz + primal * dual * self.ds_dz
    }
}

/// The errors of an iterate.
#[derive(Clone, Copy, Default)]
pub(crate) struct Errors {
    /// The largest error of stationarity.
    pub dual: f64,
    /// Σ s·z.
    pub gap: f64,
}

impl Bounds {
    #[simd]
    pub fn new<S: Simd>(simd: S, (lower, upper): (&[Lanes], &[Lanes]), weights: &[f64]) -> Self {
        let (mut sides, mut blocks) =
            (Vec::with_capacity(2 * lower.len()), Vec::with_capacity(lower.len()));
        let (mut held_lanes, mut count) = (Vec::with_capacity(2 * lower.len()), 0.0);
        for ((lower, upper), block) in lower.iter().zip(upper).zip(0..) {
            let (lower, upper, before) = (lower.get(simd), upper.get(simd), sides.len());
            let (moves, weight) =
                (lower.simd_lt(upper), *weights.get(block as usize).unwrap_or(&1.0));
            for (limit, sign) in [(lower, 1.0), (upper, -1.0)] {
                let held = moves & limit.is_finite();
                if held.any_true() {
                    count += f64::from(held.to_bitmask().count_ones()) * weight;
                    sides.push(Side { block, sign, weight });
                    held_lanes.push(held.to_bitmask());
                }
            }
            blocks.push(((sides.len() - before) as u8, moves.to_bitmask() as u8));
        }
        let (zero, mut dual) = (Vector::splat(simd, 0.0), Vec::with_capacity(sides.len()));
        for held in held_lanes {
            dual.push(Lanes(Mask::from_bitmask(simd, held).select(zero + 1.0, zero).into()));
        }
        let slack = vec![Lanes::splat(1.0); sides.len()];
        Self { sides, blocks, slack, dual, offset: Vec::new(), shift: 0.0, stiffness: 1.0, count }
    }

    pub fn new_direction(&self, blocks: usize) -> Direction {
        let target = vec![Lanes::ZERO; self.sides.len()];
        Direction { step: vec![Lanes::ZERO; blocks], target, affine: true }
    }

    #[inline(always)]
    fn slack_step<S: Simd>(
        &self,
        simd: S,
        side: usize,
        held: Mask<S>,
        step: &[Lanes],
    ) -> Vector<S> {
        let Side { block, sign, .. } = self.sides[side];
        let mut ds = step[block as usize].get(simd) * sign;
        if let Some(offset) = self.offset.get(side) {
            ds += offset.get(simd);
        }
        held.select(ds, Vector::splat(simd, 0.0))
    }

    /// The side's state along `direction`, and 1/s.
    #[inline(always)]
    pub fn pair<S: Simd>(
        &self,
        simd: S,
        side: usize,
        direction: &Direction,
    ) -> (Pair<S>, Vector<S>) {
        let (s, z) = (self.slack[side].get(simd), self.dual[side].get(simd));
        let ds = self.slack_step(simd, side, z.simd_gt(0.0), &direction.step);
        let (target, inverse) = (direction.target_of(simd, side), 1.0 / s);
        let dz = (z * ds).mul_add(-self.stiffness, target).mul_sub(inverse, z);
        (Pair { s, z, ds, dz, target }, inverse)
    }

    /// Measures the errors from `gradient` = ∇f + Jᵀy, and writes the barrier's curvature.
    #[simd]
    pub fn measure<S: Simd>(&self, simd: S, gradient: &[Lanes], diagonal: &mut [Lanes]) -> Errors {
        let zero = Vector::splat(simd, 0.0);
        let (mut worst, mut gap, mut side) = (zero, zero, 0);
        for ((&(sides, moves), gradient), diagonal) in
            self.blocks.iter().zip(gradient).zip(diagonal)
        {
            let (mut residual, mut curvature, mut duals) = (gradient.get(simd), zero, zero);
            for _ in 0..sides {
                let (s, z) = (self.slack[side].get(simd), self.dual[side].get(simd));
                residual = z.mul_add(-self.sides[side].sign, residual);
                (curvature, duals) = (curvature + z / s, duals + z);
                gap = s.mul_add(z, gap);
                side += 1;
            }
            let moves = Mask::from_bitmask(simd, moves.into());
            // An error far below a limit's multiplier is that multiplier's, and harmless. It matters
            // where limits leave no interior and multipliers grow without bound.
            worst = worst.max(moves.select(duals.mul_add(-1e-3, residual.abs()), zero));
            let pinned = Vector::splat(simd, f64::INFINITY);
            diagonal.set(moves.select(curvature * self.stiffness, pinned));
        }
        Errors { dual: worst.reduce_max(), gap: gap.reduce_sum() }
    }

    /// Sets the right-hand side of `to` for zero targets. `residual` is ∇f + Jᵀy, then c.
    #[simd]
    pub fn aim_affine<S: Simd>(&self, simd: S, residual: &[Lanes], to: &mut Direction) {
        to.affine = true;
        for (rhs, residual) in to.step.iter_mut().zip(residual) {
            rhs.set(-residual.get(simd));
        }
        for (side, offset) in self.offset.iter().enumerate() {
            let Side { block, sign, .. } = self.sides[side];
            let pull = self.dual[side].get(simd) * offset.get(simd) / self.slack[side].get(simd);
            to.step[block as usize].decrease(pull * (self.stiffness * sign));
        }
    }

    /// Sets the targets of `to` by `rule`, from each side's weight and state along `from`, and its right-hand
    /// side.
    #[simd]
    pub fn aim<S: Simd>(
        &self,
        simd: S,
        residual: &[Lanes],
        (from, to): (&Direction, &mut Direction),
        rule: impl Fn(f64, Pair<S>) -> Vector<S>,
    ) {
        to.affine = false;
        let (primal, dual) = to.step.split_at_mut(self.blocks.len());
        let mut side = 0;
        for ((&(sides, _), gradient), rhs) in self.blocks.iter().zip(residual).zip(primal) {
            let mut sum = -gradient.get(simd);
            for _ in 0..sides {
                let (pair, inverse) = self.pair(simd, side, from);
                let mut target =
                    pair.z.simd_gt(0.0).select(rule(self.sides[side].weight, pair), pair.z);
                to.target[side].set(target);
                if let Some(offset) = self.offset.get(side) {
                    target -= pair.z * offset.get(simd) * self.stiffness;
                }
                sum = (target * inverse).mul_add(self.sides[side].sign, sum);
                side += 1;
            }
            rhs.set(sum);
        }
        for (rhs, constraint) in dual.iter_mut().zip(&residual[self.blocks.len()..]) {
            rhs.set(-constraint.get(simd));
        }
    }

    /// The ratio test \[84, 85\].
    #[simd]
    pub fn reach<S: Simd>(&self, simd: S, direction: &Direction) -> Reach {
        let zero = Vector::splat(simd, 0.0);
        let [mut primal, mut dual, mut z_ds, mut s_dz, mut ds_dz, mut slope] = [zero; 6];
        for (side, (s, z)) in self.slack.iter().zip(&self.dual).enumerate() {
            let (s, z) = (s.get(simd), z.get(simd));
            let (held, product) = (z.simd_gt(0.0), s * z);
            let by_slack = z * self.slack_step(simd, side, held, &direction.step);
            let by_dual =
                by_slack.mul_add(-self.stiffness, direction.target_of(simd, side) - product);
            let inverse = held.select(1.0 / product, zero);
            // ds/s and dz/z, for one division.
            let (slack_share, dual_share) = (by_slack * inverse, by_dual * inverse);
            (primal, dual) = (primal.min(slack_share), dual.min(dual_share));
            (z_ds, s_dz) = (z_ds + by_slack, s_dz + by_dual);
            ds_dz = slack_share.mul_add(by_dual, ds_dz);
            slope = slack_share.mul_add(direction.target_of(simd, side), slope);
        }
        let length = |share: f64| 1.0 / share.abs().max(1e-9);
        Reach {
            steps: Steps { primal: length(primal.reduce_min()), dual: length(dual.reduce_min()) },
            barrier_slope: slope.reduce_sum(),
            z_ds: z_ds.reduce_sum(),
            s_dz: s_dz.reduce_sum(),
            ds_dz: ds_dz.reduce_sum(),
        }
    }

    /// Moves s and z \[76-78, 81-83\].
    #[simd]
    pub fn advance<S: Simd>(&mut self, simd: S, direction: &Direction, steps: Steps) {
        for side in 0..self.sides.len() {
            let (Pair { s, z, ds, dz, .. }, _) = self.pair(simd, side, direction);
            self.slack[side].set(ds.mul_add(steps.primal, s));
            self.dual[side].set(dz.mul_add(steps.dual, z));
        }
        for offset in &mut self.offset {
            offset.set(offset.get(simd) * (1.0 - steps.primal));
        }
    }
}

impl Direction {
    #[inline(always)]
    fn target_of<S: Simd>(&self, simd: S, side: usize) -> Vector<S> {
        if self.affine { Vector::splat(simd, 0.0) } else { self.target[side].get(simd) }
    }
}
