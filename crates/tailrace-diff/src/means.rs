//! A result table, read a row at a time into monthly means over its scenarios.

use std::collections::HashMap;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use csv::StringRecord;
use tailrace_case::{Fault, Month};

use crate::folder::fault;

const REMEDY: &str = "a result table must be as Tailrace wrote it, so run the command again";

/// What a table must cover.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub start: Month,
    pub months: usize,
    /// The rows of each name and month: one for each scenario.
    pub copies: usize,
}

/// Monthly values by name and quantity.
#[derive(Default)]
pub(crate) struct Means {
    names: Vec<(String, Vec<Quantity>)>,
    places: HashMap<String, usize>,
}

struct Quantity {
    name: String,
    values: Vec<f64>,
    counts: Vec<usize>,
}

impl Means {
    /// In the table's order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.names.iter().map(|entry| &entry.0[..])
    }

    pub fn get(&self, name: &str, quantity: &str) -> Option<&[f64]> {
        let quantities = &self.names[*self.places.get(name)?].1;
        Some(&quantities.iter().find(|one| one.name == quantity)?.values)
    }

    fn add(&mut self, shape: Shape, (name, month): (&str, usize), quantity: &str, value: f64) {
        let place = self.places.get(name).copied().unwrap_or_else(|| {
            self.places.insert(name.to_owned(), self.names.len());
            self.names.push((name.to_owned(), Vec::new()));
            self.names.len() - 1
        });
        let all = &mut self.names[place].1;
        let place = all.iter().position(|one| one.name == quantity).unwrap_or_else(|| {
            let (values, counts) = (vec![0.0; shape.months], vec![0; shape.months]);
            all.push(Quantity { name: quantity.to_owned(), values, counts });
            all.len() - 1
        });
        all[place].values[month] += value / shape.copies as f64;
        all[place].counts[month] += 1;
    }
}

pub(crate) struct Reader {
    path: PathBuf,
    rows: csv::Reader<File>,
    headers: StringRecord,
    row: StringRecord,
}

/// A number cut short is still a number, so only the line's end shows that the last row is whole.
fn ends_a_line(file: &mut File) -> bool {
    let mut last = [0];
    let read = file.seek(SeekFrom::End(-1)).and_then(|_| file.read_exact(&mut last));
    read.and_then(|()| file.rewind()).is_ok() && matches!(last, [b'\n' | b'\r'])
}

/// `name` without the apostrophe that keeps a spreadsheet from running it.
fn unmarked(name: &str) -> &str {
    name.strip_prefix('\'').filter(|rest| crate::text::is_formula_like(rest)).unwrap_or(name)
}

impl Reader {
    pub fn open(path: &Path) -> Result<Self, Fault> {
        // Opening a named pipe would wait for ever.
        if !path.is_file() {
            return Err(fault(path, "it is missing; run the command that wrote the folder again"));
        }
        let mut file =
            File::open(path).map_err(|error| fault(path, format!("cannot be read: {error}")))?;
        if !ends_a_line(&mut file) {
            return Err(fault(path, format!("it was cut short; {REMEDY}")));
        }
        let rows = csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(file);
        let (headers, row) = Default::default();
        let mut reader = Self { path: path.to_owned(), rows, headers, row };
        reader.advance()?;
        reader.headers = reader.row.clone();
        if reader.headers.len() == 1 && reader.cell(0).contains([';', '\t']) {
            return Err(reader.damaged("it was saved with another separator than the comma"));
        }
        Ok(reader)
    }

    fn damaged(&self, cause: impl std::fmt::Display) -> Fault {
        fault(&self.path, format!("{cause}; {REMEDY}"))
    }

    fn damaged_here(&self, cause: impl std::fmt::Display) -> Fault {
        self.damaged(cause).at_row(self.row.position().map_or(1, |at| at.line() as usize))
    }

    pub fn column(&self, name: &str) -> Result<usize, Fault> {
        let place = self.headers.iter().position(|header| header == name);
        place.ok_or_else(|| self.damaged(format_args!("it has no column `{name}`")))
    }

    /// Moves to the next row, if there is one.
    pub fn advance(&mut self) -> Result<bool, Fault> {
        let more = self.rows.read_record(&mut self.row).map_err(|error| match error.kind() {
            csv::ErrorKind::Utf8 { .. } => self.damaged_here("it is not UTF-8 text"),
            _ => fault(&self.path, format!("cannot be read: {error}")),
        })?;
        let (cells, expected) = (self.row.len(), self.headers.len());
        if more && expected > 0 && cells != expected {
            return Err(self.damaged_here(format_args!("it has {cells} cells, and not {expected}")));
        }
        Ok(more)
    }

    pub fn cell(&self, column: usize) -> &str {
        &self.row[column]
    }

    fn bad_cell(&self, column: usize, wanted: &str) -> Fault {
        let cell = String::from_iter(self.cell(column).chars().take(40));
        let cause = format!("`{}` is not {wanted}", cell.escape_debug());
        self.damaged_here(cause).in_column(&self.headers[column])
    }

    fn number(&self, column: usize) -> Result<f64, Fault> {
        let number = self.cell(column).parse().ok().filter(|number: &f64| number.is_finite());
        number.ok_or_else(|| self.bad_cell(column, "a number"))
    }

    /// The row's name, and its month counted from 0.
    fn key(&self, shape: Shape, (name, month): (usize, usize)) -> Result<(&str, usize), Fault> {
        let later = self.cell(month).parse().ok().map(|month: Month| month - shape.start);
        match later.and_then(|later| usize::try_from(later).ok()) {
            Some(later) if later < shape.months => Ok((unmarked(self.cell(name)), later)),
            _ => Err(self.bad_cell(month, "a month of the run")),
        }
    }

    /// A table with a column for each quantity. An optional one may be absent, or empty for a name.
    pub fn wide(
        mut self,
        shape: Shape,
        needed: &[&str],
        optional: &[&str],
    ) -> Result<Means, Fault> {
        let key = (self.column("name")?, self.column("month")?);
        let mut columns = Vec::new();
        for name in needed {
            columns.push((name, self.column(name)?, true));
        }
        columns.extend(
            optional.iter().filter_map(|name| Some((name, self.column(name).ok()?, false))),
        );
        let mut means = Means::default();
        while self.advance()? {
            let key = self.key(shape, key)?;
            for &(quantity, column, needed) in &columns {
                if needed || !self.cell(column).is_empty() {
                    means.add(shape, key, quantity, self.number(column)?);
                }
            }
        }
        self.complete(means, shape)
    }

    /// The `mean` of a table with a row for each quantity.
    pub fn long(mut self, shape: Shape) -> Result<Means, Fault> {
        let key = (self.column("name")?, self.column("month")?);
        let (quantity, mean) = (self.column("quantity")?, self.column("mean")?);
        let mut means = Means::default();
        while self.advance()? {
            means.add(shape, self.key(shape, key)?, self.cell(quantity), self.number(mean)?);
        }
        self.complete(means, shape)
    }

    fn complete(&self, means: Means, shape: Shape) -> Result<Means, Fault> {
        for (name, quantities) in &means.names {
            for Quantity { name: quantity, counts, .. } in quantities {
                if let Some(t) = counts.iter().position(|&count| count != shape.copies) {
                    return Err(self.damaged(format_args!(
                        "`{}` has {} values of `{}` in {}, and should have {}",
                        name.escape_debug(),
                        counts[t],
                        quantity.escape_debug(),
                        shape.start + t,
                        shape.copies
                    )));
                }
            }
        }
        Ok(means)
    }
}
