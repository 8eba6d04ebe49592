//! The order in which a deck's files are read, and which of them must be there.

use std::path::Path;

use tailrace_case::{Fault, Faults, Risk};

use super::blocks::{self, Blocks};
use super::configuration::{self, Plants};
use super::factors::{self, Factors};
use super::floors::{self, Floors};
use super::general::{self, Aversion, General};
use super::groups::{Group, GroupReader};
use super::index::{Role, Subject};
use super::inflows::{self, History};
use super::modifications::Modifications;
use super::penalties::{self, Prices};
use super::plant::{LOWER_PART, Plant};
use super::reader::{Libraries, Reader};
use super::register::{LEVEL, Register};
use super::status::Status;
use super::system::{self, Ree, System};
use super::thermal::{self, Fleet};
use super::{recent, risk, special, tailraces, water, wind};
use crate::calendar::Study;
use crate::notes::{NoteKind, Notes};
use crate::text::Text;

/// All that a deck says.
pub(crate) struct Contents {
    pub general: General,
    pub blocks: Blocks,
    pub system: System,
    pub rees: Vec<Ree>,
    pub plants: Vec<Plant>,
    pub history: History,
    pub fleet: Fleet,
    pub prices: Prices,
    pub groups: Vec<Group>,
    pub floors: Floors,
    /// By month, the post-study year included.
    pub risks: Vec<Risk>,
    /// For each plant, the twelve months before the start; empty unless the plant is real.
    pub recent_inflows: Option<Vec<Vec<f64>>>,
    /// The faults of those two, which stop a plan and nothing else.
    pub plan_faults: Vec<Fault>,
    /// The faults of the factors by load block, which stop only a run with blocks.
    pub block_faults: Vec<Fault>,
    /// The file that gave the tailrace curves.
    pub tailrace_file: String,
    names: Vec<(Role, String)>,
}

