//! Wind parks: `eolica-*.csv` and `hist-ventos.csv`, whose records may be in any of those files.
//!
//! NEWAVE draws the wind. Here a park gives its output at the calendar month's mean wind, which is
//! its mean output, since its production function is linear.

use std::collections::BTreeMap;
use std::ops::Range;

use tailrace_case::{DemandKind, Fault};

use super::blocks::{MAX_BLOCKS, Profile};
use super::system::{Source, System};
use crate::calendar::{Date, Study};
use crate::notes::NoteKind;
use crate::text::{Line, Text};
use crate::values::{decode, quote};
use crate::words::Words;

const MAX_PARKS: usize = 1000;
const MAX_SETS: usize = 100;
/// m/s; no month's mean comes near it.
const MAX_WIND: f64 = 60.0;

/// Values for periods of the study; the later line wins.
struct Periods<T>(Vec<(Range<usize>, T)>);

impl<T> Default for Periods<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Copy> Periods<T> {
    fn at(&self, t: usize) -> Option<T> {
        self.0.iter().rev().find(|(months, _)| months.contains(&t)).map(|period| period.1)
    }
}

/// Identical turbines. A park that gives only its power is one set of one.
#[derive(Default)]
struct Set {
    count: Periods<f64>,
    /// MW of one.
    power: Periods<f64>,
    usual_count: Option<f64>,
    usual_power: Option<f64>,
}

struct Park<'a> {
    /// Its first record.
    line: Line<'a>,
    name: String,
    node: Option<usize>,
    station: Option<usize>,
    sets: BTreeMap<usize, Set>,
    exists: Periods<bool>,
    /// Output as a share of the power: a constant, and a slope per m/s.
    function: Periods<(f64, f64)>,
    /// For each load block, the factor on its output and the row that gives it.
    factors: [Periods<(f64, usize)>; MAX_BLOCKS],
    /// The file of those rows.
    factors_file: String,
}

#[derive(Default)]
struct Records<'a> {
    parks: BTreeMap<usize, Park<'a>>,
    /// By station: the month, counted from the study's start, and its wind.
    winds: BTreeMap<usize, Vec<(i32, f64)>>,
    /// The months of the history that count.
    horizon: Option<Range<i32>>,
}

fn calendar_month(words: &mut Words, study: &Study) -> Result<i32, Fault> {
    match words.slashed_date(study)? {
        Some(Date::At(offset)) => Ok(offset),
        _ => Err(words.line.fault("the date must be YYYY/MM")),
    }
}

fn exists(words: &mut Words) -> Result<bool, Fault> {
    let state = words.word("the state")?;
    match decode(state).to_lowercase().as_str() {
        "centralizado" | "fixo" | "1" | "2" => Ok(true),
        other
            if other == "3" || (other.starts_with(['n', 'i']) && other.ends_with("existente")) =>
        {
            Ok(false)
        }
        _ => Err(words.line.fault(format!(
            "the state is {}; it must be centralizado, fixo or naoexistente",
            quote(state)
        ))),
    }
}

impl<'a> Park<'a> {
    fn set(&mut self, words: &mut Words) -> Result<&mut Set, Fault> {
        Ok(self.sets.entry(words.integer("the set", 0..=MAX_SETS)?).or_default())
    }

