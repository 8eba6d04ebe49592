//! A case as named tables in memory: what files, DataFrames and pickles are all made from.

use serde::{Deserialize, Serialize};

use crate::columns::Kind;
use crate::origin::Part;
use crate::schema::{PowerRow, Row};
use crate::{
    BySubsystem, Case, CaseData, FORMAT, Fields, Penalties, Risk, Series, Settings, Value,
};

/// One table of a case.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Table {
    /// Its file's name without `.csv`.
    pub name: String,
    /// The columns' names.
    pub headers: Vec<String>,
    /// The cells, row by row.
    pub rows: Vec<Vec<Value>>,
}

/// A whole case. The setting `format` is its version, so a stored copy opens in later releases.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tables {
    /// The keys of `case.toml`; a penalty is named like `penalties.surplus`.
    pub settings: Vec<(String, Value)>,
    /// The tables.
    pub tables: Vec<Table>,
}

/// How much of the format [`Case::to_tables`] spells out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Columns {
    /// Tables with rows, and columns that are not all at their default.
    Used,
    /// Every table and column.
    All,
}

fn table<R: Row>(items: &[R], wanted: Columns) -> Table {
    let columns = R::columns();
    let mut rows: Vec<_> = items.iter().map(R::write).collect();
    let keep: Vec<bool> = (columns.iter().enumerate())
        .map(|(index, column)| {
            let default = match column.kind {
                Kind::Text(text) => text.into(),
                Kind::Number(number) => Value::finite(number),
                Kind::Month => Value::Empty,
            };
            let always = match R::PART {
                // Other programs that read and extend it expect its first six columns.
                Part::Changes => index < R::LEADING.len(),
                _ => wanted == Columns::All || column.required,
            };
            always || rows.iter().any(|row| row[index] != default)
        })
        .collect();
    for row in &mut rows {
        let mut keep = keep.iter();
        row.retain(|_| keep.next() == Some(&true));
    }
    let kept = columns.iter().zip(keep).filter(|(_, keep)| *keep);
    let headers = kept.map(|(column, _)| column.name.into()).collect();
    Table { name: R::PART.name().into(), headers, rows }
}

fn by_subsystem<R: PowerRow>(all: &BySubsystem<R>) -> Table {
    let mut table = table(&all.rows, Columns::All);
    table.headers.extend_from_slice(&all.subsystems);
    for (cells, row) in table.rows.iter_mut().zip(&all.rows) {
        cells.extend(row.power().iter().copied().map(Value::finite));
    }
    table
}

fn series(part: Part, series: &Series) -> Table {
    let names = series.columns.iter().map(|column| column.0.clone());
    let row = |t: usize| {
        let values = series.columns.iter().map(|column| Value::finite(column.1[t]));
        std::iter::once((series.first + t).into()).chain(values).collect()
    };
    Table {
        name: part.name().into(),
        headers: std::iter::once("month".into()).chain(names).collect(),
        rows: (0..series.months()).map(row).collect(),
    }
}

pub(crate) fn settings(data: &CaseData, wanted: Columns) -> Vec<(String, Value)> {
    let settings = &data.settings;
    let (years, risk) = (settings.post_study_years, settings.risk);
    // Left out at their defaults, so that a case without them keeps its fingerprint.
    let if_used = |used: bool, number: f64| match used || wanted == Columns::All {
        true => Value::Number(number),
        false => Value::Empty,
    };
    let general = [
        ("format", Value::Number(FORMAT.into())),
        ("name", Value::Text(settings.name.clone())),
        ("source", settings.source.as_str().into()),
        ("start", settings.start.into()),
        ("months", Value::Number(settings.months as f64)),
        ("inflow_start", settings.inflow_start.map_or(Value::Empty, Value::from)),
        ("annual_discount_rate", Value::Number(settings.annual_discount_rate)),
        ("hours_per_month", settings.hours_per_month.map_or(Value::Empty, Value::Number)),
        ("post_study_years", if_used(years > 0, years as f64)),
        ("lost", settings.lost.join(Settings::LIST_SEPARATOR).as_str().into()),
        ("what_ifs", settings.what_ifs.join(Settings::LIST_SEPARATOR).as_str().into()),
        ("risk.alpha", if_used(risk != Risk::NEUTRAL, risk.alpha)),
        ("risk.lambda", if_used(risk != Risk::NEUTRAL, risk.lambda)),
    ];
    let prices = <Penalties>::FIELDS.iter().zip(data.penalties.values());
    let prices =
        prices.map(|(field, &price)| (format!("penalties.{}", field.name), Value::finite(price)));
    general.into_iter().map(|(key, value)| (key.into(), value)).chain(prices).collect()
}

impl Case {
    /// The case as tables; [`Case::from_tables`] gives it back exactly.
    #[doc(hidden)]
    pub fn to_tables(&self, wanted: Columns) -> Tables {
        let data = self.data();
        let mut all = Tables {
            settings: settings(data, wanted),
            tables: vec![
                table(&data.subsystems, wanted),
                table(&data.hydro, wanted),
                table(&data.tailrace, wanted),
                table(&data.thermal, wanted),
                table(&data.lines, wanted),
                table(&data.constraints, wanted),
                table(&data.constraint_terms, wanted),
                series(Part::Demand, &data.demand),
                series(Part::Inflows, &data.inflows),
                table(&data.changes, wanted),
                series(Part::RecentInflows, &data.recent_inflows),
                by_subsystem(&data.blocks),
                by_subsystem(&data.demand_parts),
                table(&data.rees, wanted),
                table(&data.ree_plants, wanted),
            ],
        };
        if wanted == Columns::Used {
            all.settings.retain(|setting| setting.1 != Value::Empty);
            all.tables.retain(|table| !table.rows.is_empty());
        }
        all
    }

    /// 32 hexadecimal digits that change with the case's content, and not with its files' dialect,
    /// the machine or the release. It detects edits; it is no defence against forgery.
    #[doc(hidden)]
    pub fn fingerprint(&self) -> String {
        let Tables { settings, tables } = self.to_tables(Columns::Used);
        let mut hash = Fnv::default();
        for (key, value) in settings.iter().filter(|setting| setting.0 != "format") {
            hash.text(key);
            hash.value(value);
        }
        for table in &tables {
            hash.text(&table.name);
            table.headers.iter().for_each(|header| hash.text(header));
            table.rows.iter().flatten().for_each(|value| hash.value(value));
        }
        format!("{:032x}", hash.0)
    }
}

/// 128-bit FNV-1a; the standard library's hashers may change between releases.
struct Fnv(u128);

impl Default for Fnv {
    fn default() -> Self {
        Self(0x6c62272e_07bb0142_62b82175_6295c58d)
    }
}

impl Fnv {
    fn bytes(&mut self, tag: u8, bytes: &[u8]) {
        for &byte in [tag].iter().chain(bytes) {
            self.0 = (self.0 ^ u128::from(byte)).wrapping_mul((1 << 88) + 0x13b);
        }
    }

    // The tags are bytes that UTF-8 never uses.
    fn text(&mut self, text: &str) {
        self.bytes(0xff, text.as_bytes());
    }

    fn value(&mut self, value: &Value) {
        match value {
            Value::Empty => self.bytes(0xfd, &[]),
            // Adding zero turns −0 into 0.
            Value::Number(number) => self.bytes(0xfe, &(number + 0.0).to_le_bytes()),
            Value::Text(text) => self.text(text),
        }
    }
}
