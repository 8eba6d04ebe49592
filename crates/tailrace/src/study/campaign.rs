//! A study under way: its scenarios, and those already recorded.

use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fs, io};

use tailrace_dispatch::{Solver, hedge};

use super::digest::Frame;
use super::figures::Calendar;
use super::journal::Journal;
use super::options::{Policy, StudyOptions};
use super::prices::Prices;
use super::result::{Hedging, Study, Synthetic};
use super::source::{Scenario, Source};
use super::upgrade::Upgrade;
use super::worker::{self, Outcome};
use super::{checkpoint, digest, files, fingerprint};
use crate::progress::Progress;
use crate::{Case, Error, Fault, Output, notes};

/// A study under way. Threads may share it. If it has an output folder, dropping it or killing the
/// process at any moment leaves there what the next campaign of the same study resumes from.
pub struct Campaign {
    pub(super) case: Case,
    pub(super) options: StudyOptions,
    source: Source,
    warnings: Vec<Fault>,
    prices: Option<Prices>,
    frame: Frame,
    journal: Mutex<Journal>,
}

impl Campaign {
    /// Lists the scenarios and takes up the progress in `options.out`, which is an error if it is
    /// that of another case, series or options. Earlier results in that folder are removed, so that
    /// they cannot pass for this study's.
    pub fn new(case: &Case, options: &StudyOptions) -> Result<Self, Error> {
        options.check()?;
        let case = &case.with_blocks(options.solve.blocks)?;
        let months = options.solve.months.unwrap_or(case.data().settings.months);
        if months == 0 {
            return Err(Fault::new("", "a study needs at least one month").into());
        }
        let source = Source::new(case, options, months)?;
        let (first, prices) = worker::model(case, options, &source.get(0)?)?;
        let warnings = source.check(case, options, months)?;
        // The solver judges its options now, before the folder is touched.
        let stop = &mut |_: &_| ControlFlow::Break(());
        let last = first.tail(months - 1);
        match options.policy {
            Policy::Stochastic => drop(hedge(&[last], &options.solve, 1, stop)?),
            _ => drop(Solver::default().solve(&last, &options.solve, stop)?),
        }

        let horizon = source.get(0)?.horizon(case, options.solve.months)?;
        let (calendar, transit) = (Calendar::of(&horizon), crate::transit_nodes(case));
        let frame = Frame { horizon, calendar, transit };
        let journal = match &options.out {
            None => checkpoint::temporary(source.len())?,
            Some(folder) => {
                let output = files::check(folder, options)?;
                let header = fingerprint::header(case, options, &source, months)?;
                let journal = checkpoint::open(
                    folder,
                    &header,
                    &Upgrade { case, options, source: &source, frame: &frame },
                )?;
                files::clear(output, folder)?;
                journal
            }
        };
        Ok(Self {
            case: case.clone(),
            options: options.clone(),
            source,
            warnings,
            prices,
            frame,
            journal: Mutex::new(journal),
        })
    }

    /// What was ignored in the file of series, or in the record that the inflow model learns from.
    pub fn warnings(&self) -> &[Fault] {
        &self.warnings
    }

    /// How far it has come.
    pub fn progress(&self) -> Progress {
        Progress { done: self.journal().len(), total: self.source.len() }
    }

    /// The numbers, from 0, of the scenarios not yet recorded.
    pub fn pending(&self) -> Vec<usize> {
        let journal = self.journal();
        let all = 0..self.source.len();
        all.filter(|&index| !journal.has(index)).collect()
    }

    /// The scenario with that number. One of the user's series is read from its file now, and a
    /// synthetic one is drawn now.
    pub fn scenario(&self, index: usize) -> Result<Scenario, Error> {
        Ok(self.source.get(index)?)
    }

    /// Keeps `outcome` on disk. Outcomes may come in any order; a scenario's second is ignored.
    pub fn record(&self, outcome: &Outcome) -> Result<(), Error> {
        if !self.expects(outcome) {
            return Err(Fault::new("", "the outcome is not one of this study's").into());
        }
        digest::entry(outcome, &self.frame, self.options.out.is_some())
            .and_then(|entry| self.journal().append(&entry))
            .map_err(|error| self.journal_error(error))
    }

    /// Takes the statistics once every scenario is recorded, and writes the results if there is an
    /// output folder.
    pub fn finish(self) -> Result<Study, Error> {
        self.conclude(|_, _| Ok(()), || ControlFlow::Continue(()))
    }

