//! A matrix on disk, written by rows and read by columns: a row for each scenario.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;

use crate::Error;

/// The most values in memory, unless one month of one plant has more.
const WINDOW: usize = 1 << 21;
const BYTES: usize = size_of::<f64>();

pub(crate) struct Spool {
    /// It has no name, so it goes when the process does.
    file: File,
    rows: usize,
    width: usize,
    capacity: usize,
    /// The columns in `window`, which holds them row by row.
    held: Range<usize>,
    window: Vec<u8>,
}

fn failed(error: io::Error) -> Error {
    Error::file("a temporary file", error)
}

impl Spool {
    /// An empty one, in the folder of `path`.
    pub fn beside(path: &Path) -> Result<Self, Error> {
        let file = tempfile::tempfile_in(path.parent().unwrap_or(path)).map_err(failed)?;
        Ok(Self { file, rows: 0, width: 0, capacity: WINDOW, held: 0..0, window: Vec::new() })
    }

    /// Adds a row as long as the others. All rows come before any reading.
    pub fn push(&mut self, row: &[f64]) -> Result<(), Error> {
        (self.rows, self.width) = (self.rows + 1, row.len());
        let bytes = Vec::from_iter(row.iter().map(|value| value.to_le_bytes()));
        self.file.write_all(bytes.as_flattened()).map_err(failed)
    }

    /// Puts `columns` in memory, with as many after them as fit.
    pub fn load(&mut self, columns: Range<usize>) -> Result<(), Error> {
        if self.held.start <= columns.start && columns.end <= self.held.end {
            return Ok(());
        }
        let end = (columns.start + self.capacity / self.rows).clamp(columns.end, self.width);
        self.held = columns.start..end;
        self.window.resize(self.rows * self.held.len() * BYTES, 0);
        for (row, bytes) in self.window.chunks_mut(self.held.len() * BYTES).enumerate() {
            let offset = (row as u64 * self.width as u64 + columns.start as u64) * BYTES as u64;
            let sought = self.file.seek(SeekFrom::Start(offset));
            sought.and_then(|_| self.file.read_exact(bytes)).map_err(failed)?;
        }
        Ok(())
    }

    /// A value of a column that is in memory.
    pub fn get(&self, row: usize, column: usize) -> f64 {
        let place = row * self.held.len() + column - self.held.start;
        f64::from_le_bytes(self.window.as_chunks().0[place])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_window_gives_every_value_and_stays_small() {
        let folder = tempfile::tempdir().unwrap();
        for capacity in [1, 20, 1000] {
            let mut spool = Spool { capacity, ..Spool::beside(&folder.path().join("x")).unwrap() };
            let value = |row: usize, column: usize| (100 * row + column) as f64;
            for row in 0..4 {
                spool.push(&Vec::from_iter((0..21).map(|column| value(row, column)))).unwrap();
            }
            for first in (0..21).step_by(3) {
                spool.load(first..first + 3).unwrap();
                assert!(spool.window.len() <= capacity.max(4 * 3) * BYTES);
                for (row, column) in (0..4).flat_map(|row| [(row, first), (row, first + 2)]) {
                    assert_eq!(spool.get(row, column), value(row, column));
                }
            }
        }
    }
}
