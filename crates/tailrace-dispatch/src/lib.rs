//! The dispatch model, its Newton system and its verified schedule.
//!
//! This crate is internal; programs use the `tailrace` crate.

mod audit;
mod cause;
mod checked;
mod diagnosis;
mod hedge;
mod join;
mod method;
mod model;
mod newton;
mod operator;
mod options;
mod physics;
mod prices;
mod productivity;
mod rules;
mod schedule;
mod search;
mod solution;
mod solver;
mod symmetric;
#[cfg(test)]
mod tests;

pub use audit::audit;
pub use cause::Cause;
pub use hedge::{Hedge, hedge, hedge_memory};
pub use options::{Barrier, Centring, DeficitCost, Hessian, Method, Options, Start};
pub use productivity::mean_productivities;
pub use schedule::{
    ConstraintSchedule, HydroSchedule, LineSchedule, Schedule, SubsystemSchedule, ThermalSchedule,
    Violation,
};
pub use solution::{Conflict, Costs, Iteration, Residuals, Solution, Status};
pub use solver::Solver;
