//! Naming the hard limits that an infeasible case cannot meet.

use tailrace_case::{Horizon, Limit};
use tailrace_sparse::Lanes;

use crate::Conflict;
use crate::audit::TOLERANCE;
use crate::limits::{RULES, price_it, withdrawal_price};
use crate::model::{Model, Role};
use crate::physics::Physics;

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
        let block = physics.block(span.block);
        // Priced limits that the diagnosis keeps are free in it; they are not at fault.
        let hard = |t: usize| match limit {
            Limit::Withdrawal => withdrawal_price(physics, owner, t).is_infinite(),
            Limit::Surplus => block.horizon.penalties.surplus.at(t).is_infinite(),
            _ => true,
        };
        let means = span.read(model.calendar, point, span.scale);
        let amounts = block.months().map(|t| (t, means[t] / block.share[t]));
        let missed = amounts.filter(|&(t, amount)| amount > TOLERANCE && hard(t));
        let shortfalls: Vec<_> = missed.map(|(t, amount)| (horizon.start + t, amount)).collect();
        if !shortfalls.is_empty() {
            let (name, remedy) = name_and_remedy(horizon, limit, owner);
            let (name, block) = (name.into(), block.name.map(Into::into));
            conflicts.push(Conflict { name, limit, shortfalls, remedy, block });
        }
    }
    let total =
        |conflict: &Conflict| conflict.shortfalls.iter().map(|(_, amount)| amount).sum::<f64>();
    conflicts.sort_by(|a, b| total(b).total_cmp(&total(a)));
    conflicts
}

fn name_and_remedy(horizon: &Horizon, limit: Limit, owner: usize) -> (&str, String) {
    match limit {
        Limit::Surplus => (&horizon.subsystems[owner].name, price_it(limit, "MWh")),
        Limit::Supply => (
            &horizon.subsystems[owner].name,
            "lower the flow that its lines must carry out of it".into(),
        ),
        Limit::ConstraintMin | Limit::ConstraintMax => (
            &horizon.constraints[owner].name,
            "give the constraint a `penalty` in constraints.csv".into(),
        ),
        Limit::Withdrawal => (&horizon.hydro[owner].name, price_it(limit, "hm³")),
        _ => {
            let rule = RULES.iter().find(|rule| rule.limit == limit);
            (&horizon.hydro[owner].name, rule.expect("other shortfalls come from rules").remedy())
        }
    }
}
