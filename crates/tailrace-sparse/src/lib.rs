//! Sparse LDLᵀ for matrices whose pattern repeats every stage.
//!
//! The stages are cut into eight runs of equal length, one per SIMD lane. Every run has the same
//! pattern, so it is analysed once and all eight are factorised by the same instructions. What
//! joins the runs is left to a small supernodal factorisation. This crate is internal.

mod interior;
mod lanes;
mod ordering;
mod seams;
mod staged;

pub use lanes::{LANES, Lanes, Mask, Vector, flat, flat_mut};
pub use staged::{Pattern, StagedLdl};

/// Runs `$body` with `$simd` bound to the best instruction set of this processor.
#[macro_export]
macro_rules! vectorize {
    ($simd:ident => $body:expr) => {
        fearless_simd::dispatch!(fearless_simd::Level::new(), $simd => $body)
    };
}
