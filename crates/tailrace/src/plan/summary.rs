//! A plan's `summary.json`, and the notes in it.

use serde::Serialize;

use super::Plan;
use crate::study::Prices;
use crate::summary::Unmet;
use crate::{Cause, Costs, Month, Options, RESULT_FORMAT, Risk, Status, notes};

#[derive(Serialize)]
struct Summary<'a> {
    format: u32,
    kind: &'static str,
    status: Status,
    expected_cost: Option<f64>,
    expected_operating_cost: Option<f64>,
    expected_thermal_cost: Option<f64>,
    expected_deficit_cost: Option<f64>,
    expected_penalty_cost: Option<f64>,
    unavoidable_penalty_cost: Option<f64>,
    name: &'a str,
    what_ifs: &'a [String],
    start: Month,
    months: usize,
    post_study_years: usize,
    scenarios: usize,
    seed: Option<u64>,
    risk: Option<Risk>,
    risk_varies: bool,
    order: Option<usize>,
    openings: Option<usize>,
    trend_months: Option<usize>,
    prices: Option<Prices>,
    paths: bool,
    iterations: usize,
    solve_seconds: f64,
    failed_scenario: Option<&'a str>,
    conflicts: Vec<Unmet<'a>>,
    cause: Option<Cause>,
    advice: Option<&'a str>,
    unbroken_ties: bool,
    warnings: &'a [String],
    notes: Vec<String>,
    options: &'a Options,
    tailrace_version: &'static str,
}

impl Plan {
    /// The text of `summary.json`.
    pub fn summary(&self) -> String {
        let drawing = self.drawing.as_ref();
        let cost = |part: fn(Costs) -> f64| self.expected_costs.map(|costs| part(costs) + 0.0);
        let conflicts = self.failed.iter().flat_map(|failed| &failed.conflicts);
        let summary = Summary {
            format: RESULT_FORMAT,
            kind: "plan",
            status: self.status,
            expected_cost: self.expected_cost,
            expected_operating_cost: cost(|costs| costs.thermal + costs.deficit),
            expected_thermal_cost: cost(|costs| costs.thermal),
            expected_deficit_cost: cost(|costs| costs.deficit),
            expected_penalty_cost: cost(|costs| costs.penalty),
            unavoidable_penalty_cost: cost(|costs| costs.unavoidable_penalty),
            name: &self.name,
            what_ifs: &self.what_ifs,
            start: self.start,
            months: self.months,
            post_study_years: self.post_study_years,
            scenarios: self.scenarios,
            seed: drawing.map(|drawing| drawing.seed),
            risk: drawing.and_then(|drawing| drawing.risk()),
            risk_varies: drawing.is_some_and(|drawing| drawing.risk_varies()),
            order: drawing.map(|drawing| drawing.order),
            openings: drawing.map(|drawing| drawing.openings),
            trend_months: drawing.map(|drawing| drawing.trend_months),
            prices: self.prices,
            paths: !self.paths.is_empty(),
            iterations: self.iterations,
            solve_seconds: self.solve_seconds,
            failed_scenario: self.failed.as_ref().map(|failed| failed.scenario.as_str()),
            conflicts: conflicts.map(Unmet::new).collect(),
            cause: self.cause,
            advice: self.advice.as_deref(),
            unbroken_ties: self.unbroken_ties,
            warnings: &self.warnings,
            notes: self.notes(),
            options: &self.options,
            tailrace_version: crate::VERSION,
        };
        serde_json::to_string_pretty(&summary).expect("a summary has only text keys") + "\n"
    }

    /// What a reader of the figures must know, in English.
    pub fn notes(&self) -> Vec<String> {
        let Some(costs) = self.expected_costs else {
            return Vec::new();
        };
        let averse = self.drawing.as_ref().is_some_and(|drawing| drawing.risk().is_some());
        let general = [
            (
                true,
                "After the first month each scenario knows its own inflows, so the later months \
                 are optimistic.",
            ),
            (
                averse,
                "The scenarios are drawn with aversion to risk, so they are drier than a forecast: \
                 the expected cost and the outlook are not one.",
            ),
            (
                self.prices.is_some() && costs.penalty > 0.05 * costs.total.abs(),
                "Penalties weigh on the expected cost. Limits are broken at the case's prices or, \
                 where it leaves them hard, at a price above any deficit.",
            ),
            (self.unbroken_ties, notes::UNBROKEN_TIES),
        ];
        let general = general.into_iter().filter(|note| note.0).map(|note| note.1.to_owned());
        let ending = self.final_storage.map(|share| notes::ending(share, self.post_study_years));
        self.zero_prices.iter().cloned().chain(general).chain(ending).collect()
    }
}
