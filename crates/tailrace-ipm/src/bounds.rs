//! The bounds' slacks s and multipliers z.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use tailrace_sparse::{Lanes, Mask, Vector};

/// An error of stationarity below this share of a bound's multiplier is that multiplier's, and
/// harmless. It matters where bounds leave no interior and multipliers grow without limit.
const MULTIPLIER_ERROR: f64 = 1e-3;

/// One side of one pack of variables.
#[derive(Clone, Copy)]
pub(crate) struct Side {
    pub pack: u32,
    /// +1 for a lower bound, −1 for an upper: ds = sign·dx.
    pub sign: f32,
    /// Its share of the barrier parameter.
    pub weight: f64,
}

/// A lane without a bound has s = 1 and z = 0 throughout.
pub(crate) struct Bounds {
    pub sides: Vec<Side>,
    /// For each pack of variables: how many sides it has, and which lanes are not fixed.
    pub packs: Vec<(u8, u8)>,
    pub slack: Vec<Lanes>,
    pub dual: Vec<Lanes>,
    /// What s lacks to be the distance to its bound; empty if it always is that distance.
    pub offset: Vec<Lanes>,
    /// How far beyond each bound the barrier has its pole.
    pub shift: f64,
    /// κ in z·κ·ds + s·dz = target − s·z: 2 if the target is itself ρ/s, and otherwise 1.
    pub stiffness: f64,
    /// The sum of the weights of all finite bounds of variables that are not fixed.
    pub count: f64,
}

/// The errors of an iterate.
#[derive(Clone, Copy, Default)]
pub(crate) struct Errors {
    /// The largest error of stationarity.
    pub dual: f64,
    /// Σ s·z.
    pub products: f64,
}

impl Side {
    #[inline(always)]
    pub fn sign(self) -> f64 {
        self.sign.into()
    }
}

impl Bounds {
    /// Slacks at one, and multipliers at one where there is a bound.
    #[simd]
    pub fn new<S: Simd>(simd: S, (lower, upper): (&[Lanes], &[Lanes]), weights: &[f64]) -> Self {
        let (mut sides, mut packs) =
            (Vec::with_capacity(2 * lower.len()), Vec::with_capacity(lower.len()));
        let (mut bounded_lanes, mut count) = (Vec::with_capacity(2 * lower.len()), 0.0);
        for ((lower, upper), pack) in lower.iter().zip(upper).zip(0..) {
            let (lower, upper, before) = (lower.get(simd), upper.get(simd), sides.len());
            let (moves, weight) =
                (lower.simd_lt(upper), *weights.get(pack as usize).unwrap_or(&1.0));
            for (bound, sign) in [(lower, 1.0), (upper, -1.0)] {
                let bounded = moves & bound.is_finite();
                if bounded.any_true() {
                    count += f64::from(bounded.to_bitmask().count_ones()) * weight;
                    sides.push(Side { pack, sign, weight });
                    bounded_lanes.push(bounded.to_bitmask() as u8);
                }
            }
            packs.push(((sides.len() - before) as u8, moves.to_bitmask() as u8));
        }
        sides.shrink_to_fit();
        let (zero, mut dual) = (Vector::splat(simd, 0.0), Vec::with_capacity(sides.len()));
        for bounded in bounded_lanes {
            let bounded = Mask::from_bitmask(simd, bounded.into());
            dual.push(Lanes(bounded.select(zero + 1.0, zero).into()));
        }
        let slack = vec![Lanes::splat(1.0); sides.len()];
        Self { sides, packs, slack, dual, offset: Vec::new(), shift: 0.0, stiffness: 1.0, count }
    }

    /// Measures the errors from `gradient` = ∇f + Jᵀy, and writes the barrier's curvature.
    #[simd]
    pub fn measure<S: Simd>(&self, simd: S, gradient: &[Lanes], diagonal: &mut [Lanes]) -> Errors {
        let zero = Vector::splat(simd, 0.0);
        let (mut worst, mut products, mut side) = (zero, zero, 0);
        for ((&(sides, moves), gradient), diagonal) in self.packs.iter().zip(gradient).zip(diagonal)
        {
            let (mut residual, mut curvature, mut duals) = (gradient.get(simd), zero, zero);
            for _ in 0..sides {
                let (s, z) = (self.slack[side].get(simd), self.dual[side].get(simd));
                residual = z.mul_add(-self.sides[side].sign(), residual);
                (curvature, duals) = (curvature + z / s, duals + z);
                products = s.mul_add(z, products);
                side += 1;
            }
            let moves = Mask::from_bitmask(simd, moves.into());
            worst = worst.max(moves.select(duals.mul_add(-MULTIPLIER_ERROR, residual.abs()), zero));
            let pinned = Vector::splat(simd, f64::INFINITY);
            diagonal.set(moves.select(curvature * self.stiffness, pinned));
        }
        Errors { dual: worst.reduce_max(), products: products.reduce_sum() }
    }
}
