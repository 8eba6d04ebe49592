//! Quartics.

/// Coefficients, constant first.
pub(crate) type Quartic = [f64; 5];

#[inline]
pub(crate) fn value(p: &Quartic, x: f64) -> f64 {
    (((p[4] * x + p[3]) * x + p[2]) * x + p[1]) * x + p[0]
}

pub(super) fn derivative(p: &Quartic) -> Quartic {
    [p[1], 2.0 * p[2], 3.0 * p[3], 4.0 * p[4], 0.0]
}

/// The mean over an interval, by three-point Gauss-Legendre, which is exact for a quartic.
pub(super) fn mean(p: &Quartic, low: f64, high: f64) -> f64 {
    let (middle, offset) = (low.midpoint(high), 0.6_f64.sqrt() * (high - low) / 2.0);
    (8.0 * value(p, middle) + 5.0 * (value(p, middle - offset) + value(p, middle + offset))) / 18.0
}

/// The first point past `from` at which `p` turns from rising to falling.
pub(super) fn first_peak(p: &Quartic, from: f64) -> Option<f64> {
    /// Thousands of times the Amazon: a turn beyond it is never reached.
    const FARTHEST: f64 = 1e9;
    let slope = derivative(p);
    // The slope is monotonic between the roots of a·x² + b·x + c.
    let [c, b, a, ..] = derivative(&slope);
    let half = -0.5 * (b + (b * b - 4.0 * a * c).sqrt().copysign(b));
    let within = |root: f64| {
        if root > from && root < FARTHEST { root } else { FARTHEST }
    };
    let (one, other) = (within(half / a), within(c / half));
    let ends = [from, one.min(other), one.max(other), FARTHEST];
    let turns = |ends: &&[f64]| value(&slope, ends[0]) > 0.0 && value(&slope, ends[1]) < 0.0;
    let bracket = ends.windows(2).find(turns)?;
    let (mut rising, mut falling) = (bracket[0], bracket[1]);
    while falling - rising > 1e-12 * falling.max(1.0) {
        let middle = rising.midpoint(falling);
        *(if value(&slope, middle) > 0.0 { &mut rising } else { &mut falling }) = middle;
    }
    Some(rising)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_peak_is_where_rising_turns_to_falling() {
        let near = |p: Quartic, peak: f64| (first_peak(&p, 0.0).unwrap() - peak).abs() < 1e-6;
        assert!(near([10.0, 2e-3, -1e-6, 0.0, 0.0], 1000.0));
        // Slope −(x − 1)(x − 2)(x − 3): peaks at 1 and 3.
        assert!(near([0.0, 6.0, -5.5, 2.0, -0.25], 1.0));
        // Slope −(x − 1)(x − 2): a dip first, then the peak.
        assert!(near([0.0, -2.0, 1.5, -1.0 / 3.0, 0.0], 2.0));
        for never in
            [[5.0, 0.0, 0.0, 0.0, 0.0], [5.0, 1.0, 0.0, 0.0, 0.0], [5.0, -1.0, 0.0, 0.0, 0.0]]
        {
            assert_eq!(first_peak(&never, 0.0), None);
        }
    }

    #[test]
    fn the_mean_is_the_integral_over_the_width() {
        assert!((mean(&[0.0, 0.0, 0.0, 0.0, 5.0], 1.0, 3.0) - 121.0).abs() < 1e-12);
    }
}
