//! Lines and fields of NEWAVE's text files. Columns count bytes from 1 and include both ends.

use std::cell::Cell;
use std::ops::RangeInclusive;

use tailrace_case::Fault;

use crate::accents;
use crate::notes::{NoteKind, Notes};
use crate::values::{check, decode, parse_number, quote, whole};

/// The longest real file, `polinjus.csv`, has about 3,000.
const MAX_LINES: usize = 200_000;
/// No field of a fixed-column file comes near this.
const MAX_NUMBER: f64 = 1e10;

pub(crate) const CUT_SHORT: &str = "the file ends within this record; it seems to be cut short";

pub(crate) type Columns = RangeInclusive<usize>;

/// Field `index` of a row of fields that begins with `first` and repeats every `step` columns.
pub(crate) fn nth(first: Columns, step: usize, index: usize) -> Columns {
    first.start() + step * index..=first.end() + step * index
}

/// The text of a file that Notepad or PowerShell saved as UTF-16. Without a byte-order mark, the
/// zeros beside its first letters show which byte comes first.
fn utf16(bytes: &[u8]) -> Option<String> {
    let unit = match bytes {
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => u16::from_be_bytes,
        _ => return None,
    };
    let (pairs, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().ok()
}

/// A text file.
pub(crate) struct Text<'a> {
    pub name: String,
    pub notes: &'a Notes,
    /// The first line, with every letter that it was written with.
    pub title: String,
    bytes: Vec<u8>,
    has_tabs: bool,
    /// The row and column of the first tab that came before a field that was read.
    tab_met: Cell<Option<(usize, usize)>>,
}

impl<'a> Text<'a> {
    pub fn new(name: String, mut bytes: Vec<u8>, notes: &'a Notes) -> Result<Self, Fault> {
        if let Some(text) = utf16(&bytes) {
            bytes = text.into_bytes();
        }
        if bytes.starts_with("\u{feff}".as_bytes()) {
            bytes.drain(..3);
        }
        // DOS editors end a file with Ctrl-Z.
        if bytes.trim_ascii_end().ends_with(&[0x1a]) {
            bytes.truncate(bytes.trim_ascii_end().len() - 1);
        }
        let breaks = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte == b'\n').count();
        if let Some(at) = bytes.iter().position(|&byte| byte == 0) {
            let message = "has a zero byte: the file is damaged, or is not text";
            return Err(Fault::new(name, message).at_row(breaks(&bytes[..at]) + 1));
        }
        // Old Macs end a line with a carriage return alone.
        if !bytes.contains(&b'\n') {
            bytes.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
        }
        if breaks(&bytes) > MAX_LINES {
            let message = format!("is over the limit of {MAX_LINES} lines");
            return Err(Fault::new(name, message));
        }
        let first = bytes.split(|&byte| byte == b'\n').next().unwrap_or_default();
        let (title, has_tabs) = (decode(&first[..first.len().min(200)]), bytes.contains(&b'\t'));
        Ok(Self { name, notes, title, bytes, has_tabs, tab_met: Cell::new(None) })
    }

    /// Reads the file by columns with `parse`. A tab may stand for any number of columns, so one
    /// before a field is the fault, whatever `parse` made of that field.
    pub fn by_columns<T>(
        mut self,
        parse: impl FnOnce(&Text) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        self.bytes = accents::align(std::mem::take(&mut self.bytes));
        let result = parse(&self);
        let Some((row, column)) = self.tab_met.get() else { return result };
        let message =
            "a tab hides which columns the values after it are in; replace it with blanks";
        Err(self.fault(message).at_row(row).in_column(column.to_string()))
    }

    pub fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::new(&self.name, message)
    }

    /// The lines after the first `headers`.
    pub fn after(&self, headers: usize) -> Result<Lines<'_>, Fault> {
        let mut lines = self.lines();
        lines.headers(headers)?;
        Ok(lines)
    }

    pub fn lines(&self) -> Lines<'_> {
        Lines { text: self, rest: &self.bytes, number: 0 }
    }
}

/// A position in a [`Text`].
#[derive(Clone)]
pub(crate) struct Lines<'a> {
    text: &'a Text<'a>,
    rest: &'a [u8],
    number: usize,
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        if self.rest.is_empty() {
            return None;
        }
        let end = self.rest.iter().position(|&byte| byte == b'\n');
        let bytes = &self.rest[..end.unwrap_or(self.rest.len())];
        self.rest = &self.rest[end.map_or(bytes.len(), |end| end + 1)..];
        self.number += 1;
        Some(Line {
            text: self.text,
            number: self.number,
            bytes: bytes.strip_suffix(b"\r").unwrap_or(bytes),
            unterminated: end.is_none(),
        })
    }
}

