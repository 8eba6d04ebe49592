//! The cells of a file, sheet or table in memory, before any meaning is given to them.

use std::ops::Range;

use crate::names::trim;
use crate::value::number_text;
use crate::{Month, Value, limits};

/// A cell; text is trimmed and never empty.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cell<'a> {
    Empty,
    Text(&'a str),
    Number(f64),
    Date(Month),
    /// A worksheet's cell without a value, and why.
    Broken(&'a str),
}

impl Cell<'_> {
    /// The cell as a name or header.
    pub fn text(self) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Text(text) | Self::Broken(text) => text.into(),
            Self::Number(number) => number_text(number),
            Self::Date(month) => month.into(),
        }
    }
}

impl<'a> From<&'a Value> for Cell<'a> {
    fn from(value: &'a Value) -> Self {
        match value {
            Value::Number(number) if !number.is_nan() => Self::Number(*number),
            Value::Text(text) if !trim(text).is_empty() => Self::Text(trim(text)),
            _ => Self::Empty,
        }
    }
}

/// A filled cell, led by its column; text is a range of `Grid::text`.
#[derive(Clone, Copy)]
enum Slot {
    Text(u16, u32, u32),
    Broken(u16, u32, u32),
    Number(u16, f64),
    Date(u16, Month),
}

/// A row with at least one filled cell.
pub(crate) struct Line {
    /// As an editor shows it.
    pub number: usize,
    /// In a text file, its cells with the empty ones.
    pub width: Option<usize>,
    slots: Range<usize>,
}

/// Why a grid could not be built, and on which row.
pub(crate) type Refusal = (usize, String);

/// Only filled cells take room, so a sheet's dimensions cost nothing.
#[derive(Default)]
pub(crate) struct Grid {
    text: String,
    slots: Vec<Slot>,
    pub lines: Vec<Line>,
}

/// Whether a spreadsheet would run `text`, once any leading apostrophes are gone.
pub(crate) fn is_formula_like(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@'])
}

impl Grid {
    /// A table in memory, its headers being row 1.
    pub fn of_table(headers: &[String], rows: &[Vec<Value>]) -> Result<Self, Refusal> {
        let mut grid = Self::default();
        for (column, header) in headers.iter().enumerate() {
            grid.push(1, column, Cell::Text(trim(header)))?;
        }
        for (number, row) in (2..).zip(rows) {
            for (column, value) in row.iter().enumerate() {
                grid.push(number, column, value.into())?;
            }
        }
        Ok(grid)
    }

    /// Adds a cell; rows come in order. `number` counts from 1 and `column` from 0.
    #[inline]
    pub fn push(&mut self, number: usize, column: usize, cell: Cell) -> Result<(), Refusal> {
        let mut keep = |text: &str| {
            let start = self.text.len() as u32;
            self.text.push_str(text);
            (start, self.text.len() as u32)
        };
        let slot = match cell {
            Cell::Empty | Cell::Text("") => return Ok(()),
            Cell::Text(text) => {
                let (start, end) = keep(text);
                Slot::Text(column as u16, start, end)
            }
            Cell::Broken(text) => {
                let (start, end) = keep(text);
                Slot::Broken(column as u16, start, end)
            }
            Cell::Number(value) => Slot::Number(column as u16, value),
            Cell::Date(month) => Slot::Date(column as u16, month),
        };
        self.slots.push(slot);
        let end = self.slots.len();
        match self.lines.last_mut() {
            Some(line) if line.number == number => line.slots.end = end,
            _ => self.lines.push(Line { number, width: None, slots: end - 1..end }),
        }
        let (limit, unit) = if column >= limits::COLUMNS {
            (limits::COLUMNS, "columns")
        } else if self.lines.len() > limits::ROWS {
            (limits::ROWS, "rows")
        } else if end > limits::CELLS {
            (limits::CELLS, "cells")
        } else if self.text.len() as u64 > limits::UNPACKED_BYTES {
            (limits::UNPACKED_BYTES as usize, "bytes of text")
        } else {
            return Ok(());
        };
        Err((number, format!("the table is past the limit of {limit} {unit}")))
    }

    /// The filled cells of a line, each with its column.
    #[inline]
    pub fn cells(
        &self,
        line: &Line,
    ) -> impl DoubleEndedIterator<Item = (usize, Cell<'_>)> + use<'_> {
        self.slots[line.slots.clone()].iter().map(|slot| self.cell(slot))
    }

    /// The cells of a line that hold text, each with its column.
    pub fn texts(&self, line: &Line) -> impl Iterator<Item = (usize, &str)> + use<'_> {
        self.slots[line.slots.clone()].iter().filter_map(|slot| match *slot {
            Slot::Text(column, start, end) => {
                Some((column.into(), &self.text[start as usize..end as usize]))
            }
            _ => None,
        })
    }

