//! What each factor multiplies.

use super::apply::Draft;
use super::{Scaled, WhatIf};
use crate::check::Parts;
use crate::columns::Keyword;
use crate::names::Names;
use crate::report::quote;
use crate::{Case, CaseData, ChangeTable, DemandKind, Network};

/// Multiplies the water that enters the rivers at the plants of `subsystem`, or of all. A plant
/// below them keeps its own increment, so no water appears or vanishes between two lakes. Gives the
/// first such plant, if there is one.
fn scale_rivers(
    network: &Network,
    (subsystem, factor): (Option<usize>, f64),
    flows: &mut [&mut Vec<f64>],
) -> Option<usize> {
    let within = |plant: usize| subsystem.is_none_or(|it| it == network.hydro_subsystem[plant]);
    let factor_of = |plant: usize| if within(plant) { factor } else { 1.0 };
    // What each plant gets beyond its own factor times its natural inflow; empty for nothing.
    let mut extra = vec![Vec::new(); flows.len()];
    let mut reached = None;
    for &plant in &network.upstream_first {
        let (own, from_above) = (factor_of(plant), std::mem::take(&mut extra[plant]));
        let above = |t: usize| from_above.get(t).copied().unwrap_or(0.0);
        if let Some(below) = network.downstream[plant]
            && (factor_of(below) != own || !from_above.is_empty())
        {
            extra[below].resize(flows[plant].len(), 0.0);
            for (t, (sum, flow)) in extra[below].iter_mut().zip(&*flows[plant]).enumerate() {
                *sum += (own - factor_of(below)) * flow + above(t);
            }
            reached = reached.or((within(plant) && !within(below)).then_some(below));
        }
        flows[plant].iter_mut().enumerate().for_each(|(t, flow)| *flow = own * *flow + above(t));
    }
    reached
}

impl Case {
    /// Scales natural inflows from elsewhere, by plant and month, as this case's what-ifs scaled
    /// its record. A case that was stored and opened again has forgotten them.
    #[doc(hidden)]
    pub fn scale_inflows(&self, inflows: &mut [Vec<f64>]) {
        if inflows.len() == self.data.hydro.len() {
            for &scale in self.inflow_scales.iter() {
                scale_rivers(&self.network, scale, &mut Vec::from_iter(&mut *inflows));
            }
        }
    }
}

/// Moves the demand of one subsystem, by month and by block, as one of its parts is multiplied.
fn scale_part(data: &mut CaseData, parts: &Parts, subsystem: usize, kind: DemandKind, factor: f64) {
    let (table, name) = (&data.demand_parts, &data.subsystems[subsystem].name);
    let column = table.column(name);
    let scaled = |when, demand: f64| match column {
        None if kind == DemandKind::Load => factor * demand,
        None => demand,
        // The load is what the demand implies, so an edit of the demand is scaled with it.
        Some(column) if kind == DemandKind::Load => {
            factor * demand + (factor - 1.0) * parts.generation(table, when, column)
        }
        Some(column) => demand - (factor - 1.0) * parts.power(table, when, kind, column),
    };
    let first = data.demand.first;
    for (t, demand) in data.demand.columns[subsystem].1.iter_mut().enumerate() {
        *demand = scaled((first + t, None), *demand);
    }
    if let Some(column) = data.blocks.column(name) {
        for block in &mut data.blocks.rows {
            if let Some(demand) = block.demand.get_mut(column) {
                *demand = scaled((block.month, Some(&block.name)), *demand);
            }
        }
    }
    let rows = data.demand_parts.rows.iter_mut().filter(|part| part.kind == kind);
    rows.filter_map(|part| part.power.get_mut(column?)).for_each(|power| *power *= factor);
}

impl Draft<'_> {
    fn scale_demand(&mut self, what_if: &WhatIf, kind: DemandKind, chosen: &[usize], factor: f64) {
        let (data, word) = (&self.base.data, kind.word());
        let rows = || data.demand_parts.rows.iter().filter(|part| part.kind == kind);
        if kind != DemandKind::Load {
            let has_some = |&subsystem: &usize| {
                let column = data.demand_parts.column(&data.subsystems[subsystem].name);
                rows().filter_map(|part| part.power.get(column?)).any(|power| power.abs() > 0.0)
            };
            if rows().next().is_none() {
                let cause = format!(
                    "the case does not keep `{word}` apart from its net demand; that takes rows of that kind in demand_parts.csv, or a deck that names it"
                );
                return self.refuse(what_if, &cause);
            } else if !chosen.iter().any(has_some) {
                self.warn(
                    what_if,
                    &format!("it changes nothing, as there is no {word} generation there"),
                );
            }
        }
        let mut findings = Default::default();
        let parts = Parts::new(data, &self.base.origin, &mut findings);
        self.report.absorb(findings);
        for &subsystem in chosen {
            scale_part(&mut self.data, &parts, subsystem, kind, factor);
        }
    }

    fn scale_fuel(&mut self, what_if: &WhatIf, chosen: &[usize], factor: f64) {
        let plants = self.data.thermal.iter_mut().zip(&self.base.network.thermal_subsystem);
        let plants = plants.filter(|(_, subsystem)| chosen.contains(subsystem));
        let names = Names::new(plants.map(|(plant, _)| {
            for cost in [&mut plant.cost_0, &mut plant.cost_1, &mut plant.cost_2] {
                *cost *= factor;
            }
            plant.name.as_str()
        }));
        for change in &mut self.data.changes {
            let is_cost = change.table == ChangeTable::Thermal && change.field.starts_with("cost_");
            if is_cost && names.find(&change.name).is_some() {
                change.value *= factor;
            }
        }
        if names.all.is_empty() {
            self.warn(what_if, "it changes nothing, as there is no thermal plant there");
        }
    }

    fn scale_water(&mut self, what_if: &WhatIf, subsystem: Option<usize>, factor: f64) {
        let (network, mut reached) = (&self.base.network, None);
        for series in [&mut self.data.inflows, &mut self.data.recent_inflows] {
            // Recent inflows that lack a plant stop a plan anyway.
            if series.columns.len() == network.downstream.len() {
                let mut flows: Vec<_> = series.columns.iter_mut().map(|it| &mut it.1).collect();
                reached = scale_rivers(network, (subsystem, factor), &mut flows);
            }
        }
        self.inflow_scales.push((subsystem, factor));
        if let Some(plant) = reached.map(|plant| &self.base.data.hydro[plant]) {
            let (name, home) = (quote(&plant.name), quote(&plant.subsystem));
            let cause = format!(
                "its rivers go on to {name} in {home}, whose natural inflow changes with them"
            );
            self.warn(what_if, &cause);
        } else if !network.hydro_subsystem.iter().any(|&own| subsystem.is_none_or(|it| it == own)) {
            self.warn(what_if, "it changes nothing, as there is no hydro plant there");
        }
    }

    pub(super) fn scale(
        &mut self,
        what_if: &WhatIf,
        what: Scaled,
        subsystem: Option<usize>,
        factor: f64,
    ) {
        let all = 0..self.data.subsystems.len();
        let chosen = Vec::from_iter(subsystem.map_or(all, |only| only..only + 1));
        match what {
            Scaled::Load => self.scale_demand(what_if, DemandKind::Load, &chosen, factor),
            Scaled::Wind => self.scale_demand(what_if, DemandKind::Wind, &chosen, factor),
            Scaled::Solar => self.scale_demand(what_if, DemandKind::Solar, &chosen, factor),
            Scaled::Inflows => self.scale_water(what_if, subsystem, factor),
            Scaled::Fuel => self.scale_fuel(what_if, &chosen, factor),
        }
    }
}
