//! `summary.json`.

use serde::Serialize;

use crate::{Cause, Conflict, Costs, Limit, Month, Options, Residuals, Solution, Status};

/// The version of the result files and of a stored solution. Added fields and columns keep it.
pub const RESULT_FORMAT: u32 = 1;

#[derive(Serialize)]
struct Summary<'a> {
    format: u32,
    status: Status,
    total_cost: Option<f64>,
    thermal_cost: Option<f64>,
    deficit_cost: Option<f64>,
    penalty_cost: Option<f64>,
    inflow_start: Month,
    months: usize,
    iterations: usize,
    solve_seconds: f64,
    start: Month,
    deficit_mw_months: Option<f64>,
    violations: Option<usize>,
    residuals: Option<Residuals>,
    conflicts: Vec<Unmet<'a>>,
    advice: Option<&'a str>,
    options: &'a Options,
    tailrace_version: &'static str,
    warnings: &'a [String],
    kind: &'static str,
    operating_cost: Option<f64>,
    unavoidable_penalty_cost: Option<f64>,
    cause: Option<Cause>,
    unbroken_ties: bool,
    what_ifs: &'a [String],
    notes: &'a [String],
}

#[derive(Serialize)]
pub(crate) struct Unmet<'a> {
    name: &'a str,
    limit: Limit,
    unit: &'static str,
    shortfalls: Vec<Shortfall>,
    remedy: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    block: Option<&'a str>,
}

#[derive(Serialize)]
struct Shortfall {
    month: Month,
    amount: f64,
}

impl<'a> Unmet<'a> {
    pub fn new(conflict: &'a Conflict) -> Self {
        let shortfall = |&(month, amount)| Shortfall { month, amount };
        Self {
            name: &conflict.name,
            limit: conflict.limit,
            unit: conflict.limit.unit(),
            shortfalls: conflict.shortfalls.iter().map(shortfall).collect(),
            remedy: &conflict.remedy,
            block: conflict.block.as_deref(),
        }
    }
}

impl<'a> Summary<'a> {
    fn new(solution: &'a Solution) -> Self {
        // Adding zero turns the −0 of an empty sum into 0.
        let cost = |part: fn(Costs) -> f64| solution.costs.map(|costs| part(costs) + 0.0);
        let schedule = solution.schedule.as_ref();
        Self {
            format: RESULT_FORMAT,
            status: solution.status,
            total_cost: cost(|costs| costs.total),
            thermal_cost: cost(|costs| costs.thermal),
            deficit_cost: cost(|costs| costs.deficit),
            penalty_cost: cost(|costs| costs.penalty),
            inflow_start: solution.inflow_start,
            months: solution.months,
            iterations: solution.iterations,
            solve_seconds: solution.solve_seconds,
            start: solution.start,
            deficit_mw_months: schedule.map(|schedule| {
                let deficits = schedule.subsystems.iter().flat_map(|row| &row.deficit);
                deficits.sum::<f64>() + 0.0
            }),
            violations: schedule.map(|schedule| schedule.violations.len()),
            residuals: solution.residuals,
            conflicts: solution.conflicts.iter().map(Unmet::new).collect(),
            advice: solution.advice.as_deref(),
            options: &solution.options,
            tailrace_version: crate::VERSION,
            warnings: &solution.warnings,
            kind: "solve",
            operating_cost: cost(|costs| costs.thermal + costs.deficit),
            unavoidable_penalty_cost: cost(|costs| costs.unavoidable_penalty),
            cause: solution.cause,
            unbroken_ties: solution.unbroken_ties,
            what_ifs: &solution.what_ifs,
            notes: &solution.notes,
        }
    }
}

/// The text of `summary.json`.
pub fn summary(solution: &Solution) -> String {
    let text = serde_json::to_string_pretty(&Summary::new(solution));
    text.expect("a summary has only text keys") + "\n"
}
