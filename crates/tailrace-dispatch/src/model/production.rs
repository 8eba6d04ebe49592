//! The production function [29] and its derivatives, eight months at a time.

use fearless_simd::prelude::*;
use tailrace_sparse::{Lanes, Vector};

use super::{Channel, Lake, Level, Plant, for_pack};
use crate::physics::{Curve, Kink, Tailrace};

/// A value and its first two derivatives.
pub(super) type Taylor<S> = [Vector<S>; 3];

#[inline(always)]
fn horner<S: Simd>(p: [Vector<S>; 5], x: Vector<S>) -> Taylor<S> {
    let cubic = p[4].mul_add(x, p[3]);
    let (square, slope_square) = (cubic.mul_add(x, p[2]), p[4].mul_add(x, cubic));
    let (linear, slope_linear) = (square.mul_add(x, p[1]), slope_square.mul_add(x, square));
    let half_curvature = p[4].mul_add(x, slope_square).mul_add(x, slope_linear);
    [linear.mul_add(x, p[0]), slope_linear.mul_add(x, linear), half_curvature * 2.0]
}

#[inline(always)]
pub(super) fn polynomial<S: Simd>(p: &[Lanes; 5], x: Vector<S>) -> Taylor<S> {
    let simd = x.simd;
    horner([p[0].get(simd), p[1].get(simd), p[2].get(simd), p[3].get(simd), p[4].get(simd)], x)
}

#[inline(always)]
fn curve<S: Simd>(curve: &Curve, flow: Vector<S>, expected: &mut [Expected]) -> Taylor<S> {
    let mut p = [flow; 5];
    for (p, &first) in p.iter_mut().zip(&curve.pieces[0].1) {
        *p = Vector::splat(flow.simd, first);
    }
    for (from, piece) in &curve.pieces[1..] {
        let past = flow.simd_ge(*from);
        if !past.any_true() {
            break;
        }
        for (p, &later) in p.iter_mut().zip(piece) {
            *p = past.select(Vector::splat(flow.simd, later), *p);
        }
    }
    let mut level = horner(p, flow);
    for (&(kink, rise), expected) in curve.valleys.iter().zip(expected) {
        level[2] = excess(kink, flow, Some(expected))[3].mul_add(rise, level[2]);
    }
    level
}

/// The slope of one [`excess`], as the last Newton step expected it to vary.
#[derive(Clone, Copy)]
pub(crate) struct Expected {
    at_kink: Lanes,
    curvature: Lanes,
}

impl Expected {
    pub const NOTHING: Self = Self { at_kink: Lanes::splat(f64::NAN), curvature: Lanes::ZERO };
}

/// max(0, `level` − the kink), rounded; its two derivatives; and a curvature to add.
///
/// An optimum often sits in the narrow stretch where a kink is rounded, and Newton's method, which
/// sees no curvature outside them, jumps across for ever. So the slope is treated as a multiplier of
/// its own (Chan, Golub and Mulet 1999): where it is not what the last step expected, the curvature
/// that would make up the difference at the kink is added. It vanishes as the steps do.
#[inline(always)]
fn excess<S: Simd>(
    kink: Kink,
    level: Vector<S>,
    expected: Option<&mut Expected>,
) -> [Vector<S>; 4] {
    let (simd, above) = (level.simd, level - kink.at);
    let (zero, inside) = (Vector::splat(simd, 0.0), (kink.rounding - above.abs()).max(0.0));
    let (bend, rounded) = (0.5 / kink.rounding, inside.simd_gt(0.0));
    let slope = above.mul_add(bend, 0.5).max(0.0).min(1.0);
    let (curvature, mut added) = (rounded.select(zero + bend, zero), zero);
    if let Some(expected) = expected {
        let foreseen = expected.curvature.get(simd).mul_add(above, expected.at_kink.get(simd));
        let surprise = (foreseen.max(0.0).min(1.0) - slope).abs();
        added = (rounded | foreseen.is_nan()).select(zero, surprise / above.abs());
        expected.curvature.set(curvature + added);
        expected.at_kink.set(slope - (curvature + added) * above);
    }
    [(inside * inside).mul_add(0.5 * bend, above.max(0.0)), slope, curvature, added]
}

/// The tailrace level and its derivatives.
struct Tail<S: Simd> {
    /// In the flow.
    flow: Taylor<S>,
    /// In the level below: once, twice, and once with the flow.
    below: [Vector<S>; 3],
}

