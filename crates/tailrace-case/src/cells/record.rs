//! One row of a table, read cell by cell in the order of its columns.

use super::dialect::broken;
use super::grid::{Cell, Line};
use super::sheet::{Role, Sheet};
use crate::Month;
use crate::columns::{Column, Keyword, Kind};
use crate::names::{find_word, suggest, tidy, word_key};
use crate::report::{Place, Report, quote};

/// A cursor over a row. Each method takes the next column, and reports what is wrong with it.
pub(crate) struct Record<'a> {
    sheet: &'a Sheet,
    columns: &'a [Column],
    pub report: &'a mut Report,
    cells: Vec<Cell<'a>>,
    /// The sheet's columns from this one on are none of `columns`.
    reach: usize,
    row: usize,
    next: usize,
}

impl<'a> Record<'a> {
    pub fn new(sheet: &'a Sheet, columns: &'a [Column], report: &'a mut Report) -> Self {
        Self {
            sheet,
            columns,
            report,
            cells: vec![Cell::Empty; columns.len()],
            reach: sheet
                .roles
                .iter()
                .rposition(|role| matches!(role, Role::Known(_)))
                .map_or(0, |last| last + 1),
            row: 0,
            next: 0,
        }
    }

    /// Moves to the start of `line`; false if it holds nothing but an index or notes.
    pub fn load(&mut self, line: &Line) -> bool {
        (self.row, self.next) = (line.number, 0);
        self.cells.fill(Cell::Empty);
        let mut filled = false;
        for (_, role, cell) in self.sheet.cells(line).take_while(|cell| cell.0 < self.reach) {
            if let Role::Known(index) = role {
                (self.cells[index], filled) = (cell, true);
            }
        }
        filled || self.sheet.cells(line).any(|cell| matches!(cell.1, Role::Named(_)))
    }

    /// The next cell as it is.
    pub fn cell(&mut self) -> (Cell<'a>, Place<'a>) {
        let place = self.sheet.place().row(self.row).column(self.columns[self.next].name);
        self.next += 1;
        (self.cells[self.next - 1], place)
    }

    /// The next cell, with a fault if it is empty and its column is required.
    fn filled(&mut self, expected: &str) -> (Cell<'a>, Place<'a>) {
        let required = self.columns[self.next].required;
        let (cell, place) = self.cell();
        if required && cell == Cell::Empty {
            self.report
                .error(place, "empty cells", || format!("the cell is empty; give {expected}"));
        }
        (cell, place)
    }

    /// Whether it may be empty is for the checks to say, which also serve data built in code.
    pub fn text(&mut self) -> String {
        let (cell, place) = self.cell();
        if let Cell::Broken(why) = cell {
            self.report.error(place, "cells without a value", || broken(why));
        }
        cell.text()
    }

    /// NaN once a fault is reported.
    pub fn number(&mut self) -> f64 {
        self.number_or("a number, or `none` to lift a limit or price")
    }

    /// The same, saying what is `expected` if a required cell is empty.
    pub fn number_or(&mut self, expected: &str) -> f64 {
        let default = match self.columns[self.next] {
            Column { kind: Kind::Number(default), required: false, .. } => default,
            _ => f64::NAN,
        };
        let (cell, place) = self.filled(expected);
        match cell {
            Cell::Text(text) if default.is_infinite() && text.eq_ignore_ascii_case("none") => {
                default
            }
            _ => self.sheet.dialect.number(cell, place, self.report).unwrap_or(default),
        }
    }

    /// An optional whole number.
    pub fn whole(&mut self) -> Option<u32> {
        let (cell, place) = self.cell();
        let number = self.sheet.dialect.number(cell, place, self.report)?;
        if number.is_finite() && f64::from(number as u32) != number {
            self.report.error(place, "numbers that are not whole", || {
                format!("{} is not a whole number from 0 to {}", quote(&cell.text()), u32::MAX)
            });
            return None;
        }
        number.is_finite().then_some(number as u32)
    }

    /// A block's name. pandas writes `1` as `1.0` in a column that has empty cells.
    pub fn block(&mut self) -> Option<String> {
        let mut name = self.text();
        if let Some(whole) = name.strip_suffix(".0").or_else(|| name.strip_suffix(",0"))
            && whole.bytes().all(|byte| byte.is_ascii_digit())
        {
            name.truncate(whole.len());
        }
        tidy(&mut name);
        (!name.is_empty()).then_some(name)
    }

    pub fn month(&mut self) -> Option<Month> {
        let (cell, place) = self.filled("a month, like 2021-01");
        self.sheet.dialect.month(cell, place, self.report)
    }

    pub fn keyword<K: Keyword>(&mut self) -> Option<K> {
        let column = self.columns[self.next];
        let (cell, place) = self.cell();
        let words = K::WORDS.iter().map(|word| word.0);
        if let Cell::Text(text) = cell
            && let Some(index) = find_word(text, words.clone())
        {
            return Some(K::WORDS[index].1);
        }
        if cell != Cell::Empty || column.required {
            self.report.error(place, "unknown words", || match cell.text() {
                text if text.is_empty() => format!("the cell is empty{}", suggest("", words)),
                text => {
                    format!("unknown {} {}{}", column.name, quote(&text), suggest(&text, words))
                }
            });
        }
        None
    }

    pub fn boolean(&mut self) -> Option<bool> {
        let (cell, place) = self.cell();
        let text = cell.text();
        let word = if text.starts_with(char::is_alphabetic) {
            word_key(&text)
        } else {
            text.replace(',', ".")
        };
        match word.as_str() {
            "" => None,
            "true" | "verdadeiro" | "yes" | "sim" | "t" | "v" | "y" | "s" | "1" | "1.0" => {
                Some(true)
            }
            "false" | "falso" | "no" | "não" | "nao" | "f" | "n" | "0" | "0.0" => Some(false),
            _ => {
                self.report.error(place, "unknown words", || {
                    format!("{} is neither `true` nor `false`", quote(&text))
                });
                None
            }
        }
    }
}
