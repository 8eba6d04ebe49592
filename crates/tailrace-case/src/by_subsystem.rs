//! The tables with several rows a month and a column per subsystem: `blocks.csv` and
//! `demand_parts.csv`.

use crate::Month;

/// Rows that each hold a power for some of the subsystems.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BySubsystem<R> {
    /// The subsystems that have a column, in the order of each row's values.
    pub subsystems: Vec<String>,
    /// The rows, in any order.
    pub rows: Vec<R>,
}

impl<R> Default for BySubsystem<R> {
    fn default() -> Self {
        Self { subsystems: Vec::new(), rows: Vec::new() }
    }
}

impl<R> BySubsystem<R> {
    /// The position of a subsystem's values.
    pub(crate) fn column(&self, subsystem: &str) -> Option<usize> {
        self.subsystems.iter().position(|name| name == subsystem)
    }
}

/// One load block of one month.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Block {
    /// The month.
    pub month: Month,
    /// The block's name, the same in every month.
    pub name: String,
    /// Its share of the month's hours; 0 leaves it out.
    pub share: f64,
    /// Its demand, MW, for each of [`BySubsystem::subsystems`].
    pub demand: Vec<f64>,
}

impl Block {
    /// The block `name` of `month`.
    pub fn new(month: Month, name: impl Into<String>, share: f64, demand: Vec<f64>) -> Self {
        Self { month, name: name.into(), share, demand }
    }
}

/// The gross load, or one kind of the generation that is taken off it to give the demand.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DemandPart {
    /// The month.
    pub month: Month,
    /// The load block; absent for the month's mean, which also serves blocks without a row.
    pub block: Option<String>,
    /// Which part it is.
    pub kind: DemandKind,
    /// MW for each of [`BySubsystem::subsystems`].
    pub power: Vec<f64>,
}

impl DemandPart {
    /// One part of the demand of `month`, or of one of its blocks.
    pub fn new(month: Month, block: Option<String>, kind: DemandKind, power: Vec<f64>) -> Self {
        Self { month, block, kind, power }
    }
}

/// What a [`DemandPart`] holds. The demand is the load less the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DemandKind {
    /// The gross load.
    Load,
    /// Wind generation.
    Wind,
    /// Solar generation.
    Solar,
    /// Any other generation that is not dispatched, such as small hydro and biomass.
    Other,
}
