//! The user's own inflow scenarios, read from their file one at a time.

mod pages;
mod parse;
mod spool;

use std::path::Path;

pub use self::parse::ScenarioSpan;
use self::parse::{Parsed, spool_fault};
use crate::names::Names;
use crate::report::{Place, Report, quote};
use crate::{Case, Fault, Faults, Horizon, Month};

/// One inflow scenario.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scenario {
    /// Its name in the file.
    pub id: String,
    /// The month of each plant's first value.
    pub first: Month,
    /// Natural inflow by hydro plant, in the case's order, and month; it has no holes.
    pub inflows: Vec<Vec<f64>>,
}

impl Scenario {
    /// A scenario from the fields of one that was read elsewhere.
    #[doc(hidden)]
    pub fn from_parts(id: String, first: Month, inflows: Vec<Vec<f64>>) -> Self {
        Self { id, first, inflows }
    }
}

/// A checked file of scenarios, which threads may share. It does not follow later edits of the file.
#[derive(Debug)]
pub struct Scenarios {
    parsed: Parsed,
    plants: Names,
    warnings: Vec<Fault>,
    /// Its what-ifs scale the scenarios too.
    case: Case,
}

impl Scenarios {
    /// The scenarios, in the order of their first rows; there is at least one.
    pub fn spans(&self) -> &[ScenarioSpan] {
        &self.parsed.spans
    }

    /// What was ignored in the file.
    pub fn warnings(&self) -> &[Fault] {
        &self.warnings
    }

    /// Reads the scenario at `index` of [`spans`](Self::spans).
    pub fn get(&self, index: usize) -> Result<Scenario, Faults> {
        let missing =
            || Fault::new(&self.parsed.file, format!("there is no scenario at position {index}"));
        let ScenarioSpan { id, first, months } =
            self.spans().get(index).ok_or_else(missing)?.clone();
        let mut inflows = vec![vec![f64::NAN; months]; self.plants.all.len()];
        self.visit(index, |plant, t, entry| inflows[plant][t] = entry.value)?;
        self.case.scale_inflows(&mut inflows);
        Ok(Scenario { id, first, inflows })
    }

    /// Visits a scenario's entries, each with its plant and its month counted from the first.
    fn visit(
        &self,
        index: usize,
        mut visitor: impl FnMut(usize, usize, spool::Entry),
    ) -> Result<(), Fault> {
        let shift = self.parsed.anchors[index] - self.spans()[index].first;
        let each = |entry: spool::Entry| {
            visitor(entry.plant as usize, (entry.month + shift) as usize, entry)
        };
        self.parsed.spool.visit(index, each).map_err(spool_fault)
    }

    /// Reports a value that is given twice or not at all.
    fn check(&self, index: usize, report: &mut Report) -> Result<(), Fault> {
        let (span, plants) = (&self.spans()[index], &self.plants.all);
        let (file, id) = (Place::file(&self.parsed.file), quote(&span.id));
        let mut rows = vec![0; span.months * plants.len()];
        self.visit(index, |plant, t, entry| {
            let later = std::mem::replace(&mut rows[t * plants.len() + plant], entry.row);
            if later != 0 {
                report.error(file.row(later as usize).column("month"), "repeated values", || {
                    let (name, month) = (quote(&plants[plant]), span.first + t);
                    format!("scenario {id} already has {name} in {month}, on row {}", entry.row)
                });
            }
        })?;
        if let Some(hole) = rows.iter().position(|&row| row == 0) {
            let month = &rows[hole - hole % plants.len()..][..plants.len()];
            let nearby = month.iter().find(|&&row| row != 0).map(|&row| row as usize);
            report.error(file.row(nearby), "scenarios with holes", || {
                let (name, month) = (quote(&plants[hole % plants.len()]), span.first + hole / plants.len());
                let count = rows.iter().filter(|&&row| row == 0).count();
                format!("scenario {id} has no inflow for {name} in {month} (values missing: {count}); a hole is never taken as 0")
            });
        }
        Ok(())
    }
}

/// Checks a whole file of scenarios against `case`, keeping in memory only each one's span.
///
/// The table has the columns `scenario`, `month`, `name` and `inflow`, or `scenario`, `month` and
/// one for each hydro plant. Its rows may come in any order.
pub fn read_scenarios(case: &Case, path: &Path) -> Result<Scenarios, Faults> {
    let plants = Names::new(case.data().hydro.iter().map(|plant| plant.name.as_str()));
    let mut report = Report::default();
    let parsed = match parse::parse(path, &plants, &mut report) {
        Ok(parsed) => parsed,
        Err(fault) => {
            report.refuse(fault);
            return Err(report.into_errors());
        }
    };
    let mut scenarios = Scenarios { parsed, plants, warnings: Vec::new(), case: case.clone() };
    // A row that was not read would show again as a hole.
    if !report.has_errors() {
        if scenarios.spans().is_empty() {
            let message = "it has no scenarios; it needs rows under the columns `scenario`, `month`, `name` and `inflow`";
            report.refuse(Fault::new(&scenarios.parsed.file, message));
        }
        for index in 0..scenarios.spans().len() {
            scenarios.check(index, &mut report)?;
        }
    }
    scenarios.warnings = report.finish()?;
    Ok(scenarios)
}

impl Case {
    /// The first `months` months (default: the case's) with the inflows of `scenario`, whatever
    /// the case's own record covers.
    #[doc(hidden)]
    pub fn scenario_horizon(
        &self,
        months: Option<usize>,
        scenario: &Scenario,
    ) -> Result<Horizon, Faults> {
        self.horizon_with(months, scenario.first, |months, report| {
            let length = scenario.inflows.iter().map(Vec::len).min().unwrap_or(months);
            let id = quote(&scenario.id);
            if scenario.inflows.len() != self.data().hydro.len() {
                report.refuse(Fault::new("", format!("scenario {id} was read for another case")));
            } else if length < months {
                report.refuse(Fault::new(
                    "",
                    format!("scenario {id} has {length} months, but the study needs {months}"),
                ));
            }
            scenario.inflows.iter().map(|values| values[..months.min(length)].to_vec()).collect()
        })
    }
}
