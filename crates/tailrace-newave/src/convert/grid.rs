//! Subsystems, demand and lines.

use tailrace_case::{CaseData, ChangeTable, Line, Subsystem};

use super::changes::{Changes, tidy};
use super::context::Context;
use crate::files::index::Role;
use crate::files::system::Node;
use crate::notes::count;

/// Per MWh. Surplus must be allowed, since minimum generation can pass the net load; the price only
/// keeps it from being made for nothing.
pub(super) const TOKEN_PRICE: f64 = 0.01;

impl Context<'_> {
    /// The case has the demand of a post-study year only if that is not the last year's again.
    pub(super) fn months_of_demand(&self) -> usize {
        let study = &self.study;
        let differs = |node: &Node| {
            let mut added = study.months..study.with_post_year();
            added.any(|t| tidy(node.net_load(t)) != tidy(node.net_load(study.repeated(t))))
        };
        if self.deck.system.nodes.iter().any(differs) {
            study.with_post_year()
        } else {
            study.months
        }
    }

    pub(super) fn add_subsystems(&self, data: &mut CaseData) {
        let sistema = self.deck.file(Role::Sistema);
        for (node, name) in self.deck.system.nodes.iter().zip(&self.nodes) {
            let mut row = Subsystem::default();
            row.name = name.clone();
            for (index, tier) in node.tiers.iter().enumerate() {
                (row.tier_depth[index], row.tier_cost[index]) = (tier.depth, tier.cost);
            }
            data.subsystems.push(row);
            let mut demand = self.monthly(|t| tidy(node.net_load(t)));
            demand.truncate(self.months_of_demand());
            let negative = demand[..self.study.months].iter().filter(|&&load| load < 0.0).count();
            if negative > 0 {
                let months = count(negative, "month");
                let message = format!(
                    "the net load of {name} is negative in {months}; what it cannot export is surplus"
                );
                self.notes.assumed(sistema, message);
            }
            data.demand.columns.push((name.clone(), demand));
        }
        data.penalties.surplus = TOKEN_PRICE;
        let message = format!("surplus generation is allowed, at {TOKEN_PRICE} per MWh");
        self.notes.assumed("", message);
    }

    /// The upper limit of link `index` by month; zero for a link that has only a compulsory flow.
    pub(super) fn capacity(&self, index: usize, t: usize) -> f64 {
        let limits = self.deck.system.links[index].max.as_ref();
        limits.map_or(0.0, |limits| limits[t])
    }

    pub(super) fn add_lines(&self, data: &mut CaseData, changes: &mut Changes) {
        for (index, link) in self.deck.system.links.iter().enumerate() {
            let name = &self.links[index];
            let mut row = Line::default();
            row.name = name.clone();
            (row.from, row.to) = (self.nodes[link.from].clone(), self.nodes[link.to].clone());
            let limits = self.monthly(|t| self.capacity(index, t));
            changes.set((ChangeTable::Lines, name), &mut row, "max_flow", &limits);
            data.lines.push(row);
        }
    }
}
