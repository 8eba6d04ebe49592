//! One folder of results: its summary, its record of the inputs and its tables.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;
use tailrace_case::{Fault, Month, limits};

use crate::means::{Means, Reader, Shape};
use crate::record::{self, Record};
use crate::{Kind, Run};

const SUMMARY: &str = "summary.json";
/// The newest `format` of results that this release reads.
const FORMAT: u64 = 1;

pub(crate) struct Folder {
    pub path: PathBuf,
    pub kind: Kind,
    pub start: Month,
    pub months: usize,
    pub summary: Value,
    pub record: Option<Record>,
}

/// A folder's tables, as means over its scenarios.
pub(crate) struct Tables {
    /// A plan's have one month, like its plants'.
    pub subsystems: Means,
    pub hydro: Means,
    pub thermal: Means,
    /// A plan's `percentiles.csv`.
    pub outlook: Option<Means>,
    /// A plan's `energy_percentiles.csv`, if it has one.
    pub energy: Option<Means>,
    /// The keys of a study's scenarios that have a schedule.
    pub solved: BTreeSet<Vec<String>>,
}

pub(crate) fn fault(path: &Path, cause: impl Into<String>) -> Fault {
    Fault::new(path.display().to_string(), cause)
}

fn json(path: &Path) -> Result<Value, Fault> {
    let bytes = fs::read(path).map_err(|error| fault(path, format!("cannot be read: {error}")))?;
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
    serde_json::from_slice(bytes).map_err(|error| fault(path, format!("it is damaged: {error}")))
}

/// Why `path` has no summary.
fn no_results(path: &Path) -> Fault {
    let has = |name: &str| path.join(name).exists();
    let what = if !path.exists() {
        "there is no such folder"
    } else if !path.is_dir() {
        "it is a file"
    } else if has("unfinished-study.bin") {
        return fault(path, "its study has not finished; run that command again to resume it");
    } else if has("case.toml") || has("settings.csv") || has("dger.dat") || has("DGER.DAT") {
        "it holds a case, and not its results"
    } else {
        "it has no summary.json"
    };
    fault(path, format!("{what}; give a folder that `solve`, `study` or `plan` wrote with `--out`"))
}

fn read_record(path: &Path) -> Result<Option<Record>, Fault> {
    if !path.is_file() {
        return Ok(None);
    }
    let value = json(path)?;
    if value["tailrace_inputs"] != record::FORMAT {
        return Ok(None);
    }
    serde_json::from_value(value).map_err(|error| fault(path, format!("it is damaged: {error}")))
}

impl Folder {
    pub fn open(path: &Path) -> Result<Self, Fault> {
        let file = &path.join(SUMMARY);
        if !file.is_file() {
            return Err(no_results(path));
        }
        let summary = json(file)?;
        if let Some(format) = summary["format"].as_u64().filter(|&format| format > FORMAT) {
            let cause = format!("it has format {format}, which needs a later release of Tailrace");
            return Err(fault(file, cause));
        }
        let kind = [Kind::Plan, Kind::Study, Kind::Solve]
            .into_iter()
            .find(|kind| summary.get(kind.cost_key("total")).is_some())
            .ok_or_else(|| fault(file, "it is not the summary of a solve, a study or a plan"))?;
        let damaged =
            |key: &str| fault(file, format!("it is damaged: `{key}` is missing or wrong"));
        let start = summary["start"].as_str().and_then(|text| text.parse().ok());
        let months = summary["months"].as_u64().and_then(|months| usize::try_from(months).ok());
        let status = summary["status"].as_str().ok_or_else(|| damaged("status"))?;
        if summary[kind.cost_key("total")].is_null() {
            let cause = format!(
                "this {kind} ended `{}` and has no schedule to compare; its report.html says why",
                status.escape_debug()
            );
            return Err(fault(path, cause));
        }
        let costs = ["total", "thermal", "deficit", "penalty"].map(|part| kind.cost_key(part));
        if let Some(key) = costs.iter().find(|key| !summary[key].is_number()) {
            return Err(damaged(key));
        }
        Ok(Self {
            path: path.to_owned(),
            kind,
            start: start.ok_or_else(|| damaged("start"))?,
            months: (months.filter(|months| (1..=limits::MONTHS).contains(months)))
                .ok_or_else(|| damaged("months"))?,
            record: read_record(&path.join("inputs.json"))?,
            summary,
        })
    }

