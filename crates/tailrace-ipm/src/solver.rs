//! The iteration.

use std::ops::ControlFlow;
use std::time::Instant;

use tailrace_sparse::{Lanes, vectorize};

use crate::bounds::{Bounds, Direction, Errors, norms};
use crate::start::move_inside;
use crate::{
    Bounding, Exit, Hessian, NewtonSystem, Outcome, Phase, Problem, Profile, Progress, Settings,
    Start,
};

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
    Outcome {
        exit,
        progress: run.progress,
        point: run.point,
        profile: run.profile,
    }
}

/// The iterate and all the memory that the loop needs.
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
    pub diagonal: Vec<Lanes>,
    pub direction: Direction,
    pub candidate: Direction,
    pub errors: Errors,
    /// Σ |c|.
    pub violation: f64,
    pub progress: Progress,
    pub profile: Profile,
}

impl<'a, P: Problem, N: NewtonSystem<P>> Run<'a, P, N> {
    fn iterate(
        &mut self,
        observe: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<std::convert::Infallible, Exit> {
        loop {
            self.measure();
            if observe(&self.progress).is_break() {
                return Err(Exit::Interrupted);
            }
            self.judge()?;
            self.factorise()?;
            let steps = self.find_direction();
            self.take_step(steps)?;
        }
    }

    fn new(
        problem: &'a mut P,
        system: &'a mut N,
        settings: &'a Settings,
        mut start: Start,
    ) -> Self {
        let limits = problem.limits();
        let (variables, blocks) = (limits.0.len(), limits.0.len() + problem.rows());
        let margin = match start.bounding {
            Bounding::Centred { margin } => margin,
            Bounding::Ones => 0.0,
        };
        vectorize!(simd => move_inside(simd, &mut start.point, limits, margin));
        let bounds = Bounds::new(limits.0, limits.1);
        let mut run = Self {
            direction: bounds.new_direction(blocks),
            candidate: bounds.new_direction(blocks),
            point: std::mem::take(&mut start.point),
            residual: vec![Lanes::ZERO; blocks],
            diagonal: vec![Lanes::ZERO; variables],
            errors: Errors::default(),
            violation: 0.0,
            progress: Progress::default(),
            profile: Profile::default(),
            problem,
            system,
            settings,
            variables,
            bounds,
        };
        run.evaluate();
        let (x, y) = run.point.split_at(variables);
        run.problem
            .gradient(x, 1.0, y, &mut run.residual[..variables]);
        start.point = std::mem::take(&mut run.point);
        vectorize!(simd => run.bounds.begin(simd, &start, run.problem.limits(), &run.residual));
        run.point = start.point;
        run
    }

    /// Evaluates the cost and the constraints at the current x.
    pub fn evaluate(&mut self) {
        let (x, constraints) = (
            &self.point[..self.variables],
            &mut self.residual[self.variables..],
        );
        let curvature = self.settings.hessian == Hessian::Exact;
        let evaluate = || self.problem.evaluate(x, curvature, constraints);
        self.progress.cost = self.profile.time(Phase::Evaluate, evaluate);
        (self.progress.primal_residual, self.violation) =
            vectorize!(simd => norms(simd, constraints));
    }

    fn measure(&mut self) {
        let (x, y) = self.point.split_at(self.variables);
        let gradient = &mut self.residual[..self.variables];
        self.profile.time(Phase::Evaluate, || {
            self.problem.gradient(x, 1.0, y, gradient)
        });
        self.errors = self.profile.time(
            Phase::Bounds,
            || vectorize!(simd => self.bounds.measure(simd, gradient, &mut self.diagonal)),
        );
        self.progress.dual_residual = self.errors.dual;
        self.progress.gap =
            self.errors.gap / self.progress.cost.abs().max(self.settings.least_cost);
    }

    fn judge(&self) -> Result<(), Exit> {
        let (progress, settings) = (&self.progress, self.settings);
        if !(progress.cost + self.violation + self.errors.gap).is_finite() {
            Err(Exit::Stalled)
        } else if progress.primal_residual <= settings.feasibility
            && progress.dual_residual <= settings.stationarity
            && progress.gap <= settings.gap
        {
            Err(Exit::Converged)
        } else if progress.iteration >= settings.max_iterations {
            Err(Exit::IterationLimit)
        } else if settings
            .deadline
            .is_some_and(|deadline| Instant::now() >= deadline)
        {
            Err(Exit::TimeLimit)
        } else {
            Ok(())
        }
    }

    /// The mean of s·z.
    pub fn mean_gap(&self) -> f64 {
        self.errors.gap / self.bounds.count.max(1) as f64
    }
}
