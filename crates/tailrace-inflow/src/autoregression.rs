//! Each component's score x from its own past, with coefficients for each calendar month:
//!
//! ```text
//! x(t) = φ₁·x(t−1) + … + φₚ·x(t−p) + ψ·(x(t−1) + … + x(t−12))/12 + noise
//! ```

use std::collections::VecDeque;

use crate::Record;
use crate::vectors::dot;

/// Added to the diagonal of the normal equations, as a share of the component's sum of squares in
/// a month. It decides nothing unless the regressors are collinear or zero.
const RIDGE: f64 = 1e-6;
/// A fit in which more than [`REMEMBERED`] of a shock is left after so many years is damped. A short
/// record, or one with a trend, can give coefficients that explode.
const MEMORY_YEARS: usize = 20;
const REMEMBERED: f64 = 0.05;
/// What each round of damping leaves of the coefficients.
const DAMPING: f64 = 0.95;

/// The scores of the last twelve months, newest first.
#[derive(Clone, Debug)]
pub(crate) struct Past(VecDeque<Vec<f64>>);

impl Past {
    pub fn zero(components: usize) -> Self {
        Self(vec![vec![0.0; components]; 12].into())
    }

    /// The twelve rows before `t`, unless one is left out.
    fn before(scores: &[Option<Vec<f64>>], t: usize) -> Option<Self> {
        let rows = scores[t.checked_sub(12)?..t].iter().rev().cloned();
        rows.collect::<Option<_>>().map(Self)
    }

    pub fn push(&mut self, scores: Vec<f64>) {
        self.0.pop_back();
        self.0.push_front(scores);
    }
}

/// One component's coefficients by calendar month and lag, with ψ/12 added to each lag's φ.
type Coefficients = [[f64; 12]; 12];

pub(crate) struct Autoregression {
    /// By calendar month, lag and component.
    coefficients: [[Vec<f64>; 12]; 12],
}

impl Autoregression {
    /// The least-squares fit to `scores`, which are by row of the record, and its residuals by
    /// calendar month, year and component.
    pub fn fit(
        record: &Record,
        scores: &[Option<Vec<f64>>],
        components: usize,
        order: usize,
    ) -> (Self, [Vec<Vec<f64>>; 12]) {
        let samples: [Vec<(Past, &Vec<f64>)>; 12] = std::array::from_fn(|month| {
            let sample = |(t, _)| {
                let past =
                    if order == 0 { Past::zero(components) } else { Past::before(scores, t)? };
                Some((past, scores[t].as_ref()?))
            };
            record.rows_of(month).filter_map(sample).collect()
        });
        let fit_component = |c: usize| {
            let squares = scores.iter().flatten().map(|row| row[c] * row[c]);
            let ridge = RIDGE * squares.sum::<f64>() / 12.0;
            damped(samples.each_ref().map(|sample| regress(sample, c, order, ridge)))
        };
        let fitted: Vec<Coefficients> = (0..components).map(fit_component).collect();
        let coefficients = std::array::from_fn(|month| {
            std::array::from_fn(|lag| fitted.iter().map(|one| one[month][lag]).collect())
        });
        let model = Self { coefficients };
        let residuals = std::array::from_fn(|month| {
            let residual = |(past, now): &(Past, &Vec<f64>)| {
                now.iter().zip(model.predict(month, past)).map(|(x, guess)| x - guess).collect()
            };
            samples[month].iter().map(residual).collect()
        });
        (model, residuals)
    }

    /// The scores of `month` without its noise.
    pub fn predict(&self, month: usize, past: &Past) -> Vec<f64> {
        let mut scores = vec![0.0; past.0[0].len()];
        for (coefficients, then) in self.coefficients[month].iter().zip(&past.0) {
            for ((score, coefficient), then) in scores.iter_mut().zip(coefficients).zip(then) {
                *score += coefficient * then;
            }
        }
        scores
    }
}

/// One month's coefficients of component `c`.
fn regress(sample: &[(Past, &Vec<f64>)], c: usize, order: usize, ridge: f64) -> [f64; 12] {
    if order == 0 {
        return [0.0; 12];
    }
    let column = |value: &dyn Fn(&Past) -> f64| sample.iter().map(|row| value(&row.0)).collect();
    let mut columns: Vec<Vec<f64>> = (0..order).map(|lag| column(&|past| past.0[lag][c])).collect();
    columns.push(column(&|past| past.0.iter().map(|then| then[c]).sum::<f64>() / 12.0));
    columns.push(sample.iter().map(|row| row.1[c]).collect());
    let products = |one: &Vec<f64>| columns.iter().map(|other| dot(one, other)).collect();
    let mut equations: Vec<Vec<f64>> = columns[..=order].iter().map(products).collect();
    (0..=order).for_each(|k| equations[k][k] += ridge);
    // Gauss-Jordan; the matrix is positive definite, so it needs no pivoting.
    for k in 0..=order {
        let pivot = Vec::from_iter(equations[k].iter().map(|value| value / equations[k][k]));
        for row in &mut equations {
            let factor = row[k];
            crate::vectors::add_scaled(row, -factor, &pivot);
        }
        equations[k] = pivot;
    }
    let solved = |k: usize| equations[k][order + 1];
    std::array::from_fn(|lag| solved(order) / 12.0 + if lag < order { solved(lag) } else { 0.0 })
}

fn damped(mut coefficients: Coefficients) -> Coefficients {
    let remembered = |coefficients: &Coefficients, mut past: [f64; 12]| {
        for month in (0..12).cycle().take(12 * MEMORY_YEARS) {
            let next = dot(&coefficients[month], &past);
            past.rotate_right(1);
            past[0] = next;
        }
        past.iter().any(|left| left.abs() > REMEMBERED)
    };
    // A wet year, and a month that breaks with the one before it.
    let shocks = [[1.0; 12], std::array::from_fn(|lag| f64::from(lag == 0))];
    while shocks.iter().any(|&shock| remembered(&coefficients, shock)) {
        coefficients.as_flattened_mut().iter_mut().for_each(|value| *value *= DAMPING);
    }
    coefficients
}