    pub fn run(&self) -> Run {
        let text = |value: &Value| value.as_str().map(str::to_owned);
        let texts = |key| self.summary[key].as_array().into_iter().flatten().filter_map(text);
        let recorded = || match self.record.as_ref()?.settings.get("name")? {
            tailrace_case::Value::Text(name) => Some(name.clone()),
            _ => None,
        };
        Run {
            label: self.path.display().to_string(),
            name: text(&self.summary["name"]).or_else(recorded).unwrap_or_default(),
            status: text(&self.summary["status"]).unwrap_or_default(),
            what_ifs: texts("what_ifs").collect(),
            warnings: texts("warnings").collect(),
        }
    }

    pub fn tables(&self) -> Result<Tables, Fault> {
        let solved = if self.kind == Kind::Study { self.solved()? } else { BTreeSet::new() };
        let whole = Shape { start: self.start, months: self.months, copies: solved.len().max(1) };
        let shape = if self.kind == Kind::Plan { Shape { months: 1, ..whole } } else { whole };
        let read = |name: &str, columns: &[&str], optional: &[&str]| {
            Reader::open(&self.path.join(name))?.wide(shape, columns, optional)
        };
        let subsystems = read(
            "subsystems.csv",
            &["demand", "hydro", "thermal", "deficit", "marginal_cost", "stored_energy"],
            &["ear", "max_ear", "ena", "marginal_cost_error"],
        )?;
        let fans = |wanted: bool, path: &Path| {
            (self.kind == Kind::Plan && wanted).then(|| Reader::open(path)?.long(whole)).transpose()
        };
        let outlook = fans(true, &self.path.join("percentiles.csv"))?;
        let energy = self.path.join("energy_percentiles.csv");
        let energy = fans(energy.exists(), &energy)?;
        for (name, table) in [("subsystems", Some(&subsystems)), ("percentiles", outlook.as_ref())]
        {
            if table.is_some_and(|table| table.names().next().is_none()) {
                return Err(fault(&self.path.join(format!("{name}.csv")), "it has lost its rows"));
            }
        }
        Ok(Tables {
            subsystems,
            hydro: read("hydro.csv", &["generation", "incremental_inflow"], &[])?,
            thermal: read("thermal.csv", &["generation"], &[])?,
            outlook,
            energy,
            solved,
        })
    }

    fn solved(&self) -> Result<BTreeSet<Vec<String>>, Fault> {
        let path = &self.path.join("scenarios.csv");
        let mut reader = Reader::open(path)?;
        let (start, cost) = (reader.column("inflow_start")?, reader.column("total_cost")?);
        let key = Vec::from_iter(std::iter::once(start).chain(reader.column("scenario").ok()));
        let mut solved = BTreeSet::new();
        while reader.advance()? {
            if !reader.cell(cost).is_empty() {
                solved.insert(key.iter().map(|&column| reader.cell(column).to_owned()).collect());
            }
        }
        let count = |key: &str| self.summary[key].as_u64().unwrap_or(0);
        let expected = count("scenarios").saturating_sub(count("failed"));
        if solved.len() as u64 != expected {
            let found = solved.len();
            let cause =
                format!("it has {found} scenarios with a cost, and summary.json {expected}");
            return Err(fault(path, cause));
        }
        Ok(solved)
    }
}

impl Kind {
    /// The key in `summary.json` of one part of the cost, or of the `total`.
    pub(crate) fn cost_key(self, part: &str) -> String {
        match (self, part) {
            (Self::Solve, _) | (_, "unavoidable_penalty") => format!("{part}_cost"),
            (Self::Study, "total") => "mean_cost".into(),
            (Self::Study, _) => format!("mean_{part}_cost"),
            (Self::Plan, "total") => "expected_cost".into(),
            (Self::Plan, _) => format!("expected_{part}_cost"),
        }
    }
}
