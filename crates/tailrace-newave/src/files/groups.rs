//! Limits on sums: `agrint.dat`, `re.dat`, `restricao-eletrica.csv` and `curva.dat`.

use std::collections::BTreeMap;
use std::ops::Range;

use tailrace_case::Fault;

use super::blocks::{Blocks, MAX_BLOCKS, PerBlock};
use super::configuration::Plants;
use super::system::{Ree, System};
use crate::calendar::{Study, YearRow};
use crate::notes::NoteKind;
use crate::text::{Line, Text, nth, parse_number, quote};
use crate::words::Words;

const MAX_GROUPS: usize = 1000;
/// A limit of this size stands for none.
const UNLIMITED: f64 = 1e20;

/// What a sum adds up, by position among the plants or the links.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Item {
    Generation(usize),
    Flow(usize),
}

/// Limits on a weighted sum, MW by month and load block.
pub(crate) struct Group {
    pub name: String,
    pub file: String,
    /// Whether ELETRI prices it.
    pub electrical: bool,
    pub terms: BTreeMap<Item, f64>,
    /// Whether it has `POS` records. Without them the post-study year repeats the last one.
    pub dated_after: bool,
    pub min: Vec<PerBlock>,
    pub max: Vec<PerBlock>,
}

/// A floor on an REE's stored energy.
pub(crate) struct StorageFloor {
    pub ree: usize,
    /// Per MWh.
    pub price: Option<f64>,
    /// Percent of the maximum, by month.
    pub percent: Vec<f64>,
}

/// The groups of one file, by number.
struct Groups<'a> {
    reader: &'a GroupReader<'a>,
    text: &'a Text<'a>,
    label: &'static str,
    all: BTreeMap<usize, Group>,
}

impl Groups<'_> {
    fn define(&mut self, line: &Line, number: usize) -> Result<&mut Group, Fault> {
        if self.all.len() == MAX_GROUPS && !self.all.contains_key(&number) {
            return Err(line.fault(format!("is over the limit of {MAX_GROUPS} constraints")));
        }
        let months = self.reader.study.with_post_year();
        Ok(self.all.entry(number).or_insert_with(|| Group {
            name: format!("{} {number}", self.label),
            file: self.text.name.clone(),
            electrical: self.label != "agrint",
            terms: BTreeMap::new(),
            dated_after: false,
            min: vec![[f64::NEG_INFINITY; MAX_BLOCKS]; months],
            max: vec![[f64::INFINITY; MAX_BLOCKS]; months],
        }))
    }

    /// Sets the limits of some blocks in some months.
    fn limit(
        &mut self,
        line: &Line,
        number: usize,
        (months, blocks): (Range<usize>, Range<usize>),
        (min, max): (f64, f64),
    ) {
        let Some(group) = self.all.get_mut(&number) else {
            return line.not_used(format!("the limits of constraint {number}, which has no terms"));
        };
        group.dated_after |= months.end > self.reader.study.months;
        for t in months {
            group.min[t][blocks.clone()].fill(min);
            group.max[t][blocks.clone()].fill(max);
        }
    }
}

/// Splits `1.0ener_interc(2,1) - ger_usih(66)` into coefficients, names and arguments.
fn parse_formula(formula: &[u8]) -> Option<Vec<(f64, String, Vec<usize>)>> {
    let mut text = std::str::from_utf8(formula).ok()?.to_lowercase();
    text.retain(|c| !c.is_whitespace());
    let mut terms = Vec::new();
    for term in text.strip_suffix(')')?.split(')') {
        let (head, arguments) = term.split_once('(')?;
        let factor = head.trim_end_matches(|c: char| c.is_ascii_lowercase() || c == '_');
        if !terms.is_empty() && !factor.starts_with(['+', '-']) {
            return None;
        }
        let coefficient = match factor.trim_end_matches('*') {
            "" | "+" => 1.0,
            "-" => -1.0,
            number => parse_number(number.as_bytes()).filter(|value| value.abs() < 1e6)?,
        };
        let arguments = arguments.split(',').map(|code| code.parse().ok());
        let name = head[factor.len()..].to_owned();
        terms.push((coefficient, name, arguments.collect::<Option<_>>()?));
    }
    Some(terms)
}

pub(crate) struct GroupReader<'a> {
    pub study: &'a Study,
    pub blocks: &'a Blocks,
    pub system: &'a System,
    pub plants: &'a Plants,
}

