//! From a horizon to a verified solution.

use std::time::{Duration, Instant};

use tailrace_case::{Faults, Horizon};
use tailrace_ipm::Profile;
use tailrace_sparse::StagedLdl;

use crate::method::{self, Choices};
use crate::model::{Memory, Model, Purpose};
use crate::newton::Condensed;
use crate::physics::Physics;
use crate::search::{Observer, Search};
use crate::{Options, Solution, unavoidable};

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

    /// Solves `horizon` from a cold start. `options.months`, `inflow_start` and `blocks` are the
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
        let mut search = Search::new(&physics, options, choices, observe);
        let memory = self.last.take().filter(|memory| choices.automatic && memory.precedes(&model));
        let mut ending = search.find(&mut model, &mut system, memory);
        self.analysis = Some(system.into_analysis());
        self.profile = search.profile;
        self.ties = ending.checked.as_ref().map_or(Duration::ZERO, |checked| checked.ties);
        self.last = ending.optimal().then(|| model.remember(std::mem::take(&mut ending.point)));
        let mut solution = search.conclude(ending);
        if let (Some(costs), Some(schedule)) = (&mut solution.costs, &solution.schedule) {
            *costs = unavoidable::add_to(*costs, &physics, schedule);
        }
        Ok(Solution { solve_seconds: began.elapsed().as_secs_f64(), ..solution })
    }
}