    #[inline(always)]
    fn cell(&self, slot: &Slot) -> (usize, Cell<'_>) {
        let text = |start: u32, end: u32| &self.text[start as usize..end as usize];
        match *slot {
            Slot::Text(column, start, end) => (column.into(), Cell::Text(text(start, end))),
            Slot::Broken(column, start, end) => (column.into(), Cell::Broken(text(start, end))),
            Slot::Number(column, value) => (column.into(), Cell::Number(value)),
            Slot::Date(column, month) => (column.into(), Cell::Date(month)),
        }
    }

    /// Takes the plain integers that lead `bytes` and do not end their line, giving the bytes taken
    /// and the next column. Most cells of a case are inflows, which this spares the general path;
    /// such a number prints as it was written, so it can still serve as a name.
    fn integers(
        &mut self,
        bytes: &[u8],
        separator: u8,
        number: usize,
        mut column: usize,
    ) -> (usize, usize) {
        let Some(line) = self.lines.last_mut().filter(|line| line.number == number) else {
            return (0, column);
        };
        let (mut taken, mut whole) = (0, 0);
        for (at, &byte) in bytes.iter().enumerate() {
            let digits = at - taken;
            if byte.is_ascii_digit() && digits < 15 && (digits == 0 || whole > 0) {
                whole = 10 * whole + i64::from(byte - b'0');
            } else if byte == separator && digits > 0 && column < limits::COLUMNS {
                self.slots.push(Slot::Number(column as u16, whole as f64));
                (taken, whole, column) = (at + 1, 0, column + 1);
            } else {
                break;
            }
        }
        line.slots.end = self.slots.len();
        (taken, column)
    }

    /// Adds the records of delimited text whose first line is `number`, until there are `enough`.
    ///
    /// The `csv` crate does not serve here: it lets an unclosed quote swallow the rest of the file,
    /// misses a quote that follows a space, and does not count the empty lines before a record.
    pub fn split(
        &mut self,
        text: &str,
        separator: u8,
        mut number: usize,
        enough: usize,
    ) -> Result<(), Refusal> {
        let ends_field = |byte: u8| byte == separator || byte == b'\n';
        let (mut rest, mut column, mut spanned) = (text, 0, 0);
        while !rest.is_empty() || column > 0 {
            if column > 0 {
                let taken;
                (taken, column) = self.integers(rest.as_bytes(), separator, number, column);
                rest = &rest[taken..];
            }
            let mut end = rest.bytes().position(ends_field).unwrap_or(rest.len());
            let mut field = trim(&rest[..end]);
            let unquoted;
            if field.starts_with('"') {
                let open = rest.find('"').map_or(0, |at| at + 1);
                let unclosed = || {
                    (number, format!("the quote that opens cell {} is never closed", column + 1))
                };
                let close = open + closing_quote(&rest[open..]).ok_or_else(unclosed)?;
                let after = &rest[close + 1..];
                let padding = after.bytes().position(ends_field).unwrap_or(after.len());
                // With text after the closing quote, the quotes are part of the cell.
                if trim(&after[..padding]).is_empty() {
                    unquoted = rest[open..close].replace("\"\"", "\"");
                    spanned += unquoted.matches('\n').count();
                    (field, end) = (trim(&unquoted), close + 1 + padding);
                }
            }
            if field.starts_with('\'') && is_formula_like(field) {
                field = &field[1..];
            }
            self.push(number, column, Cell::Text(field))?;
            column += 1;
            if rest.as_bytes().get(end) != Some(&separator) {
                if let Some(line) = self.lines.last_mut().filter(|line| line.number == number) {
                    line.width = Some(column);
                }
                if self.lines.len() >= enough {
                    break;
                }
                (number, column, spanned) = (number + spanned + 1, 0, 0);
            }
            rest = rest.get(end + 1..).unwrap_or("");
        }
        Ok(())
    }
}

/// The first quote that is not doubled.
fn closing_quote(text: &str) -> Option<usize> {
    let mut from = 0;
    loop {
        let at = from + text[from..].find('"')?;
        if !text[at + 1..].starts_with('"') {
            return Some(at);
        }
        from = at + 2;
    }
}
