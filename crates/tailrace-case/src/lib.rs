//! A Tailrace case: its data, its files and their validation.
//!
//! Data flows one way: files → [`CaseData`] → [`Case`] (validated) → [`Horizon`] (the months of one
//! solve, dated changes applied). This crate is internal; programs use the `tailrace` crate.

mod breach;
mod case;
mod cells;
mod change;
mod check;
mod columns;
mod data;
mod fault;
mod fields;
mod horizon;
pub mod limits;
mod month;
mod names;
mod network;
mod origin;
mod planning;
mod read;
mod report;
mod risk;
mod scenarios;
mod schema;
mod tables;
mod value;
mod write;

pub use breach::Limit;
pub use case::Case;
pub use change::{Change, ChangeTable};
pub use data::{
    CaseData, Constraint, ConstraintTerm, Hydro, Line, LossKind, Penalties, Quantity, Series,
    Settings, Subsystem, TailraceSegment, Thermal,
};
pub use fault::{Fault, Faults};
pub use fields::{Field, Fields};
pub use horizon::{Horizon, Monthly};
pub use month::Month;
pub use network::{Network, Term};
pub use read::{example, read, read_for_any_window};
pub use risk::Risk;
pub use scenarios::{Scenario, ScenarioSpan, Scenarios, read_scenarios};
pub use tables::{Columns, Table, Tables};
pub use value::Value;

/// The version of the case format that this release writes; it reads every version up to it.
pub const FORMAT: u32 = 1;
