//! Calls into the library: without the GIL, stopped by Ctrl-C, and failing with our exceptions.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use pyo3::import_exception;
use pyo3::prelude::*;
use tailrace::{Error, Fault};

import_exception!(tailrace._errors, InputError);
import_exception!(tailrace._errors, OutputError);

/// Taking the GIL can mean waiting for another thread, so it is not done at every iteration.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// Runs `work` without the GIL.
pub fn detached<T: Send>(
    py: Python<'_>,
    work: impl Send + FnOnce() -> Result<T, Error>,
) -> PyResult<T> {
    py.detach(work).map_err(exception)
}

/// Like [`detached`], for work that polls its [`Watch`]. What stopped it is what is raised.
pub fn watched<T: Send>(
    py: Python<'_>,
    work: impl Send + FnOnce(&mut Watch) -> Result<T, Error>,
) -> PyResult<T> {
    let mut watch = Watch { polled: Instant::now(), raised: None, reported: None };
    let outcome = detached(py, || work(&mut watch));
    watch.raised.map_or(outcome, Err)
}

/// The way back into Python from long work.
pub struct Watch {
    polled: Instant,
    raised: Option<PyErr>,
    reported: Option<usize>,
}

impl Watch {
    /// Lets Python's signal handlers run, and breaks if one raises.
    pub fn poll(&mut self) -> ControlFlow<()> {
        if self.polled.elapsed() < SIGNAL_INTERVAL {
            return ControlFlow::Continue(());
        }
        self.polled = Instant::now();
        self.attach(|py| py.check_signals())
    }

    /// Calls `progress` if the count has changed, and then [polls](Self::poll).
    pub fn report(&mut self, progress: &Py<PyAny>, done: usize, total: usize) -> ControlFlow<()> {
        if self.reported.replace(done) != Some(done) {
            self.attach(|py| progress.call1(py, (done, total)).map(drop))?;
        }
        self.poll()
    }

    /// Runs `call` with the GIL, and breaks if it raises.
    fn attach(&mut self, call: impl FnOnce(Python<'_>) -> PyResult<()>) -> ControlFlow<()> {
        Python::attach(call).map_or_else(
            |raised| {
                self.raised = Some(raised);
                ControlFlow::Break(())
            },
            ControlFlow::Continue,
        )
    }
}

fn exception(error: Error) -> PyErr {
    match error {
        Error::Output { .. } => OutputError::new_err(error.to_string()),
        _ => InputError::new_err(error.to_string()),
    }
}

/// The messages of `faults`, as the command line shows them.
pub fn messages(faults: &[Fault]) -> Vec<String> {
    faults.iter().map(Fault::to_string).collect()
}

/// `value` as JSON, every number exact.
pub fn to_json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("our types have only text keys")
}

/// What [`to_json`] wrote; `what` names it in an error.
pub fn from_json<T: serde::de::DeserializeOwned>(what: &str, text: &str) -> Result<T, Error> {
    serde_json::from_str(text)
        .map_err(|error| Fault::new(what, format!("it is damaged: {error}")).into())
}
