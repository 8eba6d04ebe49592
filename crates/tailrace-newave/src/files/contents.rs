//! The order in which a deck's files are read, and which of them must be there.

use std::path::Path;

use tailrace_case::{Fault, Faults, Risk};

use super::blocks::{self, Blocks};
use super::configuration::{self, Plants};
use super::general::{self, Aversion, General, Libraries, Role};
use super::groups::{self, Group, GroupReader, StorageFloor};
use super::inflows::{self, History};
use super::modifications::Modifications;
use super::penalties::{self, Prices};
use super::register::{LEVEL, Register};
use super::system::{self, Ree, System};
use super::thermal::{self, Fleet};
use super::{Status, recent, risk, tailraces, water};
use crate::notes::Notes;
use crate::plant::{LOWER_PART, Plant};
use crate::source::Source;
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
    pub floors: Vec<StorageFloor>,
    /// By month, the post-study year included.
    pub risks: Vec<Risk>,
    /// For each plant, the twelve months before the start; empty unless the plant is real.
    pub recent_inflows: Option<Vec<Vec<f64>>>,
    /// The faults of those two, which stop a plan and nothing else.
    pub plan_faults: Vec<Fault>,
    /// The file that gave the tailrace curves.
    pub tailrace_file: String,
    names: Vec<(Role, String)>,
}

/// Opens files and keeps the first fault of each, so that one run reports all damaged files.
struct Reader<'a> {
    source: Source,
    index: Text<'a>,
    notes: &'a Notes,
    names: Vec<(Role, String)>,
    faults: Vec<Fault>,
}

fn open<'a>(source: &mut Source, name: &str, notes: &'a Notes) -> Result<Text<'a>, Fault> {
    Text::new(source.spelling(name), source.bytes(name)?, notes)
}

