//! A folder of results, written whole or not at all.

pub(crate) mod csv;
mod guard;
mod synthesis;
pub(crate) mod workbook;

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::{Case, Error, Solution, Table, summary, table, tables};

const SUMMARY: &str = "summary.json";
const REPORT: &str = "report.html";
const INPUTS: &str = "inputs.json";
pub(crate) const DIFF: &str = "diff.csv";
const WORKBOOK: &str = "results.xlsx";
/// What a study writes beside the tables of a solve.
pub(crate) const STUDY_FILES: [&str; 4] =
    ["scenarios.csv", "risk.csv", "percentiles.csv", "energy_percentiles.csv"];
/// How the names of a plan's scenarios' files begin.
pub(crate) const PATHS: &str = "paths/";
/// How those of the Parquet tables begin.
const SYNTHESIS: &str = "sintese/";
/// Where a study keeps its progress until its results are in place.
pub(crate) const JOURNAL: &str = "unfinished-study.bin";

/// Writes `summary.json` and the CSV tables of `solution` to `folder`, as [`Output`] does.
pub fn write(solution: &Solution, folder: impl AsRef<Path>) -> Result<(), Error> {
    let mut output = Output::new(folder)?;
    output.add_solution(solution)?;
    output.commit().map(drop)
}

/// Results on their way to a folder.
///
/// Files are gathered out of sight and appear at [`commit`](Self::commit), where they take the
/// place of all earlier results. Dropping it instead leaves the folder as it was. No file other
/// than a result is ever replaced or removed.
#[derive(Debug)]
pub struct Output {
    folder: PathBuf,
    /// Inside `folder`, so that a rename never crosses file systems.
    staging: Option<TempDir>,
    names: Vec<String>,
    /// Folders made on the way, deepest first.
    made: Vec<PathBuf>,
}

impl Output {
    /// Checks that `folder` may take results, and writes nothing yet. It need not exist. A folder
    /// that holds a case or a deck is refused.
    pub fn new(folder: impl AsRef<Path>) -> Result<Self, Error> {
        let folder = folder.as_ref();
        if folder.as_os_str().is_empty() {
            return Err(Error::output(folder, "the folder's name is empty"));
        }
        guard::check_folder(folder)?;
        for name in table_files(false).chain([SUMMARY.to_owned()]) {
            guard::check_replaceable(folder, &name)?;
        }
        Ok(Self { folder: folder.to_owned(), staging: None, names: Vec::new(), made: Vec::new() })
    }

    /// Like [`new`](Self::new), and refuses now whatever would stop the files of drawn inflows and
    /// their report later.
    pub fn for_inflows(folder: impl AsRef<Path>) -> Result<Self, Error> {
        let output = Self::new(folder)?;
        output.expect(["series.csv", "statistics.csv", REPORT].map(str::to_owned))?;
        Ok(output)
    }

    /// Refuses now, and not after the work, whatever would stop `inputs.json` and, if they are
    /// wanted, the workbook and the Parquet tables.
    pub fn expect_also(&self, xlsx: bool, parquet: bool) -> Result<(), Error> {
        self.expect(xlsx.then(|| WORKBOOK.to_owned()))?;
        self.expect([INPUTS.to_owned()])?;
        self.expect(parquet.then(parquet_files).into_iter().flatten())
    }

    /// Refuses a folder that holds the results of a run, or a study's progress.
    pub(crate) fn expect_no_run(&self) -> Result<(), Error> {
        let written =
            [SUMMARY, "statistics.csv"].iter().any(|name| guard::is_result(&self.folder, name));
        if written || self.folder.join(JOURNAL).exists() {
            let reason = "it holds the results of a run; give the comparison a folder of its own";
            return Err(Error::output(&self.folder, reason));
        }
        Ok(())
    }

    /// Refuses now, and not after the work, if any of these files could not be replaced.
    pub(crate) fn expect(&self, names: impl IntoIterator<Item = String>) -> Result<(), Error> {
        names.into_iter().try_for_each(|name| {
            let path = self.folder.join(&name);
            match path.parent().filter(|parent| parent.is_file()) {
                Some(file) => Err(Error::output(file, "it is a file, and a folder is needed")),
                None => guard::check_replaceable(&self.folder, &name),
            }
        })
    }

