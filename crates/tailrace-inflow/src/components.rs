//! The principal components of the plants' anomalies.
//!
//! A drought that covers a whole region lasts longer than any one plant's record shows. As a
//! component of its own, it gets its own persistence.

use crate::vectors::{add_scaled, combine, dot};

/// The most components. It bounds the work on a case of thousands of plants, and is above the
/// number of gauges in Brazil.
const MAX_COMPONENTS: usize = 200;
/// A direction with less than this share of the largest squared length is rounding.
const NEGLIGIBLE: f64 = 1e-14;
/// Jacobi's method leaves two components alone once they correlate less than this.
const UNCORRELATED: f64 = 1e-4;
/// It converges quadratically, in under ten sweeps.
const MAX_SWEEPS: usize = 30;

pub(crate) struct Components {
    /// By plant; all positive.
    weights: Vec<f64>,
    /// Orthonormal, in the space of the weighted anomalies.
    axes: Vec<Vec<f64>>,
}

impl Components {
    /// `anomalies` are by month and plant.
    pub fn fit<'a>(anomalies: impl Iterator<Item = &'a Vec<f64>>, weights: Vec<f64>) -> Self {
        let rows = Vec::from_iter(anomalies.map(|row| weighted(row, &weights)));
        let mut axes = span(rows.clone());
        let scores: Vec<Vec<f64>> =
            axes.iter().map(|axis| rows.iter().map(|row| dot(axis, row)).collect()).collect();
        let covariances = |one: &Vec<f64>| scores.iter().map(|other| dot(one, other)).collect();
        diagonalise(scores.iter().map(covariances).collect(), &mut axes);
        Self { weights, axes }
    }

    pub fn len(&self) -> usize {
        self.axes.len()
    }

    pub fn scores(&self, anomalies: &[f64]) -> Vec<f64> {
        let row = weighted(anomalies, &self.weights);
        self.axes.iter().map(|axis| dot(axis, &row)).collect()
    }

    pub fn anomalies(&self, scores: &[f64]) -> Vec<f64> {
        let mut row = combine(self.weights.len(), scores.iter().copied().zip(&self.axes));
        row.iter_mut().zip(&self.weights).for_each(|(value, weight)| *value /= weight);
        row
    }
}

fn weighted(row: &[f64], weights: &[f64]) -> Vec<f64> {
    row.iter().zip(weights).map(|(value, weight)| value * weight).collect()
}

/// An orthonormal basis of `rows`, by Gram-Schmidt from the longest. Twin and constant gauges add
/// no direction, so nothing after this is singular.
fn span(mut rows: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    let mut basis: Vec<Vec<f64>> = Vec::new();
    let mut smallest = 0.0;
    while basis.len() < MAX_COMPONENTS {
        let squares = rows.iter().map(|row| (dot(row, row), row));
        let longest = squares.max_by(|a, b| a.0.total_cmp(&b.0));
        let Some((square, row)) = longest.filter(|longest| longest.0 > smallest) else {
            break;
        };
        smallest = f64::max(smallest, NEGLIGIBLE * square);
        let axis = Vec::from_iter(row.iter().map(|value| value / square.sqrt()));
        for row in &mut rows {
            let along = dot(row, &axis);
            add_scaled(row, -along, &axis);
        }
        basis.push(axis);
    }
    basis
}

/// Rotates `axes` until `covariance`, which is that of the scores on them, is diagonal. It is
/// Jacobi's method, and not a library's, because those choose their arithmetic by the processor.
fn diagonalise(mut covariance: Vec<Vec<f64>>, axes: &mut [Vec<f64>]) {
    let size = axes.len();
    for _ in 0..MAX_SWEEPS {
        let mut rotated = false;
        for (p, q) in (0..size).flat_map(|p| (p + 1..size).map(move |q| (p, q))) {
            let (pp, qq, pq) = (covariance[p][p], covariance[q][q], covariance[p][q]);
            if pq.abs() <= UNCORRELATED * (pp * qq).abs().sqrt() {
                continue;
            }
            rotated = true;
            let cotangent = (qq - pp) / (2.0 * pq);
            let tangent =
                cotangent.signum() / (cotangent.abs() + (cotangent * cotangent + 1.0).sqrt());
            rotate(axes, (p, q), tangent);
            rotate(&mut covariance, (p, q), tangent);
            // The columns turn as the rows did.
            let turned = covariance[p].clone().into_iter().zip(covariance[q].clone());
            covariance.iter_mut().zip(turned).for_each(|(row, pair)| (row[p], row[q]) = pair);
            (covariance[p][p], covariance[q][q]) = (pp - tangent * pq, qq + tangent * pq);
            (covariance[p][q], covariance[q][p]) = (0.0, 0.0);
        }
        if !rotated {
            return;
        }
    }
}

/// Turns rows p < q in their plane.
fn rotate(rows: &mut [Vec<f64>], (p, q): (usize, usize), tangent: f64) {
    let cosine = 1.0 / (tangent * tangent + 1.0).sqrt();
    let sine = tangent * cosine;
    let (before, after) = rows.split_at_mut(q);
    for (a, b) in before[p].iter_mut().zip(&mut after[0]) {
        (*a, *b) = (cosine * *a - sine * *b, sine * *a + cosine * *b);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Stream;

    #[test]
    fn scores_are_uncorrelated_and_give_the_anomalies_back() {
        let mut stream = Stream(1);
        let row = |_| {
            let [a, b, c] = [(); 3].map(|()| stream.centred());
            vec![a, a, 0.0, a + 0.3 * b, b - c]
        };
        let rows: Vec<Vec<f64>> = (0..200).map(row).collect();
        let components = Components::fit(rows.iter(), vec![1.0, 2.0, 1.0, 0.1, 3.0]);
        assert_eq!(components.len(), 3);
        let scores = Vec::from_iter(rows.iter().map(|row| components.scores(row)));
        let sum = |a: usize, b: usize| scores.iter().map(|row| row[a] * row[b]).sum::<f64>();
        for (a, b) in [(0, 1), (0, 2), (1, 2)] {
            assert!(sum(a, b).abs() < 1e-3 * (sum(a, a) * sum(b, b)).sqrt());
        }
        for (row, scores) in rows.iter().zip(&scores) {
            let back = components.anomalies(scores);
            assert!(row.iter().zip(back).all(|(a, b)| (a - b).abs() < 1e-9));
        }
    }
}
