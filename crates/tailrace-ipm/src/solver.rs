//! The iteration.

use std::convert::Infallible;
use std::ops::ControlFlow;
use std::time::Instant;

use tailrace_sparse::{Lanes, vectorize};

use crate::barrier::FIRST_SHIFT;
use crate::bounds::{Bounds, Direction};
use crate::centring::Proposal;
use crate::curvature::Additions;
use crate::start::move_inside;
use crate::vectors::{dot, largest, priced};
use crate::{
    Barrier, Centring, Exit, Hessian, NewtonSystem, Outcome, Phase, Problem, Profile, Progress,
    Settings, Start,
};

/// A step shorter than this is not worth taking before a stiffer matrix has been tried.
const BLOCKED: f64 = 0.03;
/// A step shorter than this closes little of what is open.
const SHORT: f64 = 0.3;

/// Solves `problem` from `start`. `observe` sees every iterate and may stop the method.
pub fn solve<P: Problem, N: NewtonSystem<P>>(
    problem: &mut P,
    system: &mut N,
    settings: &Settings,
    start: Start,
    observe: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
) -> Outcome {
    let mut run = Run::new(problem, system, settings, start);
    let Err(exit) = run.iterate(observe);
    Outcome { exit, progress: run.progress, point: run.point, profile: run.profile }
}

/// The iterate, and all the memory that the loop needs.
pub(crate) struct Run<'a, P, N> {
    pub problem: &'a mut P,
    pub system: &'a mut N,
    pub settings: &'a Settings,
    /// Blocks of x.
    pub variables: usize,
    /// x, then y.
    pub point: Vec<Lanes>,
    pub bounds: Bounds,
    /// ∇f + Jᵀy, then c.
    pub residual: Vec<Lanes>,
    /// The barrier's curvature.
    pub diagonal: Vec<Lanes>,
    pub direction: Direction,
    pub candidate: Direction,
    pub additions: Additions,
    pub first_barrier: f64,
    /// Σ s·z.
    pub products: f64,
    /// The complementarity gap [86]: `products`, less what the modified barrier's shift adds to it.
    pub gap: f64,
    /// How far x is outside its limits, in row units.
    pub outside: f64,
    /// What recent steps took off the merit function.
    pub credit: f64,
    /// Consecutive iterates that looked like those of an infeasible problem.
    pub diverging: usize,
    pub progress: Progress,
    pub profile: Profile,
}

