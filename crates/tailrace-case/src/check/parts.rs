//! `demand_parts.csv`: finding its rows, and whether they still add up to the demand.

use std::collections::{HashMap, HashSet};

use super::values::series_value_fault;
use crate::columns::Keyword;
use crate::names::name_key;
use crate::origin::{Origin, Part};
use crate::report::{Report, quote};
use crate::{BySubsystem, CaseData, DemandKind, DemandPart, Month};

/// MW; what a spreadsheet's rounding of the five figures can leave.
const SAME_POWER: f64 = 2.5;

/// The rows of the table by month, block and kind.
pub(crate) struct Parts(HashMap<(Month, String, u8), usize>);

impl Parts {
    /// Indexes the table, reporting its faults and any disagreement with the demand.
    pub fn new(data: &CaseData, origin: &Origin, report: &mut Report) -> Self {
        let (table, mut rows) = (&data.demand_parts, HashMap::new());
        let blocks: HashSet<_> = data.blocks.rows.iter().map(|row| name_key(&row.name)).collect();
        for (row, part) in table.rows.iter().enumerate() {
            let place = |column| origin.cell(Part::DemandParts, row, column);
            let block = part.block.as_deref().map_or_else(String::new, name_key);
            if !block.is_empty() && !blocks.is_empty() && !blocks.contains(&block) {
                report.warn_once(place("block"), "unknown blocks", || {
                    let name = quote(part.block.as_deref().unwrap_or_default());
                    format!("unknown block {name}; a what-if uses the month's row in its place")
                });
            }
            if let Some(earlier) = rows.insert((part.month, block, part.kind as u8), row) {
                report.error(place("kind"), "repeated rows", || {
                    let earlier = origin.row_number(Part::DemandParts, earlier).unwrap_or(0);
                    format!("`{}` of {} is also on row {earlier}", part.kind.word(), part.month)
                });
            }
            for (name, &power) in table.subsystems.iter().zip(&part.power) {
                if let Some(cause) = series_value_fault(power) {
                    report.error(place(name), "values past the limit", || cause);
                }
            }
        }
        let parts = Self(rows);
        if !table.rows.is_empty() && !report.has_errors() {
            parts.compare(data, origin, report);
        }
        parts
    }

    /// One part in a month, or in a block of it. An empty cell is 0.
    pub fn power(
        &self,
        table: &BySubsystem<DemandPart>,
        (month, block): (Month, Option<&str>),
        kind: DemandKind,
        column: usize,
    ) -> f64 {
        let find = |block: String| self.0.get(&(month, block, kind as u8));
        let row = block.and_then(|name| find(name_key(name))).or_else(|| find(String::new()));
        let power = row.and_then(|&row| table.rows[row].power.get(column));
        power.copied().filter(|power| !power.is_nan()).unwrap_or(0.0)
    }

    /// All that is taken off the load.
    pub fn generation(
        &self,
        table: &BySubsystem<DemandPart>,
        when: (Month, Option<&str>),
        column: usize,
    ) -> f64 {
        let kinds = [DemandKind::Wind, DemandKind::Solar, DemandKind::Other];
        kinds.into_iter().map(|kind| self.power(table, when, kind, column)).sum()
    }

    fn compare(&self, data: &CaseData, origin: &Origin, report: &mut Report) {
        let (table, first) = (&data.demand_parts, data.demand.first);
        for (name, demands) in &data.demand.columns {
            let Some(column) = table.column(name) else { continue };
            for (t, &demand) in demands.iter().enumerate() {
                let (month, when) = (first + t, (first + t, None));
                if !self.0.contains_key(&(month, String::new(), DemandKind::Load as u8)) {
                    continue;
                }
                let net = self.power(table, when, DemandKind::Load, column)
                    - self.generation(table, when, column);
                if (net - demand).abs() > SAME_POWER {
                    return report.warn(origin.cell(Part::Demand, t, name), "edits", || {
                        format!(
                            "in {month} {} has {demand} MW, but its parts in {} give {net:.1}; this table holds, and a what-if counts the difference as load",
                            quote(name),
                            origin.table(Part::DemandParts).file,
                        )
                    });
                }
            }
        }
    }
}