impl GroupReader<'_> {
    fn groups<'a>(&'a self, text: &'a Text, label: &'static str) -> Groups<'a> {
        Groups { reader: self, text, label, all: BTreeMap::new() }
    }

    fn flow(&self, line: &Line, from: usize, to: usize) -> Option<Item> {
        let link = self.system.link(from, to);
        if link.is_none() {
            line.not_used(format!("the flow from {from} to {to}, which are not connected"));
        }
        link.map(Item::Flow)
    }

    /// `agrint.dat`.
    pub fn interchange_groups(&self, text: &Text) -> Result<Vec<Group>, Fault> {
        let mut groups = self.groups(text, "agrint");
        let mut lines = text.after(3)?;
        while let Some(line) = lines.until("999", 2..=4)? {
            let group = groups.define(&line, line.code(2..=4, "the group")?)?;
            let from = line.code(6..=8, "the subsystem")?;
            let to = line.code(10..=12, "the subsystem")?;
            let coefficient = line.number(14..=20, "the coefficient")?;
            if let Some(flow) = self.flow(&line, from, to) {
                *group.terms.entry(flow).or_default() += coefficient;
            }
        }
        if groups.all.is_empty() && lines.is_finished() {
            return Ok(Vec::new());
        }
        lines.headers(3)?;
        while let Some(line) = lines.until("999", 2..=4)? {
            let number = line.code(2..=4, "the group")?;
            let months = self.study.span_at(&line, 7, 15)?;
            for block in 0..self.blocks.count {
                let max = match line.number(nth(23..=29, 8, block), "the limit")? {
                    -1.0 => f64::INFINITY,
                    limit => limit,
                };
                let when = (months.clone(), block..block + 1);
                groups.limit(&line, number, when, (f64::NEG_INFINITY, max));
            }
        }
        lines.finish();
        Ok(groups.all.into_values().collect())
    }

    /// `re.dat`.
    pub fn generation_caps(&self, text: &Text) -> Result<Vec<Group>, Fault> {
        let mut groups = self.groups(text, "re");
        let mut lines = text.after(2)?;
        while let Some(line) = lines.until("999", 1..=3)? {
            let group = groups.define(&line, line.code(1..=3, "the constraint")?)?;
            for slot in 0..10 {
                let code = line.integer(nth(7..=9, 4, slot), "the plant", 0..=999)?;
                if let Some(plant) =
                    (code > 0).then(|| self.plants.find_real(&line, code)).flatten()
                {
                    group.terms.insert(Item::Generation(plant), 1.0);
                }
            }
        }
        if groups.all.is_empty() && lines.is_finished() {
            return Ok(Vec::new());
        }
        lines.headers(2)?;
        while let Some(line) = lines.until("999", 1..=3)? {
            let number = line.code(1..=3, "the constraint")?;
            let block = line.integer(21..=21, "the load block", 0..=self.blocks.count)?;
            let when = (self.study.span_at(&line, 5, 13)?, self.blocks.select(block));
            let max = line.amount(23..=37, "the limit")?;
            groups.limit(&line, number, when, (f64::NEG_INFINITY, max));
        }
        lines.finish();
        Ok(groups.all.into_values().collect())
    }

    /// The terms of an `RE` record; `None` if one is of a kind that the model lacks.
    fn formula(&self, words: &mut Words) -> Result<Option<BTreeMap<Item, f64>>, Fault> {
        let (line, formula) = (words.line, words.word("the formula")?);
        let parsed = parse_formula(formula).ok_or_else(|| {
            let example = "0.5ger_usih(66) + ener_interc(2,1)";
            line.fault(format!("{} is not a sum like `{example}`", quote(formula)))
        })?;
        let mut terms = BTreeMap::new();
        for (coefficient, name, arguments) in parsed {
            let item = match (name.as_str(), &arguments[..]) {
                ("ger_usih", &[code]) => self.plants.find_real(&line, code).map(Item::Generation),
                ("ener_interc", &[from, to]) => self.flow(&line, from, to),
                ("ger_usih" | "ener_interc" | "", _) => {
                    return Err(line.fault(format!("the term `{name}` has the wrong arguments")));
                }
                _ => {
                    line.not_used(format!("constraints with a term {}", quote(name.as_bytes())));
                    return Ok(None);
                }
            };
            if let Some(item) = item {
                *terms.entry(item).or_default() += coefficient;
            }
        }
        Ok(Some(terms))
    }

    /// `restricao-eletrica.csv`.
    pub fn electrical(&self, text: &Text) -> Result<Vec<Group>, Fault> {
        let study = self.study;
        let mut groups = self.groups(text, "restricao-eletrica");
        let number = |words: &mut Words| words.integer("the constraint", 0..=999_999_999);
        for mut words in Words::of_csv(text).filter(|words| words.keyword == "RE") {
            let number = number(&mut words)?;
            if groups.all.contains_key(&number) {
                return Err(words.line.fault(format!("constraint {number} is defined twice")));
            }
            let terms = self.formula(&mut words)?.unwrap_or_default();
            groups.define(&words.line, number)?.terms = terms;
        }
        let mut horizons: BTreeMap<usize, Vec<Range<usize>>> = BTreeMap::new();
        for mut words in Words::of_csv(text).filter(|words| words.keyword != "RE") {
            let line = words.line;
            if !["RE-HORIZ-PER", "RE-LIM-FORM-PER-PAT"].contains(&words.keyword.as_str()) {
                line.not_used(format!("the key {}", quote(words.keyword.as_bytes())));
                continue;
            }
            let number = number(&mut words)?;
            let months =
                study.span(&line, words.slashed_date(study)?, words.slashed_date(study)?)?;
            if words.keyword == "RE-HORIZ-PER" {
                horizons.entry(number).or_default().push(months);
                continue;
            }
            let block = words.integer("the load block", 0..=self.blocks.count)?;
            let mut limit = |what: &str, none: f64| {
                let value = words.optional_number(what)?;
                Ok::<_, Fault>(value.filter(|value| value.abs() < UNLIMITED).unwrap_or(none))
            };
            let min = limit("the lower limit", f64::NEG_INFINITY)?;
            let max = limit("the upper limit", f64::INFINITY)?;
            if min > max {
                return Err(
                    line.fault(format!("the lower limit, {min}, is above the upper, {max}"))
                );
            }
            groups.limit(&line, number, (months, self.blocks.select(block)), (min, max));
        }
        for (number, group) in &mut groups.all {
            let Some(horizon) = horizons.get(number) else {
                let message = format!(
                    "constraint {number} has no RE-HORIZ-PER, and holds wherever it has limits"
                );
                text.notes.assumed(&text.name, message);
                continue;
            };
            for t in (0..study.months).filter(|t| !horizon.iter().any(|months| months.contains(t)))
            {
                group.min[t].fill(f64::NEG_INFINITY);
                group.max[t].fill(f64::INFINITY);
            }
        }
        Ok(groups.all.into_values().collect())
    }
}