#[inline(always)]
fn drowned<S: Simd>(
    tailrace: &Tailrace,
    flow: Vector<S>,
    below: Vector<S>,
    (expected, least_bend): (&mut [Expected], f64),
) -> Tail<S> {
    let zero = Vector::splat(flow.simd, 0.0);
    let mut tail = Tail { flow: [zero; 3], below: [zero; 3] };
    // The weight of this curve and all above it.
    let mut from_here = [zero + 1.0, zero, zero, zero];
    let mut added = zero;
    let (expected, mut valleys) = expected.split_at_mut(tailrace.curves.len().min(expected.len()));
    let kink = |curve: &Curve| Kink { at: curve.reference, rounding: curve.rounding };
    let mut past_this = excess(kink(&tailrace.curves[0]), below, expected.first_mut());
    for (index, this) in tailrace.curves.iter().enumerate() {
        let mut above = [zero; 4];
        if let Some(next) = tailrace.curves.get(index + 1) {
            let (past_next, per_metre) = (
                excess(kink(next), below, expected.get_mut(index + 1)),
                1.0 / (next.reference - this.reference),
            );
            for order in 0..4 {
                above[order] = (past_this[order] - past_next[order]) * per_metre;
            }
            past_this = past_next;
        }
        let weight = [
            from_here[0] - above[0],
            from_here[1] - above[1],
            from_here[2] - above[2],
            from_here[3] - above[3],
        ];
        let own;
        (own, valleys) = valleys.split_at_mut(this.valleys.len().min(valleys.len()));
        if (weight[0].abs() + weight[1].abs() + weight[3].abs()).simd_gt(1e-13).any_true() {
            let level = curve(this, flow, own);
            for (sum, level) in tail.flow.iter_mut().zip(level) {
                *sum = weight[0].mul_add(level, *sum);
            }
            tail.below[0] = weight[1].mul_add(level[0], tail.below[0]);
            tail.below[1] = weight[2].mul_add(level[0], tail.below[1]);
            added = weight[3].mul_add(level[0], added);
            tail.below[2] = weight[1].mul_add(level[1], tail.below[2]);
        }
        from_here = above;
    }
    // A kink the other way repels the iterates, and needs no help. The curvature of its rounding is
    // left out: it is strongly negative over a few centimetres, often at a full lake, and a shift that
    // covered it would slow every other plant. Without it the model overstates the cost, which is safe.
    tail.below[1] = tail.below[1].max(least_bend) + added.max(0.0);
    tail
}

#[inline(always)]
fn level<S: Simd>(simd: S, level: &Level, lakes: &[Lake], k: usize) -> Taylor<S> {
    let zero = Vector::splat(simd, 0.0);
    match level {
        Level::Fixed(packs) => [for_pack(packs, k).get(simd), zero, zero],
        Level::Lake(lake) => {
            let [value, slope, curvature] = &lakes[*lake].level[k];
            [value.get(simd), slope.get(simd), curvature.get(simd)]
        }
    }
}

impl Plant<'_> {
    #[inline(always)]
    fn tail<S: Simd>(
        &mut self,
        k: usize,
        flow: Vector<S>,
        below: Option<Vector<S>>,
        curvature: bool,
    ) -> Tail<S> {
        let zero = Vector::splat(flow.simd, 0.0);
        let kinks = if curvature { self.kinks } else { 0 };
        let expected = &mut self.expected[k * kinks..][..kinks];
        let flow = match (&self.channel, below) {
            (Channel::Steady(tailrace), Some(below)) => {
                return drowned(tailrace, flow, below, (expected, self.least_bend));
            }
            (Channel::Steady(tailrace), None) => curve(&tailrace.curves[0], flow, expected),
            (Channel::Dated(packs), _) => {
                let peak = packs[k].1.get(flow.simd);
                let ([level, slope, bend], rising) =
                    (polynomial(&packs[k].0, flow.min(peak)), flow.simd_lt(peak));
                [level, rising.select(slope, zero), rising.select(bend, zero)]
            }
        };
        Tail { flow, below: [zero; 3] }
    }

    /// Pack `k`'s generation; stores its derivatives, the second ones only if `curvature` is set.
    #[inline(always)]
    pub(super) fn generate<S: Simd>(
        &mut self,
        lakes: &[Lake],
        k: usize,
        (q, spill): (Vector<S>, Vector<S>),
        curvature: bool,
    ) -> Vector<S> {
        let (simd, machines) = (q.simd, *for_pack(&self.machines, k));
        let scale = machines.flow.get(simd);
        let counts = f64::from(self.spill_raises_tailrace);
        let forebay = level(simd, &self.forebay, lakes, k);
        let below = level(simd, self.below.as_ref().unwrap_or(&self.forebay), lakes, k);
        let tail = self.tail(
            k,
            spill.mul_add(counts, q) * scale,
            self.below.is_some().then_some(below[0]),
            curvature,
        );
        let (per_head, friction) = (machines.per_head.get(simd), machines.friction.get(simd) * q);
        let per_flow =
            per_head * (forebay[0] - tail.flow[0]) - friction.mul_add(q, machines.loss.get(simd));
        // What the tailrace's rise does to generation per unit of turbined flow.
        let (drop, bend) =
            (per_head * tail.flow[1] * -scale, per_head * tail.flow[2] * -(scale * scale));
        let (own_lake, lake_below) =
            (matches!(self.forebay, Level::Lake(_)), matches!(self.below, Some(Level::Lake(_))));
        let (by_forebay, by_below) = (per_head * forebay[1], -per_head * tail.below[0] * below[1]);

        let lakes = self.lake_nodes.len();
        let slopes = &mut self.slopes[k * (2 + lakes)..][..2 + lakes];
        slopes[0].set(q.mul_add(drop - friction * 2.0, per_flow));
        slopes[1].set(q * drop * counts);
        if own_lake {
            slopes[2].set(q * by_forebay);
        }
        if lake_below {
            slopes[1 + lakes].set(q * by_below);
        }
        if curvature {
            let second = self.curvatures[k * 3 * (1 + lakes)..].as_chunks_mut::<3>().0;
            second[0][0].set(q.mul_add(bend, drop * 2.0 - friction * 6.0));
            second[0][1].set(q.mul_add(bend, drop) * counts);
            second[0][2].set(q * bend * counts);
            if own_lake {
                second[1][0].set(by_forebay);
                second[1][2].set(q * per_head * forebay[2]);
            }
            if lake_below {
                let cross = q * per_head * tail.below[2] * below[1] * -scale;
                let twice = (tail.below[1] * below[1]).mul_add(below[1], tail.below[0] * below[2]);
                second[lakes][0].set(by_below + cross);
                second[lakes][1].set(cross * counts);
                second[lakes][2].set(-q * per_head * twice);
            }
        }
        q * per_flow
    }
}
