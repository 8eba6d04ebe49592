//! Scenarios from a case's start.

use tailrace_inflow::{Aversion, Model, Sampling, State};

use super::history::{History, calendar_month};
use super::options::Request;
use crate::{Case, Fault, Faults, Risk};

/// A set of scenarios, each drawn when it is asked for: in any order and on any thread.
pub(crate) struct Draws {
    history: History,
    model: Model,
    /// Before the first month that differs between scenarios.
    state: State,
    /// Each plant's flow in the first month, if the scenarios share it.
    shared: Option<Vec<f64>>,
    /// For each month that differs.
    aversion: Vec<Aversion>,
    request: Request,
    trend_months: usize,
}

impl Draws {
    pub fn new(case: &Case, request: &Request) -> Result<Self, Faults> {
        request.check()?;
        let history = History::of(case)?;
        let model = history.fit((request.order, request.openings), None)?;
        // Independent months have no use for the past.
        let past = if request.trend && request.order > 0 { past(case) } else { Vec::new() };
        let trend_months = past.len();
        let mut state = model.after(&past, calendar_month(case.data().settings.start));
        let shared = request.shared_first_month.then(|| model.expect(&mut state));
        let aversion = request.risks.iter().skip(shared.iter().len()).map(aversion).collect();
        Ok(Self { history, model, state, shared, aversion, request: request.clone(), trend_months })
    }

    /// Natural inflow by plant and month. `index` is below the number of scenarios requested.
    pub fn scenario(&self, index: usize) -> Vec<Vec<f64>> {
        let Request { scenarios, months, seed, .. } = self.request;
        let sampling = Sampling { scenarios, seed, aversion: &self.aversion };
        let later = months.saturating_sub(self.shared.iter().len());
        let drawn = self.model.draw(&self.state, &sampling, index, later);
        by_plant(self.history.record.plants(), self.shared.iter().chain(&drawn))
    }

    /// How many recent months the scenarios start from; with none, they start from the means.
    pub fn trend_months(&self) -> usize {
        self.trend_months
    }

    /// What the model left out of the record, or changed.
    pub fn warnings(&self) -> &[Fault] {
        &self.history.warnings
    }

    pub(super) fn history(&self) -> &History {
        &self.history
    }
}

/// The case's recent inflows, by month and plant.
pub(crate) fn past(case: &Case) -> Vec<Vec<f64>> {
    let recent = case.recent_inflows();
    let month = |t| recent.iter().map(|plant| plant[t]).collect();
    (0..recent.first().map_or(0, Vec::len)).map(month).collect()
}

pub(crate) fn aversion(risk: &Risk) -> Aversion {
    match *risk {
        risk if risk.is_neutral() => Aversion::NEUTRAL,
        Risk { alpha, lambda } => Aversion { alpha, lambda },
    }
}

/// Flows by plant and month, from flows by month and plant.
pub(crate) fn by_plant<'a>(
    plants: usize,
    months: impl Iterator<Item = &'a Vec<f64>> + Clone,
) -> Vec<Vec<f64>> {
    (0..plants).map(|plant| months.clone().map(|flows| flows[plant]).collect()).collect()
}

/// Drawn scenarios are numbered from 1.
pub(crate) fn scenario_name(index: usize) -> String {
    (index + 1).to_string()
}
