//! Naming the hard limits that an infeasible case cannot meet.

use tailrace_case::{Horizon, Limit};
use tailrace_sparse::Lanes;

use crate::Conflict;
use crate::audit::TOLERANCE;
use crate::model::{Model, Role};
use crate::physics::Physics;
use crate::rules::withdrawal_price;

/// The hard limits that `point`, the solution of a diagnosis model, misses; the worst first.
pub(crate) fn conflicts(
    physics: &Physics<'_>,
    model: &Model<'_>,
    point: &[Lanes],
) -> Vec<Conflict> {
    let horizon = physics.horizon;
    let mut conflicts = Vec::new();
    for &((role, owner), ref span) in &model.variables {
        let Role::Shortfall(limit) = role else {
            continue;
        };
        // Priced limits that the diagnosis keeps are free in it; they are not at fault.
        let hard = |t: usize| match limit {
            Limit::Withdrawal => withdrawal_price(physics, owner, t).is_infinite(),
            Limit::Surplus => horizon.penalties.surplus.at(t).is_infinite(),
            _ => true,
        };
        let amounts = span.read(model.calendar, point, span.scale).into_iter().enumerate();
        let missed = amounts.filter(|&(t, amount)| amount > TOLERANCE && hard(t));
        let shortfalls: Vec<_> = missed.map(|(t, amount)| (horizon.start + t, amount)).collect();
        if !shortfalls.is_empty() {
            conflicts.push(Conflict {
                name: name(horizon, limit, owner).into(),
                limit,
                shortfalls,
                remedy: remedy(limit),
            });
        }
    }
    let total =
        |conflict: &Conflict| conflict.shortfalls.iter().map(|(_, amount)| amount).sum::<f64>();
    conflicts.sort_by(|a, b| total(b).total_cmp(&total(a)));
    conflicts
}

fn name(horizon: &Horizon, limit: Limit, owner: usize) -> &str {
    match limit {
        Limit::Surplus | Limit::Supply => &horizon.subsystems[owner].name,
        Limit::ConstraintMin | Limit::ConstraintMax => &horizon.constraints[owner].name,
        _ => &horizon.hydro[owner].name,
    }
}

fn remedy(limit: Limit) -> String {
    let priced = |unit: &str| format!("price `{}` under [penalties], per {unit}", limit.name());
    let restated = |field: &str| format!("state it as `{field}` and price that under [penalties]");
    match limit {
        Limit::Surplus | Limit::MinGeneration => priced("MWh"),
        Limit::ConstraintMin | Limit::ConstraintMax => {
            "give the constraint a `penalty` in constraints.csv".into()
        }
        Limit::MinVolume => format!("lower `min_volume`, or {}", restated("operating_min_volume")),
        Limit::MinTurbined => {
            format!("lower `min_turbined`, or {}", restated("operating_min_turbined"))
        }
        Limit::MaxSpill => format!("raise `max_spill`, or {}", restated("max_outflow")),
        Limit::MaxGeneration => {
            "raise `max_generation`, or lower the flow that the plant must turbine".into()
        }
        Limit::Supply => "lower the flow that its lines must carry out of it".into(),
        _ => priced("hm³"),
    }
}
