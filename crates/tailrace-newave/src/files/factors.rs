//! The factors by load block: the rest of `patamar.dat`, and `gtminpat.dat`.
//!
//! Only a run with blocks needs them, so their faults stop nothing else. Their codes stand in other
//! columns from one deck to the next, and so lines are told apart by their words.

use tailrace_case::Fault;

use super::blocks::{Blocks, MAX_BLOCKS, Profile};
use super::system::System;
use super::thermal::Fleet;
use crate::calendar::Study;
use crate::notes::{NoteKind, Notes};
use crate::text::{Line, Lines, Text};
use crate::values::{check, parse_number, quote};

/// How far factors of four decimals may average from 1.
const ROUNDING: f64 = 5e-4;
/// Factors that average further from 1 than this are a slip, as for the durations...
const SLIP: f64 = 0.02;
/// ...if they move the demand by more than this share of the load.
const NOTICEABLE: f64 = 2e-3;
/// Above the factor of solar power in a block of one hour a day.
const MAX_FACTOR: f64 = 100.0;

/// The codes that open a set of rows: a subsystem, and then another or a kind of generation.
type Codes = (usize, Option<usize>);

/// The sets of one table of `patamar.dat`, each with the row of its codes.
type Table = Vec<(Codes, usize, Profile)>;

/// The tables for the load, the interchanges and the non-simulated generation.
pub(crate) struct Factors {
    file: String,
    tables: [Table; 3],
    /// The row after the last.
    end: usize,
}

fn words<'a>(line: &Line<'a>) -> impl Iterator<Item = &'a [u8]> + use<'a> {
    line.bytes.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

fn code(word: &[u8]) -> Option<usize> {
    std::str::from_utf8(word).ok()?.parse().ok()
}

/// The codes of a line that has no factors.
fn codes(line: &Line) -> Option<Codes> {
    let mut words = words(line);
    let (first, second) = (code(words.next()?).filter(|&code| code < 1000)?, words.next());
    let number = second.and_then(code);
    (number.is_some() || second.and_then(parse_number).is_none()).then_some((first, number))
}

fn is_closing(line: &Line) -> bool {
    let mut words = words(line);
    matches!(words.next(), Some(b"9999" | b"999")) && words.next().and_then(parse_number).is_none()
}

fn factor(line: &Line, word: &[u8]) -> Result<f64, Fault> {
    let value = parse_number(word)
        .ok_or_else(|| format!("a factor is {}, which is not a number", quote(word)));
    value
        .and_then(|value| check(value, "a factor", 0.0..=MAX_FACTOR))
        .map_err(|why| line.fault(why))
}

/// The year that opens a row of factors, if one does: 0 for `PRE` and `POS`, which are not read.
fn year_of(line: &Line) -> Option<usize> {
    match words(line).next()? {
        b"9999" | b"PRE" | b"POS" => Some(0),
        word => code(word).filter(|_| word.len() == 4),
    }
}

/// A row's factors from January on. With fewer than twelve words, columns tell which are blank.
fn months<'a>(line: &Line<'a>, labelled: bool) -> [&'a [u8]; 12] {
    let mut words = words(line).skip(labelled.into());
    let found = std::array::from_fn(|_| words.next().unwrap_or_default());
    if !found[11].is_empty() {
        return found;
    }
    std::array::from_fn(|month| {
        let rest = line.bytes.get(7 + 7 * month..).unwrap_or_default();
        rest[..rest.len().min(7)].trim_ascii()
    })
}

