//! The pieces of `tailrace.csv`, put together into curves.

use super::checker::Checker;
use crate::origin::Part;
use crate::polynomial::polynomial;
use crate::report::quote;
use crate::{CaseData, TailraceSegment};

/// The largest step between two pieces, m: half of what the model may round away.
const LARGEST_STEP: f64 = 0.005;
/// Flows this close are the same, m³/s.
const SAME_FLOW: f64 = 1e-6;

impl Checker<'_> {
    /// For each plant, its curves by rising downstream level, each with its pieces by rising flow.
    pub(super) fn tailrace_curves(
        &mut self,
        data: &mut CaseData,
    ) -> Vec<Vec<Vec<TailraceSegment>>> {
        let mut rows_by_plant = vec![Vec::new(); data.hydro.len()];
        for (row, piece) in data.tailrace.iter_mut().enumerate() {
            let place = self.origin.cell(Part::Tailrace, row, "name");
            if let Some(plant) = self.resolve(Part::Hydro, &mut piece.name, place) {
                rows_by_plant[plant].push(row);
            }
        }
        let pieces = &data.tailrace;
        let mut all = Vec::new();
        for (plant, mut rows) in data.hydro.iter().zip(rows_by_plant) {
            // A piece that was not read cannot be placed, nor its neighbours judged.
            if rows.iter().any(|&row| pieces[row].numbers().any(f64::is_nan)) {
                rows.clear();
            }
            let key = |row: usize| (pieces[row].downstream_level, pieces[row].from_flow);
            rows.sort_by(|&a, &b| key(a).partial_cmp(&key(b)).expect("NaN was left out"));
            let curves: Vec<&[usize]> = rows.chunk_by(|&a, &b| key(a).0 == key(b).0).collect();
            if let (Some(second), None) = (curves.get(1), &plant.downstream) {
                let place = self.origin.cell(Part::Tailrace, second[0], "downstream_level");
                self.report.error(place, "curves without a lake below", || {
                    format!("{} has curves for several levels of the lake below, but no plant downstream", quote(&plant.name))
                });
            }
            curves.iter().for_each(|curve| self.curve(pieces, curve));
            let gather = |curve: &&[usize]| curve.iter().map(|&row| pieces[row].clone()).collect();
            all.push(curves.iter().map(gather).collect());
        }
        all
    }

    fn curve(&mut self, pieces: &[TailraceSegment], rows: &[usize]) {
        let mut before: Option<usize> = None;
        for &row in rows {
            let piece = &pieces[row];
            let (from, to) = (piece.from_flow, piece.to_flow);
            let mut refuse = |column, cause: String| {
                let place = self.origin.cell(Part::Tailrace, row, column);
                self.report.error(place, "faulty pieces", || {
                    format!("this piece of {} {cause}", quote(&piece.name))
                });
            };
            if to <= from {
                refuse(
                    "to_flow",
                    format!("ends at {to} m³/s, which is not above its start at {from}"),
                );
            }
            let Some(previous) = before.replace(row) else {
                if from > 0.0 {
                    refuse(
                        "from_flow",
                        format!("is the first of its curve and must start at 0, not {from}"),
                    );
                }
                continue;
            };
            let other = self.origin.row_number(Part::Tailrace, previous).unwrap_or(0);
            let end = pieces[previous].to_flow;
            let step = polynomial(&piece.coefficients, from)
                - polynomial(&pieces[previous].coefficients, from);
            if from > end + SAME_FLOW {
                refuse(
                    "from_flow",
                    format!(
                        "leaves a gap: it starts at {from} m³/s, and row {other} ends at {end}"
                    ),
                );
            } else if from < end - SAME_FLOW {
                refuse(
                    "from_flow",
                    format!("overlaps row {other}: it starts at {from} m³/s, before that one ends"),
                );
            } else if step.abs() > LARGEST_STEP + 1e-9 {
                refuse(
                    "tailrace_0",
                    format!(
                        "differs from row {other} by {:.4} m at {from} m³/s; pieces must meet within 5 mm",
                        step.abs()
                    ),
                );
            }
        }
    }
}
