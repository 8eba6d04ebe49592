//! What is added to the Hessian: a shift for the inertia, and damping for flat directions.

use tailrace_tuning as tuning;

use crate::iterate::Iterate;
use crate::settings::Settings;
use crate::stopping::optimal_if_feasible;

/// Past this shift the matrix is taken to be broken.
const LARGEST_SHIFT: f64 = 1e12;

/// The additions, as they stood at the last factorisation.
#[derive(Default)]
pub(crate) struct Regularisation {
    pub shift: f64,
    pub damping: f64,
    /// The least that the residuals have exceeded their tolerances by, and the iterations since.
    best: f64,
    idle: i32,
    recent_costs: [f64; 8],
}

impl Regularisation {
    /// Sets the additions to try first at `iterate` (after Wächter and Biegler 2006, algorithm IC). A
    /// shift fades over some iterations, but stays while an ending makes no progress.
    pub fn begin(&mut self, iterate: &Iterate, settings: &Settings) {
        self.shift = match self.shift {
            last if f64::from(self.idle) > tuning::stagnation() / 2.0 => last,
            last if last > tuning::least_shift() => last * tuning::shift_decay(),
            _ => 0.0,
        };
        self.damping = self.next_damping(iterate, settings);
    }

    /// The same while the caller still moves the problem's rows. The run is then not ending, however small
    /// its gap, and more damping would keep it from following them.
    pub fn follow(&mut self, iterate: &Iterate, settings: &Settings) {
        (self.best, self.idle) = (0.0, 0);
        self.begin(iterate, settings);
        self.damping = self.damping.min(tuning::ending_damping());
    }

    /// Raises the shift; false if no shift can help.
    pub fn raise(&mut self) -> bool {
        self.shift = (self.shift * tuning::shift_growth()).max(tuning::first_shift());
        self.shift < LARGEST_SHIFT
    }

    /// Where many points cost the same, the barrier keeps moving x among them, and each move opens the
    /// nonlinear constraints again. So x is damped near the end, and once only feasibility is
    /// missing, more and more, until a step is a projection onto the constraints.
    fn next_damping(&mut self, iterate: &Iterate, settings: &Settings) -> f64 {
        let progress = &iterate.progress;
        let ending = progress.gap < tuning::ending_gap();
        let least = if ending { tuning::ending_damping() } else { tuning::least_damping() };
        let excess = (progress.primal_residual / settings.feasibility)
            .max(progress.dual_residual / settings.stationarity);
        if !ending || excess < 0.5 * self.best || self.best == 0.0 {
            (self.best, self.idle) = (excess, (self.idle - 3).max(0));
        } else if self.recent_costs.iter().all(|cost| progress.cost < cost - 1e-12 * cost.abs()) {
            // Not cycling but descending, which damping only slows.
            self.idle = (self.idle - 1).max(0);
        } else {
            self.idle += 1;
        }
        self.recent_costs[progress.iteration % 8] = progress.cost;
        // Iterates that cycle across a kink close in on it once they are damped enough.
        let least = least * 2.0_f64.powi((self.idle - tuning::stagnation() as i32).clamp(0, 17));
        if optimal_if_feasible(iterate, settings) {
            (tuning::damping_growth() * self.damping).clamp(least, 1.0)
        } else {
            least.max(self.damping / 10.0)
        }
    }
}
