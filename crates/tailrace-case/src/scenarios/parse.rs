//! The rows of a scenario file, checked and spooled.

use std::collections::HashMap;
use std::path::Path;

use super::pages;
use super::spool::{Entry, Spool, Writer};
use crate::cells::dialect::is_hole;
use crate::cells::grid::Cell;
use crate::cells::record::Record;
use crate::cells::sheet::{Role, Sheet, Vocabulary};
use crate::check::{match_columns, series_value_fault};
use crate::columns::{Column, Kind, required};
use crate::names::{Names, name_key, tidy};
use crate::origin::Part;
use crate::report::{Place, Report, quote};
use crate::{Fault, Month, limits};

/// A row per plant and month; the first two alone lead a column per plant.
const LONG: &[Column] = &[
    required("scenario", Kind::Text("")),
    required("month", Kind::Month),
    required("name", Kind::Text("")),
    required("inflow", Kind::Number(0.0)),
];

/// Where a scenario lies in time.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ScenarioSpan {
    /// Its name in the file.
    pub id: String,
    /// Its first month.
    pub first: Month,
    /// Its length.
    pub months: usize,
}

pub(super) fn spool_fault(cause: std::io::Error) -> Fault {
    Fault::new("", format!("cannot keep the scenarios in a temporary file: {cause}"))
}

/// What is known of a file's scenarios once its rows are read.
#[derive(Debug)]
pub(super) struct Parsed {
    pub file: String,
    pub spans: Vec<ScenarioSpan>,
    /// The month from which each scenario's entries count theirs.
    pub anchors: Vec<Month>,
    pub spool: Spool,
}

struct Parser<'a> {
    plants: &'a Names,
    spans: Vec<ScenarioSpan>,
    anchors: Vec<Month>,
    /// Scenarios by the key of their id.
    positions: HashMap<String, usize>,
    /// The scenario of the row before, which is nearly always this row's too.
    latest: usize,
    writer: Writer,
}

impl Parser<'_> {
    /// The position of the scenario `id`, whose span now includes `month`.
    fn scenario(&mut self, mut id: String, month: Month, place: Place) -> Result<usize, Fault> {
        if self.spans.get(self.latest).is_none_or(|span| span.id != id) {
            self.latest = *self.positions.entry(name_key(&id)).or_insert(self.spans.len());
        }
        if self.latest == self.spans.len() {
            tidy(&mut id);
            if self.latest == limits::SCENARIOS {
                return Err(place.fault(format!(
                    "the file is past the limit of {} scenarios",
                    limits::SCENARIOS
                )));
            } else if id.contains(char::is_control) || id.chars().count() > limits::NAME_LENGTH {
                return Err(place.fault(format!(
                    "{} is too long for a name, or holds a control character",
                    quote(&id)
                )));
            }
            self.spans.push(ScenarioSpan { id, first: month, months: 1 });
            self.anchors.push(month);
        }
        let span = &mut self.spans[self.latest];
        let last = month.max(span.first + (span.months - 1));
        span.first = span.first.min(month);
        span.months = (last - span.first) as usize + 1;
        if span.months * self.plants.all.len() > limits::CELLS {
            let (id, first) = (quote(&span.id), span.first);
            return Err(place.fault(format!(
                "{id}, from {first} to {last}, is past the limit of {} cells",
                limits::CELLS
            )));
        }
        Ok(self.latest)
    }

    fn page(
        &mut self,
        sheet: &Sheet,
        columns: &[Column],
        report: &mut Report,
    ) -> Result<(), Fault> {
        sheet.check_shape(report);
        let mut record = Record::new(sheet, columns, report);
        let mut cells: Vec<(usize, Cell, Place)> = Vec::new();
        for line in sheet.lines() {
            if !record.load(line) {
                continue;
            }
            let row = sheet.place().row(line.number);
            let (id, month) = (record.text(), record.month());
            if columns.len() == LONG.len() {
                let (name, (cell, place)) = (record.text(), record.cell());
                match self.plants.find(&name) {
                    Some(plant) => cells.push((plant, cell, place)),
                    None => record.report.error(row.column("name"), "unknown names", || {
                        format!(
                            "unknown hydro plant {}{}",
                            quote(&name),
                            self.plants.suggest(&name)
                        )
                    }),
                }
            } else {
                cells.extend(sheet.cells(line).filter_map(|(column, role, cell)| match role {
                    Role::Named(plant) => Some((plant, cell, row.column(&sheet.titles[column]))),
                    _ => None,
                }));
            }
            if id.is_empty() {
                record.report.error(row.column("scenario"), "empty cells", || {
                    "the cell is empty; name a scenario".into()
                });
            }
            let Some(month) = month.filter(|_| !id.is_empty()) else {
                cells.clear();
                continue;
            };
            let scenario = self.scenario(id, month, row.column("scenario"))?;
            for (plant, cell, place) in cells.drain(..) {
                let value = if is_hole(cell) {
                    None
                } else {
                    sheet.dialect.number(cell, place, record.report)
                };
                let cause = value.map_or_else(
                    || Some("there is no value; a hole is never taken as 0".into()),
                    series_value_fault,
                );
                if let Some(cause) = cause {
                    record.report.error(place, "holes and values past the limit", || cause);
                }
                let entry = Entry {
                    row: line.number.try_into().unwrap_or(u32::MAX),
                    plant: plant as u32,
                    month: month - self.anchors[scenario],
                    value: value.unwrap_or(f64::NAN),
                };
                self.writer.push(scenario, entry).map_err(spool_fault)?;
            }
        }
        Ok(())
    }
}