impl<'a> Lines<'a> {
    /// The next line, which must be there and hold `what`.
    pub fn expect(&mut self, what: &str) -> Result<Line<'a>, Fault> {
        self.next().ok_or_else(|| {
            let message = format!("the file ends where {what} should be; it is cut short");
            self.text.fault(message).at_row(self.number + 1)
        })
    }

    /// Headers are skipped by count: nothing marks them. Where some are missing, that would swallow
    /// the first records, so lines at their end that are plainly records are left to be read.
    pub fn headers(&mut self, count: usize) -> Result<(), Fault> {
        let mut first_record = None;
        for _ in 0..count {
            let (before, line) = (self.clone(), self.expect("a header line")?);
            first_record = first_record.or(Some((before, line))).filter(|_| line.is_record());
        }
        if let Some((before, line)) = first_record {
            let message = "a header line is missing above this record; it is read, though NEWAVE \
                           would skip it";
            line.note(NoteKind::Suspect, message);
            *self = before;
        }
        Ok(())
    }

    /// The next line of a block, or `None` at the line that has `mark` in `columns`.
    pub fn until(&mut self, mark: &str, columns: Columns) -> Result<Option<Line<'a>>, Fault> {
        loop {
            let Some(line) = self.next() else {
                return self.expect(&format!("the closing `{mark}`")).map(Some);
            };
            let alone = matches!(line.bytes.trim_ascii(), b"999" | b"9999");
            // A row of data labelled `9999` closes nothing, unless nothing follows it.
            let closes = || self.is_finished() || !line.has_numbers_after(*columns.end());
            if alone || (line.field(columns.clone()) == mark.as_bytes() && closes()) {
                return Ok(None);
            }
            if !line.is_blank() {
                return Ok(Some(line));
            }
        }
    }

    /// The next line, if `find` finds something in it.
    pub fn next_with<T>(&mut self, find: impl FnOnce(&Line) -> Option<T>) -> Option<(Line<'a>, T)> {
        let mut ahead = self.clone();
        let line = ahead.next()?;
        let found = find(&line)?;
        *self = ahead;
        Some((line, found))
    }

    /// The remaining lines that are not blank.
    pub fn records(self) -> impl Iterator<Item = Line<'a>> {
        self.filter(|line| !line.is_blank())
    }

    /// The same, for a file that has no closing line to show that it is whole. Many whole files lack
    /// their last line break, so only a last record that stops where the one before it is in the
    /// middle of a number is taken to be cut.
    pub fn records_to_the_end(self) -> impl Iterator<Item = Line<'a>> {
        let mut before: &[u8] = &[];
        self.records().inspect(move |line| {
            let numeric =
                |bytes: &[u8]| bytes.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'.'));
            let end = line.bytes.len();
            let alike = line.bytes.get(..9) == before.get(..9);
            let cut =
                before.get(end - 1..=end).is_some_and(numeric) && numeric(&line.bytes[end - 1..]);
            if line.unterminated && alike && cut {
                line.note(NoteKind::Suspect, CUT_SHORT);
            }
            before = line.bytes;
        })
    }

    pub fn is_finished(&self) -> bool {
        self.rest.trim_ascii().is_empty()
    }

    /// Notes any text after a file's last block, and warns if it has the look of data.
    pub fn finish(self) {
        if let Some(line) = self.clone().records().find(|line| line.has_numbers_after(0)) {
            let message =
                "this record follows the closing line, and is not read; nor are later ones";
            line.note(NoteKind::Suspect, message);
        } else if let Some(line) = self.records().next() {
            line.not_used("the text from here on, which follows the closing line");
        }
    }
}

/// One line, as if padded with blanks.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    text: &'a Text<'a>,
    pub number: usize,
    pub bytes: &'a [u8],
    /// The file's last, with no line break after it.
    pub unterminated: bool,
}

impl<'a> Line<'a> {
    pub fn fault(&self, message: impl Into<String>) -> Fault {
        self.text.fault(message).at_row(self.number)
    }

    pub fn fault_in(&self, columns: &Columns, message: impl Into<String>) -> Fault {
        let place = match (columns.start(), columns.end()) {
            (first, last) if first == last => first.to_string(),
            (first, last) => format!("{first}-{last}"),
        };
        self.fault(message).in_column(place)
    }

    pub fn note(&self, kind: NoteKind, message: impl Into<String>) {
        self.text.notes.add(kind, self.fault(message));
    }

    pub fn not_used(&self, message: impl Into<String>) {
        self.note(NoteKind::NotUsed, message);
    }

    pub fn lost(&self, message: impl Into<String>) {
        self.note(NoteKind::Lost, message);
    }

    pub fn is_blank(&self) -> bool {
        self.bytes.trim_ascii().is_empty()
    }

