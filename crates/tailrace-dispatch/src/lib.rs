//! The dispatch model, its Newton system and its verified schedule.
//!
//! This crate is internal; programs use the `tailrace` crate.

mod options;
mod schedule;
mod solution;
mod solver;

pub use options::{Barrier, Centring, DeficitCost, Hessian, Method, Options, Start};
pub use schedule::{
    ConstraintSchedule, HydroSchedule, LineSchedule, Schedule, SubsystemSchedule, ThermalSchedule,
    Violation,
};
pub use solution::{Conflict, Costs, Iteration, Residuals, Solution, Status};
pub use solver::Solver;
