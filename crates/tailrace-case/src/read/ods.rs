//! OpenDocument workbooks.

use std::io::Cursor;

use calamine::{Data, Ods, Reader};

use crate::cells::grid::{Cell, Grid, Refusal};
use crate::names::trim;
use crate::{Month, limits};

pub(super) type Book<'a> = Ods<Cursor<&'a [u8]>>;

/// How often a row or cell is repeated, from its opening tag.
fn repeats(tag: &str, attribute: &str) -> u64 {
    let value = tag.split_once(attribute).and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
    value
        .map_or(1, |count| count.trim().parse().unwrap_or(u64::from(u32::MAX)))
        .min(u32::MAX.into())
}

/// Refuses `content.xml` if its repeated rows and cells would fill the memory. The library spells
/// out every sheet, up to its last filled row and column, before anything can be asked of it.
pub(super) fn check_extent(content: &str) -> Result<(), String> {
    let (mut cells, mut bytes) = (0_u64, 0_u64);
    for sheet in content.split("<table:table ").skip(1) {
        let (mut rows, mut height, mut width) = (0, 0, 0);
        for row in sheet.split("<table:table-row").skip(1) {
            let copies = repeats(row.split('>').next().unwrap_or(row), "rows-repeated");
            rows += copies;
            let mut columns = 0;
            for cell in row.split("table-cell").filter(|cell| cell.starts_with([' ', '/', '\n'])) {
                let tag = cell.split('>').next().unwrap_or(cell);
                let count = repeats(tag, "columns-repeated");
                columns += count;
                if tag.contains("value") || tag.contains("formula") {
                    (height, width) = (rows, columns.max(width));
                    let size = count.saturating_mul(copies).saturating_mul(cell.len() as u64);
                    bytes = bytes.saturating_add(size);
                }
            }
        }
        cells = cells.saturating_add(height.saturating_mul(width));
    }
    if cells > limits::CELLS as u64 || bytes > 2 * limits::UNPACKED_BYTES {
        return Err(format!("its sheets span more than the limit of {} cells", limits::CELLS));
    }
    Ok(())
}

/// The filled cells of a sheet; a formula gives the value saved with it.
pub(super) fn grid(book: &mut Book, sheet: &str) -> Result<Grid, Refusal> {
    let unreadable = |cause: calamine::OdsError| (1, format!("cannot be read: {cause}"));
    let values = book.worksheet_range(sheet).map_err(unreadable)?;
    let formulas = book.worksheet_formula(sheet).map_err(unreadable)?;
    let (top, left) = values.start().unwrap_or_default();
    let filled =
        values.used_cells().map(|(row, column, _)| (top + row as u32, left + column as u32));
    let (top, left) = formulas.start().unwrap_or_default();
    let computed =
        formulas.used_cells().map(|(row, column, _)| (top + row as u32, left + column as u32));
    let mut places: Vec<_> = filled.chain(computed).collect();
    places.sort_unstable();
    places.dedup();
    let mut grid = Grid::default();
    for place in places {
        let error;
        let cell = match values.get_value(place).unwrap_or(&Data::Empty) {
            Data::Empty => Cell::Broken(
                "the formula has no saved value; open the workbook in a spreadsheet and save it",
            ),
            Data::Int(whole) => Cell::Number(*whole as f64),
            Data::Float(value) if value.is_nan() => Cell::Text("NaN"),
            Data::Float(value) => Cell::Number(*value),
            Data::String(text) => Cell::Text(trim(text)),
            Data::Bool(true) => Cell::Text("true"),
            Data::Bool(false) => Cell::Text("false"),
            Data::Error(kind) => {
                error = format!("#{}", kind.to_string().trim_start_matches('#'));
                Cell::Broken(&error)
            }
            other => {
                let month =
                    other.to_string().get(..7).and_then(|month| month.parse::<Month>().ok());
                month
                    .map_or(Cell::Broken("the cell holds a time or an impossible date"), Cell::Date)
            }
        };
        grid.push(place.0 as usize + 1, place.1 as usize, cell)?;
    }
    Ok(grid)
}
