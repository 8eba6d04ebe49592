//! The files of a finished study.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::digest::{TABLES, key};
use super::journal::Journal;
use super::options::StudyOptions;
use super::result::Study;
use super::tables::{of_statistics, scenario_table};
use crate::output::csv::{write_header, write_rows};
use crate::output::{STUDY_FILES, table_files};
use crate::{Error, Output, table};

const SCENARIOS: &str = "scenarios.csv";

/// Refuses a folder that the study could not write to when it ends.
pub(super) fn check(folder: &Path, options: &StudyOptions) -> Result<Output, Error> {
    let output = Output::new(folder)?;
    let own = STUDY_FILES.into_iter().map(str::to_owned);
    output.expect(own.chain(table_files(options.solve.blocks)))?;
    output.expect_also(options.xlsx, options.parquet)?;
    Ok(output)
}

/// Removes earlier results from a folder that passed [`check`], and what a study that was killed
/// while writing its own left behind.
pub(super) fn clear(output: Output, folder: &Path) -> Result<(), Error> {
    output.commit()?;
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let (path, name) = (entry.path(), entry.file_name());
        if name.to_string_lossy().starts_with(".tailrace-partial-") {
            fs::remove_dir_all(&path).map_err(|error| Error::output(&path, error))?;
        }
    }
    Ok(())
}

/// Adds every file but the report. The long tables are copied from the journal as they are.
pub(super) fn add(
    output: &mut Output,
    folder: &Path,
    study: &Study,
    journal: &mut Journal,
) -> Result<(), Error> {
    output.add("summary.json", study.summary().as_bytes())?;
    let failed = |name: &str, error: io::Error| Error::output(&folder.join(name), error);
    write_scenarios(study, output.create(SCENARIOS)?).map_err(|error| failed(SCENARIOS, error))?;
    let Some(statistics) = &study.statistics else {
        return Ok(());
    };
    of_statistics(study.start, statistics).iter().try_for_each(|table| output.add_table(table))?;
    let key = key(
        "inflow_start",
        study.scenarios.iter().any(|row| row.name.is_some()).then_some("scenario"),
    );
    let headers = table::headers(study.start, study.options.blocks);
    for (part, table) in (TABLES..).zip(&headers) {
        let name = format!("{}.csv", table.name);
        let mut file = output.create(&name)?;
        let mut write = || {
            write_header(table, &key, &file)?;
            (0..study.scenarios.len()).try_for_each(|index| {
                io::copy(&mut journal.read(index, part, 0)?, &mut file).map(drop)
            })
        };
        write().map_err(|error| failed(&name, error))?;
    }
    Ok(())
}

/// Written a row at a time, so that no second copy of the list is held.
fn write_scenarios(study: &Study, file: File) -> io::Result<()> {
    let mut file = BufWriter::new(file);
    let mut line = Vec::new();
    for (index, result) in study.scenarios.iter().enumerate() {
        let table = scenario_table(std::slice::from_ref(result));
        if index == 0 {
            write_header(&table, &[], &mut line)?;
        }
        write_rows(&table, &[], &mut line)?;
        file.write_all(&line)?;
        line.clear();
    }
    file.flush()
}
