//! A study under way, here or on an executor's workers.

use std::cell::Cell;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use tailrace::StudyOptions;
use tailrace::study::{Scenario, Worker};
use tailrace_report::{Language, study_report};

use crate::call::{detached, from_json, messages, to_json, watched};
use crate::case::Case;
use crate::options::{choice, study_options};
use crate::study::Study;

#[pyclass(module = "tailrace._native")]
pub struct Campaign {
    /// Absent once closed or finished.
    open: Option<tailrace::study::Campaign>,
    /// The options without the paths, which mean nothing to a worker.
    sent_options: StudyOptions,
    language: Language,
}

fn closed() -> PyErr {
    PyRuntimeError::new_err("the study has ended")
}

impl Campaign {
    fn plan(&self) -> PyResult<&tailrace::study::Campaign> {
        self.open.as_ref().ok_or_else(closed)
    }
}

#[pymethods]
impl Campaign {
    #[new]
    fn new(py: Python<'_>, case: &Case, options: &Bound<'_, PyDict>, lang: &str) -> PyResult<Self> {
        let (mut options, language) = (study_options(options)?, choice("lang", lang)?);
        let plan = detached(py, || tailrace::study::Campaign::new(&case.0, &options))?;
        (options.out, options.series) = (None, None);
        Ok(Self { open: Some(plan), sent_options: options, language })
    }

    fn warnings(&self) -> PyResult<Vec<String>> {
        Ok(messages(self.plan()?.warnings()))
    }

    /// The scenarios done, and all of them.
    fn progress(&self) -> PyResult<(usize, usize)> {
        let progress = self.plan()?.progress();
        Ok((progress.done, progress.total))
    }

    fn pending(&self) -> PyResult<Vec<usize>> {
        Ok(self.plan()?.pending())
    }

    /// What `run_scenario` needs besides the case.
    fn task(&self, py: Python<'_>, index: usize) -> PyResult<String> {
        let (plan, options) = (self.plan()?, &self.sent_options);
        detached(py, || Ok(to_json(&(options, plan.scenario(index)?))))
    }

    fn record(&self, py: Python<'_>, outcome: &str) -> PyResult<()> {
        let plan = self.plan()?;
        detached(py, || plan.record(&from_json("outcome", outcome)?))
    }

    /// Runs what is pending on this machine's threads, calling `progress` when the count grows.
    fn run(&self, py: Python<'_>, progress: Py<PyAny>) -> PyResult<()> {
        let plan = self.plan()?;
        watched(py, |watch| plan.run(|now| watch.report(&progress, now.done, now.total)))
    }

    fn finish(&mut self, py: Python<'_>) -> PyResult<Study> {
        let (plan, language) = (self.open.take().ok_or_else(closed)?, self.language);
        let page = |study: &_| study_report(study, language);
        watched(py, |watch| plan.finish_observed(page, || watch.poll()).map(Study))
    }

    /// Frees the output folder now: a traceback can keep this object alive for long.
    fn close(&mut self) {
        self.open = None;
    }
}

thread_local! {
    /// Each of an executor's threads keeps the solver's analysis between its scenarios.
    static WORKER: Cell<Worker> = Cell::default();
}

/// The outcome of a `Campaign.task`, for `Campaign.record`.
#[pyfunction]
pub fn run_scenario(py: Python<'_>, case: &Case, task: &str) -> PyResult<String> {
    watched(py, |watch| {
        let (options, scenario): (StudyOptions, Scenario) = from_json("task", task)?;
        let mut worker = WORKER.take();
        let outcome = worker.run(&case.0, &options, &scenario, || watch.poll());
        WORKER.set(worker);
        Ok(to_json(&outcome?))
    })
}
