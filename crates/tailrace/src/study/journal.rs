//! The file that holds a study's finished scenarios, so that memory need not and a kill loses none.
//!
//! It is one line of JSON, the [`Header`], and then entries in the order in which scenarios ended:
//!
//! ```text
//! length of the body | checksum of the body | body: scenario, number of parts, their lengths, parts
//! ```
//!
//! Numbers are 64-bit little-endian. Entries are only appended, so a crash can damage only the tail,
//! which the checksum finds and the next run cuts off.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_64;

/// The version of this layout, and of the tables and figures in its entries.
pub(super) const FORMAT: u32 = 2;
const WORD: u64 = 8;

/// What the entries are results of.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Header {
    pub format: u32,
    /// The release of Tailrace.
    pub release: String,
    /// A fingerprint of the case.
    pub case: u64,
    /// A fingerprint of the user's scenarios.
    pub series: Option<u64>,
    /// The options that change results.
    pub options: serde_json::Map<String, serde_json::Value>,
}

/// One scenario's parts, ready to be appended.
pub(super) struct Entry {
    scenario: usize,
    bytes: Vec<u8>,
}

impl Entry {
    pub fn new(scenario: usize, parts: &[Vec<u8>]) -> Self {
        let lengths = || parts.iter().map(Vec::len);
        let body = (2 + parts.len()) * WORD as usize + lengths().sum::<usize>();
        let mut bytes = Vec::with_capacity(2 * WORD as usize + body);
        for number in [body, 0, scenario, parts.len()].into_iter().chain(lengths()) {
            bytes.extend((number as u64).to_le_bytes());
        }
        parts.iter().for_each(|part| bytes.extend(part));
        let checksum = XxHash3_64::oneshot(&bytes[16..]);
        bytes[8..16].copy_from_slice(&checksum.to_le_bytes());
        Self { scenario, bytes }
    }
}

fn word(reader: &mut impl Read) -> io::Result<u64> {
    let mut bytes = [0; WORD as usize];
    reader.read_exact(&mut bytes)?;
    Ok(u64::from_le_bytes(bytes))
}

pub(super) struct Journal {
    file: File,
    /// Where the next entry goes.
    end: u64,
    /// Where each scenario's number of parts is; zero until it has an entry.
    entries: Vec<u64>,
    /// How many scenarios have one.
    len: usize,
}

impl Journal {
    /// The header of `file`, if it has entries: without them there is nothing to lose.
    pub fn header(mut file: &File) -> io::Result<Option<Header>> {
        file.rewind()?;
        let mut line = Vec::new();
        BufReader::new(file.take(1 << 16)).read_until(b'\n', &mut line)?;
        let has_entries = file.metadata()?.len() > line.len() as u64;
        // A header that cannot be read matches no study.
        Ok(has_entries.then(|| serde_json::from_slice(&line).unwrap_or_default()))
    }

    /// Empties `file` for a study of `scenarios` scenarios.
    pub fn start(mut file: File, header: &Header, scenarios: usize) -> io::Result<Self> {
        let mut line = serde_json::to_vec(header)?;
        line.push(b'\n');
        file.rewind()?;
        // Cutting a file to nothing makes ext4 write all of it out when it is closed.
        if file.metadata()?.len() > 0 {
            file.set_len(0)?;
        }
        file.write_all(&line)?;
        Ok(Self { file, end: line.len() as u64, entries: vec![0; scenarios], len: 0 })
    }