/// Whether the table has a column per plant.
fn is_wide(path: &Path, plants: &Names) -> Result<bool, Fault> {
    let mut wide = false;
    pages::visit(path, Vocabulary { columns: &LONG[..2], names: Some(plants) }, |sheet| {
        wide =
            plants.all.is_empty() || sheet.roles.iter().any(|role| matches!(role, Role::Named(_)));
        Ok(false)
    })?;
    Ok(wide)
}

pub(super) fn parse(path: &Path, plants: &Names, report: &mut Report) -> Result<Parsed, Fault> {
    let vocabulary = if is_wide(path, plants)? {
        Vocabulary { columns: &LONG[..2], names: Some(plants) }
    } else {
        Vocabulary { columns: LONG, names: None }
    };
    // A first pass learns how numbers and months are spelled, which any row may be the one to show.
    let (mut file, mut dialect) = (path.display().to_string(), None);
    pages::visit(path, vocabulary, |sheet| {
        if dialect.is_none() && sheet.check_header(vocabulary, report) && vocabulary.names.is_some()
        {
            let titles = sheet.titles.iter().zip(&sheet.roles);
            let titles = titles.filter(|(_, role)| matches!(role, Role::Named(_) | Role::Unknown));
            let titles: Vec<&str> = titles.map(|(title, _)| title.as_str()).collect();
            match_columns(&titles, (Part::Hydro, plants), sheet.place().row(sheet.header), report);
        }
        sheet.observe(vocabulary.columns);
        dialect = Some(sheet.dialect);
        file.clone_from(&sheet.file);
        Ok(!report.has_errors())
    })?;
    let mut parser = Parser {
        plants,
        spans: Vec::new(),
        anchors: Vec::new(),
        positions: HashMap::new(),
        latest: 0,
        writer: Writer::new().map_err(spool_fault)?,
    };
    if let Some(dialect) = dialect.filter(|_| !report.has_errors()) {
        pages::visit(path, vocabulary, |sheet| {
            sheet.dialect = dialect;
            parser.page(sheet, vocabulary.columns, report).map(|()| true)
        })?;
    }
    let spool = parser.writer.finish().map_err(spool_fault)?;
    Ok(Parsed { file, spans: parser.spans, anchors: parser.anchors, spool })
}
