//! Choosing, among schedules of equal cost, the one that an operator would.
//!
//! An interior-point method ends in the middle of them: it spills beside a half-empty lake and sends
//! power in loops. Tie-breaking costs would cure that at twice the iterations in wet years, so the
//! schedule is replayed instead, moving only hydro generation and line flows.

mod month;
mod river;
mod routing;
mod site;
mod storage;

use crate::Schedule;
use crate::physics::Physics;

/// Changes the decisions of a completed `schedule`; the caller audits it again.
pub(crate) fn break_ties(physics: &Physics<'_>, schedule: &mut Schedule, worthless: f64) {
    storage::store_before_spilling(physics, schedule, worthless);
    for (index, block) in physics.blocks.iter().enumerate() {
        let (mut grid, schedule) = (routing::Grid::new(&block.horizon), schedule.block_mut(index));
        for t in block.months() {
            grid.load(schedule, t);
            grid.shorten_routes();
            grid.flows.store(schedule, t);
        }
    }
}
