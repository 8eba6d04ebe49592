//! Finds a table's separator and header, and which of its columns is which.

use std::ops::Range;

use super::dialect::Dialect;
use super::grid::{Cell, Grid, Line, Refusal};
use crate::columns::{Column, Kind};
use crate::names::{Names, find_word, near_miss, word_key};
use crate::report::{Place, Report, quote};

/// How far down a header is looked for, in filled rows.
const HEADER_DEPTH: usize = 50;

/// A table as it was found.
pub(crate) enum Content {
    Text(String),
    Cells(Grid),
}

/// The headers that a table may have.
#[derive(Clone, Copy)]
pub(crate) struct Vocabulary<'a> {
    pub columns: &'a [Column],
    /// For a table with a column per subsystem or plant.
    pub names: Option<&'a Names>,
}

impl Vocabulary<'_> {
    fn role(&self, title: &str) -> Role {
        let known = find_word(title, self.columns.iter().map(|column| column.name));
        match (known, self.names.and_then(|names| names.find(title))) {
            (Some(index), name) if name.is_none() || self.columns[index].required => {
                Role::Known(index)
            }
            (_, Some(index)) => Role::Named(index),
            _ => Role::Unknown,
        }
    }

    /// The line most like a header: its rank, its position, and whether it surely is one.
    fn find_header(&self, grid: &Grid) -> ((usize, usize), usize, bool) {
        let mut best = ((0, 0), 0, false);
        for (index, line) in grid.lines.iter().take(HEADER_DEPTH).enumerate() {
            let roles: Vec<Role> =
                grid.cells(line).map(|(_, cell)| self.role(&cell.text())).collect();
            let known = roles.iter().filter(|role| matches!(role, Role::Known(_))).count();
            let all = roles.iter().filter(|&&role| role != Role::Unknown).count();
            let present = |(index, column): (usize, &Column)| {
                !column.required || roles.contains(&Role::Known(index))
            };
            let sure = all >= 2 && self.columns.iter().enumerate().all(present);
            if sure {
                return ((known, all), index, true);
            } else if (known, all) > best.0 {
                best = ((known, all), index, false);
            }
        }
        best
    }

    /// The separator that yields the best header or, among equals, the most cells.
    fn find_separator(&self, text: &str) -> u8 {
        let mut best = (b',', ((0, 0), 0));
        for separator in *b",;\t|" {
            // Most files have their header on top, which spares splitting the lines below it.
            for depth in [1, HEADER_DEPTH] {
                let mut head = Grid::default();
                // A fault will be met again when the whole text is split.
                let _ = head.split(text, separator, 1, depth);
                let (rank, index, sure) = self.find_header(&head);
                let cells = head.lines.get(index).and_then(|line| line.width).unwrap_or(0);
                if sure {
                    return separator;
                } else if (rank, cells) > best.1 {
                    best = (separator, (rank, cells));
                }
            }
        }
        best.0
    }
}

/// What a column of a sheet is.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// By position in [`Vocabulary::columns`].
    Known(usize),
    /// By position in [`Vocabulary::names`].
    Named(usize),
    Unknown,
    /// Row labels, as pandas and R write them.
    Index,
    Untitled,
}

/// A table whose header has been found.
pub(crate) struct Sheet {
    pub file: String,
    pub grid: Grid,
    /// The first of the grid's lines below the header.
    pub body: usize,
    /// The header's row.
    pub header: usize,
    pub titles: Vec<String>,
    pub roles: Vec<Role>,
    pub dialect: Dialect,
    /// In a text file, the header's count of cells.
    width: Option<usize>,
}

pub(crate) fn refusal(file: &str, (row, message): Refusal) -> crate::Fault {
    Place::file(file).row(row).fault(message)
}

impl Sheet {
    /// `None` if the table has no cell at all.
    pub fn open(
        file: &str,
        content: Content,
        vocabulary: Vocabulary,
    ) -> Result<Option<Self>, crate::Fault> {
        let (grid, separator) = match content {
            Content::Cells(grid) => (grid, None),
            Content::Text(text) => {
                let (mut grid, separator) = (Grid::default(), vocabulary.find_separator(&text));
                grid.split(&text, separator, 1, usize::MAX).map_err(|why| refusal(file, why))?;
                (grid, Some(separator))
            }
        };
        let (_, index, _) = vocabulary.find_header(&grid);
        let Some(line) = grid.lines.get(index) else {
            return Ok(None);
        };
        let mut titles = Vec::new();
        for (column, cell) in grid.cells(line) {
            titles.resize(titles.len().max(column + 1), String::new());
            titles[column] = cell.text();
        }
        let first_title = titles.iter().take_while(|title| title.is_empty()).count();
        let role = |(column, title): (usize, &String)| match vocabulary.role(title) {
            _ if column < first_title => Role::Index,
            _ if title.is_empty() => Role::Untitled,
            Role::Unknown if is_index_title(title) => Role::Index,
            role => role,
        };
        Ok(Some(Self {
            file: file.into(),
            body: index + 1,
            header: line.number,
            roles: titles.iter().enumerate().map(role).collect(),
            titles,
            dialect: Dialect { separator, ..Dialect::default() },
            width: line.width,
            grid,
        }))
    }

