//! A case's files, found whatever their letter case and spaces.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::settings::Entries;
use super::source::Source;
use crate::cells::sheet::Content;
use crate::cells::text::Decoder;
use crate::names::{find_word, name_key, near_miss, word_key};
use crate::origin::Part;
use crate::report::{Place, Report, quote};
use crate::{Fault, limits};

/// Excel saves tab-separated and Unicode text as .txt.
const TABLE_EXTENSIONS: [&str; 3] = ["csv", "tsv", "txt"];

/// Opens a regular file; a pipe or device could block or never end.
pub(crate) fn open_file(path: &Path) -> io::Result<File> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a file"));
    }
    File::open(path)
}

pub(crate) fn unreadable(file: &str, cause: impl std::fmt::Display) -> Fault {
    Fault::new(file, format!("cannot be read: {cause}"))
}

/// A whole file, unless it is past the limit.
pub(crate) fn read_bytes(path: &Path, label: &str) -> Result<Vec<u8>, Fault> {
    let read = || {
        let file = open_file(path)?;
        let size = file.metadata()?.len();
        if size > limits::FILE_BYTES {
            let (size, limit) = (size.div_ceil(1_000_000), limits::FILE_BYTES / 1_000_000);
            return Err(io::Error::other(format!(
                "its {size} MB are past the limit of {limit} MB"
            )));
        }
        let mut bytes = Vec::with_capacity(size as usize);
        file.take(limits::FILE_BYTES).read_to_end(&mut bytes)?;
        Ok(bytes)
    };
    read().map_err(|cause| unreadable(label, cause))
}

pub(super) fn read_text(path: &Path, label: &str, report: &mut Report) -> Result<String, Fault> {
    let bytes = read_bytes(path, label)?;
    let mut decoder = Decoder::new(&bytes).map_err(|cause| unreadable(label, cause))?;
    let text = decoder.feed(bytes, true);
    if decoder.doubtful {
        report.warn(Place::file(label), "encodings", || {
            "not UTF-8, and its names look wrong in Windows-1252; save it as UTF-8".into()
        });
    }
    Ok(text)
}

/// Tells a table from notes or a log that happen to have its name.
fn has_header(text: &str) -> bool {
    let cells = text.lines().take(50).flat_map(|line| line.split([',', ';', '\t', '|']).take(100));
    cells.into_iter().any(|cell| ["name", "month", "field"].contains(&word_key(cell).as_str()))
}

/// A file that may be part of a case.
struct Entry {
    name: String,
    path: PathBuf,
    stem: String,
    extension: String,
}

fn entries(folder: &Path) -> io::Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for entry in folder.read_dir()? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        let key = name_key(&name);
        // Editors keep hidden copies and lock files beside the real ones.
        if let (Some((stem, extension)), false) =
            (key.rsplit_once('.'), key.starts_with(['.', '~']))
        {
            // Windows hides extensions, and so lets them be typed twice.
            let stem = stem.trim_end_matches(".csv").trim_end_matches(".toml").into();
            entries.push(Entry {
                stem,
                extension: extension.trim().into(),
                path: entry.path(),
                name,
            });
        }
    }
    entries.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(entries)
}

/// Takes out of `entries` the file called `stem` that has the earliest of `extensions`.
fn take(
    entries: &mut Vec<Entry>,
    stem: &str,
    extensions: &[&str],
    report: &mut Report,
) -> Option<Entry> {
    extensions.iter().find_map(|&extension| {
        let is_it = |entry: &mut Entry| {
            entry.extension == extension && find_word(&entry.stem, [stem].into_iter()).is_some()
        };
        let mut found = entries.extract_if(.., is_it).collect::<Vec<_>>().into_iter();
        let first = found.next()?;
        for other in found {
            report.refuse(Fault::new(
                other.name,
                format!("{} names the same table; keep one", quote(&first.name)),
            ));
        }
        Some(first)
    })
}

