//! The months of the study, and the ways in which files date their values.

use std::ops::{Range, RangeInclusive};

use tailrace_case::{Fault, Month};

use crate::notes::NoteKind;
use crate::text::{Columns, Line, Lines, nth};
use crate::values::{parse_number, quote, whole};

/// The years that a date may have.
pub(crate) const YEARS: RangeInclusive<usize> = 1800..=2500;

/// The label of a `POS` row, which some decks write as this number.
pub(crate) const POST_YEAR: usize = 9999;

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
    /// `POS`: a calendar month, from 0, of every post-study year.
    After(usize),
}

impl Study {
    pub fn new(start: Month, years: usize) -> Self {
        Self { start, years, months: 12 * years + 1 - start.number() as usize }
    }

    /// The study's months and twelve more, which stand for every post-study year.
    pub fn with_post_year(&self) -> usize {
        self.months + 12
    }

    /// The study month that `t` repeats if it is in the post-study year, and otherwise `t`.
    pub fn repeated(&self, t: usize) -> usize {
        if t < self.months { t } else { t.checked_sub(12).unwrap_or(self.months - 1) }
    }

    /// Fills the months of the post-study year that no `POS` row gave.
    pub fn repeat_last_year(&self, values: &mut [f64]) {
        for t in self.months..values.len() {
            if values[t].is_nan() {
                values[t] = values[self.repeated(t)];
            }
        }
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
        let (january, months) = if year == POST_YEAR {
            (self.months as i32, self.months..self.with_post_year())
        } else {
            let january = 12 * (year as i32 - self.start.year()) + 1 - self.start.number() as i32;
            (january, self.clamp(Date::At(january))..self.clamp(Date::At(january + 12)))
        };
        months.map(move |t| (t, (t as i32 - january) as usize))
    }

