//! A table of any length, met a page of rows at a time.

use std::io::Read;
use std::path::Path;

use crate::Fault;
use crate::cells::grid::Grid;
use crate::cells::sheet::{Content, Sheet, Vocabulary, refusal};
use crate::cells::text::Decoder;
use crate::read::{self, unreadable};

const PAGE_BYTES: u64 = 1 << 20;
const LONGEST_LINE: usize = 16 << 20;

/// Shows `visitor` the table's header with each page of its rows, until it answers false.
/// A workbook's table is its first sheet, as one page.
pub(super) fn visit(
    path: &Path,
    vocabulary: Vocabulary,
    mut visitor: impl FnMut(&mut Sheet) -> Result<bool, Fault>,
) -> Result<(), Fault> {
    let label = path.display().to_string();
    if read::is_workbook(path) {
        let bytes = read::read_bytes(path, &label)?;
        let mut workbook =
            read::open_workbook(&bytes).map_err(|cause| unreadable(&label, cause))?;
        let name = workbook.sheet_names().into_iter().next().unwrap_or_default();
        let label = read::sheet_label(&label, &name);
        let grid = read::read_grid(&mut workbook, &name, &label)?;
        if let Some(mut sheet) = Sheet::open(&label, Content::Cells(grid), vocabulary)? {
            visitor(&mut sheet)?;
        }
        return Ok(());
    }

    let mut file = read::open_file(path).map_err(|cause| unreadable(&label, cause))?;
    let mut next_bytes = || {
        let mut bytes = Vec::new();
        let read = file.by_ref().take(PAGE_BYTES).read_to_end(&mut bytes);
        read.map(|_| bytes).map_err(|cause| unreadable(&label, cause))
    };
    let mut bytes = next_bytes()?;
    let mut decoder = Decoder::new(&bytes).map_err(|cause| unreadable(&label, cause))?;
    let (mut sheet, mut row): (Option<Sheet>, _) = (None, 1);
    loop {
        let last = (bytes.len() as u64) < PAGE_BYTES;
        let text = decoder.feed(bytes, last);
        let rows = text.bytes().filter(|&byte| byte == b'\n').count();
        if decoder.pending() > LONGEST_LINE {
            return Err(refusal(&label, (row + rows, "the row never ends".into())));
        }
        if let Some(sheet) = &mut sheet {
            let separator = sheet.dialect.separator.unwrap_or(b',');
            (sheet.grid, sheet.body) = (Grid::default(), 0);
            sheet
                .grid
                .split(&text, separator, row, usize::MAX)
                .map_err(|why| refusal(&label, why))?;
        } else if row == 1 {
            sheet = Sheet::open(&label, Content::Text(text), vocabulary)?;
        }
        row += rows;
        let wanted = sheet.as_mut().map_or(Ok(row == 1), &mut visitor)?;
        if last || !wanted {
            return Ok(());
        }
        bytes = next_bytes()?;
    }
}
