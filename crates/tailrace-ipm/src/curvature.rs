//! What is added to the Hessian: a shift for the inertia, and damping for flat directions.

use tailrace_sparse::vectorize;

use crate::solver::Run;
use crate::vectors::dot;
use crate::{Exit, Hessian, Inertia, Matrix, NewtonSystem, Phase, Problem};

/// The shift tried first, and the one past which the matrix is taken to be broken.
const FIRST_SHIFT: f64 = 0.03;
const LARGEST_SHIFT: f64 = 1e12;
/// Below this relative gap the method is ending.
const ENDING: f64 = 1e-5;
/// Iterations that an ending may take without progress before x is held back more.
const IDLE: i32 = 8;

/// The additions, as they stood at the last factorisation.
#[derive(Default)]
pub(crate) struct Additions {
    shift: f64,
    damping: f64,
    /// Gauss-Newton's stand-in for the constraints' curvature (Kleina 2012, Note 4.3.1), by block.
    gamma: Vec<f64>,
    /// The least that the residuals have exceeded their tolerances by, and the iterations since.
    best: f64,
    idle: i32,
    recent_costs: [f64; IDLE as usize],
}

impl Additions {
    pub fn new(hessian: Hessian, variables: usize) -> Self {
        let blocks = if hessian == Hessian::GaussNewton { variables } else { 0 };
        Self { gamma: vec![0.0; blocks], ..Self::default() }
    }
}

impl<P: Problem, N: NewtonSystem<P>> Run<'_, P, N> {
    /// Factorises the Newton matrix, shifted until its inertia is right (after Wächter and Biegler
    /// 2006, algorithm IC). A shift fades over some iterations, since it is usually needed again,
    /// grows after a short step and stays while an ending makes no progress.
    pub(crate) fn factorise(&mut self) -> Result<(), Exit> {
        let last = self.additions.shift;
        let shift = match self.progress.primal_step.min(self.progress.dual_step) < 0.2 {
            true if last < 0.5 => last * 2.0,
            _ if self.additions.idle > IDLE / 2 => last,
            _ if last > 1e-3 => last * 0.5,
            _ => 0.0,
        };
        self.additions.damping = self.damping();
        for (diagonal, gamma) in self.diagonal.iter_mut().zip(&self.additions.gamma) {
            diagonal.0 = diagonal.0.map(|barrier| barrier + gamma);
        }
        self.factorise_from(shift)
    }

    /// After a direction that was blocked at once, which a nearly singular matrix gives: factorises
    /// with a larger shift, unless it is already large.
    pub(crate) fn factorise_stiffer(&mut self) -> Result<bool, Exit> {
        let worth_it = self.additions.shift < 0.3 && self.settings.hessian == Hessian::Exact;
        if worth_it {
            self.factorise_from(raised(self.additions.shift))?;
        }
        Ok(worth_it)
    }

    fn factorise_from(&mut self, mut shift: f64) -> Result<(), Exit> {
        let exact = self.settings.hessian == Hessian::Exact;
        let multipliers = exact.then(|| &self.point[self.variables..]);
        let damping = self.additions.damping;
        let gamma = self.additions.gamma.iter().copied().fold(0.0, f64::max);
        while shift < LARGEST_SHIFT {
            let matrix = Matrix { diagonal: &self.diagonal, multipliers, shift, damping };
            if self.profile.time(Phase::Factor, || self.system.factor(self.problem, matrix))
                == Inertia::Correct
            {
                (self.additions.shift, self.progress.shift) = (shift, shift + gamma);
                return Ok(());
            }
            shift = raised(shift);
        }
        Err(Exit::Stalled)
    }

    /// Where many points cost the same, the barrier keeps moving x among them, and each move opens the
    /// nonlinear constraints again. So x is held back near the end, and once only feasibility is
    /// missing, more and more, until a step is a projection onto the constraints.
    fn damping(&mut self) -> f64 {
        let least = if self.progress.gap < ENDING { 1e-6 } else { 1e-9 };
        let (progress, settings, additions) = (&self.progress, self.settings, &mut self.additions);
        let excess = (progress.primal_residual / settings.feasibility)
            .max(progress.dual_residual / settings.stationarity);
        if progress.gap > ENDING || excess < 0.5 * additions.best || additions.best == 0.0 {
            (additions.best, additions.idle) = (excess, (additions.idle - 3).max(0));
        } else if additions
            .recent_costs
            .iter()
            .all(|cost| progress.cost < cost - 1e-12 * cost.abs())
        {
            // Not cycling but descending, which holding back only slows.
            additions.idle = (additions.idle - 1).max(0);
        } else {
            additions.idle += 1;
        }
        additions.recent_costs[progress.iteration % IDLE as usize] = progress.cost;
        // Iterates that cycle across a kink close in on it once they are held back enough.
        let least = least * 2.0_f64.powi((additions.idle - IDLE).clamp(0, 17));
        let last = additions.damping;
        if self.optimal_if_feasible() {
            (30.0 * last).clamp(least, 1.0)
        } else {
            least.max(last / 10.0)
        }
    }

    /// Writes Jᵀy at the point last evaluated, with the multipliers as they stand, into the spare
    /// direction.
    pub(crate) fn note_constraint_gradient(&mut self) {
        let (x, y) = self.point.split_at(self.variables);
        let noted = &mut self.candidate.step[..self.variables];
        self.profile.time(Phase::Evaluate, || self.problem.gradient(x, 0.0, y, noted));
    }

    /// Follows the curvature that the step of `length` met, from first derivatives alone. In each
    /// block of variables, γ ← max(γ/2, dxᵀ(J₊ − J)ᵀy / (α·dxᵀdx)): one γ for all would be the largest
    /// plant's, and would all but stop the smallest.
    pub(crate) fn update_gamma(&mut self, length: f64) {
        let (x, y) = self.point.split_at(self.variables);
        let now = &mut self.residual[..self.variables];
        self.profile.time(Phase::Evaluate, || self.problem.gradient(x, 0.0, y, now));
        let dx = &self.direction.step[..self.variables];
        // A block that hardly moved has learnt little: its gradient changed with the others' moves.
        let typical = 0.1 * vectorize!(simd => dot(simd, dx, dx)) / dx.len().max(1) as f64;
        for (((gamma, dx), now), before) in
            self.additions.gamma.iter_mut().zip(dx).zip(&*now).zip(&self.candidate.step)
        {
            let (mut rise, mut moved) = (0.0, typical + 1e-300);
            for ((dx, now), before) in dx.0.iter().zip(now.0).zip(before.0) {
                (rise, moved) = (rise + dx * (now - before), moved + dx * dx);
            }
            *gamma = (*gamma / 2.0).max(rise / (length * moved));
        }
    }
}

fn raised(shift: f64) -> f64 {
    (shift * 4.0).max(FIRST_SHIFT)
}