impl Reader<'_> {
    fn keep<T>(&mut self, result: Result<T, Fault>) -> Option<T> {
        result.map_err(|fault| self.faults.push(fault)).ok()
    }

    fn named<T>(&mut self, name: &str, parse: impl FnOnce(&Text) -> Result<T, Fault>) -> Option<T> {
        let result = open(&mut self.source, name, self.notes).and_then(|text| parse(&text));
        self.keep(result)
    }

    fn binary<T>(
        &mut self,
        name: &str,
        parse: impl FnOnce(String, Vec<u8>) -> Result<T, Fault>,
    ) -> Option<T> {
        let bytes = self.source.bytes(name);
        let result = bytes.and_then(|bytes| parse(self.source.spelling(name), bytes));
        self.keep(result)
    }

    fn read<T>(&mut self, role: Role, parse: impl FnOnce(&Text) -> Result<T, Fault>) -> Option<T> {
        let name = self.keep(general::file_name(&self.index, role))?;
        self.names.push((role, self.source.spelling(&name)));
        self.named(&name, parse)
    }

    /// The name of the file of `role`, if the deck has it.
    fn present(&self, role: Role) -> Option<String> {
        let name = general::file_name(&self.index, role).ok()?;
        self.source.has(&name).then(|| self.source.spelling(&name))
    }

    /// Reads a file that may be absent unless it is `needed`.
    fn read_if_present(
        &mut self,
        role: Role,
        needed: bool,
        parse: impl FnOnce(&Text) -> Result<(), Fault>,
    ) {
        if needed || self.present(role).is_some() {
            self.read(role, parse);
        }
    }

    /// Reads a file that `dger.dat` may switch off.
    fn read_if_on<T: Default>(
        &mut self,
        role: Role,
        on: bool,
        parse: impl FnOnce(&Text) -> Result<T, Fault>,
    ) -> T {
        if on {
            return self.read(role, parse).unwrap_or_default();
        }
        if let Some(name) = self.present(role) {
            self.source.set_aside(&name);
            let message = "the whole file, which dger.dat switches off";
            self.notes.not_used(&name, message);
        }
        T::default()
    }

    fn libraries(&mut self, general: &General) -> Libraries {
        const INDEX: &str = "indices.csv";
        if !general.uses.electrical && !self.source.has(INDEX) {
            return Libraries::default();
        }
        let mut libraries = self.named(INDEX, general::libraries).unwrap_or_default();
        if !general.uses.electrical && libraries.electrical.take().is_some() {
            let message = "the key RESTRICAO-ELETRICA-ESPECIAL, which dger.dat switches off";
            self.notes.not_used(&self.source.spelling(INDEX), message);
        } else if general.uses.electrical && libraries.electrical.is_none() {
            let message = "no special electrical constraints: dger.dat asks for them, but no file is named here";
            self.notes.assumed(&self.source.spelling(INDEX), message);
        }
        libraries
    }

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

    fn history(&mut self, general: &General, plants: &mut [Plant]) -> Option<History> {
        let undeclared = |plant: &Plant| plant.is_real() && plant.history.contains(&0);
        if plants.iter().any(undeclared) {
            self.binary("postos.dat", |name, bytes| inflows::read_gauges(&name, &bytes, plants))?;
        }
        let (confhd, notes) = (self.present(Role::Confhd)?, self.notes);
        let years = self.keep(inflows::common_years(&confhd, plants, general, notes))?;
        self.binary("vazoes.dat", |name, bytes| {
            inflows::history(&name, &bytes, years, plants, general, notes)
        })
    }

    fn groups(&mut self, general: &General, file: Option<&str>, of: &GroupReader) -> Vec<Group> {
        let uses = &general.uses;
        let on = uses.interchange_groups;
        let mut groups = self.read_if_on(Role::Agrint, on, |text| of.interchange_groups(text));
        groups.extend(
            self.read_if_on(Role::Re, uses.generation_caps, |text| of.generation_caps(text)),
        );
        let special = file.and_then(|name| self.named(name, |text| of.electrical(text)));
        groups.extend(special.unwrap_or_default());
        groups
    }

    /// `None` comes with at least one fault.
    fn contents(&mut self) -> Option<Contents> {
        let general = self.read(Role::Dger, general::general)?;
        let (study, uses) = (&general.study, &general.uses);
        let yearly = general.yearly_durations;
        let blocks = self.read(Role::Patamar, |text| blocks::blocks(text, study, yearly));
        let system = self.read(Role::Sistema, |text| system::system(text, study));
        let register = self.binary("hidr.dat", Register::new);
        let libraries = self.libraries(&general);
        let (blocks, mut system) = (blocks?, system?);
        let on = uses.additional_loads;
        self.read_if_on(Role::Cadic, on, |text| system.read_additional_loads(text, study));
        let fleet = self.fleet(&general, &blocks, &system);
        let prices = self.read(Role::Penalid, |text| penalties::prices(text, &blocks));
        let rees = self.read(Role::Ree, |text| system::rees(text, &system))?;
        let on = uses.storage_floors;
        let floors =
            self.read_if_on(Role::Curva, on, |text| groups::storage_floors(text, study, &rees));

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
            self.named(name, |text| tailraces::read_tailraces(text, &mut plants));
        }
        let history = self.history(&general, &mut plants.all);
        let group_reader = GroupReader { study, blocks: &blocks, system: &system, plants: &plants };
        let groups = self.groups(&general, libraries.electrical.as_deref(), &group_reader);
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
            plan_faults: self.faults.split_off(faults_before),
            general,
            blocks,
            system,
            rees,
            plants: plants.all,
            history: history?,
            fleet: fleet?,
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
        let mut source = Source::open(path)?;
        let index = general::index_name(&open(&mut source, "caso.dat", notes)?)?;
        let mut reader = Reader {
            index: open(&mut source, &index, notes)?,
            source,
            notes,
            names: Vec::new(),
            faults: Vec::new(),
        };
        let contents = reader.contents().filter(|_| reader.faults.is_empty());
        for name in reader.source.unread() {
            let whole = if name.ends_with('/') { "folder" } else { "file" };
            notes.not_used(name, format!("the whole {whole}"));
        }
        contents.ok_or(Faults(reader.faults))
    }

    /// The name of a file that was read, for a note about it.
    pub fn file(&self, role: Role) -> &str {
        let found = self.names.iter().find(|(known, _)| *known == role);
        found.map_or("", |(_, name)| name)
    }
}
