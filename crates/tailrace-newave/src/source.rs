//! The files of a deck, in a folder or a zip, found by name in any letter case.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

use tailrace_case::Fault;
use zip::ZipArchive;

const MEGABYTE: u64 = 1 << 20;
/// The largest real input, a `vazoes.dat` of 600 gauges, has 3 MB. Files that are not read, such as
/// NEWAVE's outputs, may have any size.
const MAX_FILE_BYTES: u64 = 16 * MEGABYTE;
const MAX_DECK_BYTES: u64 = 64 * MEGABYTE;
const MAX_ZIP_BYTES: u64 = 1024 * MEGABYTE;
const MAX_FILES: usize = 20_000;

/// Any of these marks a folder as a deck, so that a deck that lacks the others is told so.
const LANDMARKS: [&str; 4] = ["caso.dat", "arquivos.dat", "dger.dat", "hidr.dat"];

enum Location {
    Disk(PathBuf),
    Zipped(usize),
}

/// An opened deck, which remembers the files that were read.
pub(crate) struct Source {
    /// Names relative to the deck's folder, with `/`.
    files: Vec<(String, Location)>,
    archive: Option<ZipArchive<BufReader<File>>>,
    read: BTreeSet<usize>,
    bytes_read: u64,
}

fn is_landmark(name: &str) -> bool {
    LANDMARKS.iter().any(|mark| name.eq_ignore_ascii_case(mark))
}

/// Whether `path` is a zip, or a folder with a deck's files and no `case.toml`.
pub fn is_deck(path: &Path) -> bool {
    let Ok(entries) = path.read_dir() else {
        return path.extension().is_some_and(|end| end.eq_ignore_ascii_case("zip"));
    };
    let names: Vec<String> =
        entries.flatten().map(|entry| entry.file_name().to_string_lossy().to_lowercase()).collect();
    names.iter().any(|name| is_landmark(name)) && !names.iter().any(|name| name == "case.toml")
}

/// Adds the files of `folder`, and of the folders directly in it, where `indices.csv` may point.
fn list_folder(
    folder: &Path,
    prefix: &str,
    files: &mut Vec<(String, Location)>,
) -> std::io::Result<()> {
    for entry in folder.read_dir()? {
        if files.len() > MAX_FILES {
            break;
        }
        let entry = entry?;
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        let path = entry.path();
        if path.is_file() {
            files.push((name, Location::Disk(path)));
        } else if path.is_dir() && prefix.is_empty() && !name.starts_with('.') {
            // A side folder that cannot be listed matters only if a file in it is asked for.
            list_folder(&path, &format!("{name}/"), files).ok();
        }
    }
    Ok(())
}

/// The files of the one deck in `archive`, at whatever depth it lies.
fn list_zip(archive: &ZipArchive<BufReader<File>>) -> Result<Vec<(String, Location)>, String> {
    let names: Vec<(usize, String)> = archive
        .file_names_raw()
        .map(|name| String::from_utf8_lossy(name).replace('\\', "/"))
        .enumerate()
        .filter(|(_, name)| !name.ends_with('/') && !name.starts_with("__MACOSX/"))
        .collect();
    let folders: BTreeSet<&str> = names
        .iter()
        .map(|(_, name)| name.split_at(name.rfind('/').map_or(0, |slash| slash + 1)))
        .filter(|(_, file)| is_landmark(file))
        .map(|(folder, _)| folder)
        .collect();
    let Some(&root) = folders.first() else {
        let inner = names.iter().find(|(_, name)| name.to_lowercase().ends_with(".zip"));
        let hint = inner.map_or(String::new(), |(_, name)| {
            format!("; if the deck is `{name}`, unpack that first")
        });
        return Err(format!("holds no NEWAVE deck: it has no caso.dat{hint}"));
    };
    if let Some(other) = folders.iter().find(|folder| !folder.starts_with(root)) {
        return Err(format!(
            "holds several decks, such as `{root}` and `{other}`; unpack it and name one"
        ));
    }
    let inside = |(index, name): &(usize, String)| {
        let name = name.strip_prefix(root)?;
        Some((name.to_owned(), Location::Zipped(*index)))
    };
    Ok(names.iter().filter_map(inside).collect())
}

fn unreadable(error: impl Display) -> String {
    format!("cannot be read: {error}")
}

fn open_zip(path: &Path) -> Result<ZipArchive<BufReader<File>>, String> {
    let metadata = path.metadata().map_err(unreadable)?;
    if !metadata.is_file() {
        return Err("is neither a folder nor a zip".into());
    }
    if metadata.len() > MAX_ZIP_BYTES {
        let limit = MAX_ZIP_BYTES / MEGABYTE;
        return Err(format!(
            "is over the limit of {limit} MB for a zip; unpack it and name the folder"
        ));
    }
    let file = File::open(path).map_err(unreadable)?;
    ZipArchive::new(BufReader::new(file))
        .map_err(|error| format!("is not a zip, or is damaged: {error}"))
}

