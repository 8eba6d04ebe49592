//! `caso.dat`, `arquivos.dat`, `dger.dat` and `indices.csv`: which files count, and the settings.

use std::collections::BTreeSet;

use tailrace_case::{Fault, Month};

use crate::calendar::{Study, YEARS};
use crate::notes::NoteKind;
use crate::text::{Line, Text, check, decode, nth, parse_number};
use crate::words::Words;

const MAX_YEARS: usize = 50;
/// The line of the last switch that every version has.
const SHORTEST_DGER: usize = 64;

/// What a file is for. The number is its line in `arquivos.dat`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Dger = 1,
    Sistema = 2,
    Confhd = 3,
    Modif = 4,
    Conft = 5,
    Term = 6,
    Clast = 7,
    Exph = 8,
    Expt = 9,
    Patamar = 10,
    Manutt = 18,
    Vazpast = 20,
    Cadic = 23,
    Dsvagua = 28,
    Penalid = 29,
    Curva = 30,
    Agrint = 31,
    Adterm = 32,
    Ghmin = 33,
    Cvar = 35,
    Ree = 36,
    Re = 37,
}

/// The name of the index file, from `caso.dat`.
pub(crate) fn index_name(caso: &Text) -> Result<String, Fault> {
    let line = caso.lines().expect("the name of the index file")?;
    Some(line.name(1..=80))
        .filter(|name| !name.is_empty())
        .ok_or_else(|| line.fault("should name the index file, usually arquivos.dat"))
}

/// The name that `arquivos.dat` gives to the file of `role`.
pub(crate) fn file_name(index: &Text, role: Role) -> Result<String, Fault> {
    let line = index.lines().nth(role as usize - 1);
    let name = line.map(|line| line.name(31..=110)).unwrap_or_default();
    match name.split(' ').next() {
        Some(name) if !name.is_empty() => Ok(name.to_owned()),
        _ => {
            let usual = format!("{role:?}").to_lowercase().replace("cadic", "c_adic");
            let message = format!("should name the file {usual}.dat, from column 31 on");
            Err(index.fault(message).at_row(role as usize))
        }
    }
}

/// The files that `indices.csv` names.
#[derive(Default)]
pub(crate) struct Libraries {
    pub tailraces: Option<String>,
    pub electrical: Option<String>,
}

pub(crate) fn libraries(text: &Text) -> Result<Libraries, Fault> {
    let mut libraries = Libraries::default();
    for mut words in Words::of_csv(text) {
        words.optional();
        let name = Some(decode(words.word("a file name in its third field")?));
        match words.keyword.as_str() {
            "HIDRELETRICA-CADASTRO-RESERVATORIO-CURVAJUSANTE" => libraries.tailraces = name,
            "RESTRICAO-ELETRICA-ESPECIAL" => libraries.electrical = name,
            key => words.line.not_used(format!("the key {key}")),
        }
    }
    Ok(libraries)
}

/// The settings of `dger.dat`.
pub(crate) struct General {
    pub title: String,
    pub version: &'static str,
    pub study: Study,
    pub post_study_years: usize,
    pub aversion: Aversion,
    /// Whether `vazpast.dat` gives the recent inflows of each gauge.
    pub trend: bool,
    pub first_history_year: usize,
    pub gauges: usize,
    /// Percent of useful volume for each REE, if `confhd.dat`'s own figures are set aside.
    pub initial_storage: Option<Vec<f64>>,
    /// Percent a year.
    pub discount_rate: f64,
    pub maintenance_years: usize,
    pub yearly_durations: bool,
    pub uses: Switches,
}

/// Which figures of `cvar.dat` apply.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Aversion {
    Neutral,
    Constant,
    ByMonth,
}

/// Which optional data apply.
pub(crate) struct Switches {
    pub withdrawals: bool,
    pub storage_floors: bool,
    pub interchange_groups: bool,
    pub additional_loads: bool,
    pub committed_lng: bool,
    pub min_generation: bool,
    pub min_outflow: bool,
    pub generation_caps: bool,
    pub max_turbined: bool,
    pub min_turbined: bool,
    pub max_outflow: bool,
    pub electrical: bool,
}

/// The lines of `dger.dat`, which remember being read.
struct Settings<'a> {
    lines: Vec<Line<'a>>,
    used: BTreeSet<usize>,
}

