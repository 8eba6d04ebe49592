//! `confhd.dat`: the hydro plants of the study, and their real cascade.

use std::collections::BTreeMap;

use tailrace_case::Fault;

use super::plant::{Dated, Plant};
use super::register::{Record, Register};
use super::status::Status;
use super::system::Ree;
use crate::calendar::Study;
use crate::notes::NoteKind;
use crate::text::{Line, Text};

/// As many as the larger register has records.
const MAX_PLANTS: usize = 600;

/// The plants of `confhd.dat`, in its order.
pub(crate) struct Plants {
    pub all: Vec<Plant>,
    positions: BTreeMap<usize, usize>,
}

impl Plants {
    /// The position of the plant `code`, or a note that `line` is of no use.
    pub fn find(&self, line: &Line, code: usize) -> Option<usize> {
        let position = self.positions.get(&code).copied();
        if position.is_none() {
            line.not_used(format!("hydro plant {code}, which is not in the study"));
        }
        position
    }

    /// The same, for a record that means something only for a plant of the case.
    pub fn find_real(&self, line: &Line, code: usize) -> Option<usize> {
        let position = self.find(line, code)?;
        let plant = &self.all[position];
        if !plant.is_real() {
            line.not_used(format!("{} ({code}), which is dropped", plant.name));
        }
        plant.is_real().then_some(position)
    }
}

fn plant(
    line: &Line,
    register: &Register,
    rees: &[Ree],
    gauges: usize,
    study: &Study,
) -> Result<Plant, Fault> {
    let (code, name) = (line.code(2..=5, "the plant")?, line.name(7..=18));
    let status = Status::at(line, 45..=46)?;
    let left_out = status == Status::LeftOut;
    let ree = line.integer(31..=34, "the REE", 0..=999)?;
    let ree = (rees.iter().position(|known| known.code == ree))
        .or(left_out.then_some(0))
        .ok_or_else(|| line.fault_in(&(31..=34), format!("ree.dat has no REE {ree}")))?;
    // A lake may stand a little outside its range; far outside is a slip.
    let percent = line.within(36..=41, "V.INIC", -10.0..=110.0)?;
    if !(0.0..=100.0).contains(&percent) {
        let message = format!("V.INIC of {name} is {percent}%; it is brought within 0 to 100%");
        line.note(NoteKind::Adjusted, message);
    }
    let record = match status {
        Status::LeftOut => Record::default(),
        _ => register.record(code, &name)?,
    };
    let unbuilt = if status == Status::Future { study.months } else { 0 };
    Ok(Plant {
        code,
        line: line.number,
        gauge: line.integer(20..=23, "the gauge", usize::from(!left_out)..=gauges)?,
        listed_below: None,
        below: None,
        fictitious: false,
        twin: None,
        ree,
        status,
        modified: line.integer(50..=53, "the modification flag", 0..=1)? == 1,
        initial_percent: percent.clamp(0.0, 100.0),
        history: [
            line.integer(59..=62, "the first year of history", 0..=9999)?,
            line.integer(68..=71, "the last year of history", 0..=9999)?,
        ],
        name,
        record,
        reshaped: None,
        channel: None,
        dated: Dated::default(),
        entries: Vec::new(),
        closes: unbuilt,
        joins: unbuilt,
        last_month: study.months - 1,
        filling: 0.0,
        diverted: [vec![0.0; study.months], vec![f64::NAN; 12]].concat(),
    })
}

/// The gauge of the plants that have no inflow of their own.
const EMPTY_GAUGE: usize = 300;

/// A fictitious plant generates nothing and repeats another, so that its water counts in a second
/// REE too. Decks call it `FICT.`, `FIC` or anything else. A real lake without machines also
/// generates nothing, but has a gauge of its own.
fn is_fictitious(plants: &[Plant], plant: &Plant) -> bool {
    let generates = |record: &Record| {
        record.productivity > 0.0 && record.sets.iter().any(|set| set.power > 0.0)
    };
    let repeats = |other: &Plant| {
        let elsewhere = other.ree != plant.ree && plant.gauge != EMPTY_GAUGE;
        other.gauge == plant.gauge
            && generates(&other.record)
            && (elsewhere || other.record.forebay.0 == plant.record.forebay.0)
    };
    let name = plant.name.to_uppercase();
    let copies = || plant.status != Status::LeftOut && plants.iter().any(repeats);
    name.starts_with("FICT.")
        || (!generates(&plant.record) && (name.starts_with("FIC") || copies()))
}

