//! The first iterate.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use tailrace_sparse::{Lanes, Vector};

use crate::bounds::Bounds;

/// Where to begin.
pub struct Start {
    /// x, then y. x is moved inside its limits.
    pub point: Vec<Lanes>,
    /// The first barrier parameter, ρ₀.
    pub barrier: f64,
    /// How the limits' slacks and multipliers begin.
    pub bounding: Bounding,
}

/// The first slacks and multipliers of the limits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bounding {
    /// x keeps `margin` from its limits (that share of its range, if the range is below one), each
    /// slack is that distance and each multiplier is ρ₀ over it.
    Centred { margin: f64 },
    /// All at one, whatever x is (Kleina 2012, chapter 6).
    Ones,
}

#[simd]
pub(crate) fn move_inside<S: Simd>(
    simd: S,
    x: &mut [Lanes],
    limits: (&[Lanes], &[Lanes]),
    margin: f64,
) {
    for ((x, lower), upper) in x.iter_mut().zip(limits.0).zip(limits.1) {
        let (lower, upper) = (lower.get(simd), upper.get(simd));
        let margin = (upper - lower).min(1.0) * margin;
        x.set(x.get(simd).max(lower + margin).min(upper - margin));
    }
}

impl Bounds {
    #[simd]
    pub(crate) fn begin<S: Simd>(
        &mut self,
        simd: S,
        start: &Start,
        limits: (&[Lanes], &[Lanes]),
        gradient: &[Lanes],
    ) {
        let (zero, one) = (Vector::splat(simd, 0.0), Vector::splat(simd, 1.0));
        for ((side, slack), dual) in self.sides.iter().zip(&mut self.slack).zip(&mut self.dual) {
            let block = side.block as usize;
            let limit = if side.sign > 0.0 {
                limits.0[block]
            } else {
                limits.1[block]
            };
            let held = dual.get(simd).simd_gt(0.0);
            let distance = (start.point[block].get(simd) - limit.get(simd)) * f64::from(side.sign);
            let distance = held.select(distance, one);
            if start.bounding == Bounding::Ones {
                self.offset.push(Lanes((distance - one).into()));
            } else {
                slack.set(distance);
                let push = (gradient[block].get(simd) * f64::from(side.sign)).max(0.0)
                    * crate::knob!("PUSH", 1.0);
                dual.set(held.select(start.barrier / distance + push, zero));
            }
        }
    }
}
