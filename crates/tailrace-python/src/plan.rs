//! A plan, and what can be had from it.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use tailrace::Output;
use tailrace_report::{plan_report, write_plan};

use crate::call::{detached, watched};
use crate::case::Case;
use crate::frames::{self, ColumnParts};
use crate::options::{Files, choice, plan_options, write_options};
use crate::stored;

#[pyclass(frozen, module = "tailrace._native")]
pub struct Plan(tailrace::plan::Plan);

#[pymethods]
impl Plan {
    /// The text of `summary.json`.
    fn summary(&self) -> String {
        self.0.summary()
    }

    /// Nothing if there is no schedule.
    fn table(&self, py: Python<'_>, name: &str) -> PyResult<Option<Vec<ColumnParts>>> {
        frames::find(py, self.0.tables(), name)
    }

    /// Each path's name and the first month of its inflows.
    fn paths(&self) -> Vec<(&str, String)> {
        let paths = self.0.paths.iter();
        paths.map(|path| (&path.scenario[..], path.solution.inflow_start.to_string())).collect()
    }

    fn path_table(
        &self,
        py: Python<'_>,
        index: usize,
        name: &str,
    ) -> PyResult<Option<Vec<ColumnParts>>> {
        frames::find(
            py,
            self.0.paths.get(index).map(|path| path.tables()).unwrap_or_default(),
            name,
        )
    }

    fn flows<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        frames::flows(py, self.0.paths.iter().map(|path| &path.inflows))
    }

    fn report(&self, py: Python<'_>, case: &Case, lang: &str) -> PyResult<String> {
        let language = choice("lang", lang)?;
        detached(py, || plan_report(&case.0, &self.0, language))
    }

    fn write(&self, py: Python<'_>, case: &Case, folder: PathBuf, files: Files) -> PyResult<()> {
        let files = write_options(files)?;
        watched(py, |watch| {
            write_plan(Output::new(folder)?, &case.0, &self.0, &files, |_| watch.poll()).map(drop)
        })
    }

    fn store(&self, py: Python<'_>) -> String {
        py.detach(|| stored::store(&self.0))
    }

    #[staticmethod]
    fn reopen(py: Python<'_>, text: &str) -> PyResult<Self> {
        detached(py, || stored::reopen("stored plan", text).map(Self))
    }
}

/// The plan, written to `out` if there is one, and its warnings other than the case's.
#[pyfunction]
pub fn plan(
    py: Python<'_>,
    case: &Case,
    out: Option<PathBuf>,
    files: Files,
    progress: Py<PyAny>,
    options: &Bound<'_, PyDict>,
) -> PyResult<(Plan, Vec<String>)> {
    let (options, files) = (plan_options(options)?, write_options(files)?);
    watched(py, |watch| {
        let output = out.map(|folder| Output::for_plan(folder, &options)).transpose()?;
        output.iter().try_for_each(|output| output.expect_also(files.xlsx, files.parquet))?;
        let plan = Plan(tailrace::plan_observed(&case.0, &options, |now| {
            watch.report(&progress, now.percent.into(), 100)
        })?);
        if let Some(output) = output {
            write_plan(output, &case.0, &plan.0, &files, |_| watch.poll())?;
        }
        let own = plan.0.warnings[case.0.warnings().len()..].to_vec();
        Ok((plan, own))
    })
}
