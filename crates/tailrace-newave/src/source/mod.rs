//! The files of a deck, in a folder or a zip, found by name in any letter case.

mod search;

use std::collections::BTreeSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

pub use search::is_deck;
use search::{Archive, Home, MAX_FILES, MEGABYTE, open_entry, unreadable};
use tailrace_case::Fault;

/// The largest real input, a `vazoes.dat` of 600 gauges, has 3 MB. Files that are not read, such as
/// NEWAVE's outputs, may have any size.
const MAX_FILE_BYTES: u64 = 16 * MEGABYTE;
const MAX_DECK_BYTES: u64 = 64 * MEGABYTE;

enum Location {
    Disk(PathBuf),
    Zipped(usize),
}

/// An opened deck, which remembers the files that were read.
pub(crate) struct Source {
    /// Names relative to the deck's folder, with `/`.
    files: Vec<(String, Location)>,
    archive: Option<Archive>,
    read: BTreeSet<usize>,
    bytes_read: u64,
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

pub(crate) fn missing(name: &str) -> Fault {
    Fault::new(name, "is missing from the deck")
}

impl Source {
    pub fn open(path: &Path) -> Result<Self, Fault> {
        let fault = |message: String| Fault::new(path.display().to_string(), message);
        let (mut files, mut archive) = (Vec::new(), None);
        match search::find(path).map_err(fault)? {
            Home::Folder(folder) => {
                list_folder(&folder, "", &mut files).map_err(|error| fault(unreadable(error)))?;
            }
            Home::Zip(mut zip, entries) => {
                // One message for the zip, and not one for each of its files.
                let is_general = |name: &str| name.eq_ignore_ascii_case("dger.dat");
                if let Some((_, entry)) = entries.iter().find(|(name, _)| is_general(name)) {
                    open_entry(&mut zip, *entry).map_err(fault)?;
                }
                files.extend(
                    entries.into_iter().map(|(name, entry)| (name, Location::Zipped(entry))),
                );
                archive = Some(zip);
            }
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
            [] => return Err(missing(name)),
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
                open_entry(archive, *entry).and_then(|(file, size)| read_limited(file, size))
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
