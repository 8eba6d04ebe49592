//! The small tables that say what the others' stages, codes and keys mean.

use tailrace_case::{Horizon, Month};

use crate::Error;
use crate::file::{Folder, Kind};
use crate::grid::Grid;
use crate::levels::{Level, System};

pub(crate) const STAGES: &str = "EST";
pub(crate) const METADATA: &str = "METADADOS_OPERACAO";

/// From 1970 to the start of `month`.
fn milliseconds(month: Month) -> i64 {
    let days_before =
        |year: i64| 365 * (year - 1) + (year - 1) / 4 - (year - 1) / 100 + (year - 1) / 400;
    let earlier = (1..month.number()).filter_map(|number| Month::new(month.year(), number));
    let within = i64::from(earlier.map(Month::days).sum::<u32>());
    (days_before(month.year().into()) - days_before(1970) + within) * 86_400_000
}

/// The `estagio`, `data_inicio` and `data_fim` of month `t`.
pub(crate) fn stage(horizon: &Horizon, t: usize) -> [i64; 3] {
    [t as i64 + 1, milliseconds(horizon.start + t), milliseconds(horizon.start + t + 1)]
}

pub(crate) fn write(system: &System, grids: &[Grid], folder: &mut Folder) -> Result<(), Error> {
    let columns = [("estagio", Kind::Whole), ("data_inicio", Kind::Time), ("data_fim", Kind::Time)];
    let mut stages = folder.create(STAGES, &columns)?;
    for t in 0..system.horizon.months {
        stages.wholes(&stage(system.horizon, t)).end_row()?;
    }
    stages.close()?;
    Level::ALL.into_iter().try_for_each(|level| names(system, level, folder))?;
    metadata(grids, folder)
}

/// Each of the level's codes, followed by its name.
fn names(system: &System, level: Level, folder: &mut Folder) -> Result<(), Error> {
    let levels: &[Level] = match level {
        Level::Subsystem => &[level],
        Level::Ree | Level::Thermal => &[level, Level::Subsystem],
        Level::Hydro => &[level, Level::Ree, Level::Subsystem],
        Level::System | Level::Pair => return Ok(()),
    };
    let headers = level.columns().iter().zip(levels.iter().filter_map(|one| one.name_column()));
    let columns = headers.flat_map(|(&code, name)| [(code, Kind::Whole), (name, Kind::Text)]);
    let mut table = folder.create(level.key(), &Vec::from_iter(columns))?;
    for entity in system.entities(level) {
        for (&code, &level) in entity.codes.iter().zip(levels) {
            let all = system.entities(level);
            let owner = &all[all.partition_point(|one| one.codes[0] < code)];
            table.wholes(&[code]).text(&owner.name);
        }
        table.end_row()?;
    }
    table.close()
}

fn metadata(grids: &[Grid], folder: &mut Folder) -> Result<(), Error> {
    let texts = [
        "chave",
        "nome_curto_variavel",
        "nome_longo_variavel",
        "nome_curto_agregacao",
        "nome_longo_agregacao",
        "unidade",
    ];
    let flags = ["calculado", "limitado"].map(|name| (name, Kind::Flag));
    let columns = texts.into_iter().map(|name| (name, Kind::Text)).chain(flags);
    let mut table = folder.create(METADATA, &Vec::from_iter(columns))?;
    for &Grid { variable, level } in grids {
        let (key, [short, long]) = (variable.key_at(level), variable.names);
        for text in [&key, short, long, level.key(), level.long_name(), variable.unit] {
            table.text(text);
        }
        let calculated = variable.value.is_some() || variable.whole.is_some();
        table.flag(calculated).flag(variable.limits.is_some()).end_row()?;
    }
    table.close()
}
