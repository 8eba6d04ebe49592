//! Tables as CSV: UTF-8, commas, decimal points, and every digit of each number.

use std::io::{self, Write};

use crate::{Table, Values};

/// Writes the header line, after the names in `leading`.
pub(crate) fn write_header(table: &Table, leading: &[&str], out: impl Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    let names = table.columns.iter().map(|column| column.name);
    writer.write_record(leading.iter().copied().chain(names))?;
    writer.flush()
}

/// Writes the rows, each after the cells in `leading`.
pub(crate) fn write_rows(table: &Table, leading: &[&str], out: impl Write) -> io::Result<()> {
    let mut writer = csv::WriterBuilder::new().buffer_capacity(1 << 16).from_writer(out);
    let mut digits = ryu::Buffer::new();
    let mut last_month = (None, String::new());
    for row in 0..table.rows() {
        for text in leading {
            write_text(&mut writer, text)?;
        }
        for column in &table.columns {
            match &column.values {
                Values::Months(months) => {
                    if last_month.0 != Some(months[row]) {
                        last_month = (Some(months[row]), months[row].to_string());
                    }
                    writer.write_field(&last_month.1)?;
                }
                Values::Text(texts) => write_text(&mut writer, &texts[row])?,
                Values::Numbers(numbers) if numbers[row].is_nan() => writer.write_field("")?,
                Values::Numbers(numbers) => writer.write_field(digits.format(numbers[row]))?,
            }
        }
        writer.write_record(None::<&[u8]>)?;
    }
    writer.flush()
}

/// A spreadsheet runs a cell that starts like a formula, quoted or not, so such a name gets a
/// leading apostrophe. So does one that already has apostrophes there, to keep the two apart.
pub(crate) fn write_text(writer: &mut csv::Writer<impl Write>, text: &str) -> csv::Result<()> {
    if is_like_formula(text) {
        writer.write_field(format!("'{text}"))
    } else {
        writer.write_field(text)
    }
}

/// The text that [`write_text`] wrote as `cell`.
pub(crate) fn unmarked(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| is_like_formula(text)).unwrap_or(cell)
}

fn is_like_formula(text: &str) -> bool {
    text.trim_start_matches('\'').trim_start().starts_with(['=', '+', '-', '@'])
}
