//! From an iterate to an audited schedule.

use std::time::{Duration, Instant};

use tailrace_ipm::Exit;
use tailrace_sparse::{Lanes, flat};

use crate::model::Model;
use crate::physics::Physics;
use crate::{Costs, DeficitCost, Residuals, Schedule, audit, operator, prices};

/// Values this close to a limit are put on it, in the user's units: the first that still verifies.
const SNAPS: [f64; 3] = [3e-4, 3e-5, 0.0];
/// The share of the cost that breaking ties may add.
const TIE: f64 = 1e-7;

/// An audited schedule.
#[derive(Clone)]
pub(crate) struct Checked {
    pub schedule: Schedule,
    pub costs: Costs,
    pub residuals: Residuals,
    /// Whether its ties were to be broken, but the result failed the audit.
    pub unbroken_ties: bool,
    /// Time spent on breaking ties and auditing the result again.
    pub ties: Duration,
}

impl Checked {
    /// Audits the decisions of `schedule`.
    pub fn new(physics: &Physics<'_>, deficit_cost: DeficitCost, mut schedule: Schedule) -> Self {
        let (costs, residuals) = audit::complete(physics, deficit_cost, &mut schedule);
        Self { schedule, costs, residuals, unbroken_ties: false, ties: Duration::ZERO }
    }

    pub fn verified(&self) -> bool {
        self.residuals.verified() && self.costs.total.is_finite()
    }
}

/// The schedule at `point`, unless that is not finite; with its ties broken if it is optimal.
pub(crate) fn check(
    physics: &Physics<'_>,
    deficit_cost: DeficitCost,
    model: &Model<'_>,
    point: &[Lanes],
    exit: Exit,
) -> Option<Checked> {
    if exit == Exit::Overflow || !flat(point).iter().fold(true, |all, x| all & x.is_finite()) {
        return None;
    }
    let solved = || as_solved(physics, deficit_cost, model, point);
    let checked = solved();
    if !(exit == Exit::Converged && checked.verified()) {
        return Some(checked);
    }
    let (cost, mut schedule) = (checked.costs.total, checked.schedule);
    let began = Instant::now();
    operator::store_before_spilling(physics, &mut schedule, model.units.worthless());
    operator::shorten_routes(physics, &mut schedule);
    let tidied = Checked::new(physics, deficit_cost, schedule);
    let ties = began.elapsed();
    if tidied.verified() && tidied.costs.total <= cost + TIE * cost.abs().max(model.units.cost) {
        return Some(Checked { ties, ..tidied });
    }
    Some(Checked { unbroken_ties: true, ties, ..solved() })
}

/// The schedule at an optimal `point`, with only the ties among its routes broken.
pub(crate) fn without_storing(
    physics: &Physics<'_>,
    deficit_cost: DeficitCost,
    model: &Model<'_>,
    point: &[Lanes],
) -> Checked {
    let mut schedule = as_solved(physics, deficit_cost, model, point).schedule;
    operator::shorten_routes(physics, &mut schedule);
    Checked::new(physics, deficit_cost, schedule)
}

fn as_solved(
    physics: &Physics<'_>,
    deficit_cost: DeficitCost,
    model: &Model<'_>,
    point: &[Lanes],
) -> Checked {
    // In a system of a few MW the usual distances would show in the cost.
    let share = (model.units.power / 30.0).min(1.0);
    let snapped = |distance: f64| {
        Checked::new(physics, deficit_cost, model.decisions(physics, point, share * distance))
    };
    let mut checked = snapped(SNAPS[0]);
    for &distance in &SNAPS[1..] {
        if checked.residuals.largest() > audit::TOLERANCE / 2.0 {
            checked = snapped(distance);
        }
    }
    prices::settle(physics, deficit_cost, &mut checked.schedule);
    checked
}
