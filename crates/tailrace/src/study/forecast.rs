//! The inflow forecast of the rolling policy: a periodic autoregression of order one.
//!
//! Each plant's incremental inflow q has a mean μ, a deviation σ and a correlation φ with the month
//! before, for each calendar month. Seen from month t, the forecast for k months ahead is
//!
//! ```text
//! q(t+k) = μ(t+k) + σ(t+k) · φ(t+1)···φ(t+k) · (q(t) − μ(t)) / σ(t)
//! ```
//!
//! Natural inflows are the sums of these down each cascade. Forecasting them directly would make
//! an incremental inflow the small difference of two large, unrelated guesses.

use std::ops::RangeInclusive;

use tailrace_case::{Case, Fault, Horizon, Month, Network};

/// Fewer values than this of a calendar month have no deviation.
const MIN_YEARS: usize = 2;
/// Two pairs of months always correlate perfectly.
const MIN_PAIRS: usize = 3;
/// Below one, so that every forecast decays to the means.
const MAX_CORRELATION: f64 = 0.95;

/// One plant's incremental inflow in one calendar month, m³/s.
#[derive(Clone, Copy, Debug, Default)]
struct Season {
    mean: f64,
    deviation: f64,
    correlation: f64,
    lowest: f64,
    highest: f64,
}

impl Season {
    fn anomaly(&self, inflow: f64) -> f64 {
        // A constant inflow has a deviation of rounding errors.
        if self.deviation > 1e-9 * self.mean.abs().max(1.0) {
            (inflow - self.mean) / self.deviation
        } else {
            0.0
        }
    }
}

/// The case's inflow record, with the plants in the case's order.
pub(super) struct Record<'a> {
    pub first: Month,
    natural: Vec<&'a [f64]>,
    /// For each month, whether every plant has a value.
    pub complete: Vec<bool>,
}

impl<'a> Record<'a> {
    pub fn of(case: &'a Case) -> Self {
        let data = case.data();
        let column = |name: &str| {
            let found = data.inflows.columns.iter().find(|column| column.0 == name);
            found.map_or(&[][..], |column| &column.1)
        };
        let natural = data.hydro.iter().map(|plant| column(&plant.name));
        Self::new(data.inflows.first, natural.collect())
    }

    fn new(first: Month, natural: Vec<&'a [f64]>) -> Self {
        let months = natural.iter().map(|column| column.len()).min().unwrap_or(0);
        let complete = (0..months).map(|t| natural.iter().all(|column| column[t].is_finite()));
        Self { first, complete: complete.collect(), natural }
    }

    /// The rows of each calendar month that a forecast for `months` months from `start` may learn
    /// from: those of the calendar years that it does not touch.
    pub fn sample(&self, start: Month, months: usize) -> Result<[Vec<usize>; 12], Fault> {
        let simulated: RangeInclusive<i32> = start.year()..=(start + (months - 1)).year();
        let mut rows: [Vec<usize>; 12] = Default::default();
        for t in (0..self.complete.len()).filter(|&t| self.complete[t]) {
            if !simulated.contains(&(self.first + t).year()) {
                rows[season(self.first + t)].push(t);
            }
        }
        let years = rows.iter().map(Vec::len).min().unwrap_or(0);
        if years >= MIN_YEARS || self.natural.is_empty() {
            return Ok(rows);
        }
        let message = format!(
            "the record is too short for a rolling study: its forecast needs {MIN_YEARS} whole \
             years besides those simulated, and without {} to {} there are {years}; lengthen the \
             record, study fewer months or use the foresight policy",
            simulated.start(),
            simulated.end(),
        );
        Err(Fault::new("inflows.csv", message))
    }
}

fn season(month: Month) -> usize {
    month.number() as usize - 1
}

/// The incremental inflows of the plants whose natural inflows are `natural`.
fn incremental(network: &Network, natural: impl Fn(usize) -> f64) -> Vec<f64> {
    let mut flows: Vec<f64> = (0..network.downstream.len()).map(&natural).collect();
    for (plant, below) in network.downstream.iter().enumerate() {
        if let Some(below) = *below {
            flows[below] -= natural(plant);
        }
    }
    flows
}

