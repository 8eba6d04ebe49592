//! How far a plan has come.

use crate::Iteration;

/// The gap at which the solver usually ends, from about 1.
const FINAL_GAP: f64 = 1e-7;

/// How far a plan has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// How many scenarios it has.
    pub scenarios: usize,
    /// Their months, post-study years included.
    pub months: usize,
    /// The solver's last iteration; absent before the first.
    pub iteration: Option<Iteration>,
    /// An estimate from 0 to 99, which never falls.
    pub percent: u8,
}

impl Progress {
    pub(super) fn new(scenarios: usize, months: usize) -> Self {
        Self { scenarios, months, iteration: None, percent: 0 }
    }

    /// Each digit of the gap takes about as long as another.
    pub(super) fn advance(&mut self, iteration: &Iteration) {
        let share = if iteration.gap > 0.0 { iteration.gap.ln() / FINAL_GAP.ln() } else { 0.0 };
        self.percent = self.percent.max((100.0 * share).clamp(0.0, 99.0) as u8);
        self.iteration = Some(*iteration);
    }
}