/// The rows that follow the codes on `head`: a row for each block of each year, or of every year,
/// or a row for each calendar month with a column for each block.
fn profile(head: &Line, lines: &mut Lines, study: &Study, count: usize) -> Result<Profile, Fault> {
    let mut found = vec![([1.0; MAX_BLOCKS], 0); study.months];
    let is_row = |line: &Line| {
        let numeric = words(line).next().and_then(parse_number).is_some();
        (numeric || year_of(line).is_some()) && !is_closing(line) && codes(line).is_none()
    };
    let next_row = |lines: &mut Lines<'_>| lines.clone().next().is_some_and(|line| is_row(&line));
    let (mut last, mut month_rows) = (head.number, 0);
    while let Some((first, ())) = lines.next_with(|line| is_row(line).then_some(())) {
        let year = year_of(&first);
        last = first.number;
        if year.is_none() && words(&first).count() == count {
            for t in (0..study.months).filter(|&t| study.year_and_month(t).1 == month_rows) {
                for (block, word) in words(&first).enumerate() {
                    found[t].0[block] = factor(&first, word)?;
                }
                found[t].1 = first.number;
            }
            month_rows += 1;
            continue;
        }
        let start = study.start.year() as usize;
        let years = year.map_or(start..start + study.years, |year| year..year + 1);
        let mut line = first;
        for block in 0..count {
            if block > 0 {
                let present = next_row(lines);
                line = lines.expect("a row of factors")?;
                if !present || year_of(&line).is_some_and(|own| Some(own) != year) {
                    let message = format!("the factors of block {} are missing", block + 1);
                    return Err(line.fault(message));
                }
            }
            let values = months(&line, year_of(&line).is_some());
            for (t, month) in years.clone().flat_map(|year| study.months_of(year)) {
                if values[month].is_empty() {
                    return Err(line.fault(format!("the factor of {} is blank", study.start + t)));
                }
                if ![0, first.number].contains(&found[t].1) {
                    let message = format!("{} has factors on row {}", study.start + t, found[t].1);
                    return Err(line.fault(message));
                }
                (found[t].0[block], found[t].1) = (factor(&line, values[month])?, first.number);
            }
            last = line.number;
        }
    }
    if let Some(t) = found.iter().position(|month| month.1 == 0) {
        let (row, month) = (head.number, study.start + t);
        let message = format!("the factors that begin on row {row} have none for {month}");
        return Err(head.fault(message).at_row(last + 1));
    }
    Ok(Profile { file: head.fault("").file, months: found })
}

/// Scales factors that average nearly 1 so that they do, as the blocks must give the month's mean.
fn balance(
    profile: &mut Profile,
    (what, power, load): (&str, &[f64], &[f64]),
    (study, blocks, notes): (&Study, &Blocks, &Notes),
) -> Result<(), Fault> {
    for (t, (factors, row)) in profile.months.iter_mut().enumerate() {
        let mean = blocks.mean(t, factors);
        let error = (mean - 1.0).abs();
        if error <= ROUNDING {
            continue;
        }
        let fault = |message: String| Fault::new(&profile.file, message).at_row(*row);
        if error > SLIP && error * power[t].abs() > NOTICEABLE * load[t] {
            let month = study.start + t;
            return Err(fault(format!(
                "the factors of {what} in {month} average {mean:.4} by the blocks' durations, not 1"
            )));
        }
        if power[t] != 0.0 {
            let message = format!("factors of {what} are scaled to average 1, first on this row");
            notes.add(NoteKind::Adjusted, fault(message));
        }
        *factors = factors.map(|factor| if mean > 0.0 { factor / mean } else { 1.0 });
    }
    Ok(())
}

impl Factors {
    /// Reads what follows the durations in `patamar.dat`.
    pub fn read(text: &Text, mut lines: Lines, study: &Study, count: usize) -> Result<Self, Fault> {
        let mut all = Self { file: text.name.clone(), tables: Default::default(), end: 0 };
        for table in all.tables.iter_mut().filter(|_| count > 1) {
            while let Some(line) = lines.next() {
                all.end = line.number + 1;
                // The durations may have a closing line too.
                if is_closing(&line) && !table.is_empty() {
                    break;
                }
                match codes(&line) {
                    Some(codes) if table.iter().any(|set| set.0 == codes) => {
                        return Err(line.fault("these codes have factors already"));
                    }
                    Some(codes) if !is_closing(&line) => {
                        let profile = profile(&line, &mut lines, study, count)?;
                        all.end = profile.months[study.months - 1].1 + count;
                        table.push((codes, line.number, profile));
                    }
                    _ if line.is_blank() || (table.is_empty() && !line.has_numbers_after(0)) => {}
                    _ => return Err(line.fault("this line is neither codes nor a row of factors")),
                }
            }
        }
        Ok(all)
    }

