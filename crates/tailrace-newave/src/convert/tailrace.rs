//! Tailrace curves, made safe for an optimiser.

use tailrace_case::{CaseData, TailraceSegment};

use super::changes::tidy;
use super::context::Context;
use crate::curve::Curve;
use crate::files::plant::Plant;

/// The flows at which a curve's shape is looked at.
const SAMPLES: usize = 256;
/// A fall of more than this, in m, is a collapse: the curve is past the flows that it was fitted to.
const COLLAPSE: f64 = 1.0;

impl Context<'_> {
    /// Ends `curve` where it leaves all sense, and notes where it is held flat below `reach`, the
    /// highest flow that the plant has seen.
    fn restrain(&self, curve: &mut Curve, plant: &Plant, name: &str, reach: f64) {
        let note = |flow: f64, why: &str| {
            let message =
                format!("a tailrace curve of {name} is held flat from about {flow:.0} m³/s, {why}");
            self.notes.adjusted(&self.deck.tailrace_file, message);
        };
        let ended = curve.end().is_finite();
        let forebay = plant.record.forebay.at(plant.volume_range().1);
        let last = if ended { curve.end() } else { reach };
        let (mut peak_flow, mut peak) = (0.0, curve.at(0.0));
        // Samples are closest at low flows, since a curve may end far beyond any flood.
        for flow in (1..=SAMPLES).map(|sample| last * (sample as f64 / SAMPLES as f64).powi(2)) {
            let level = curve.at(flow);
            if level > forebay && peak < forebay && flow < reach {
                curve.cut(tidy(peak_flow));
                return note(peak_flow, "where it would pass the plant's own lake");
            }
            // The model itself holds a curve without an end flat past its first peak.
            let held = !ended && peak_flow > 0.0;
            if level >= peak {
                (peak_flow, peak) = (flow, level);
            } else if peak - level > if held { 0.01 } else { COLLAPSE } {
                if !held {
                    curve.cut(tidy(peak_flow));
                }
                return note(peak_flow, "where it starts to fall");
            }
        }
        if curve.end() < reach {
            note(curve.end(), "where it ends");
        }
    }

    fn curves(&self, index: usize, plant: &Plant) -> Vec<Curve> {
        let (name, file, record) = (&self.plants[index], &self.deck.tailrace_file, &plant.record);
        let mut curves = record.tailraces.clone();
        if curves.is_empty() {
            self.notes
                .assumed(file, format!("{name} has no tailrace curve, and keeps its mean level"));
            return vec![Curve::flat(0.0, record.mean_tailrace)];
        }
        curves.sort_by(|a, b| a.downstream_level.total_cmp(&b.downstream_level));
        curves.dedup_by_key(|curve| curve.downstream_level);
        if curves.len() < record.tailraces.len() {
            self.notes
                .not_used(file, format!("tailrace curves of {name} that repeat a reference level"));
        }
        if curves.len() > 1 && plant.below.is_none() {
            let message =
                format!("all but the lowest tailrace curve of {name}, which has no lake below");
            self.notes.not_used(file, message);
            curves.truncate(1);
        }
        let turbinable = plant.nominal_flow(self.study.months - 1);
        let reach = match record.spill_raises_tailrace {
            true => self.deck.history.flows[index].iter().copied().fold(turbinable, f64::max),
            false => turbinable,
        };
        if turbinable > 0.0 {
            for curve in &mut curves {
                self.restrain(curve, plant, name, reach);
            }
        }
        curves
    }

    /// Gives each hydro row its curves, and returns them in the same order.
    pub(super) fn add_tailraces(&self, data: &mut CaseData) -> Vec<Vec<Curve>> {
        let mut all = Vec::new();
        for ((index, plant), row) in self.real_plants().zip(&mut data.hydro) {
            let curves = self.curves(index, plant);
            match &curves[..] {
                [only] if only.pieces.len() == 1 && only.end().is_infinite() => {
                    row.tailrace = only.pieces[0].level.0;
                }
                _ => {
                    data.tailrace.extend(curves.iter().flat_map(|curve| segments(&row.name, curve)))
                }
            }
            all.push(curves);
        }
        all
    }
}

fn segments(name: &str, curve: &Curve) -> Vec<TailraceSegment> {
    let mut from_flow = 0.0;
    let rows = curve.pieces.iter().map(|piece| {
        let mut row = TailraceSegment::default();
        row.name = name.to_owned();
        row.downstream_level = curve.downstream_level;
        row.from_flow = std::mem::replace(&mut from_flow, piece.to_flow);
        row.to_flow = piece.to_flow;
        row.coefficients = piece.level.0;
        row
    });
    rows.collect()
}
