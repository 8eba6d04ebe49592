//! The spread of a quantity over scenarios, month by month.

use serde::{Deserialize, Serialize};

/// A quantity's mean and percentiles in each month.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fan {
    /// The mean.
    pub mean: Vec<f64>,
    /// The 5th percentile.
    pub p5: Vec<f64>,
    /// The 25th percentile.
    pub p25: Vec<f64>,
    /// The median.
    pub p50: Vec<f64>,
    /// The 75th percentile.
    pub p75: Vec<f64>,
    /// The 95th percentile.
    pub p95: Vec<f64>,
}
