//! Constraints written as formulas, in the files of `indices.csv`: electrical (RE), on flows (RHQ)
//! and on volumes (RHV).

use std::collections::BTreeMap;
use std::ops::Range;

use tailrace_case::Fault;

use super::groups::{Group, GroupReader, Item, Kind};
use super::plant::HM3_PER_FLOW_MONTH;
use crate::notes::NoteKind;
use crate::text::Text;
use crate::values::{parse_number, quote};
use crate::words::Words;

/// A limit of this size stands for none.
const UNLIMITED: f64 = 1e20;

/// One of the three kinds. A file may hold records of any.
#[derive(Clone, Copy)]
pub(crate) struct Family {
    /// The key of a formula, with which the keys of its other records begin.
    key: &'static str,
    /// What the case calls its constraints.
    label: &'static str,
    kind: Kind,
}

pub(crate) const ELECTRICAL: Family =
    Family { key: "RE", label: "restricao-eletrica", kind: Kind::Electrical };
pub(crate) const FLOWS: Family = Family { key: "RHQ", label: "RHQ", kind: Kind::Flows };
pub(crate) const VOLUMES: Family = Family { key: "RHV", label: "RHV", kind: Kind::Volumes };

/// Warns of the records in a file of constraints that belong to no family.
pub(crate) fn note_other_records(text: &Text) {
    for words in Words::of_csv(text) {
        // RHE's caps have switches of their own in dger.dat, which warn if they are on.
        if !matches!(words.keyword.split('-').next(), Some("RE" | "RHQ" | "RHV" | "RHE")) {
            words.line.lost(format!("the records {}", quote(words.keyword.as_bytes())));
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

impl GroupReader<'_> {
    fn read_formula(&self, words: &mut Words, group: &mut Group) -> Result<(), Fault> {
        let (line, formula) = (words.line, words.word("the formula")?);
        let parsed = parse_formula(formula).ok_or_else(|| {
            let example = "0.5ger_usih(66) + ener_interc(2,1)";
            line.fault(format!("{} is not a sum like `{example}`", quote(formula)))
        })?;
        for (coefficient, name, arguments) in parsed {
            let plant = |code| self.plants.find_real(&line, code);
            let items = match (name.as_str(), &arguments[..]) {
                ("ger_usih", &[code]) => [plant(code).map(Item::Generation), None],
                ("ger_usit", &[code]) => [self.fleet.find(&line, code).map(Item::Thermal), None],
                ("ener_interc", &[from, to]) => [self.flow(&line, from, to), None],
                ("qtur" | "vtur", &[code]) => [plant(code).map(Item::Turbined), None],
                ("qver" | "vver", &[code]) => [plant(code).map(Item::Spilled), None],
                ("qdef" | "vdef", &[code]) => {
                    [Item::Turbined, Item::Spilled].map(|of| plant(code).map(of))
                }
                ("qdes" | "vdes", &[code]) => [plant(code).map(Item::Diverted), None],
                ("varm", &[code]) => [plant(code).map(Item::Stored), None],
                ("ger_usih" | "ger_usit" | "ener_interc" | "", _) => {
                    return Err(line.fault(format!("the term `{name}` has the wrong arguments")));
                }
                _ => {
                    group.unknown_terms.push(name);
                    continue;
                }
            };
            // These are a flow's hm³ over the month.
            let passed = matches!(name.as_str(), "vtur" | "vver" | "vdef" | "vdes");
            let weight = if passed { coefficient * HM3_PER_FLOW_MONTH } else { coefficient };
            if name == "varm" {
                line.note(NoteKind::Assumed, "`varm` is a lake's useful volume at the month's end");
            }
            for item in items.into_iter().flatten() {
                *group.terms.entry(item).or_default() += weight;
            }
        }
        Ok(())
    }

    /// The constraints of one family in `texts`.
    pub fn special(&self, texts: &[Text], family: Family) -> Result<Vec<Group>, Fault> {
        let study = self.study;
        let mut groups = self.groups(family.label, family.kind);
        let number = |words: &mut Words| words.integer("the constraint", 0..=999_999_999);
        let records = texts.iter().flat_map(Words::of_csv);
        let records = records.filter(|words| words.keyword.split('-').next() == Some(family.key));
        let (formulas, others): (Vec<_>, Vec<_>) =
            records.partition(|words| words.keyword == family.key);
        for mut words in formulas {
            let number = number(&mut words)?;
            if groups.all.contains_key(&number) {
                return Err(words.line.fault(format!("constraint {number} is defined twice")));
            }
            let group = groups.define(&words.line, number)?;
            self.read_formula(&mut words, group)?;
        }
        let mut horizons: BTreeMap<usize, Vec<Range<usize>>> = BTreeMap::new();
        for mut words in others {
            let line = words.line;
            match &words.keyword[family.key.len()..] {
                "-HORIZ-PER" => {
                    horizons.entry(number(&mut words)?).or_default().push(words.period(study)?);
                    continue;
                }
                "-LIM-FORM-PER" | "-LIM-FORM-PER-PAT" => {}
                _ => {
                    line.lost(format!("the records {}", quote(words.keyword.as_bytes())));
                    continue;
                }
            }
            let (number, months) = (number(&mut words)?, words.period(study)?);
            let block = match family.kind {
                Kind::Volumes => 0,
                _ => words.integer("the load block", 0..=self.blocks.count)?,
            };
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
                let key = family.key;
                let message = format!(
                    "constraint {number} has no {key}-HORIZ-PER, and holds wherever it has limits"
                );
                texts[0].notes.assumed(&group.file, message);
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
