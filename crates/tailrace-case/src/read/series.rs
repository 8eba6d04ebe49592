//! Tables with a row per month and a column per subsystem or plant.

use crate::cells::dialect::is_hole;
use crate::cells::grid::Cell;
use crate::cells::record::Record;
use crate::cells::sheet::{Role, Sheet};
use crate::columns::{Column, Kind, required};
use crate::origin::TableOrigin;
use crate::report::Report;
use crate::{Month, Series, limits};

pub(super) const COLUMNS: &[Column] = &[required("month", Kind::Month)];

/// Without a `month` header, takes the months from a leading index, where pandas writes them.
pub(super) fn adopt_index(sheet: &mut Sheet) {
    let months = sheet.lines().first().and_then(|line| {
        let (column, role, cell) = sheet.cells(line).next()?;
        let is_month = sheet.dialect.calendar.month(&cell.text()).is_ok();
        (role == Role::Index && is_month).then_some(column)
    });
    if let Some(column) = months
        && !sheet.roles.contains(&Role::Known(0))
    {
        sheet.roles[column] = Role::Known(0);
    }
}

/// Rows may come in any order, and a month without one is a hole. A column of an unknown name is
/// passed on empty, for the checks to judge.
pub(super) fn read(
    sheet: &Sheet,
    start: Month,
    origin: &mut TableOrigin,
    report: &mut Report,
) -> Series {
    let mut record = Record::new(sheet, COLUMNS, report);
    let mut dated = Vec::new();
    for line in sheet.lines() {
        if record.load(line) {
            let month = record.month();
            origin.incomplete |= month.is_none();
            dated.push((month, line));
        }
    }
    let months = || dated.iter().filter_map(|row| row.0);
    let mut series = Series::new(months().min().unwrap_or(start));
    let span = months().max().map_or(0, |last| (last - series.first) as usize + 1);
    let named = sheet.roles.iter().filter(|role| matches!(role, Role::Named(_))).count();
    if span * named > limits::CELLS {
        let (first, last) = (series.first, series.first + (span - 1));
        let message = format!(
            "the months from {first} to {last} are past the limit of {} cells",
            limits::CELLS
        );
        report.refuse(sheet.place().fault(message));
        origin.incomplete = true;
        return series;
    }

    let column = |role: &Role| {
        if matches!(role, Role::Named(_)) { vec![f64::NAN; span] } else { Vec::new() }
    };
    let mut columns: Vec<Vec<f64>> = sheet.roles.iter().map(column).collect();
    origin.rows = vec![None; span];
    for (month, line) in dated {
        let row = sheet.place().row(line.number);
        let t = month.map(|month| (month - series.first) as usize);
        if let Some(t) = t
            && let Some(earlier) = origin.rows[t].replace(line.number)
        {
            report.error(row.column("month"), "repeated months", || {
                format!("{} is also on row {earlier}", series.first + t)
            });
        }
        for (column, role, cell) in sheet.cells(line) {
            if let (Role::Named(_), Cell::Number(value), Some(t)) = (role, cell, t) {
                columns[column][t] = value;
            } else if matches!(role, Role::Named(_)) && !is_hole(cell) {
                let value = sheet.dialect.number(cell, row.column(&sheet.titles[column]), report);
                if let Some(t) = t {
                    // A cell that was reported is not also a hole.
                    columns[column][t] = value.filter(|value| !value.is_nan()).unwrap_or(0.0);
                }
            }
        }
    }
    for ((title, role), values) in sheet.titles.iter().zip(&sheet.roles).zip(columns) {
        if matches!(role, Role::Named(_) | Role::Unknown) {
            series.columns.push((title.clone(), values));
        }
    }
    series
}
