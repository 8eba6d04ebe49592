//! Plans the monthly operation of a hydrothermal power system, with the exact production function.
//!
//! ```
//! use tailrace::{Options, Status};
//!
//! let case = tailrace::example(); // or tailrace::load("a/case/or/deck")?.case
//! let mut options = Options::default();
//! options.inflow_start = Some("1993-01".parse()?);
//! let solution = tailrace::solve(&case, &options)?;
//! assert_eq!(solution.status, Status::Optimal);
//!
//! let schedule = solution.schedule.as_ref().expect("an optimal solution has one");
//! for subsystem in &schedule.subsystems {
//!     println!("{}: {:.2} per MWh", subsystem.name, subsystem.marginal_cost[0]);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Read a case folder, workbook or NEWAVE deck | [`load`], [`load_with`] |
//! | Build or change a case | [`CaseData`], [`Case::new`] |
//! | Ask what if | [`WhatIf`], [`Case::what_if`] |
//! | Plan this month under uncertain inflows | [`plan()`], [`plan_observed`] |
//! | Solve it for known inflows | [`solve`], [`solve_observed`], [`compare`] |
//! | Compare two folders of results | [`diff()`] |
//! | Read the result | [`Solution`], [`tables`], [`summary`] |
//! | Write it | [`write()`], [`Output`], [`store`], [`reopen`] |
//! | Draw inflow scenarios | [`inflows()`], [`Output::add_inflows`] |
//! | Run it over many inflow scenarios | [`study()`], [`study::Campaign`] |
//!
//! Units are hm³, m³/s, m, MW (monthly mean) and money per MWh. What is documented here keeps
//! working in later releases; types are `non_exhaustive` so that they can grow.

mod compare;
pub mod diff;
mod energy;
mod error;
mod fan;
pub mod inflows;
mod labels;
mod load;
mod notes;
mod output;
pub mod plan;
mod progress;
mod solve;
mod stored;
pub mod study;
mod summary;
mod table;

pub use compare::{Variant, compare};
#[doc(inline)]
pub use diff::{Diff, diff};
pub use error::Error;
#[doc(inline)]
pub use inflows::{InflowOptions, Inflows, inflows, inflows_observed};
#[doc(hidden)]
pub use labels::{currency, transit_nodes, warnings};
pub use load::{LoadOptions, Loaded, example, load, load_with};
#[doc(hidden)]
pub use notes::{final_storage, zero_prices};
pub use output::{Output, write};
#[doc(inline)]
pub use plan::{PlanOptions, plan, plan_observed};
pub use solve::{solve, solve_observed};
pub use stored::{reopen, store};
#[doc(inline)]
pub use study::{Policy, Study, StudyOptions, study};
pub use summary::{RESULT_FORMAT, summary};
pub use table::{Column, Table, Values, tables};
#[doc(inline)]
pub use tailrace_case::{
    Block, BySubsystem, Case, CaseData, Change, ChangeTable, Constraint, ConstraintTerm,
    DemandKind, DemandPart, FORMAT as CASE_FORMAT, Fault, Faults, Hydro, Limit, Line, LossKind,
    Month, Penalties, Quantity, Ree, ReePlant, Risk, Scaled, Series, Settings, Subsystem,
    TailraceSegment, Thermal, WhatIf,
};
#[doc(inline)]
pub use tailrace_dispatch::{
    Barrier, BlockSchedule, Cause, Centring, Conflict, ConstraintSchedule, Costs, DeficitCost,
    Hessian, HydroSchedule, Iteration, LineSchedule, Method, Options, ReeSchedule, Residuals,
    Schedule, Solution, Start, Status, SubsystemSchedule, ThermalSchedule, Violation,
};

/// This release.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
