//! One solve, and what can be had from it.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use tailrace::Output;

use crate::call::{detached, to_json, watched};
use crate::case::Case;
use crate::frames::{self, ColumnParts};
use crate::options::{Files, choice, solve_options, write_options};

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
        frames::find(py, py.detach(|| tailrace::tables(&self.0)), name)
    }

    fn report(&self, py: Python<'_>, case: &Case, lang: &str) -> PyResult<String> {
        let language = choice("lang", lang)?;
        detached(py, || tailrace_report::report(&case.0, &self.0, language))
    }

    fn write(&self, py: Python<'_>, case: &Case, folder: PathBuf, files: Files) -> PyResult<()> {
        let options = write_options(files)?;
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
