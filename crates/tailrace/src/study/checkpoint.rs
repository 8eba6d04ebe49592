//! Opens a study's journal: a new one, or the one that an interrupted run of the same study left.

use std::fmt::{self, Write};
use std::fs::{self, File, TryLockError};
use std::hash::Hasher;
use std::io;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use twox_hash::XxHash64;

use super::StudyOptions;
use super::journal::{FORMAT, Header, Journal};
use super::source::Source;
use crate::{Case, Error, Faults, Series, VERSION};

/// The journal's name in the output folder, where it stays until the results are in place.
const FILE: &str = "unfinished-study.bin";

/// Where the journal is, for messages. Without an output folder it is a file with no name.
pub(super) fn path(out: Option<&Path>) -> PathBuf {
    out.map_or_else(std::env::temp_dir, |folder| folder.join(FILE))
}

#[derive(Default)]
struct Fingerprint(XxHash64);

impl Write for Fingerprint {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.write(text.as_bytes());
        Ok(())
    }
}

impl Fingerprint {
    /// The debugging form has every field and every digit.
    fn add(&mut self, value: &impl fmt::Debug) {
        write!(self, "{value:?}").expect("hashing cannot fail");
    }

    fn add_column(&mut self, name: &str, values: &[f64]) {
        self.add(&(name, values.len()));
        (values.iter()).for_each(|value| self.0.write(&value.to_le_bytes()));
    }
}

/// Of what the case says, however its files spell it.
fn case_fingerprint(case: &Case) -> u64 {
    let mut data = case.data().clone();
    // Printing the record would take as long as a small solve.
    let first = data.inflows.first;
    let record = std::mem::replace(&mut data.inflows, Series::new(first));
    let mut fingerprint = Fingerprint::default();
    fingerprint.add(&data);
    for (name, values) in &record.columns {
        fingerprint.add_column(name, values);
    }
    fingerprint.0.finish()
}

fn series_fingerprint(source: &Source) -> Result<Option<u64>, Faults> {
    let Source::Series(series) = source else {
        return Ok(None);
    };
    let mut fingerprint = Fingerprint::default();
    for index in 0..source.len() {
        let scenario = series.get(index)?;
        fingerprint.add(&scenario.first);
        for values in &scenario.inflows {
            fingerprint.add_column(&scenario.id, values);
        }
    }
    Ok(Some(fingerprint.0.finish()))
}

/// Everything that the results depend on.
pub(super) fn header(
    case: &Case,
    options: &StudyOptions,
    source: &Source,
    months: usize,
) -> Result<Header, Faults> {
    let mut choices = json!(options.solve);
    choices["months"] = json!(months);
    choices["policy"] = json!(options.policy);
    choices["priced"] = json!(options.is_priced());
    if let Source::Windows(starts) = source {
        choices["from"] = json!(starts.first().map(|month| month.year()));
        choices["to"] = json!(starts.last().map(|month| month.year()));
    }
    Ok(Header {
        format: FORMAT,
        release: VERSION.to_owned(),
        case: case_fingerprint(case),
        series: series_fingerprint(source)?,
        options: choices.as_object().cloned().unwrap_or_default(),
    })
}

/// How the interrupted study differs from this one, and how to resume it all the same.
fn difference(old: &Header, new: &Header) -> Option<String> {
    let plain = |value: Option<&Value>| match value {
        None | Some(Value::Null) => "unset".to_owned(),
        Some(Value::String(text)) => text.clone(),
        Some(other) => other.to_string(),
    };
    Some(if old.release.is_empty() {
        "whose progress cannot be read.".to_owned()
    } else if (old.format, &old.release) != (new.format, &new.release) {
        format!("by Tailrace {}. To resume, use that release.", old.release)
    } else if old.case != new.case {
        "and the case has changed since. To resume, restore the case.".to_owned()
    } else if old.series != new.series {
        "and the --series scenarios have changed since. To resume, restore them.".to_owned()
    } else {
        let changed =
            (new.options.iter()).filter(|(name, now)| old.options.get(*name) != Some(now));
        let was = |(name, _): (&String, _)| {
            let value = plain(old.options.get(name));
            format!("--{} was {value}", name.replace('_', "-"))
        };
        let changes = Some(Vec::from_iter(changed.map(was))).filter(|all| !all.is_empty())?;
        let changes = changes.join(", ");
        format!("with other options ({changes}). To resume, repeat them.")
    })
}

/// A journal that vanishes with the process.
pub(super) fn temporary(scenarios: usize) -> Result<Journal, Error> {
    let journal = tempfile::tempfile();
    journal
        .and_then(|file| Journal::start(file, &Header::default(), scenarios))
        .map_err(|error| Error::output(&path(None), error))
}

/// The journal in `folder`, which no other study may use while it is open.
pub(super) fn open(
    folder: &Path,
    header: &Header,
    scenarios: usize,
    restart: bool,
) -> Result<Journal, Error> {
    let path = path(Some(folder));
    let failed = |error: io::Error| Error::output(&path, error);
    fs::create_dir_all(folder).map_err(|error| Error::output(folder, error))?;
    let mut how = File::options();
    let file = how.read(true).write(true).create(true).truncate(false);
    let file = file.open(&path).map_err(failed)?;
    // A file system without locks is no reason to refuse.
    if let Err(TryLockError::WouldBlock) = file.try_lock() {
        let reason = "another study is running there; wait for it or choose another folder";
        return Err(Error::output(folder, reason));
    }
    let Some(old) = Journal::header(&file).map_err(failed)?.filter(|_| !restart) else {
        return Journal::start(file, header, scenarios).map_err(failed);
    };
    if let Some(difference) = difference(&old, header) {
        let reason = format!(
            "it holds an interrupted study, {difference} To start afresh, add --restart or \
             choose another folder"
        );
        return Err(Error::output(folder, reason));
    }
    Journal::resume(file, scenarios).map_err(failed)
}
