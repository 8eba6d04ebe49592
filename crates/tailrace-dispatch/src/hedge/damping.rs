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
    last_move: f64,
    /// The last that was long enough to be a swing.
    last_long_move: f64,
}

impl Damping {
    pub fn new() -> Self {
        Self { weight: tuning::plan_damping(), last_move: 0.0, last_long_move: 0.0 }
    }

    pub fn follow(&mut self, moved: f64) {
        let onward = moved / std::mem::replace(&mut self.last_move, moved) > 0.5;
        let mut swings = false;
        if moved.abs() >= tuning::plan_least_move() {
            let ratio = moved / std::mem::replace(&mut self.last_long_move, moved);
            swings = ratio < -0.5 && ratio.is_finite();
        }
        let growth = tuning::plan_damping_growth();
        if swings {
            self.weight = (self.weight * growth).max(tuning::plan_swing_damping());
        } else if onward && (self.weight * moved).abs() > tuning::plan_damping() {
            self.weight = (self.weight / growth.sqrt()).max(tuning::plan_damping());
        }
    }
}