/// A fitted forecast.
pub(super) struct Forecast {
    seasons: Vec<[Season; 12]>,
}

impl Forecast {
    /// Fits the record without the years of `horizon`'s inflows.
    pub fn fit(record: &Record, horizon: &Horizon) -> Result<Self, Fault> {
        let rows = record.sample(horizon.inflow_start, horizon.months)?;
        let flows: Vec<Vec<f64>> = (0..record.complete.len())
            .map(|t| incremental(&horizon.network, |plant| record.natural[plant][t]))
            .collect();
        let mut usable = vec![false; flows.len()];
        rows.iter().flatten().for_each(|&t| usable[t] = true);
        let follows = |t: &&usize| **t > 0 && usable[**t - 1];
        let pairs: [Vec<usize>; 12] =
            (rows.each_ref()).map(|rows| rows.iter().filter(follows).copied().collect());
        let fit_plant = |plant: usize| {
            let mut seasons = (rows.each_ref()).map(|rows| moments(rows, |t| flows[t][plant]));
            for m in (0..12).filter(|&m| pairs[m].len() >= MIN_PAIRS) {
                let (before, now) = (seasons[(m + 11) % 12], seasons[m]);
                let product =
                    |&t: &usize| before.anomaly(flows[t - 1][plant]) * now.anomaly(flows[t][plant]);
                let correlation = pairs[m].iter().map(product).sum::<f64>() / pairs[m].len() as f64;
                // Rivers persist: a negative correlation is the noise of a small increment.
                seasons[m].correlation = correlation.clamp(0.0, MAX_CORRELATION);
            }
            seasons
        };
        let seasons = (0..record.natural.len()).map(fit_plant).collect();
        Ok(Self { seasons })
    }

    /// Replaces the inflows of every month but the first by their forecast from that one.
    pub fn apply(&self, horizon: &mut Horizon) {
        let network = &horizon.network;
        let now = season(horizon.inflow_start);
        let observed = incremental(network, |plant| horizon.inflows[plant][0]);
        for column in &mut horizon.inflows {
            column[1..].fill(0.0);
        }
        for &plant in &network.upstream_first {
            let seasons = &self.seasons[plant];
            let mut anomaly = seasons[now].anomaly(observed[plant]);
            for ahead in 1..horizon.months {
                let season = &seasons[(now + ahead) % 12];
                anomaly *= season.correlation;
                let expected = season.mean + season.deviation * anomaly;
                // The plants above have already added their flows.
                let above = horizon.inflows[plant][ahead];
                let natural = above + expected.max(season.lowest).min(season.highest);
                // A reach that loses water cannot lose more than it gets.
                let natural = if above > 0.0 { natural.max(0.0) } else { natural };
                horizon.inflows[plant][ahead] = natural;
                if let Some(below) = network.downstream[plant] {
                    horizon.inflows[below][ahead] += natural;
                }
            }
        }
    }
}