impl<'a> Settings<'a> {
    fn line(&mut self, number: usize) -> Line<'a> {
        self.used.insert(number);
        self.lines[number - 1]
    }

    /// A line that an older version lacks counts as 0.
    fn value(&mut self, number: usize, low: usize, high: usize) -> Result<usize, Fault> {
        if number > self.lines.len() {
            return Ok(0);
        }
        let line = self.line(number);
        let what = format!("`{}`", line.name(1..=21));
        line.packed_integer(22..=25, &what, low..=high)
    }

    fn switch(&mut self, number: usize) -> Result<bool, Fault> {
        Ok(self.value(number, 0, 9)? != 0)
    }

    fn note_the_rest(&self, text: &Text) {
        let mut off = Vec::new();
        for line in &self.lines {
            if self.used.contains(&line.number) || line.is_blank() {
                continue;
            }
            let (label, value) = (line.name(1..=21), line.field(22..=26));
            if value.is_empty() || parse_number(value) == Some(0.0) {
                off.push(format!("{label} (line {})", line.number));
            } else {
                line.not_used(format!("the setting {label} = {}", decode(value)));
            }
        }
        if !off.is_empty() {
            let message = format!("settings that are zero anyway: {}", off.join(", "));
            text.notes.not_used(&text.name, message);
        }
    }
}

fn initial_storage(settings: &mut Settings) -> Result<Option<Vec<f64>>, Fault> {
    if settings.switch(22)? {
        return Ok(None);
    }
    let line = settings.line(24);
    let message =
        "every lake starts at its REE's percentage of useful volume, in the order of ree.dat";
    line.note(NoteKind::Assumed, message);
    let fields = (0..).map(|index| nth(22..=26, 7, index));
    let percent = |columns| line.within(columns, "the initial storage", 0.0..=100.0);
    let is_remark = |field: &[u8]| field.iter().any(|byte| matches!(byte, b'(' | b'A'..));
    fields
        .take_while(|columns| *columns.start() <= line.bytes.trim_ascii_end().len())
        .take_while(|columns| !is_remark(line.field(columns.clone())))
        .map(percent)
        .collect::<Result<_, _>>()
        .map(Some)
}

pub(crate) fn general(text: &Text) -> Result<General, Fault> {
    let mut rest = text.lines();
    let mut lines = Vec::new();
    while lines.len() < SHORTEST_DGER || !rest.is_finished() {
        lines.push(rest.expect("a setting")?);
        if lines.len() > 1000 {
            return Err(text.fault("is over the limit of 1000 settings"));
        }
    }
    // Version 30 dropped two lines of seeds, which moves every later setting.
    let seeded = |line: &Line| line.keyword(1..=21).starts_with("SEMENTE");
    let (version, electrical_line) = match lines.get(90).map(seeded) {
        None => ("24 to 28", 97),
        Some(true) => ("28 or 29", 97),
        Some(false) => ("30 or later", 95),
    };
    // Line 23 is a ruler for line 24.
    let used = BTreeSet::from([23]);
    let mut settings = Settings { lines, used };
    let (first_year, last_year) = YEARS.into_inner();
    let month = settings.value(6, 1, 12)? as u32;
    let year = settings.value(7, first_year, last_year)? as i32;
    let start = Month::new(year, month).expect("both parts are within range");
    let turbine_limits = settings.value(87, 0, 3)?;
    let gauge_flag = settings.line(21);
    let rate = settings.line(26);
    let what = "the discount rate";
    let trend = settings.value(34, 0, 2)?;
    if trend == 1 {
        let message = "the recent inflows, which are given by REE and not by gauge; a plan starts \
                       from the monthly means";
        settings.line(34).note(NoteKind::Lost, message);
    }
    let general = General {
        post_study_years: settings.value(9, 0, MAX_YEARS)?,
        aversion: [Aversion::Neutral, Aversion::Constant, Aversion::ByMonth]
            [settings.value(61, 0, 2)?],
        trend: trend == 2,
        title: settings.line(1).name(1..=200),
        version,
        study: Study::new(start, settings.value(4, 1, MAX_YEARS)?),
        first_history_year: settings.value(21, first_year, last_year)?,
        gauges: [320, 600][gauge_flag.packed_integer(29..=29, "the gauge flag", 0..=1)?],
        initial_storage: initial_storage(&mut settings)?,
        discount_rate: check(rate.packed(22..=26, what)?, what, 0.0..=99.9)
            .map_err(|message| rate.fault(message))?,
        maintenance_years: settings.value(33, 0, MAX_YEARS)?,
        yearly_durations: settings.switch(40)?,
        uses: Switches {
            withdrawals: settings.switch(41)?,
            storage_floors: settings.switch(43)?,
            interchange_groups: settings.switch(47)?,
            additional_loads: settings.switch(51)?,
            committed_lng: settings.switch(55)?,
            min_generation: settings.switch(57)?,
            min_outflow: !settings.switch(63)?,
            generation_caps: settings.switch(64)?,
            max_turbined: matches!(turbine_limits, 1 | 2),
            min_turbined: matches!(turbine_limits, 1 | 3),
            max_outflow: settings.switch(88)?,
            electrical: settings.switch(electrical_line)?,
        },
    };
    settings.note_the_rest(text);
    Ok(general)
}
