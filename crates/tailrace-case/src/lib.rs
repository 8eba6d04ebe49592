//! A Tailrace case: its data, its files and their validation.
//!
//! Data flows one way: files → [`CaseData`] → [`Case`] (validated) → [`Horizon`] (the months of one
//! solve, dated changes applied). This crate is internal; programs use the `tailrace` crate.

mod blocks;
mod breach;
mod by_subsystem;
mod case;
mod cells;
mod change;
mod check;
mod columns;
mod data;
mod energy;
mod fault;
mod fields;
mod horizon;
pub mod limits;
mod month;
mod monthly;
mod names;
mod network;
mod origin;
mod planning;
mod polynomial;
mod read;
mod ree;
mod report;
mod risk;
mod scenarios;
mod schema;
mod tables;
mod value;
mod what_if;
mod write;

pub use breach::Limit;
pub use by_subsystem::{Block, BySubsystem, DemandKind, DemandPart};
pub use case::Case;
pub use change::{Change, ChangeTable};
pub use data::{
    CaseData, Constraint, ConstraintTerm, Hydro, Line, LossKind, Penalties, Quantity, Series,
    Settings, Subsystem, TailraceSegment, Thermal,
};
pub use energy::Energy;
pub use fault::{Fault, Faults};
pub use fields::{Field, Fields};
pub use horizon::{BlockMonths, Horizon};
pub use month::Month;
pub use monthly::{Monthly, Varying};
pub use network::{Network, Term};
pub use read::{example, is_case, read, read_for_any_window};
pub use ree::{Ree, ReePlant};
pub use risk::Risk;
pub use scenarios::{Scenario, ScenarioSpan, Scenarios, read_scenarios};
pub use tables::{Columns, Table, Tables};
pub use value::Value;
pub use what_if::{Scaled, WhatIf};

/// The version of the case format that this release writes; it reads every version up to it.
pub const FORMAT: u32 = 1;
