//! Thermal plants.

use tailrace_case::{CaseData, ChangeTable, Thermal};

use super::changes::Changes;
use super::context::{Context, unique_names};
use crate::files::index::Role;

impl Context<'_> {
    pub(super) fn add_thermal(&self, data: &mut CaseData, changes: &mut Changes) {
        let (units, conft) = (&self.deck.fleet.units, self.deck.file(Role::Conft));
        let names = units.iter().map(|unit| (unit.code, unit.name.as_str()));
        for (unit, name) in units.iter().zip(unique_names(names, conft, self.notes)) {
            let ratings = (0..self.study.with_post_year()).map(|t| unit.rating(&self.study, t));
            let months: Vec<_> = ratings.collect();
            if months.iter().any(|month| month.total_planned_outage() > 100.0) {
                let message = format!(
                    "the outages of {name} add up to more than its power; it is left with none"
                );
                self.notes.adjusted(self.deck.file(Role::Manutt), message);
            }
            let max = self.monthly(|t| months[t].max());
            let mut min = self.monthly(|t| months[t].min);
            let what = format!("the minimum generation of {name} (MW)");
            let note = (Role::Conft, what.as_str(), "lowered to its maximum");
            self.confine(&mut min, |t| (0.0, max[t]), note);

            let mut committed = self.monthly(|t| months[t].committed.unwrap_or(f64::INFINITY));
            let range = |t: usize| match months[t].committed {
                Some(_) => (min[t], max[t]),
                None => (0.0, f64::INFINITY),
            };
            let what = format!("the committed output of {name} (MW)");
            self.confine(&mut committed, range, (Role::Adterm, &what, "brought within its limits"));

            let mut row = Thermal::default();
            row.subsystem = self.nodes[unit.node].clone();
            for (field, values) in [
                ("min_generation", min),
                ("max_generation", max),
                ("cost_1", self.monthly(|t| months[t].cost)),
                ("committed_generation", committed),
            ] {
                changes.set((ChangeTable::Thermal, &name), &mut row, field, &values);
            }
            row.name = name;
            data.thermal.push(row);
        }
    }
}
