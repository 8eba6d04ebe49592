//! The runs of the interior-point method that one solve takes.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use tailrace_ipm::{self as ipm, Exit, Outcome, Profile, Settings};
use tailrace_sparse::Lanes;

use crate::method::Choices;
use crate::model::{Memory, Model, Purpose};
use crate::newton::Condensed;
use crate::physics::Physics;
use crate::{
    Conflict, Costs, Iteration, Options, Residuals, Schedule, Start, audit, diagnosis, operator,
    prices,
};

pub(crate) type Observer<'a> = &'a mut dyn FnMut(&Iteration) -> ControlFlow<()>;

/// Iterations after which the first path is given up for another, if the choice is ours.
const FIRST_ATTEMPT: usize = 250;
/// The same for a path that the user chose; it leaves iterations for a diagnosis.
const CHOSEN_ATTEMPT: usize = 1500;
const LINEAR_START: usize = 25;
/// A warm start that takes longer than this is worse than a cold one.
const WARM_ATTEMPT: usize = 60;
/// Values this close to a limit are put on it, in the user's units: the first that still verifies.
const SNAPS: [f64; 3] = [3e-4, 3e-5, 0.0];

/// An audited schedule.
pub(crate) struct Checked {
    pub schedule: Schedule,
    pub costs: Costs,
    pub residuals: Residuals,
}

impl Checked {
    pub fn verified(&self) -> bool {
        self.residuals.verified() && self.costs.total.is_finite()
    }
}

pub(crate) struct Ending {
    pub exit: Exit,
    pub point: Vec<Lanes>,
    pub checked: Option<Checked>,
    pub conflicts: Vec<Conflict>,
}

impl Ending {
    fn optimal(&self) -> bool {
        self.exit == Exit::Converged && self.checked.as_ref().is_some_and(Checked::verified)
    }
}

/// One solve: the runs of the interior-point method that it takes, and their common log.
pub(crate) struct Search<'a, 'o> {
    pub physics: &'a Physics<'a>,
    pub options: &'a Options,
    pub choices: Choices,
    pub observe: Observer<'o>,
    pub log: Vec<Iteration>,
    pub iterations: usize,
    pub profile: Profile,
    /// Time spent on breaking ties and auditing the result again.
    pub ties: Duration,
}

