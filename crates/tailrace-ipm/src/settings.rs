//! The variants of the method.

use std::time::Instant;

/// How to solve. Numbers in brackets are equations of Kleina (2012).
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// The barrier function.
    pub barrier: Barrier,
    /// The second derivatives used.
    pub hessian: Hessian,
    /// How the barrier parameter falls.
    pub centring: Centring,
    /// The largest |c(x)| of a solution, in the problem's row units.
    pub feasibility: f64,
    /// The largest error of its stationarity conditions.
    pub stationarity: f64,
    /// Its largest complementarity gap, as a share of |f| or of `least_cost` if that is more.
    pub gap: f64,
    /// Its largest mean s·z.
    pub complementarity: f64,
    /// Below this, a cost is as good as zero.
    pub least_cost: f64,
    /// Whether a step must pass a merit test. Without one it is shortened only until it is finite, and
    /// the barrier parameter rises with the balances that it opens: faster, but with no safeguard.
    pub line_search: bool,
    /// Give up when the iterates look like those of an infeasible problem.
    pub stop_on_divergence: bool,
    /// Give up after this many iterations.
    pub max_iterations: usize,
    /// Give up at this time.
    pub deadline: Option<Instant>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            barrier: Barrier::Log,
            hessian: Hessian::Exact,
            centring: Centring::PredictorCorrector,
            feasibility: 1e-7,
            stationarity: 1e-5,
            gap: 1e-7,
            complementarity: f64::INFINITY,
            least_cost: 1e-2,
            line_search: true,
            stop_on_divergence: true,
            max_iterations: 500,
            deadline: None,
        }
    }
}

/// The term that a slack s adds to the cost, and the condition that it puts on its multiplier z.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Barrier {
    /// −ρ ln s \[16\]: s·z = ρ.
    Log,
    /// ρ/s \[15\]: s²·z = ρ.
    Inverse,
    /// Polyak's −ρλ ln(1 + s/ρ), λ estimating the multiplier: (s + ρ)·z = ρλ.
    Modified,
}

/// The second derivatives in the Newton matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hessian {
    /// All of them, shifted until the inertia is right \[74\].
    Exact,
    /// Those of the cost alone \[90\], plus the γ·I of Note 4.3.1.
    GaussNewton,
}

/// How the barrier parameter is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Centring {
    /// Mehrotra's (1992) predictor and corrector, with projected steps.
    PredictorCorrector,
    /// A falling share β of the mean complementarity \[87\], with the steps of \[84, 85\].
    GapShare,
}
