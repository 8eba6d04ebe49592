//! How a solve ended.

use std::fmt;

use serde::{Deserialize, Serialize};
use tailrace_case::{Limit, Month};

use crate::{Cause, Options, Schedule};

/// The outcome of one solve. All its numbers are finite.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Solution {
    /// What may be claimed of it.
    pub status: Status,
    /// The first month.
    pub start: Month,
    /// The month of the record that the inflows start from.
    pub inflow_start: Month,
    /// How many months.
    pub months: usize,
    /// The choices that it was solved with.
    pub options: Options,
    /// Present when the status is optimal or feasible.
    pub costs: Option<Costs>,
    /// Present when the status is optimal or feasible.
    pub schedule: Option<Schedule>,
    /// Recomputed from the last iterate; absent if there was none to check.
    pub residuals: Option<Residuals>,
    /// When infeasible, the hard limits that cannot all be met.
    pub conflicts: Vec<Conflict>,
    /// When not optimal, why the solver stopped and what to try.
    pub advice: Option<String>,
    /// Newton iterations, those of every phase included.
    pub iterations: usize,
    /// The iteration log, from the starting point. Iterations that look for a start or diagnose an
    /// infeasible case are counted but not listed.
    pub log: Vec<Iteration>,
    /// From the loaded case to the verified schedule.
    pub solve_seconds: f64,
    /// What the case lacks of its deck, and what else in it looks wrong.
    #[serde(default)]
    pub warnings: Vec<String>,
    /// When not optimal, why the solver stopped: what `advice` explains.
    #[serde(default)]
    pub cause: Option<Cause>,
    /// Whether the schedule is the solver's own, because the one that an operator would choose among
    /// equally cheap ones failed the audit. It may then spill beside a lake with room.
    #[serde(default)]
    pub unbroken_ties: bool,
    /// The what-ifs that were applied to the case.
    #[serde(default)]
    pub what_ifs: Vec<String>,
    /// What a reader of its figures must know.
    #[serde(default)]
    pub notes: Vec<String>,
}

/// What may be claimed of a solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// A local optimum whose balances and limits were verified.
    Optimal,
    /// Balances and limits were verified, but optimality was not reached.
    Feasible,
    /// The hard limits cannot all be met.
    Infeasible,
    /// No verified schedule was found.
    NotConverged,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::NotConverged => "not_converged",
        })
    }
}

/// Present values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Costs {
    /// The sum of the next three.
    pub total: f64,
    /// Of thermal generation.
    pub thermal: f64,
    /// Of unserved energy.
    pub deficit: f64,
    /// Of broken priced limits and surplus.
    pub penalty: f64,
    /// A part of `penalty` that no operation could avoid, for lack of water: a lower bound on the
    /// penalties of every schedule with these inflows.
    #[serde(default)]
    pub unavoidable_penalty: f64,
}

/// The largest errors of a schedule, recomputed in the user's units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Residuals {
    /// Of any water balance, m³/s.
    pub water: f64,
    /// Of any energy balance, MW.
    pub energy: f64,
    /// Beyond any hard limit, in that limit's unit.
    pub limits: f64,
}

/// A hard limit that an infeasible case misses when it misses as little as it can.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Conflict {
    /// The hydro plant, subsystem or constraint.
    pub name: String,
    /// Which limit.
    pub limit: Limit,
    /// Each month in which it is missed, with the amount in [`Limit::unit`].
    pub shortfalls: Vec<(Month, f64)>,
    /// The penalty that would make it soft, or what else to change.
    pub remedy: String,
    /// The load block, unless it is missed in the month as a whole.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub block: Option<String>,
}

/// One line of the iteration log.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Iteration {
    /// Counted from 0, the starting point.
    pub number: usize,
    /// The iterate's cost, in money.
    pub cost: f64,
    /// The largest error of a balance or limit, in about MW or m³/s.
    pub primal_residual: f64,
    /// The largest scaled error of the stationarity conditions.
    pub dual_residual: f64,
    /// The complementarity gap, relative to the cost.
    pub gap: f64,
    /// The length of the primal step that led here.
    pub primal_step: f64,
    /// The length of the dual step that led here.
    pub dual_step: f64,
    /// What that step added to the Hessian's diagonal.
    pub shift: f64,
}
