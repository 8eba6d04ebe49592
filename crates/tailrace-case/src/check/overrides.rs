//! Values of the tables that changes leave no month to.

use super::checker::Checker;
use super::timeline::{Timeline, written};
use crate::columns::Keyword;
use crate::origin::Part;
use crate::report::quote;
use crate::{CaseData, ChangeTable};

impl Checker<'_> {
    /// Warns of a value that is overridden in every month of the study, unless it is a default or
    /// one of the values that override it: those are what a table's author would have left there.
    pub(super) fn overrides(&mut self, data: &CaseData, timeline: &Timeline) {
        for dated in &timeline.fields {
            let field = &dated.table.fields()[dated.field];
            let value = written(data, dated.table, dated.row, dated.field);
            let mut studied =
                dated.steps.iter().take_while(|step| step.from < data.settings.months);
            let Some(change) = dated.steps[0].change else { continue };
            if value == field.default || studied.any(|step| step.value == value) {
                continue;
            }
            let setting;
            let place = match dated.table {
                ChangeTable::Hydro => self.origin.cell(Part::Hydro, dated.row, field.name),
                ChangeTable::Thermal => self.origin.cell(Part::Thermal, dated.row, field.name),
                ChangeTable::Lines => self.origin.cell(Part::Lines, dated.row, field.name),
                ChangeTable::Subsystems => {
                    self.origin.cell(Part::Subsystems, dated.row, field.name)
                }
                ChangeTable::Constraints => {
                    self.origin.cell(Part::Constraints, dated.row, field.name)
                }
                ChangeTable::Penalties | ChangeTable::Risk => {
                    setting = format!("{}.{}", dated.table.word(), field.name);
                    self.origin.setting(&setting)
                }
            };
            self.report.warn(place, "overridden values", || {
                let owner = match data.changes[change].name.as_str() {
                    "" => String::new(),
                    name => format!(" of {}", quote(name)),
                };
                let file = &self.origin.table(Part::Changes).file;
                let row = self.origin.row_number(Part::Changes, change).unwrap_or(0);
                format!(
                    "the value {value}{owner} has no effect: it is overridden in every month by {file}, from its row {row} on; edit or drop those rows"
                )
            });
        }
    }
}
