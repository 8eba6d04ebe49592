//! The fitted model.

use std::array::from_fn;

use crate::autoregression::{Autoregression, Past};
use crate::cascade::Cascade;
use crate::components::Components;
use crate::month::{Evidence, Month};
use crate::noise::{Outcome, Residuals};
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
        let widening = widening(record.years(), order);
        residuals.iter_mut().flatten().flatten().for_each(|residual| *residual *= widening);
        let residuals = residuals.map(|years| Residuals::new(years, &components));

        let stream = &mut Stream(SEED);
        let run = |outcomes: &[Vec<Outcome>; 12], stream: &mut Stream| match order {
            0 => from_fn(|_| vec![vec![0.0; record.plants()]]),
            _ => predictions(&autoregression, &components, outcomes, stream),
        };
        let mut outcomes = residuals.each_ref().map(|residuals| residuals.continuous(stream));
        let recorded = run(&outcomes, stream);
        let mut calmer = None;
        if count > 0 {
            outcomes = residuals.each_ref().map(|residuals| openings(residuals, count, stream));
            calmer = Some(run(&outcomes, stream));
        }
        let cascade = Cascade::fit(record, &seasons);
        let months = from_fn(|month| {
            let evidence = Evidence {
                widening,
                residuals: &residuals[month].anomalies,
                recorded: &recorded[month],
                drawn: calmer.as_ref().map(|calmer| &calmer[month][..]),
            };
            let outcomes = std::mem::take(&mut outcomes[month]);
            let settle = |flows: &mut [f64]| cascade.settle(month, flows);
            Month::calibrate(seasons[month].clone(), outcomes, &evidence, &record.energy, settle)
        });
        Ok(Self { components, autoregression, cascade, months })
    }
}

/// How much wider the noise is than the residuals, to which a month's lags, annual term and mean were
/// fitted: the usual √(n/(n − k)). Without it, forecasts of unseen years are too sure.
fn widening(years: usize, order: usize) -> f64 {
    match years.checked_sub(order + 2) {
        Some(free @ 1..) if order > 0 => (years as f64 / free as f64).sqrt(),
        _ => 1.0,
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
