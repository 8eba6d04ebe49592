//! Constraints on the flow of one plant (RHQ), which are limits of that plant.

use super::context::Context;
use crate::files::groups::{Group, Item};

/// A flow that a plant of the case has limits for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Flow {
    Turbined,
    /// Turbined and spilled.
    Outflow,
}

/// The plant, its flow and that flow's weight, if the sum of `group` is no more than that.
pub(super) fn single_flow(group: &Group) -> Option<(usize, Flow, f64)> {
    let mut terms = group.terms.iter().filter(|(_, weight)| **weight != 0.0);
    match std::array::from_fn(|_| terms.next()) {
        _ if !group.unknown_terms.is_empty() => None,
        [Some((&Item::Turbined(plant), &weight)), None, _] => Some((plant, Flow::Turbined, weight)),
        [Some((&Item::Turbined(plant), &weight)), Some((&Item::Spilled(same), &equal)), None]
            if (plant, weight) == (same, equal) =>
        {
            Some((plant, Flow::Outflow, weight))
        }
        _ => None,
    }
}

impl Context<'_> {
    /// Whether a constraint is a limit of the plant `index`.
    pub(super) fn has_flow_constraints(&self, index: usize) -> bool {
        self.deck.groups.iter().filter_map(single_flow).any(|found| found.0 == index)
    }

    /// Tightens the `floors` and `caps` on `flow` at the plant `index`: the months', or one block's.
    pub(super) fn apply_flow_constraints(
        &self,
        (index, flow): (usize, Flow),
        block: Option<usize>,
        floors: &mut [f64],
        caps: &mut [f64],
    ) {
        let plant = &self.deck.plants[index];
        for group in &self.deck.groups {
            let own = single_flow(group).filter(|found| (found.0, found.1) == (index, flow));
            let Some((_, _, weight)) = own else { continue };
            let (low, high) =
                if weight > 0.0 { (&group.min, &group.max) } else { (&group.max, &group.min) };
            for t in (0..floors.len()).filter(|&t| plant.in_service(t)) {
                let dated = if group.dated_after { t } else { self.study.repeated(t) };
                let flows = |limit: f64| (limit / weight).max(0.0);
                let ceiling =
                    if flow == Flow::Turbined { plant.max_turbined(t) } else { f64::INFINITY };
                floors[t] = floors[t].max(self.deck.blocks.value(t, &low[dated].map(flows), block));
                caps[t] = caps[t].min(self.cap(t, &high[dated].map(flows), block, ceiling));
            }
            let (name, plant) = (&group.name, &self.plants[index]);
            let message = format!("{name} is a limit of {plant}, priced like those of modif.dat");
            self.notes.assumed(&group.file, message);
        }
    }
}