    pub fn field(&self, columns: Columns) -> &'a [u8] {
        let mut end = self.bytes.len().min(*columns.end());
        if self.text.has_tabs
            && let Some(tab) = self.bytes[..end].iter().position(|&byte| byte == b'\t')
        {
            // Without a digit after it, it only sets off a remark.
            end = tab;
            if self.bytes[tab..].iter().any(u8::is_ascii_digit) {
                self.text.tab_met.set(self.text.tab_met.get().or(Some((self.number, tab + 1))));
            }
        }
        self.bytes[end.min(columns.start() - 1)..end].trim_ascii()
    }

    /// Whether the first two words past `column` are numbers, as in a row of data and no remark.
    pub fn has_numbers_after(&self, column: usize) -> bool {
        let words = self.bytes.get(column..).unwrap_or_default().split(u8::is_ascii_whitespace);
        words.filter(|word| !word.is_empty()).take(2).filter_map(parse_number).count() == 2
    }

    /// Whether it has no ruler of `X`s, and either a figure with decimals or a code and a figure.
    fn is_record(&self) -> bool {
        let words = self.bytes.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        let mut numbers = words.filter(|word| parse_number(word).is_some());
        let coded = self.bytes.trim_ascii_start().first().is_some_and(u8::is_ascii_digit);
        let has_ruler = self.bytes.windows(3).any(|part| part.eq_ignore_ascii_case(b"XXX"));
        !has_ruler
            && ((coded && numbers.clone().count() > 1) || numbers.any(|it| it.contains(&b'.')))
    }

    pub fn name(&self, columns: Columns) -> String {
        decode(self.field(columns))
    }

    pub fn keyword(&self, columns: Columns) -> String {
        self.name(columns).to_uppercase()
    }

    /// The number in `columns`, whatever touches it; zero if blank.
    pub fn packed(&self, columns: Columns, what: &str) -> Result<f64, Fault> {
        let field = self.field(columns.clone());
        if self.unterminated && !field.is_empty() && self.bytes.len() < *columns.end() {
            let message = format!(
                "the file ends within {what}; it is cut short, or lacks its last line break"
            );
            return Err(self.fault_in(&columns, message));
        }
        let value = parse_number(field).filter(|value| value.abs() < MAX_NUMBER);
        value.or(field.is_empty().then_some(0.0)).ok_or_else(|| {
            let message = format!("{what} is {}, which is not a number", quote(field));
            self.fault_in(&columns, message)
        })
    }

    /// The number in `columns`, which have a blank on each side; zero if blank. A number that takes
    /// one of those blanks is read whole, since dropping a digit or a sign would pass unseen.
    pub fn number(&self, columns: Columns, what: &str) -> Result<f64, Fault> {
        let numeric = |column: usize| {
            let byte = self.bytes.get(column.wrapping_sub(1));
            byte.is_some_and(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'-'))
        };
        let (first, last) = (*columns.start(), *columns.end());
        let left = numeric(first) && numeric(first - 1);
        let right = numeric(last) && numeric(last + 1);
        if (left && numeric(first - 2)) || (right && numeric(last + 2)) {
            let message = format!("{what} runs out of its columns; the line is misaligned");
            return Err(self.fault_in(&columns, message));
        }
        if left || right {
            let message = format!("{what} is one column out of place; it is read whole");
            self.note(NoteKind::Assumed, message);
        }
        self.packed(first - usize::from(left)..=last + usize::from(right), what)
    }

    /// A number within `range`.
    pub fn within(
        &self,
        columns: Columns,
        what: &str,
        range: RangeInclusive<f64>,
    ) -> Result<f64, Fault> {
        let value = self.number(columns.clone(), what)?;
        check(value, what, range).map_err(|message| self.fault_in(&columns, message))
    }

    /// The same, where a blank cannot mean zero.
    pub fn required(
        &self,
        columns: Columns,
        what: &str,
        range: RangeInclusive<f64>,
    ) -> Result<f64, Fault> {
        if self.field(columns.clone()).is_empty() {
            return Err(self.fault_in(&columns, format!("{what} is missing")));
        }
        self.within(columns, what, range)
    }

    /// Warns if `columns` are blank, in a record that is there to give their value.
    pub fn expect_filled(&self, columns: Columns, what: &str) {
        if self.field(columns).is_empty() {
            self.note(NoteKind::Suspect, format!("{what} is blank, which counts as zero"));
        }
    }

    /// A number that is not negative.
    pub fn amount(&self, columns: Columns, what: &str) -> Result<f64, Fault> {
        self.within(columns, what, 0.0..=f64::INFINITY)
    }

    /// A whole number within `range`.
    pub fn integer(
        &self,
        columns: Columns,
        what: &str,
        range: RangeInclusive<usize>,
    ) -> Result<usize, Fault> {
        let value = self.number(columns.clone(), what)?;
        whole(value, what, range).map_err(|message| self.fault_in(&columns, message))
    }

    /// A whole number within `range`, whatever touches it.
    pub fn packed_integer(
        &self,
        columns: Columns,
        what: &str,
        range: RangeInclusive<usize>,
    ) -> Result<usize, Fault> {
        let value = self.packed(columns.clone(), what)?;
        whole(value, what, range).map_err(|message| self.fault_in(&columns, message))
    }

    /// The code of a plant, subsystem or group.
    pub fn code(&self, columns: Columns, what: &str) -> Result<usize, Fault> {
        self.integer(columns, what, 1..=9999)
    }
}