    /// Whether `path` is among the earlier results that a commit removes.
    pub(crate) fn removes(&self, path: &Path) -> bool {
        let path = path.canonicalize().ok();
        let mut earlier = self.earlier();
        path.is_some() && earlier.any(|name| self.folder.join(name).canonicalize().ok() == path)
    }

    /// An error in writing the file called `name`.
    pub(crate) fn failure(&self, name: &str, cause: impl std::fmt::Display) -> Error {
        Error::output(&self.folder.join(name), cause)
    }

    /// Adds `summary.json` and, if `solution` has a schedule, its tables as CSV files.
    pub fn add_solution(&mut self, solution: &Solution) -> Result<(), Error> {
        self.add(SUMMARY, summary(solution).as_bytes())?;
        tables(solution).iter().try_for_each(|table| self.add_table(table))
    }

    /// Adds `inputs.json`, the checksums by which [`diff`](crate::diff()) tells `case` from another.
    pub fn add_inputs(&mut self, case: &Case) -> Result<(), Error> {
        self.add(INPUTS, tailrace_diff::inputs(case).as_bytes())
    }

    /// Adds the same tables as `results.xlsx`, if `solution` has a schedule.
    pub fn add_workbook(&mut self, solution: &Solution) -> Result<(), Error> {
        if solution.schedule.is_none() {
            return Ok(());
        }
        self.add_sheets(&summary(solution), &tables(solution))
    }

    /// Adds `results.xlsx`, from the text of a summary and `tables`.
    pub(crate) fn add_sheets(&mut self, summary: &str, tables: &[Table]) -> Result<(), Error> {
        let summary = serde_json::from_str(summary).expect("our own summary");
        let bytes =
            workbook::bytes(&summary, tables).map_err(|error| self.failure(WORKBOOK, error))?;
        self.add(WORKBOOK, &bytes)
    }

    /// Adds `page` as `report.html`.
    pub fn add_report(&mut self, page: &str) -> Result<(), Error> {
        self.add(REPORT, page.as_bytes())
    }

    pub(crate) fn add_table(&mut self, table: &Table) -> Result<(), Error> {
        let name = format!("{}.csv", table.name);
        let file = self.create(&name)?;
        csv::write_header(table, &[], &file)
            .and_then(|()| csv::write_rows(table, &[], &file))
            .map_err(|error| Error::output(&self.folder.join(name), error))
    }

    pub(crate) fn add(&mut self, name: &str, bytes: &[u8]) -> Result<(), Error> {
        self.create(name)?
            .write_all(bytes)
            .map_err(|error| Error::output(&self.folder.join(name), error))
    }

    /// Adds an empty file, which the caller fills and closes before `commit`.
    pub(crate) fn create(&mut self, name: &str) -> Result<File, Error> {
        let path = staged(&self.staging()?, name);
        self.list(name);
        File::create(path).map_err(|error| Error::output(&self.folder.join(name), error))
    }

    fn list(&mut self, name: &str) {
        if !self.names.iter().any(|added| added == name) {
            self.names.push(name.to_owned());
        }
    }

    fn staging(&mut self) -> Result<PathBuf, Error> {
        if let Some(staging) = &self.staging {
            return Ok(staging.path().to_owned());
        }
        let missing = self.folder.ancestors().take_while(|path| !path.exists());
        self.made = missing.map(Path::to_owned).collect();
        let failed = |error| Error::output(&self.folder, error);
        fs::create_dir_all(&self.folder).map_err(failed)?;
        // `new/..` names a folder only now that `new` exists.
        guard::check_folder(&self.folder)?;
        let staging = tempfile::Builder::new()
            .prefix(".tailrace-partial-")
            .tempdir_in(&self.folder)
            .map_err(|error| failed(error.kind().into()))?;
        Ok(self.staging.insert(staging).path().to_owned())
    }

