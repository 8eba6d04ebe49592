//! One case over many inflow scenarios.
//!
//! [`study()`] does it all on this machine's threads. It is three steps, which a caller can also
//! take itself, to run the scenarios elsewhere:
//!
//! ```
//! use std::ops::ControlFlow;
//! use tailrace::study::{Plan, StudyOptions, Worker};
//!
//! let case = tailrace::example();
//! let mut options = StudyOptions::default();
//! (options.from, options.to) = (Some(1951), Some(1953));
//!
//! let plan = Plan::new(&case, &options)?;
//! let mut worker = Worker::default();
//! for index in plan.pending() {
//!     // The options, the scenario and the outcome can be serialised and sent.
//!     let scenario = plan.scenario(index)?;
//!     let outcome = worker.run(&case, &options, &scenario, || ControlFlow::Continue(()))?;
//!     plan.record(&outcome)?;
//! }
//! let study = plan.finish()?;
//! assert_eq!(study.statistics.map(|statistics| statistics.scenarios), Some(3));
//! # Ok::<(), tailrace::Error>(())
//! ```

mod checkpoint;
mod dead_end;
mod digest;
pub(crate) mod figures;
pub(crate) mod files;
mod forecast;
mod journal;
mod options;
mod plan;
mod prices;
mod result;
mod rolling;
mod source;
pub(crate) mod statistics;
mod threads;
mod worker;

use std::ops::ControlFlow;

pub use options::{Policy, StudyOptions};
pub use plan::Plan;
pub use prices::Prices;
pub use result::{Area, BrokenLimit, ScenarioResult, Statistics, Study};
pub use source::Scenario;
pub use worker::{Outcome, Worker};

pub use crate::fan::Fan;
pub use crate::progress::Progress;
use crate::{Case, Error};

/// Runs `case` over every window of its inflow record, or over the user's series, and writes the
/// results if `options.out` is set. A scenario that fails is not an error: look at
/// [`Study::status`]. [`Plan`] adds progress, cancelling and the report.
pub fn study(case: &Case, options: &StudyOptions) -> Result<Study, Error> {
    let plan = Plan::new(case, options)?;
    plan.run(|_| ControlFlow::Continue(()))?;
    plan.finish()
}
