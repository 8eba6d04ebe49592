//! One cell to one value, by the conventions that its table shows.

use super::date::Calendar;
use super::grid::Cell;
use super::number::{Mark, Marks, Spelling, spell};
use crate::Month;
use crate::names::word_key;
use crate::report::{Place, Report, quote};

/// How one table spells its numbers and months.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Dialect {
    /// Absent for a worksheet and a table in memory.
    pub separator: Option<u8>,
    pub marks: Marks,
    /// What the case's other tables with this separator show.
    pub neighbours: Marks,
    pub calendar: Calendar,
}

impl Dialect {
    /// Whether `mark` is the decimal mark of a number like `1.234`, and whether only the
    /// neighbours say so.
    fn is_decimal(&self, mark: Mark) -> Option<(bool, bool)> {
        if self.marks.both() {
            return None;
        }
        let usual =
            matches!((self.separator, mark), (Some(b','), Mark::Point) | (Some(b';'), Mark::Comma));
        match (self.marks.only(), self.neighbours.only()) {
            (Some(own), _) => Some((own == mark, false)),
            (None, Some(theirs)) => Some((theirs == mark, !(usual && theirs == mark))),
            (None, None) => usual.then_some((true, false)),
        }
    }

    /// `None` for an empty cell, infinite for `none` and `inf`, NaN once a fault is reported.
    #[inline]
    pub fn number(&self, cell: Cell, place: Place, report: &mut Report) -> Option<f64> {
        match cell {
            Cell::Empty => None,
            Cell::Number(value) => Some(value),
            Cell::Text(text) => Some(match spell(text) {
                Some(Spelling::Certain(value, _)) => value,
                Some(Spelling::Either { mark, fraction, whole }) => {
                    self.choose(text, mark, (fraction, whole), place, report)
                }
                None => infinity(text).unwrap_or_else(|| not_a_number(cell, place, report)),
            }),
            Cell::Date(_) | Cell::Broken(_) => Some(not_a_number(cell, place, report)),
        }
    }

    fn choose(
        &self,
        text: &str,
        mark: Mark,
        (fraction, whole): (f64, f64),
        place: Place,
        report: &mut Report,
    ) -> f64 {
        let Some((decimal, borrowed)) = self.is_decimal(mark) else {
            report.error(place, "ambiguous numbers", || {
                let cause = if self.marks.both() {
                    "this table mixes decimal points and decimal commas"
                } else {
                    "no other number in this table shows its decimal mark"
                };
                format!(
                    "{} is ambiguous: `{}` may be a decimal mark or a thousands separator, and {cause}; write {whole} or {text}0",
                    quote(text), mark.symbol(),
                )
            });
            return f64::NAN;
        };
        let value = if decimal { fraction } else { whole };
        if borrowed {
            report.warn_once(place, "borrowed decimal marks", || {
                let role = if decimal { "the decimal mark" } else { "a thousands separator" };
                format!("{} was read as {value}, and others like it alike: `{}` is {role} in the case's other tables", quote(text), mark.symbol())
            });
        }
        value
    }

    /// `None` for an empty cell, and once a fault is reported.
    pub fn month(&self, cell: Cell, place: Place, report: &mut Report) -> Option<Month> {
        let read = match cell {
            Cell::Empty => return None,
            Cell::Date(month) => Ok(month),
            Cell::Text(text) => self.calendar.month(text),
            Cell::Number(value) if value.fract() == 0.0 => self.calendar.month(&cell.text()),
            Cell::Number(_) => Err("is a number, not a month; write it as YYYY-MM, like 2021-01"),
            Cell::Broken(why) => {
                report.error(place, "cells without a value", || broken(why));
                return None;
            }
        };
        read.map_err(|why| {
            report.error(place, "unreadable months", || format!("{} {why}", quote(&cell.text())))
        })
        .ok()
    }
}

fn infinity(text: &str) -> Option<f64> {
    let (sign, word) = text.strip_prefix('-').map_or((1.0, text), |word| (-1.0, word));
    let word = word.strip_prefix('+').unwrap_or(word);
    let infinite =
        ["none", "inf", "infinity", "∞"].iter().any(|known| word.eq_ignore_ascii_case(known));
    infinite.then_some(sign * f64::INFINITY)
}

/// Whether a cell says "no value" in the way of pandas, R or Excel.
#[inline]
pub(crate) fn is_hole(cell: Cell) -> bool {
    match cell {
        Cell::Empty => true,
        Cell::Text(text) | Cell::Broken(text) if text.starts_with(['n', 'N', '#', '<']) => {
            matches!(word_key(text).as_str(), "nan" | "na" | "nd" | "null")
        }
        _ => false,
    }
}

/// The message for a [`Cell::Broken`].
pub(crate) fn broken(why: &str) -> String {
    if why.starts_with('#') {
        format!("the cell holds the spreadsheet error {}", quote(why))
    } else {
        why.into()
    }
}

#[cold]
fn not_a_number(cell: Cell, place: Place, report: &mut Report) -> f64 {
    report.error(place, "cells that are not numbers", || match cell {
        Cell::Broken(why) => broken(why),
        Cell::Date(month) => format!("the cell holds a date ({month}), not a number"),
        Cell::Text(text) if text.ends_with('%') => {
            format!(
                "{} is not a number; write a share as a fraction, like 0.12 for 12%",
                quote(text)
            )
        }
        _ => format!("{} is not a number", quote(&cell.text())),
    });
    f64::NAN
}
