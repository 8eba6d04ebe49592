//! The iterate, and its residuals.

use tailrace_sparse::{Lanes, vectorize};

use crate::barrier::FIRST_SHIFT;
use crate::bounds::Bounds;
use crate::outcome::{Phase, Profile, Progress};
use crate::problem::Problem;
use crate::settings::{Barrier, Hessian, Settings};
use crate::start::{Start, move_inside};
use crate::vectors::{largest, weighted_violation};

/// (x, y, s, z), and what was last measured there.
pub(crate) struct Iterate {
    /// x, then y.
    pub point: Vec<Lanes>,
    pub bounds: Bounds,
    /// ∇f + Jᵀy, then c.
    pub residual: Vec<Lanes>,
    /// The barrier's curvature.
    pub diagonal: Vec<Lanes>,
    /// Σ s·z.
    pub products: f64,
    /// The complementarity gap \[86\]: `products`, less what the modified barrier's shift adds to it.
    pub gap: f64,
    /// How far x is outside its bounds, in row units.
    pub outside: f64,
    pub progress: Progress,
}

impl Iterate {
    /// The first iterate, not yet evaluated, and its barrier parameter.
    pub fn new(problem: &mut impl Problem, barrier: Barrier, mut start: Start) -> (Self, f64) {
        let (lower, upper) = problem.limits();
        let (variables, packs) = (lower.len(), start.point.len());
        assert_eq!(packs, variables + problem.row_units().len(), "the start is x, then y");
        let mut bounds = vectorize!(simd => Bounds::new(simd, (lower, upper), &start.weights));
        let mut residual = vec![Lanes::ZERO; packs];
        let (gradient, constraints) = residual.split_at_mut(variables);

        vectorize!(simd => move_inside(simd, &mut start, problem.limits(), None));
        let (x, y) = start.point.split_at(variables);
        problem.evaluate(x, false, constraints);
        problem.gradient(x, 1.0, y, gradient);
        if start.repair > 0.0 {
            let open = vectorize!(simd => weighted_violation(simd, constraints, (y, 0.0, y), 0.0));
            start.barrier = start.barrier.max(start.repair * open / bounds.count.max(1e-30));
        }
        vectorize!(simd => move_inside(simd, &mut start, problem.limits(), Some(gradient)));
        vectorize!(simd => bounds.begin(simd, &start, problem.limits(), gradient));
        match barrier {
            Barrier::Log => {}
            Barrier::Inverse => bounds.stiffness = 2.0,
            Barrier::Modified => bounds.move_shift(FIRST_SHIFT),
        }
        let iterate = Self {
            point: start.point,
            diagonal: vec![Lanes::ZERO; variables],
            products: 0.0,
            gap: 0.0,
            outside: 0.0,
            progress: Progress::default(),
            bounds,
            residual,
        };
        (iterate, start.barrier)
    }

    /// Packs of x.
    pub fn variables(&self) -> usize {
        self.diagonal.len()
    }

    pub fn multipliers(&self) -> &[Lanes] {
        &self.point[self.variables()..]
    }

    pub fn constraints(&self) -> &[Lanes] {
        &self.residual[self.variables()..]
    }

    /// The cost that the gap is measured against.
    pub fn size(&self, settings: &Settings) -> f64 {
        self.progress.cost.abs().max(settings.least_cost)
    }

    /// μ: the gap for each unit of weight.
    pub fn mean_gap(&self) -> f64 {
        self.gap / self.bounds.count.max(1e-30)
    }

    /// Evaluates the cost and the constraints at x.
    pub fn evaluate(
        &mut self,
        problem: &mut impl Problem,
        settings: &Settings,
        profile: &mut Profile,
    ) {
        let variables = self.variables();
        let (x, constraints) = (&self.point[..variables], &mut self.residual[variables..]);
        let curvature = settings.hessian == Hessian::Exact;
        self.progress.cost =
            profile.time(Phase::Evaluate, || problem.evaluate(x, curvature, constraints));
    }

    /// The residuals of the KKT conditions \[53-61\], at the x last evaluated.
    pub fn measure(
        &mut self,
        problem: &mut impl Problem,
        settings: &Settings,
        profile: &mut Profile,
    ) {
        let (x, y) = self.point.split_at(self.diagonal.len());
        let (gradient, constraints) = self.residual.split_at_mut(x.len());
        profile.time(Phase::Evaluate, || problem.gradient(x, 1.0, y, gradient));
        let units = problem.row_units();
        let errors = profile.time(
            Phase::Bounds,
            || vectorize!(simd => self.bounds.measure(simd, gradient, &mut self.diagonal)),
        );
        let primal = vectorize!(simd => largest(simd, constraints, units));
        (self.products, self.gap) = (errors.products, errors.products);
        if !self.bounds.offset.is_empty() {
            let (outside, gap) = self.bounds.exterior_errors();
            (self.outside, self.gap) =
                (outside * units.iter().fold(1.0, |most, unit| unit.max(most)), gap);
        }
        self.progress.primal_residual = if self.outside > primal { self.outside } else { primal };
        (self.progress.dual_residual, self.progress.gap) =
            (errors.dual, self.gap / self.size(settings));
    }
}
