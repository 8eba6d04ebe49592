//! What a month can add to the scores that its past predicts.
//!
//! Every outcome is a combination of the record's residuals. So it has their correlation between
//! plants with no matrix to factor, though there are more plants than years.

use crate::components::Components;
use crate::random::Stream;
use crate::vectors::{add_scaled, combine};

/// The fewest outcomes that stand for a month's continuous noise.
const CONTINUOUS_OUTCOMES: usize = 1500;
/// An outcome of continuous noise is one year's residual, blurred by those of other years. This is
/// the blur's share of the deviation: small enough to keep the record's skew and tails, and large
/// enough to fill the gaps between its years and to pass its extremes.
const BLUR: f64 = 0.3;
/// How many other years make a blur.
const BLURRING_YEARS: usize = 3;

/// Weights that turn a mean into (1 − λ)·mean + λ·CVaR of the driest share α.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Aversion {
    /// Above 0, and at most 1.
    pub alpha: f64,
    /// From 0 to 1.
    pub lambda: f64,
}

impl Aversion {
    /// The outcomes' own probabilities.
    pub const NEUTRAL: Self = Self { alpha: 1.0, lambda: 0.0 };

    /// The rank, from 0 for the driest to 1, that the uniform number `chance` draws.
    pub(crate) fn rank(self, chance: f64) -> f64 {
        let Self { alpha, lambda } = self;
        let dry = lambda + (1.0 - lambda) * alpha;
        if lambda == 0.0 {
            chance
        } else if chance < dry || dry >= 1.0 {
            alpha * chance / dry
        } else {
            alpha + (1.0 - alpha) * (chance - dry) / (1.0 - dry)
        }
    }
}

/// One thing that a month's noise can be.
pub(crate) struct Outcome {
    pub probability: f64,
    /// By component.
    pub scores: Vec<f64>,
    /// The same, by plant.
    pub anomalies: Vec<f64>,
}

/// One calendar month's residuals, by year. Their mean is zero.
pub(crate) struct Residuals {
    scores: Vec<Vec<f64>>,
    pub anomalies: Vec<Vec<f64>>,
}

impl Residuals {
    pub fn new(mut scores: Vec<Vec<f64>>, components: &Components) -> Self {
        let share = 1.0 / scores.len() as f64;
        let mean = combine(components.len(), scores.iter().map(|year| (share, year)));
        scores.iter_mut().for_each(|year| add_scaled(year, -1.0, &mean));
        let anomalies = scores.iter().map(|year| components.anomalies(year)).collect();
        Self { scores, anomalies }
    }

    pub fn years(&self) -> usize {
        self.scores.len()
    }

    /// The sum of the years' residuals, each times its weight.
    pub fn outcome(&self, probability: f64, weights: &[(f64, usize)]) -> Outcome {
        let sum = |years: &[Vec<f64>]| {
            combine(years[0].len(), weights.iter().map(|&(weight, year)| (weight, &years[year])))
        };
        Outcome { probability, scores: sum(&self.scores), anomalies: sum(&self.anomalies) }
    }

    /// Continuous noise, as many equally likely outcomes. Each blur comes with its opposite, so the
    /// mean stays zero.
    pub fn continuous(&self, stream: &mut Stream) -> Vec<Outcome> {
        let years = self.years();
        let pairs = CONTINUOUS_OUTCOMES.div_ceil(2 * years) * years;
        let (own, other) = ((1.0 - BLUR * BLUR).sqrt(), BLUR / (BLURRING_YEARS as f64).sqrt());
        let pair = |pair: usize| {
            let blur = [(); BLURRING_YEARS].map(|()| (stream.centred(), stream.below(years)));
            [other, -other].map(|factor| {
                let mut weights = blur.map(|(weight, year)| (factor * weight, year)).to_vec();
                weights.push((own, pair % years));
                self.outcome(0.5 / pairs as f64, &weights)
            })
        };
        (0..pairs).flat_map(pair).collect()
    }
}

/// A month's outcomes, from the driest to the wettest.
pub(crate) struct Noise {
    scores: Vec<Vec<f64>>,
    /// The probability of each and of all drier ones.
    cumulative: Vec<f64>,
}

impl Noise {
    /// `outcomes` come with their inflow energy.
    pub fn ranked(mut outcomes: Vec<(f64, Outcome)>) -> Self {
        outcomes.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut total = 0.0;
        let accumulate = |(_, outcome): (f64, Outcome)| {
            total += outcome.probability;
            (outcome.scores, total)
        };
        let (scores, cumulative) = outcomes.into_iter().map(accumulate).unzip();
        Self { scores, cumulative }
    }

    /// The scores of the outcome at `rank`, from 0 to 1.
    pub fn at(&self, rank: f64) -> &[f64] {
        let place = self.cumulative.partition_point(|&drier| drier <= rank);
        &self.scores[place.min(self.scores.len() - 1)]
    }
}
