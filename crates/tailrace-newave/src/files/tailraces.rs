//! `polinjus.csv`: piecewise tailrace curves, which replace those of the register.

use std::collections::{BTreeMap, BTreeSet};

use tailrace_case::Fault;

use super::configuration::Plants;
use super::register::LEVEL;
use crate::curve::{Curve, Piece, Polynomial};
use crate::notes::NoteKind;
use crate::text::{Line, Text};
use crate::values::quote;
use crate::words::Words;

const FAMILY: &str = "HIDRELETRICA-CURVAJUSANTE";
const COUNT: &str = "HIDRELETRICA-CURVAJUSANTE-POLINOMIOPORPARTES";
const SEGMENT: &str = "HIDRELETRICA-CURVAJUSANTE-POLINOMIOPORPARTES-SEGMENTO";
/// A last flow from here up stands for none, m³/s.
const UNBOUNDED: f64 = 1e6;
/// Steps between segments, m: what a case accepts as it is, and what can only be damage.
const SMOOTH_JOINT: f64 = 0.004;
const BROKEN_JOINT: f64 = 5.0;
const MAX_FAMILIES: usize = 20;
const MAX_SEGMENTS: usize = 20;

struct Segment<'a> {
    line: Line<'a>,
    from_flow: f64,
    piece: Piece,
}

/// The records of one curve, which may come in any order.
struct Family<'a> {
    line: Line<'a>,
    level: Option<f64>,
    count: Option<usize>,
    segments: BTreeMap<usize, Segment<'a>>,
}

impl<'a> Family<'a> {
    fn add(&mut self, mut words: Words<'a>) -> Result<(), Fault> {
        let repeated = if words.keyword == FAMILY {
            let level = words.within("the reference level", LEVEL)?;
            self.level.replace(level).is_some()
        } else if words.keyword == COUNT {
            let count = words.integer("the number of segments", 1..=MAX_SEGMENTS)?;
            self.count.replace(count).is_some()
        } else {
            let number = words.integer("the segment", 1..=MAX_SEGMENTS)?;
            let from_flow = words.amount("the first flow")?;
            let to_flow = match words.within("the last flow", from_flow..=f64::INFINITY)? {
                UNBOUNDED.. => f64::INFINITY,
                flow => flow,
            };
            let level = Polynomial(words.polynomial()?);
            let segment = Segment { line: words.line, from_flow, piece: Piece { to_flow, level } };
            self.segments.insert(number, segment).is_some()
        };
        if repeated {
            return Err(words.line.fault("this record is given twice"));
        }
        Ok(())
    }

    fn curve(&self, name: &str) -> Result<Curve, Fault> {
        let lacks = |what: &str| self.line.fault(format!("this curve of {name} lacks {what}"));
        let downstream_level = self.level.ok_or_else(|| lacks("its reference level"))?;
        let count = self.count.ok_or_else(|| lacks("its number of segments"))?;
        if let Some(number) = (1..=count).find(|number| !self.segments.contains_key(number)) {
            return Err(lacks(&format!("segment {number} of {count}")));
        }
        let pieces = Vec::new();
        let mut curve = Curve { downstream_level, pieces };
        for (&number, segment) in &self.segments {
            let (line, from, end) = (segment.line, segment.from_flow, curve.end());
            if number > count {
                line.not_used(format!("segments of {name} past the declared number"));
                break;
            }
            if number > 1 && (from - end).abs() > 1.0 {
                let message =
                    format!("starts at {from} m³/s, but the segment before ends at {end}");
                return Err(line.fault(message));
            }
            if (from - end).abs() > 0.01 {
                let message = format!("a segment of {name} starts at {end} m³/s, not {from}");
                line.note(NoteKind::Adjusted, message);
            }
            let level = segment.piece.level.at(end);
            if !LEVEL.contains(&level) {
                return Err(line.fault(format!("gives a level of {level:.4e} m at its first flow")));
            }
            let mut piece = segment.piece;
            if piece.to_flow <= end {
                continue;
            }
            let step = if end > 0.0 { level - curve.at(end) } else { 0.0 };
            if step.abs() > BROKEN_JOINT {
                return Err(
                    line.fault(format!("is {step:+.2} m off the end of the segment before"))
                );
            }
            if step.abs() > SMOOTH_JOINT {
                let message = format!(
                    "a segment of {name} is moved by {:+.3} m to meet the one before",
                    -step
                );
                line.note(NoteKind::Adjusted, message);
                piece.level.0[0] -= step;
            }
            curve.pieces.push(piece);
        }
        if curve.pieces.is_empty() {
            return Err(lacks("a segment of any width"));
        }
        Ok(curve)
    }
}

pub(crate) fn read_tailraces(text: &Text, plants: &mut Plants) -> Result<(), Fault> {
    let mut families = BTreeMap::new();
    for mut words in Words::of_csv(text) {
        let line = words.line;
        if ![FAMILY, COUNT, SEGMENT].contains(&words.keyword.as_str()) {
            line.not_used(format!("the key {}", quote(words.keyword.as_bytes())));
            continue;
        }
        let code = words.integer("the plant", 1..=9999)?;
        let number = words.integer("the family", 1..=MAX_FAMILIES)?;
        let family = families.entry((code, number)).or_insert_with(|| Family {
            line,
            level: None,
            count: None,
            segments: BTreeMap::new(),
        });
        family.add(words)?;
    }
    if families.is_empty() {
        return Err(text.fault("has no curve").at_row(text.lines().count() + 1));
    }
    let (mut replaced, mut others) = (BTreeSet::new(), BTreeSet::new());
    for ((code, _), family) in &families {
        let mut all = plants.all.iter_mut();
        let Some(plant) = all.find(|plant| plant.code == *code && plant.is_real()) else {
            others.insert(*code);
            continue;
        };
        if replaced.insert(*code) {
            plant.record.tailraces.clear();
        }
        plant.record.tailraces.push(family.curve(&plant.name)?);
    }
    if !others.is_empty() {
        let codes: Vec<String> = others.iter().map(usize::to_string).collect();
        let message = format!("curves of plants that are not in the case: {}", codes.join(", "));
        text.notes.not_used(&text.name, message);
    }
    for plant in plants.all.iter().filter(|plant| plant.is_real()) {
        if !replaced.contains(&plant.code) {
            let message = format!("{} has no curve here, and keeps the register's", plant.name);
            text.notes.assumed(&text.name, message);
        }
    }
    Ok(())
}
