//! The iteration: Algorithm 4.4.1 of Kleina (2012).

use std::ops::ControlFlow;

use tailrace_sparse::{Lanes, vectorize};
use tailrace_tuning as tuning;

use crate::centring::{Guide, Proposal, find_direction, propose};
use crate::direction::Targets;
use crate::gauss_newton::Gamma;
use crate::iterate::Iterate;
use crate::line_search::{Acceptance, LAST_HALVING};
use crate::newton::{Newton, Rule, Workspace};
use crate::outcome::{Exit, Outcome, Phase, Profile, Progress};
use crate::problem::{Inertia, Matrix, NewtonSystem, Problem};
use crate::regularisation::Regularisation;
use crate::settings::{Centring, Hessian, Settings};
use crate::start::Start;
use crate::stopping::Divergence;
use crate::vectors::add_multiple;

/// Solves `problem` from `start`. `observe` sees every iterate and may stop the method.
pub fn solve<P: Problem, N: NewtonSystem<P>>(
    problem: &mut P,
    system: &mut N,
    settings: &Settings,
    start: Start,
    observe: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
) -> Outcome {
    let (mut run, mut workspace) = (Run::new(problem, *settings, start), Workspace::default());
    workspace.fit(run.point().len());
    let exit = loop {
        if observe(run.progress()).is_break() {
            break Exit::Interrupted;
        }
        if let Some(exit) = run.verdict() {
            break exit;
        }
        let stepped = (run.find_direction(problem, system, &mut workspace, 0.0).map(drop))
            .and_then(|()| run.step(problem, system, &mut workspace));
        if let Err(exit) = stepped {
            break exit;
        }
    };
    run.finish(exit)
}

/// The method's state, for a caller that takes the iterations one at a time: each is
/// [`Run::find_direction`] and then [`Run::step`], on the same problem and system.
pub struct Run {
    settings: Settings,
    iterate: Iterate,
    targets: Targets,
    guide: Guide,
    /// The mean s·z that is the direction's target.
    centre: f64,
    /// Steps whose target was above the mean s·z.
    rises: u32,
    regularisation: Regularisation,
    /// Gauss-Newton's, with its largest value.
    gamma: Option<(Gamma, f64)>,
    /// What recent steps took off the merit function.
    recent_gain: f64,
    divergence: Divergence,
    profile: Profile,
}

impl Run {
    /// The first iterate, measured.
    pub fn new(problem: &mut impl Problem, settings: Settings, start: Start) -> Self {
        let (iterate, first) = Iterate::new(problem, settings.barrier, start);
        let learns = settings.hessian == Hessian::GaussNewton;
        let mut run = Self {
            targets: Targets::new(&iterate.bounds),
            guide: Guide { first, least: 0.0, may_rise: false },
            rises: 0,
            centre: first,
            regularisation: Regularisation::default(),
            gamma: learns.then(|| (Gamma::new(iterate.variables()), 0.0)),
            recent_gain: 0.0,
            divergence: Divergence::default(),
            profile: Profile::default(),
            settings,
            iterate,
        };
        run.iterate.evaluate(problem, &run.settings, &mut run.profile);
        run.measure(problem);
        run
    }

    /// The iterate's state.
    pub fn progress(&self) -> &Progress {
        &self.iterate.progress
    }

    /// x, then y.
    pub fn point(&self) -> &[Lanes] {
        &self.iterate.point
    }

    /// μ: the mean of s·z.
    pub fn mean_gap(&self) -> f64 {
        self.iterate.mean_gap()
    }

    /// Why the method stops here, if it does.
    pub fn verdict(&self) -> Option<Exit> {
        self.divergence.verdict(&self.iterate, &self.settings)
    }

    /// Ends the run.
    pub fn finish(self, exit: Exit) -> Outcome {
        let Iterate { progress, point, .. } = self.iterate;
        Outcome { exit, progress, point, profile: self.profile }
    }

