//! Finds the one deck at a path: a folder, a zip, or either within another.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{BufReader, Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use zip::{CompressionMethod, ZipArchive};

pub(super) const MEGABYTE: u64 = 1 << 20;
pub(super) const MAX_FILES: usize = 20_000;
const MAX_ZIP_BYTES: u64 = 1024 * MEGABYTE;
/// Of all the zips within a zip, which are held in memory.
const MAX_INNER_BYTES: u64 = 256 * MEGABYTE;
/// Zips within one another, the outermost included.
const MAX_NESTING: usize = 3;
/// Folders below the one that was named.
const MAX_DEPTH: usize = 2;
const MAX_LISTED: usize = 20;

/// Any of these marks a folder as a deck, so that a deck that lacks the others is told so.
const LANDMARKS: [&str; 4] = ["caso.dat", "arquivos.dat", "dger.dat", "hidr.dat"];

pub(super) trait Stream: Read + Seek {}
impl<T: Read + Seek> Stream for T {}
pub(super) type Archive = ZipArchive<Box<dyn Stream>>;

/// Where a deck's files are.
pub(super) enum Home {
    Folder(PathBuf),
    /// With each file's name in the deck, and its entry.
    Zip(Archive, Vec<(String, usize)>),
}

fn is_landmark(name: &str) -> bool {
    LANDMARKS.iter().any(|mark| name.eq_ignore_ascii_case(mark))
}

fn is_zip(name: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, end)| end.eq_ignore_ascii_case("zip"))
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().into_iter().flatten().flatten().take(MAX_FILES + 1);
    entries.map(|entry| entry.path()).collect()
}

/// Adds the folders with a deck's files, and the zips, from `folder` down. `budget` counts entries.
fn candidates(folder: &Path, depth: usize, budget: &mut usize, found: &mut Vec<PathBuf>) {
    let mut paths = entries(folder);
    if paths.iter().any(|path| is_landmark(&file_name(path))) {
        return found.push(folder.to_owned());
    }
    paths.truncate(*budget);
    *budget -= paths.len();
    paths.sort();
    for path in paths {
        let name = file_name(&path);
        if name.starts_with('.') || name == "__macosx" {
        } else if !path.is_dir() {
            found.extend(is_zip(&name).then_some(path));
        } else if depth < MAX_DEPTH {
            candidates(&path, depth + 1, budget, found);
        }
    }
}

/// Whether `path` is a zip, a deck's `caso.dat`, or a folder that is no case and leads to a deck.
pub fn is_deck(path: &Path) -> bool {
    if !path.is_dir() {
        return is_zip(&file_name(path)) || is_landmark(&file_name(path));
    }
    let names: Vec<String> = entries(path).iter().map(|path| file_name(path)).collect();
    if names.iter().any(|name| is_landmark(name)) {
        return !names.iter().any(|name| name == "case.toml");
    }
    // A case, however its settings are spelled, may have a deck or a backup beside it.
    let of_a_case = |name: &String| name.trim().starts_with("case.") || name == "subsystems.csv";
    let mut found = Vec::new();
    if !names.iter().any(of_a_case) {
        candidates(path, 0, &mut { MAX_FILES }, &mut found);
    }
    !found.is_empty()
}

pub(super) fn unreadable(error: impl std::fmt::Display) -> String {
    format!("cannot be read: {error}")
}

/// An entry of a zip, and its declared size.
pub(super) fn open_entry(archive: &mut Archive, entry: usize) -> Result<(impl Read, u64), String> {
    let raw = archive.by_index_raw(entry).map_err(unreadable)?;
    let (method, encrypted, size) = (raw.compression(), raw.encrypted(), raw.size());
    drop(raw);
    let how = match method {
        _ if encrypted => "is encrypted",
        CompressionMethod::STORE | CompressionMethod::DEFLATE => {
            return Ok((archive.by_index(entry).map_err(unreadable)?, size));
        }
        CompressionMethod::BZIP2 => "is compressed with bzip2",
        CompressionMethod::LZMA => "is compressed with LZMA",
        _ => "is compressed with another method than deflate",
    };
    Err(format!("{how}, which cannot be read here; unpack the zip and name the folder"))
}

fn open_archive(stream: impl Stream + 'static) -> Result<Archive, String> {
    let archive = ZipArchive::new(Box::new(stream) as Box<dyn Stream>);
    archive.map_err(|error| format!("is not a zip, or is damaged: {error}"))
}

fn open_zip(path: &Path) -> Result<Archive, String> {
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
    open_archive(BufReader::new(File::open(path).map_err(unreadable)?))
}

/// The decks met so far.
#[derive(Default)]
struct Search {
    /// Each one's place, and whether it has a `dger.dat`: the decks of DECOMP and GEVAZP, which are
    /// shipped beside NEWAVE's, share the other landmarks.
    places: Vec<(String, bool)>,
    /// The first deck, or the first with a `dger.dat`.
    best: Option<Home>,
    /// Why some place could not be searched.
    obstacle: Option<String>,
    inner_bytes: u64,
    entries: usize,
}

impl Search {
    /// Notes a deck, and tells whether it is the best so far.
    fn add(&mut self, place: String, of_newave: bool) -> bool {
        let first = self.places.iter().all(|known| of_newave && !known.1);
        self.places.push((place, of_newave));
        first
    }

