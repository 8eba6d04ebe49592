//! Parquet files, written a row at a time and kept in memory a row group at a time.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use parquet::basic::Compression;
use parquet::data_type::{BoolType, ByteArray, ByteArrayType, DoubleType, Int64Type};
use parquet::errors::ParquetError;
use parquet::file::metadata::ParquetMetaDataReader;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use crate::Error;

const ROW_GROUP: usize = 1 << 16;
/// How `created_by` begins.
const CREATOR: &str = "Tailrace version ";

/// The file of the table called `key`.
pub(crate) fn name(key: impl AsRef<str>) -> String {
    format!("{}.parquet", key.as_ref())
}

/// Whether `path` is a Parquet file that Tailrace wrote.
pub fn is_ours(path: &Path) -> bool {
    // Opening a named pipe would wait for ever.
    let file = path.is_file().then(|| File::open(path).ok()).flatten();
    let footer = file.and_then(|file| ParquetMetaDataReader::new().parse_and_finish(&file).ok());
    footer.is_some_and(|all| {
        all.file_metadata().created_by().is_some_and(|by| by.starts_with(CREATOR))
    })
}

/// The type of a column.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Whole,
    /// Filled like `Whole`, with milliseconds since 1970 in UTC.
    Time,
    Real,
    Text,
    Flag,
}

/// Where the files go, and those created so far.
pub(crate) struct Folder<'a> {
    place: &'a dyn Fn(&str) -> PathBuf,
    names: Vec<String>,
}

impl<'a> Folder<'a> {
    pub fn new(place: &'a dyn Fn(&str) -> PathBuf) -> Self {
        Self { place, names: Vec::new() }
    }

    pub fn create(
        &mut self,
        key: impl AsRef<str>,
        columns: &[(&str, Kind)],
    ) -> Result<Table, Error> {
        let name = name(key);
        let writer = writer(&(self.place)(&name), columns).map_err(|error| failed(&name, error))?;
        self.names.push(name.clone());
        let columns = columns.iter().map(|column| (column.1, Values::default())).collect();
        Ok(Table { name, writer, columns, next: 0, rows: 0, texts: BTreeMap::new() })
    }

    pub fn into_names(self) -> Vec<String> {
        self.names
    }
}

fn failed(name: &str, error: ParquetError) -> Error {
    match error {
        ParquetError::External(cause) => Error::file(name, cause),
        other => Error::file(name, other),
    }
}

fn writer(
    path: &Path,
    columns: &[(&str, Kind)],
) -> Result<SerializedFileWriter<File>, ParquetError> {
    let field = |&(name, kind): &(&str, Kind)| match kind {
        Kind::Whole => format!("required int64 {name};"),
        Kind::Time => format!("required int64 {name} (TIMESTAMP(MILLIS,true));"),
        Kind::Real => format!("required double {name};"),
        Kind::Text => format!("required binary {name} (STRING);"),
        Kind::Flag => format!("required boolean {name};"),
    };
    let fields = String::from_iter(columns.iter().map(field));
    let schema = parse_message_type(&format!("message schema {{ {fields} }}"))?;
    let properties = WriterProperties::builder()
        .set_created_by(format!("{CREATOR}{}", env!("CARGO_PKG_VERSION")))
        .set_compression(Compression::SNAPPY)
        .set_statistics_enabled(EnabledStatistics::None)
        // The footer stays in memory until the file ends, so it is kept small.
        .set_offset_index_disabled(true)
        .build();
    SerializedFileWriter::new(File::create(path)?, Arc::new(schema), Arc::new(properties))
}

/// A column's rows so far, in the vector of its kind.
#[derive(Default)]
struct Values {
    wholes: Vec<i64>,
    reals: Vec<f64>,
    texts: Vec<ByteArray>,
    flags: Vec<bool>,
}

/// A file being written. A row's cells are given from left to right.
pub(crate) struct Table {
    name: String,
    writer: SerializedFileWriter<File>,
    columns: Vec<(Kind, Values)>,
    /// The column of the next cell.
    next: usize,
    rows: usize,
    /// Each text once, for the rows to share.
    texts: BTreeMap<String, ByteArray>,
}

impl Table {
    fn cell(&mut self) -> &mut Values {
        self.next += 1;
        &mut self.columns[self.next - 1].1
    }

    pub fn wholes(&mut self, values: &[i64]) -> &mut Self {
        values.iter().for_each(|&value| self.cell().wholes.push(value));
        self
    }

    pub fn reals(&mut self, values: &[f64]) -> &mut Self {
        // Adding zero turns −0 into 0.
        values.iter().for_each(|&value| self.cell().reals.push(value + 0.0));
        self
    }

    pub fn text(&mut self, text: &str) -> &mut Self {
        let shared = self.texts.get(text).cloned();
        let shared =
            shared.unwrap_or_else(|| self.texts.entry(text.into()).or_insert(text.into()).clone());
        self.cell().texts.push(shared);
        self
    }

    pub fn flag(&mut self, flag: bool) -> &mut Self {
        self.cell().flags.push(flag);
        self
    }

    pub fn end_row(&mut self) -> Result<(), Error> {
        debug_assert_eq!(self.next, self.columns.len());
        (self.next, self.rows) = (0, self.rows + 1);
        if self.rows < ROW_GROUP {
            return Ok(());
        }
        self.flush().map_err(|error| failed(&self.name, error))
    }

    fn flush(&mut self) -> Result<(), ParquetError> {
        if std::mem::take(&mut self.rows) == 0 {
            return Ok(());
        }
        let mut group = self.writer.next_row_group()?;
        for (kind, values) in &mut self.columns {
            let mut column = group.next_column()?.expect("the schema was made from these columns");
            let Values { wholes, reals, texts, flags } = std::mem::take(values);
            match kind {
                Kind::Whole | Kind::Time => {
                    column.typed::<Int64Type>().write_batch(&wholes, None, None)
                }
                Kind::Real => column.typed::<DoubleType>().write_batch(&reals, None, None),
                Kind::Text => column.typed::<ByteArrayType>().write_batch(&texts, None, None),
                Kind::Flag => column.typed::<BoolType>().write_batch(&flags, None, None),
            }?;
            column.close()?;
        }
        group.close().map(drop)
    }

    pub fn close(mut self) -> Result<(), Error> {
        let closed = self.flush().and_then(|()| self.writer.finish().map(drop));
        closed.map_err(|error| failed(&self.name, error))
    }
}
