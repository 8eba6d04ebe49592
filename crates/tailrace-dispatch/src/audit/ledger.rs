//! The costs, errors and violations that an audit has found so far.

use tailrace_case::Limit;

use crate::physics::{Block, Physics};
use crate::{Costs, Residuals, Violation};

/// A priced limit missed by less than this is met: the miss is the solver's error, not a decision.
pub(super) const NEGLIGIBLE: f64 = 4e-4;

pub(super) struct Ledger<'a> {
    pub physics: &'a Physics<'a>,
    pub costs: Costs,
    pub errors: Residuals,
    pub violations: Vec<Violation>,
}

/// Whose limit, which, in what block and in what month.
pub(super) type Place<'p> = (&'p str, Limit, &'p Block<'p>, usize);

/// Keeps the largest error; a NaN counts as the largest of all.
#[inline]
pub(super) fn record(worst: &mut f64, error: f64) {
    if error > *worst || error.is_nan() {
        *worst = error.min(f64::MAX);
    }
}

pub(super) fn reset(series: &mut Vec<f64>, months: usize) {
    series.clear();
    series.resize(months, 0.0);
}

impl<'a> Ledger<'a> {
    pub fn new(physics: &'a Physics<'a>) -> Self {
        let (costs, errors, violations) = Default::default();
        Self { physics, costs, errors, violations }
    }

    #[inline]
    pub fn within(&mut self, value: f64, (low, high): (f64, f64)) {
        record(&mut self.errors.limits, low - value);
        record(&mut self.errors.limits, value - high);
    }

    /// Charges for `amount` beyond a limit, or counts it as an error if `price`, which is for a whole
    /// month, is infinite. Returns the amount charged.
    pub fn charge(&mut self, (name, limit, block, t): Place<'_>, amount: f64, price: f64) -> f64 {
        if !(price.is_finite() && amount > 0.0) {
            record(&mut self.errors.limits, amount);
            return 0.0;
        }
        let (month, cost) = (self.physics.horizon.start + t, block.share[t] * amount * price);
        let (name, block) = (name.into(), block.name.map(Into::into));
        self.costs.penalty += cost;
        self.violations.push(Violation { month, name, limit, amount, cost, block });
        amount
    }

    /// Like `charge`, for an amount that is worked out and not decided.
    #[inline]
    pub fn miss(&mut self, place: Place<'_>, amount: f64, price: impl Fn() -> f64) -> f64 {
        if amount > NEGLIGIBLE {
            return self.charge(place, amount, price());
        }
        record(&mut self.errors.limits, amount);
        0.0
    }
}