    fn note(&mut self, place: &str, outcome: Result<(), String>) {
        if let Err(cause) = outcome {
            self.obstacle.get_or_insert(format!("holds `{place}`, which {cause}"));
        }
    }

    fn inner_zip(&mut self, archive: &mut Archive, entry: usize) -> Result<Archive, String> {
        let (file, size) = open_entry(archive, entry)?;
        let room = MAX_INNER_BYTES.saturating_sub(self.inner_bytes);
        let mut bytes = Vec::new();
        if size <= room {
            let read = file.take(room + 1).read_to_end(&mut bytes);
            self.inner_bytes += bytes.len() as u64;
            read.map_err(unreadable)?;
        }
        if size.max(bytes.len() as u64) > room {
            let limit = MAX_INNER_BYTES / MEGABYTE;
            return Err(format!("is over the limit of {limit} MB for zips in a zip; unpack it"));
        }
        open_archive(Cursor::new(bytes))
    }

    /// Looks for decks at any depth of `archive` and, if it has none, in the zips that it holds.
    fn zip(&mut self, mut archive: Archive, place: &str, nesting: usize) -> Result<(), String> {
        self.entries += archive.len();
        if self.entries > 10 * MAX_FILES {
            return Err(format!("is over the limit of {MAX_FILES} files"));
        }
        let names = archive.file_names_raw().map(String::from_utf8_lossy);
        let names: Vec<(String, usize)> = (names.map(|name| name.replace('\\', "/")).zip(0..))
            .filter(|(name, _)| !name.ends_with('/') && !name.starts_with("__MACOSX/"))
            .collect();
        let parts =
            names.iter().map(|(name, _)| name.split_at(name.rfind('/').map_or(0, |at| at + 1)));
        let marks = parts.filter(|(_, file)| is_landmark(file));
        let folders: BTreeSet<&str> = marks.clone().map(|(folder, _)| folder).collect();
        let general = marks.filter(|(_, file)| file.eq_ignore_ascii_case("dger.dat"));
        let of_newave: BTreeSet<&str> = general.map(|(folder, _)| folder).collect();
        let (mut outer, mut best) = (None, None);
        for folder in folders {
            // A deck within a deck is one of its side folders.
            if outer.is_none_or(|outer| !folder.starts_with(outer)) {
                outer = Some(folder);
                if self.add(format!("{place}{folder}"), of_newave.contains(folder)) {
                    best = outer;
                }
            }
        }
        if of_newave.is_empty() {
            for (name, entry) in names.iter().filter(|(name, _)| is_zip(name)) {
                let place = format!("{place}{name}");
                let outcome = match nesting {
                    MAX_NESTING => Err(format!(
                        "is past the limit of {MAX_NESTING} zips nested in one another; unpack it"
                    )),
                    _ => (self.inner_zip(&mut archive, *entry))
                        .and_then(|inner| self.zip(inner, &format!("{place}/"), nesting + 1)),
                };
                self.note(&place, outcome);
            }
            best = best.filter(|_| !self.places.iter().any(|known| known.1));
        }
        if let Some(root) = best {
            let inside =
                |(name, entry): &(String, _)| Some((name.strip_prefix(root)?.to_owned(), *entry));
            self.best = Some(Home::Zip(archive, names.iter().filter_map(inside).collect()));
        }
        Ok(())
    }

    fn folder(&mut self, folder: &Path) {
        let mut found = Vec::new();
        candidates(folder, 0, &mut { MAX_FILES }, &mut found);
        for path in found {
            let place = path.strip_prefix(folder).unwrap_or(&path).display().to_string();
            if !path.is_dir() {
                let outcome =
                    open_zip(&path).and_then(|zip| self.zip(zip, &format!("{place}/"), 1));
                self.note(&place, outcome);
            } else if self
                .add(place, entries(&path).iter().any(|file| file_name(file) == "dger.dat"))
            {
                self.best = Some(Home::Folder(path));
            }
        }
    }

    fn only_deck(mut self) -> Result<Home, String> {
        if self.places.iter().any(|place| place.1) {
            self.places.retain(|place| place.1);
        }
        if let count @ 2.. = self.places.len() {
            let shown = self.places.iter().take(MAX_LISTED);
            let mut list: Vec<_> =
                shown.map(|place| format!("`{}`", place.0.trim_end_matches('/'))).collect();
            list.extend((count > MAX_LISTED).then(|| format!("and {} more", count - MAX_LISTED)));
            let list = list.join(", ");
            return Err(format!("holds several decks: {list}; name one, unpacking it if need be"));
        }
        let none = || "holds no NEWAVE deck: it has no caso.dat".into();
        self.best.ok_or_else(|| self.obstacle.unwrap_or_else(none))
    }
}

/// The one deck that `path` leads to, or why there is not one.
pub(super) fn find(path: &Path) -> Result<Home, String> {
    let mut search = Search::default();
    if path.is_dir() {
        path.read_dir().map_err(unreadable)?;
        search.folder(path);
    } else if is_landmark(&file_name(path)) {
        path.metadata().map_err(unreadable)?;
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        return Ok(Home::Folder(folder.unwrap_or(Path::new(".")).to_owned()));
    } else {
        search.zip(open_zip(path)?, "", 1)?;
    }
    search.only_deck()
}
