//! Numbers as people and spreadsheets spell them.

use std::cmp::Ordering;

/// A character that is a decimal mark in one country and groups thousands in another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    Point,
    Comma,
}

impl Mark {
    pub fn symbol(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }

    fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }
}

/// What a text can mean as a number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Spelling {
    /// One thing, with the decimal mark that it reveals.
    Certain(f64, Option<Mark>),
    /// Like `1.234`: `fraction` if `mark` is the decimal mark, or else `whole`.
    Either { mark: Mark, fraction: f64, whole: f64 },
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether `text` is like `12.345.678`, with `separator` for the points.
fn is_grouped(text: &str, separator: char) -> bool {
    let mut groups = text.split(separator);
    let first = groups.next().unwrap_or("");
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && is_digits(first)
        && groups.all(|group| group.len() == 3 && is_digits(group))
}

/// The value of `text` if `decimal` is its decimal mark.
fn value(text: &str, decimal: Mark) -> Option<f64> {
    let end = text.find([decimal.symbol(), 'e', 'E']).unwrap_or(text.len());
    let (whole, rest) = text.split_at(end);
    let parsed = match whole.chars().find(|c| !c.is_ascii_digit()) {
        None if decimal == Mark::Point => text.parse(),
        None => text.replacen(',', ".", 1).parse(),
        Some(separator) => {
            let groups = separator == decimal.other().symbol()
                || separator.is_whitespace()
                || matches!(separator, '\'' | '’');
            if !groups || !is_grouped(whole, separator) || rest.contains(['e', 'E']) {
                return None;
            }
            (whole.replace(separator, "") + &rest.replacen(decimal.symbol(), ".", 1)).parse()
        }
    };
    parsed.ok().filter(|value: &f64| value.is_finite())
}

/// `None` unless `text` is a finite number.
#[inline]
pub(crate) fn spell(text: &str) -> Option<Spelling> {
    let (sign, text) = match text.strip_prefix(['-', '−']) {
        Some(rest) => (-1.0, rest),
        None => (1.0, text.strip_prefix('+').unwrap_or(text)),
    };

    if (1..16).contains(&text.len()) && is_digits(text) {
        let whole = text.bytes().fold(0, |sum, digit| 10 * sum + i64::from(digit - b'0'));
        return Some(Spelling::Certain(sign * whole as f64, None));
    }
    let mark = match text.bytes().rfind(|byte| matches!(byte, b'.' | b',')) {
        Some(b'.') => Mark::Point,
        Some(_) => Mark::Comma,
        None => return Some(Spelling::Certain(sign * value(text, Mark::Point)?, None)),
    };
    let read = |decimal| value(text, decimal).map(|value| sign * value);
    match (read(mark), read(mark.other())) {
        (Some(fraction), Some(whole)) => Some(Spelling::Either { mark, fraction, whole }),
        (Some(value), None) => Some(Spelling::Certain(value, Some(mark))),
        (None, Some(value)) => Some(Spelling::Certain(value, Some(mark.other()))),
        (None, None) => None,
    }
}

/// The decimal marks that a table's unambiguous numbers reveal, each by how firmly.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Marks {
    point: Evidence,
    comma: Evidence,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    #[default]
    None,
    /// Only beside an exponent: `1.5e-07` often stays as it was when the rest is localised.
    Weak,
    Firm,
}

impl Marks {
    #[inline]
    pub fn observe(&mut self, text: &str) {
        let mut marks = text.bytes().filter(|byte| matches!(byte, b'.' | b','));
        let known = match (marks.next(), marks.next()) {
            (None, _) => return,
            (Some(b'.'), None) => self.point,
            (Some(_), None) => self.comma,
            // `1.234.567` reveals the mark that it lacks.
            _ => Evidence::None,
        };
        if known != Evidence::Firm
            && let Some(Spelling::Certain(_, Some(mark))) = spell(text)
        {
            let found = if text.contains(['e', 'E']) { Evidence::Weak } else { Evidence::Firm };
            let known = if mark == Mark::Point { &mut self.point } else { &mut self.comma };
            *known = found.max(*known);
        }
    }

    pub fn merge(self, other: Self) -> Self {
        Self { point: self.point.max(other.point), comma: self.comma.max(other.comma) }
    }

    /// The mark, if one prevails.
    pub fn only(self) -> Option<Mark> {
        match self.point.cmp(&self.comma) {
            Ordering::Greater => Some(Mark::Point),
            Ordering::Less => Some(Mark::Comma),
            Ordering::Equal => None,
        }
    }

    pub fn both(self) -> bool {
        self.point == self.comma && self.point != Evidence::None
    }
}
