//! Scenarios from a fitted model.

use crate::autoregression::Past;
use crate::month::growth;
use crate::random::{derive_seed, stratified};
use crate::vectors::add_scaled;
use crate::{Aversion, Model};

/// How much of a scenario's predictable variance is still owed to its start after one more month:
/// the square of a typical correlation between months. It only times a correction of a percent or
/// two in the mean.
const START_FADES: f64 = 0.5;

/// What is known before a month.
#[derive(Clone, Debug)]
pub struct State {
    /// The calendar month that comes next.
    month: usize,
    past: Past,
    /// Whether any flow was observed. If none was, the months to come have their means on record.
    informed: bool,
}

/// A set of scenarios. Within it, each month's outcomes are spread evenly from dry to wet.
#[derive(Clone, Copy, Debug)]
pub struct Sampling<'a> {
    /// How many scenarios.
    pub scenarios: usize,
    /// The same seed gives the same scenarios.
    pub seed: u64,
    /// For each month drawn; neutral past its end.
    pub aversion: &'a [Aversion],
}

impl Model {
    /// Before calendar month `month`, having seen the months of `past`, each by plant.
    pub fn after(&self, past: &[Vec<f64>], month: usize) -> State {
        let month = (month + 12 - past.len() % 12) % 12;
        let mut state = State { month, past: Past::zero(self.components.len()), informed: false };
        past.iter().for_each(|flows| self.observe(&mut state, flows));
        state
    }

    /// Moves past a month in which the plants had `flows`.
    pub fn observe(&self, state: &mut State, flows: &[f64]) {
        let plants = self.months[state.month].seasons.iter().zip(flows);
        let anomalies = Vec::from_iter(plants.map(|(season, &flow)| season.observed_anomaly(flow)));
        state.past.push(self.components.scores(&anomalies));
        (state.month, state.informed) = ((state.month + 1) % 12, true);
    }

    /// Each plant's mean flow in the next month. The state moves past it as if that flow came.
    pub fn expect(&self, state: &mut State) -> Vec<f64> {
        let month = &self.months[state.month];
        if !state.informed {
            state.month = (state.month + 1) % 12;
            return month.seasons.iter().map(|season| season.mean).collect();
        }
        let mut growth = self.step(&mut state.clone(), None);
        // A mean month meets no floor, so it has nothing to make up for.
        for ((growth, noise), trim) in growth.iter_mut().zip(&month.noise_mean).zip(&month.trim) {
            *growth *= noise / trim;
        }
        let flows = self.flows(state, 0, growth);
        self.observe(state, &flows);
        flows
    }

    /// Scenario number `index` of `sampling`: the flows of the `months` months after `state`, by
    /// month and plant. A longer scenario begins with the shorter one.
    ///
    /// # Panics
    /// If `sampling` has no such scenario.
    pub fn draw(
        &self,
        state: &State,
        sampling: &Sampling,
        index: usize,
        months: usize,
    ) -> Vec<Vec<f64>> {
        let growths = self.growths(state, sampling, index).take(months);
        growths.enumerate().map(|(ahead, growth)| self.flows(state, ahead, growth)).collect()
    }

    /// A scenario's exp(spread·z), month after month.
    pub(crate) fn growths(
        &self,
        state: &State,
        sampling: &Sampling,
        index: usize,
    ) -> impl Iterator<Item = Vec<f64>> {
        assert!(index < sampling.scenarios);
        let mut state = state.clone();
        (0..).map(move |t| {
            let seed = derive_seed(sampling.seed, t as u64);
            let aversion = sampling.aversion.get(t).unwrap_or(&Aversion::NEUTRAL);
            let rank = aversion.rank(stratified(seed, index, sampling.scenarios));
            self.step(&mut state, Some(rank))
        })
    }

    /// Moves past a month whose noise has that rank, or is zero, and gives its exp(spread·z).
    pub(crate) fn step(&self, state: &mut State, rank: Option<f64>) -> Vec<f64> {
        let month = &self.months[state.month];
        let mut scores = self.autoregression.predict(state.month, &state.past);
        if let Some(rank) = rank {
            add_scaled(&mut scores, 1.0, month.noise.at(rank));
        }
        let anomalies = self.components.anomalies(&scores);
        state.past.push(scores);
        state.month = (state.month + 1) % 12;
        growth(&month.spread, &anomalies)
    }

    /// The flows of the month that comes `ahead` months after the next of `start`. Dividing
    /// `growth` by its mean keeps each plant's mean flow, whatever spread the openings lose.
    pub(crate) fn flows(&self, start: &State, ahead: usize, mut growth: Vec<f64>) -> Vec<f64> {
        let number = (start.month + ahead) % 12;
        let month = &self.months[number];
        let owed = libm::pow(START_FADES, ahead as f64);
        for (plant, value) in growth.iter_mut().enumerate() {
            let at_start = if start.informed { month.recorded_past_mean[plant] } else { 1.0 };
            let past_mean = owed * at_start + (1.0 - owed) * month.drawn_past_mean[plant];
            let ratio = *value / (past_mean * month.noise_mean[plant]);
            *value = month.seasons[plant].flow(month.trim[plant] * ratio);
        }
        self.cascade.settle(number, &mut growth);
        growth
    }
}
