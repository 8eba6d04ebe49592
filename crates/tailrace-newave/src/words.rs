//! Free-format records: the lines of `modif.dat` and of the `.csv` files.

use std::ops::{Range, RangeInclusive};

use tailrace_case::Fault;

use crate::calendar::{Date, Study};
use crate::text::{Line, Text};
use crate::values::{check, decode, parse_number, quote, whole};

/// The values of a record, taken from left to right.
pub(crate) struct Words<'a> {
    pub line: Line<'a>,
    /// The first word, in upper case.
    pub keyword: String,
    rest: std::vec::IntoIter<&'a [u8]>,
}

impl<'a> Words<'a> {
    fn new(line: Line<'a>, words: Vec<&'a [u8]>) -> Self {
        let mut rest = words.into_iter();
        let keyword = decode(rest.next().unwrap_or_default()).to_uppercase();
        Self { line, keyword, rest }
    }

    /// Split on blanks and quotes.
    pub fn of_modif(line: Line<'a>) -> Self {
        let gap = |byte: &u8| byte.is_ascii_whitespace() || matches!(byte, b'\'' | b'"');
        let words = line.bytes.split(gap).filter(|word| !word.is_empty());
        Self::new(line, words.collect())
    }

    /// The records of a file with `;` between fields and `&` before comments.
    pub fn of_csv(text: &'a Text) -> impl Iterator<Item = Self> {
        let records = text.lines().records();
        records.filter(|line| !line.bytes.trim_ascii().starts_with(b"&")).map(|line| {
            let fields = line.bytes.split(|&byte| byte == b';');
            Self::new(line, fields.map(<[u8]>::trim_ascii).collect())
        })
    }

    /// The next word, which may be empty or absent.
    pub fn optional(&mut self) -> &'a [u8] {
        self.rest.next().unwrap_or_default()
    }

    pub fn word(&mut self, what: &str) -> Result<&'a [u8], Fault> {
        let word = Some(self.optional()).filter(|word| !word.is_empty());
        word.ok_or_else(|| self.line.fault(format!("{} lacks {what}", self.keyword)))
    }

    pub fn number(&mut self, what: &str) -> Result<f64, Fault> {
        let word = self.word(what)?;
        parse_number(word).ok_or_else(|| {
            let message = format!("{what} is {}, which is not a number", quote(word));
            self.line.fault(message)
        })
    }

    /// The next field, which must be there but may be empty.
    pub fn optional_number(&mut self, what: &str) -> Result<Option<f64>, Fault> {
        if self.rest.as_slice().first().is_some_and(|word| word.is_empty()) {
            self.rest.next();
            return Ok(None);
        }
        self.number(what).map(Some)
    }

    /// The next word if it is a number; anything else is a remark.
    pub fn further_number(&mut self) -> Option<f64> {
        let value = parse_number(self.rest.as_slice().first()?)?;
        self.rest.next().map(|_| value)
    }

    pub fn within(&mut self, what: &str, range: RangeInclusive<f64>) -> Result<f64, Fault> {
        check(self.number(what)?, what, range).map_err(|message| self.line.fault(message))
    }

    pub fn amount(&mut self, what: &str) -> Result<f64, Fault> {
        self.within(what, 0.0..=1e10)
    }

    pub fn integer(&mut self, what: &str, range: RangeInclusive<usize>) -> Result<usize, Fault> {
        whole(self.number(what)?, what, range).map_err(|message| self.line.fault(message))
    }

    /// Five coefficients, the constant first.
    pub fn polynomial(&mut self) -> Result<[f64; 5], Fault> {
        let mut coefficients = [0.0; 5];
        for coefficient in &mut coefficients {
            *coefficient = self.number("a coefficient")?;
        }
        Ok(coefficients)
    }

    /// A month, then a year, `PRE` or `POS`.
    pub fn date(&mut self, study: &Study) -> Result<Date, Fault> {
        let (month, year) = (self.word("the month")?, self.word("the year")?);
        let date = study.date(month, year);
        date.map_err(|message| self.line.fault(message))
    }

    /// `YYYY/MM`, or nothing.
    pub fn slashed_date(&mut self, study: &Study) -> Result<Option<Date>, Fault> {
        let lacks = || self.line.fault(format!("{} lacks a date", self.keyword));
        let word = self.rest.next().ok_or_else(lacks)?;
        let mut parts = word.split(|&byte| byte == b'/');
        let year = parts.next().unwrap_or_default();
        let date = (!word.is_empty()).then(|| study.date(parts.next().unwrap_or_default(), year));
        date.transpose().map_err(|message| self.line.fault(format!("{message}; write YYYY/MM")))
    }

    /// The months between two such dates.
    pub fn period(&mut self, study: &Study) -> Result<Range<usize>, Fault> {
        let (first, last) = (self.slashed_date(study)?, self.slashed_date(study)?);
        study.span(&self.line, first, last)
    }
}
