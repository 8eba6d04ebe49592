//! A Tailrace case: its data, its files and their validation.
//!
//! Data flows one way: files → [`CaseData`] → [`Case`] (validated) → [`Horizon`] (the months of one
//! solve, dated changes applied). This crate is internal; programs use the `tailrace` crate.

mod case;
mod data;
mod fault;
mod fields;
mod files;
mod horizon;
mod month;
mod scenarios;

pub use case::{Case, Network, Term};
pub use data::{
    CaseData, Change, ChangeTable, Constraint, ConstraintTerm, Hydro, Limit, Line, LossKind,
    Penalties, Quantity, Series, Settings, Subsystem, TailraceSegment, Thermal,
};
pub use fault::{Fault, Faults};
pub use fields::{Field, Fields};
pub use files::{example, read};
pub use horizon::{Horizon, Monthly};
pub use month::Month;
pub use scenarios::{Scenario, ScenarioSpan, Scenarios, read_scenarios};

/// The version of the case format that this release writes; it reads every version up to it.
pub const FORMAT: u32 = 1;
