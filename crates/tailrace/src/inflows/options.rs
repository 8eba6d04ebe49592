//! What a user may choose about drawn inflows.

use serde::{Deserialize, Serialize};
use tailrace_case::limits;

use crate::{Fault, Faults, Month, Risk};

/// The seed unless another is given.
pub const DEFAULT_SEED: u64 = 0;
/// The model's lags unless told otherwise.
pub const DEFAULT_ORDER: usize = 2;
/// The most lags.
pub const MAX_ORDER: usize = tailrace_inflow::MAX_ORDER;
/// The openings of a month in a plan unless told otherwise, as in NEWAVE.
pub const DEFAULT_OPENINGS: usize = 20;
/// The most openings of a month.
pub const MAX_OPENINGS: usize = tailrace_inflow::MAX_OPENINGS;
/// The most scenarios drawn at once.
pub const MAX_SCENARIOS: usize = 100_000;

/// Choices for [`inflows`](fn@crate::inflows). The defaults make a forecast: neutral and continuous.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct InflowOptions {
    /// How many to draw; 1,000 by default.
    pub scenarios: usize,
    /// The same seed gives the same scenarios.
    pub seed: u64,
    /// The lags of the autoregression; 0 makes the months independent.
    pub order: usize,
    /// How many outcomes a month's noise has; 0 is continuous.
    pub openings: usize,
    /// Whether to start from the case's recent inflows, and not from the monthly means.
    pub trend: bool,
    /// The aversion that makes dry outcomes likelier; absent: neutral, whatever the case's.
    pub risk: Option<Risk>,
    /// How many months; absent: the case's.
    pub months: Option<usize>,
}

impl Default for InflowOptions {
    fn default() -> Self {
        Self {
            scenarios: 1000,
            seed: DEFAULT_SEED,
            order: DEFAULT_ORDER,
            openings: 0,
            trend: true,
            risk: None,
            months: None,
        }
    }
}

impl InflowOptions {
    pub(super) fn request(&self, start: Month, months: usize) -> Result<Request, Faults> {
        if !(1..=limits::MONTHS).contains(&months) || (start + (months - 1)).year() > 9999 {
            let message = format!(
                "--months must be from 1 to {}, and end by the year 9999, but is {months}",
                limits::MONTHS
            );
            return Err(Fault::new("", message).into());
        }
        let Self { scenarios, seed, order, openings, trend, risk, months: _ } = *self;
        let risks = risk.map_or_else(Vec::new, |risk| vec![risk; months]);
        let shared_first_month = false;
        let request =
            Request { scenarios, months, seed, order, openings, trend, risks, shared_first_month };
        request.check().map(|()| request)
    }
}

/// Scenarios to draw from a case's start.
#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub scenarios: usize,
    pub months: usize,
    pub seed: u64,
    pub order: usize,
    pub openings: usize,
    pub trend: bool,
    /// By month from the start; neutral past its end.
    pub risks: Vec<Risk>,
    /// Whether the first month is the model's mean in every scenario, as a plan needs.
    pub shared_first_month: bool,
}

impl Request {
    pub fn check(&self) -> Result<(), Faults> {
        let ranges = [
            ("the number of scenarios", self.scenarios, 1, MAX_SCENARIOS),
            ("--order", self.order, 0, MAX_ORDER),
            ("--openings", self.openings, 0, MAX_OPENINGS),
        ];
        let outside = |(what, value, least, most): (&str, usize, usize, usize)| {
            (!(least..=most).contains(&value))
                .then(|| format!("{what} must be from {least} to {most}, but is {value}"))
        };
        let risk = self.risks.iter().find_map(|risk| risk.fault());
        let messages = ranges.into_iter().filter_map(outside).chain(risk);
        let faults = Vec::from_iter(messages.map(|message| Fault::new("", message)));
        if faults.is_empty() { Ok(()) } else { Err(Faults(faults)) }
    }
}
