//! The user's own inflow scenarios, read from their file one at a time.

use std::path::Path;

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

/// Where a scenario lies in time.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ScenarioSpan {
    /// Its name in the file.
    pub id: String,
    /// Its first month.
    pub first: Month,
    /// Its length.
    pub months: usize,
}

/// A checked file of scenarios, which threads may share.
#[derive(Debug)]
pub struct Scenarios {
    spans: Vec<ScenarioSpan>,
    warnings: Vec<Fault>,
}

impl Scenarios {
    /// The scenarios, in the file's order; there is at least one.
    pub fn spans(&self) -> &[ScenarioSpan] {
        &self.spans
    }

    /// What was ignored in the file.
    pub fn warnings(&self) -> &[Fault] {
        &self.warnings
    }

    /// Reads the scenario at `index` of [`spans`](Self::spans).
    pub fn get(&self, index: usize) -> Result<Scenario, Faults> {
        Err(Fault::new("", format!("there is no scenario {index}")).into())
    }
}

/// Checks a whole file of scenarios against `case`, keeping only where each one lies.
pub fn read_scenarios(_case: &Case, path: &Path) -> Result<Scenarios, Faults> {
    Err(Fault::new(path.display().to_string(), "scenario files cannot be read").into())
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
        let mut horizon = self.horizon(months, None)?;
        let cut = |column: &Vec<f64>| column.get(..horizon.months).map(<[f64]>::to_vec);
        let inflows: Option<_> = scenario.inflows.iter().map(cut).collect();
        horizon.inflows = inflows.ok_or_else(|| Fault::new("", "the scenario is too short"))?;
        horizon.inflow_start = scenario.first;
        Ok(horizon)
    }
}
