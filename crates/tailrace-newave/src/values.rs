//! Names and numbers from the bytes of a field, and their ranges.

use std::ops::RangeInclusive;

/// UTF-8 where valid and Latin-1 otherwise, with runs of blanks and control characters as one blank.
pub(crate) fn decode(bytes: &[u8]) -> String {
    let text = match std::str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => bytes.iter().copied().map(char::from).collect(),
    };
    let words = text.split(|c: char| c.is_whitespace() || c.is_control());
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    words.join(" ")
}

/// The start of `bytes`, fit to quote in a message.
pub(crate) fn quote(bytes: &[u8]) -> String {
    format!("`{}`", decode(&bytes[..bytes.len().min(60)]))
}

/// A finite number as Fortran writes it: `7942.`, `-.315E-17`, `1.5D+02`.
pub(crate) fn parse_number(bytes: &[u8]) -> Option<f64> {
    let text = std::str::from_utf8(bytes).ok()?;
    let value = text.parse::<f64>();
    let value = value.or_else(|_| text.replace(['D', 'd'], "E").parse());
    // Adding zero turns −0 into 0.
    value.ok().filter(|x| x.is_finite()).map(|x| x + 0.0)
}

/// `value`, or why it cannot be `what`.
pub(crate) fn check(value: f64, what: &str, range: RangeInclusive<f64>) -> Result<f64, String> {
    match (range.start(), range.end()) {
        _ if range.contains(&value) => Ok(value),
        (low, &f64::INFINITY) => Err(format!("{what} is {value}; it must be at least {low}")),
        (low, high) => Err(format!("{what} is {value}; it must be from {low} to {high}")),
    }
}

/// `value` as a whole number, or why it cannot be `what`.
pub(crate) fn whole(value: f64, what: &str, range: RangeInclusive<usize>) -> Result<usize, String> {
    if value.fract() != 0.0 {
        return Err(format!("{what} is {value}; it must be a whole number"));
    }
    check(value, what, *range.start() as f64..=*range.end() as f64).map(|value| value as usize)
}
