//! Tailrace levels, with their kinks rounded.
//!
//! A kink where the slope jumps by m is replaced, within w of it, by the parabola that matches both
//! sides. That moves the level by at most |m|·w/4, so w is the widest that the allowance permits.

use tailrace_case::TailraceSegment;

use super::polynomial::{Quartic, derivative, first_peak, value};

/// How far rounding may move the level, m: once between pieces and once between curves.
const ALLOWANCE: f64 = 0.005;
/// An endless curve is compared with its neighbours until it has risen this much, m.
const HIGHEST_RISE: f64 = 30.0;

/// A plant's curves, by rising level of the lake below.
pub(crate) struct Tailrace {
    pub curves: Vec<Curve>,
}

/// The level for one level of the lake below; it has a continuous slope.
pub(crate) struct Curve {
    /// The flow from which each piece holds, and its quartic. The first also holds below its flow.
    pub pieces: Vec<(f64, Quartic)>,
    /// The sharp joints at which the slope rises, each with that rise.
    pub valleys: Vec<(Kink, f64)>,
    /// The level of the lake below.
    pub reference: f64,
    /// How far on each side of `reference` the interpolation is rounded.
    pub rounding: f64,
}

/// A kink, rounded within `rounding` of `at`.
#[derive(Clone, Copy)]
pub(crate) struct Kink {
    pub at: f64,
    pub rounding: f64,
}

impl Curve {
    fn new(reference: f64, mut pieces: Vec<(f64, Quartic)>, end: f64) -> Self {
        let (from, last) = pieces[pieces.len() - 1];
        let flat_from = if end.is_finite() { Some(end) } else { first_peak(&last, from) };
        pieces.extend(flat_from.map(|flow| (flow, [value(&last, flow), 0.0, 0.0, 0.0, 0.0])));
        let mut valleys = Vec::new();
        Self { pieces: round_joints(&pieces, &mut valleys), valleys, reference, rounding: 0.0 }
    }

    #[inline]
    fn level(&self, flow: f64) -> f64 {
        let later = self.pieces[1..].iter().take_while(|(from, _)| flow >= *from).count();
        value(&self.pieces[later].1, flow)
    }

    /// max(0, `level` − reference), rounded.
    #[inline]
    fn excess(&self, level: f64) -> f64 {
        let above = level - self.reference;
        above.max(0.0) + (self.rounding - above.abs()).max(0.0).powi(2) / (4.0 * self.rounding)
    }

    /// The highest flow at which the curve means anything.
    fn span(&self) -> f64 {
        let (from, last) = self.pieces[self.pieces.len() - 1];
        let doubling = std::iter::successors(Some(from.max(1.0)), |flow| Some(flow * 1.25));
        let too_high = |flow: &f64| (value(&last, *flow) - self.level(0.0)).abs() > HIGHEST_RISE;
        doubling.take_while(|&flow| flow < 1e6).find(too_high).unwrap_or(from)
    }
}

fn round_joints(pieces: &[(f64, Quartic)], valleys: &mut Vec<(Kink, f64)>) -> Vec<(f64, Quartic)> {
    let mut rounded = vec![pieces[0]];
    for (index, pair) in pieces.windows(2).enumerate() {
        let [(before, left), (joint, right)] = [pair[0], pair[1]];
        let step = value(&right, joint) - value(&left, joint);
        let kink = value(&derivative(&right), joint) - value(&derivative(&left), joint);
        let after = pieces.get(index + 2).map_or(f64::INFINITY, |next| next.0);
        let room = (joint - before).min(after - joint) / 2.0;
        let width =
            (4.0 * (ALLOWANCE - step.abs() / 2.0).max(0.1 * ALLOWANCE) / kink.abs()).min(room);
        if kink.abs() * width + step.abs() < 1e-9 {
            rounded.push((joint, right));
            continue;
        }
        if kink > 0.0 && width < room {
            valleys.push((Kink { at: joint, rounding: width }, kink));
        }
        // Each side gains weight·(flow − edge)², which also closes half of the step between them.
        let bent = |mut p: Quartic, edge: f64, side: f64| {
            let weight = (kink / 4.0 - side * step / (2.0 * width)) / width;
            p[0] += weight * edge * edge;
            p[1] -= 2.0 * weight * edge;
            p[2] += weight;
            p
        };
        let (first, last) = (joint - width, joint + width);
        rounded.extend([
            (first, bent(left, first, -1.0)),
            (joint, bent(right, last, 1.0)),
            (last, right),
        ]);
    }
    rounded
}

impl Tailrace {
    /// How many kinks an optimum may settle on: one at each curve's level, and its valleys.
    pub fn kinks(&self) -> usize {
        let levels = if self.curves.len() > 1 { self.curves.len() } else { 0 };
        levels + self.curves.iter().map(|curve| curve.valleys.len()).sum::<usize>()
    }

