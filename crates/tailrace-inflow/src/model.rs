//! The fitted model.

use std::array::from_fn;

use crate::autoregression::{Autoregression, Past};
use crate::cascade::Cascade;
use crate::components::Components;
use crate::noise::{Noise, Outcome, Residuals};
use crate::openings::openings;
use crate::random::Stream;
use crate::seasons::Season;
use crate::vectors::{add_scaled, mean, moments};
use crate::{MAX_OPENINGS, MAX_ORDER, Record, TooShort};

/// The least weight of a plant in the components, as a share of the greatest. A lake without
/// machines has no energy, yet its inflow is drawn too.
const LEAST_WEIGHT: f64 = 0.01;
/// How long the model runs to measure its own spread and mean.
const CALIBRATION_YEARS: usize = 400;
/// The years before those, in which it forgets its start.
const WARM_UP_YEARS: usize = 5;
/// The fit's own random numbers do not follow the user's seed: a record has one model.
const SEED: u64 = 0;

/// A PAR(p)-A model of every plant's natural inflow. Threads may share it.
pub struct Model {
    pub(crate) components: Components,
    pub(crate) autoregression: Autoregression,
    pub(crate) cascade: Cascade,
    pub(crate) months: [Month; 12],
}

/// What the model knows of one calendar month. The lists are by plant.
///
/// An anomaly is z = p + e, what the past predicts plus noise. Flow plus shift is proportional to
/// exp(spread·z), and the two parts are independent, so its mean is the product of their means.
pub(crate) struct Month {
    pub seasons: Vec<Season>,
    /// The deviation of the logarithm on record, over that of the model's anomaly. Components
    /// fitted one by one miss how a plant's share in them changes with the season.
    pub spread: Vec<f64>,
    pub noise: Noise,
    /// The mean of exp(spread·e).
    pub noise_mean: Vec<f64>,
    /// The mean of exp(spread·p) over pasts like those on record.
    pub recorded_past_mean: Vec<f64>,
    /// The same over pasts that the model draws, which with openings are calmer.
    pub drawn_past_mean: Vec<f64>,
}

/// exp(spread·z) for each plant.
pub(crate) fn growth(spread: &[f64], anomalies: &[f64]) -> Vec<f64> {
    spread.iter().zip(anomalies).map(|(spread, z)| libm::exp(spread * z)).collect()
}

impl Model {
    /// Fits `order` lags and the annual term; with order 0 the months are independent. The noise
    /// has `count` openings a month, or is continuous if that is 0.
    ///
    /// # Panics
    /// If `order` is above [`MAX_ORDER`] or `count` above [`MAX_OPENINGS`].
    pub fn fit(record: &Record, order: usize, count: usize) -> Result<Self, TooShort> {
        assert!(order <= MAX_ORDER && count <= MAX_OPENINGS);
        record.check(order)?;
        let seasons: [Vec<Season>; 12] = from_fn(|month| Season::fit(record, month));
        let anomalies = |(t, row): (usize, &Option<Vec<f64>>)| {
            let plants = row.as_ref()?.iter().zip(&seasons[record.month_of(t)]);
            Some(Vec::from_iter(plants.map(|(&flow, season)| season.anomaly(flow))))
        };
        let anomalies = Vec::from_iter(record.rows.iter().enumerate().map(anomalies));
        let components = Components::fit(anomalies.iter().flatten(), weights(record));
        let scores = anomalies.iter().map(|row| Some(components.scores(row.as_ref()?)));
        let (autoregression, mut residuals) =
            Autoregression::fit(record, &Vec::from_iter(scores), components.len(), order);
        for years in residuals.iter_mut().filter(|years| years.is_empty()) {
            // No month follows twelve whole ones: a case without plants needs no record.
            years.push(vec![0.0; components.len()]);
        }
        let residuals = residuals.map(|years| Residuals::new(years, &components));

        let stream = &mut Stream(SEED);
        let run = |outcomes: &[Vec<Outcome>; 12], stream: &mut Stream| match order {
            0 => from_fn(|_| vec![vec![0.0; record.plants()]]),
            _ => predictions(&autoregression, &components, outcomes, stream),
        };
        let mut outcomes = residuals.each_ref().map(|residuals| residuals.continuous(stream));
        let predicted = run(&outcomes, stream);
        let spreads: [Vec<f64>; 12] =
            from_fn(|month| spread(&seasons[month], &predicted[month], &residuals[month]));
        let past_means = |predicted: [Vec<Vec<f64>>; 12]| -> [Vec<f64>; 12] {
            from_fn(|month| mean_growth(&spreads[month], &predicted[month]))
        };
        let recorded = past_means(predicted);
        let mut drawn = recorded.clone();
        if count > 0 {
            outcomes = residuals.each_ref().map(|residuals| openings(residuals, count, stream));
            drawn = past_means(run(&outcomes, stream));
        }

        let months = from_fn(|month| {
            let (seasons, spread) = (seasons[month].clone(), spreads[month].clone());
            let mut noise_mean = vec![0.0; record.plants()];
            let with_energy = |outcome: Outcome| {
                let growth = growth(&spread, &outcome.anomalies);
                add_scaled(&mut noise_mean, outcome.probability, &growth);
                let flows = seasons.iter().zip(growth).map(|(season, ratio)| season.flow(ratio));
                (flows.zip(&record.energy).map(|(flow, energy)| flow * energy).sum(), outcome)
            };
            let outcomes = std::mem::take(&mut outcomes[month]);
            let noise = Noise::ranked(outcomes.into_iter().map(with_energy).collect());
            let (recorded_past_mean, drawn_past_mean) =
                (recorded[month].clone(), drawn[month].clone());
            Month { seasons, spread, noise, noise_mean, recorded_past_mean, drawn_past_mean }
        });
        Ok(Self { components, autoregression, cascade: Cascade::fit(record, &seasons), months })
    }
}

