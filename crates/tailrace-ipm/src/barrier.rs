//! What sets the barrier functions apart: the s·z that each asks for.

use fearless_simd::prelude::*;
use tailrace_sparse::{LANES, Vector, flat, flat_mut};

use crate::bounds::Bounds;
use crate::direction::Pair;
use crate::settings::Barrier;

/// How far beyond the limits the modified barrier's poles begin, in units of x.
pub(crate) const FIRST_SHIFT: f64 = 0.1;

/// A barrier function with its parameter set for one iteration.
#[derive(Clone, Copy)]
pub(crate) enum Target {
    /// s·z = ρ.
    Log { rho: f64 },
    /// s·z = ρ/s.
    Inverse { rho: f64 },
    /// s·z = ρλ, where s already includes the shift ρ. Each step is followed by Polyak's update
    /// λ ← z, but ρλ is kept above `least` so that no multiplier is lost before its limit is reached.
    Modified { rho: f64, least: f64 },
}

impl Target {
    #[inline(always)]
    pub fn of<S: Simd>(self, pair: Pair<S>, weight: f64) -> Vector<S> {
        match self {
            Self::Log { rho } => Vector::splat(pair.s.simd, rho * weight),
            Self::Inverse { rho } => rho * weight / pair.s,
            Self::Modified { rho, least } => (pair.z * rho).max(least * weight),
        }
    }
}

impl Bounds {
    /// Each limit's lanes that are in force, as (index among all lanes, weight).
    fn in_force(&self) -> impl Iterator<Item = (usize, f64)> {
        let lanes = flat(&self.dual).iter().enumerate().filter(|(_, z)| **z > 0.0);
        lanes.map(|(index, _)| (index, self.sides[index / LANES].weight))
    }

    /// The parameter at which `barrier`'s central path has a mean s·z of `centre`.
    pub(crate) fn target(&self, barrier: Barrier, centre: f64) -> Target {
        match barrier {
            Barrier::Log => Target::Log { rho: centre },
            Barrier::Inverse => {
                // On the path, s·z = √(ρ·weight·z).
                let roots: f64 = self
                    .in_force()
                    .map(|(at, weight)| (weight * flat(&self.dual)[at]).sqrt())
                    .sum();
                Target::Inverse { rho: (centre * self.count / roots.max(1e-300)).powi(2) }
            }
            Barrier::Modified => Target::Modified { rho: self.shift, least: centre },
        }
    }

    /// Moves the modified barrier's poles to `shift` beyond the limits. The slacks follow over the
    /// next steps, as their offsets close.
    pub(crate) fn move_shift(&mut self, shift: f64) {
        self.offset.resize(self.sides.len(), Default::default());
        let change = shift - std::mem::replace(&mut self.shift, shift);
        flat_mut(&mut self.offset).iter_mut().for_each(|offset| *offset += change);
    }

    /// Draws the poles in as the root of the mean gap, by at most half so that no slack is overrun.
    /// They always move some: a multiplier fades only at the rate of its slack over the shift, so the
    /// gap of narrow ranges would otherwise hold the shift up, and the shift the gap.
    pub(crate) fn tighten_shift(&mut self, mean_gap: f64) {
        self.move_shift(mean_gap.sqrt().min(0.75 * self.shift).max(self.shift / 2.0).max(1e-10));
    }

    /// When slacks are not distances: how far any x is outside its limits or any slack from what it
    /// should be, and Σ z·|slack less the shift|.
    pub(crate) fn exterior_errors(&self) -> (f64, f64) {
        let (slack, dual, offset) = (flat(&self.slack), flat(&self.dual), flat(&self.offset));
        self.in_force().fold((0.0, 0.0), |(worst, gap): (f64, f64), (at, _)| {
            let distance = slack[at] + offset[at] - self.shift;
            if self.shift > 0.0 {
                (worst.max(-distance), gap + dual[at] * distance.abs())
            } else {
                (worst.max(offset[at].abs()), gap + dual[at] * slack[at])
            }
        })
    }
}