    pub fn place(&self) -> Place<'_> {
        Place::file(&self.file)
    }

    pub fn lines(&self) -> &[Line] {
        &self.grid.lines[self.body..]
    }

    /// The cells of a line, each with its column and that column's role.
    #[inline]
    pub fn cells(
        &self,
        line: &Line,
    ) -> impl DoubleEndedIterator<Item = (usize, Role, Cell<'_>)> + use<'_> {
        let role = |column: usize| self.roles.get(column).copied().unwrap_or(Role::Untitled);
        self.grid.cells(line).map(move |(column, cell)| (column, role(column), cell))
    }

    /// Reports missing, repeated and misspelt columns; false if the rows cannot be read.
    /// Unknown titles of a table with a column per name are left to the caller.
    pub fn check_header(&self, vocabulary: Vocabulary, report: &mut Report) -> bool {
        let header = self.place().row(self.header);
        let columns = vocabulary.columns;
        let present = |index| self.roles.contains(&Role::Known(index));
        let present: Vec<bool> = (0..columns.len()).map(present).collect();
        let missing = || {
            columns.iter().zip(&present).filter(|(column, present)| column.required && !**present)
        };
        if !self.roles.iter().any(|role| matches!(role, Role::Known(_) | Role::Named(_))) {
            let names: Vec<_> = missing().map(|(column, _)| quote(column.name)).collect();
            let message = format!(
                "no header found; a row must name the columns, among them {}",
                names.join(", ")
            );
            report.refuse(header.fault(message));
            return false;
        }
        let mut suggested = Vec::new();
        for (column, (title, &role)) in self.titles.iter().zip(&self.roles).enumerate() {
            let place = header.column(title);
            match role {
                Role::Known(_) if self.roles[..column].contains(&role) => {
                    report.error(place, "repeated columns", || "the column appears twice".into());
                }
                Role::Unknown if vocabulary.names.is_none() => {
                    let candidates =
                        columns.iter().map(|column| column.name).zip(present.iter().copied());
                    if let Some(meant) = near_miss(title, candidates) {
                        suggested.push(meant);
                        report.error(place, "misspelt columns", || {
                            format!("unknown column; did you mean `{meant}`?")
                        });
                    } else {
                        report.warn(place, "unknown columns", || "unknown column, ignored".into());
                    }
                }
                _ => {}
            }
        }
        for (column, _) in missing().filter(|(column, _)| !suggested.contains(&column.name)) {
            report.refuse(header.column(column.name).fault("the column is missing"));
        }
        missing().count() == 0
    }

    /// Learns how the lines spell numbers and months.
    pub fn observe(&mut self, columns: &[Column]) {
        let mut dialect = self.dialect;
        for (column, text) in self.lines().iter().flat_map(|line| self.grid.texts(line)) {
            let kind = match self.roles.get(column) {
                Some(&Role::Known(index)) => columns[index].kind,
                Some(Role::Named(_)) => Kind::Number(0.0),
                _ => continue,
            };
            match kind {
                Kind::Number(_) => dialect.marks.observe(text),
                Kind::Month => dialect.calendar.observe(text),
                Kind::Text(_) => {}
            }
        }
        self.dialect = dialect;
    }

    /// The counts of cells that a line of text may have. A separator too many on every line is
    /// harmless; on some lines only, it has shifted their cells.
    fn widths(&self) -> Option<Range<usize>> {
        let narrowest = self.lines().iter().filter_map(|line| line.width).min()?;
        // A change that is added to an imported case may end at its value, as it does in any other.
        let ends_in_block = matches!(&self.titles[..], [.., value, block]
            if word_key(value) == "value" && word_key(block) == "block");
        Some(self.titles.len() - usize::from(ends_in_block)..self.width?.max(narrowest) + 1)
    }

    /// Reports lines whose cells may be under the wrong headers, and cells under none.
    pub fn check_shape(&self, report: &mut Report) {
        let widths = self.widths();
        // With a title on every column, only a line's last cell needs a look.
        let depth = if self.roles.contains(&Role::Untitled) { usize::MAX } else { 1 };
        for line in self.lines() {
            let place = self.place().row(line.number);
            let stray = self.cells(line).rev().take(depth).find(|cell| cell.1 == Role::Untitled);
            if let (Some(widths), Some(width), Some(expected)) = (&widths, line.width, self.width)
                && (!widths.contains(&width) || stray.is_some_and(|stray| stray.0 >= expected))
            {
                report.error(place, "rows of the wrong length", || {
                    let hint = if width > expected && self.dialect.separator == Some(b',') {
                        "; put quotes around a name or number that holds a comma"
                    } else {
                        ""
                    };
                    format!("the header has {expected} cells and this row {width}{hint}")
                });
            } else if let Some((column, _, cell)) = stray {
                report.warn(place, "cells under no header", || {
                    format!(
                        "{} in cell {} is under no header, and was ignored",
                        quote(&cell.text()),
                        column + 1
                    )
                });
            }
        }
    }
}

fn is_index_title(title: &str) -> bool {
    let key = word_key(title);
    matches!(key.trim_end_matches(|c: char| c.is_ascii_digit()), "index" | "unnamed")
        || title == "#"
}
