//! A primal-dual interior-point method for
//!
//! ```text
//! minimise f(x)   subject to   c(x) = 0,   lower ≤ x ≤ upper
//! ```
//!
//! behind a [`Problem`] trait and a [`NewtonSystem`] trait. Every variant in [`Settings`] is an option
//! of the one iteration in `run.rs`, and every constant is in `tailrace-tuning`. This crate is internal.
//!
//! The words are those of Nocedal and Wright (2006), chapters 14 and 19, with three of our own:
//!
//! | Word | Meaning |
//! |---|---|
//! | pack | Eight numbers that one instruction works on: a `Lanes` |
//! | side | The lower or the upper bounds of one pack of variables, with slacks s and multipliers z |
//! | target | The s·z that a Newton step is to reach: σμ, and any correction to it |

mod barrier;
mod bounds;
mod centring;
mod direction;
mod gauss_newton;
mod iterate;
mod line_search;
mod newton;
mod outcome;
#[cfg(feature = "plain")]
mod plain;
mod problem;
mod regularisation;
mod run;
mod settings;
mod start;
mod stopping;
mod update;
mod vectors;

pub use newton::Workspace;
pub use outcome::{Exit, Outcome, Phase, Profile, Progress};
#[cfg(feature = "plain")]
pub use plain::{Entries, PlainSystem};
pub use problem::{Inertia, Matrix, NewtonSystem, Problem};
pub use run::{Run, solve};
pub use settings::{Barrier, Centring, Hessian, Settings};
pub use start::{Bounding, Start};
