//! What a finished plan says.

use serde::{Deserialize, Serialize};

use crate::inflows::RecentInflows;
use crate::study::{Area, Prices};
use crate::{Cause, Conflict, Costs, Month, Options, Risk, Schedule, Solution, Status};

/// A finished plan. Without a schedule it has no costs, first month, outlook or paths.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    /// The case's name.
    pub name: String,
    /// `optimal` only if every scenario's schedule was verified, with the same first month.
    pub status: Status,
    /// The month that is decided.
    pub start: Month,
    /// How many months the outlook has.
    pub months: usize,
    /// The years planned after those.
    pub post_study_years: usize,
    /// How many scenarios.
    pub scenarios: usize,
    /// How they were drawn; absent if they are the user's series.
    pub drawing: Option<Drawing>,
    /// The prices of the hard limits, if the model was priced.
    pub prices: Option<Prices>,
    /// The solver's choices.
    pub options: Options,
    /// The plan's objective: the first month's cost plus the mean of the scenarios' later costs, in
    /// present value and with the post-study years.
    pub expected_cost: Option<f64>,
    /// The same by its parts.
    pub expected_costs: Option<Costs>,
    /// The decision, with its marginal costs and water values. Every vector has one value.
    pub first_month: Option<Schedule>,
    /// By subsystem, the standard error of that marginal cost which comes from having only so many
    /// scenarios. One scenario cannot tell it.
    pub marginal_cost_error: Vec<Option<f64>>,
    /// The same by load block and subsystem; empty without blocks.
    pub block_marginal_cost_error: Vec<Vec<Option<f64>>>,
    /// Why the prices of the first month that are zero are so, in English.
    pub(super) zero_prices: Vec<String>,
    /// As [`Solution::unbroken_ties`], in any scenario.
    pub unbroken_ties: bool,
    /// The what-ifs applied to the case.
    pub what_ifs: Vec<String>,
    /// The share of the lakes' useful volume that they are asked to end with; absent without storage.
    pub final_storage: Option<f64>,
    /// The whole system, then each subsystem, without the post-study years.
    pub outlook: Vec<Area>,
    /// The case's recent inflows against their mean, if it has any.
    pub recent: Option<RecentInflows>,
    /// A scenario that has no schedule, if one stopped the plan.
    pub failed: Option<Failure>,
    /// When not optimal, why the solver stopped.
    pub cause: Option<Cause>,
    /// The same in words, with what to try.
    pub advice: Option<String>,
    /// What the case lacks of its deck, and what was ignored or filled in of the inflows.
    pub warnings: Vec<String>,
    /// The solver's iterations.
    pub iterations: usize,
    /// From the loaded case to the verified schedules, fitting and drawing included.
    pub solve_seconds: f64,
    /// Each scenario, if [`PlanOptions::paths`](super::PlanOptions::paths) asked for them.
    pub paths: Vec<Path>,
}

/// How a plan's scenarios were drawn.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Drawing {
    /// The seed.
    pub seed: u64,
    /// The lags of the inflow model.
    pub order: usize,
    /// The outcomes of each month's noise; 0 if it was continuous.
    pub openings: usize,
    /// The recent months that the model started from; 0 if it started from the monthly means.
    pub trend_months: usize,
    /// The aversion to risk in each month.
    pub risks: Vec<Risk>,
}

impl Drawing {
    /// The aversion of the first month that is drawn with any; absent if the plan is neutral.
    pub fn risk(&self) -> Option<Risk> {
        self.drawn().iter().copied().find(|risk| !risk.is_neutral())
    }

    /// Whether some months are drawn with another aversion than [`risk`](Self::risk).
    pub fn risk_varies(&self) -> bool {
        self.risk().is_some_and(|first| self.drawn().iter().any(|risk| *risk != first))
    }

    /// The first month is the model's mean, whatever its aversion.
    fn drawn(&self) -> &[Risk] {
        &self.risks[self.risks.len().min(2).saturating_sub(1)..]
    }
}

/// A scenario without a schedule.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Failure {
    /// Its name in the user's file, or its number from 1.
    pub scenario: String,
    /// `infeasible` or `not_converged`.
    pub status: Status,
    /// When infeasible, the hard limits that it cannot all meet.
    pub conflicts: Vec<Conflict>,
}

/// One scenario of a plan, post-study years included.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Path {
    /// Its name in the user's file, or its number from 1.
    pub scenario: String,
    /// Natural inflow by hydro plant and month, as planned: the first month is common to all.
    pub inflows: Vec<Vec<f64>>,
    /// Its schedule and costs.
    pub solution: Solution,
}
