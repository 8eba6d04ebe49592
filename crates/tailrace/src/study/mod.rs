//! One case over many inflow scenarios.
//!
//! [`study()`] does it all on this machine's threads. It is three steps, which a caller can also
//! take itself, to run the scenarios elsewhere:
//!
//! ```
//! use std::ops::ControlFlow;
//! use tailrace::study::{Campaign, StudyOptions, Worker};
//!
//! let case = tailrace::example();
//! let mut options = StudyOptions::default();
//! (options.from, options.to) = (Some(1951), Some(1953));
//!
//! let campaign = Campaign::new(&case, &options)?;
//! let mut worker = Worker::default();
//! for index in campaign.pending() {
//!     // The options, the scenario and the outcome can be serialised and sent.
//!     let scenario = campaign.scenario(index)?;
//!     let outcome = worker.run(&case, &options, &scenario, || ControlFlow::Continue(()))?;
//!     campaign.record(&outcome)?;
//! }
//! let study = campaign.finish()?;
//! assert_eq!(study.statistics.map(|statistics| statistics.scenarios), Some(3));
//! # Ok::<(), tailrace::Error>(())
//! ```

mod campaign;
mod checkpoint;
mod dead_end;
mod digest;
pub(crate) mod figures;
mod files;
mod fingerprint;
mod forecast;
mod journal;
mod operation;
mod options;
mod prices;
mod result;
mod rolling;
mod slots;
mod source;
pub(crate) mod statistics;
mod stochastic;
mod summary;
pub(crate) mod tables;
mod threads;
mod upgrade;
mod worker;

use std::ops::ControlFlow;

pub use campaign::Campaign;
pub use options::{Policy, StudyOptions};
pub use prices::Prices;
#[doc(hidden)]
pub use result::ThermalUse;
pub use result::{Area, BrokenLimit, Hedging, ScenarioResult, Statistics, Study, Synthetic};
pub use source::Scenario;
pub use worker::{Outcome, Worker};

pub use crate::fan::Fan;
pub use crate::progress::Progress;
use crate::{Case, Error};

/// The earlier name of [`Campaign`]. It has nothing to do with a plan under uncertain inflows.
pub type Plan = Campaign;

/// Runs `case` over every window of its inflow record, the user's series or drawn scenarios, and
/// writes the results if `options.out` is set. A scenario that fails is not an error: look at
/// [`Study::status`]. [`Campaign`] adds progress, cancelling and the report.
pub fn study(case: &Case, options: &StudyOptions) -> Result<Study, Error> {
    let campaign = Campaign::new(case, options)?;
    campaign.run(|_| ControlFlow::Continue(()))?;
    campaign.finish()
}
