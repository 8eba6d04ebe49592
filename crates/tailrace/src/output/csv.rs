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

/// Bytes gathered before each write.
const BUFFER: usize = 1 << 16;

/// Writes the rows, each after the cells in `leading`. A study has millions of cells, nearly all numbers,
/// so only the texts go through the `csv` crate's search for what needs quotes.
pub(crate) fn write_rows(table: &Table, leading: &[&str], mut out: impl Write) -> io::Result<()> {
    let (mut start, mut buffer) = (Vec::new(), Vec::with_capacity(BUFFER + 1024));
    for text in leading {
        push_text(&mut start, text)?;
        start.push(b',');
    }
    let (mut digits, mut last_month) = (zmij::Buffer::new(), (None, String::new()));
    for row in 0..table.rows() {
        buffer.extend_from_slice(&start);
        for column in &table.columns {
            match &column.values {
                Values::Months(months) => {
                    if last_month.0 != Some(months[row]) {
                        last_month = (Some(months[row]), months[row].to_string());
                    }
                    buffer.extend_from_slice(last_month.1.as_bytes());
                }
                Values::Text(texts) => push_text(&mut buffer, &texts[row])?,
                Values::Numbers(numbers) => match numbers[row] {
                    number if number.to_bits() == 0 => buffer.extend_from_slice(b"0.0"),
                    number if number.is_nan() => {}
                    number => buffer.extend_from_slice(digits.format(number).as_bytes()),
                },
            }
            buffer.push(b',');
        }
        buffer.pop();
        buffer.push(b'\n');
        if buffer.len() >= BUFFER {
            out.write_all(&buffer)?;
            buffer.clear();
        }
    }
    out.write_all(&buffer)?;
    out.flush()
}

/// Appends one cell as [`write_text`] writes it.
fn push_text(buffer: &mut Vec<u8>, text: &str) -> io::Result<()> {
    if is_like_formula(text) || text.bytes().any(|byte| matches!(byte, b',' | b'"' | b'\n' | b'\r'))
    {
        let mut writer = csv::WriterBuilder::new().buffer_capacity(64).from_writer(&mut *buffer);
        write_text(&mut writer, text)?;
        // The end of the record closes the quotes.
        writer.write_record(None::<&[u8]>)?;
        writer.flush()?;
        drop(writer);
        buffer.pop();
    } else {
        buffer.extend_from_slice(text.as_bytes());
    }
    Ok(())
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
