//! Choosing, among schedules of equal cost, the one that an operator would.
//!
//! An interior-point method ends in the middle of them: it spills beside a half-empty lake and sends
//! power in loops. Tie-breaking costs would cure that at twice the iterations in wet years, so the
//! schedule is replayed instead, moving only hydro generation and line flows. The caller audits it again.

mod month;
mod river;
mod routing;
mod site;
mod storage;

use crate::Schedule;
use crate::physics::Physics;

pub(crate) use storage::store_before_spilling;

/// Leaves no power going round a loop, or taking a detour that a free line would save.
pub(crate) fn shorten_routes(physics: &Physics<'_>, schedule: &mut Schedule) {
    for (index, block) in physics.blocks.iter().enumerate() {
        let (mut grid, schedule) = (routing::Grid::new(&block.horizon), schedule.block_mut(index));
        for t in block.months() {
            grid.load(schedule, t);
            grid.shorten_routes();
            grid.flows.store(schedule, t);
        }
    }
}
