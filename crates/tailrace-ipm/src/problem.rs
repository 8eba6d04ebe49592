//! What the method needs from a problem and from its linear algebra.
//!
//! A primal-dual vector is the packs of x followed by the packs of the multipliers y. The
//! Lagrangian is f(x) + yᵀc(x). A variable whose limits are equal is fixed; a problem pads its last
//! packs with such variables and with constraints that are identically zero.

use tailrace_sparse::Lanes;

/// A nonlinear program, scaled so that its variables, constraints and multipliers are near one.
pub trait Problem {
    /// The lower and upper limits of x; infinite where there is none.
    fn limits(&self) -> (&[Lanes], &[Lanes]);

    /// For each pack of constraints, what one unit of it counts for in the feasibility tolerance.
    fn row_units(&self) -> &[f64];

    /// Returns f(x), writes c(x), and keeps the first derivatives at `x` for the calls that follow,
    /// with the constraints' second derivatives only if `curvature` is set.
    fn evaluate(&mut self, x: &[Lanes], curvature: bool, constraints: &mut [Lanes]) -> f64;

    /// Writes `cost_weight`·∇f + Jᵀy at the `x` last evaluated.
    fn gradient(&mut self, x: &[Lanes], cost_weight: f64, y: &[Lanes], gradient: &mut [Lanes]);

    /// Adds J·`dx` at the `x` last evaluated to `rows`.
    fn add_jacobian_product(&mut self, dx: &[Lanes], rows: &mut [Lanes]);
}

/// The Newton matrix at the point last evaluated, bound multipliers eliminated:
///
/// ```text
/// [ ∇²f + Σ yᵢ∇²cᵢ + diagonal + shift·E + damping·I    Jᵀ   ]
/// [ J                                                −δ·I  ]
/// ```
///
/// δ is the system's own small regularisation. E is positive definite and the system's to choose: the
/// identity will do, but one that follows the negative curvature disturbs the rest less.
#[derive(Clone, Copy)]
pub struct Matrix<'a> {
    /// The barrier's curvature; infinite for a fixed variable.
    pub diagonal: &'a [Lanes],
    /// y; absent to leave the constraints' curvature out.
    pub multipliers: Option<&'a [Lanes]>,
    /// Raised until the inertia is right.
    pub shift: f64,
    /// Shortens steps in flat directions.
    pub damping: f64,
}

/// Whether a factorised [`Matrix`] gives a descent direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inertia {
    /// One negative eigenvalue per constraint, and no other.
    Correct,
    /// More negative eigenvalues than that, or a zero one: the caller raises the shift and retries.
    Wrong,
}

/// Solves systems with the [`Matrix`] of a problem `P`. Neither call may allocate.
pub trait NewtonSystem<P> {
    /// Factorises `matrix`.
    fn factor(&mut self, problem: &P, matrix: Matrix<'_>) -> Inertia;

    /// Overwrites a primal-dual right-hand side with the solution, by the last factors.
    fn solve(&mut self, problem: &P, vector: &mut [Lanes]);
}
