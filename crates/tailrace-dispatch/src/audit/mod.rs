//! Recomputing a schedule's physics, costs and errors from its decisions, in the user's units.
//!
//! The month's decisions are volumes and withdrawal shortfalls. Each load block's are turbined flows,
//! spills, diverted flows, thermal generation, line flows, deficits and surpluses. Nothing here reads
//! the solver's model.

mod grid;
mod hydro;
mod ledger;
mod sums;

use tailrace_case::Horizon;

use crate::physics::Physics;
use crate::{Costs, DeficitCost, Options, Residuals, Schedule, unavoidable};
use ledger::{Ledger, NEGLIGIBLE};

/// The largest error of a verified schedule: m³/s, MW or hm³.
pub(crate) const TOLERANCE: f64 = 1e-3;

impl Residuals {
    /// Whether a schedule with these errors may be called feasible.
    pub fn verified(&self) -> bool {
        self.largest() <= TOLERANCE
    }

    pub(crate) fn largest(&self) -> f64 {
        self.water.max(self.energy).max(self.limits)
    }
}

/// The costs and errors of `schedule`'s decisions over `horizon`.
pub fn audit(horizon: &Horizon, options: &Options, schedule: &Schedule) -> (Costs, Residuals) {
    let (physics, mut schedule) = (Physics::new(horizon), schedule.clone());
    let (costs, residuals) = complete(&physics, options.deficit_cost, &mut schedule);
    (unavoidable::add_to(costs, &physics, &schedule), residuals)
}

/// Fills in all that follows from `schedule`'s decisions, and returns its costs and errors.
pub(crate) fn complete(
    physics: &Physics<'_>,
    deficit_cost: DeficitCost,
    schedule: &mut Schedule,
) -> (Costs, Residuals) {
    let mut ledger = Ledger::new(physics);
    hydro::audit(&mut ledger, schedule);
    grid::audit(&mut ledger, schedule, deficit_cost);
    sums::audit(&mut ledger, schedule);
    clear_cancellations(schedule);
    schedule.blocks.iter_mut().for_each(|block| clear_cancellations(&mut block.schedule));
    let Ledger { mut costs, errors, mut violations, .. } = ledger;
    costs.total = costs.thermal + costs.deficit + costs.penalty;
    violations.sort_by_key(|violation| violation.month);
    schedule.violations = violations;
    (costs, errors)
}

/// Terms that cancel leave their errors behind.
fn clear_cancellations(schedule: &mut Schedule) {
    let inflows = schedule.hydro.iter_mut().map(|row| &mut row.inflow);
    let imports = schedule.subsystems.iter_mut().map(|row| &mut row.net_import);
    let values = schedule.constraints.iter_mut().map(|row| &mut row.value);
    for sums in inflows.chain(imports).chain(values) {
        for sum in sums {
            *sum = if sum.abs() < NEGLIGIBLE / 10.0 { 0.0 } else { *sum };
        }
    }
}