    /// Each record has a short key and, from the first version that had them, a long one.
    fn add(&mut self, words: &mut Words, study: &Study, system: &System) -> Result<(), Fault> {
        match words.keyword.clone().as_str() {
            "PEE-CAD" | "EOLICA-CADASTRO" => self.name = decode(words.optional()),
            "PEE-POSTO" => self.station = Some(words.integer("the station", 0..=999_999)?),
            "PEE-SUBM" | "EOLICA-SUBMERCADO" => {
                let code = words.integer("the subsystem", 1..=9999)?;
                let node = system.nodes.iter().position(|node| node.code == code);
                let fault = || words.line.fault(format!("there is no subsystem {code}"));
                self.node = Some(node.ok_or_else(fault)?);
            }
            "PEE-CONFIG-PER" | "EOLICA-CONFIGURACAO-PERIODO" => {
                self.exists.0.push((words.period(study)?, exists(words)?));
            }
            "PEE-FPVP-LIN-PU-PER" | "EOLICA-FUNCAO-PRODUCAO-VENTO-POTENCIA-LINEAR-PU-PERIODO" => {
                let months = words.period(study)?;
                let constant = words.within("the constant", -100.0..=100.0)?;
                self.function
                    .0
                    .push((months, (constant, words.within("the slope", -100.0..=100.0)?)));
            }
            "PEE-POT-INST-PER" => {
                let set = self.sets.entry(0).or_default();
                set.power.0.push((words.period(study)?, words.amount("the power")?));
            }
            "EOLICA-CONJUNTO-AEROGERADORES-POTENCIAEFETIVA-PERIODO" => {
                let set = self.set(words)?;
                set.power.0.push((words.period(study)?, words.amount("the power")?));
            }
            "EOLICA-CONJUNTO-AEROGERADORES-QUANTIDADE-OPERANDO-PERIODO" => {
                let set = self.set(words)?;
                set.count.0.push((words.period(study)?, words.within("the count", 0.0..=1e5)?));
            }
            "EOLICA-CADASTRO-CONJUNTO-AEROGERADORES" => {
                let set = self.set(words)?;
                words.optional();
                set.usual_count = Some(words.within("the count", 0.0..=1e5)?);
            }
            "EOLICA-CADASTRO-AEROGERADOR" => {
                let set = self.set(words)?;
                // Three wind speeds and the power at the lowest come first.
                (0..4).for_each(|_| _ = words.optional());
                set.usual_power = Some(words.amount("the nominal power")?);
            }
            "PEE-GER-PROF-PER-PAT" | "EOLICA-GERACAO-PROFUNDIDADE-PERIODO-PATAMAR" => {
                let months = words.period(study)?;
                let block = words.integer("the load block", 1..=MAX_BLOCKS)? - 1;
                let factor = (words.within("the factor", 0.0..=100.0)?, words.line.number);
                self.factors[block].0.push((months, factor));
                self.factors_file = words.line.fault("").file;
            }
            key => words.line.lost(format!("the records {}", quote(key.as_bytes()))),
        }
        Ok(())
    }

    /// A block without a record has the month's mean output.
    fn profile(&self, study: &Study) -> Profile {
        let month = |t| {
            let given = self.factors.each_ref().map(|factors| factors.at(t));
            let row = given.iter().flatten().next().map_or(0, |first| first.1);
            (given.map(|factor| factor.map_or(1.0, |factor| factor.0)), row)
        };
        let months = if self.factors_file.is_empty() { 0 } else { study.months };
        Profile { file: self.factors_file.clone(), months: (0..months).map(month).collect() }
    }

    /// The installed power in month `t`; `None` where no record gives any.
    fn power(&self, t: usize) -> Option<f64> {
        let of_set = |set: &Set| {
            let count = set.count.at(t).or(set.usual_count).unwrap_or(1.0);
            Some(count * set.power.at(t).or(set.usual_power)?)
        };
        self.sets.values().filter_map(of_set).reduce(|sum, power| sum + power)
    }
}

impl<'a> Records<'a> {
    fn add(&mut self, mut words: Words<'a>, study: &Study, system: &System) -> Result<(), Fault> {
        let (line, key) = (words.line, words.keyword.as_str());
        if matches!(key, "VENTO-HIST-HORIZ" | "EOLICA-HISTORICO-VENTO-HORIZONTE") {
            let first = calendar_month(&mut words, study)?;
            self.horizon = Some(first..calendar_month(&mut words, study)?);
        } else if matches!(key, "VENTO-HIST" | "EOLICA-HISTORICO-VENTO") {
            let station = words.integer("the station", 0..=999_999)?;
            let month = calendar_month(&mut words, study)?;
            if calendar_month(&mut words, study)? > month + 1 {
                return Err(line.fault("a record of wind must be for one month"));
            }
            let wind = words.within("the wind", 0.0..=MAX_WIND)?;
            self.winds.entry(station).or_default().push((month, wind));
        } else if key.starts_with("PEE-") || key.starts_with("EOLICA-") {
            let code = words.integer("the park", 0..=999_999)?;
            if self.parks.len() == MAX_PARKS && !self.parks.contains_key(&code) {
                return Err(line.fault(format!("is over the limit of {MAX_PARKS} wind parks")));
            }
            let park = self.parks.entry(code).or_insert_with(|| Park {
                line,
                name: String::new(),
                node: None,
                station: None,
                sets: BTreeMap::new(),
                exists: Periods::default(),
                function: Periods::default(),
                factors: Default::default(),
                factors_file: String::new(),
            });
            park.add(&mut words, study, system)?;
        } else if key.contains("EOLIC") || (key.contains("VENTO") && key != "POSTO-VENTO-CAD") {
            line.lost(format!("the records {}", quote(key.as_bytes())));
        }
        Ok(())
    }

