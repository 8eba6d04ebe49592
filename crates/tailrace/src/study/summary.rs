//! A study's `summary.json`.

use serde::Serialize;

use super::options::Policy;
use super::prices::Prices;
use super::result::{BrokenLimit, Hedging, Statistics, Study, Synthetic};
use super::tables::{Risk, risks};
use crate::{Month, Options, RESULT_FORMAT, Status};

/// It holds no time, so that equal studies write equal files.
#[derive(Serialize)]
struct Summary<'a> {
    format: u32,
    status: Status,
    policy: Policy,
    name: &'a str,
    start: Month,
    months: usize,
    scenarios: usize,
    optimal: usize,
    failed: usize,
    iterations: usize,
    mean_cost: Option<f64>,
    mean_thermal_cost: Option<f64>,
    mean_deficit_cost: Option<f64>,
    mean_penalty_cost: Option<f64>,
    cvar_cost: Option<f64>,
    cvar_level: f64,
    expected_unserved_mwh: Option<f64>,
    expected_deficit_mw_months: Option<f64>,
    risk_criterion: f64,
    risk: Vec<Risk<'a>>,
    broken_limits: &'a [BrokenLimit],
    prices: Option<Prices>,
    notes: Vec<String>,
    options: &'a Options,
    tailrace_version: &'static str,
    warnings: &'a [String],
    kind: &'static str,
    mean_operating_cost: Option<f64>,
    cvar_operating_cost: Option<f64>,
    unavoidable_penalty_cost: Option<f64>,
    what_ifs: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    synthetic: Option<Synthetic>,
    #[serde(skip_serializing_if = "Option::is_none")]
    hedging: Option<Hedging>,
}

impl Study {
    /// The text of `summary.json`.
    pub fn summary(&self) -> String {
        let statistics = self.statistics.as_ref();
        let figure = |figure: fn(&Statistics) -> f64| statistics.map(figure);
        let rows = || self.scenarios.iter();
        let summary = Summary {
            format: RESULT_FORMAT,
            status: self.status(),
            policy: self.policy,
            name: &self.name,
            start: self.start,
            months: self.months,
            scenarios: self.scenarios.len(),
            optimal: rows().filter(|row| row.status == Status::Optimal).count(),
            failed: self.failed().count(),
            iterations: rows().map(|row| row.iterations).sum(),
            mean_cost: figure(|all| all.mean_costs.total),
            mean_thermal_cost: figure(|all| all.mean_costs.thermal),
            mean_deficit_cost: figure(|all| all.mean_costs.deficit),
            mean_penalty_cost: figure(|all| all.mean_costs.penalty),
            cvar_cost: figure(|all| all.cvar_cost),
            cvar_level: Self::CVAR_LEVEL,
            expected_unserved_mwh: figure(|all| all.expected_unserved_mwh),
            expected_deficit_mw_months: figure(|all| all.expected_deficit_mw_months),
            risk_criterion: Self::RISK_CRITERION,
            risk: statistics.map(risks).unwrap_or_default(),
            broken_limits: statistics.map_or(&[], |all| &all.broken_limits),
            prices: self.prices,
            notes: self.notes(),
            options: &self.options,
            tailrace_version: crate::VERSION,
            warnings: &self.warnings,
            kind: "study",
            mean_operating_cost: figure(|all| all.mean_costs.thermal + all.mean_costs.deficit),
            cvar_operating_cost: statistics.and_then(|all| all.cvar_operating_cost),
            unavoidable_penalty_cost: figure(|all| all.mean_costs.unavoidable_penalty),
            what_ifs: &self.what_ifs,
            synthetic: self.synthetic,
            hedging: self.hedging,
        };
        serde_json::to_string_pretty(&summary).expect("a summary has only text keys") + "\n"
    }
}
