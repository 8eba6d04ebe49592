//! The dispatch model, its Newton system and its verified schedule.
//!
//! This crate is internal; programs use the `tailrace` crate.

mod audit;
mod cause;
mod checked;
mod diagnosis;
mod hedge;
mod join;
mod limits;
mod means;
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
mod state;
mod symmetric;
#[cfg(test)]
mod tests;
mod unavoidable;
mod zero_price;

pub use audit::audit;
pub use cause::Cause;
pub use hedge::{Hedge, hedge, hedge_memory};
pub use options::{Barrier, Centring, DeficitCost, Hessian, Method, Options, Start};
pub use productivity::mean_productivities;
pub use schedule::{
    BlockSchedule, ConstraintSchedule, HydroSchedule, LineSchedule, ReeSchedule, Schedule,
    SubsystemSchedule, ThermalSchedule, Violation,
};
pub use solution::{Conflict, Costs, Iteration, Residuals, Solution, Status};
pub use solver::Solver;
pub use zero_price::{ZeroPrice, why_zero};
