//! The first iterate.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use tailrace_sparse::{Lanes, Vector};

use crate::bounds::Bounds;

/// Where to begin.
pub struct Start {
    /// x, then y.
    pub point: Vec<Lanes>,
    /// The first barrier parameter, ρ₀.
    pub barrier: f64,
    /// ρ₀ is raised until the gap is this multiple of Σ|y||c|, which leaves room to close the
    /// constraints of a point taken from another problem. Zero for a cold start.
    pub repair: f64,
    /// Each pack of x's share of the barrier parameter, on the whole path; one past the list's end.
    pub weights: Vec<f64>,
    /// How the limits' slacks and multipliers begin.
    pub bounding: Bounding,
}

/// The first slacks and multipliers of the limits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bounding {
    /// Each slack is the distance from x to its limit, and each multiplier is ρ₀ over it plus the
    /// gradient's push against that limit.
    Centred {
        /// x is first moved this far inside its limits (this share of a range below one), or only as
        /// far as ρ₀ over that push.
        margin: f64,
    },
    /// All at one, whatever x is (Kleina 2012, chapter 6).
    Ones,
}

/// Moves x inside its limits; onto them only if `gradient` is absent.
#[simd]
pub(crate) fn move_inside<S: Simd>(
    simd: S,
    start: &mut Start,
    limits: (&[Lanes], &[Lanes]),
    gradient: Option<&[Lanes]>,
) {
    let zero = Vector::splat(simd, 0.0);
    for (pack, ((x, lower), upper)) in
        start.point.iter_mut().zip(limits.0).zip(limits.1).enumerate()
    {
        let (lower, upper, mut margins) = (lower.get(simd), upper.get(simd), (zero, zero));
        if let (Some(gradient), Bounding::Centred { margin }) = (gradient, start.bounding) {
            let (most, push) = ((upper - lower).min(1.0) * margin, gradient[pack].get(simd));
            let balanced =
                (start.barrier * start.weights.get(pack).unwrap_or(&1.0) / push.abs()).min(most);
            margins = (
                push.simd_gt(0.0).select(balanced, most),
                push.simd_lt(0.0).select(balanced, most),
            );
        }
        x.set(x.get(simd).max(lower + margins.0).min(upper - margins.1));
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
            let pack = side.pack as usize;
            let limit = if side.sign() > 0.0 { limits.0[pack] } else { limits.1[pack] };
            let bounded = dual.get(simd).simd_gt(0.0);
            let distance =
                bounded.select((start.point[pack].get(simd) - limit.get(simd)) * side.sign(), one);
            if start.bounding == Bounding::Ones {
                self.offset.push(Lanes((distance - one).into()));
            } else {
                // A range can be narrower than the rounding of its ends.
                let distance = distance.max(1e-30);
                let push = (gradient[pack].get(simd) * side.sign()).max(0.0)
                    * tailrace_tuning::first_push();
                slack.set(distance);
                dual.set(bounded.select(start.barrier * side.weight / distance + push, zero));
            }
        }
    }
}
