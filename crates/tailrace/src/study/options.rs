//! What a user may choose about a study.

use std::fmt;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::inflows::{DEFAULT_OPENINGS, DEFAULT_ORDER, DEFAULT_SEED, Request};
use crate::{Case, Fault, Faults, Options, Risk};

/// The scenarios of each plan of the stochastic policy, unless told otherwise.
const DEFAULT_FUTURES: usize = 32;
/// The most. A plan's scenarios are all in memory, on each of the study's threads.
const MAX_FUTURES: usize = 1000;

/// Choices for a study.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct StudyOptions {
    /// How each scenario is operated.
    pub policy: Policy,
    /// Whether foresight, too, prices the hard water limits, as the other policies always do.
    pub priced: bool,
    /// The first year in which a window starts; absent: the record's first.
    pub from: Option<i32>,
    /// The last year in which a window starts; absent: the last that fits.
    pub to: Option<i32>,
    /// A file of inflow scenarios, to use instead of the record's windows.
    pub series: Option<PathBuf>,
    /// The choices of each solve. Its `inflow_start` must be absent.
    pub solve: Options,
    /// The folder for the results, and for the progress from which an interrupted study resumes.
    pub out: Option<PathBuf>,
    /// Whether to discard the progress of an interrupted study in `out`.
    pub restart: bool,
    /// How many scenarios run at once; absent: one for each core. Results do not depend on it.
    pub threads: Option<NonZeroUsize>,
    /// How many scenarios to draw from the inflow model, to use instead of the record's windows.
    pub synthetic: Option<usize>,
    /// The seed of whatever is drawn; absent: 0.
    pub seed: Option<u64>,
    /// The lags of the inflow model; absent: 2.
    pub order: Option<usize>,
    /// Whether the inflow model starts from the monthly means, and not from the months before.
    pub no_trend: bool,
    /// How many futures each plan of the stochastic policy weighs; absent: 32.
    pub scenarios: Option<usize>,
    /// The aversion of the stochastic policy; absent: the case's. Under another policy it is that
    /// of the synthetic scenarios; absent: neutral.
    pub risk: Option<Risk>,
    /// The openings of the stochastic policy; absent: 20. Under another policy they are those of
    /// the synthetic scenarios; absent: 0, which is continuous.
    pub openings: Option<usize>,
    /// Whether to also write the summary tables to `out`, as `results.xlsx`.
    pub xlsx: bool,
    /// Whether to also write every scenario to `out`, as Parquet tables in `sintese/`.
    pub parquet: bool,
}

impl StudyOptions {
    pub(super) fn is_priced(&self) -> bool {
        self.priced || self.policy != Policy::Foresight
    }

    /// Refuses options that contradict each other, or that would change nothing.
    pub(super) fn check(&self) -> Result<(), Faults> {
        let (synthetic, stochastic) = (self.synthetic.is_some(), self.policy == Policy::Stochastic);
        let windows = self.from.or(self.to).is_some();
        let chosen = "--from and --to choose windows of the record, so they cannot be used with";
        let mut messages = Vec::new();
        let mut refuse = |wrong: bool, message: String| messages.extend(wrong.then_some(message));
        refuse(
            self.solve.inflow_start.is_some(),
            "a study takes no inflow_start; choose its windows with from and to".to_owned(),
        );
        refuse(windows && self.series.is_some(), format!("{chosen} --series"));
        for (name, given) in [("--xlsx", self.xlsx), ("--parquet", self.parquet)] {
            refuse(given && self.out.is_none(), format!("{name} writes files, so it needs --out"));
        }
        refuse(windows && synthetic, format!("{chosen} --synthetic"));
        refuse(
            synthetic && self.series.is_some(),
            "--series and --synthetic both give the scenarios; choose one".to_owned(),
        );
        refuse(
            self.scenarios.is_some() && !stochastic,
            "--scenarios is the size of each plan of --policy stochastic; to study drawn \
             scenarios, use --synthetic"
                .to_owned(),
        );
        if let Some(count) = self.scenarios.filter(|_| stochastic) {
            refuse(
                !(1..=MAX_FUTURES).contains(&count),
                format!("--scenarios must be from 1 to {MAX_FUTURES}, but is {count}"),
            );
        }
        for (name, given) in [
            ("--seed", self.seed.is_some()),
            ("--order", self.order.is_some()),
            ("--no-trend", self.no_trend),
            ("--risk", self.risk.is_some()),
            ("--openings", self.openings.is_some()),
        ] {
            refuse(
                given && !synthetic && !stochastic,
                format!(
                    "{name} is for drawn inflows, so it needs --synthetic or --policy stochastic"
                ),
            );
        }
        let faults = Vec::from_iter(messages.into_iter().map(|message| Fault::new("", message)));
        if faults.is_empty() { Ok(()) } else { Err(Faults(faults)) }
    }

    /// How `scenarios` synthetic scenarios are drawn.
    pub(super) fn synthetic_request(&self, scenarios: usize, months: usize) -> Request {
        // What the stochastic policy fears is not what happens to it.
        let own = self.policy != Policy::Stochastic;
        Request {
            scenarios,
            months,
            seed: self.seed.unwrap_or(DEFAULT_SEED),
            order: self.order.unwrap_or(DEFAULT_ORDER),
            openings: self.openings.filter(|_| own).unwrap_or(0),
            trend: !self.no_trend,
            risks: self.risk.filter(|_| own).map_or_else(Vec::new, |risk| vec![risk; months]),
            shared_first_month: false,
        }
    }

    /// How the stochastic policy draws the futures of its plans.
    pub(super) fn plan_request(&self, case: &Case, months: usize) -> Request {
        Request {
            openings: self.openings.unwrap_or(DEFAULT_OPENINGS),
            risks: self.risk.map_or_else(|| case.risks(months), |risk| vec![risk; months]),
            ..self.synthetic_request(self.scenarios.unwrap_or(DEFAULT_FUTURES), months)
        }
    }
}

/// What the operator knows of the inflows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Policy {
    /// All of them: each scenario is one solve.
    #[default]
    Foresight,
    /// This month's, and a forecast of the rest: each scenario is one solve a month.
    Rolling,
    /// This month's, and the chances of the rest: each scenario is one two-stage plan a month.
    Stochastic,
}

impl Policy {
    /// The names that `parse` accepts.
    pub const NAMES: &'static [&'static str] = &["foresight", "rolling", "stochastic"];
    const ALL: [Self; 3] = [Self::Foresight, Self::Rolling, Self::Stochastic];
}

impl fmt::Display for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::NAMES[*self as usize])
    }
}

impl FromStr for Policy {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let found = Self::ALL.into_iter().find(|one| one.to_string() == name);
        found.ok_or_else(|| format!("`{name}` is not one of: {}", Self::NAMES.join(", ")))
    }
}
