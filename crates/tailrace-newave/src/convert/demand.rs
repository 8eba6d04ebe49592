//! The demand: by month, by load block, and as the load and generation behind it.

use tailrace_case::{Block, CaseData, DemandKind, DemandPart};

use super::changes::{block_name, tidy};
use super::context::Context;
use crate::files::index::Role;
use crate::files::system::Node;
use crate::notes::count;

/// How far durations of four decimals may sum from 1.
const ROUNDING: f64 = 1e-3;

/// The load, and then what is taken off it.
const KINDS: [DemandKind; 4] =
    [DemandKind::Load, DemandKind::Wind, DemandKind::Solar, DemandKind::Other];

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

    /// Each of [`KINDS`] at `node`, in month `t` or in one of its blocks.
    fn parts(&self, node: &Node, t: usize, block: Option<usize>) -> [f64; KINDS.len()] {
        let mut parts = [0.0; KINDS.len()];
        parts[0] =
            (node.load[t] + node.additional[t]) * node.load_profile.at(&self.study, t, block);
        for source in &node.non_simulated {
            let kind = KINDS.iter().position(|&kind| kind == source.kind).expect("all are listed");
            parts[kind] += source.power[t] * source.profile.at(&self.study, t, block);
        }
        parts
    }

    fn share(&self, t: usize, block: usize) -> f64 {
        let mut durations = self.deck.blocks.durations(t);
        let (sum, own) = (durations.clone().sum::<f64>(), durations.nth(block).unwrap_or(0.0));
        if (sum - 1.0).abs() <= ROUNDING {
            return own;
        }
        let month = self.study.start + self.study.repeated(t);
        let message = format!("the durations of {month} add up to {sum:.4}, and are scaled to 1");
        self.notes.adjusted(self.deck.file(Role::Patamar), message);
        tidy(own / sum)
    }

    /// `blocks.csv` and `demand_parts.csv`, with a column for each subsystem that can have a load.
    fn add_blocks_and_parts(&self, months: usize, data: &mut CaseData) {
        let all = self.deck.system.nodes.iter().zip(&self.nodes);
        let (nodes, names): (Vec<_>, Vec<_>) =
            all.filter(|(node, _)| !node.tiers.is_empty()).map(|it| (it.0, it.1.clone())).unzip();
        let sources = || nodes.iter().flat_map(|node| &node.non_simulated);
        let given =
            KINDS.map(|kind| kind == DemandKind::Load || sources().any(|it| it.kind == kind));
        for t in 0..months {
            let month = self.study.start + t;
            for block in [None].into_iter().chain(self.blocks().map(Some)) {
                let parts = Vec::from_iter(nodes.iter().map(|node| self.parts(node, t, block)));
                for (index, &kind) in KINDS.iter().enumerate().filter(|kind| given[kind.0]) {
                    let power = parts.iter().map(|own| tidy(own[index])).collect();
                    let row = DemandPart::new(month, block.map(block_name), kind, power);
                    data.demand_parts.rows.push(row);
                }
                if let Some(block) = block {
                    let net = |own: &[f64; 4]| tidy(own[0] - own[1..].iter().sum::<f64>());
                    let (share, demand) = (self.share(t, block), parts.iter().map(net).collect());
                    data.blocks.rows.push(Block::new(month, block_name(block), share, demand));
                }
            }
        }
        (data.blocks.subsystems, data.demand_parts.subsystems) = (names.clone(), names);
    }

    pub(super) fn add_demand(&self, months: usize, data: &mut CaseData) {
        for (node, name) in self.deck.system.nodes.iter().zip(&self.nodes) {
            let demand = Vec::from_iter((0..months).map(|t| tidy(node.net_load(t))));
            let negative = demand[..self.study.months].iter().filter(|&&load| load < 0.0).count();
            if negative > 0 {
                let months = count(negative, "month");
                let message = format!(
                    "the net load of {name} is negative in {months}; what it cannot export is surplus"
                );
                self.notes.assumed(self.deck.file(Role::Sistema), message);
            }
            data.demand.columns.push((name.clone(), demand));
        }
        self.add_blocks_and_parts(months, data);
    }
}
