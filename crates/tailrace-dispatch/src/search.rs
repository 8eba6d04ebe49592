//! The runs of the interior-point method that one solve takes.

use std::ops::ControlFlow;

use tailrace_ipm::{self as ipm, Exit, Outcome, Profile, Settings};
use tailrace_sparse::Lanes;

use crate::checked::{Checked, check};
use crate::method::Choices;
use crate::model::{Memory, Model, Purpose};
use crate::newton::Condensed;
use crate::physics::Physics;
use crate::{Cause, Conflict, Iteration, Options, Solution, Start, Status, diagnosis};

pub(crate) type Observer<'a> = &'a mut dyn FnMut(&Iteration) -> ControlFlow<()>;

/// Iterations after which the first path is given up for another, if the choice is ours.
const FIRST_ATTEMPT: usize = 250;
/// The same for a path that the user chose; it leaves iterations for a diagnosis.
const CHOSEN_ATTEMPT: usize = 1500;
const LINEAR_START: usize = 25;
/// A warm start that takes longer than this is worse than a cold one.
const WARM_ATTEMPT: usize = 60;

pub(crate) struct Ending {
    pub exit: Exit,
    pub point: Vec<Lanes>,
    pub checked: Option<Checked>,
    pub conflicts: Vec<Conflict>,
}

impl Ending {
    pub fn optimal(&self) -> bool {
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
}

impl<'a, 'o> Search<'a, 'o> {
    pub fn new(
        physics: &'a Physics<'a>,
        options: &'a Options,
        choices: Choices,
        observe: Observer<'o>,
    ) -> Self {
        let (log, profile) = (Vec::new(), Profile::default());
        Self { physics, options, choices, observe, log, iterations: 0, profile }
    }

    /// What may be claimed of `ending`.
    pub fn conclude(self, Ending { exit, checked, conflicts, .. }: Ending) -> Solution {
        let residuals = checked.as_ref().map(|checked| checked.residuals);
        let verified = checked.filter(Checked::verified);
        let (status, cause) = match (&verified, exit) {
            (Some(_), Exit::Converged) => (Status::Optimal, None),
            (Some(_), _) => (Status::Feasible, Some(Cause::of(exit))),
            _ if !conflicts.is_empty() => (Status::Infeasible, Some(Cause::Infeasible)),
            _ => (Status::NotConverged, Some(Cause::of(exit))),
        };
        Solution {
            unbroken_ties: verified.as_ref().is_some_and(|checked| checked.unbroken_ties),
            costs: verified.as_ref().map(|checked| checked.costs),
            schedule: verified.map(|checked| checked.schedule),
            advice: cause.map(|cause| cause.advice(self.choices.automatic)),
            iterations: self.iterations,
            log: self.log,
            status,
            residuals,
            conflicts,
            cause,
            ..Solution::unsolved(self.physics.horizon, self.options)
        }
    }

    /// Nearly always one run. If it fails: a diagnosis, and if that finds the case feasible, a second
    /// run with a line search, that does not give up on large multipliers.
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
        let second = self.attempt(
            model,
            system,
            Settings { stop_on_divergence: false, line_search: true, ..settings },
            start,
        );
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
        let settings = Settings {
            stop_on_divergence: false,
            gap: 1e-6,
            stationarity: 1e-4,
            ..self.choices.auxiliary()
        };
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
        let Outcome { exit, point, .. } = self.run(model, system, settings, start, true);
        let checked = check(self.physics, self.options.deficit_cost, model, &point, exit);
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
}
