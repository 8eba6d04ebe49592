//! Thermal plants: `conft.dat`, `term.dat`, `expt.dat`, `manutt.dat`, `clast.dat`, `adterm.dat`.

use std::collections::BTreeMap;
use std::ops::Range;

use tailrace_case::Fault;

use super::blocks::{Blocks, MAX_BLOCKS, PerBlock, Profile};
use super::status::Status;
use super::system::System;
use crate::calendar::{Date, Study};
use crate::notes::NoteKind;
use crate::text::{CUT_SHORT, Line, Text, nth};
use crate::values::quote;

const MAX_PLANTS: usize = 2000;
const PERCENT: std::ops::RangeInclusive<f64> = 0.0..=100.0;

/// What the files say of one plant in one month.
#[derive(Clone, Copy, Default)]
pub(crate) struct Rating {
    /// POT, MW.
    pub power: f64,
    /// FCMAX, %.
    pub capacity_factor: f64,
    /// TEIF, %.
    pub forced_outage: f64,
    /// IP, %, without `maintenance`.
    pub planned_outage: f64,
    /// Mean MW out of service under `manutt.dat`.
    pub maintenance: f64,
    pub min: f64,
    pub cost: f64,
}

impl Rating {
    /// IP with the month's maintenance, rounded as NEWAVE does.
    pub fn total_planned_outage(&self) -> f64 {
        if self.maintenance == 0.0 || self.power == 0.0 {
            return self.planned_outage;
        }
        (100.0 * (self.planned_outage + 100.0 * self.maintenance / self.power)).round() / 100.0
    }

    pub fn max(&self) -> f64 {
        let in_service = (1.0 - self.total_planned_outage() / 100.0).max(0.0);
        self.power * self.capacity_factor / 100.0 * (1.0 - self.forced_outage / 100.0) * in_service
    }
}

pub(crate) struct Unit {
    pub code: usize,
    pub name: String,
    pub node: usize,
    pub status: Status,
    pub class: usize,
    pub months: Vec<Rating>,
    /// For the minimum generation.
    pub min_profile: Profile,
    /// The output of the first months, if `adterm.dat` has decided it.
    pub committed: Vec<PerBlock>,
}

/// The plants of `conft.dat`, in its order.
pub(crate) struct Fleet {
    pub units: Vec<Unit>,
    positions: BTreeMap<usize, usize>,
    study: Study,
    /// The months of the first calendar years, in which `manutt.dat` stands in for IP.
    maintenance_months: usize,
}

pub(crate) fn fleet(
    text: &Text,
    system: &System,
    study: &Study,
    maintenance_years: usize,
) -> Result<Fleet, Fault> {
    let (mut units, mut positions) = (Vec::new(), BTreeMap::new());
    for line in text.after(2)?.records_to_the_end() {
        let (code, name) = (line.code(2..=5, "the plant")?, line.name(7..=18));
        let status = Status::at(&line, 31..=32)?;
        if status == Status::LeftOut {
            line.not_used(format!("{name} ({code}), whose status is NC"));
            continue;
        }
        if positions.insert(code, units.len()).is_some() {
            return Err(line.fault(format!("plant {code} is listed twice")));
        }
        if units.len() == MAX_PLANTS {
            return Err(line.fault(format!("is over the limit of {MAX_PLANTS} thermal plants")));
        }
        units.push(Unit {
            code,
            name,
            node: system.node_at(&line, 22..=25)?,
            status,
            class: line.code(36..=39, "the cost class")?,
            months: vec![Rating::default(); study.months],
            min_profile: Profile::default(),
            committed: Vec::new(),
        });
    }
    let maintained = |&t: &usize| study.year_and_month(t).0 < maintenance_years;
    Ok(Fleet {
        units,
        positions,
        study: *study,
        maintenance_months: (0..study.months).filter(maintained).count(),
    })
}

impl Unit {
    /// The rating in any month. A post-study month repeats the last study year, without its outages,
    /// and as December where the plant has since gained or lost power.
    pub fn rating(&self, study: &Study, t: usize) -> Rating {
        let (same, last) = (self.months[study.repeated(t)], self.months[study.months - 1]);
        if t < study.months {
            return same;
        }
        // Power that comes and goes as it did the year before is a season, and no expansion.
        let as_before = |t: usize| t >= 12 && self.months[t - 12].power == self.months[t].power;
        let seasonal = as_before(study.repeated(t)) && as_before(study.months - 1);
        let rating = if same.power == last.power || seasonal { same } else { last };
        Rating { maintenance: 0.0, ..rating }
    }
}

/// The part of a record's `months` that lies within the study.
fn within_study(line: &Line, months: Range<usize>, study: &Study) -> Range<usize> {
    if months.start >= study.months && !months.is_empty() {
        line.not_used("records for the POS years, of which this is the first");
    }
    months.start.min(study.months)..months.end.min(study.months)
}

