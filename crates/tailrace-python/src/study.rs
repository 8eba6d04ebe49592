//! A finished study.

use pyo3::prelude::*;

use crate::call::detached;
use crate::frames::{self, ColumnParts};
use crate::options::choice;
use crate::stored;

#[pyclass(frozen, module = "tailrace._native")]
pub struct Study(pub tailrace::Study);

#[pymethods]
impl Study {
    /// The text of `summary.json`.
    fn summary(&self) -> String {
        self.0.summary()
    }

    /// Nothing for a table of statistics, if no scenario has a schedule.
    fn table(&self, py: Python<'_>, name: &str) -> PyResult<Option<Vec<ColumnParts>>> {
        frames::find(py, py.detach(|| self.0.tables()), name)
    }

    fn report(&self, py: Python<'_>, lang: &str) -> PyResult<String> {
        let language = choice("lang", lang)?;
        Ok(py.detach(|| tailrace_report::study_report(&self.0, language)))
    }

    /// The whole study as versioned JSON.
    fn store(&self, py: Python<'_>) -> String {
        py.detach(|| stored::store(&self.0))
    }

    #[staticmethod]
    fn reopen(py: Python<'_>, text: &str) -> PyResult<Self> {
        detached(py, || stored::reopen("stored study", text).map(Self))
    }
}