    /// Puts the files in place and returns their names. On failure the earlier results are back.
    pub fn commit(mut self) -> Result<Vec<String>, Error> {
        let staging = self.staging()?;
        // Two runs into one folder take turns, where the system can lock a folder.
        let _turn = File::open(&self.folder).and_then(|folder| folder.lock().map(|()| folder));
        self.expect(self.names.iter().cloned())?;
        let moves = self.moves(&staging);
        let inner = [PATHS, SYNTHESIS].map(|name| self.folder.join(name));
        for folder in &inner {
            if moves.iter().any(|(_, to)| to.parent() == Some(folder)) && !folder.is_dir() {
                fs::create_dir(folder).map_err(|error| Error::output(folder, error))?;
                self.made.insert(0, folder.clone());
            }
        }
        for (done, (from, to)) in moves.iter().enumerate() {
            if let Err(error) = fs::rename(from, to) {
                for (from, to) in moves[..done].iter().rev() {
                    // The first error is the one to report.
                    let _ = fs::rename(to, from);
                }
                let visible = if from.starts_with(&staging) { to } else { from };
                return Err(Error::output(visible, error));
            }
        }
        // Such a folder goes with its last file.
        let left = |folder: &PathBuf| moves.iter().any(|(from, _)| from.starts_with(folder));
        self.made = inner.into_iter().filter(left).collect();
        Ok(std::mem::take(&mut self.names))
    }

    /// The renames that swap the earlier results for the new. The summary leaves first and
    /// arrives last, so a folder that has one is whole even if the process is killed half way.
    fn moves(&self, staging: &Path) -> Vec<(PathBuf, PathBuf)> {
        let mut new = self.names.clone();
        new.sort_by_key(|name| name == SUMMARY);
        let mut old: Vec<String> = (self.earlier())
            .filter(|name| !new.contains(name))
            .chain(new.iter().cloned())
            .filter(|name| self.folder.join(name).exists())
            .collect();
        old.sort_by_key(|name| name != SUMMARY);
        let leave =
            |name: &String| (self.folder.join(name), staged(staging, &format!("{name}.old")));
        let arrive = |name: &String| (staged(staging, name), self.folder.join(name));
        let arrivals = new.iter().map(arrive);
        old.iter().map(leave).chain(arrivals).collect()
    }

    /// The results in the folder. Drawn series are not among them: they are the input of others.
    fn earlier(&self) -> impl Iterator<Item = String> {
        let others = [REPORT, WORKBOOK, SUMMARY, INPUTS, DIFF].into_iter().chain(STUDY_FILES);
        let all = table_files(true).chain(others.map(str::to_owned)).chain(path_files(true));
        let parquet = self.folder.join(SYNTHESIS).is_dir().then(parquet_files);
        all.chain(parquet.into_iter().flatten()).filter(|name| guard::is_result(&self.folder, name))
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        drop(self.staging.take());
        for folder in &self.made {
            // Fails, rightly, if something else has been put there meanwhile.
            let _ = fs::remove_dir(folder);
        }
    }
}

/// Where the file called `name` waits in `staging`, which has no folders.
fn staged(staging: &Path, name: &str) -> PathBuf {
    staging.join(name.replace('/', "-"))
}

/// Every Parquet file that a run can write.
fn parquet_files() -> impl Iterator<Item = String> {
    tailrace_synthesis::file_names().into_iter().map(|name| format!("{SYNTHESIS}{name}"))
}

/// The files of a plan's scenarios.
pub(crate) fn path_files(blocks: bool) -> impl Iterator<Item = String> {
    let others = ["scenarios.csv", "series.csv"].map(str::to_owned);
    table_files(blocks).chain(others).map(|name| format!("{PATHS}{name}"))
}

/// The files of a schedule, with or without load `blocks`.
pub(crate) fn table_files(blocks: bool) -> impl Iterator<Item = String> {
    let by_block = table::BY_BLOCK.iter().filter(move |_| blocks);
    table::NAMES.iter().chain(by_block).map(|name| format!("{name}.csv"))
}