/// The real plant on the same gauge. Names are cut too short to match, so they only break ties.
fn twin(plants: &[Plant], copy: &Plant) -> Option<usize> {
    let stem = copy.name.split_once(['.', ' ', '_', '-']).map_or("", |(_, stem)| stem.trim());
    let same_gauge =
        |&index: &usize| !plants[index].fictitious && plants[index].gauge == copy.gauge;
    let candidates = (0..plants.len()).filter(same_gauge);
    candidates
        .min_by_key(|&index| (!plants[index].is_real(), !plants[index].name.starts_with(stem)))
}

/// Where the water of `index` goes next, before fictitious and NC plants are passed over. A river
/// that leaves its REE goes on only from the plant's fictitious copy.
fn outlet(plants: &[Plant], index: usize) -> Option<usize> {
    let copies = plants.iter().filter(|copy| copy.twin == Some(index));
    let onward = || copies.filter_map(|copy| copy.listed_below).next();
    let next = plants[index].listed_below.or_else(onward)?;
    Some(plants[next].twin.unwrap_or(next))
}

fn check_no_loop(text: &Text, plants: &[Plant], next: &[Option<usize>]) -> Result<(), Fault> {
    for first in 0..plants.len() {
        let mut chain = std::iter::successors(Some(first), |&index| next[index]);
        if let Some(looped) = chain.nth(plants.len()) {
            let plant = &plants[looped];
            let message = format!("the cascade below {} leads back to it", plant.name);
            return Err(text.fault(message).at_row(plant.line));
        }
    }
    Ok(())
}

fn connect(text: &Text, lines: &[Line], plants: &mut [Plant]) -> Result<(), Fault> {
    let listed: Vec<_> = plants.iter().map(|plant| plant.listed_below).collect();
    check_no_loop(text, plants, &listed)?;
    for index in 0..plants.len() {
        plants[index].fictitious = is_fictitious(plants, &plants[index]);
    }
    for index in 0..plants.len() {
        if plants[index].fictitious {
            plants[index].twin = twin(plants, &plants[index]);
        }
    }
    let outlets: Vec<_> = (0..plants.len()).map(|i| outlet(plants, i)).collect();
    check_no_loop(text, plants, &outlets)?;
    for (index, line) in lines.iter().enumerate() {
        let mut chain = std::iter::successors(outlets[index], |&index| outlets[index]);
        plants[index].below = chain.find(|&index| plants[index].is_real());
        let plant = &plants[index];
        let name_of = |index: Option<usize>| index.map_or("no plant", |index| &plants[index].name);
        let (name, below) = (&plant.name, name_of(plant.below));
        if plant.fictitious {
            let twin = name_of(plant.twin);
            let message =
                format!("{name} is dropped with its limits: it is a fictitious copy of {twin}");
            line.note(NoteKind::Adjusted, message);
        } else if !plant.is_real() {
            line.not_used(format!("{name}, whose status is NC; its water goes to {below}"));
        } else if plant.below != plant.listed_below {
            let listed = name_of(plant.listed_below);
            let message = format!("{name} flows into {below}, where the file has {listed}");
            line.note(NoteKind::Adjusted, message);
        }
    }
    Ok(())
}

pub(crate) fn plants(
    text: &Text,
    register: &Register,
    rees: &[Ree],
    gauges: usize,
    study: &Study,
) -> Result<Plants, Fault> {
    let lines: Vec<Line> = text.after(2)?.records_to_the_end().collect();
    let (mut all, mut positions) = (Vec::new(), BTreeMap::new());
    for line in &lines {
        let plant = plant(line, register, rees, gauges, study)?;
        if positions.insert(plant.code, all.len()).is_some() {
            return Err(line.fault(format!("plant {} is listed twice", plant.code)));
        }
        if all.len() == MAX_PLANTS {
            return Err(line.fault(format!("is over the limit of {MAX_PLANTS} hydro plants")));
        }
        all.push(plant);
    }
    for (plant, line) in all.iter_mut().zip(&lines) {
        let code = line.integer(26..=29, "the downstream plant", 0..=9999)?;
        plant.listed_below = positions.get(&code).copied();
        if code != 0 && plant.listed_below.is_none() {
            let message =
                format!("{} flows into plant {code}, which is not in this file", plant.name);
            return Err(line.fault_in(&(26..=29), message));
        }
    }
    connect(text, &lines, &mut all)?;
    if !all.iter().any(Plant::is_real) {
        return Err(text.fault("lists no hydro plant").at_row(3));
    }
    Ok(Plants { all, positions })
}
