//! The tables and files of a plan.

use std::io::{BufWriter, Write};
use std::ops::ControlFlow;

use super::{Path, Plan, PlanOptions};
use crate::output::csv::{write_header, write_rows};
use crate::output::{PATHS, path_files, table_files};
use crate::study::tables::percentile_tables;
use crate::{Case, Column, Costs, Error, Fault, Output, Table, inflows, table, tables};

impl Plan {
    /// The tables of a solve for the first month, with `marginal_cost_error` beside each
    /// marginal cost, and then `percentiles` and `energy_percentiles`; none at all without a schedule.
    pub fn tables(&self) -> Vec<Table> {
        let Some(schedule) = &self.first_month else {
            return Vec::new();
        };
        let mut tables = table::of_schedule(schedule, self.start, 1);
        for table in &mut tables {
            let errors = match table.name {
                "subsystems" => self.marginal_cost_error.clone(),
                "subsystems_blocks" => {
                    let cells = table::block_cells(schedule, 1, schedule.subsystems.len());
                    let error = |&(_, row, b): &(_, usize, usize)| {
                        *self.block_marginal_cost_error.get(b)?.get(row)?
                    };
                    cells.iter().map(error).collect()
                }
                _ => continue,
            };
            let errors = errors.into_iter().map(|error| error.unwrap_or(f64::NAN));
            table.columns.push(Column::numbers("marginal_cost_error", errors));
        }
        tables.extend(percentile_tables(self.start, &Vec::from_iter(&self.outlook)));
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
            cost("unavoidable_penalty_cost", |costs| costs.unavoidable_penalty),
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
        output.expect(
            ["percentiles.csv", "energy_percentiles.csv", "report.html"].map(str::to_owned),
        )?;
        output.expect(table_files(options.solve.blocks))?;
        output.expect(path_files(options.solve.blocks).filter(|_| options.paths))?;
        if let Some(series) = options.series.as_ref().filter(|series| output.removes(series)) {
            let cause = "it is among the results that this plan would replace; copy it elsewhere, \
                         or choose another folder";
            return Err(Fault::new(series.display().to_string(), cause).into());
        }
        Ok(output)
    }

    /// Adds the summary and the tables of `plan`, without its paths, as `results.xlsx`, if it has a
    /// schedule.
    pub fn add_plan_workbook(&mut self, plan: &Plan) -> Result<(), Error> {
        match plan.first_month {
            Some(_) => self.add_sheets(&plan.summary(), &plan.tables()),
            None => Ok(()),
        }
    }

    /// Adds the paths of `plan` or, if it kept none, its first month as Parquet files in `sintese/`.
    /// It follows [`add_plan`](Self::add_plan), and if `observe` breaks it ends in [`Error::Cancelled`].
    pub fn add_plan_parquet(
        &mut self,
        case: &Case,
        plan: &Plan,
        mut observe: impl FnMut() -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let case = &case.with_blocks(plan.options.blocks)?;
        let (horizon, prefix) = match plan.paths.is_empty() {
            true => (case.plan_horizon(Some(1), 0)?, ""),
            false => (case.plan_horizon(Some(plan.months), plan.post_study_years)?, PATHS),
        };
        self.add_synthesis(case, &horizon, prefix, &mut observe)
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
