//! Parsed inflows, kept in a temporary file so that memory does not grow with their number.
//!
//! The file is a list of runs. A run holds values of one scenario that were adjacent in the input,
//! and links to that scenario's run before it, so the input's rows may come in any order.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::sync::{Mutex, PoisonError};

/// One inflow.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    /// The row that gave it, as an editor shows it.
    pub row: u32,
    pub plant: u32,
    /// Counted from the scenario's first row, which need not be its first month.
    pub month: i32,
    pub value: f64,
}

const ENTRY_BYTES: usize = 20;
const LINK_BYTES: usize = 16;
/// Bytes after which a run is written out.
const LONGEST_RUN: usize = 1 << 20;

/// Where a run lies; empty for none.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Link {
    offset: u64,
    length: u64,
}

fn bytes_at<const N: usize>(bytes: &[u8], at: usize) -> [u8; N] {
    std::array::from_fn(|index| bytes[at + index])
}

pub(super) struct Writer {
    file: BufWriter<File>,
    written: u64,
    /// The open run, and its scenario.
    run: Vec<u8>,
    scenario: usize,
    /// Each scenario's last run.
    last: Vec<Link>,
}

impl Writer {
    pub fn new() -> io::Result<Self> {
        let file = BufWriter::new(tempfile::tempfile()?);
        Ok(Self { file, written: 0, run: Vec::new(), scenario: 0, last: Vec::new() })
    }

    pub fn push(&mut self, scenario: usize, entry: Entry) -> io::Result<()> {
        if scenario != self.scenario || self.run.len() >= LONGEST_RUN {
            self.close_run()?;
            self.scenario = scenario;
        }
        self.run.extend(entry.row.to_le_bytes());
        self.run.extend(entry.plant.to_le_bytes());
        self.run.extend(entry.month.to_le_bytes());
        self.run.extend(entry.value.to_le_bytes());
        Ok(())
    }

    fn close_run(&mut self) -> io::Result<()> {
        self.last.resize(self.last.len().max(self.scenario + 1), Link::default());
        let link = Link { offset: self.written, length: (LINK_BYTES + self.run.len()) as u64 };
        let before = std::mem::replace(&mut self.last[self.scenario], link);
        self.file.write_all(&before.offset.to_le_bytes())?;
        self.file.write_all(&before.length.to_le_bytes())?;
        self.file.write_all(&self.run)?;
        self.written += link.length;
        self.run.clear();
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<Spool> {
        self.close_run()?;
        let file = self.file.into_inner().map_err(io::IntoInnerError::into_error)?;
        Ok(Spool { file: Mutex::new(file), last: self.last })
    }
}

#[derive(Debug)]
pub(super) struct Spool {
    file: Mutex<File>,
    last: Vec<Link>,
}

impl Spool {
    /// Visits a scenario's entries, last first.
    pub fn visit(&self, scenario: usize, mut visitor: impl FnMut(Entry)) -> io::Result<()> {
        // Every read seeks first, so a thread that panicked left nothing to repair.
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let mut link = self.last.get(scenario).copied().unwrap_or_default();
        let mut run = Vec::new();
        while link.length > 0 {
            run.resize(link.length as usize, 0);
            file.seek(SeekFrom::Start(link.offset))?;
            file.read_exact(&mut run)?;
            for bytes in run[LINK_BYTES..].rchunks_exact(ENTRY_BYTES) {
                visitor(Entry {
                    row: u32::from_le_bytes(bytes_at(bytes, 0)),
                    plant: u32::from_le_bytes(bytes_at(bytes, 4)),
                    month: i32::from_le_bytes(bytes_at(bytes, 8)),
                    value: f64::from_le_bytes(bytes_at(bytes, 12)),
                });
            }
            link = Link {
                offset: u64::from_le_bytes(bytes_at(&run, 0)),
                length: u64::from_le_bytes(bytes_at(&run, 8)),
            };
        }
        Ok(())
    }
}
