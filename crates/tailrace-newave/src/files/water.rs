//! What else a hydro plant must do: `exph.dat`, `dsvagua.dat` and `ghmin.dat`.

use std::collections::BTreeSet;

use tailrace_case::Fault;

use super::blocks::Blocks;
use super::configuration::Plants;
use super::plant::Plant;
use super::register::MAX_SETS;
use super::status::Status;
use crate::calendar::{Date, POST_YEAR, Study, YEARS, year_label};
use crate::notes::NoteKind;
use crate::text::{Line, Text, nth};

const MAX_ENTRIES: usize = 999;

fn read_filling(line: &Line, study: &Study, plant: &mut Plant) -> Result<(), Fault> {
    let Date::At(start) = study.date_at(line, 19)? else {
        return Err(line.fault_in(&(19..=25), "filling must start in a calendar month"));
    };
    let duration = line.integer(32..=33, "the duration", 0..=99)? as i32;
    let filled = line.within(38..=42, "the share already filled", 0.0..=100.0)?;
    if plant.status != Status::Future {
        line.not_used(format!("the filling of {}, whose status is not NE", plant.name));
        return Ok(());
    }
    plant.closes = study.clamp(Date::At(start));
    plant.joins = study.clamp(Date::At(start + duration));
    // The share already filled is that at the start of the study, so the months left take the rest.
    let months_left = start + duration - start.max(0);
    if months_left > 0 {
        plant.filling = plant.record.min_volume * (1.0 - filled / 100.0) / f64::from(months_left);
    }
    Ok(())
}

fn read_entry(line: &Line, study: &Study, plant: &mut Plant) -> Result<(), Fault> {
    let month = study.clamp(study.date_at(line, 45)?);
    let set = line.integer(65..=65, "the machine's set", 1..=MAX_SETS)? - 1;
    let name = &plant.name;
    if plant.status == Status::Existing {
        line.not_used(format!("new machines of {name}, whose status is EX"));
    } else if plant.record.sets[set].power == 0.0 && !plant.fictitious {
        let message = format!("the register gives no power to set {} of {name}", set + 1);
        return Err(line.fault_in(&(65..=65), message));
    } else if plant.entries.len() == MAX_ENTRIES {
        return Err(line.fault(format!("is over the limit of {MAX_ENTRIES} new machines")));
    } else {
        plant.entries.push((month, set));
    }
    Ok(())
}

/// `exph.dat`; to be read after `modif.dat`, which may change the dead volume.
pub(crate) fn read_expansion(text: &Text, study: &Study, plants: &mut Plants) -> Result<(), Fault> {
    let mut lines = text.after(3)?;
    while !lines.is_finished() {
        let Some(head) = lines.until("9999", 1..=4)? else {
            continue;
        };
        let code = head.code(1..=4, "the plant")?;
        let mut plant = (plants.find(&head, code))
            .map(|position| &mut plants.all[position])
            .filter(|plant| plant.status != Status::LeftOut);
        let (mut next, mut fills) = (Some(head), false);
        while let Some(line) = next {
            if ![0, code].contains(&line.integer(1..=4, "the plant", 0..=9999)?) {
                return Err(
                    line.fault(format!("the block of plant {code} lacks its closing `9999`"))
                );
            }
            if let Some(plant) = &mut plant {
                if !line.field(19..=25).is_empty() {
                    read_filling(&line, study, plant)?;
                    fills = true;
                }
                if !line.field(45..=65).is_empty() {
                    read_entry(&line, study, plant)?;
                }
            }
            next = lines.until("9999", 1..=4)?;
        }
        if let Some(plant) = plant.filter(|plant| !fills && plant.joins == study.months) {
            let first = plant.entries.iter().map(|entry| entry.0).min();
            plant.joins = first.unwrap_or(study.months);
            plant.closes = plant.joins;
            let message =
                format!("{} has no filling, and joins with its first machine", plant.name);
            head.note(NoteKind::Assumed, message);
        }
    }
    Ok(())
}

/// `dsvagua.dat`.
pub(crate) fn read_withdrawals(
    text: &Text,
    study: &Study,
    plants: &mut Plants,
) -> Result<(), Fault> {
    let mut lines = text.after(2)?;
    let mut years = BTreeSet::new();
    loop {
        let (line, year) = match lines.next_with(year_label) {
            Some((line, year)) if year == 0 || year == POST_YEAR => (line, year),
            Some((line, _)) => (line, line.integer(1..=4, "the year", YEARS)?),
            None => match lines.until("9999", 1..=4)? {
                Some(line) => match year_label(&line) {
                    Some(year @ (0 | POST_YEAR)) => (line, year),
                    _ => (line, line.integer(1..=4, "the year", YEARS)?),
                },
                None => break,
            },
        };
        years.insert(year);
        let code = line.packed_integer(7..=9, "the plant", 1..=999)?;
        let Some(position) = plants.find(&line, code) else {
            continue;
        };
        let plant = &plants.all[position];
        let passes = plant.status == Status::LeftOut
            && !plant.fictitious
            && line.packed(95..=98, "the NC flag")? != 0.0;
        let heir = plant.below.filter(|_| passes);
        if let Some(heir) = heir {
            let (from, to) = (&plant.name, &plants.all[heir].name);
            let message = format!("the withdrawals of {from}, whose status is NC, pass to {to}");
            line.note(NoteKind::Adjusted, message);
        } else if !plant.is_real() {
            line.not_used(format!("{} ({code}), which is dropped", plant.name));
        }
        if study.months_of(year).next().is_none() {
            line.not_used("rows for years outside the study, of which this is the first");
        }
        let diverted = &mut plants.all[heir.unwrap_or(position)].diverted;
        if line.bytes.trim_ascii_end().len() < *nth(10..=16, 7, 11).start() {
            line.note(
                NoteKind::Suspect,
                "a row ends before December; its other months count as zero",
            );
        }
        for (t, month) in study.months_of(year) {
            let so_far = if diverted[t].is_nan() { 0.0 } else { diverted[t] };
            diverted[t] = so_far + line.packed(nth(10..=16, 7, month), "the flow")?;
        }
    }
    let first = study.start.year() as usize;
    let lacking = (first..first + study.years).find(|year| !years.contains(year));
    if let Some(year) = lacking.filter(|_| !years.is_empty()) {
        let message =
            format!("no plant has a row for {year}, so nothing is withdrawn in that year");
        text.notes.add(NoteKind::Suspect, text.fault(message));
    }
    lines.finish();
    Ok(())
}

/// `ghmin.dat`.
pub(crate) fn read_min_generation(
    text: &Text,
    study: &Study,
    blocks: &Blocks,
    plants: &mut Plants,
) -> Result<(), Fault> {
    let mut lines = text.after(2)?;
    while let Some(line) = lines.until("999", 1..=3)? {
        let (code, date) = (line.code(1..=3, "the plant")?, study.date_at(&line, 6)?);
        let block = line.integer(15..=15, "the load block", 0..=blocks.count)?;
        line.expect_filled(18..=23, "the minimum generation");
        let power = line.amount(18..=23, "the minimum generation")?;
        if let Some(position) = plants.find_real(&line, code) {
            for steps in &mut plants.all[position].dated.min_generation[blocks.select(block)] {
                steps.push((&line, study), date, power);
            }
        }
    }
    lines.finish();
    Ok(())
}
