//! The CSV tables of a run, read one scenario at a time.

use std::collections::HashMap;
use std::fs::File;
use std::path::PathBuf;

use csv::StringRecord;
use tailrace_case::Month;

use crate::Error;
use crate::levels::{At, Source, System};

/// A column of the results. Those that vary by block are in the `_blocks` table too.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Column {
    Demand,
    Deficit,
    MarginalCost,
    Ear,
    MaxEar,
    Ena,
    HydroGeneration,
    Turbined,
    Spill,
    NetHead,
    Volume,
    WaterValue,
    ThermalGeneration,
    Flow,
}

/// Each column's table and header, and whether it varies by block, in the order of [`Column`].
const COLUMNS: [(Source, &str, bool); 14] = [
    (Source::Subsystems, "demand", true),
    (Source::Subsystems, "deficit", true),
    (Source::Subsystems, "marginal_cost", true),
    (Source::Rees, "ear", false),
    (Source::Rees, "max_ear", false),
    (Source::Rees, "ena", false),
    (Source::Hydro, "generation", true),
    (Source::Hydro, "turbined", true),
    (Source::Hydro, "spill", true),
    (Source::Hydro, "net_head", true),
    (Source::Hydro, "volume", false),
    (Source::Hydro, "water_value", false),
    (Source::Thermal, "generation", true),
    (Source::Lines, "flow", true),
];

impl Column {
    pub fn source(self) -> Source {
        COLUMNS[self as usize].0
    }
}

/// The columns that tell one scenario's rows from another's.
const KEYS: [&str; 2] = ["inflow_start", "scenario"];

/// A scenario that has a schedule.
pub(crate) struct Scenario {
    /// Its row in `scenarios.csv`, from 1.
    pub number: i64,
    key: Vec<String>,
}

struct Table {
    name: String,
    reader: csv::Reader<File>,
    headers: StringRecord,
    row: StringRecord,
}

impl Table {
    fn open(name: String, path: PathBuf) -> Result<Self, Error> {
        let failed = |error| Error::file(&name, error);
        let mut reader = csv::Reader::from_path(path).map_err(failed)?;
        let headers = reader.headers().map_err(failed)?.clone();
        Ok(Self { name, reader, headers, row: StringRecord::new() })
    }

    fn column(&self, header: &str) -> Result<usize, Error> {
        let place = self.headers.iter().position(|one| one == header);
        place.ok_or_else(|| Error::file(&self.name, format!("it has no column `{header}`")))
    }

    fn keys(&self) -> Vec<usize> {
        KEYS.iter().filter_map(|key| self.column(key).ok()).collect()
    }

    fn advance(&mut self) -> Result<bool, Error> {
        self.reader.read_record(&mut self.row).map_err(|error| Error::file(&self.name, error))
    }

    fn misfit(&self) -> Error {
        let line = self.row.position().map_or(0, csv::Position::line);
        Error::file(&self.name, format!("row {line} is not that of a run of this case"))
    }
}

/// Those of `scenarios.csv`; a run without that table has one.
pub(crate) fn scenarios(path_of: &dyn Fn(&str) -> PathBuf) -> Result<Vec<Scenario>, Error> {
    let (name, mut all) = ("scenarios.csv", Vec::new());
    if !path_of(name).is_file() {
        return Ok(vec![Scenario { number: 1, key: Vec::new() }]);
    }
    let mut table = Table::open(name.to_owned(), path_of(name))?;
    let (keys, cost) = (table.keys(), table.column("total_cost")?);
    for number in 1.. {
        if !table.advance()? {
            break;
        }
        if !table.row[cost].is_empty() {
            let key = keys.iter().map(|&column| table.row[column].to_owned()).collect();
            all.push(Scenario { number, key });
        }
    }
    Ok(all)
}

/// The place of each name, as a CSV table spells it: one that starts like a formula has an
/// apostrophe before it.
fn places(names: &[String]) -> HashMap<String, usize> {
    let spelled = |name: &String| {
        let bare = name.trim_start_matches('\'').trim_start();
        if bare.starts_with(['=', '+', '-', '@']) { format!("'{name}") } else { name.clone() }
    };
    names.iter().map(spelled).zip(0..).collect()
}

/// The tables, and the values of the scenario read last.
pub(crate) struct Results {
    /// Each with whether it is by block.
    tables: Vec<(Source, bool, Table)>,
    /// By column; then by row, month and slot.
    values: Vec<Vec<f64>>,
    months: usize,
    slots: usize,
}

impl Results {
    pub fn open(system: &System, path_of: &dyn Fn(&str) -> PathBuf) -> Result<Self, Error> {
        let mut tables = Vec::new();
        for source in Source::ALL.into_iter().filter(|&source| !system.names(source).is_empty()) {
            let open = |end: &str| {
                let name = format!("{}{end}.csv", source.name());
                Table::open(name.clone(), path_of(&name))
            };
            if source == Source::Rees {
                // A solution stored before these were counted has no rows of them.
                if path_of("rees.csv").is_file() && open("")?.advance()? {
                    tables.push((source, false, open("")?));
                }
                continue;
            }
            tables.push((source, false, open("")?));
            if system.horizon.has_blocks() {
                tables.push((source, true, open("_blocks")?));
            }
        }
        let (months, slots) = (system.horizon.months, 1 + system.horizon.block_names().len());
        let cells = |(source, ..): &(Source, _, _)| system.names(*source).len() * months * slots;
        let values = COLUMNS.iter().map(|column| vec![0.0; cells(column)]).collect();
        Ok(Self { tables, values, months, slots })
    }

    pub fn has(&self, source: Source) -> bool {
        self.tables.iter().any(|table| table.0 == source)
    }

    pub fn get(&self, column: Column, row: usize, at: At) -> f64 {
        self.values[column as usize][(row * self.months + at.t) * self.slots + at.slot()]
    }

    /// Moves on to `scenario`, which must be the next in every table.
    pub fn read(&mut self, system: &System, scenario: &Scenario) -> Result<(), Error> {
        let Self { months, slots, .. } = *self;
        let blocks = places(system.horizon.block_names());
        for (source, by_block, table) in &mut self.tables {
            let names = places(system.names(*source));
            let mut columns = Vec::new();
            for (index, &(own, header, varies)) in COLUMNS.iter().enumerate() {
                if own == *source && (varies || !*by_block) {
                    columns.push((index, table.column(header)?));
                }
            }
            let (keys, name, month) = (table.keys(), table.column("name")?, table.column("month")?);
            let block = by_block.then(|| table.column("block")).transpose()?;
            let cell = |row: &StringRecord| {
                let t = row[month].parse::<Month>().ok()? - system.horizon.start;
                let t = usize::try_from(t).ok().filter(|&t| t < months)?;
                let slot = block.map_or(Some(0), |block| Some(blocks.get(&row[block])? + 1))?;
                let own = keys.iter().map(|&key| &row[key]).eq(&scenario.key);
                own.then_some((names.get(&row[name])? * months + t) * slots + slot)
            };
            let per_month = |t| if *by_block { system.blocks(t).count() } else { 1 };
            for _ in 0..names.len() * (0..months).map(per_month).sum::<usize>() {
                let cell = if table.advance()? { cell(&table.row) } else { None };
                let cell = cell.ok_or_else(|| table.misfit())?;
                for &(index, column) in &columns {
                    self.values[index][cell] =
                        table.row[column].parse().map_err(|_| table.misfit())?;
                }
            }
        }
        Ok(())
    }
}