impl Reader<'_> {
    fn fleet(&mut self, general: &General, blocks: &Blocks, system: &System) -> Option<Fleet> {
        let (study, years) = (&general.study, general.maintenance_years);
        let mut fleet =
            self.read(Role::Conft, |text| thermal::fleet(text, system, study, years))?;
        let grows = fleet.units.iter().any(|unit| unit.status.grows());
        self.read(Role::Term, |text| fleet.read_ratings(text));
        self.read_if_present(Role::Expt, grows, |text| fleet.read_expansion(text));
        self.read_if_on(Role::Manutt, years > 0, |text| fleet.read_maintenance(text));
        self.read(Role::Clast, |text| fleet.read_costs(text));
        let on = general.uses.committed_lng;
        self.read_if_on(Role::Adterm, on, |text| fleet.read_commitments(text, blocks));
        Some(fleet)
    }

    /// `gtminpat.dat`, which no switch governs and most decks have with its header lines alone.
    fn thermal_minima(
        &mut self,
        of: (&Study, &Blocks, &System),
        fleet: &mut Fleet,
    ) -> Result<(), Fault> {
        let Some(name) = self.present(Role::Gtminpat) else { return Ok(()) };
        self.names.push((Role::Gtminpat, name.clone()));
        let bytes = self.source.bytes(&name)?;
        factors::read_thermal_minima(&Text::new(name, bytes, self.notes)?, of, fleet)
    }

    /// Applies to the register what `dger.dat`, `modif.dat` and `exph.dat` change in it.
    fn modify(&mut self, general: &General, blocks: &Blocks, plants: &mut Plants) {
        let (study, uses) = (&general.study, &general.uses);
        for plant in &mut plants.all {
            if plant.status.grows() {
                // The register lists the finished plant; only NUMMAQ gives a starting count.
                plant.record.sets.iter_mut().for_each(|set| set.machines = 0);
            }
            if !uses.min_outflow {
                plant.record.min_outflow = 0.0;
            }
            if let Some(percents) = &general.initial_storage {
                plant.initial_percent = percents.get(plant.ree).copied().unwrap_or(0.0);
            }
        }
        let percents = general.initial_storage.as_ref().map_or(usize::MAX, Vec::len);
        if plants.all.iter().any(|plant| plant.ree >= percents) {
            let message =
                format!("only {percents} REEs have an initial storage; the others start empty");
            let dger = self.present(Role::Dger).unwrap_or_default();
            self.notes.add(NoteKind::Suspect, Fault::new(dger, message));
        }
        let modifications = Modifications { study, blocks, uses };
        let needed = plants.all.iter().any(|plant| plant.modified);
        self.read_if_present(Role::Modif, needed, |text| modifications.read(text, plants));
        for record in plants.all.iter_mut().map(|plant| &mut plant.record) {
            let unused = record.sets.iter_mut().skip(record.set_count);
            unused.for_each(|set| set.machines = 0);
        }
        let needed = plants.all.iter().any(|plant| plant.status.grows());
        self.read_if_present(Role::Exph, needed, |text| water::read_expansion(text, study, plants));
    }

    /// `vazoes.dat`, by which `general` learns how many gauges there really are.
    fn flows(&mut self, general: &mut General) -> Option<(String, Vec<u8>)> {
        let (name, bytes) = self.binary("vazoes.dat")?;
        let (declared, gauges) = (general.gauges, inflows::gauge_count(&bytes, general.gauges));
        if gauges != declared {
            let message = format!(
                "it has {gauges} gauges and is read so, though line 21 of dger.dat says {declared}"
            );
            self.notes.add(NoteKind::Suspect, Fault::new(&name, message));
            general.gauges = gauges;
        }
        Some((name, bytes))
    }

    fn history(
        &mut self,
        general: &General,
        (name, bytes): (String, Vec<u8>),
        plants: &mut [Plant],
    ) -> Option<History> {
        let undeclared = |plant: &Plant| plant.is_real() && plant.history.contains(&0);
        if plants.iter().any(undeclared) {
            let (name, bytes) = self.binary("postos.dat")?;
            self.keep(inflows::read_gauges(&name, &bytes, plants))?;
        }
        let (confhd, notes) = (self.present(Role::Confhd)?, self.notes);
        let years = self.keep(inflows::common_years(&confhd, plants, general, notes))?;
        self.keep(inflows::history(&name, &bytes, years, plants, general, notes))
    }

    /// No switch governs `cdefvar.dat`; most decks have it with its three header lines alone.
    fn note_dated_deficit_costs(&mut self) {
        const FILE: &str = "cdefvar.dat";
        let bytes = self.source.bytes(FILE).unwrap_or_default();
        let Ok(text) = Text::new(FILE.into(), bytes, self.notes) else { return };
        let mut records = text.lines().skip(3).map(|line| line.bytes);
        if records.any(|line| line.contains(&b'.') && line.iter().any(u8::is_ascii_digit)) {
            let message = "the deficit costs by date; those of sistema.dat hold in every month";
            self.notes.lost(&self.source.spelling(FILE), message);
        }
    }

    /// Warns of a switch that is on, when nothing was found for it.
    fn nothing_found(&self, switch: &str, what: &str) {
        let message = format!("{switch} is on, but no file that indices.csv names has {what}");
        self.notes.lost(&self.present(Role::Dger).unwrap_or_default(), message);
    }

    fn groups(&mut self, general: &General, libraries: &Libraries, of: &GroupReader) -> Vec<Group> {
        let uses = &general.uses;
        let on = uses.interchange_groups;
        let mut groups = self.read_if_on(Role::Agrint, on, |text| of.interchange_groups(text));
        groups.extend(
            self.read_if_on(Role::Re, uses.generation_caps, |text| of.generation_caps(text)),
        );
        for (on, family, switch) in [
            (uses.electrical, special::ELECTRICAL, None),
            (uses.flow_constraints, special::FLOWS, Some("REST.HID. VAZAO(RHQ)")),
            (uses.volume_constraints, special::VOLUMES, Some("REST.HID. VOLUME(RHV)")),
        ] {
            let found = on.then(|| self.keep(of.special(&libraries.texts, family))).flatten();
            if let (Some([]), Some(switch)) = (found.as_deref(), switch) {
                self.nothing_found(switch, "such a constraint");
            }
            groups.extend(found.unwrap_or_default());
        }
        let texts = libraries.texts.iter().zip(&libraries.subjects);
        let of_constraints =
            texts.filter(|(_, of)| matches!(of, Subject::Electrical | Subject::Hydraulic));
        of_constraints.for_each(|(text, _)| special::note_other_records(text));
        groups
    }

    /// `None` comes with at least one fault.
    fn contents(&mut self) -> Option<Contents> {
        let mut general = self.read(Role::Dger, general::general)?;
        self.needed.extend(general.switched_on());
        let flows = self.flows(&mut general);
        let (study, uses) = (&general.study, &general.uses);
        let yearly = general.yearly_durations;
        let blocks = self.read(Role::Patamar, |text| {
            let (blocks, rest) = blocks::blocks(text, study, yearly)?;
            Ok((Factors::read(text, rest, study, blocks.count), blocks))
        });
        let system = self.read(Role::Sistema, |text| system::system(text, study));
        let register = self.binary("hidr.dat").map(|(name, bytes)| Register::new(name, bytes));
        let libraries = self.libraries(uses);
        let ((factors, blocks), mut system) = (blocks?, system?);
        let on = uses.additional_loads;
        self.read_if_on(Role::Cadic, on, |text| system.read_additional_loads(text, study));
        if uses.wind_parks
            && self.keep(wind::read_parks(&libraries.texts, study, &mut system)) == Some(false)
        {
            self.nothing_found("GERACAO EOLICA", "a wind park");
        }
        let applied = factors.and_then(|all| all.apply(&mut system, (study, &blocks, self.notes)));
        let mut fleet = self.fleet(&general, &blocks, &system);
        let minima =
            fleet.as_mut().map(|fleet| self.thermal_minima((study, &blocks, &system), fleet));
        let block_faults = [Some(applied), minima].into_iter().flatten().filter_map(Result::err);
        self.note_dated_deficit_costs();
        let prices = self.read(Role::Penalid, |text| penalties::prices(text, &blocks));
        let rees = self.read(Role::Ree, |text| system::rees(text, &system))?;
        let on = uses.storage_floors;
        let floors =
            self.read_if_on(Role::Curva, on, |text| floors::storage_floors(text, study, &rees));

        let register = register?;
        let mut plants = self.read(Role::Confhd, |text| {
            configuration::plants(text, &register, &rees, general.gauges, study)
        })?;
        let faults_before = self.faults.len();
        self.modify(&general, &blocks, &mut plants);
        if self.faults.len() == faults_before {
            let faults = plants.all.iter().map(|plant| check_plant(plant, &register, study.months));
            self.faults.extend(faults.filter_map(Result::err));
        }
        let on = uses.withdrawals;
        self.read_if_on(Role::Dsvagua, on, |text| {
            water::read_withdrawals(text, study, &mut plants)
        });
        self.read_if_on(Role::Ghmin, uses.min_generation, |text| {
            water::read_min_generation(text, study, &blocks, &mut plants)
        });
        if let Some(name) = &libraries.tailraces {
            let text = self.text(name);
            text.and_then(|text| self.keep(tailraces::read_tailraces(&text, &mut plants)));
        }
        let history = flows.and_then(|flows| self.history(&general, flows, &mut plants.all));
        let fleet = fleet?;
        let of =
            GroupReader { study, blocks: &blocks, system: &system, plants: &plants, fleet: &fleet };
        let groups = self.groups(&general, &libraries, &of);
        let faults_before = self.faults.len();
        let on = general.aversion != Aversion::Neutral;
        let mut risks = self.read_if_on(Role::Cvar, on, |text| risk::risks(text, &general));
        risks.resize(study.with_post_year(), Risk::NEUTRAL);
        let recent_inflows = self.read_if_on(Role::Vazpast, general.trend, |text| {
            let read = |history| recent::inflows(text, study, &plants.all, history);
            history.as_ref().map(read).transpose()
        });
        Some(Contents {
            risks,
            recent_inflows,
            plan_faults: if faults_before == 0 {
                std::mem::take(&mut self.faults)
            } else {
                Vec::new()
            },
            block_faults: block_faults.collect(),
            general,
            blocks,
            system,
            rees,
            plants: plants.all,
            history: history?,
            fleet,
            prices: prices?,
            groups,
            floors,
            tailrace_file: libraries
                .tailraces
                .map_or(register.name, |name| self.source.spelling(&name)),
            names: std::mem::take(&mut self.names),
        })
    }
}

