//! Where a study's scenarios come from: the windows of the record, or the user's file.

use serde::{Deserialize, Serialize};
use tailrace_case::{Horizon, Scenarios, read_scenarios};

use super::forecast::Record;
use super::{Policy, StudyOptions};
use crate::{Case, Fault, Faults, Month};

/// One scenario of a [`Plan`](super::Plan), for a [`Worker`](super::Worker) to run. Its serialised
/// form is for sending to a worker of the same release, not for storing.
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
    Series(Scenarios),
}

impl Source {
    /// Lists the scenarios, and checks that each can be run.
    pub fn new(case: &Case, options: &StudyOptions, months: usize) -> Result<Self, Faults> {
        let record = Record::of(case);
        let source = match &options.series {
            None => Self::Windows(windows(case, &record, options, months)?),
            Some(_) if options.from.or(options.to).is_some() => {
                let message = "--from and --to choose windows of the record, so they cannot be \
                               used with --series";
                return Err(Fault::new("", message).into());
            }
            Some(path) => {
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
                Self::Series(series)
            }
        };
        if options.policy == Policy::Rolling {
            for index in 0..source.len() {
                record.sample(source.identity(index).0, months)?;
            }
        }
        Ok(source)
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Windows(starts) => starts.len(),
            Self::Series(series) => series.spans().len(),
        }
    }

    /// A scenario's first month and, if it has one, its name.
    pub fn identity(&self, index: usize) -> (Month, Option<&str>) {
        match self {
            Self::Windows(starts) => (starts[index], None),
            Self::Series(series) => {
                let span = &series.spans()[index];
                (span.first, Some(&span.id))
            }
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
            name: name.map(str::to_owned),
            inflows: match self {
                Self::Windows(_) => None,
                Self::Series(series) => Some(series.get(index)?.inflows),
            },
        })
    }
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
