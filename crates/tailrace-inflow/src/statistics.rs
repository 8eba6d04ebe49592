//! The figures by which drawn scenarios are compared with the record.

use crate::vectors::{mean, moments};

/// One quantity in runs of consecutive months: the record is one run, and so is each scenario.
/// A figure that the runs cannot give is NaN.
#[derive(Clone, Debug)]
pub struct Runs {
    /// The calendar month in which each run starts.
    pub first_month: usize,
    /// By run and month.
    pub values: Vec<Vec<f64>>,
}

/// Interpolated linearly between ranks; NaN of no values.
pub fn quantile(values: &mut [f64], share: f64) -> f64 {
    if values.is_empty() {
        return f64::NAN;
    }
    values.sort_unstable_by(f64::total_cmp);
    let rank = share * (values.len() - 1) as f64;
    let (below, above) = (values[rank.floor() as usize], values[rank.ceil() as usize]);
    below + rank.fract() * (above - below)
}

impl Runs {
    /// The mean and the deviation in one calendar month.
    pub fn moments(&self, month: usize) -> (f64, f64) {
        let first = (12 + month - self.first_month) % 12;
        moments(self.values.iter().flat_map(|run| run.iter().skip(first).step_by(12).copied()))
    }

    /// The mean of all the values.
    pub fn mean(&self) -> f64 {
        mean(self.values.iter().flatten().copied())
    }

    /// The deviation of the mean over `months` months in a row, the seasons taken out.
    pub fn deviation(&self, months: usize) -> f64 {
        let anomalies = self.by_season(|value, (mean, _)| value - mean);
        moments(anomalies.moving_means(months).into_iter()).1
    }

    /// The mean over `months` months in a row that only that `share` of such spans falls below.
    pub fn dry(&self, months: usize, share: f64) -> f64 {
        quantile(&mut self.moving_means(months), share)
    }

    /// The correlation with `other`, `lag` months later. Both are standardised by calendar month.
    pub fn correlation(&self, other: &Self, lag: usize) -> f64 {
        let standard = |value: f64, (mean, deviation): (f64, f64)| {
            if deviation > 1e-9 * mean.abs() { (value - mean) / deviation } else { 0.0 }
        };
        let (first, second) = (self.by_season(standard), other.by_season(standard));
        let runs = first.values.iter().zip(&second.values);
        let pairs = runs.flat_map(|(a, b)| a.iter().zip(b.iter().skip(lag)));
        let sum = |term: fn(f64, f64) -> f64| pairs.clone().map(|(a, b)| term(*a, *b)).sum::<f64>();
        sum(|a, b| a * b) / (sum(|a, _| a * a) * sum(|_, b| b * b)).sqrt()
    }

    /// Each value, changed by the moments of its calendar month.
    fn by_season(&self, change: impl Fn(f64, (f64, f64)) -> f64) -> Self {
        let seasons = Vec::from_iter((0..12).map(|t| self.moments((self.first_month + t) % 12)));
        let run = |run: &Vec<f64>| {
            run.iter().zip(seasons.iter().cycle()).map(|(v, season)| change(*v, *season)).collect()
        };
        Self { first_month: self.first_month, values: self.values.iter().map(run).collect() }
    }

    fn moving_means(&self, months: usize) -> Vec<f64> {
        let spans = self.values.iter().flat_map(|run| run.windows(months));
        spans.map(|span| mean(span.iter().copied())).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_of_a_wet_and_a_dry_run() {
        let run = |level: f64| (0..24).map(|t| level + f64::from(t % 12)).collect();
        let runs = Runs { first_month: 10, values: vec![run(10.0), run(20.0)] };
        assert_eq!(runs.moments(0), (17.0, 5.0));
        assert_eq!((runs.mean(), runs.deviation(1), runs.deviation(12)), (20.5, 5.0, 5.0));
        assert_eq!((runs.dry(12, 0.0), runs.dry(12, 1.0)), (15.5, 25.5));
        let opposite = Runs { first_month: 10, values: vec![run(3.0), run(1.0)] };
        assert_eq!((runs.correlation(&runs, 3), runs.correlation(&opposite, 0)), (1.0, -1.0));
        assert!(runs.deviation(36).is_nan() && runs.dry(36, 0.0).is_nan());
    }
}
