//! One calendar month of the model, scaled to keep each plant's mean and spread.
//!
//! An anomaly is z = p + e, what the past predicts plus noise. Flow plus shift is proportional to
//! exp(spread·z), and the two parts are independent, so its mean is the product of their means.

use crate::noise::{Noise, Outcome};
use crate::seasons::Season;
use crate::vectors::{add_scaled, combine, mean};

/// The least deviation of an anomaly, whose own is 1 on record. A record that its past predicts
/// exactly leaves only rounding, which must not be enlarged.
const LEAST_DEVIATION: f64 = 0.1;
/// Rounds in which the trim is corrected. Each removes most of what is left, unless a floor decides
/// the flow in nearly every draw.
const TRIM_ROUNDS: usize = 4;

/// The lists are by plant.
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
    /// The factor that takes back what the floors, of zero and of each reach, add to the mean.
    pub trim: Vec<f64>,
}

/// Samples of the parts of a month's anomaly, by year and plant.
pub(crate) struct Evidence<'a> {
    /// How much wider than on record they all are, on purpose.
    pub widening: f64,
    /// e on record.
    pub residuals: &'a [Vec<f64>],
    /// p in a long run with continuous noise.
    pub recorded: &'a [Vec<f64>],
    /// p in a long run with the openings, if there are any.
    pub drawn: Option<&'a [Vec<f64>]>,
}

/// exp(spread·z) for each plant.
pub(crate) fn growth(spread: &[f64], anomalies: &[f64]) -> Vec<f64> {
    spread.iter().zip(anomalies).map(|(spread, z)| libm::exp(spread * z)).collect()
}

impl Month {
    /// `energy` ranks the outcomes, and `settle` raises flows to their floors.
    pub fn calibrate(
        seasons: Vec<Season>,
        outcomes: Vec<Outcome>,
        evidence: &Evidence,
        energy: &[f64],
        settle: impl Fn(&mut [f64]),
    ) -> Self {
        let plants = seasons.len();
        let spread_of = |plant: usize| {
            let variance = |years: &[Vec<f64>]| mean(years.iter().map(|z| z[plant] * z[plant]));
            let deviation = (variance(evidence.recorded) + variance(evidence.residuals)).sqrt();
            evidence.widening * seasons[plant].deviation / deviation.max(LEAST_DEVIATION)
        };
        let spread = Vec::from_iter((0..plants).map(spread_of));
        let growths = |years: &[Vec<f64>]| Vec::from_iter(years.iter().map(|z| growth(&spread, z)));
        let mean_of = |years: &[Vec<f64>]| {
            combine(plants, years.iter().map(|year| (1.0 / years.len() as f64, year)))
        };
        let recorded = growths(evidence.recorded);
        let recorded_past_mean = mean_of(&recorded);
        let pasts = evidence.drawn.map_or(recorded, growths);
        let drawn_past_mean = mean_of(&pasts);
        let noises = outcomes.iter().map(|one| (one.probability, growth(&spread, &one.anomalies)));
        let noises = Vec::from_iter(noises);
        let noise_mean = combine(plants, noises.iter().map(|(chance, noise)| (*chance, noise)));

        let pairs = pasts.iter().cycle().zip(noises.iter().cycle());
        let ratios = pairs.take(pasts.len().max(noises.len())).map(|(past, (chance, noise))| {
            let ratio = |p: usize| past[p] * noise[p] / (drawn_past_mean[p] * noise_mean[p]);
            (*chance, (0..plants).map(ratio).collect())
        });
        let trim = trim(&seasons, &Vec::from_iter(ratios), settle);

        let energies = noises.iter().map(|(_, noise)| {
            (0..plants).map(|plant| energy[plant] * seasons[plant].flow(noise[plant])).sum()
        });
        let noise = Noise::ranked(energies.zip(outcomes).collect());
        Self { seasons, spread, noise, noise_mean, recorded_past_mean, drawn_past_mean, trim }
    }
}

/// Each plant's factor on `sample`, which is of weighted ratios to the mean, for its settled flows to
/// have the mean of the sample itself.
fn trim(seasons: &[Season], sample: &[(f64, Vec<f64>)], settle: impl Fn(&mut [f64])) -> Vec<f64> {
    let (plants, total) = (seasons.len(), sample.iter().map(|one| one.0).sum::<f64>());
    let wanted = combine(plants, sample.iter().map(|(weight, ratios)| (weight / total, ratios)));
    let (mut trim, mut flows) = (vec![1.0; plants], vec![0.0; plants]);
    for _ in 0..TRIM_ROUNDS {
        let mut means = vec![0.0; plants];
        for (weight, ratios) in sample {
            (0..plants).for_each(|p| flows[p] = seasons[p].flow(trim[p] * ratios[p]));
            settle(&mut flows);
            add_scaled(&mut means, weight / total, &flows);
        }
        for plant in (0..plants).filter(|&plant| !seasons[plant].is_constant()) {
            trim[plant] *= wanted[plant] / seasons[plant].ratio(means[plant]);
        }
    }
    trim
}
