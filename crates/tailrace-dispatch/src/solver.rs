//! From a horizon to a verified solution.

use std::time::{Duration, Instant};

use tailrace_case::{Faults, Horizon};
use tailrace_ipm::{Exit, Profile};
use tailrace_sparse::StagedLdl;

use crate::method::{self, Choices};
use crate::model::{Memory, Model, Purpose};
use crate::newton::Condensed;
use crate::physics::Physics;
use crate::search::{Checked, Ending, Observer, Search};
use crate::{Options, Solution, Status};

/// Solves horizons, keeping its analysis from one to the next. Results never depend on what it
/// solved before, except through [`Solver::solve_next_month`].
#[derive(Default)]
pub struct Solver {
    analysis: Option<StagedLdl>,
    last: Option<Memory>,
    profile: Profile,
    ties: Duration,
}

impl Solver {
    /// For benchmarks: the last solve's analysis, its last run's profile and its time on ties.
    pub fn inspect(&self) -> Option<(&StagedLdl, Profile, Duration)> {
        Some((self.analysis.as_ref()?, self.profile, self.ties))
    }

    /// Solves `horizon` from a cold start. `options.months` and `options.inflow_start` are the
    /// caller's to apply. `observe` sees each iteration and may stop the solve. Only an option out
    /// of range is an error.
    pub fn solve(
        &mut self,
        horizon: &Horizon,
        options: &Options,
        observe: Observer<'_>,
    ) -> Result<Solution, Faults> {
        self.last = None;
        self.solve_next_month(horizon, options, observe)
    }

    /// Like [`Solver::solve`], warm-started: `horizon` is the last one solved without its first
    /// month, with any inflows and initial volumes. Falls back on a cold start.
    pub fn solve_next_month(
        &mut self,
        horizon: &Horizon,
        options: &Options,
        observe: Observer<'_>,
    ) -> Result<Solution, Faults> {
        method::check(options)?;
        let began = Instant::now();
        let physics = Physics::new(horizon);
        let mut model = Model::new(&physics, Purpose::Dispatch, options.deficit_cost);
        let mut system = Condensed::new(&model, self.analysis.take());
        let choices = Choices::new(options, model.units, began);
        let mut search = Search {
            physics: &physics,
            options,
            choices,
            observe,
            log: Vec::new(),
            iterations: 0,
            profile: Profile::default(),
            ties: Duration::ZERO,
        };
        let memory = self.last.take().filter(|memory| choices.automatic && memory.precedes(&model));
        let Ending { exit, point, checked, conflicts } =
            search.find(&mut model, &mut system, memory);

        let residuals = checked.as_ref().map(|checked| checked.residuals);
        let verified = checked.filter(Checked::verified);
        let status = match (&verified, exit) {
            (Some(_), Exit::Converged) => Status::Optimal,
            (Some(_), _) => Status::Feasible,
            _ if !conflicts.is_empty() => Status::Infeasible,
            _ => Status::NotConverged,
        };
        let advice = match status {
            Status::Optimal => None,
            Status::Infeasible => {
                Some("Price or relax the limits listed; one change may clear several.".into())
            }
            _ => Some(method::advice(exit, choices.automatic)),
        };
        self.analysis = Some(system.into_analysis());
        (self.profile, self.ties) = (search.profile, search.ties);
        self.last = (status == Status::Optimal).then(|| model.remember(point));
        Ok(Solution {
            start: horizon.start,
            inflow_start: horizon.inflow_start,
            months: horizon.months,
            options: options.clone(),
            costs: verified.as_ref().map(|checked| checked.costs),
            schedule: verified.map(|checked| checked.schedule),
            iterations: search.iterations,
            log: search.log,
            solve_seconds: began.elapsed().as_secs_f64(),
            status,
            residuals,
            conflicts,
            advice,
            warnings: Vec::new(),
        })
    }
}