    /// Gives the loads, links and sources of `system` their profiles.
    pub fn apply(self, system: &mut System, of: (&Study, &Blocks, &Notes)) -> Result<(), Fault> {
        let (Self { file, tables: [loads, links, sources], end }, (_, blocks, notes)) = (self, of);
        if blocks.count == 1 {
            return Ok(());
        }
        let unused = |row: usize| {
            let note = Fault::new(&file, "factors for what sistema.dat lacks, first on this row");
            notes.add(NoteKind::NotUsed, note.at_row(row));
        };
        let lacks = |what: String| Fault::new(&file, format!("it has no factors for {what}"));
        if links.is_empty() && !system.links.is_empty() {
            return Err(lacks("the interchanges; it is cut short".into()).at_row(end));
        }
        for ((code, _), row, profile) in loads {
            match system.nodes.iter_mut().find(|node| node.code == code) {
                Some(node) => node.load_profile = profile,
                None => unused(row),
            }
        }
        for ((from, to), row, profile) in links {
            match to.and_then(|to| system.link(from, to)) {
                Some(link) => system.links[link].profile = profile,
                None => unused(row),
            }
        }
        for ((code, number), row, profile) in sources {
            let nodes = system.nodes.iter_mut().filter(|node| node.code == code);
            let mut named = (nodes.flat_map(|node| &mut node.non_simulated))
                .filter(|source| source.number == number.or(Some(1)))
                .peekable();
            if named.peek().is_none() {
                unused(row);
            }
            named.for_each(|source| source.profile = profile.clone());
        }
        let flat = |what: &str| notes.assumed(&file, format!("{what} is the same in every block"));
        if system.links.iter().any(|link| link.profile.months.is_empty()) {
            flat("an interchange limit without factors");
        }
        for node in system.nodes.iter_mut().filter(|node| !node.tiers.is_empty()) {
            let what = format!("the load of {}", node.name);
            if node.load_profile.months.is_empty() && node.load.iter().any(|&load| load > 0.0) {
                return Err(lacks(what));
            }
            balance(&mut node.load_profile, (&what, &node.load, &node.load), of)?;
            let what = format!("generation in {}", node.name);
            for source in &mut node.non_simulated {
                if source.profile.months.is_empty() {
                    flat("non-simulated generation without factors");
                }
                balance(&mut source.profile, (&what, &source.power, &node.load), of)?;
            }
        }
        Ok(())
    }
}

/// `gtminpat.dat`: a subsystem and a cost class, and then for each block the factors on the minimum
/// generation in the twelve months of the first year and in all later years.
pub(crate) fn read_thermal_minima(
    text: &Text,
    (study, blocks, system): (&Study, &Blocks, &System),
    fleet: &mut Fleet,
) -> Result<(), Fault> {
    let mut lines = text.lines().skip(2).filter(|line| !line.is_blank());
    while let Some(head) = lines.next().filter(|line| !is_closing(line)) {
        let Some((subsystem, Some(class))) = codes(&head) else {
            return Err(head.fault("a subsystem and a cost class must stand here"));
        };
        let mut months = vec![([1.0; MAX_BLOCKS], head.number + 1); study.months];
        for block in 0..blocks.count {
            let lacks =
                || format!("13 factors for block {} of class {class} must follow", block + 1);
            let line = lines.next().ok_or_else(|| head.fault(lacks()))?;
            let factors = words(&line).take(13).map(|word| factor(&line, word));
            let factors = factors.collect::<Result<Vec<_>, _>>()?;
            if factors.len() < 13 {
                return Err(line.fault(lacks()));
            }
            for (t, (month, _)) in months.iter_mut().enumerate() {
                month[block] = match study.year_and_month(t) {
                    (0, month) => factors[month],
                    _ => factors[12],
                };
            }
        }
        let mut units = (fleet.units.iter_mut())
            .filter(|unit| (system.nodes[unit.node].code, unit.class) == (subsystem, class))
            .peekable();
        if units.peek().is_none() {
            head.not_used(format!("class {class}, which no plant of subsystem {subsystem} has"));
        }
        for unit in units {
            unit.min_profile = Profile { file: text.name.clone(), months: months.clone() };
        }
    }
    Ok(())
}
