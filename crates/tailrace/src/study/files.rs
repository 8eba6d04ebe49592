//! The files of a finished study.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use serde::Serialize;

use super::digest::{TABLES, key};
use super::journal::Journal;
use super::options::Policy;
use super::prices::Prices;
use super::result::{Area, BrokenLimit, Hedging, ScenarioResult, Statistics, Study, Synthetic};
use crate::fan::Fan;
use crate::output::csv::{write_header, write_rows};
use crate::{
    Column, Costs, Error, Month, Options, Output, RESULT_FORMAT, Schedule, Status, Table, table,
};

const SCENARIOS: &str = "scenarios.csv";
/// The files that a solve lacks, with the ways in which each can begin.
const OWN_FILES: [(&str, &[&str]); 3] = [
    (SCENARIOS, &["inflow_start,status,", "inflow_start,scenario,status,"]),
    ("risk.csv", &["year,name,deficit_risk,"]),
    ("percentiles.csv", &["month,name,quantity,"]),
];

/// Refuses a folder that the study could not write to when it ends.
pub(super) fn check(folder: &Path) -> Result<Output, Error> {
    let output = Output::new(folder)?;
    for (name, beginnings) in OWN_FILES {
        let path = folder.join(name);
        let mut head = Vec::new();
        if path.is_file() {
            let read = File::open(&path).and_then(|file| file.take(64).read_to_end(&mut head));
            read.map_err(|error| Error::output(&path, error))?;
        }
        let is_ours = beginnings.iter().any(|one| head.starts_with(one.as_bytes()));
        if !is_ours && path.symlink_metadata().is_ok() {
            let reason =
                "it exists and is not a result of Tailrace; move it or choose another folder";
            return Err(Error::output(&path, reason));
        }
    }
    Ok(output)
}

/// Removes earlier results from a folder that passed [`check`], and what a study that was killed
/// while writing its own left behind.
pub(super) fn clear(output: Output, folder: &Path) -> Result<(), Error> {
    output.commit()?;
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let (path, name) = (entry.path(), entry.file_name());
        if name.to_string_lossy().starts_with(".tailrace-partial-") {
            fs::remove_dir_all(&path).map_err(|error| Error::output(&path, error))?;
        }
    }
    Ok(())
}

/// Adds every file but the report. The long tables are copied from the journal as they are.
pub(super) fn add(
    output: &mut Output,
    folder: &Path,
    study: &Study,
    journal: &mut Journal,
) -> Result<(), Error> {
    output.add("summary.json", study.summary().as_bytes())?;
    let failed = |name: &str, error: io::Error| Error::output(&folder.join(name), error);
    write_scenarios(study, output.create(SCENARIOS)?).map_err(|error| failed(SCENARIOS, error))?;
    let Some(statistics) = &study.statistics else {
        return Ok(());
    };
    output.add_table(&risk_table(statistics))?;
    output.add_table(&percentile_table(study.start, &Vec::from_iter(areas(statistics))))?;
    let key = key("inflow_start", study.is_of_series().then_some("scenario"));
    let headers = table::of_schedule(&Schedule::default(), study.start, 0);
    for (part, table) in (TABLES..).zip(&headers) {
        let name = format!("{}.csv", table.name);
        let mut file = output.create(&name)?;
        let mut write = || {
            write_header(table, &key, &file)?;
            (0..study.scenarios.len()).try_for_each(|index| {
                io::copy(&mut journal.read(index, part, 0)?, &mut file).map(drop)
            })
        };
        write().map_err(|error| failed(&name, error))?;
    }
    Ok(())
}

/// Written a row at a time, so that no second copy of the list is held.
fn write_scenarios(study: &Study, file: File) -> io::Result<()> {
    let mut file = BufWriter::new(file);
    let mut line = Vec::new();
    for (index, result) in study.scenarios.iter().enumerate() {
        let table = scenario_row(result);
        if index == 0 {
            write_header(&table, &[], &mut line)?;
        }
        write_rows(&table, &[], &mut line)?;
        file.write_all(&line)?;
        line.clear();
    }
    file.flush()
}

fn scenario_row(result: &ScenarioResult) -> Table {
    let text = |name, text: &str| Column::text(name, [text].into_iter());
    let number =
        |name, value: Option<f64>| Column::numbers(name, [value.unwrap_or(f64::NAN)].into_iter());
    let cost = |name, part: fn(Costs) -> f64| number(name, result.costs.map(part));
    let mut columns = vec![text("inflow_start", &result.inflow_start.to_string())];
    columns.extend(result.name.as_ref().map(|name| text("scenario", name)));
    columns.extend([
        text("status", &result.status.to_string()),
        cost("total_cost", |costs| costs.total),
        number("deficit_mw_months", result.deficit_mw_months),
        text("iterations", &result.iterations.to_string()),
        cost("thermal_cost", |costs| costs.thermal),
        cost("deficit_cost", |costs| costs.deficit),
        cost("penalty_cost", |costs| costs.penalty),
        text("message", result.message.as_deref().unwrap_or_default()),
    ]);
    Table { name: "scenarios", columns }
}

fn areas(statistics: &Statistics) -> impl Iterator<Item = &Area> {
    std::iter::once(&statistics.system).chain(&statistics.subsystems)
}

#[derive(Serialize)]
struct Risk<'a> {
    year: i32,
    name: &'a str,
    deficit_risk: f64,
    above_criterion: bool,
    expected_unserved_mwh: f64,
}

