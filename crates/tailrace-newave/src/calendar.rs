//! The months of the study, and the ways in which files date their values.

use std::ops::{Range, RangeInclusive};

use tailrace_case::{Fault, Month};

use crate::text::{Columns, Line, Lines, nth, parse_number, quote, whole};

/// The years that a date may have.
pub(crate) const YEARS: RangeInclusive<usize> = 1800..=2500;

/// From the start month to December of the last year.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Study {
    pub start: Month,
    pub years: usize,
    pub months: usize,
}

/// The date of a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Date {
    /// `PRE`: the stabilisation years before the study.
    Before,
    /// Months from the start; it may fall outside the study.
    At(i32),
    /// `POS`: the stabilisation years after it.
    After,
}

impl Study {
    pub fn new(start: Month, years: usize) -> Self {
        Self { start, years, months: 12 * years + 1 - start.number() as usize }
    }

    /// The month of a [`Date::At`].
    pub fn month(&self, offset: i32) -> Month {
        let from_january = offset + self.start.number() as i32 - 1;
        let year = self.start.year() + from_january.div_euclid(12);
        Month::new(year, from_january.rem_euclid(12) as u32 + 1).expect("dates lie within `YEARS`")
    }

    /// The study year and the calendar month of month `t`, both from 0.
    pub fn year_and_month(&self, t: usize) -> (usize, usize) {
        let from_january = t + self.start.number() as usize - 1;
        (from_january / 12, from_january % 12)
    }

    /// The months of the study that fall in `year`, each with its calendar month from 0.
    pub fn months_of(&self, year: usize) -> impl Iterator<Item = (usize, usize)> + use<> {
        let january = 12 * (year as i32 - self.start.year()) + 1 - self.start.number() as i32;
        let months = self.clamp(Date::At(january))..self.clamp(Date::At(january + 12));
        months.map(move |t| (t, (t as i32 - january) as usize))
    }

    /// The month of `date`, moved into `0..=months`.
    pub fn clamp(&self, date: Date) -> usize {
        match date {
            Date::Before => 0,
            Date::At(offset) => (offset.max(0) as usize).min(self.months),
            Date::After => self.months,
        }
    }

    pub fn date(&self, month: &[u8], year: &[u8]) -> Result<Date, String> {
        let part = |word: &[u8], what: &str, range| match parse_number(word) {
            Some(value) => whole(value, what, range),
            None if word.is_empty() => Err(format!("{what} is missing")),
            None => Err(format!("{what} is {}, which is not a number", quote(word))),
        };
        if year.eq_ignore_ascii_case(b"PRE") {
            return Ok(Date::Before);
        }
        if year.eq_ignore_ascii_case(b"POS") {
            return Ok(Date::After);
        }
        let month = part(month, "the month", 1..=12)? as i32 - self.start.number() as i32;
        let year = part(year, "the year", YEARS)? as i32 - self.start.year();
        Ok(Date::At(12 * year + month))
    }

    /// The date written `MM YYYY` from `column` on.
    pub fn date_at(&self, line: &Line, column: usize) -> Result<Date, Fault> {
        let month = line.field(column..=column + 1);
        let date = self.date(month, line.field(column + 3..=column + 6));
        date.map_err(|message| line.fault_in(&(column..=column + 6), message))
    }

    /// The study months from `first` to `last`, inclusive.
    pub fn span(&self, line: &Line, first: Date, last: Date) -> Result<Range<usize>, Fault> {
        if last < first {
            return Err(line.fault("the period ends before it starts"));
        }
        let end = match last {
            Date::At(offset) => Date::At(offset + 1),
            other => other,
        };
        Ok(self.clamp(first)..self.clamp(end))
    }

    /// The study months between the dates at two columns. A blank last date is the end.
    pub fn span_at(&self, line: &Line, first: usize, last: usize) -> Result<Range<usize>, Fault> {
        let unset = |byte: &u8| matches!(byte, b' ' | b'0');
        let end = if line.field(last..=last + 6).iter().all(unset) {
            Date::After
        } else {
            self.date_at(line, last)?
        };
        let months = self.span(line, self.date_at(line, first)?, end)?;
        if months.is_empty() {
            line.not_used("records dated outside the study, of which this is the first");
        }
        Ok(months)
    }
}

/// Values that hold from their date until the next one's.
#[derive(Clone, Debug)]
pub(crate) struct Steps<T>(Vec<(i32, T)>);

impl<T> Default for Steps<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Steps<T> {
    pub fn push(&mut self, line: &Line, date: Date, value: T) {
        match date {
            Date::At(offset) => self.0.push((offset, value)),
            _ => line.not_used("records for the PRE and POS years, of which this is the first"),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The value in force in month `t`. Of two with one date, the later line wins.
    pub fn at(&self, t: usize) -> Option<&T> {
        let begun = self.0.iter().filter(|(date, _)| *date <= t as i32);
        begun.max_by_key(|(date, _)| *date).map(|(_, value)| value)
    }
}

/// Where a file puts the twelve values of a year.
pub(crate) struct YearRow {
    pub january: Columns,
    pub step: usize,
    pub what: &'static str,
    pub range: RangeInclusive<f64>,
    /// Whether a blank in a study month is a hole, and not a zero.
    pub dense: bool,
}

/// The year, `PRE` or `POS` in columns 1-4 tells a year's row from the lines around it.
pub(crate) fn is_year_row(line: &Line) -> bool {
    match line.field(1..=4).to_ascii_uppercase().as_slice() {
        b"PRE" | b"POS" => true,
        b"9999" => false,
        label => label.len() == 4 && label.iter().all(u8::is_ascii_digit),
    }
}

impl YearRow {
    /// Reads the row of `year` into those of `values` that it covers.
    pub fn fill(
        &self,
        line: &Line,
        study: &Study,
        year: usize,
        values: &mut [f64],
    ) -> Result<(), Fault> {
        for (t, month) in study.months_of(year) {
            let columns = nth(self.january.clone(), self.step, month);
            if !values[t].is_nan() {
                return Err(line.fault(format!("{year} has a row already")));
            }
            if self.dense && line.field(columns.clone()).is_empty() {
                let message = format!("{} of {} is blank", self.what, study.start + t);
                return Err(line.fault_in(&columns, message));
            }
            values[t] = line.within(columns, self.what, self.range.clone())?;
        }
        Ok(())
    }

    /// The rows that follow the line `owner`, as a value for each study month.
    pub fn read(&self, owner: &Line, lines: &mut Lines, study: &Study) -> Result<Vec<f64>, Fault> {
        let mut values = vec![f64::NAN; study.months];
        let mut last = *owner;
        while let Some(line) = lines.next_if(is_year_row) {
            let label = parse_number(line.field(1..=4));
            let year = label.map_or(0, |year| year as usize);
            if study.months_of(year).next().is_none() {
                line.not_used("rows for years outside the study, of which this is the first");
            }
            self.fill(&line, study, year, &mut values)?;
            last = line;
        }
        let Some(t) = values.iter().position(|value| value.is_nan()) else {
            return Ok(values);
        };
        let (what, year, opened) = (self.what, (study.start + t).year(), owner.number);
        let message = format!("{what} that begins on line {opened} has no row for {year}");
        Err(last.fault(message).at_row(last.number + 1))
    }
}
