//! A Tailrace case: its data, its files and their validation.
//!
//! Data flows one way: files → [`CaseData`] → [`Case`] (validated) → [`Horizon`] (the months of one
//! solve, dated changes applied). This crate is internal; programs use the `tailrace` crate.

mod case;
mod data;
mod fault;
mod fields;
mod horizon;
mod month;

pub use case::{Case, Network, Term};
pub use data::{
    CaseData, Change, ChangeTable, Constraint, ConstraintTerm, Hydro, Limit, Line, LossKind,
    Penalties, Quantity, Series, Settings, Subsystem, TailraceSegment, Thermal,
};
pub use fault::{Fault, Faults};
pub use fields::{Field, Fields};
pub use horizon::{Horizon, Monthly};
pub use month::Month;
