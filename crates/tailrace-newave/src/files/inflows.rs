//! `vazoes.dat` and `postos.dat`: the history of natural inflows.

use std::ops::RangeInclusive;

use tailrace_case::Fault;

use super::general::General;
use super::plant::Plant;
use crate::calendar::YEARS;
use crate::notes::{NoteKind, Notes, count};

/// Three times the Amazon's record flood, m³/s.
pub(crate) const MAX_FLOW: u32 = 1_000_000;

pub(crate) struct History {
    pub years: RangeInclusive<usize>,
    /// For each plant, m³/s from January of the first year; empty unless the plant is real.
    pub flows: Vec<Vec<f64>>,
    /// Whether each plant's gauge is all zeros, which means that it has no inflow of its own.
    pub ungauged: Vec<bool>,
}

/// Gives each ungauged plant the natural flow of those above it. Taken as a natural flow, its zero
/// would make the increment negative, and swallow the river.
pub(crate) fn pass_through(plants: &[Plant], ungauged: &[bool], flows: &mut [Vec<f64>]) {
    for (index, plant) in plants.iter().enumerate().filter(|(i, p)| p.is_real() && !ungauged[*i]) {
        let chain = std::iter::successors(plant.below, |&below| plants[below].below);
        for below in chain.take_while(|&below| ungauged[below]) {
            for t in 0..flows[index].len() {
                flows[below][t] += flows[index][t];
            }
        }
    }
}

fn integer(bytes: &[u8], offset: usize) -> Option<i32> {
    Some(i32::from_le_bytes(*bytes.get(offset..)?.first_chunk()?))
}

/// The gauges in a record of `vazoes.dat`, 320 or 600: those `declared`, unless the file plainly has
/// the others. Its length may fit both, but a gauge is like itself a month later and unlike another.
pub(crate) fn gauge_count(bytes: &[u8], declared: usize) -> usize {
    let flows: Vec<i64> =
        (0..12 * 600).map_while(|at| integer(bytes, 4 * at)).map(i64::from).collect();
    let unlike = |stride: usize| {
        let pairs =
            flows.iter().zip(flows.iter().skip(stride)).take(flows.len().saturating_sub(600));
        pairs.filter(|&(&a, &b)| a.abs().max(b.abs()) > 4 * a.abs().min(b.abs())).count()
    };
    let other = if declared == 320 { 600 } else { 320 };
    if 2 * unlike(other) < unlike(declared) { other } else { declared }
}

/// Fills in the years that `confhd.dat` leaves blank.
pub(crate) fn read_gauges(name: &str, bytes: &[u8], plants: &mut [Plant]) -> Result<(), Fault> {
    for plant in plants.iter_mut().filter(|plant| plant.is_real()) {
        let blank = plant.history.iter_mut().enumerate();
        for (end, year) in blank.filter(|(_, year)| **year == 0) {
            let given = integer(bytes, 20 * (plant.gauge - 1) + 12 + 4 * end);
            let given = given.and_then(|year| usize::try_from(year).ok());
            *year = given.filter(|year| YEARS.contains(year)).ok_or_else(|| {
                let (gauge, plant) = (plant.gauge, &plant.name);
                let message =
                    format!("record {gauge} has no years, nor has confhd.dat for {plant}");
                Fault::new(name, message)
            })?;
        }
    }
    Ok(())
}

/// The years that every real plant declares.
pub(crate) fn common_years(
    confhd: &str,
    plants: &[Plant],
    general: &General,
    notes: &Notes,
) -> Result<RangeInclusive<usize>, Fault> {
    let real = || plants.iter().filter(|plant| plant.is_real());
    let (mut first, mut last) = (general.first_history_year, *YEARS.end());
    for plant in real() {
        (first, last) = (first.max(plant.history[0]), last.min(plant.history[1]));
        if last + 1 < first + general.study.years {
            let (name, years) = (&plant.name, count(general.study.years, "year"));
            let message = format!(
                "with {name}, the history is {first} to {last}: too short for a study of {years}"
            );
            return Err(Fault::new(confhd, message).at_row(plant.line));
        }
    }
    if real().any(|plant| plant.history != [first, last]) {
        let message =
            format!("the history is cut to {first}-{last}, the years that every plant has");
        notes.adjusted(confhd, message);
    }
    Ok(first..=last)
}

pub(crate) fn history(
    name: &str,
    bytes: &[u8],
    years: RangeInclusive<usize>,
    plants: &[Plant],
    general: &General,
    notes: &Notes,
) -> Result<History, Fault> {
    let (gauges, origin) = (general.gauges, general.first_history_year);
    let fault = |row: usize, message: &str| {
        let (record, year, month) = (row + 1, origin + row / 12, row % 12 + 1);
        Fault::new(name, format!("record {record} ({year}-{month:02}): {message}"))
    };
    let rows: Vec<&[u8]> = bytes.chunks_exact(4 * gauges).collect();
    let wanted = 12 * (years.start() - origin)..12 * (years.end() + 1 - origin);
    if rows.len() < wanted.end {
        let last = years.end();
        let message = format!(
            "the file ends here; it must have whole records of {gauges} gauges (dger.dat, line 21) \
             up to {last}-12"
        );
        return Err(fault(rows.len(), &message));
    }
    // A few bytes may trail the last record; more, and a part is missing or extra somewhere.
    if let spare @ 4.. = bytes.len() % (4 * gauges) {
        let message = format!("the file ends {spare} bytes into a record of {gauges} gauges");
        notes.add(NoteKind::Suspect, fault(rows.len(), &message));
    }
    if let Some(row) = wanted.clone().find(|&row| rows[row].iter().all(|&b| b == 0)) {
        let message = "every gauge is zero, in a year that confhd.dat declares as history";
        return Err(fault(row, message));
    }
    let mut flows = vec![Vec::new(); plants.len()];
    for (plant, flows) in plants.iter().zip(&mut flows).filter(|p| p.0.is_real()) {
        let gauge = plant.gauge;
        for row in wanted.clone() {
            let flow =
                integer(rows[row], 4 * (gauge - 1)).expect("confhd.dat's gauges are checked");
            if flow.unsigned_abs() > MAX_FLOW {
                return Err(fault(
                    row,
                    &format!("gauge {gauge} has {flow} m³/s, which no river does"),
                ));
            }
            flows.push(f64::from(flow));
        }
        if flows.iter().all(|&flow| flow == 0.0) {
            let message =
                format!("{} has no inflow of its own: gauge {gauge} is all zeros", plant.name);
            notes.assumed(name, message);
        }
    }
    let ungauged: Vec<bool> = flows.iter().map(|own| own.iter().all(|&flow| flow == 0.0)).collect();
    pass_through(plants, &ungauged, &mut flows);
    if rows.len() > wanted.len() {
        let (months, first, last) = (rows.len() - wanted.len(), years.start(), years.end());
        let months = count(months, "month");
        notes.not_used(name, format!("{months} outside the declared history, {first}-{last}"));
    }
    Ok(History { years, flows, ungauged })
}