/// Whether `folder` holds the settings of a case. Anything may be called `settings.csv`, so that
/// counts only beside the subsystems.
pub fn is_case(folder: &Path) -> bool {
    let entries = entries(folder).unwrap_or_default();
    let has = |stem: &str, extensions: &[&str]| {
        entries
            .iter()
            .any(|it| word_key(&it.stem) == stem && extensions.contains(&it.extension.as_str()))
    };
    has("case", &["toml"])
        || (has("settings", &TABLE_EXTENSIONS) && has("subsystems", &TABLE_EXTENSIONS))
}

fn not_a_case(folder: &Path, entries: &[Entry]) -> Fault {
    let likely = |entry: &&Entry| entry.extension == "toml" || word_key(&entry.stem) == "case";
    let is_book = |entry: &&Entry| ["xlsx", "ods"].contains(&entry.extension.as_str());
    let hint = match (entries.iter().find(likely), entries.iter().find(is_book)) {
        (Some(entry), _) if !is_book(&entry) => {
            format!("; should {} be called so?", quote(&entry.name))
        }
        (_, Some(entry)) => {
            format!("; to read the workbook {}, give its own path", quote(&entry.name))
        }
        _ => String::new(),
    };
    Fault::new(
        folder.display().to_string(),
        format!("not a case: the folder has no case.toml or settings.csv{hint}"),
    )
}

/// A table under a wrong name would be left out in silence, so what is left over is reported.
fn report_strays(entries: &[Entry], source: &mut Source, report: &mut Report) {
    for entry in entries {
        let place = Place::file(&entry.name);
        if !["csv", "tsv", "xlsx", "xls", "xlsm", "ods", "cvs"].contains(&entry.extension.as_str())
        {
            continue;
        }
        let absent = source.absent().map(|name| (name, false));
        // `thermal - Copy` and `thermal_2024` are nearer than their length suggests; `tailrace_out`
        // is more likely named after the program.
        let extended = || {
            source.absent().find(|name| {
                *name != "tailrace" && entry.stem.starts_with(name) && entry.extension == "csv"
            })
        };
        let meant = near_miss(&entry.stem, absent).or_else(extended);
        if let Some(meant) = meant.filter(|meant| Part::is_recent(meant)) {
            report.warn(place, "unknown files", || {
                format!("not a table of a case, ignored; did you mean `{meant}.csv`?")
            });
        } else if let Some(meant) = meant {
            report.error(place, "misnamed files", || {
                format!("not a table of a case; did you mean `{meant}.csv`?")
            });
            source.mark_incomplete(meant);
        } else if entry.extension == "csv" {
            report.warn(place, "unknown files", || "not a table of a case, ignored".into());
        }
    }
}

pub(super) fn open(folder: &Path, report: &mut Report) -> Result<Source, Fault> {
    let mut entries =
        entries(folder).map_err(|cause| unreadable(&folder.display().to_string(), cause))?;
    let toml = take(&mut entries, "case", &["toml", "txt"], report);
    let parse = if toml.is_some() { Entries::from_toml } else { Entries::from_csv };
    if let Some(head) = &toml
        && let Some(other) = take(&mut entries, "settings", &["csv"], report)
    {
        report.warn(Place::file(&other.name), "unknown files", || {
            format!("ignored, since the settings are in {}; keep one", quote(&head.name))
        });
    }
    let head = toml
        .or_else(|| take(&mut entries, "settings", &TABLE_EXTENSIONS, report))
        .ok_or_else(|| not_a_case(folder, &entries))?;
    let text = read_text(&head.path, &head.name, report);
    let settings = text.and_then(|text| parse(&head.name, &text, report)).unwrap_or_else(|fault| {
        report.refuse(fault);
        Entries::unreadable()
    });
    let mut source = Source::new(settings);
    source.origin.settings.file = head.name;
    for (index, name) in Part::NAMES.into_iter().enumerate() {
        if let Some(entry) = take(&mut entries, name, &TABLE_EXTENSIONS, report) {
            let text = read_text(&entry.path, &entry.name, report);
            if entry.extension == "txt" && text.as_ref().is_ok_and(|text| !has_header(text)) {
                report.warn(Place::file(&entry.name), "unknown files", || {
                    "it has no header of a table, and was ignored".into()
                });
                continue;
            }
            source.set(index, entry.name, text.map(Content::Text), report);
        }
    }
    report_strays(&entries, &mut source, report);
    Ok(source)
}
