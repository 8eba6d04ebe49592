//! What a thermal plant may generate, and what its generation costs.

use tailrace::Schedule;
use tailrace_case::Horizon;

use crate::blocks;

/// The least and the most in month `t`, MW. Output that was committed beforehand is both.
pub(crate) fn range(horizon: &Horizon, plant: usize, t: usize) -> [f64; 2] {
    let own = &horizon.thermal[plant];
    let in_block = |block| {
        let [low, high, committed] =
            [&own.min_generation, &own.max_generation, &own.committed_generation]
                .map(|power| power.in_block(t, block));
        if committed.is_finite() { [committed.max(low).min(high); 2] } else { [low, high] }
    };
    [0, 1].map(|side| blocks::mean(horizon, t, |block| in_block(block)[side]))
}

/// Over the months of `horizon`, in present value.
pub(crate) fn cost(horizon: &Horizon, schedule: &Schedule, plant: usize) -> f64 {
    let own = &horizon.thermal[plant];
    let hourly = |t: usize, block: usize| {
        let during = schedule.blocks.get(block).map_or(schedule, |block| &block.schedule);
        let output = during.thermal[plant].generation[t];
        let [fixed, linear, square] =
            [&own.cost_0, &own.cost_1, &own.cost_2].map(|cost| cost.in_block(t, block));
        fixed + output * (linear + square * output)
    };
    let of_month = |t: usize| {
        horizon.discount[t] * horizon.hours[t] * blocks::mean(horizon, t, |block| hourly(t, block))
    };
    (0..horizon.months).map(of_month).sum()
}
