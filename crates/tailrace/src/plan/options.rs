//! What a user may choose about a plan.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use crate::{Fault, Faults, Options, Risk};

/// How many scenarios a plan draws unless it is told.
pub const DEFAULT_SCENARIOS: usize = 128;
/// The most scenarios of a plan, drawn or given. Memory may allow fewer.
pub const MAX_SCENARIOS: usize = 10_000;

/// Choices for a plan. Those of drawing are an error together with `series`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PlanOptions {
    /// How many scenarios to draw; absent: [`DEFAULT_SCENARIOS`].
    pub scenarios: Option<usize>,
    /// The same seed draws the same scenarios; absent: 0.
    pub seed: Option<u64>,
    /// The aversion to risk in every month; absent: the case's.
    pub risk: Option<Risk>,
    /// The lags of the inflow model, of which 0 makes the months independent; absent: 2.
    pub order: Option<usize>,
    /// The outcomes of each month's noise, of which 0 makes it continuous; absent: 20.
    pub openings: Option<usize>,
    /// Whether to start from the monthly means even if the case has recent inflows.
    pub no_trend: bool,
    /// A file of equally likely inflow scenarios, to use instead of drawing.
    pub series: Option<PathBuf>,
    /// Whether `series`, too, run with the hard water limits priced, as drawn scenarios always do.
    pub priced: bool,
    /// The years added after the months planned; absent: the case's.
    pub post_years: Option<usize>,
    /// The months planned and the solver's choices. Its `inflow_start` must be absent.
    pub solve: Options,
    /// How many threads work; absent: one for each core. Results do not depend on it.
    pub threads: Option<NonZeroUsize>,
    /// Whether to keep each scenario's inflows and whole schedule.
    pub paths: bool,
}

impl PlanOptions {
    /// Refuses choices that do not apply together, or that are out of range.
    pub(super) fn check(&self) -> Result<(), Faults> {
        let mut causes = Vec::new();
        if self.solve.inflow_start.is_some() {
            causes.push(
                "a plan takes no inflow_start; it draws its inflows, or reads --series".into(),
            );
        }
        causes.extend(self.risk.and_then(|risk| risk.fault()));
        let of_drawing = [
            ("--scenarios", self.scenarios.is_some()),
            ("--seed", self.seed.is_some()),
            ("--risk", self.risk.is_some_and(|risk| !risk.is_neutral())),
            ("--order", self.order.is_some()),
            ("--openings", self.openings.is_some()),
            ("--no-trend", self.no_trend),
        ];
        let given = Vec::from_iter(of_drawing.iter().filter(|one| one.1).map(|one| one.0));
        if self.series.is_some() && !given.is_empty() {
            causes.push(format!(
                "{} cannot be used with --series, whose scenarios are taken as they are and not drawn",
                given.join(", ")
            ));
        }
        if let Some(count) = self.scenarios.filter(|count| !(1..=MAX_SCENARIOS).contains(count)) {
            causes.push(format!("--scenarios is {count}; a plan takes 1 to {MAX_SCENARIOS}"));
        }
        match causes.is_empty() {
            true => Ok(()),
            false => Err(Faults(causes.into_iter().map(|cause| Fault::new("", cause)).collect())),
        }
    }
}
