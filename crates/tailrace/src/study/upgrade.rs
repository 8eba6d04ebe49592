//! Takes up a journal of format 1, whose entries lack the figures that were added since. Their
//! tables hold each whole schedule, so those figures are computed and nothing is solved again.

use std::io;

use serde::Deserialize;
use serde_json::{Map, Value, json};
use tailrace_case::Horizon;
use tailrace_dispatch::audit;

use super::digest::{self, DIGEST, Frame, TABLES};
use super::journal::{Entry, Journal};
use super::options::StudyOptions;
use super::result::ScenarioResult;
use super::source::Source;
use super::worker::{self, Outcome};
use crate::output::csv::unmarked;
use crate::{Case, Month, Schedule, Solution, Values, energy, table};

/// The tables of format 1 are the first of today's, and so are their columns.
const OLD_TABLES: usize = 6;

/// The study that the journal belongs to.
pub(super) struct Upgrade<'a> {
    pub case: &'a Case,
    pub options: &'a StudyOptions,
    pub source: &'a Source,
    pub frame: &'a Frame,
}

#[derive(Deserialize)]
struct OldDigest {
    result: ScenarioResult,
}

impl Upgrade<'_> {
    /// Today's entry for the scenario that `old` has under `index`.
    pub fn entry(&self, old: &mut Journal, index: usize) -> io::Result<Entry> {
        let OldDigest { result } =
            serde_json::from_reader(io::BufReader::new(old.read(index, DIGEST, 0)?))?;
        let scenario = self.source.get(index).map_err(io::Error::other)?;
        let (horizon, _) =
            worker::model(self.case, self.options, &scenario).map_err(io::Error::other)?;
        let mut solution = Solution::unsolved(&horizon, &self.options.solve);
        (solution.status, solution.iterations) = (result.status, result.iterations);
        (solution.advice, solution.costs) = (result.message, result.costs);
        if let Some(costs) = &mut solution.costs {
            let keys = 1 + usize::from(result.name.is_some());
            let mut schedule = schedule(old, index, keys, &horizon)?;
            energy::add(self.case, &horizon, &mut schedule);
            let (audited, _) = audit(&horizon, &self.options.solve, &schedule);
            costs.unavoidable_penalty = audited.unavoidable_penalty;
            solution.schedule = Some(schedule);
        }
        let outcome =
            Outcome { index, inflow_start: result.inflow_start, name: result.name, solution };
        digest::entry(&outcome, self.frame, true)
    }
}

/// The schedule in an entry's tables, whose rows begin with so many `keys`.
fn schedule(
    old: &mut Journal,
    index: usize,
    keys: usize,
    horizon: &Horizon,
) -> io::Result<Schedule> {
    let mut fields = Map::new();
    for (part, table) in (TABLES..).zip(&table::headers(horizon.start, false)[..OLD_TABLES]) {
        let mut rows = Vec::new();
        let text = old.read(index, part, 0)?;
        for record in csv::ReaderBuilder::new().has_headers(false).from_reader(text).records() {
            let record = record?;
            let cells = table.columns.iter().zip(record.iter().skip(keys));
            rows.push(Map::from_iter(cells.map(|(column, cell)| {
                let value = match column.values {
                    Values::Numbers(_) => json!(cell.parse::<f64>().ok()),
                    _ => json!(unmarked(cell)),
                };
                (column.name.to_owned(), value)
            })));
        }
        let rows = if table.name == "violations" { rows } else { by_name(&rows, horizon.start) };
        fields.insert(table.name.to_owned(), json!(rows));
    }
    let mut schedule: Schedule = serde_json::from_value(fields.into())?;
    schedule.hydro.iter_mut().for_each(|plant| plant.diverted = vec![0.0; horizon.months]);
    Ok(schedule)
}

/// Rows that go month by month from `start`, as one for each name with a list for each column.
fn by_name(rows: &[Map<String, Value>], start: Month) -> Vec<Map<String, Value>> {
    let names = rows.iter().take_while(|row| row.get("month") == Some(&json!(start))).count();
    let gathered = |place: usize| {
        let months = || rows[place..].iter().step_by(names);
        Map::from_iter(rows[place].iter().map(|(column, first)| match column.as_str() {
            "name" => (column.clone(), first.clone()),
            _ => (column.clone(), months().map(|row| json!(row.get(column))).collect()),
        }))
    };
    (0..names).map(gathered).collect()
}
