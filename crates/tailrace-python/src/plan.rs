//! A plan, and what can be had from it.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use tailrace::{Error, Output};
use tailrace_report::{Language, plan_report};

use crate::call::{Watch, detached, watched};
use crate::case::Case;
use crate::frames::{self, ColumnParts};
use crate::options::{choice, plan_options};
use crate::stored;

#[pyclass(frozen, module = "tailrace._native")]
pub struct Plan(tailrace::plan::Plan);

impl Plan {
    fn commit(
        &self,
        mut output: Output,
        case: &Case,
        language: Language,
        watch: &mut Watch,
    ) -> Result<(), Error> {
        output.add_plan(&case.0, &self.0, |_| watch.poll())?;
        output.add_report(&plan_report(&case.0, &self.0, language)?)?;
        output.commit().map(drop)
    }
}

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

    fn write(&self, py: Python<'_>, case: &Case, folder: PathBuf, lang: &str) -> PyResult<()> {
        let language = choice("lang", lang)?;
        watched(py, |watch| self.commit(Output::new(folder)?, case, language, watch))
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
    lang: &str,
    progress: Py<PyAny>,
    options: &Bound<'_, PyDict>,
) -> PyResult<(Plan, Vec<String>)> {
    let (options, language) = (plan_options(options)?, choice("lang", lang)?);
    watched(py, |watch| {
        let output = out.map(|folder| Output::for_plan(folder, &options)).transpose()?;
        let plan = Plan(tailrace::plan_observed(&case.0, &options, |now| {
            watch.report(&progress, now.percent.into(), 100)
        })?);
        if let Some(output) = output {
            plan.commit(output, case, language, watch)?;
        }
        let own = plan.0.warnings[case.0.warnings().len()..].to_vec();
        Ok((plan, own))
    })
}