/// What can be judged only after a plant's last record.
fn check_plant(plant: &Plant, register: &Register, months: usize) -> Result<(), Fault> {
    let fault = |message: String| match plant.reshaped.clone() {
        Some(mut place) => {
            place.message = format!("{}: {message}", plant.name);
            place
        }
        None => register.fault(plant.code, &plant.name, &message),
    };
    if plant.status == Status::LeftOut {
        return Ok(());
    }
    let (low, high) = plant.volume_range();
    if low < 0.0 || low > high {
        return Err(fault(format!("its volume would range from {low} to {high} hm³")));
    }
    for volume in [low, (low + high) / 2.0, high] {
        let level = plant.record.forebay.at(volume);
        if !LEVEL.contains(&level) {
            return Err(fault(format!("its level would be {level:.4e} m at {volume} hm³")));
        }
    }
    let generates = |&t: &usize| plant.installed_power(t) * plant.record.productivity > 0.0;
    let mut heads = (0..months).filter(generates).map(|t| plant.constant_head(t, LOWER_PART));
    match heads.find(|&head| head <= 0.0) {
        Some(head) if plant.is_real() => Err(fault(format!(
            "its net head would be {head:.2} m; check its levels, and CFUGA and CMONT in modif.dat"
        ))),
        _ => Ok(()),
    }
}

impl Contents {
    pub fn read(path: &Path, notes: &Notes) -> Result<Self, Faults> {
        let mut reader = Reader::open(path, notes)?;
        let contents = reader.contents().filter(|_| reader.faults.is_empty());
        for name in reader.source.unread() {
            let whole = if name.ends_with('/') { "folder" } else { "file" };
            notes.not_used(name, format!("the whole {whole}"));
        }
        contents.ok_or_else(|| reader.into_faults())
    }

    /// The name of a file that was read, for a note about it.
    pub fn file(&self, role: Role) -> &str {
        let found = self.names.iter().find(|(known, _)| *known == role);
        found.map_or("", |(_, name)| name)
    }
}
