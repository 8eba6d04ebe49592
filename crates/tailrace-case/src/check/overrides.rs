//! Values of the tables that changes leave no month to.

use super::checker::Checker;
use super::timeline::{Target, Timeline, span, written};
use crate::columns::Keyword;
use crate::names::name_key;
use crate::origin::Part;
use crate::report::quote;
use crate::{CaseData, ChangeTable};

/// How far, as a share, an imported limit may lie from the mean of its blocks' own.
const SAME_MEAN: f64 = 0.01;

/// The first month's mean over the blocks, if each has changes among `targets` for every month.
fn mean_of_blocks(data: &CaseData, targets: &[Target]) -> Option<f64> {
    let (start, months) = (data.settings.start, data.settings.months);
    let blocks = data.blocks.rows.iter().filter(|block| block.month == start && block.share > 0.0);
    // Shares that are wrong have an error of their own.
    if (blocks.clone().map(|block| block.share).sum::<f64>() - 1.0).abs() > SAME_MEAN / 2.0 {
        return None;
    }
    let mut mean = None;
    for block in blocks {
        let (mut values, key) = (vec![None; months], Some(name_key(&block.name)));
        let changes = targets.iter().map(|target| &data.changes[target.change]);
        for change in changes.filter(|change| change.block.as_deref().map(name_key) == key) {
            let own = span(change, start);
            values.iter_mut().take(own.end).skip(own.start).for_each(|it| *it = Some(change.value));
        }
        let values: Vec<f64> = values.into_iter().collect::<Option<_>>()?;
        *mean.get_or_insert(0.0) += block.share * values.first()?;
    }
    mean
}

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
            if value != field.default && !studied.any(|step| step.value == value) {
                self.overridden(data, (dated.row, dated.field), change, "");
            }
        }
        // `import` leaves in a table the mean of the blocks' own values, so any other is an edit.
        if data.subsystems.iter().all(|subsystem| subsystem.code.is_none()) {
            return;
        }
        for targets in timeline.targets.chunk_by(|a, b| a.key() == b.key()) {
            let of_block = |target: &&Target| data.changes[target.change].block.is_some();
            let Some(&Target { row, field, change, .. }) = targets.iter().find(of_block) else {
                continue;
            };
            let value = written(data, data.changes[change].table, row, field);
            let mean = mean_of_blocks(data, targets);
            if mean.is_some_and(|mean| (value - mean).abs() > SAME_MEAN * mean.abs() + 1e-6) {
                self.overridden(data, (row, field), change, " with load blocks");
            }
        }
    }

    fn overridden(&mut self, data: &CaseData, at: (usize, usize), change: usize, when: &str) {
        let ((row, field), table) = (at, data.changes[change].table);
        let (value, field) = (written(data, table, row, field), table.fields()[field].name);
        let setting = format!("{}.{field}", table.word());
        let place = match table {
            ChangeTable::Hydro => self.origin.cell(Part::Hydro, row, field),
            ChangeTable::Thermal => self.origin.cell(Part::Thermal, row, field),
            ChangeTable::Lines => self.origin.cell(Part::Lines, row, field),
            ChangeTable::Subsystems => self.origin.cell(Part::Subsystems, row, field),
            ChangeTable::Constraints => self.origin.cell(Part::Constraints, row, field),
            ChangeTable::Penalties | ChangeTable::Risk => self.origin.setting(&setting),
        };
        self.report.warn(place, "overridden values", || {
            let owner = match data.changes[change].name.as_str() {
                "" => String::new(),
                name => format!(" of {}", quote(name)),
            };
            let file = &self.origin.table(Part::Changes).file;
            let row = self.origin.row_number(Part::Changes, change).unwrap_or(0);
            format!(
                "the value {value}{owner} has no effect{when}: it is overridden in every month by {file}, from its row {row} on; edit or drop those rows"
            )
        });
    }
}
