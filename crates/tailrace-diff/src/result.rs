//! What a comparison says.

use serde::{Deserialize, Serialize};
use tailrace_case::Month;

/// Run B against run A. Its `Display` is the short table that the command prints.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Diff {
    /// What both runs are.
    pub kind: Kind,
    /// Their first month.
    pub start: Month,
    /// How many months they cover.
    pub months: usize,
    /// The symbol of their money, if it is known.
    pub currency: Option<String>,
    /// A, then B.
    pub runs: [Run; 2],
    /// The rows of `diff.csv`: costs, then subsystems, then plants from the one that moved most.
    pub rows: Vec<Row>,
    /// The months behind the subsystems' rows.
    pub series: Vec<Series>,
    /// What differed in the inputs.
    pub inputs: Vec<Difference>,
    /// What a reader of the figures must know.
    pub notes: Vec<Note>,
}

/// The command that wrote a folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Kind {
    /// One schedule.
    Solve,
    /// Its figures are means over the scenarios that have a schedule.
    Study,
    /// Its subsystems' figures are means over the scenarios, and its plants' are the first month's.
    Plan,
}

/// One of the two runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Side {
    /// The first.
    A,
    /// The second.
    B,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::A, Self::B];
}

/// What a run says of itself.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Run {
    /// Its folder, as it was given.
    pub label: String,
    /// Its case's name; empty if it was not recorded.
    pub name: String,
    /// As in its `summary.json`.
    pub status: String,
    /// Those applied to its case.
    pub what_ifs: Vec<String>,
    /// Those about its input.
    pub warnings: Vec<String>,
}

/// One figure in both runs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// Such as `total_cost`, `marginal_cost` or `thermal_plant`.
    pub quantity: String,
    /// The subsystem or plant; empty for the whole system.
    pub name: String,
    /// `all` for the whole horizon, a calendar year, or a plan's first month.
    pub period: String,
    /// Of `a` and `b`.
    pub unit: String,
    /// Absent if run A has no such figure.
    pub a: Option<f64>,
    /// Absent if run B has no such figure.
    pub b: Option<f64>,
}

impl Row {
    /// B less A.
    pub fn change(&self) -> Option<f64> {
        Some(self.b? - self.a?)
    }

    /// How far a plant moved; one that a run lacks generates nothing there.
    pub(crate) fn movement(&self) -> f64 {
        (self.b.unwrap_or(0.0) - self.a.unwrap_or(0.0)).abs()
    }
}

/// One quantity of one subsystem, month by month.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Series {
    /// As in a [`Row`].
    pub quantity: String,
    /// The subsystem; empty for the whole system.
    pub name: String,
    /// Absent if run A has no such subsystem.
    pub a: Option<Vec<f64>>,
    /// Absent if run B has no such subsystem.
    pub b: Option<Vec<f64>>,
}

/// One way in which the inputs differed. Its `Display` is a line of English.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Difference {
    /// A what-if that only one run has.
    #[non_exhaustive]
    WhatIf {
        /// The run that has it.
        side: Side,
        /// As that run lists it.
        text: String,
    },
    /// An option of the run, or a setting of its case.
    #[non_exhaustive]
    Setting {
        /// Its key in `summary.json` or `case.toml`.
        name: String,
        /// Absent if it was not set.
        a: Option<String>,
        /// Absent if it was not set.
        b: Option<String>,
    },
    /// A table of the case, after the what-ifs. With neither columns nor rows, only its order differs.
    #[non_exhaustive]
    Table {
        /// Its file's name without `.csv`.
        name: String,
        /// The columns that differ; for `changes`, the fields. Empty if rows came or went.
        columns: Vec<String>,
        /// The names of the rows that differ; empty for a table of months.
        rows: Vec<String>,
    },
    /// The inflows that were played, as when other series were given.
    Inflows,
}

/// A caveat. Its `Display` is a sentence of English.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", content = "side", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Note {
    /// The run has no record of its case, so the cases' tables were not compared.
    NoRecord(Side),
    /// The run, or a scenario of it, is not optimal.
    NotOptimal(Side),
    /// The studies' means are over different scenarios.
    OtherScenarios,
    /// The plans' costs cover different numbers of post-study years.
    OtherPostStudy,
}