/// `curva.dat`.
pub(crate) fn storage_floors(
    text: &Text,
    study: &Study,
    rees: &[Ree],
) -> Result<Vec<StorageFloor>, Fault> {
    const ROW: YearRow = YearRow {
        january: 7..=11,
        step: 6,
        what: "the storage floor",
        range: 0.0..=100.0,
        dense: false,
    };
    let ree_of = |line: &Line| {
        let code = line.code(2..=4, "the REE")?;
        let ree = rees.iter().position(|ree| ree.code == code);
        ree.ok_or_else(|| line.fault_in(&(2..=4), format!("ree.dat has no REE {code}")))
    };
    let mut lines = text.after(1)?;
    let message =
        "a shortfall is priced in every month, whatever kind of penalty this line asks for";
    lines.expect("the options")?.note(NoteKind::Assumed, message);
    lines.headers(2)?;
    let mut prices = vec![None; rees.len()];
    while let Some(line) = lines.until("999", 2..=4)? {
        let price = line.amount(12..=18, "the penalty")?;
        prices[ree_of(&line)?] = Some(price).filter(|&price| price > 0.0);
    }
    lines.headers(3)?;
    let mut floors: Vec<StorageFloor> = Vec::new();
    while let Some(line) = lines.until("9999", 1..=4)? {
        let ree = ree_of(&line)?;
        if floors.iter().any(|floor| floor.ree == ree) {
            return Err(line.fault("this REE has a curve already"));
        }
        floors.push(StorageFloor {
            ree,
            price: prices[ree],
            percent: ROW.read(&line, &mut lines, study)?,
        });
    }
    if let Some(line) = lines.records().next() {
        line.not_used("the options of NEWAVE's iterative process");
    }
    Ok(floors)
}
