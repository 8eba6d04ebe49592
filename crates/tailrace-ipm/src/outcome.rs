//! What the method reports.

use std::time::{Duration, Instant};

use tailrace_sparse::Lanes;

/// The state of one iterate.
#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    /// Steps taken so far.
    pub iteration: usize,
    /// f(x).
    pub cost: f64,
    /// The largest error of a constraint or limit.
    pub primal_residual: f64,
    /// The largest error of the stationarity conditions.
    pub dual_residual: f64,
    /// Complementarity, as a share of the cost.
    pub gap: f64,
    /// The length of the last primal step.
    pub primal_step: f64,
    /// The length of the last dual step.
    pub dual_step: f64,
    /// What the last step added to the Hessian's diagonal.
    pub shift: f64,
}

/// Why the method stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// The tolerances are met.
    Converged,
    /// Multipliers grow without bound while the constraints do not close, as when no point is
    /// feasible.
    Diverged,
    /// The cost, a constraint or the gap is not a finite number.
    Overflow,
    /// No shift gives the Newton matrix the right inertia.
    Singular,
    /// The line search found no point at which the problem is finite.
    NoStep,
    /// The iteration limit was reached.
    IterationLimit,
    /// The deadline passed.
    TimeLimit,
    /// The observer asked to stop.
    Interrupted,
}

/// The last iterate.
pub struct Outcome {
    /// Why it is the last.
    pub exit: Exit,
    /// Its state.
    pub progress: Progress,
    /// x, then y.
    pub point: Vec<Lanes>,
    /// Where the time went.
    pub profile: Profile,
}

/// A part of an iteration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// The problem's functions and derivatives.
    Evaluate,
    /// Assembling and factorising the Newton matrix.
    Factor,
    /// Solving with its factors.
    Solve,
    /// Passes over the bounds: residuals, right-hand sides, step lengths, updates.
    Bounds,
    /// Checking a step's residual.
    Check,
    /// Refining a step whose residual was poor.
    Refine,
}

/// Time and calls by [`Phase`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Profile([(Duration, usize); 6]);

impl Profile {
    /// The time spent in `phase`, and how often it was entered.
    pub fn of(&self, phase: Phase) -> (Duration, usize) {
        self.0[phase as usize]
    }

    pub(crate) fn time<T>(&mut self, phase: Phase, work: impl FnOnce() -> T) -> T {
        let began = Instant::now();
        let result = work();
        self.0[phase as usize].0 += began.elapsed();
        self.0[phase as usize].1 += 1;
        result
    }
}
