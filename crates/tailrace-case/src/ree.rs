//! Equivalent energy reservoirs (REEs), as written. They shape reports, and never a schedule.

use crate::Month;

/// A group of hydro plants whose stored and inflow energy are counted together.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Ree {
    /// Unique among REEs.
    pub name: String,
    /// The subsystem in whose totals it counts.
    pub subsystem: String,
    /// Its number in a NEWAVE deck.
    pub code: Option<u32>,
}

/// How a hydro plant counts in an REE. Later rows of the same name give only new numbers.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ReePlant {
    /// A hydro plant, or any other name for a copy.
    pub name: String,
    /// The REE.
    pub ree: String,
    /// The hydro plant whose water this row counts again, in another REE. A copy generates nothing.
    pub copy_of: Option<String>,
    /// The next row of this table through which its water is valued.
    pub downstream: Option<String>,
    /// The first month in which the row holds; absent: always. Before its first row, a plant counts
    /// for nothing.
    pub from: Option<Month>,
    /// The lake's physical useful volume, or as much of it as a copy counts; infinite: the plant's.
    pub useful_volume: f64,
    /// The mean tailrace level; infinite: the plant's curve at `max_turbined`.
    pub tailrace_level: f64,
    /// A fixed lake level; infinite: the plant's curve.
    pub forebay_level: f64,
}

impl Default for ReePlant {
    fn default() -> Self {
        Self {
            name: String::new(),
            ree: String::new(),
            copy_of: None,
            downstream: None,
            from: None,
            useful_volume: f64::INFINITY,
            tailrace_level: f64::INFINITY,
            forebay_level: f64::INFINITY,
        }
    }
}
