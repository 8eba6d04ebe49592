//! Tables as a workbook, a sheet each.

use rust_xlsxwriter::{DocProperties, Format, Workbook, Worksheet, XlsxError};
use serde_json::Value;

use crate::{Table, Values};

/// In the workbook's properties; it tells a result from a user's own workbook.
pub(super) const MARK: &str = "Tailrace results";

/// What a cell holds.
const CELL_CHARACTERS: usize = 32_767;
/// What a sheet holds below its header.
const SHEET_ROWS: usize = 1_048_575;

/// The workbook's bytes: a `summary` sheet with the plain values of `summary`, then the tables.
pub(crate) fn bytes(summary: &Value, tables: &[Table]) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    workbook.set_properties(&DocProperties::new().set_subject(MARK));
    write_summary(workbook.add_worksheet(), summary)?;
    for table in tables {
        // A longer table goes on in `hydro 2`, `hydro 3`…
        for part in 0..table.rows().div_ceil(SHEET_ROWS).max(1) {
            let sheet = workbook.add_worksheet();
            match part {
                0 => sheet.set_name(table.name)?,
                _ => sheet.set_name(format!("{} {}", table.name, part + 1))?,
            };
            write_table(sheet, table, part * SHEET_ROWS)?;
        }
    }
    workbook.save_to_buffer()
}

fn write_summary(sheet: &mut Worksheet, summary: &Value) -> Result<(), XlsxError> {
    let bold = Format::new().set_bold();
    sheet.set_name("summary")?;
    sheet.set_column_range_width(0, 1, 22)?;
    sheet.write_row_with_format(0, 0, ["field", "value"], &bold)?;
    let fields = summary.as_object().into_iter().flatten();
    // A list of texts, such as the warnings, takes a row for each.
    let cells = fields.flat_map(|(field, value)| {
        let values = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
        values.iter().map(move |value| (field, value))
    });
    let plain = cells.filter(|(_, value)| value.is_string() || value.is_number());
    for (row, (field, value)) in (1..).zip(plain) {
        sheet.write_string(row, 0, field)?;
        match value.as_f64() {
            Some(number) => sheet.write_number(row, 1, number)?,
            None => {
                let text = value.as_str().unwrap_or_default().chars().take(CELL_CHARACTERS);
                sheet.write_string(row, 1, String::from_iter(text))?
            }
        };
    }
    Ok(())
}

fn write_table(sheet: &mut Worksheet, table: &Table, first: usize) -> Result<(), XlsxError> {
    let bold = Format::new().set_bold();
    let rows = (table.rows() - first).min(SHEET_ROWS);
    for (place, column) in (0..).zip(&table.columns) {
        let is_text = matches!(column.values, Values::Text(_));
        let width = (column.name.len() + 4).max(if is_text { 24 } else { 12 });
        sheet.set_column_width(place, width as f64)?;
        sheet.write_string_with_format(0, place, column.name, &bold)?;
        for (row, index) in (1..).zip(first..first + rows) {
            // String cells are never read as formulas, numbers or dates.
            match &column.values {
                Values::Months(months) => sheet.write_string(row, place, months[index])?,
                Values::Text(texts) => sheet.write_string(row, place, &texts[index])?,
                Values::Numbers(numbers) if numbers[index].is_nan() => continue,
                Values::Numbers(numbers) => sheet.write_number(row, place, numbers[index])?,
            };
        }
    }
    sheet.set_freeze_panes(1, 0)?;
    sheet.autofilter(0, 0, rows as u32, table.columns.len() as u16 - 1)?;
    Ok(())
}
