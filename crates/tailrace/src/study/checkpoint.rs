//! Opens a study's journal: a new one, or the one that an interrupted run of the same study left.

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::fingerprint;
use super::journal::{Header, Journal};
use super::upgrade::Upgrade;
use crate::Error;
use crate::output::JOURNAL;

/// Where the journal is, for messages. Without an output folder it is a file with no name.
pub(super) fn path(out: Option<&Path>) -> PathBuf {
    out.map_or_else(std::env::temp_dir, |folder| folder.join(JOURNAL))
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
    } else if old.case != new.case && old.format == 1 {
        "and the case has changed since, or is a deck that is now read more fully. To resume, \
         restore the case, or use the build that began the study."
            .to_owned()
    } else if old.case != new.case {
        "and the case has changed since, or its what-ifs have. To resume, restore them.".to_owned()
    } else if old.series != new.series {
        "and the --series scenarios have changed since. To resume, restore them.".to_owned()
    } else {
        let names = BTreeSet::from_iter(new.options.keys().chain(old.options.keys()));
        let changed =
            names.into_iter().filter(|&name| old.options.get(name) != new.options.get(name));
        let was = |name: &String| {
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
pub(super) fn open(folder: &Path, header: &Header, study: &Upgrade) -> Result<Journal, Error> {
    let (scenarios, restart) = (study.source.len(), study.options.restart);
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
    let as_then = (old.format == 1).then(|| fingerprint::in_format_1(header, study.case));
    if let Some(difference) = difference(&old, as_then.as_ref().unwrap_or(header)) {
        let reason = format!(
            "it holds an interrupted study, {difference} To start afresh, add --restart or \
             choose another folder"
        );
        return Err(Error::output(folder, reason));
    }
    let journal = Journal::resume(file, scenarios).map_err(failed)?;
    match as_then {
        Some(_) => upgraded(journal, folder, header, study).map_err(failed),
        None => Ok(journal),
    }
}

/// `old` in today's format. It takes the place of the old file only once it is whole.
fn upgraded(
    mut old: Journal,
    folder: &Path,
    header: &Header,
    study: &Upgrade,
) -> io::Result<Journal> {
    let staging = tempfile::Builder::new().prefix(".tailrace-partial-").tempdir_in(folder)?;
    let (staged, scenarios) = (staging.path().join(JOURNAL), study.source.len());
    let file = File::create_new(&staged)?;
    let _ = file.try_lock();
    let mut new = Journal::start(file, header, scenarios)?;
    for index in 0..scenarios {
        if old.has(index) {
            new.append(&study.entry(&mut old, index)?)?;
        }
    }
    fs::rename(staged, folder.join(JOURNAL))?;
    Ok(new)
}