    pub fn from_polynomial(polynomial: Quartic) -> Self {
        Self { curves: vec![Curve::new(0.0, vec![(0.0, polynomial)], f64::INFINITY)] }
    }

    pub fn from_segments(curves: &[Vec<TailraceSegment>]) -> Self {
        let curve = |segments: &Vec<TailraceSegment>| {
            let pieces = segments.iter().map(|piece| (piece.from_flow, piece.coefficients));
            let last = &segments[segments.len() - 1];
            Curve::new(last.downstream_level, pieces.collect(), last.to_flow)
        };
        let mut tailrace = Self { curves: curves.iter().map(curve).collect() };
        if curves.len() > 1 {
            tailrace.round_references();
        }
        tailrace
    }

    fn round_references(&mut self) {
        const SAMPLES: u32 = 32;
        let span = self.curves.iter().map(Curve::span).fold(0.0, f64::max);
        let mut kinks = vec![0.0_f64; self.curves.len()];
        for sample in 0..=SAMPLES {
            // Curves differ most at low flows, so samples are denser there.
            let flow = span * (f64::from(sample) / f64::from(SAMPLES)).powi(2);
            let slopes = self.curves.windows(2).map(|pair| {
                (pair[1].level(flow) - pair[0].level(flow))
                    / (pair[1].reference - pair[0].reference)
            });
            let mut before = 0.0;
            for (kink, slope) in kinks.iter_mut().zip(slopes.chain([0.0])) {
                *kink = kink.max((slope - std::mem::replace(&mut before, slope)).abs());
            }
        }
        let spacing = self.curves.windows(2).map(|pair| pair[1].reference - pair[0].reference);
        let room = spacing.fold(f64::INFINITY, f64::min) / 2.0;
        for (curve, kink) in self.curves.iter_mut().zip(kinks) {
            // A tenth of the allowance is kept for what the samples miss.
            curve.rounding = (4.0 * 0.9 * ALLOWANCE / kink).min(room);
        }
    }

    /// The level at `flow` when the lake below stands at `below`.
    #[inline]
    pub fn level(&self, flow: f64, below: f64) -> f64 {
        let (mut level, mut weight_from_here) = (0.0, 1.0);
        for pair in self.curves.windows(2) {
            let spacing = pair[1].reference - pair[0].reference;
            let weight_above = (pair[0].excess(below) - pair[1].excess(below)) / spacing;
            if weight_from_here != weight_above {
                level += (weight_from_here - weight_above) * pair[0].level(flow);
            }
            if weight_above == 0.0 {
                return level;
            }
            weight_from_here = weight_above;
        }
        level + weight_from_here * self.curves[self.curves.len() - 1].level(flow)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn segment(level: f64, (from, to): (f64, f64), constant: f64, slope: f64) -> TailraceSegment {
        let mut segment = TailraceSegment::default();
        (segment.downstream_level, segment.from_flow, segment.to_flow) = (level, from, to);
        segment.coefficients[..2].copy_from_slice(&[constant, slope]);
        segment
    }

    #[test]
    fn rounding_moves_the_level_by_under_a_centimetre_and_only_near_kinks() {
        let tailrace = Tailrace::from_segments(&[
            vec![
                segment(100.0, (0.0, 500.0), 100.0, 0.01),
                segment(100.0, (500.0, 2000.0), 104.004, 0.002),
            ],
            vec![segment(104.0, (0.0, 2000.0), 104.0, 0.003)],
        ]);
        let exact = |flow: f64, below: f64| {
            let flow = flow.min(2000.0);
            let low = if flow < 500.0 { 100.0 + 0.01 * flow } else { 104.004 + 0.002 * flow };
            low + ((below - 100.0) / 4.0).clamp(0.0, 1.0) * (104.0 + 0.003 * flow - low)
        };
        let mut worst = 0.0_f64;
        for flow in (0..5000).map(|i| f64::from(i) / 2.0) {
            for below in [95.0, 99.99, 100.0, 100.01, 102.0, 104.0, 110.0] {
                worst = worst.max((tailrace.level(flow, below) - exact(flow, below)).abs());
            }
        }
        assert!(worst > 0.004 && worst <= 0.01, "{worst}");
        assert!((tailrace.level(1000.0, 101.0) - exact(1000.0, 101.0)).abs() < 1e-12);
        assert!((tailrace.level(9000.0, 120.0) - 110.0).abs() < 1e-12);
    }

    #[test]
    fn a_polynomial_is_flat_past_its_peak() {
        let tailrace = Tailrace::from_polynomial([10.0, 2e-3, -1e-6, 0.0, 0.0]);
        assert!((tailrace.level(500.0, 0.0) - 10.75).abs() < 1e-12);
        assert!((tailrace.level(5000.0, 0.0) - 11.0).abs() < 1e-12);
    }
}
