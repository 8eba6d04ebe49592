//! A periodic autoregression of natural inflows, PAR(p)-A, and scenarios drawn from it.
//!
//! ```text
//! flows ──seasons──▶ anomalies ──components──▶ scores ──autoregression──▶ residuals ──▶ noise
//! ```
//!
//! [`Model::fit`] goes from left to right, and [`Model::draw`] comes back. Calendar months count
//! from 0 for January. Every sum is taken in a fixed order and every function comes from `libm`, so
//! a seed gives the same bits on every platform.
//!
//! This crate is internal; programs use the `tailrace` crate.

mod autoregression;
mod cascade;
mod components;
mod draw;
mod hindcast;
mod model;
mod month;
mod noise;
mod openings;
mod random;
mod record;
mod seasons;
pub mod statistics;
mod vectors;

pub use draw::{Sampling, State};
pub use hindcast::{Hindcast, hindcast};
pub use model::Model;
pub use noise::Aversion;
pub use random::derive_seed;
pub use record::{Record, TooShort};

/// The most lags. With twelve, the annual term would be their mean.
pub const MAX_ORDER: usize = 11;
/// The most openings of a month.
pub const MAX_OPENINGS: usize = 200;
