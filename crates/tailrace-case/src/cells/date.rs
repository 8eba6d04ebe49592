//! Months as people and spreadsheets spell them.

use crate::Month;

const ENGLISH: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const PORTUGUESE: [&str; 12] = [
    "janeiro",
    "fevereiro",
    "março",
    "abril",
    "maio",
    "junho",
    "julho",
    "agosto",
    "setembro",
    "outubro",
    "novembro",
    "dezembro",
];

/// A piece of a date.
#[derive(Clone, Copy)]
enum Token {
    /// Its value and its count of digits.
    Digits(u32, usize),
    /// A month's name, as its number.
    Name(u32),
}

/// A year as written.
#[derive(Clone, Copy)]
enum Year {
    Full(u32),
    TwoDigits(u32),
}

/// What a text says of a month.
enum Spelling {
    Certain(Year, u32),
    /// A day and a month, in an unknown order.
    Either(Year, u32, u32),
}

/// Whether `text` is shaped like `2021-01`, which needs no analysis.
fn is_standard(text: &str) -> bool {
    matches!(text.as_bytes(), [b'0'..=b'9', _, _, b'0'..=b'9', b'-', b'0'..=b'9', b'0'..=b'9'])
}

fn token(piece: &str) -> Option<Token> {
    if piece.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some(Token::Digits(piece.parse().ok()?, piece.len()));
    }
    let name = piece.to_lowercase().replace("marco", "março");
    let starts = |full: &str| name.len() >= 3 && full.starts_with(&name);
    let index = (0..12).find(|&index| starts(ENGLISH[index]) || starts(PORTUGUESE[index]))?;
    Some(Token::Name(index as u32 + 1))
}

fn spell(text: &str) -> Option<Spelling> {
    use Token::{Digits, Name};
    // A time of day starts at the space or `T` before the first colon.
    let date = match text.find(':') {
        Some(colon) => &text[..text[..colon].rfind([' ', 'T'])?],
        None => text,
    };
    let pieces = date.split(|c: char| c.is_whitespace() || "-/.,".contains(c));
    let pieces = pieces.filter(|piece| !piece.is_empty() && !piece.eq_ignore_ascii_case("de"));
    let tokens: Vec<Token> = pieces.take(4).map(token).collect::<Option<_>>()?;
    let year = |value, digits| match digits {
        4 => Some(Year::Full(value)),
        2 => Some(Year::TwoDigits(value)),
        _ => None,
    };
    Some(match tokens[..] {
        [Digits(both, 6)] => Spelling::Certain(Year::Full(both / 100), both % 100),
        // As a number, 2021.10 would have lost its zero.
        [Digits(_, 4), Digits(_, 1)] if date.contains(['.', ',']) => return None,
        [Digits(full, 4), Digits(month, 1..=2) | Name(month)]
        | [Digits(full, 4), Digits(month, 1..=2) | Name(month), Digits(1..=31, 1..=2)]
        | [Digits(month, 1..=2), Digits(full, 4)] => Spelling::Certain(Year::Full(full), month),
        [Digits(month, 1..=2), Digits(short, 2)] if date.contains('/') => {
            Spelling::Certain(Year::TwoDigits(short), month)
        }
        [Name(month), Digits(value, digits)]
        | [Digits(1..=31, 1..=2), Name(month), Digits(value, digits)]
        | [Name(month), Digits(1..=31, 1..=2), Digits(value, digits)] => {
            Spelling::Certain(year(value, digits)?, month)
        }
        // `21-01-01` could start with its year.
        [Digits(first @ 1..=31, 1..=2), Digits(second @ 1..=31, 1..=2), Digits(value, digits)]
            if digits == 4 || date.contains('/') =>
        {
            Spelling::Either(year(value, digits)?, first, second)
        }
        _ => return None,
    })
}

/// What a table's dates reveal about `01/02/2021`, and the century of its two-digit years.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Calendar {
    /// The values seen in the first and in the second place, one bit each.
    seen: (u32, u32),
    /// A two-digit year is the one among the hundred from here; without it, it is refused.
    pub century_from: Option<i32>,
}

impl Calendar {
    pub fn observe(&mut self, text: &str) {
        if !is_standard(text)
            && let Some(Spelling::Either(_, first, second)) = spell(text)
        {
            self.seen = (self.seen.0 | 1 << first, self.seen.1 | 1 << second);
        }
    }

    /// Whether the day comes first, if the table shows it.
    fn day_first(self) -> Option<bool> {
        let (first, second) = self.seen;
        let only_ones = |seen: u32| seen == 1 << 1;
        match (first >> 13 != 0, second >> 13 != 0) {
            (true, true) => None,
            (true, false) => Some(true),
            (false, true) => Some(false),
            // A monthly table repeats the day and varies the month.
            _ if only_ones(first) || (first.count_ones() == 1 && second.count_ones() > 2) => {
                Some(true)
            }
            _ if only_ones(second) && first.count_ones() > 2 => Some(false),
            _ => None,
        }
    }

    /// The month or, as the end of a sentence about `text`, why it is none.
    pub fn month(self, text: &str) -> Result<Month, &'static str> {
        const NOT_A_MONTH: &str = "is not a month; write it as YYYY-MM, like 2021-01";
        if is_standard(text) {
            return text.parse().map_err(|_| NOT_A_MONTH);
        }
        let (year, number) = match spell(text).ok_or(NOT_A_MONTH)? {
            Spelling::Certain(year, number) => (year, Some(number)),
            Spelling::Either(year, first, second) if first == second || first.max(second) > 12 => {
                (year, Some(first.min(second)))
            }
            Spelling::Either(year, first, second) => {
                (year, self.day_first().map(|day_first| if day_first { second } else { first }))
            }
        };
        let year = match (year, self.century_from) {
            (Year::Full(year), _) => year as i32,
            (Year::TwoDigits(year), Some(from)) => from + (year as i32 - from).rem_euclid(100),
            (Year::TwoDigits(_), None) => {
                return Err(
                    "has a two-digit year, which is ambiguous: it could be of any century; write all four digits, like 1931-01",
                );
            }
        };
        let number = number
            .ok_or("is ambiguous: it could be day/month or month/day; write it as YYYY-MM")?;
        Month::new(year, number).ok_or(NOT_A_MONTH)
    }
}
