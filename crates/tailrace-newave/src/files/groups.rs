//! Limits on sums: what they are, and those of `agrint.dat` and `re.dat`.

use std::collections::BTreeMap;
use std::ops::Range;

use tailrace_case::Fault;

use super::blocks::{Blocks, MAX_BLOCKS, PerBlock};
use super::configuration::Plants;
use super::system::System;
use super::thermal::Fleet;
use crate::calendar::Study;
use crate::text::{Line, Text, nth};

const MAX_GROUPS: usize = 1000;

/// What a sum adds up, by position among the hydro plants, the thermal units or the links.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Item {
    /// `ger_usih`, MW.
    Generation(usize),
    /// `ener_interc`, MW.
    Flow(usize),
    /// `ger_usit`, MW.
    Thermal(usize),
    /// `qtur`, m³/s. A plant's outflow, `qdef`, is this plus its spill.
    Turbined(usize),
    /// `qver`, m³/s.
    Spilled(usize),
    /// `qdes`, m³/s into the plant's diversion channel.
    Diverted(usize),
    /// `varm`, hm³ of useful volume.
    Stored(usize),
}

/// What a constraint limits.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Interchange,
    Electrical,
    Flows,
    /// Stored, or passed in a month; its limits are the whole month's.
    Volumes,
}

impl Kind {
    /// What prices it in `penalid.dat`.
    pub fn keyword(self) -> Option<&'static str> {
        match self {
            Self::Interchange => None,
            Self::Electrical => Some("ELETRI"),
            Self::Flows => Some("RHQ"),
            Self::Volumes => Some("RHV"),
        }
    }

    /// One unit of its sum, for an hour.
    pub fn unit(self) -> &'static str {
        match self {
            Self::Interchange | Self::Electrical => "MWh",
            Self::Flows => "m³/s and hour",
            Self::Volumes => "hm³ and hour",
        }
    }
}

/// Limits on a weighted sum, by month and load block.
pub(crate) struct Group {
    pub name: String,
    pub file: String,
    pub kind: Kind,
    pub terms: BTreeMap<Item, f64>,
    /// The names of its other terms, without which the sum would be another limit.
    pub unknown_terms: Vec<String>,
    /// Whether it has `POS` records. Without them the post-study year repeats the last one.
    pub dated_after: bool,
    pub min: Vec<PerBlock>,
    pub max: Vec<PerBlock>,
}

/// The groups of one kind, by number.
pub(super) struct Groups<'a> {
    reader: &'a GroupReader<'a>,
    label: &'static str,
    kind: Kind,
    pub all: BTreeMap<usize, Group>,
}

impl Groups<'_> {
    pub fn define(&mut self, line: &Line, number: usize) -> Result<&mut Group, Fault> {
        if self.all.len() == MAX_GROUPS && !self.all.contains_key(&number) {
            return Err(line.fault(format!("is over the limit of {MAX_GROUPS} constraints")));
        }
        let months = self.reader.study.with_post_year();
        Ok(self.all.entry(number).or_insert_with(|| Group {
            name: format!("{} {number}", self.label),
            file: line.fault("").file,
            kind: self.kind,
            terms: BTreeMap::new(),
            unknown_terms: Vec::new(),
            dated_after: false,
            min: vec![[f64::NEG_INFINITY; MAX_BLOCKS]; months],
            max: vec![[f64::INFINITY; MAX_BLOCKS]; months],
        }))
    }

    /// Sets the limits of some blocks in some months.
    pub fn limit(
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

pub(crate) struct GroupReader<'a> {
    pub study: &'a Study,
    pub blocks: &'a Blocks,
    pub system: &'a System,
    pub plants: &'a Plants,
    pub fleet: &'a Fleet,
}

impl GroupReader<'_> {
    pub(super) fn groups(&self, label: &'static str, kind: Kind) -> Groups<'_> {
        Groups { reader: self, label, kind, all: BTreeMap::new() }
    }

    pub(super) fn flow(&self, line: &Line, from: usize, to: usize) -> Option<Item> {
        let link = self.system.link(from, to);
        if link.is_none() {
            line.not_used(format!("the flow from {from} to {to}, which are not connected"));
        }
        link.map(Item::Flow)
    }

    /// `agrint.dat`.
    pub fn interchange_groups(&self, text: &Text) -> Result<Vec<Group>, Fault> {
        let mut groups = self.groups("agrint", Kind::Interchange);
        let mut lines = text.after(3)?;
        while let Some(line) = lines.until("999", 2..=4)? {
            let group = groups.define(&line, line.code(2..=4, "the group")?)?;
            let from = line.code(6..=8, "the subsystem")?;
            let to = line.code(10..=12, "the subsystem")?;
            line.expect_filled(14..=20, "the coefficient");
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
                line.expect_filled(nth(23..=29, 8, block), "a block's limit");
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
        let mut groups = self.groups("re", Kind::Electrical);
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
            line.expect_filled(23..=37, "the limit");
            let max = line.amount(23..=37, "the limit")?;
            groups.limit(&line, number, when, (f64::NEG_INFINITY, max));
        }
        lines.finish();
        Ok(groups.all.into_values().collect())
    }
}
