//! Everything that reaches the terminal. A closed pipe is not an error, and no control character
//! of a user's text gets through.

use std::fmt::Display;
use std::io::{self, Write};

use indicatif::{ProgressBar, ProgressStyle};

/// Writes one line of results to standard output.
pub fn say(line: impl Display) {
    let written = writeln!(io::stdout(), "{}", printable(&line.to_string()));
    if let Some(error) = written.err().filter(|e| e.kind() != io::ErrorKind::BrokenPipe) {
        remark(format_args!("error: cannot write standard output: {error}"));
        std::process::exit(crate::BAD_INPUT.into());
    }
}

/// Writes one line of progress, warning or error to standard error.
pub fn remark(line: impl Display) {
    // There is nowhere left to report a failure.
    let _ = writeln!(io::stderr(), "{}", printable(&line.to_string()));
}

/// A progress line on standard error, drawn only on a terminal.
pub fn progress(template: &str, length: Option<u64>) -> ProgressBar {
    let bar = length.map_or_else(ProgressBar::no_length, ProgressBar::new);
    bar.with_style(ProgressStyle::with_template(template).expect("a template of our own"))
}

/// `text` with line breaks, escape codes and reordering marks spelled out.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            safe.extend(c.escape_default());
        } else {
            safe.push(c);
        }
    }
    safe
}

/// `value` with commas between thousands and `decimals` places.
pub fn grouped(value: f64, decimals: usize) -> String {
    let mut text = format!("{:.decimals$}", value.abs());
    let is_zero = text.chars().all(|c| matches!(c, '0' | '.'));
    let whole = text.find('.').unwrap_or(text.len());
    for place in (1..whole).rev().filter(|place| (whole - place) % 3 == 0) {
        text.insert(place, ',');
    }
    if value < 0.0 && !is_zero {
        text.insert(0, '-');
    }
    text
}

/// "64%", or a dash for a share that does not exist.
pub fn percent(share: Option<f64>) -> String {
    let share = share.filter(|share| share.is_finite());
    share.map_or_else(|| "-".into(), |share| grouped(100.0 * share, 0) + "%")
}

/// "1 month" or "60 months".
pub fn counted(count: usize, noun: &str) -> String {
    let plural = if count == 1 { "" } else { "s" };
    format!("{} {noun}{plural}", grouped(count as f64, 0))
}

/// Writes `rows` to standard output in columns: the first `text_columns` flush left, the others
/// flush right.
pub fn say_table(rows: &[Vec<String>], text_columns: usize) {
    let width = |column: usize| {
        let cells = rows.iter().filter_map(|row| row.get(column));
        cells.map(|cell| printable(cell).chars().count()).max()
    };
    let widths: Vec<usize> = (0..).map_while(width).collect();
    for row in rows {
        let mut line = String::new();
        for (column, (cell, &width)) in row.iter().zip(&widths).enumerate() {
            let cell = printable(cell);
            let padding = " ".repeat(width - cell.chars().count());
            if column < text_columns {
                line.extend(["  ", &cell, &padding]);
            } else {
                line.extend(["  ", &padding, &cell]);
            }
        }
        say(line.trim_end());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thousands_are_grouped_and_zero_has_no_sign() {
        assert_eq!(grouped(86_909_306_305.4, 0), "86,909,306,305");
        assert_eq!(grouped(-999.996, 2), "-1,000.00");
        assert_eq!(grouped(999.0, 0), "999");
        assert_eq!(grouped(-1e-9, 2), "0.00");
    }
}