/// The square root of the deviation of each plant's energy, so that the leading components are
/// those of the system's energy.
fn weights(record: &Record) -> Vec<f64> {
    let weight = |plant: usize| {
        let deviation = |month| moments(record.rows_of(month).map(|(_, row)| row[plant])).1;
        (record.energy[plant] * mean((0..12).map(deviation))).sqrt()
    };
    let weights = Vec::from_iter((0..record.plants()).map(weight));
    let greatest = weights.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    weights.iter().map(|weight| (weight / greatest).max(LEAST_WEIGHT)).collect()
}

/// The anomalies that the past predicts in a long run, by calendar month, year and plant. Their
/// true mean is zero, so the run's own is taken out.
fn predictions(
    autoregression: &Autoregression,
    components: &Components,
    outcomes: &[Vec<Outcome>; 12],
    stream: &mut Stream,
) -> [Vec<Vec<f64>>; 12] {
    let mut past = Past::zero(components.len());
    let mut predicted: [Vec<Vec<f64>>; 12] = Default::default();
    for t in 0..12 * (WARM_UP_YEARS + CALIBRATION_YEARS) {
        let mut scores = autoregression.predict(t % 12, &past);
        if t >= 12 * WARM_UP_YEARS {
            predicted[t % 12].push(scores.clone());
        }
        let (outcomes, mut chance) = (&outcomes[t % 12], stream.uniform());
        let drawn = outcomes.iter().find(|outcome| {
            chance -= outcome.probability;
            chance < 0.0
        });
        add_scaled(&mut scores, 1.0, &drawn.unwrap_or(&outcomes[0]).scores);
        past.push(scores);
    }
    predicted.map(|years| Residuals::new(years, components).anomalies)
}

fn spread(seasons: &[Season], predicted: &[Vec<f64>], residuals: &Residuals) -> Vec<f64> {
    let of = |(plant, season): (usize, &Season)| {
        let variance = |years: &[Vec<f64>]| mean(years.iter().map(|z| z[plant] * z[plant]));
        let deviation = (variance(predicted) + variance(&residuals.anomalies)).sqrt();
        // A record that its past predicts exactly leaves only rounding, which must not be enlarged.
        season.deviation / deviation.max(0.1)
    };
    seasons.iter().enumerate().map(of).collect()
}

fn mean_growth(spread: &[f64], years: &[Vec<f64>]) -> Vec<f64> {
    let mut sum = vec![0.0; spread.len()];
    for anomalies in years {
        add_scaled(&mut sum, 1.0 / years.len() as f64, &growth(spread, anomalies));
    }
    sum
}
