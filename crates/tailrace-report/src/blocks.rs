//! A month's value of what differs between its load blocks.

use tailrace_case::{Horizon, Monthly};

use crate::plotted::Plotted;

/// The mean of `value` over the blocks of month `t`, weighted by share. Without blocks it is that of
/// block 0, the whole month.
pub(crate) fn mean(horizon: &Horizon, t: usize, value: impl Fn(usize) -> f64) -> f64 {
    horizon.blocks_of(t).map(|block| horizon.share(t, block) * value(block)).sum()
}

/// A limit or price in month `t`, to set beside the schedule's monthly means.
pub(crate) fn in_month(horizon: &Horizon, t: usize, value: &Monthly) -> f64 {
    if value.varies_by_block() {
        mean(horizon, t, |block| value.in_block(t, block))
    } else {
        value.at(t)
    }
}

/// The same in every month.
pub(crate) fn monthly(horizon: &Horizon, value: &Monthly) -> Plotted {
    let months = if matches!(value, Monthly::Constant(_)) { 1 } else { horizon.months };
    (0..months).map(|t| in_month(horizon, t, value)).collect()
}