    /// The month of `date`, moved into `0..=months`.
    pub fn clamp(&self, date: Date) -> usize {
        match date {
            Date::Before => 0,
            Date::At(offset) => (offset.max(0) as usize).min(self.months),
            Date::After(_) => self.months,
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
        if year.eq_ignore_ascii_case(b"POS") || year == b"9999" {
            let month = if month.is_empty() { 1 } else { part(month, "the month", 1..=12)? };
            return Ok(Date::After(month - 1));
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

    /// The same, or `None` where it is blank or all zeros. A year alone takes `month`.
    pub fn optional_date_at(
        &self,
        line: &Line,
        column: usize,
        month: &[u8],
    ) -> Result<Option<Date>, Fault> {
        let unset = |columns| line.field(columns).iter().all(|byte| matches!(byte, b' ' | b'0'));
        if !unset(column..=column + 1) {
            return self.date_at(line, column).map(Some);
        }
        let year = column + 3..=column + 6;
        let date =
            (!unset(column..=column + 6)).then(|| self.date(month, line.field(year.clone())));
        date.transpose().map_err(|message| line.fault_in(&year, message))
    }

    /// The months from `first` to `last`, inclusive. Only a `POS` date reaches the post-study year.
    /// Without a first date it is the start of the study, and without a last its end.
    pub fn span(
        &self,
        line: &Line,
        first: Option<Date>,
        last: Option<Date>,
    ) -> Result<Range<usize>, Fault> {
        let first = first.unwrap_or(Date::Before);
        let last = last.unwrap_or(match first {
            Date::After(_) => Date::After(11),
            _ => Date::At(i32::MAX - 1),
        });
        if last < first {
            return Err(line.fault("the period ends before it starts"));
        }
        let place = |date, past: usize| match date {
            Date::At(offset) => self.clamp(Date::At(offset + past as i32)),
            Date::After(month) => self.months + month + past,
            Date::Before => 0,
        };
        Ok(place(first, 0)..place(last, 1))
    }

    /// The same, for the dates at two columns.
    pub fn span_at(&self, line: &Line, first: usize, last: usize) -> Result<Range<usize>, Fault> {
        let first = self.optional_date_at(line, first, b"1")?;
        let months = self.span(line, first, self.optional_date_at(line, last, b"12")?)?;
        if months.is_empty() {
            line.not_used("records dated outside the study, of which this is the first");
        }
        Ok(months)
    }
}

/// Values that hold from their date until the next one's.
#[derive(Clone, Debug)]
pub(crate) struct Steps<T> {
    /// By date.
    records: Vec<(Date, T)>,
    /// Known from the first record on.
    study: Option<Study>,
}

impl<T> Default for Steps<T> {
    fn default() -> Self {
        Self { records: Vec::new(), study: None }
    }
}

impl<T: PartialEq> PartialEq for Steps<T> {
    fn eq(&self, other: &Self) -> bool {
        self.records == other.records
    }
}

impl<T> Steps<T> {
    pub fn push(&mut self, (line, study): (&Line, &Study), date: Date, value: T) {
        if date == Date::Before {
            return line.not_used("records for the PRE years, of which this is the first");
        }
        self.study = Some(*study);
        let place = self.records.partition_point(|record| record.0 <= date);
        self.records.insert(place, (date, value));
    }

    pub fn is_empty(&self) -> bool {
        self.records.is_empty()
    }

    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.records.iter().map(|record| &record.1)
    }

    /// The value in force in month `t`. Of two with one date, the later line wins. A post-study
    /// month before the first `POS` record repeats the last study year.
    pub fn at(&self, t: usize) -> Option<&T> {
        let study = self.study.as_ref()?;
        let latest = |dates: RangeInclusive<Date>| {
            let begun = self.records.partition_point(|record| record.0 <= *dates.end());
            self.records[..begun]
                .last()
                .filter(|record| dates.contains(&record.0))
                .map(|record| &record.1)
        };
        let after = t.checked_sub(study.months);
        (after.and_then(|month| latest(Date::After(0)..=Date::After(month))))
            .or_else(|| latest(Date::Before..=Date::At(study.repeated(t) as i32)))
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

/// The year that opens a line: 0 for `PRE`, and [`POST_YEAR`] for `POS`. It tells a year's row from
/// the lines around it, and a row labelled `9999` from a closing line by the numbers that follow.
pub(crate) fn year_label(line: &Line) -> Option<usize> {
    match line.field(1..=5) {
        label if label.eq_ignore_ascii_case(b"PRE") => Some(0),
        label if label.eq_ignore_ascii_case(b"POS") => Some(POST_YEAR),
        b"9999" => line.has_numbers_after(5).then_some(POST_YEAR),
        label if label.len() == 4 && label.iter().all(u8::is_ascii_digit) => {
            parse_number(label).map(|year| year as usize)
        }
        _ => None,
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
                let year = if year == POST_YEAR { "POS".into() } else { year.to_string() };
                return Err(line.fault(format!("{year} has a row already")));
            }
            if year == POST_YEAR && line.field(columns.clone()).is_empty() {
                continue;
            }
            if self.dense && line.field(columns.clone()).is_empty() {
                let message = format!("{} of {} is blank", self.what, study.start + t);
                return Err(line.fault_in(&columns, message));
            }
            let ended = line.bytes.trim_ascii_end().len() < *columns.start();
            if ended && t > 0 && values[t - 1].abs() > 0.0 {
                let message = format!(
                    "the row ends before {}, so {} falls to zero",
                    study.start + t,
                    self.what
                );
                line.note(NoteKind::Suspect, message);
            }
            values[t] = line.within(columns, self.what, self.range.clone())?;
        }
        Ok(())
    }

    /// The rows that follow the line `owner`, as a value for each month of the study and of
    /// the post-study year.
    pub fn read(&self, owner: &Line, lines: &mut Lines, study: &Study) -> Result<Vec<f64>, Fault> {
        let mut values = vec![f64::NAN; study.with_post_year()];
        let mut last = *owner;
        while let Some((line, year)) = lines.next_with(year_label) {
            if study.months_of(year).next().is_none() {
                line.not_used("rows for years outside the study, of which this is the first");
            }
            self.fill(&line, study, year, &mut values)?;
            last = line;
        }
        study.repeat_last_year(&mut values);
        let Some(t) = values.iter().position(|value| value.is_nan()) else {
            return Ok(values);
        };
        let (what, year, opened) = (self.what, (study.start + t).year(), owner.number);
        let message = format!("{what} that begins on line {opened} has no row for {year}");
        Err(last.fault(message).at_row(last.number + 1))
    }
}