    /// Takes up the whole entries of `file`, whose header was checked, and drops what follows them.
    pub fn resume(mut file: File, scenarios: usize) -> io::Result<Self> {
        let size = file.metadata()?.len();
        file.rewind()?;
        let mut reader = BufReader::new(&file);
        let mut end = reader.skip_until(b'\n')? as u64;
        let mut entries = vec![0; scenarios];
        let mut body = Vec::new();
        while let Some(room) = size.checked_sub(end + 2 * WORD) {
            let (length, checksum) = (word(&mut reader)?, word(&mut reader)?);
            if !(2 * WORD..=room).contains(&length) {
                break;
            }
            body.resize(length as usize, 0);
            reader.read_exact(&mut body)?;
            match entries.get_mut(word(&mut &body[..])? as usize) {
                Some(entry) if XxHash3_64::oneshot(&body) == checksum => *entry = end + 3 * WORD,
                _ => break,
            }
            end += 2 * WORD + length;
        }
        file.set_len(end)?;
        let len = entries.iter().filter(|&&entry| entry != 0).count();
        Ok(Self { file, end, entries, len })
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn has(&self, scenario: usize) -> bool {
        self.entries[scenario] != 0
    }

    /// Adds `entry`, unless its scenario already has one.
    pub fn append(&mut self, entry: &Entry) -> io::Result<()> {
        if !self.has(entry.scenario) {
            self.file.seek(SeekFrom::Start(self.end))?;
            self.file.write_all(&entry.bytes)?;
            self.entries[entry.scenario] = self.end + 3 * WORD;
            self.end += entry.bytes.len() as u64;
            self.len += 1;
        }
        Ok(())
    }

    /// Where one part of a scenario's entry is; empty if the entry has no such part.
    fn locate(&self, scenario: usize, part: usize) -> io::Result<Range<u64>> {
        let mut file = &self.file;
        file.seek(SeekFrom::Start(self.entries[scenario]))?;
        let mut reader = BufReader::with_capacity(128, file);
        let parts = word(&mut reader)?;
        if part as u64 >= parts {
            return Ok(0..0);
        }
        let mut start = self.entries[scenario] + WORD * (1 + parts);
        for _ in 0..part {
            start += word(&mut reader)?;
        }
        Ok(start..start + word(&mut reader)?)
    }

    /// A reader of one part of a scenario's entry, from its byte `skip` on.
    pub fn read(&mut self, scenario: usize, part: usize, skip: u64) -> io::Result<io::Take<&File>> {
        let place = self.locate(scenario, part)?;
        let start = place.end.min(place.start + skip);
        self.file.seek(SeekFrom::Start(start))?;
        Ok((&self.file).take(place.end - start))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(journal: &mut Journal, scenario: usize, part: usize) -> String {
        io::read_to_string(journal.read(scenario, part, 0).unwrap()).unwrap()
    }

    #[test]
    fn a_file_cut_or_damaged_anywhere_keeps_the_entries_before_the_damage() {
        let mut file = tempfile::tempfile().unwrap();
        let mut journal = Journal::start(file.try_clone().unwrap(), &Header::default(), 3).unwrap();
        let entry = |n: usize| Entry::new(n, &[format!("row {n}").into(), vec![], b"end".into()]);
        let first = journal.end as usize;
        let ends = [2, 0].map(|scenario| {
            journal.append(&entry(scenario)).unwrap();
            journal.end as usize
        });
        let mut whole = Vec::new();
        file.rewind().unwrap();
        file.read_to_end(&mut whole).unwrap();
        for at in first..whole.len() {
            let mut flipped = whole.clone();
            flipped[at] ^= 0x40;
            for bytes in [&whole[..at], &flipped] {
                let mut file = tempfile::tempfile().unwrap();
                file.write_all(bytes).unwrap();
                let mut journal = Journal::resume(file, 3).unwrap();
                let kept = [2, 0, 1].map(|scenario| journal.has(scenario));
                assert_eq!(kept, [at >= ends[0], false, false], "byte {at}");
                for scenario in 0..3 {
                    journal.append(&entry(scenario)).unwrap();
                    assert_eq!(text(&mut journal, scenario, 0), format!("row {scenario}"));
                    assert_eq!(text(&mut journal, scenario, 2), "end");
                    assert_eq!(text(&mut journal, scenario, 3), "");
                }
            }
        }
    }
}