impl<'a, P: Problem, N: NewtonSystem<P>> Run<'a, P, N> {
    /// Algorithm 4.4.1 of Kleina (2012).
    fn iterate(
        &mut self,
        observe: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Infallible, Exit> {
        loop {
            self.measure();
            if observe(&self.progress).is_break() {
                return Err(Exit::Interrupted);
            }
            self.judge()?;
            self.factorise()?;
            let mut proposal = self.find_direction();
            while self.blocked(&proposal) && self.factorise_stiffer()? {
                proposal = self.find_direction();
            }
            self.take_step(proposal)?;
        }
    }

    fn new(
        problem: &'a mut P,
        system: &'a mut N,
        settings: &'a Settings,
        mut start: Start,
    ) -> Self {
        let (lower, upper) = problem.limits();
        let (variables, blocks) = (lower.len(), start.point.len());
        assert_eq!(blocks, variables + problem.row_units().len(), "the start is x, then y");
        let mut bounds = vectorize!(simd => Bounds::new(simd, (lower, upper), &start.weights));
        let mut residual = vec![Lanes::ZERO; blocks];
        let (gradient, constraints) = residual.split_at_mut(variables);

        vectorize!(simd => move_inside(simd, &mut start, problem.limits(), None));
        problem.evaluate(&start.point[..variables], false, constraints);
        problem.gradient(&start.point[..variables], 1.0, &start.point[variables..], gradient);
        if start.repair > 0.0 {
            let y = &start.point[variables..];
            let unpaid = vectorize!(simd => priced(simd, constraints, (y, 0.0, y), 0.0));
            start.barrier = start.barrier.max(start.repair * unpaid / bounds.count.max(1e-30));
        }
        vectorize!(simd => move_inside(simd, &mut start, problem.limits(), Some(gradient)));
        vectorize!(simd => bounds.begin(simd, &start, problem.limits(), gradient));
        match settings.barrier {
            Barrier::Log => {}
            Barrier::Inverse => bounds.stiffness = 2.0,
            Barrier::Modified => bounds.move_shift(FIRST_SHIFT),
        }
        let mut run = Self {
            direction: bounds.new_direction(blocks),
            candidate: bounds.new_direction(blocks),
            point: start.point,
            diagonal: vec![Lanes::ZERO; variables],
            additions: Additions::new(settings.hessian, variables),
            first_barrier: start.barrier,
            products: 0.0,
            gap: 0.0,
            outside: 0.0,
            credit: 0.0,
            diverging: 0,
            progress: Progress::default(),
            profile: Profile::default(),
            problem,
            system,
            settings,
            variables,
            residual,
            bounds,
        };
        run.evaluate();
        run
    }

    /// Evaluates the cost and the constraints at the current x.
    pub fn evaluate(&mut self) {
        let (x, constraints) =
            (&self.point[..self.variables], &mut self.residual[self.variables..]);
        let curvature = self.settings.hessian == Hessian::Exact;
        self.progress.cost =
            self.profile.time(Phase::Evaluate, || self.problem.evaluate(x, curvature, constraints));
    }

    /// The residuals of the KKT conditions [53-61].
    fn measure(&mut self) {
        let (x, y) = self.point.split_at(self.variables);
        let (gradient, constraints) = self.residual.split_at_mut(self.variables);
        self.profile.time(Phase::Evaluate, || self.problem.gradient(x, 1.0, y, gradient));
        let units = self.problem.row_units();
        let errors = self.profile.time(
            Phase::Bounds,
            || vectorize!(simd => self.bounds.measure(simd, gradient, &mut self.diagonal)),
        );
        let primal = vectorize!(simd => largest(simd, constraints, units));
        (self.products, self.gap) = (errors.gap, errors.gap);
        if !self.bounds.offset.is_empty() {
            let (outside, gap) = self.bounds.exterior_errors();
            (self.outside, self.gap) =
                (outside * units.iter().fold(1.0, |most, unit| unit.max(most)), gap);
        }
        let before = self.progress.primal_residual;
        self.progress.primal_residual = if self.outside > primal { self.outside } else { primal };
        (self.progress.dual_residual, self.progress.gap) = (errors.dual, self.gap / self.size());

        self.watch_divergence(before);
        if self.bounds.shift > 0.0 && self.progress.primal_step > SHORT {
            self.bounds.tighten_shift(self.mean_gap());
        }
    }

    /// With no feasible point, y runs off along a Farkas direction: yᵀc comes to dwarf the cost and
    /// the gap, which together bound what closing c could cost if it were possible. Steps are then short;
    /// or long but leaving the residual where it was, the Newton system's regularisation giving way.
    fn watch_divergence(&mut self, residual_before: f64) {
        let (y, c) = (&self.point[self.variables..], &self.residual[self.variables..]);
        let stuck = (self.progress.primal_residual / residual_before - 1.0).abs() < 0.01;
        let dwarfs = vectorize!(simd => dot(simd, y, c)) > 3.0 * (self.size() + self.gap);
        let hopeless = match self.progress.primal_step {
            step if step < SHORT => dwarfs,
            step => stuck && (dwarfs || (step > 0.9 && self.optimal_if_feasible())),
        };
        self.diverging =
            if hopeless && self.progress.iteration > 0 { self.diverging + 1 } else { 0 };
    }

    fn blocked(&self, proposal: &Proposal) -> bool {
        let corrected = self.settings.centring == Centring::PredictorCorrector;
        corrected && self.diverging == 0 && proposal.steps.shorter() < BLOCKED
    }

    /// The cost that the gap is measured against.
    fn size(&self) -> f64 {
        self.progress.cost.abs().max(self.settings.least_cost)
    }

    fn judge(&self) -> Result<(), Exit> {
        let (progress, settings) = (&self.progress, self.settings);
        if !(progress.cost + progress.primal_residual + self.gap).is_finite() {
            Err(Exit::Stalled)
        } else if progress.primal_residual <= settings.feasibility && self.optimal_if_feasible() {
            Err(Exit::Converged)
        } else if progress.iteration >= settings.max_iterations {
            Err(Exit::IterationLimit)
        } else if settings.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Exit::TimeLimit)
        } else if self.diverging >= 2 && !settings.patient {
            Err(Exit::Diverged)
        } else {
            Ok(())
        }
    }

    pub fn optimal_if_feasible(&self) -> bool {
        let (progress, settings) = (&self.progress, self.settings);
        progress.dual_residual <= settings.stationarity
            && progress.gap <= settings.gap
            && self.mean_gap() <= settings.complementarity
    }

    /// The gap for each unit of weight.
    pub fn mean_gap(&self) -> f64 {
        self.gap / self.bounds.count.max(1e-30)
    }
}
