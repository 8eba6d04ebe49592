//! A validated case, to and from tables of cells.

use std::collections::BTreeMap;
use std::path::PathBuf;

use pyo3::prelude::*;
use tailrace::{Error, Fault, LoadOptions, WhatIf};
use tailrace_case::{Columns, Table, Tables, Value};

use crate::call::{OutputError, detached, from_json, messages, to_json};

/// A filled cell.
#[derive(FromPyObject, IntoPyObject)]
pub enum Cell {
    Number(f64),
    Text(String),
}

/// Headers and rows.
type Cells = (Vec<String>, Vec<Vec<Option<Cell>>>);
type Settings = Vec<(String, Option<Cell>)>;
/// A warning's cause, and the same with its place.
type Warning = (String, String);

/// More dated changes: a file, or its cells.
#[derive(FromPyObject)]
pub enum Changes {
    File(PathBuf),
    Table(Cells),
}

fn cell(value: Value) -> Option<Cell> {
    match value {
        Value::Empty => None,
        Value::Number(number) => Some(Cell::Number(number)),
        Value::Text(text) => Some(Cell::Text(text)),
    }
}

fn value(cell: Option<Cell>) -> Value {
    match cell {
        None => Value::Empty,
        Some(Cell::Number(number)) => Value::Number(number),
        Some(Cell::Text(text)) => Value::Text(text),
    }
}

fn map_cells<A, B>(rows: Vec<Vec<A>>, map: fn(A) -> B) -> Vec<Vec<B>> {
    let row = |row: Vec<A>| row.into_iter().map(map).collect();
    rows.into_iter().map(row).collect()
}

#[pyclass(frozen, module = "tailrace._native")]
pub struct Case(pub tailrace::Case);

impl Case {
    fn from_tables(tables: &Tables) -> Result<Self, Error> {
        Ok(Self(tailrace::Case::from_tables(tables)?.0))
    }
}

#[pymethods]
impl Case {
    /// A case of these settings and tables, and of `base`'s for the tables not given.
    #[staticmethod]
    fn build(
        py: Python<'_>,
        settings: Settings,
        tables: BTreeMap<String, Cells>,
        base: Option<&Self>,
    ) -> PyResult<Self> {
        detached(py, || {
            let mut all = base.map_or_else(Tables::default, |base| base.0.to_tables(Columns::Used));
            all.settings = Vec::from_iter(settings.into_iter().map(|(key, one)| (key, value(one))));
            all.tables.retain(|table| !tables.contains_key(&table.name));
            for (name, (headers, rows)) in tables {
                all.tables.push(Table { name, headers, rows: map_cells(rows, value) });
            }
            Self::from_tables(&all)
        })
    }

    /// The case with what-ifs, spelled as the command line's.
    fn what_if(
        &self,
        py: Python<'_>,
        scale: Vec<String>,
        initial_storage: Vec<String>,
        changes: Vec<Changes>,
    ) -> PyResult<Self> {
        let read = |changes| match changes {
            Changes::File(path) => WhatIf::changes_file(&path),
            Changes::Table((headers, rows)) => {
                let (name, rows) = ("changes".to_owned(), map_cells(rows, value));
                WhatIf::changes_table(&Table { name, headers, rows })
            }
        };
        detached(py, || {
            let all = (scale.iter().map(|text| WhatIf::scale(text)))
                .chain(initial_storage.iter().map(|text| WhatIf::initial_storage(text)))
                .chain(changes.into_iter().map(read));
            Ok(Self(self.0.what_if(&all.collect::<Result<Vec<_>, _>>()?)?))
        })
    }

    fn settings(&self) -> Settings {
        let settings = self.0.to_tables(Columns::All).settings.into_iter();
        settings.map(|(key, one)| (key, cell(one))).collect()
    }

    fn table(&self, name: &str) -> Option<Cells> {
        let mut tables = self.0.to_tables(Columns::All).tables.into_iter();
        let table = tables.find(|table| table.name == name)?;
        Some((table.headers, map_cells(table.rows, cell)))
    }

    fn warnings(&self) -> Vec<Warning> {
        let both = |fault: &Fault| (fault.message.clone(), fault.to_string());
        self.0.warnings().iter().map(both).collect()
    }

    fn write(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let written = py.detach(|| self.0.write(&path));
        written.map_err(|faults| OutputError::new_err(faults.to_string()))
    }

    /// The tables as JSON. The setting `format` is its version, which `reopen` checks.
    fn store(&self, py: Python<'_>) -> String {
        py.detach(|| to_json(&self.0.to_tables(Columns::Used)))
    }

    #[staticmethod]
    fn reopen(py: Python<'_>, text: &str) -> PyResult<Self> {
        detached(py, || Self::from_tables(&from_json("stored case", text)?))
    }
}

/// The case, its warnings and a deck's notes.
#[pyfunction]
pub fn load(
    py: Python<'_>,
    path: PathBuf,
    final_storage: Option<f64>,
) -> PyResult<(Case, Vec<String>, Vec<String>)> {
    let mut options = LoadOptions::default();
    options.final_storage = final_storage;
    let loaded = detached(py, || tailrace::load_with(path, &options))?;
    let (warnings, notes) = (messages(&loaded.warnings), messages(&loaded.notes));
    Ok((Case(loaded.case), warnings, notes))
}

#[pyfunction]
pub fn example() -> Case {
    Case(tailrace::example())
}
