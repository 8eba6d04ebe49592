//! Moving x, s and z along a direction \[75-83\].
//!
//! With one step length for all, a single pair that meets its bound holds back the tens of thousands
//! that do not, and a problem takes an iteration for each such event. So a step may be *projected*:
//! it goes past the nearest bound, and each slack or multiplier that would cross zero stops short of
//! it, near the central path. That opens the rows that hold it a little, and the next step closes them.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use tailrace_sparse::{Lanes, Vector};
use tailrace_tuning as tuning;

use crate::bounds::Bounds;
use crate::direction::{Pair, Steps, Targets};

impl Bounds {
    /// Moves x, s and z by `steps`, projected if there is a `barrier` parameter to project towards.
    /// Leaves in `dx` the direction that x took.
    #[simd]
    pub fn advance<S: Simd>(
        &mut self,
        simd: S,
        x: &mut [Lanes],
        (dx, targets): (&mut [Lanes], &Targets),
        steps: Steps,
        barrier: Option<f64>,
    ) {
        let (least, most, per_step) =
            (tuning::least_kept(), tuning::most_kept(), 1.0 / steps.primal);
        let product = barrier.map(|barrier| tuning::projected_product() * barrier);
        let mut first = 0;
        for (pack, (x, direction)) in x.iter_mut().zip(dx).enumerate() {
            let sides = first..first + usize::from(self.packs[pack].0);
            first = sides.end;
            let (newton, mut dx) = (direction.get(simd), direction.get(simd));
            for side in sides.clone() {
                let Pair { s, z, ds, dz, .. } = self.pair(side, newton, targets);
                let (slack, mut dual) = (ds.mul_add(steps.primal, s), dz.mul_add(steps.dual, z));
                if let Some(product) = product {
                    let (wide, high) = (slack.max(s), dual.max(z));
                    let scale =
                        Vector::splat(simd, product * self.sides[side].weight) / (wide * high);
                    let floor = (scale * wide).max(s * least).min(s * most);
                    dual = dual.max((scale * high).max(z * least).min(z * most));
                    dual = z.simd_gt(0.0).select(dual, z);
                    let stopped = (floor - s) * (self.sides[side].sign() * per_step);
                    dx = slack.simd_lt(floor).select(stopped, dx);
                }
                self.dual[side].set(dual);
            }
            for side in sides {
                let ds = self.slack_step(side, self.dual[side].get(simd), dx);
                self.slack[side].increase(ds * steps.primal);
            }
            direction.set(dx);
            x.increase(dx * steps.primal);
        }
    }

    /// Takes `length` of the direction `dx` back from x and s.
    #[simd]
    pub fn retreat<S: Simd>(&mut self, simd: S, x: &mut [Lanes], dx: &[Lanes], length: f64) {
        for (x, dx) in x.iter_mut().zip(dx) {
            x.decrease(dx.get(simd) * length);
        }
        for side in 0..self.sides.len() {
            let dx = dx[self.sides[side].pack as usize].get(simd);
            let ds = self.slack_step(side, self.dual[side].get(simd), dx);
            self.slack[side].decrease(ds * length);
        }
    }

    /// Ends a step of `length`, which closed that share of the offsets.
    pub fn close_offsets(&mut self, length: f64) {
        tailrace_sparse::flat_mut(&mut self.offset)
            .iter_mut()
            .for_each(|left| *left *= 1.0 - length);
    }
}
