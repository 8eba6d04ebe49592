//! The tables and files of a plan.

use std::io::{BufWriter, Write};
use std::ops::ControlFlow;

use super::{Path, Plan, PlanOptions};
use crate::output::csv::{write_header, write_rows};
use crate::output::{PATHS, path_files};
use crate::study::files::percentile_table;
use crate::{Case, Column, Costs, Error, Fault, Output, Table, inflows, table, tables};

impl Plan {
    /// The tables of a solve for the first month, with `marginal_cost_error` in `subsystems`, and
    /// then `percentiles`; none at all without a schedule.
    pub fn tables(&self) -> Vec<Table> {
        let Some(schedule) = &self.first_month else {
            return Vec::new();
        };
        let mut tables = table::of_schedule(schedule, self.start, 1);
        let errors = self.marginal_cost_error.iter().map(|error| error.unwrap_or(f64::NAN));
        if let Some(subsystems) = tables.iter_mut().find(|table| table.name == "subsystems") {
            subsystems.columns.push(Column::numbers("marginal_cost_error", errors));
        }
        tables.push(percentile_table(self.start, &Vec::from_iter(&self.outlook)));
        tables
    }
}

impl Path {
    /// Its one row of `paths/scenarios.csv`, and then the tables of a solve.
    pub fn tables(&self) -> Vec<Table> {
        let cost = |name, part: fn(Costs) -> f64| {
            Column::numbers(name, [self.solution.costs.map_or(f64::NAN, part)].into_iter())
        };
        let columns = vec![
            Column::text("status", [self.solution.status.to_string().as_str()].into_iter()),
            cost("total_cost", |costs| costs.total),
            cost("thermal_cost", |costs| costs.thermal),
            cost("deficit_cost", |costs| costs.deficit),
            cost("penalty_cost", |costs| costs.penalty),
        ];
        let own = Table { name: "scenarios", columns };
        std::iter::once(own).chain(tables(&self.solution)).collect()
    }
}

impl Output {
    /// Like [`new`](Self::new), and refuses now whatever would stop a plan's files and report later.
    pub fn for_plan(
        folder: impl AsRef<std::path::Path>,
        options: &PlanOptions,
    ) -> Result<Self, Error> {
        let output = Self::new(folder)?;
        output.expect(["percentiles.csv", "report.html"].map(str::to_owned))?;
        output.expect(path_files().filter(|_| options.paths))?;
        if let Some(series) = options.series.as_ref().filter(|series| output.removes(series)) {
            let cause = "it is among the results that this plan would replace; copy it elsewhere, \
                         or choose another folder";
            return Err(Fault::new(series.display().to_string(), cause).into());
        }
        Ok(output)
    }

    /// Adds the summary, the tables and any paths of `plan`, which must be a plan of `case`.
    /// `observe` is given the number of paths written, and if it breaks the call ends in
    /// [`Error::Cancelled`].
    pub fn add_plan(
        &mut self,
        case: &Case,
        plan: &Plan,
        mut observe: impl FnMut(usize) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        self.add("summary.json", plan.summary().as_bytes())?;
        plan.tables().iter().try_for_each(|table| self.add_table(table))?;
        if plan.paths.is_empty() {
            return Ok(());
        }
        if plan.paths.iter().any(|path| path.inflows.len() != case.data().hydro.len()) {
            return Err(Fault::new("", "the plan is not a plan of this case").into());
        }
        let mut files = Vec::new();
        for (done, path) in plan.paths.iter().enumerate() {
            if observe(done).is_break() {
                return Err(Error::Cancelled);
            }
            let start = path.solution.inflow_start.to_string();
            for (place, table) in path.tables().iter().enumerate() {
                let name = format!("{PATHS}{}.csv", table.name);
                if done == 0 {
                    files.push(self.create(&name)?);
                    write_header(table, &["inflow_start", "scenario"], &files[place])
                        .map_err(|error| self.failure(&name, error))?;
                }
                write_rows(table, &[&start, &path.scenario], &files[place])
                    .map_err(|error| self.failure(&name, error))?;
            }
        }
        let name = format!("{PATHS}series.csv");
        let mut file = BufWriter::new(self.create(&name)?);
        let series = plan.paths.iter().map(|path| (path.scenario.clone(), &path.inflows[..]));
        inflows::write_series(&mut file, case, plan.start, series)
            .and_then(|()| file.flush())
            .map_err(|error| self.failure(&name, error))
    }
}
