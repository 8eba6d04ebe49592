//! A primal-dual interior-point method for
//!
//! ```text
//! minimise f(x)   subject to   c(x) = 0,   lower ≤ x ≤ upper
//! ```
//!
//! behind a [`Problem`] trait and a [`NewtonSystem`] trait. Every variant in [`Settings`] is an option
//! of the one loop in `solver.rs`. This crate is internal.

mod barrier;
mod bounds;
mod centring;
mod curvature;
mod outcome;
#[cfg(feature = "plain")]
mod plain;
mod problem;
mod safeguard;
mod settings;
mod solver;
mod start;
mod vectors;

pub use outcome::{Exit, Outcome, Phase, Profile, Progress};
#[cfg(feature = "plain")]
pub use plain::{Entries, PlainSystem};
pub use problem::{Inertia, Matrix, NewtonSystem, Problem};
pub use settings::{Barrier, Centring, Hessian, Settings};
pub use solver::solve;
pub use start::{Bounding, Start};
