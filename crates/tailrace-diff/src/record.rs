//! `inputs.json`: enough of a case to tell later where another one differs, without copying it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use tailrace_case::{Case, Columns, Table, Value};
use twox_hash::XxHash3_64;

/// The version of the record. Digests of different versions cannot be compared.
pub(crate) const FORMAT: u32 = 1;
/// Settings that are prose, or that the summary lists.
const UNRECORDED: [&str; 4] = ["format", "source", "lost", "what_ifs"];

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Record {
    /// First, so that the file is known by how it begins.
    pub tailrace_inputs: u32,
    pub currency: Option<String>,
    pub settings: BTreeMap<String, Value>,
    pub tables: BTreeMap<String, Digest>,
}

/// Checksums of a table. Those of its columns and rows do not depend on the rows' order.
#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Digest {
    pub whole: u32,
    pub columns: Vec<(String, u32)>,
    pub rows: Vec<(String, u32)>,
}

/// The text of `inputs.json` for a run of `case`.
pub fn inputs(case: &Case) -> String {
    let all = case.to_tables(Columns::All);
    let recorded =
        |(key, value): &(String, Value)| *value != Value::Empty && !UNRECORDED.contains(&&key[..]);
    let tables = all.tables.iter().filter(|table| !table.rows.is_empty());
    let record = Record {
        tailrace_inputs: FORMAT,
        currency: case.data().settings.source.contains("NEWAVE deck").then(|| "R$".to_owned()),
        tables: tables.map(|table| (table.name.clone(), digest(table))).collect(),
        settings: all.settings.into_iter().filter(recorded).collect(),
    };
    serde_json::to_string(&record).expect("a record has only text keys") + "\n"
}

fn hash(seed: u64, bytes: &[u8]) -> u64 {
    XxHash3_64::oneshot_with_seed(seed, bytes)
}

/// An empty cell counts for nothing, like a column that is not there.
fn hash_cell(seed: u64, cell: &Value) -> u64 {
    match cell {
        Value::Empty => 0,
        // Adding zero turns −0 into 0.
        Value::Number(number) => hash(seed, &(number + 0.0).to_le_bytes()),
        Value::Text(text) => hash(!seed, text.as_bytes()),
    }
}

/// Sums of checksums by name, in the order in which the names came.
#[derive(Default)]
struct Sums<'a> {
    places: BTreeMap<&'a str, usize>,
    sums: Vec<(String, u32)>,
}

impl<'a> Sums<'a> {
    fn add(&mut self, name: &'a str, checksum: u64) {
        let place = *self.places.entry(name).or_insert_with(|| {
            self.sums.push((name.to_owned(), 0));
            self.sums.len() - 1
        });
        self.sums[place].1 = self.sums[place].1.wrapping_add(checksum as u32);
    }
}

fn digest(table: &Table) -> Digest {
    let place = |header: &str| table.headers.iter().position(|one| one == header);
    let of_months = place("month") == Some(0);
    // A change is known by its row and its field, and a term by its constraint.
    let field = place("field").filter(|_| table.name == "changes");
    let key = if field.is_some() { place("name").unwrap_or(0) } else { 0 };
    let keys = Vec::from_iter([place("block"), place("kind"), Some(key)].into_iter().flatten());
    let seeds = Vec::from_iter(table.headers.iter().map(|header| hash(0, header.as_bytes())));
    let mut by_column = vec![0u64; seeds.len()];
    let (mut fields, mut rows, mut whole) = (Sums::default(), Sums::default(), 0);
    for row in &table.rows {
        let own = keys.iter().fold(0, |own, &key| own ^ hash_cell(own, &row[key]));
        let mut checksum = 0u64;
        for ((cell, seed), sum) in row.iter().zip(&seeds).zip(&mut by_column) {
            let cell = hash_cell(seed ^ own, cell);
            (*sum, checksum) = (sum.wrapping_add(cell), checksum.wrapping_add(cell));
        }
        whole = hash(whole, &checksum.to_le_bytes());
        // Hashed again, so that two rows of one name cannot trade values unseen.
        let checksum = hash(0, &checksum.to_le_bytes());
        if let (Value::Text(name), false) = (&row[key], of_months) {
            rows.add(name, checksum);
        }
        if let Some(Value::Text(name)) = field.map(|field| &row[field]) {
            fields.add(name, checksum);
        }
    }
    let columns = (table.headers.iter().zip(by_column).skip(1))
        .map(|(header, sum)| (header.clone(), sum as u32))
        .filter(|column| column.1 != 0);
    let columns = if field.is_some() { fields.sums } else { columns.collect() };
    Digest { whole: whole as u32, columns, rows: rows.sums }
}
