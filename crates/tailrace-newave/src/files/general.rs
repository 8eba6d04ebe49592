//! `dger.dat`: the dates of the study, and which of the other files count.

use tailrace_case::{Fault, Month};

use super::index::Role;
use super::settings::{SEEDS, Settings};
use crate::calendar::{Study, YEARS};
use crate::notes::NoteKind;
use crate::text::{Text, nth};

const MAX_YEARS: usize = 50;

/// The switches of what changes NEWAVE's results and is not in the model. Those of its algorithm,
/// its approximations, its final simulation and its reports change nothing here.
const BEYOND_THE_MODEL: [(usize, &str); 13] = [
    (35, "the limits of Itaipu's two sectors, in itaipu.dat"),
    (36, "the demand-side bids of bid.dat"),
    (37, "the transmission losses of loss.dat; lines and plants lose nothing"),
    (38, "the effect of El Niño on the inflows, in elnino.dat"),
    (60, "the risk-aversion surface of sar.dat"),
    (82, "the limits on emissions of gee.dat"),
    (84, "the limits on the supply of gas of clasgas.dat"),
    (93, "the caps on an REE's turbined energy that follow its storage (LPP)"),
    (94, "the caps on an REE's released energy that follow its storage (LPP)"),
    (95, "the caps on a plant's turbined flow that follow its storage (LPP)"),
    (96, "the caps on a plant's outflow that follow its storage (LPP)"),
    (99, "the future cost function that follows the study, in cortes-pos.dat"),
    (100, "the pumping stations (ESTACOES BOMBEAMENTO), with the water that they move"),
];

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
    pub wind_parks: bool,
    /// CDESVIO.
    pub channels: bool,
    /// RHQ.
    pub flow_constraints: bool,
    /// RHV.
    pub volume_constraints: bool,
}

impl General {
    /// The files that its switches call for.
    pub fn switched_on(&self) -> impl Iterator<Item = Role> + use<> {
        let uses = &self.uses;
        let files = [
            (Role::Manutt, self.maintenance_years > 0),
            (Role::Vazpast, self.trend),
            (Role::Cadic, uses.additional_loads),
            (Role::Dsvagua, uses.withdrawals),
            (Role::Curva, uses.storage_floors),
            (Role::Agrint, uses.interchange_groups),
            (Role::Adterm, uses.committed_lng),
            (Role::Ghmin, uses.min_generation),
            (Role::Cvar, self.aversion != Aversion::Neutral),
            (Role::Re, uses.generation_caps),
        ];
        files.into_iter().filter(|file| file.1).map(|file| file.0)
    }
}

fn initial_storage(settings: &mut Settings) -> Result<Option<Vec<f64>>, Fault> {
    if settings.switch(22)? {
        return Ok(None);
    }
    let line = settings.line(24)?;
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
    let mut settings = Settings::new(text)?;
    let version = match settings.find(SEEDS)? {
        Some(_) => "28 or 29",
        None if settings.last() < SEEDS => "24 to 28",
        None => "30 or later",
    };
    for (number, what) in BEYOND_THE_MODEL {
        settings.on(number)?.inspect(|line| line.lost(what));
    }
    if settings.value(3, 0, 12)? > 1 {
        settings.line(3)?.lost("stages of several months; each month is a stage here");
    }
    let (first_year, last_year) = YEARS.into_inner();
    let month = settings.value(6, 1, 12)? as u32;
    let year = settings.value(7, first_year, last_year)? as i32;
    let start = Month::new(year, month).expect("both parts are within range");
    let turbine_limits = settings.value(87, 0, 3)?;
    let trend = settings.value(34, 0, 2)?;
    if trend == 1 {
        let message = "the recent inflows, which are given by REE and not by gauge; a plan starts \
                       from the monthly means";
        settings.line(34)?.lost(message);
    }
    let general = General {
        post_study_years: settings.value(9, 0, MAX_YEARS)?,
        aversion: [Aversion::Neutral, Aversion::Constant, Aversion::ByMonth]
            [settings.value(61, 0, 2)?],
        trend: trend == 2,
        title: text.title.clone(),
        version,
        study: Study::new(start, settings.value(4, 1, MAX_YEARS)?),
        first_history_year: settings.value(21, first_year, last_year)?,
        gauges: if settings.second_flag(21)? { 600 } else { 320 },
        initial_storage: initial_storage(&mut settings)?,
        discount_rate: settings.real(26, "the discount rate", 0.0..=99.9)?,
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
            electrical: settings.switch(97)?,
            wind_parks: settings.switch(86)?,
            channels: settings.switch(101)?,
            flow_constraints: settings.switch(102)?,
            volume_constraints: settings.switch(103)?,
        },
    };
    settings.note_the_rest();
    Ok(general)
}
