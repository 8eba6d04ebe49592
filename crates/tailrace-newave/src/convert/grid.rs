//! Subsystems and lines.

use tailrace_case::{CaseData, ChangeTable, Line, Subsystem};

use super::changes::Changes;
use super::context::Context;

/// Per MWh. Surplus must be allowed, since minimum generation can pass the net load; the price only
/// keeps it from being made for nothing.
pub(super) const TOKEN_PRICE: f64 = 0.01;

impl Context<'_> {
    pub(super) fn add_subsystems(&self, data: &mut CaseData) {
        for (node, name) in self.deck.system.nodes.iter().zip(&self.nodes) {
            let mut row = Subsystem::default();
            (row.name, row.code) = (name.clone(), node.code.try_into().ok());
            for (index, tier) in node.tiers.iter().enumerate() {
                (row.tier_depth[index], row.tier_cost[index]) = (tier.depth, tier.cost);
            }
            data.subsystems.push(row);
        }
        data.penalties.surplus = TOKEN_PRICE;
        let message = format!("surplus generation is allowed, at {TOKEN_PRICE} per MWh");
        self.notes.assumed("", message);
    }

    /// The upper limit of link `index` in month `t`, or in one of its blocks; zero for a link that
    /// has only a compulsory flow.
    pub(super) fn capacity(&self, index: usize, t: usize, block: Option<usize>) -> f64 {
        let link = &self.deck.system.links[index];
        link.max.as_ref().map_or(0.0, |limits| limits[t] * link.profile.at(&self.study, t, block))
    }

    pub(super) fn add_lines(&self, data: &mut CaseData, changes: &mut Changes) {
        for (index, link) in self.deck.system.links.iter().enumerate() {
            let of = (ChangeTable::Lines, self.links[index].as_str());
            let mut row = Line::default();
            row.name = of.1.to_owned();
            (row.from, row.to) = (self.nodes[link.from].clone(), self.nodes[link.to].clone());
            let limits = |block| self.monthly(|t| self.capacity(index, t, block));
            let monthly = limits(None);
            changes.set(of, &mut row, "max_flow", &monthly);
            for block in self.blocks() {
                changes.set_in_block(of, ("max_flow", block), &monthly, &limits(Some(block)));
            }
            data.lines.push(row);
        }
    }
}