impl Fleet {
    /// The position of the plant `code`, or a note that `line` is of no use.
    pub fn find(&self, line: &Line, code: usize) -> Option<usize> {
        let position = self.positions.get(&code).copied();
        if position.is_none() {
            line.not_used(format!("thermal plant {code}, which is not in the study"));
        }
        position
    }

    fn unit(&mut self, line: &Line, code: usize) -> Option<&mut Unit> {
        self.find(line, code).map(|position| &mut self.units[position])
    }

    /// `term.dat`; to be read before `expt.dat`, which overrides it.
    pub fn read_ratings(&mut self, text: &Text) -> Result<(), Fault> {
        let (study, maintenance_months) = (self.study, self.maintenance_months);
        let mut missing = self.positions.clone();
        for line in text.after(2)?.records_to_the_end() {
            if line.unterminated && line.bytes.len() < *nth(46..=51, 7, 12).end() {
                return Err(line.fault("the file ends within this record; it is cut short"));
            }
            let code = line.code(2..=4, "the plant")?;
            let Some(unit) = self.unit(&line, code) else {
                continue;
            };
            if missing.remove(&code).is_none() {
                return Err(line.fault(format!("plant {code} is listed twice")));
            }
            let rating = Rating {
                power: line.amount(20..=24, "POT")?,
                capacity_factor: line.within(26..=29, "FCMAX", PERCENT)?,
                forced_outage: line.within(32..=37, "TEIF", PERCENT)?,
                planned_outage: line.within(39..=44, "IP", PERCENT)?,
                ..Rating::default()
            };
            if unit.status == Status::Existing {
                line.expect_filled(20..=24, "POT");
                line.expect_filled(26..=29, "FCMAX");
                line.expect_filled(nth(46..=51, 7, 12), "the minimum of the later years");
            }
            let minima = (0..13).map(|slot| line.amount(nth(46..=51, 7, slot), "the minimum"));
            let minima = minima.collect::<Result<Vec<_>, _>>()?;
            for (t, month) in unit.months.iter_mut().enumerate() {
                *month = rating;
                month.min = match study.year_and_month(t) {
                    (0, month) => minima[month],
                    _ => minima[12],
                };
                if unit.status != Status::Existing {
                    (month.power, month.min) = (0.0, 0.0);
                }
                if t < maintenance_months {
                    month.planned_outage = 0.0;
                }
            }
            if unit.status != Status::Existing {
                line.not_used("POT and minima of EE and NE plants, which only expt.dat can set");
            }
        }
        missing.first_key_value().map_or(Ok(()), |(code, &position)| {
            let name = &self.units[position].name;
            let fault = text.fault(format!("the file ends with no record for {name} ({code})"));
            Err(fault.at_row(text.lines().count() + 1))
        })
    }

    /// `expt.dat`.
    pub fn read_expansion(&mut self, text: &Text) -> Result<(), Fault> {
        for line in text.after(2)?.records_to_the_end() {
            if line.unterminated && line.field(21..=27).is_empty() {
                return Err(line.fault(CUT_SHORT));
            }
            let code = line.code(1..=4, "the plant")?;
            let months = within_study(&line, self.study.span_at(&line, 21, 29)?, &self.study);
            let keyword = line.keyword(6..=10);
            let (field, highest): (fn(&mut Rating) -> &mut f64, _) = match keyword.as_str() {
                "POTEF" => (|rating| &mut rating.power, f64::INFINITY),
                "GTMIN" => (|rating| &mut rating.min, f64::INFINITY),
                "FCMAX" => (|rating| &mut rating.capacity_factor, 100.0),
                "TEIFT" => (|rating| &mut rating.forced_outage, 100.0),
                "IPTER" => (|rating| &mut rating.planned_outage, 100.0),
                _ => {
                    line.lost(format!(
                        "the records of the unknown keyword {}",
                        quote(line.field(6..=10))
                    ));
                    continue;
                }
            };
            line.expect_filled(12..=19, &keyword);
            let value = line.within(12..=19, &keyword, 0.0..=highest)?;
            if let Some(unit) = self.unit(&line, code) {
                let ratings = unit.months[months].iter_mut();
                ratings.for_each(|rating| *field(rating) = value);
            }
        }
        Ok(())
    }

    /// `manutt.dat`.
    pub fn read_maintenance(&mut self, text: &Text) -> Result<(), Fault> {
        let (study, maintenance_months) = (self.study, self.maintenance_months as i32);
        for line in text.after(2)?.records_to_the_end() {
            let code = line.packed_integer(18..=20, "the plant", 1..=999)?;
            let date = study.date(line.field(43..=44), line.field(45..=48));
            let date = date.map_err(|message| line.fault_in(&(41..=48), message))?;
            let Date::At(mut offset) = date else {
                return Err(line.fault_in(&(41..=48), "the date must be DDMMYYYY"));
            };
            let days_of = |offset: i32| study.month(offset).days() as usize;
            let mut day = line.packed_integer(41..=42, "the day", 1..=days_of(offset))? - 1;
            let mut days_left = line.integer(50..=52, "the duration", 0..=999)?;
            if line.field(56..=62).is_empty() {
                return Err(line.fault_in(&(56..=62), "the power out of service is missing"));
            }
            let power = line.amount(56..=62, "the power out of service")?;
            let Some(unit) = self.unit(&line, code) else {
                continue;
            };
            while days_left > 0 {
                let days = days_left.min(days_of(offset) - day);
                if (0..maintenance_months).contains(&offset) {
                    let share = days as f64 / days_of(offset) as f64;
                    unit.months[offset as usize].maintenance += power * share;
                } else {
                    let name = &unit.name;
                    line.not_used(format!("days of {name}'s outage outside the maintenance years"));
                }
                (days_left, day, offset) = (days_left - days, 0, offset + 1);
            }
        }
        Ok(())
    }