    /// Like [`finish`](Self::finish), and writes what `page` returns as `report.html`.
    pub fn finish_with_report(self, page: impl FnOnce(&Study) -> String) -> Result<Study, Error> {
        self.finish_observed(page, || ControlFlow::Continue(()))
    }

    /// Like [`finish_with_report`](Self::finish_with_report), calling `observe` while the files are
    /// written. If it breaks, the call ends in [`Error::Cancelled`] and the study can be resumed.
    pub fn finish_observed(
        self,
        page: impl FnOnce(&Study) -> String,
        observe: impl FnMut() -> ControlFlow<()>,
    ) -> Result<Study, Error> {
        self.conclude(|output, study| output.add_report(&page(study)), observe)
    }

    fn conclude(
        self,
        add_more: impl FnOnce(&mut Output, &Study) -> Result<(), Error>,
        mut observe: impl FnMut() -> ControlFlow<()>,
    ) -> Result<Study, Error> {
        let Progress { done, total } = self.progress();
        if done < total {
            let message = format!("only {done} of the study's {total} scenarios are recorded");
            return Err(Fault::new("", message).into());
        }
        let mut journal = self.journal();
        let (scenarios, statistics) = digest::read(&mut journal, total, &self.frame)
            .map_err(|error| self.journal_error(error))?;
        let settings = &self.case.data().settings;
        let months = self.frame.horizon.months;
        let mut options = self.options.solve.clone();
        options.months = Some(months);
        let warnings = self.case.warnings().iter().chain(&self.warnings);
        let study = Study {
            name: settings.name.clone(),
            policy: self.options.policy,
            prices: self.prices,
            start: settings.start,
            months,
            options,
            scenarios,
            statistics,
            warnings: warnings.map(Fault::to_string).collect(),
            synthetic: self.synthetic(months),
            hedging: self.hedging(months),
            currency: crate::currency(&self.case),
            transit: self.frame.transit.clone(),
            what_ifs: settings.what_ifs.clone(),
            final_storage: notes::final_storage(&self.frame.horizon),
        };
        if let Some(folder) = &self.options.out {
            let mut output = Output::new(folder)?;
            files::add(&mut output, folder, &study, &mut journal)?;
            output.add_inputs(&self.case)?;
            if self.options.parquet {
                output.add_synthesis(&self.case, &self.frame.horizon, "", &mut observe)?;
            }
            if self.options.xlsx {
                output.add_sheets(&study.summary(), &study.tables())?;
            }
            add_more(&mut output, &study)?;
            if observe().is_break() {
                return Err(Error::Cancelled);
            }
            output.commit()?;
            let path = checkpoint::path(Some(folder));
            fs::remove_file(path).map_err(|error| self.journal_error(error))?;
        }
        Ok(study)
    }

    fn synthetic(&self, months: usize) -> Option<Synthetic> {
        let Source::Synthetic(draws, count, _) = &self.source else {
            return None;
        };
        let request = self.options.synthetic_request(*count, months);
        Some(Synthetic {
            seed: request.seed,
            order: request.order,
            trend: draws.trend_months() > 0,
            openings: request.openings,
            risk: request.risks.first().copied().filter(|risk| !risk.is_neutral()),
        })
    }

    fn hedging(&self, months: usize) -> Option<Hedging> {
        let request = self.options.plan_request(&self.case, months);
        (self.options.policy == Policy::Stochastic).then(|| Hedging {
            scenarios: request.scenarios,
            seed: request.seed,
            order: request.order,
            openings: request.openings,
            risk_averse: request.risks.iter().any(|risk| !risk.is_neutral()),
            risk: self.options.risk,
        })
    }

    fn expects(&self, outcome: &Outcome) -> bool {
        let (solution, data) = (&outcome.solution, self.case.data());
        let names = || data.subsystems.iter().map(|row| &row.name);
        outcome.index < self.source.len()
            && self.source.identity(outcome.index) == (outcome.inflow_start, outcome.name.clone())
            && (solution.start, solution.months) == (data.settings.start, self.frame.horizon.months)
            && solution.options.blocks == self.options.solve.blocks
            && (solution.schedule.iter())
                .all(|schedule| schedule.subsystems.iter().map(|row| &row.name).eq(names()))
    }

    fn journal(&self) -> MutexGuard<'_, Journal> {
        // An entry counts only once it is whole, so a panic cannot leave the journal torn.
        self.journal.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn journal_error(&self, error: io::Error) -> Error {
        Error::output(&checkpoint::path(self.options.out.as_deref()), error)
    }
}
