//! Shortening a step that is poor.
//!
//! The merit function is f + Σ νᵢ|cᵢ| with νᵢ above each new multiplier (Powell 1978). Adding the
//! barrier term that the direction's targets stand for makes a function that the direction descends,
//! so the merit may rise by that term's fall, to first order; no logarithm is needed. The search is
//! nonmonotone: the merit may also rise by a multiple of the gap, and by what recent steps gained, so
//! that good Newton steps that leave the constraints for a moment are not cut (the Maratos effect).

use tailrace_sparse::{Lanes, vectorize};
use tailrace_tuning as tuning;

use crate::centring::Proposal;
use crate::iterate::Iterate;
use crate::settings::Settings;
use crate::vectors::weighted_violation;

/// Halvings after which no finite point is looked for.
pub(crate) const LAST_HALVING: usize = 60;
/// A rise of the merit below this share of it is rounding.
const ROUNDING: f64 = 1e-8;

/// The test that the trial points of one step must pass.
pub(crate) struct Acceptance<'a> {
    dy: &'a [Lanes],
    /// The share of `dy` that y has not taken.
    dual_left: f64,
    before: f64,
    /// How much the merit may rise: whatever the length, and for each unit of it.
    allowed: (f64, f64),
    recent_gain: f64,
}

impl<'a> Acceptance<'a> {
    /// Before x moves, and after y has. `recent_gain` is what the last step's `accept` returned.
    pub fn new(
        iterate: &Iterate,
        settings: &Settings,
        (proposal, dy): (&Proposal, &'a [Lanes]),
        recent_gain: f64,
    ) -> Self {
        let dual_left = 1.0 - proposal.steps.dual;
        let mut test = Self { dy, dual_left, before: 0.0, allowed: (0.0, 0.0), recent_gain };
        test.before = test.merit(iterate);
        // Slacks that are not yet distances pull x for reasons that the merit does not see.
        let per_length = match iterate.outside > settings.feasibility {
            true => f64::INFINITY,
            false => proposal.barrier_slope.max(tuning::merit_allowance() * iterate.products),
        };
        test.allowed =
            (recent_gain + ROUNDING * test.before.abs().max(settings.least_cost), per_length);
        test
    }

    /// If the point just evaluated, at `length` after so many `halvings`, is accepted: what recent
    /// steps have then gained.
    pub fn accept(&self, iterate: &Iterate, length: f64, halvings: usize) -> Option<f64> {
        let rise = self.merit(iterate) - self.before;
        let good = rise <= self.allowed.0 + length * self.allowed.1;
        (rise.is_finite() && (good || halvings as f64 >= tuning::halvings()))
            .then(|| (self.recent_gain - rise).max(0.0) / 2.0)
    }

    fn merit(&self, iterate: &Iterate) -> f64 {
        let (c, y) = (iterate.constraints(), (iterate.multipliers(), self.dual_left, self.dy));
        let least = iterate.mean_gap().max(1e-9);
        iterate.progress.cost + 2.0 * vectorize!(simd => weighted_violation(simd, c, y, least))
    }
}
