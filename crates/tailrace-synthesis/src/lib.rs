//! Result tables in, the Parquet layout of sintetizador-newave out.
//!
//! The input is the CSV tables of a solve, a study or a plan, so all three take one path and the
//! two formats cannot disagree. Those tables go scenario by scenario, while the layout goes plant
//! by plant and has percentiles across scenarios, so the values pass through a file on disk.
//! This crate is internal; programs use the `tailrace` crate.

mod catalogue;
mod error;
mod file;
mod grid;
mod legend;
mod levels;
mod operation;
mod results;
mod spool;
mod statistics;

use std::path::PathBuf;

use tailrace_case::{Case, Horizon};

use catalogue::VARIABLES;
pub use error::Error;
use file::Folder;
pub use file::is_ours;
use grid::Grid;
use levels::{Level, System};
use results::Results;
use spool::Spool;

/// The name of every file that [`write()`] can create.
pub fn file_names() -> Vec<String> {
    let of_level = |level: Level| {
        let variables = VARIABLES.iter().filter(move |variable| variable.levels.contains(&level));
        let legend = level.name_column().map(|_| level.key().to_owned());
        variables.map(move |one| one.key_at(level)).chain([level.statistics_key()]).chain(legend)
    };
    let keys = Level::ALL.into_iter().flat_map(of_level);
    keys.chain([legend::STAGES, legend::METADATA].map(str::to_owned)).map(file::name).collect()
}

/// Writes the Parquet files of a run of `case` over `horizon`, and returns their names.
///
/// `table` says where a result table such as `hydro.csv` is, and `place` where a file such as
/// `CMO_SBM.parquet` goes. Once `go_on` returns false, the call ends in [`Error::Cancelled`]. After
/// an error the caller discards the files. Nothing is written if no scenario has a schedule.
pub fn write(
    case: &Case,
    horizon: &Horizon,
    table: &dyn Fn(&str) -> PathBuf,
    place: &dyn Fn(&str) -> PathBuf,
    go_on: &mut dyn FnMut() -> bool,
) -> Result<Vec<String>, Error> {
    let mut go_on = || if go_on() { Ok(()) } else { Err(Error::Cancelled) };
    let system = System::new(case, horizon);
    let scenarios = results::scenarios(table)?;
    if scenarios.is_empty() || !table("subsystems.csv").is_file() {
        return Ok(Vec::new());
    }
    let mut results = Results::open(&system, table)?;
    let grids = Grid::all(&system, &results);
    // Beside the files, because the system's temporary folder may be in memory.
    let mut spool = Spool::beside(&place(&file::name(legend::STAGES)))?;
    let mut row = Vec::new();
    for scenario in &scenarios {
        go_on()?;
        results.read(&system, scenario)?;
        row.clear();
        grids.iter().for_each(|grid| grid.values(&system, &results, &mut row));
        spool.push(&row)?;
    }
    let numbers = Vec::from_iter(scenarios.iter().map(|scenario| scenario.number));
    let mut folder = Folder::new(place);
    let mut run = operation::Run { system: &system, results: &results, numbers, spool };
    run.write(&grids, &mut folder, &mut go_on)?;
    legend::write(&system, &grids, &mut folder)?;
    Ok(folder.into_names())
}
