//! Sums and norms of whole vectors.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use tailrace_sparse::{Lanes, Vector};

/// `sum` += `factor`·`addend`.
#[simd]
pub(crate) fn add_multiple<S: Simd>(simd: S, sum: &mut [Lanes], factor: f64, addend: &[Lanes]) {
    for (sum, addend) in sum.iter_mut().zip(addend) {
        sum.set(addend.get(simd).mul_add(factor, sum.get(simd)));
    }
}

/// aᵀb.
#[simd]
pub(crate) fn dot<S: Simd>(simd: S, a: &[Lanes], b: &[Lanes]) -> f64 {
    let mut sum = Vector::splat(simd, 0.0);
    for (a, b) in a.iter().zip(b) {
        sum = a.get(simd).mul_add(b.get(simd), sum);
    }
    sum.reduce_sum()
}

/// The largest magnitude, each pack counted in its unit; NaN if any number is.
#[simd]
pub(crate) fn largest<S: Simd>(simd: S, values: &[Lanes], units: &[f64]) -> f64 {
    let [mut largest, mut sum] = [Vector::splat(simd, 0.0); 2];
    for (value, &unit) in values.iter().zip(units) {
        let size = value.get(simd).abs() * unit;
        (largest, sum) = (largest.max(size), sum + size);
    }
    largest.reduce_max() + 0.0 * sum.reduce_sum()
}

/// Σ (|y + `step`·dy| + `least`)·|c|.
#[simd]
pub(crate) fn weighted_violation<S: Simd>(
    simd: S,
    c: &[Lanes],
    (y, step, dy): (&[Lanes], f64, &[Lanes]),
    least: f64,
) -> f64 {
    let mut sum = Vector::splat(simd, 0.0);
    for ((c, y), dy) in c.iter().zip(y).zip(dy) {
        let price = dy.get(simd).mul_add(step, y.get(simd)).abs() + least;
        sum = price.mul_add(c.get(simd).abs(), sum);
    }
    sum.reduce_sum()
}