fn moments(rows: &[usize], inflow: impl Fn(usize) -> f64) -> Season {
    let values = || rows.iter().map(|&t| inflow(t));
    let count = rows.len() as f64;
    let mean = values().sum::<f64>() / count;
    Season {
        mean,
        deviation: (values().map(|q| (q - mean).powi(2)).sum::<f64>() / count).sqrt(),
        correlation: 0.0,
        lowest: values().fold(f64::INFINITY, f64::min),
        highest: values().fold(f64::NEG_INFINITY, f64::max),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn window(case: &Case, start: &str) -> Horizon {
        case.horizon(None, Some(start.parse().unwrap())).unwrap()
    }

    fn forecast(case: &Case, mut horizon: Horizon) -> Horizon {
        let model = Forecast::fit(&Record::of(case), &horizon).unwrap();
        model.apply(&mut horizon);
        horizon
    }

    fn with_record(edit: impl Fn(usize, usize, f64) -> f64) -> Case {
        let mut data = tailrace_case::example().data().clone();
        for (plant, (_, values)) in data.inflows.columns.iter_mut().enumerate() {
            for (t, value) in values.iter_mut().enumerate() {
                *value = edit(plant, t, *value);
            }
        }
        Case::new(data).unwrap()
    }

    #[test]
    fn starts_from_the_month_seen_and_decays_to_the_means_of_the_other_years() {
        let case = tailrace_case::example();
        let truth = window(&case, "1954-01");
        let guess = forecast(&case, truth.clone());
        for (plant, (_, record)) in case.data().inflows.columns.iter().enumerate() {
            assert_eq!(guess.inflows[plant][0], truth.inflows[plant][0]);
            let other_years = (0..88).filter(|year| !(23..28).contains(year));
            let december = other_years.map(|year| record[12 * year + 11]).sum::<f64>() / 83.0;
            assert!((guess.inflows[plant][59] / december - 1.0).abs() < 1e-4);
        }
        // January 1954 was dry at Furnas.
        assert!(guess.inflows[0][1] < 0.85 * guess.inflows[0][49]);
    }

    #[test]
    fn recovers_a_known_correlation() {
        let mut state = 7_u64;
        let mut anomaly = 0.0;
        let mut next = |_| {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1);
            anomaly = 0.6 * anomaly + (state >> 11) as f64 / (1_u64 << 53) as f64 - 0.5;
            500.0 + 100.0 * anomaly
        };
        let values: Vec<f64> = (0..12 * 3000).map(&mut next).collect();
        let horizon = window(&tailrace_case::example(), "1952-01");
        let record = Record::new("1931-01".parse().unwrap(), vec![&values; 21]);
        for season in Forecast::fit(&record, &horizon).unwrap().seasons[0] {
            assert!((season.correlation - 0.6).abs() < 0.05, "{season:?}");
            assert!((season.mean - 500.0).abs() < 3.0, "{season:?}");
        }
    }

    #[test]
    fn knows_nothing_of_the_years_simulated() {
        let case = tailrace_case::example();
        // The window runs from row 258, 1952-07, to 1957-06.
        let hidden = |t| (252..324).contains(&t) && t != 258;
        let changed = with_record(|_, t, q| if hidden(t) { 3.0 * q } else { q });
        assert_eq!(
            forecast(&case, window(&case, "1952-07")).inflows,
            forecast(&changed, window(&changed, "1952-07")).inflows
        );
    }

    #[test]
    fn incremental_inflows_stay_within_those_on_record() {
        let case = tailrace_case::example();
        let record = Record::of(&case);
        for start in ["1983-07", "2013-02", "1954-09"] {
            let guess = forecast(&case, window(&case, start));
            let flows = |t: usize| incremental(&guess.network, |plant| record.natural[plant][t]);
            for ahead in 1..13 {
                let month = season(guess.inflow_start + ahead);
                let seen: Vec<_> = (0..88).map(|year| flows(12 * year + month)).collect();
                let forecast = incremental(&guess.network, |plant| guess.inflows[plant][ahead]);
                for (plant, q) in forecast.into_iter().enumerate() {
                    assert!(seen.iter().any(|flows| flows[plant] <= q + 1e-9));
                    assert!(seen.iter().any(|flows| flows[plant] >= q - 1e-9));
                }
            }
        }
    }

    #[test]
    fn constant_and_zero_inflows_are_forecast_as_they_are() {
        for level in [0.0, 100.1] {
            let case = with_record(|_, _, _| level);
            let mut horizon = window(&case, "1952-01");
            horizon.inflows[0][0] = 900.0;
            for column in forecast(&case, horizon).inflows {
                assert!(column[1..].iter().all(|q| (q - level).abs() < 1e-9));
            }
        }
    }

    #[test]
    fn holes_outside_the_window_are_left_out() {
        let case = with_record(|plant, t, q| if plant == 3 && t == 7 { f64::NAN } else { q });
        let guess = forecast(&case, window(&case, "1952-01"));
        assert!(guess.inflows.iter().flatten().all(|q| *q > 0.0));
    }
}
