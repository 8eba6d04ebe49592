//! Thermal plants.

use tailrace_case::{CaseData, ChangeTable, Thermal};

use super::changes::Changes;
use super::context::{Context, within};
use crate::files::index::Role;
use crate::files::thermal::{Rating, Unit};

/// The fields that load blocks may have values of their own for.
const BY_BLOCK: [&str; 2] = ["min_generation", "committed_generation"];

impl Context<'_> {
    /// The fields of [`BY_BLOCK`] by month, for the month's mean or for one block.
    fn least_output(
        &self,
        (unit, name): (&Unit, &str),
        (months, max): (&[Rating], &[f64]),
        block: Option<usize>,
    ) -> [Vec<f64>; 2] {
        let name = within(name, block);
        let mut min = self.monthly(|t| months[t].min * unit.min_profile.at(&self.study, t, block));
        let what = format!("the minimum generation of {name} (MW)");
        self.confine(&mut min, |t| (0.0, max[t]), (Role::Conft, &what, "lowered to its maximum"));

        let mut committed = self.monthly(|t| match unit.committed.get(t) {
            Some(output) => self.deck.blocks.value(t, output, block),
            None => f64::INFINITY,
        });
        let what = format!("the committed output of {name} (MW)");
        let note = (Role::Adterm, what.as_str(), "brought within its limits");
        self.confine(&mut committed[..unit.committed.len()], |t| (min[t], max[t]), note);
        [min, committed]
    }

    pub(super) fn add_thermal(&self, data: &mut CaseData, changes: &mut Changes) {
        for (unit, name) in self.deck.fleet.units.iter().zip(&self.units) {
            let ratings = (0..self.study.with_post_year()).map(|t| unit.rating(&self.study, t));
            let months: Vec<_> = ratings.collect();
            if months.iter().any(|month| month.total_planned_outage() > 100.0) {
                let message = format!(
                    "the outages of {name} add up to more than its power; it is left with none"
                );
                self.notes.adjusted(self.deck.file(Role::Manutt), message);
            }
            let max = self.monthly(|t| months[t].max());
            let least = |block| self.least_output((unit, name), (&months, &max), block);
            let (monthly, of) = (least(None), (ChangeTable::Thermal, name.as_str()));
            let mut row = Thermal::default();
            (row.subsystem, row.code) = (self.nodes[unit.node].clone(), unit.code.try_into().ok());
            for (field, values) in [
                (BY_BLOCK[0], &monthly[0]),
                ("max_generation", &max),
                ("cost_1", &self.monthly(|t| months[t].cost)),
                (BY_BLOCK[1], &monthly[1]),
            ] {
                changes.set(of, &mut row, field, values);
            }
            let varies = !unit.min_profile.months.is_empty()
                || unit.committed.iter().any(|output| self.deck.blocks.differ(output));
            for block in self.blocks().filter(|_| varies) {
                for (index, own) in least(Some(block)).iter().enumerate() {
                    changes.set_in_block(of, (BY_BLOCK[index], block), &monthly[index], own);
                }
            }
            row.name = name.clone();
            data.thermal.push(row);
        }
    }
}
