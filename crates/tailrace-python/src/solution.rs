//! One solve, and what can be had from it.

use std::path::PathBuf;

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyNotImplementedError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use tailrace::{Column, Month, Output, Values};
use tailrace_report::WriteOptions;

use crate::call::{detached, to_json, watched};
use crate::case::Case;
use crate::options::{choice, solve_options};

/// A column's name, kind and values.
type ColumnParts = (&'static str, &'static str, Py<PyAny>);

fn parts(py: Python<'_>, column: Column) -> PyResult<ColumnParts> {
    // How pandas numbers a monthly period.
    let ordinal = |month: Month| (month.year() - 1970) * 12 + month.number() as i32 - 1;
    let (kind, values) = match column.values {
        Values::Months(months) => {
            let ordinals = Vec::from_iter(months.into_iter().map(ordinal));
            ("months", ordinals.into_py_any(py))
        }
        Values::Text(texts) => ("text", texts.into_py_any(py)),
        Values::Numbers(numbers) => ("numbers", numbers.into_py_any(py)),
        _ => return Err(PyNotImplementedError::new_err(column.name)),
    };
    Ok((column.name, kind, values?))
}

#[pyclass(frozen, module = "tailrace._native")]
pub struct Solution(tailrace::Solution);

#[pymethods]
impl Solution {
    /// The text of `summary.json`.
    fn summary(&self) -> String {
        tailrace::summary(&self.0)
    }

    /// The iteration log as JSON.
    fn log(&self) -> String {
        to_json(&self.0.log)
    }

    /// Nothing if there is no schedule.
    fn table(&self, py: Python<'_>, name: &str) -> PyResult<Option<Vec<ColumnParts>>> {
        let mut tables = py.detach(|| tailrace::tables(&self.0)).into_iter();
        let columns = tables.find(|table| table.name == name).map(|it| it.columns);
        columns.map(|columns| columns.into_iter().map(|one| parts(py, one)).collect()).transpose()
    }

    fn report(&self, py: Python<'_>, case: &Case, lang: &str) -> PyResult<String> {
        let language = choice("lang", lang)?;
        detached(py, || tailrace_report::report(&case.0, &self.0, language))
    }

    fn write(
        &self,
        py: Python<'_>,
        case: &Case,
        folder: PathBuf,
        lang: &str,
        xlsx: bool,
    ) -> PyResult<()> {
        let mut options = WriteOptions::default();
        options.language = choice("lang", lang)?;
        options.xlsx = xlsx;
        detached(py, || {
            tailrace_report::write(Output::new(folder)?, &case.0, &self.0, &options).map(drop)
        })
    }

    fn store(&self, py: Python<'_>) -> String {
        py.detach(|| tailrace::store(&self.0))
    }

    #[staticmethod]
    fn reopen(py: Python<'_>, text: &str) -> PyResult<Self> {
        detached(py, || tailrace::reopen(text).map(Self))
    }
}

#[pyfunction]
pub fn solve(py: Python<'_>, case: &Case, options: &Bound<'_, PyDict>) -> PyResult<Solution> {
    let options = solve_options(options)?;
    watched(py, |watch| tailrace::solve_observed(&case.0, &options, |_| watch.poll()).map(Solution))
}