impl<'a> Search<'a, '_> {
    /// Nearly always one run. If it fails: a diagnosis, and if that finds the case feasible, a second
    /// run that does not give up on large multipliers.
    pub fn find(
        &mut self,
        model: &mut Model<'_>,
        system: &mut Condensed,
        memory: Option<Memory>,
    ) -> Ending {
        let settings = self.choices.settings;
        let at_most = |iterations: usize| Settings {
            max_iterations: settings.max_iterations.min(iterations),
            ..settings
        };
        if let Some(memory) = memory {
            let start = model.warm_start(self.physics, &memory);
            let ending = self.attempt(model, system, at_most(WARM_ATTEMPT), start);
            if ending.optimal() || self.must_stop(ending.exit) {
                return ending;
            }
        }
        let (start, automatic) = (self.first_start(model), self.choices.automatic);
        let chosen = self.options.max_iterations.unwrap_or(CHOSEN_ATTEMPT);
        let ending = self.attempt(
            model,
            system,
            at_most(if automatic { FIRST_ATTEMPT } else { chosen }),
            start,
        );
        if ending.optimal() || self.must_stop(ending.exit) {
            return ending;
        }
        if !ending.checked.as_ref().is_some_and(Checked::verified) {
            let (exit, conflicts) = self.diagnose();
            if self.must_stop(exit) || !conflicts.is_empty() {
                return Ending { exit, conflicts, ..ending };
            }
        }
        if !automatic && ending.exit != Exit::Diverged {
            return ending;
        }
        let start =
            if automatic { model.cautious_start(self.physics) } else { self.first_start(model) };
        let second = self.attempt(model, system, Settings { patient: true, ..settings }, start);
        if second.checked.as_ref().is_some_and(Checked::verified)
            || !ending.checked.as_ref().is_some_and(Checked::verified)
        {
            second
        } else {
            ending
        }
    }

    fn must_stop(&self, exit: Exit) -> bool {
        matches!(exit, Exit::Interrupted | Exit::TimeLimit)
            || self.iterations >= self.choices.settings.max_iterations
    }

    fn first_start(&mut self, model: &Model<'_>) -> ipm::Start {
        let mut start = model.cold_start(self.physics, self.choices.barrier);
        if self.choices.start == Start::Linear {
            // With no cost there is nothing to be optimal about: any point that fits will do.
            // Limits that leave no interior make the last digits slow, and the start does not need them.
            let (stationarity, gap, max_iterations) = (f64::INFINITY, f64::INFINITY, LINEAR_START);
            let settings =
                Settings { stationarity, gap, max_iterations, ..self.choices.auxiliary() };
            let (linear, outcome) = self.auxiliary(Purpose::LinearStart, settings);
            start = model.thesis_start(&linear, &outcome.point, start.barrier);
        }
        start
    }

    fn diagnose(&mut self) -> (Exit, Vec<Conflict>) {
        // Only the least violation matters, so the solution need not be sharp in every direction.
        let settings =
            Settings { patient: true, gap: 1e-6, stationarity: 1e-4, ..self.choices.auxiliary() };
        let (model, outcome) = self.auxiliary(Purpose::Diagnosis, settings);
        let found = (outcome.exit == Exit::Converged)
            .then(|| diagnosis::conflicts(self.physics, &model, &outcome.point));
        (outcome.exit, found.unwrap_or_default())
    }

    fn auxiliary(&mut self, purpose: Purpose, settings: Settings) -> (Model<'a>, Outcome) {
        let mut model = Model::new(self.physics, purpose, self.options.deficit_cost);
        let (mut system, start) =
            (Condensed::new(&model, None), model.priceless_start(self.physics));
        let outcome = self.run(&mut model, &mut system, settings, start, false);
        (model, outcome)
    }

    fn attempt(
        &mut self,
        model: &mut Model<'_>,
        system: &mut Condensed,
        settings: Settings,
        start: ipm::Start,
    ) -> Ending {
        let Outcome { exit, point, progress, .. } = self.run(model, system, settings, start, true);
        let finite = progress.cost.is_finite()
            && tailrace_sparse::flat(&point).iter().fold(true, |all, x| all & x.is_finite());
        let checked = finite.then(|| self.check(model, &point, exit == Exit::Converged));
        Ending { exit, point, checked, conflicts: Vec::new() }
    }

    /// Runs the method within what is left of the iteration limit. An auxiliary problem's iterates
    /// are shown to the observer, who may want to stop, but not `logged`.
    fn run(
        &mut self,
        model: &mut Model<'_>,
        system: &mut Condensed,
        mut settings: Settings,
        start: ipm::Start,
        logged: bool,
    ) -> Outcome {
        let (before, unit) = (self.iterations, if logged { model.units.cost } else { 0.0 });
        settings.max_iterations =
            settings.max_iterations.min(self.choices.settings.max_iterations - before);
        self.log.reserve(settings.max_iterations.min(4096) + 1);
        let outcome = ipm::solve(model, system, &settings, start, &mut |progress| {
            // Stored results hold finite numbers only.
            let finite = |value: f64| if value.is_finite() { value } else { f64::MAX };
            let line = Iteration {
                number: before + progress.iteration,
                cost: finite(progress.cost * unit),
                primal_residual: finite(progress.primal_residual),
                dual_residual: finite(progress.dual_residual),
                gap: finite(progress.gap),
                primal_step: progress.primal_step,
                dual_step: progress.dual_step,
                shift: progress.shift,
            };
            if logged {
                self.log.pop_if(|last| last.number == line.number);
                self.log.push(line);
            }
            (self.observe)(&line)
        });
        self.iterations += outcome.progress.iteration;
        self.profile = outcome.profile;
        outcome
    }

    /// The schedule at `point`, audited; with its ties broken if it is `optimal`.
    fn check(&mut self, model: &Model<'_>, point: &[Lanes], optimal: bool) -> Checked {
        // In a system of a few MW the usual distances would show in the cost.
        let share = (model.units.power / 30.0).min(1.0);
        let (physics, deficit_cost) = (self.physics, self.options.deficit_cost);
        let audited = |mut schedule| {
            let (costs, residuals) = audit::complete(physics, deficit_cost, &mut schedule);
            Checked { schedule, costs, residuals }
        };
        let snapped = |reach: f64| audited(model.decisions(physics, point, share * reach));
        let mut checked = snapped(SNAPS[0]);
        for &reach in &SNAPS[1..] {
            if checked.residuals.largest() > audit::TOLERANCE / 2.0 {
                checked = snapped(reach);
            }
        }
        prices::settle(physics, deficit_cost, &mut checked.schedule);
        if !(optimal && checked.verified()) {
            return checked;
        }
        let (cost, mut schedule) = (checked.costs.total, checked.schedule);
        let marginal_costs: Vec<_> =
            schedule.subsystems.iter().map(|row| row.marginal_cost.clone()).collect();
        let began = Instant::now();
        operator::break_ties(physics, &mut schedule, model.units.worthless());
        let tidied = audited(schedule);
        self.ties = began.elapsed();
        if tidied.verified() && tidied.costs.total <= cost + 1e-7 * cost.abs().max(model.units.cost)
        {
            return tidied;
        }
        let mut plain = SNAPS.into_iter().map(snapped).find(Checked::verified).unwrap_or(tidied);
        plain
            .schedule
            .subsystems
            .iter_mut()
            .zip(marginal_costs)
            .for_each(|(row, prices)| row.marginal_cost = prices);
        plain
    }
}