/// The declared size refuses early; the count of what arrives refuses a zip that lies about it.
fn read_limited(reader: impl Read, declared: u64) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    if declared <= MAX_FILE_BYTES {
        bytes.reserve(declared as usize);
        let mut limited = reader.take(MAX_FILE_BYTES + 1);
        limited.read_to_end(&mut bytes).map_err(unreadable)?;
    }
    if declared.max(bytes.len() as u64) > MAX_FILE_BYTES {
        let limit = MAX_FILE_BYTES / MEGABYTE;
        return Err(format!("is over the limit of {limit} MB, unpacked, for a file of a deck"));
    }
    Ok(bytes)
}

impl Source {
    pub fn open(path: &Path) -> Result<Self, Fault> {
        let fault = |message: String| Fault::new(path.display().to_string(), message);
        let (mut files, mut archive) = (Vec::new(), None);
        if path.is_dir() {
            list_folder(path, "", &mut files).map_err(|error| fault(unreadable(error)))?;
        } else {
            files = list_zip(archive.insert(open_zip(path).map_err(fault)?)).map_err(fault)?;
        }
        if files.len() > MAX_FILES {
            return Err(fault(format!("is over the limit of {MAX_FILES} files")));
        }
        files.sort_by(|a, b| a.0.cmp(&b.0));
        Ok(Self { files, archive, read: BTreeSet::new(), bytes_read: 0 })
    }

    fn matches(&self, name: &str) -> Vec<usize> {
        let name = name.replace('\\', "/");
        let name = name.trim_start_matches("./");
        let by = |same: fn(&str, &str) -> bool| -> Vec<usize> {
            (0..self.files.len()).filter(|&index| same(&self.files[index].0, name)).collect()
        };
        let exact = by(|a, b| a == b);
        if exact.is_empty() { by(str::eq_ignore_ascii_case) } else { exact }
    }

    pub fn has(&self, name: &str) -> bool {
        !self.matches(name).is_empty()
    }

    /// `name` as the deck's folder spells it.
    pub fn spelling(&self, name: &str) -> String {
        let found = self.matches(name).first().copied();
        found.map_or(name, |index| &self.files[index].0).to_owned()
    }

    pub fn bytes(&mut self, name: &str) -> Result<Vec<u8>, Fault> {
        let index = match self.matches(name)[..] {
            [index] => index,
            [] => return Err(Fault::new(name, "is missing from the deck")),
            [a, b, ..] => {
                let (a, b) = (&self.files[a].0, &self.files[b].0);
                let message = format!("could be `{a}` or `{b}`; remove one of them");
                return Err(Fault::new(name, message));
            }
        };
        let (name, location) = &self.files[index];
        let bytes = match (location, &mut self.archive) {
            _ if self.bytes_read > MAX_DECK_BYTES => Err(String::new()),
            (Location::Disk(path), _) => File::open(path)
                .and_then(|file| Ok((file.metadata()?.len(), file)))
                .map_err(unreadable)
                .and_then(|(size, file)| read_limited(file, size)),
            (Location::Zipped(entry), Some(archive)) => {
                archive.by_index(*entry).map_err(unreadable).and_then(|file| {
                    let size = file.size();
                    read_limited(file, size)
                })
            }
            (Location::Zipped(_), None) => unreachable!("only a zip lists zipped files"),
        };
        self.read.insert(index);
        self.bytes_read += bytes.as_ref().map_or(0, |bytes| bytes.len() as u64);
        if self.bytes_read > MAX_DECK_BYTES {
            let limit = MAX_DECK_BYTES / MEGABYTE;
            let message = format!("takes the deck over the limit of {limit} MB, unpacked");
            return Err(Fault::new(name, message));
        }
        bytes.map_err(|message| Fault::new(name, message))
    }

    /// Leaves `name` out of [`Self::unread`]: the caller has said why it is not used.
    pub fn set_aside(&mut self, name: &str) {
        self.read.extend(self.matches(name));
    }

    /// The files that were never read. A side folder of which none was read stands as `name/`.
    pub fn unread(&self) -> BTreeSet<&str> {
        let opened = |folder: &str| {
            let mut read = self.read.iter();
            read.any(|&index| self.files[index].0.starts_with(folder))
        };
        let unread = (0..self.files.len()).filter(|index| !self.read.contains(index));
        unread
            .map(|index| self.files[index].0.as_str())
            .map(|name| match name.find('/') {
                Some(slash) if !opened(&name[..=slash]) => &name[..=slash],
                _ => name,
            })
            .collect()
    }
}