    /// `clast.dat`.
    pub fn read_costs(&mut self, text: &Text) -> Result<(), Fault> {
        let study = self.study;
        let mut costs: BTreeMap<usize, (Line, Vec<f64>)> = BTreeMap::new();
        let mut lines = text.after(2)?;
        let mut last = 2;
        while let Some(line) = lines.until("9999", 2..=5)? {
            let class = line.code(2..=5, "the class")?;
            last = line.number;
            if !self.units.iter().any(|unit| unit.class == class) {
                line.not_used(format!("class {class}, which no plant of the study has"));
                continue;
            }
            // A blank is judged below, where it is known whether any plant needs that year.
            let of_year = |year| match nth(31..=37, 8, year) {
                columns if line.field(columns.clone()).is_empty() => Ok(f64::NAN),
                columns => line.amount(columns, "the cost"),
            };
            let yearly = (0..study.years).map(of_year).collect::<Result<Vec<_>, _>>()?;
            let monthly = (0..study.months).map(|t| yearly[study.year_and_month(t).0]);
            if costs.insert(class, (line, monthly.collect())).is_some() {
                return Err(line.fault(format!("class {class} is listed twice")));
            }
        }
        if !lines.is_finished() {
            lines.headers(2)?;
        }
        for line in lines.records_to_the_end().filter(|line| line.field(2..=5) != b"9999") {
            let class = line.code(2..=5, "the class")?;
            let cost = line.amount(9..=15, "the cost")?;
            line.expect_filled(9..=15, "the cost");
            let undated = line.field(18..=33).iter().all(|byte| matches!(byte, b' ' | b'0'));
            let months = match undated {
                true => 0..1,
                false => within_study(&line, study.span_at(&line, 18, 27)?, &study),
            };
            match costs.get_mut(&class) {
                Some((_, costs)) => costs[months].fill(cost),
                None => line.not_used(format!("class {class}, which no plant of the study has")),
            }
        }
        for unit in &mut self.units {
            let (line, costs) = costs.get(&unit.class).ok_or_else(|| {
                let message =
                    format!("the list ends without class {}, of {}", unit.class, unit.name);
                text.fault(message).at_row(last + 1)
            })?;
            for (t, (rating, &cost)) in unit.months.iter_mut().zip(costs).enumerate() {
                if !cost.is_nan() {
                    rating.cost = cost;
                } else if rating.max() > 0.0 && line.field(31..=usize::MAX).is_empty() {
                    line.note(
                        NoteKind::Suspect,
                        format!("{} has no cost, and so is free", unit.name),
                    );
                } else if rating.max() > 0.0 {
                    let (year, name) = ((study.start + t).year(), &unit.name);
                    let message = format!(
                        "the cost of {name} in {year} is missing; each of the {} study years needs one",
                        study.years
                    );
                    return Err(line.fault_in(&nth(31..=37, 8, study.year_and_month(t).0), message));
                }
            }
        }
        Ok(())
    }

    /// `adterm.dat`.
    pub fn read_commitments(&mut self, text: &Text, blocks: &Blocks) -> Result<(), Fault> {
        let (mut lines, months) = (text.after(2)?, self.study.months);
        while let Some(head) = lines.until("9999", 2..=5)? {
            let mut unit = self.unit(&head, head.code(2..=5, "the plant")?);
            for t in 0..head.integer(22..=22, "the lag", 0..=9)? {
                let line = lines.expect("a month of committed output")?;
                if !line.field(1..=22).is_empty() {
                    let message =
                        format!("the plant of line {} lacks a month of output", head.number);
                    return Err(line.fault(message));
                }
                let mut output = [0.0; MAX_BLOCKS];
                for (block, value) in output.iter_mut().enumerate().take(blocks.count) {
                    line.expect_filled(nth(25..=34, 12, block), "a block's committed output");
                    *value = line.amount(nth(25..=34, 12, block), "the committed output")?;
                }
                if let Some(unit) = unit.as_mut().filter(|_| t < months) {
                    unit.committed.resize(unit.committed.len().max(t + 1), output);
                    unit.committed[t] = output;
                }
            }
        }
        lines.finish();
        Ok(())
    }
}