    /// Factorises, and returns the direction (dx, then dy) for a barrier parameter of at least
    /// `least_barrier`, which is positive only while the caller still moves the rows.
    pub fn find_direction<'w, P: Problem, N: NewtonSystem<P>>(
        &mut self,
        problem: &mut P,
        system: &mut N,
        workspace: &'w mut Workspace,
        least_barrier: f64,
    ) -> Result<&'w [Lanes], Exit> {
        workspace.fit(self.iterate.point.len());
        self.guide.least = least_barrier;
        self.guide.may_rise = least_barrier == 0.0 && f64::from(self.rises) < tuning::rises();
        match least_barrier > 0.0 {
            true => self.regularisation.follow(&self.iterate, &self.settings),
            false => self.regularisation.begin(&self.iterate, &self.settings),
        }
        if let Some((gamma, largest)) = &mut self.gamma {
            *largest = gamma.add_to(&mut self.iterate.diagonal);
        }
        self.factorise_and_solve(problem, system, workspace)?;
        Ok(&workspace.step)
    }

    /// Between the two halves of an iteration: takes in that the constants of the rows from `first` on
    /// have grown by `change`, and solves again with the same factors and targets. `workspace` need not
    /// be the one that found the direction.
    pub fn move_rows<P: Problem, N: NewtonSystem<P>>(
        &mut self,
        (problem, system): (&mut P, &mut N),
        workspace: &mut Workspace,
        (first, change): (usize, &[Lanes]),
    ) {
        workspace.fit(self.iterate.point.len());
        let rows = &mut self.iterate.residual[self.iterate.diagonal.len() + first..];
        vectorize!(simd => add_multiple(simd, rows, 1.0, change));
        self.newton(problem, system, workspace).solve(Rule::Unchanged);
    }

    /// Steps along the direction in `workspace`, and measures the new iterate.
    pub fn step<P: Problem, N: NewtonSystem<P>>(
        &mut self,
        problem: &mut P,
        system: &mut N,
        workspace: &mut Workspace,
    ) -> Result<(), Exit> {
        let settings = self.settings;
        let proposal = loop {
            let centre = self.centre;
            let proposal = propose(&mut self.newton(problem, system, workspace), &settings, centre);
            if !self.worth_a_larger_shift(&proposal) {
                break proposal;
            }
            self.regularisation.raise();
            self.factorise_and_solve(problem, system, workspace)?;
        };
        self.rises += u32::from(self.centre > self.iterate.mean_gap());
        let length = self.advance(problem, &mut workspace.step, proposal)?;
        let progress = &mut self.iterate.progress;
        (progress.primal_step, progress.dual_step) = (length, proposal.steps.dual);
        progress.iteration += 1;
        self.measure(problem);
        Ok(())
    }

    fn newton<'a, P, N>(
        &'a mut self,
        problem: &'a mut P,
        system: &'a mut N,
        workspace: &'a mut Workspace,
    ) -> Newton<'a, P, N> {
        let Self { iterate, targets, profile, .. } = self;
        Newton { problem, system, iterate, targets, workspace, profile }
    }

    /// Raises the shift until the inertia is right \[74\].
    fn factorise_and_solve<P: Problem, N: NewtonSystem<P>>(
        &mut self,
        problem: &mut P,
        system: &mut N,
        workspace: &mut Workspace,
    ) -> Result<(), Exit> {
        loop {
            let matrix = Matrix {
                diagonal: &self.iterate.diagonal,
                multipliers: self.gamma.is_none().then(|| self.iterate.multipliers()),
                shift: self.regularisation.shift,
                damping: self.regularisation.damping,
            };
            match self.profile.time(Phase::Factor, || system.factor(problem, matrix)) {
                Inertia::Correct => break,
                Inertia::Wrong if self.regularisation.raise() => {}
                Inertia::Wrong => return Err(Exit::Singular),
            }
        }
        let gamma = self.gamma.as_ref().map_or(0.0, |(_, largest)| *largest);
        self.iterate.progress.shift = self.regularisation.shift + gamma;
        let (settings, guide) = (self.settings, self.guide);
        self.centre =
            find_direction(&mut self.newton(problem, system, workspace), &settings, guide);
        Ok(())
    }

    /// A direction that is blocked at once is what a nearly singular matrix gives.
    fn worth_a_larger_shift(&self, proposal: &Proposal) -> bool {
        proposal.steps.shorter() < tuning::blocked_step()
            && self.regularisation.shift * tuning::shift_growth() < 1.0
            && self.settings.centring == Centring::PredictorCorrector
            && self.gamma.is_none()
            && !self.divergence.suspected()
    }

    /// \[75-83\]. Evaluates the new x, and returns the length of its step.
    fn advance(
        &mut self,
        problem: &mut impl Problem,
        step: &mut [Lanes],
        proposal: Proposal,
    ) -> Result<f64, Exit> {
        let Self { iterate, targets, profile, settings, .. } = self;
        let (variables, Proposal { steps, projection, .. }) = (iterate.variables(), proposal);
        let (dx, dy) = step.split_at_mut(variables);
        vectorize!(simd => add_multiple(simd, &mut iterate.point[variables..], steps.dual, dy));
        if let Some((gamma, _)) = &mut self.gamma {
            profile.time(Phase::Evaluate, || gamma.note(problem, iterate));
        }
        let acceptance = settings
            .line_search
            .then(|| Acceptance::new(iterate, settings, (&proposal, dy), self.recent_gain));
        let (bounds, x) = (&mut iterate.bounds, &mut iterate.point[..variables]);
        profile.time(
            Phase::Bounds,
            || vectorize!(simd => bounds.advance(simd, x, (dx, targets), steps, projection)),
        );
        let mut length = steps.primal;
        for halvings in 0..LAST_HALVING {
            iterate.evaluate(problem, settings, profile);
            let accepted = match &acceptance {
                Some(test) => test.accept(iterate, length, halvings),
                None => (iterate.progress.cost + iterate.progress.primal_residual)
                    .is_finite()
                    .then_some(0.0),
            };
            if let Some(gain) = accepted {
                self.recent_gain = gain;
                iterate.bounds.close_offsets(length);
                if let Some((gamma, _)) = &mut self.gamma {
                    profile.time(Phase::Evaluate, || gamma.update(problem, iterate, dx, length));
                }
                return Ok(length);
            }
            length /= 2.0;
            let (bounds, x) = (&mut iterate.bounds, &mut iterate.point[..variables]);
            profile.time(Phase::Bounds, || vectorize!(simd => bounds.retreat(simd, x, dx, length)));
        }
        Err(Exit::NoStep)
    }

    fn measure(&mut self, problem: &mut impl Problem) {
        let iterate = &mut self.iterate;
        iterate.measure(problem, &self.settings, &mut self.profile);
        self.divergence.watch(iterate, &self.settings);
        if iterate.bounds.shift > 0.0 && iterate.progress.primal_step > tuning::short_step() {
            let mean_gap = iterate.mean_gap();
            iterate.bounds.tighten_shift(mean_gap);
        }
    }
}
