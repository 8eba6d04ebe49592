//! From a flow q to its anomaly z in one calendar month:
//!
//! ```text
//! z = (ln(q + shift) − centre) / deviation
//! ```
//!
//! The logarithm gives the skew of floods, and the shift keeps a river that dries up finite.

use crate::Record;
use crate::vectors::moments;

/// The shift, as a share of the month's mean flow.
const SHIFT: f64 = 0.1;
/// A smaller deviation of the logarithm is the rounding of a constant.
const CONSTANT: f64 = 1e-9;
/// The largest anomaly that an observed flow is given. A gauge that hardly varies on record could
/// otherwise carry its whole region with it.
const LARGEST_OBSERVED: f64 = 6.0;

/// One plant in one calendar month.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Season {
    pub mean: f64,
    centre: f64,
    /// Of the logarithm; zero for a constant flow.
    pub deviation: f64,
}

impl Season {
    /// Each plant's.
    pub fn fit(record: &Record, month: usize) -> Vec<Self> {
        let of = |(plant, mean): (usize, f64)| {
            let flows = Vec::from_iter(record.rows_of(month).map(|(_, row)| row[plant]));
            let logarithms = Vec::from_iter(flows.iter().map(|q| libm::log(q + SHIFT * mean)));
            match moments(logarithms.iter().copied()) {
                (centre, deviation) if deviation > CONSTANT => Self { mean, centre, deviation },
                _ => Self { mean: flows[0], centre: 0.0, deviation: 0.0 },
            }
        };
        record.means(month).into_iter().enumerate().map(of).collect()
    }

    pub fn is_constant(&self) -> bool {
        self.deviation == 0.0
    }

    /// Of a flow on record.
    pub fn anomaly(&self, flow: f64) -> f64 {
        if self.is_constant() {
            return 0.0;
        }
        (libm::log(flow + SHIFT * self.mean) - self.centre) / self.deviation
    }

    /// Of any flow.
    pub fn observed_anomaly(&self, flow: f64) -> f64 {
        self.anomaly(flow.max(0.0)).clamp(-LARGEST_OBSERVED, LARGEST_OBSERVED)
    }

    /// q + shift over its mean; the flow must not be constant.
    pub fn ratio(&self, flow: f64) -> f64 {
        (flow / self.mean + SHIFT) / (1.0 + SHIFT)
    }

    /// The flow for which q + shift is `ratio` times its mean.
    pub fn flow(&self, ratio: f64) -> f64 {
        if self.is_constant() {
            return self.mean;
        }
        (self.mean * (1.0 + (1.0 + SHIFT) * (ratio - 1.0))).max(0.0)
    }
}
