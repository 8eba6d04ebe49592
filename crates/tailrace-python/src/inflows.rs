//! Drawn inflows, and what can be had from them.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use tailrace::{Error, Output};
use tailrace_report::{Language, inflows_report};

use crate::call::{Watch, detached, to_json, watched};
use crate::case::Case;
use crate::options::{choice, inflow_options};
use crate::{frames, stored};

#[pyclass(frozen, module = "tailrace._native")]
pub struct Inflows(tailrace::Inflows);

impl Inflows {
    fn commit(
        &self,
        mut output: Output,
        language: Language,
        watch: &mut Watch,
    ) -> Result<(), Error> {
        output.add_inflows_observed(&self.0, |_| watch.poll())?;
        output.add_report(&inflows_report(&self.0, language))?;
        output.commit().map(drop)
    }
}

#[pymethods]
impl Inflows {
    /// All but the flows, as JSON.
    fn summary(&self) -> String {
        let drawn = &self.0;
        to_json(&serde_json::json!({
            "start": drawn.start,
            "months": drawn.months,
            "scenarios": drawn.series.len(),
            "plants": drawn.plants,
            "statistics": drawn.statistics,
            "warnings": drawn.warnings,
            "notes": drawn.notes(),
        }))
    }

    fn flows<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        frames::flows(py, self.0.series.iter())
    }

    fn report(&self, py: Python<'_>, lang: &str) -> PyResult<String> {
        let language = choice("lang", lang)?;
        Ok(py.detach(|| inflows_report(&self.0, language)))
    }

    fn write(&self, py: Python<'_>, folder: PathBuf, lang: &str) -> PyResult<()> {
        let language = choice("lang", lang)?;
        watched(py, |watch| self.commit(Output::for_inflows(folder)?, language, watch))
    }

    fn store(&self, py: Python<'_>) -> String {
        py.detach(|| stored::store(&self.0))
    }

    #[staticmethod]
    fn reopen(py: Python<'_>, text: &str) -> PyResult<Self> {
        detached(py, || stored::reopen("stored inflows", text).map(Self))
    }
}

/// The inflows, written to `out` if there is one, and their warnings other than the case's.
#[pyfunction]
pub fn inflows(
    py: Python<'_>,
    case: &Case,
    out: Option<PathBuf>,
    lang: &str,
    progress: Py<PyAny>,
    options: &Bound<'_, PyDict>,
) -> PyResult<(Inflows, Vec<String>)> {
    let (options, language) = (inflow_options(options)?, choice("lang", lang)?);
    watched(py, |watch| {
        let output = out.map(Output::for_inflows).transpose()?;
        let drawn = Inflows(tailrace::inflows_observed(&case.0, &options, |now| {
            watch.report(&progress, now.done, now.total)
        })?);
        if let Some(output) = output {
            drawn.commit(output, language, watch)?;
        }
        let own = drawn.0.warnings[case.0.warnings().len()..].to_vec();
        Ok((drawn, own))
    })
}