    /// A station's mean in the calendar month of `t`, within the horizon if it has any there.
    fn mean_wind(&self, station: usize, t: usize) -> Option<f64> {
        let records = self.winds.get(&station)?.iter();
        let alike = records.filter(|(month, _)| (month - t as i32) % 12 == 0);
        let mean = |within: Option<&Range<i32>>| {
            let counted =
                alike.clone().filter(|(month, _)| within.is_none_or(|it| it.contains(month)));
            let (sum, count) =
                counted.fold((0.0, 0), |(sum, count), (_, wind)| (sum + wind, count + 1));
            (count > 0).then(|| sum / f64::from(count))
        };
        mean(self.horizon.as_ref()).or_else(|| mean(None))
    }

    /// Adds a park's output to its subsystem.
    fn add_output(
        &self,
        code: usize,
        park: &Park,
        study: &Study,
        system: &mut System,
    ) -> Result<(), Fault> {
        let name = format!("wind park {code} {}", park.name);
        let name = name.trim_end();
        let lacks = |what: String| park.line.fault(format!("{name} has no {what}"));
        let node = park.node.ok_or_else(|| lacks("subsystem (PEE-SUBM)".into()))?;
        if park.sets.is_empty() {
            return Err(lacks("installed power (PEE-POT-INST-PER)".into()));
        }
        let node = &mut system.nodes[node];
        if node.tiers.is_empty() {
            return Err(park
                .line
                .fault(format!("{name} is in {}, which is fictitious", node.name)));
        }
        let station = park.station.unwrap_or(code);
        let winds: Vec<_> = (0..12).map(|t| self.mean_wind(station, t)).collect();
        let mut output = [vec![0.0; study.months], vec![f64::NAN; 12]].concat();
        for t in (0..study.months).filter(|&t| park.exists.at(t) != Some(false)) {
            let month = study.start + t;
            if park.power(t).is_none()
                && t > 0
                && park.power(t - 1).is_some_and(|power| power > 0.0)
            {
                let message = format!("{name} has no record of power for {month}, and stops");
                park.line.note(NoteKind::Suspect, message);
            }
            let Some(power) = park.power(t).filter(|&power| power > 0.0) else { continue };
            let function = park.function.at(t);
            let (constant, slope) = function.ok_or_else(|| {
                lacks(format!("production function (PEE-FPVP-LIN-PU-PER) for {month}"))
            })?;
            let wind = winds[t % 12].ok_or_else(|| {
                lacks(format!(
                    "wind (VENTO-HIST) at station {station} for month {}",
                    month.number()
                ))
            })?;
            output[t] = power * (constant + slope * wind).clamp(0.0, 1.0);
        }
        study.repeat_last_year(&mut output);
        let (kind, profile) = (DemandKind::Wind, park.profile(study));
        node.non_simulated.push(Source { number: None, kind, power: output, profile });
        let message = "each wind park gives its output at the calendar month's mean wind, which is \
                       taken off the demand";
        park.line.note(NoteKind::Assumed, message);
        Ok(())
    }
}

/// Gives each subsystem the output of its parks; false if `texts` have none.
pub(crate) fn read_parks(
    texts: &[Text],
    study: &Study,
    system: &mut System,
) -> Result<bool, Fault> {
    let mut records = Records::default();
    for words in texts.iter().flat_map(Words::of_csv) {
        records.add(words, study, system)?;
    }
    for (&code, park) in &records.parks {
        records.add_output(code, park, study, system)?;
    }
    Ok(!records.parks.is_empty())
}
