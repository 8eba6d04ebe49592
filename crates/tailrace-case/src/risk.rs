//! Aversion to dry futures.

use serde::{Deserialize, Serialize};

use crate::{Field, Fields};

/// A month's outcomes count as (1 − λ)·mean + λ·CVaR_α of the cost to come.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Risk {
    /// The share of the outcomes that count as the worst: above 0, and at most 1.
    pub alpha: f64,
    /// The weight of those outcomes, from 0 to 1.
    pub lambda: f64,
}

impl Risk {
    /// Every outcome counts by its chance.
    pub const NEUTRAL: Self = Self { alpha: 1.0, lambda: 0.0 };

    /// Whether it weighs the outcomes as [`Risk::NEUTRAL`] does.
    pub fn is_neutral(self) -> bool {
        self.lambda == 0.0 || self.alpha == 1.0
    }

    /// Why it is out of range, if it is.
    #[doc(hidden)]
    pub fn fault(self) -> Option<String> {
        share_fault("alpha", self.alpha).or_else(|| share_fault("lambda", self.lambda))
    }
}

/// Why `value` cannot be the `alpha` or the `lambda` that `field` names, if it cannot.
pub(crate) fn share_fault(field: &str, value: f64) -> Option<String> {
    let (range, within) = match field {
        "alpha" => ("above 0 and at most 1", value > 0.0 && value <= 1.0),
        _ => ("from 0 to 1", (0.0..=1.0).contains(&value)),
    };
    let hint = match value > 1.0 && value <= 100.0 {
        true => format!("; it is not in percent, so {value}% is written {}", value / 100.0),
        false => String::new(),
    };
    (!within).then(|| format!("{field} is a share, {range}, but is {value}{hint}"))
}

impl Default for Risk {
    fn default() -> Self {
        Self::NEUTRAL
    }
}

impl Fields for Risk {
    type Value = f64;
    const FIELDS: &'static [Field] = &[
        Field { name: "alpha", default: Self::NEUTRAL.alpha },
        Field { name: "lambda", default: Self::NEUTRAL.lambda },
    ];

    fn values(&self) -> impl Iterator<Item = &f64> {
        [&self.alpha, &self.lambda].into_iter()
    }

    fn values_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        [&mut self.alpha, &mut self.lambda].into_iter()
    }
}
