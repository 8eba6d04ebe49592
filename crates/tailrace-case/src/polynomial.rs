//! Polynomials, the constant first.

pub(crate) fn polynomial(coefficients: &[f64], at: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * at + coefficient)
}

/// The mean from `low` to `high`, by three-point Gauss quadrature: exact for a quartic, and still
/// right when the interval has no width.
pub(crate) fn mean(coefficients: &[f64; 5], low: f64, high: f64) -> f64 {
    let (middle, reach) = (low.midpoint(high), (high - low) / 2.0 * 0.6_f64.sqrt());
    let at = |x| polynomial(coefficients, x);
    (8.0 * at(middle) + 5.0 * (at(middle - reach) + at(middle + reach))) / 18.0
}