fn risks(statistics: &Statistics) -> Vec<Risk<'_>> {
    let of_year = |(y, &year): (usize, &i32)| {
        areas(statistics).map(move |area| Risk {
            year,
            name: &area.name,
            deficit_risk: area.deficit_risk[y],
            above_criterion: area.deficit_risk[y] > Study::RISK_CRITERION,
            expected_unserved_mwh: area.expected_unserved_mwh[y],
        })
    };
    statistics.years.iter().enumerate().flat_map(of_year).collect()
}

fn risk_table(statistics: &Statistics) -> Table {
    let risks = risks(statistics);
    let rows = || risks.iter();
    let years: Vec<String> = rows().map(|row| row.year.to_string()).collect();
    let truth = |value| if value { "true" } else { "false" };
    let columns = vec![
        Column::text("year", years.iter().map(String::as_str)),
        Column::text("name", rows().map(|row| row.name)),
        Column::numbers("deficit_risk", rows().map(|row| row.deficit_risk)),
        Column::text("above_criterion", rows().map(|row| truth(row.above_criterion))),
        Column::numbers("expected_unserved_mwh", rows().map(|row| row.expected_unserved_mwh)),
    ];
    Table { name: "risk", columns }
}

/// The fans of `areas`, whose first month is `start`.
pub(crate) fn percentile_table(start: Month, areas: &[&Area]) -> Table {
    let mut rows: Vec<(usize, &str, &str, &Fan)> = Vec::new();
    for t in 0..areas.first().map_or(0, |area| area.thermal.mean.len()) {
        for area in areas {
            let fans = [
                ("marginal_cost", &area.marginal_cost),
                ("stored_energy", &area.stored_energy),
                ("thermal", &area.thermal),
            ];
            rows.extend(fans.map(|(quantity, fan)| (t, area.name.as_str(), quantity, fan)));
        }
    }
    let numbers = |name, line: fn(&Fan) -> &Vec<f64>| {
        Column::numbers(name, rows.iter().map(|&(t, _, _, fan)| line(fan)[t]))
    };
    let columns = vec![
        Column::months("month", rows.iter().map(|row| start + row.0)),
        Column::text("name", rows.iter().map(|row| row.1)),
        Column::text("quantity", rows.iter().map(|row| row.2)),
        numbers("mean", |fan| &fan.mean),
        numbers("p5", |fan| &fan.p5),
        numbers("p25", |fan| &fan.p25),
        numbers("p50", |fan| &fan.p50),
        numbers("p75", |fan| &fan.p75),
        numbers("p95", |fan| &fan.p95),
    ];
    Table { name: "percentiles", columns }
}

/// It holds no time, so that equal studies write equal files.
#[derive(Serialize)]
struct Summary<'a> {
    format: u32,
    status: Status,
    policy: Policy,
    name: &'a str,
    start: Month,
    months: usize,
    scenarios: usize,
    optimal: usize,
    failed: usize,
    iterations: usize,
    mean_cost: Option<f64>,
    mean_thermal_cost: Option<f64>,
    mean_deficit_cost: Option<f64>,
    mean_penalty_cost: Option<f64>,
    cvar_cost: Option<f64>,
    cvar_level: f64,
    expected_unserved_mwh: Option<f64>,
    expected_deficit_mw_months: Option<f64>,
    risk_criterion: f64,
    risk: Vec<Risk<'a>>,
    broken_limits: &'a [BrokenLimit],
    prices: Option<Prices>,
    notes: Vec<String>,
    options: &'a Options,
    tailrace_version: &'static str,
    warnings: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    synthetic: Option<Synthetic>,
    #[serde(skip_serializing_if = "Option::is_none")]
    hedging: Option<Hedging>,
}

impl Study {
    /// The text of `summary.json`.
    pub fn summary(&self) -> String {
        let statistics = self.statistics.as_ref();
        let figure = |figure: fn(&Statistics) -> f64| statistics.map(figure);
        let rows = || self.scenarios.iter();
        let summary = Summary {
            format: RESULT_FORMAT,
            status: self.status(),
            policy: self.policy,
            name: &self.name,
            start: self.start,
            months: self.months,
            scenarios: self.scenarios.len(),
            optimal: rows().filter(|row| row.status == Status::Optimal).count(),
            failed: self.failed().count(),
            iterations: rows().map(|row| row.iterations).sum(),
            mean_cost: figure(|all| all.mean_costs.total),
            mean_thermal_cost: figure(|all| all.mean_costs.thermal),
            mean_deficit_cost: figure(|all| all.mean_costs.deficit),
            mean_penalty_cost: figure(|all| all.mean_costs.penalty),
            cvar_cost: figure(|all| all.cvar_cost),
            cvar_level: Self::CVAR_LEVEL,
            expected_unserved_mwh: figure(|all| all.expected_unserved_mwh),
            expected_deficit_mw_months: figure(|all| all.expected_deficit_mw_months),
            risk_criterion: Self::RISK_CRITERION,
            risk: statistics.map(risks).unwrap_or_default(),
            broken_limits: statistics.map_or(&[], |all| &all.broken_limits),
            prices: self.prices,
            notes: self.notes(),
            options: &self.options,
            tailrace_version: crate::VERSION,
            warnings: &self.warnings,
            synthetic: self.synthetic,
            hedging: self.hedging,
        };
        serde_json::to_string_pretty(&summary).expect("a summary has only text keys") + "\n"
    }

    fn is_of_series(&self) -> bool {
        self.scenarios.iter().any(|row| row.name.is_some())
    }
}
