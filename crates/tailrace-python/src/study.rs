//! A finished study.

use pyo3::prelude::*;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use tailrace::{Fault, RESULT_FORMAT};

use crate::call::{detached, from_json, to_json};
use crate::options::choice;

const STORED: &str = "stored study";

#[derive(Serialize, Deserialize)]
struct Stored<S> {
    format: u32,
    study: S,
}

#[pyclass(frozen, module = "tailrace._native")]
pub struct Study(pub tailrace::Study);

#[pymethods]
impl Study {
    /// The text of `summary.json`.
    fn summary(&self) -> String {
        self.0.summary()
    }

    fn report(&self, py: Python<'_>, lang: &str) -> PyResult<String> {
        let language = choice("lang", lang)?;
        Ok(py.detach(|| tailrace_report::study_report(&self.0, language)))
    }

    /// The whole study as versioned JSON.
    fn store(&self, py: Python<'_>) -> String {
        let (format, study) = (RESULT_FORMAT, &self.0);
        py.detach(|| to_json(&Stored { format, study }))
    }

    #[staticmethod]
    fn reopen(py: Python<'_>, text: &str) -> PyResult<Self> {
        detached(py, || {
            let Stored::<IgnoredAny> { format, .. } = from_json(STORED, text)?;
            if !(1..=RESULT_FORMAT).contains(&format) {
                let message = format!(
                    "it has format {format} and this release reads up to {RESULT_FORMAT}; \
                     update Tailrace"
                );
                return Err(Fault::new(STORED, message).into());
            }
            from_json(STORED, text).map(|Stored { study, .. }| Self(study))
        })
    }
}
