//! Where a study's scenarios come from: the windows of the record, the user's file or the inflow model.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};
use tailrace_case::{Horizon, Scenarios, read_scenarios};

use super::forecast::Record;
use super::options::{Policy, StudyOptions};
use crate::inflows::{Draws, History, scenario_name};
use crate::{Case, Fault, Faults, Month};

/// One scenario of a [`Campaign`](super::Campaign), for a [`Worker`](super::Worker) to run. Its
/// serialised form is for sending to a worker of the same release, not for storing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scenario {
    pub(super) index: usize,
    pub(super) inflow_start: Month,
    pub(super) name: Option<String>,
    /// Natural inflows by plant and month, unless they are the record's.
    inflows: Option<Vec<Vec<f64>>>,
}

impl Scenario {
    /// The months to solve, with this scenario's inflows.
    pub(super) fn horizon(&self, case: &Case, months: Option<usize>) -> Result<Horizon, Faults> {
        let Some(inflows) = self.inflows.clone() else {
            return case.horizon(months, Some(self.inflow_start));
        };
        let name = self.name.clone().unwrap_or_default();
        let series = tailrace_case::Scenario::from_parts(name, self.inflow_start, inflows);
        case.scenario_horizon(months, &series)
    }
}

pub(super) enum Source {
    /// The first month of each.
    Windows(Vec<Month>),
    Series(Box<Scenarios>),
    /// So many, from the case's start.
    Synthetic(Box<Draws>, usize, Month),
}

impl Source {
    /// Lists the scenarios.
    pub fn new(case: &Case, options: &StudyOptions, months: usize) -> Result<Self, Faults> {
        Ok(match (&options.series, options.synthetic) {
            (None, None) => Self::Windows(windows(case, &Record::of(case), options, months)?),
            (None, Some(count)) => {
                let start = case.plan_horizon(Some(months), 0)?.start;
                let draws = Draws::new(case, &options.synthetic_request(count, months))?;
                Self::Synthetic(Box::new(draws), count, start)
            }
            (Some(path), _) => {
                let series = read_scenarios(case, path)?;
                let short = series.spans().iter().filter(|span| span.months < months);
                let faults = Vec::from_iter(short.map(|span| {
                    let message = format!(
                        "scenario `{}` has {} of the {months} months studied; lengthen it or \
                         lower --months",
                        span.id, span.months
                    );
                    Fault::new(path.display().to_string(), message)
                }));
                if !faults.is_empty() {
                    return Err(Faults(faults));
                }
                Self::Series(Box::new(series))
            }
        })
    }

    /// Checks that the policy can learn from the record without each scenario's years, and gives
    /// what was ignored in the scenarios or in the record.
    pub fn check(
        &self,
        case: &Case,
        options: &StudyOptions,
        months: usize,
    ) -> Result<Vec<Fault>, Faults> {
        let mut warnings = match self {
            Self::Windows(_) => Vec::new(),
            Self::Series(series) => series.warnings().to_vec(),
            Self::Synthetic(draws, ..) => draws.warnings().to_vec(),
        };
        let starts = BTreeSet::from_iter((0..self.len()).map(|index| self.identity(index).0));
        match options.policy {
            Policy::Foresight => {}
            Policy::Rolling => {
                let record = Record::of(case);
                starts.into_iter().try_for_each(|first| record.sample(first, months).map(drop))?;
            }
            Policy::Stochastic => {
                let (request, history) = (options.plan_request(case, months), History::of(case)?);
                request.check()?;
                for first in starts {
                    history.sample(request.order, Some(years(first, months)))?;
                }
                if options.synthetic.is_none() {
                    warnings.extend(history.warnings);
                }
            }
        }
        Ok(warnings)
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Windows(starts) => starts.len(),
            Self::Series(series) => series.spans().len(),
            Self::Synthetic(_, count, _) => *count,
        }
    }

    /// A scenario's first month and, if it has one, its name.
    pub fn identity(&self, index: usize) -> (Month, Option<String>) {
        match self {
            Self::Windows(starts) => (starts[index], None),
            Self::Series(series) => {
                let span = &series.spans()[index];
                (span.first, Some(span.id.clone()))
            }
            Self::Synthetic(_, _, start) => (*start, Some(scenario_name(index))),
        }
    }

    pub fn get(&self, index: usize) -> Result<Scenario, Faults> {
        if index >= self.len() {
            return Err(Fault::new("", format!("the study has no scenario {index}")).into());
        }
        let (inflow_start, name) = self.identity(index);
        Ok(Scenario {
            index,
            inflow_start,
            name,
            inflows: match self {
                Self::Windows(_) => None,
                Self::Series(series) => Some(series.get(index)?.inflows),
                Self::Synthetic(draws, ..) => Some(draws.scenario(index)),
            },
        })
    }
}

/// The calendar years that `months` months from `first` touch.
pub(super) fn years(first: Month, months: usize) -> RangeInclusive<i32> {
    first.year()..=(first + (months - 1)).year()
}

/// The first month of each window that starts in the study's calendar month, within the years asked.
fn windows(
    case: &Case,
    record: &Record,
    options: &StudyOptions,
    months: usize,
) -> Result<Vec<Month>, Faults> {
    let data = case.data();
    let start = data.settings.start;
    if data.hydro.is_empty() {
        // Without water, every window is the same one.
        return Ok(vec![data.settings.inflow_start.unwrap_or(start)]);
    }
    // Months before every gauge has begun, or after one has ended, are not part of the record.
    let complete = &record.complete;
    let first = complete.iter().position(|&all| all).unwrap_or(0);
    let end = complete.iter().rposition(|&all| all).map_or(0, |t| t + 1);
    let fitting: Vec<usize> = (first..end)
        .filter(|&t| (record.first + t).number() == start.number() && months <= end - t)
        .collect();
    let year = |t: &usize| (record.first + *t).year();
    let (Some(earliest), Some(latest)) = (fitting.first().map(year), fitting.last().map(year))
    else {
        let message = format!(
            "the record has no {months} months in a row that start in month {} of a year, as the \
             study does; lengthen it or lower --months",
            start.number()
        );
        return Err(Fault::new("inflows.csv", message).into());
    };
    let asked = options.from.unwrap_or(i32::MIN)..=options.to.unwrap_or(i32::MAX);
    let mut starts = Vec::new();
    for t in fitting.into_iter().filter(|t| asked.contains(&year(t))) {
        if complete[t..t + months].contains(&false) {
            // The case names the hole.
            let holes = case.horizon(Some(months), Some(record.first + t)).err();
            let mut faults = holes.map_or_else(Vec::new, |faults| faults.0);
            let remedy = format!(
                "the window from {} has a hole; fill it, or leave its windows out with --from and --to",
                record.first + t
            );
            faults.push(Fault::new("inflows.csv", remedy));
            return Err(Faults(faults));
        }
        starts.push(record.first + t);
    }
    if starts.is_empty() {
        let message = format!(
            "--from and --to leave no window: those of {months} months start from {earliest} to {latest}"
        );
        return Err(Fault::new("", message).into());
    }
    Ok(starts)
}
