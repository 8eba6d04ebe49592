//! Keeping the first month from swinging.
//!
//! Its future cost is a quadratic that is true only near the last volumes, and often concave. Solved to
//! the end, the first month may then send a lake from full to empty and back for ever. So each lake pays
//! for its move, as in a proximal method: more after each turn, and less while it keeps its direction.

use tailrace_tuning as tuning;

/// One lake's, in the solver's units.
#[derive(Clone, Copy)]
pub(super) struct Damping {
    /// What is added to the diagonal of the future cost's Hessian.
    pub weight: f64,
    /// The last move that was large enough to count.
    last_move: f64,
}

impl Damping {
    pub fn new() -> Self {
        Self { weight: tuning::plan_damping(), last_move: 0.0 }
    }

    pub fn follow(&mut self, moved: f64) {
        if moved.abs() < tuning::plan_least_move() {
            return;
        }
        let ratio = moved / std::mem::replace(&mut self.last_move, moved);
        if ratio < -0.5 && ratio.is_finite() {
            self.weight =
                (self.weight * tuning::plan_damping_growth()).max(tuning::plan_swing_damping());
        } else if ratio > 0.5 {
            self.weight =
                (self.weight / tuning::plan_damping_growth().sqrt()).max(tuning::plan_damping());
        }
    }
}
