//! A comparison of two folders of results.

use std::path::PathBuf;

use pyo3::prelude::*;
use tailrace::Output;
use tailrace_report::{diff_report, write_diff};

use crate::call::{detached, to_json};
use crate::options::choice;
use crate::stored;

#[pyclass(frozen, module = "tailrace._native")]
pub struct Diff(tailrace::Diff);

#[pymethods]
impl Diff {
    /// The rows, the sentences and the printed table, as JSON.
    fn summary(&self) -> String {
        let diff = &self.0;
        to_json(&serde_json::json!({
            "rows": diff.rows,
            "inputs": Vec::from_iter(diff.inputs.iter().map(ToString::to_string)),
            "notes": Vec::from_iter(diff.notes.iter().map(ToString::to_string)),
            "text": diff.to_string(),
        }))
    }

    fn report(&self, py: Python<'_>, lang: &str) -> PyResult<String> {
        let language = choice("lang", lang)?;
        Ok(py.detach(|| diff_report(&self.0, language)))
    }

    fn write(&self, py: Python<'_>, folder: PathBuf, lang: &str) -> PyResult<()> {
        let language = choice("lang", lang)?;
        detached(py, || write_diff(Output::new(folder)?, &self.0, language).map(drop))
    }

    fn store(&self, py: Python<'_>) -> String {
        py.detach(|| stored::store(&self.0))
    }

    #[staticmethod]
    fn reopen(py: Python<'_>, text: &str) -> PyResult<Self> {
        detached(py, || stored::reopen("stored diff", text).map(Self))
    }
}

#[pyfunction]
pub fn diff(py: Python<'_>, a: PathBuf, b: PathBuf) -> PyResult<Diff> {
    detached(py, || tailrace::diff(a, b).map(Diff))
}
