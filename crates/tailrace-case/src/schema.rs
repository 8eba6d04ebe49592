//! Each table's columns, and how a row is read from them and written to them.

use crate::cells::record::Record;
use crate::columns::{Column, Keyword, Kind, TEXT, optional, required};
use crate::origin::Part;
use crate::{
    Block, Change, ChangeTable, Constraint, ConstraintTerm, DemandKind, DemandPart, Field, Fields,
    Hydro, Line, LossKind, Penalties, Quantity, Ree, ReePlant, Risk, Subsystem, TailraceSegment,
    Thermal, Value,
};

impl Keyword for LossKind {
    const WORDS: &[(&str, Self)] = &[
        ("constant", Self::Constant),
        ("fraction", Self::Fraction),
        ("quadratic", Self::Quadratic),
    ];
}

impl Keyword for Quantity {
    const WORDS: &[(&str, Self)] = &[
        ("generation", Self::Generation),
        ("flow", Self::Flow),
        ("useful_volume", Self::UsefulVolume),
        ("stored_energy", Self::StoredEnergy),
        ("thermal_generation", Self::ThermalGeneration),
        ("turbined", Self::Turbined),
        ("spill", Self::Spill),
        ("diversion", Self::Diversion),
    ];
}

impl Keyword for DemandKind {
    const WORDS: &[(&str, Self)] = &[
        ("load", Self::Load),
        ("wind", Self::Wind),
        ("solar", Self::Solar),
        ("other", Self::Other),
    ];
}

impl Keyword for ChangeTable {
    const WORDS: &[(&str, Self)] = &[
        ("hydro", Self::Hydro),
        ("thermal", Self::Thermal),
        ("lines", Self::Lines),
        ("subsystems", Self::Subsystems),
        ("constraints", Self::Constraints),
        ("penalties", Self::Penalties),
        ("risk", Self::Risk),
    ];
}

/// A row of a table. `read` and `write` go through the cells in the order of `columns`.
pub(crate) trait Row: Sized {
    const PART: Part;
    /// The columns that come before `NUMBERS`.
    const LEADING: &[Column];
    const NUMBERS: &[Field] = &[];
    /// The columns that come after them.
    const TRAILING: &[Column] = &[];

    fn columns() -> Vec<Column> {
        let number = |field: &Field| optional(field.name, Kind::Number(field.default));
        let leading = Self::LEADING.iter().copied().chain(Self::NUMBERS.iter().map(number));
        leading.chain(Self::TRAILING.iter().copied()).collect()
    }

    /// `None` if a fault leaves nothing worth checking further.
    fn read(record: &mut Record) -> Option<Self>;

    fn write(&self) -> Vec<Value>;
}

fn with_numbers<R: Fields<Value = f64>>(mut row: R, record: &mut Record) -> R {
    row.values_mut().for_each(|value| *value = record.number());
    row
}

const CODE: Column = optional("deck_code", Kind::Number(f64::INFINITY));

fn whole(number: Option<u32>) -> Value {
    number.map_or(Value::Empty, |number| Value::Number(number.into()))
}

fn name(name: &Option<String>) -> Value {
    name.as_deref().map_or(Value::Empty, Value::from)
}

fn and<const N: usize>(mut cells: Vec<Value>, trailing: [Value; N]) -> Vec<Value> {
    cells.extend(trailing);
    cells
}

fn cells(texts: &[&str], numbers: impl Iterator<Item = f64>) -> Vec<Value> {
    texts.iter().map(|&text| Value::from(text)).chain(numbers.map(Value::finite)).collect()
}

impl Row for Subsystem {
    const PART: Part = Part::Subsystems;
    const LEADING: &[Column] = &[required("name", TEXT)];
    const NUMBERS: &[Field] = Self::FIELDS;
    const TRAILING: &[Column] = &[CODE];

    fn read(record: &mut Record) -> Option<Self> {
        let row = with_numbers(Self { name: record.text(), ..Self::default() }, record);
        Some(Self { code: record.whole(), ..row })
    }

    fn write(&self) -> Vec<Value> {
        and(cells(&[&self.name], self.values().copied()), [whole(self.code)])
    }
}

impl Row for Hydro {
    const PART: Part = Part::Hydro;
    const LEADING: &[Column] = &[
        required("name", TEXT),
        required("subsystem", TEXT),
        optional("downstream", TEXT),
        optional("loss_kind", Kind::Text("constant")),
        optional("spill_raises_tailrace", Kind::Text("true")),
    ];
    const NUMBERS: &[Field] = Self::FIELDS;
    const TRAILING: &[Column] = &[optional("diversion_to", TEXT), CODE];

    fn read(record: &mut Record) -> Option<Self> {
        let plant = Self {
            name: record.text(),
            subsystem: record.text(),
            downstream: Some(record.text()),
            loss_kind: record.keyword().unwrap_or(LossKind::Constant),
            spill_raises_tailrace: record.boolean().unwrap_or(true),
            ..Self::default()
        };
        let plant = with_numbers(plant, record);
        Some(Self { diversion_to: Some(record.text()), code: record.whole(), ..plant })
    }

    fn write(&self) -> Vec<Value> {
        let texts = [
            &self.name,
            &self.subsystem,
            self.downstream.as_deref().unwrap_or(""),
            self.loss_kind.word(),
            &self.spill_raises_tailrace.to_string(),
        ];
        and(cells(&texts, self.values().copied()), [name(&self.diversion_to), whole(self.code)])
    }
}

impl TailraceSegment {
    /// The values, in the order of `NUMBERS`.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = f64> {
        [self.downstream_level, self.from_flow, self.to_flow].into_iter().chain(self.coefficients)
    }
}

impl Row for TailraceSegment {
    const PART: Part = Part::Tailrace;
    const LEADING: &[Column] = &[required("name", TEXT)];
    const NUMBERS: &[Field] = &[
        Field { name: "downstream_level", default: 0.0 },
        Field { name: "from_flow", default: 0.0 },
        Field { name: "to_flow", default: f64::INFINITY },
        Field { name: "tailrace_0", default: 0.0 },
        Field { name: "tailrace_1", default: 0.0 },
        Field { name: "tailrace_2", default: 0.0 },
        Field { name: "tailrace_3", default: 0.0 },
        Field { name: "tailrace_4", default: 0.0 },
    ];

    fn read(record: &mut Record) -> Option<Self> {
        Some(Self {
            name: record.text(),
            downstream_level: record.number(),
            from_flow: record.number(),
            to_flow: record.number(),
            coefficients: std::array::from_fn(|_| record.number()),
        })
    }

    fn write(&self) -> Vec<Value> {
        cells(&[&self.name], self.numbers())
    }
}

impl Row for Thermal {
    const PART: Part = Part::Thermal;
    const LEADING: &[Column] = &[required("name", TEXT), required("subsystem", TEXT)];
    const NUMBERS: &[Field] = Self::FIELDS;
    const TRAILING: &[Column] = &[CODE];

    fn read(record: &mut Record) -> Option<Self> {
        let (name, subsystem) = (record.text(), record.text());
        let plant = with_numbers(Self { name, subsystem, ..Self::default() }, record);
        Some(Self { code: record.whole(), ..plant })
    }

    fn write(&self) -> Vec<Value> {
        and(cells(&[&self.name, &self.subsystem], self.values().copied()), [whole(self.code)])
    }
}

impl Row for Line {
    const PART: Part = Part::Lines;
    const LEADING: &[Column] =
        &[required("name", TEXT), required("from", TEXT), required("to", TEXT)];
    const NUMBERS: &[Field] = Self::FIELDS;

    fn read(record: &mut Record) -> Option<Self> {
        let (name, from, to) = (record.text(), record.text(), record.text());
        Some(with_numbers(Self { name, from, to, ..Self::default() }, record))
    }

    fn write(&self) -> Vec<Value> {
        cells(&[&self.name, &self.from, &self.to], self.values().copied())
    }
}

impl Row for Constraint {
    const PART: Part = Part::Constraints;
    const LEADING: &[Column] = &[required("name", TEXT)];
    const NUMBERS: &[Field] = Self::FIELDS;
    const TRAILING: &[Column] = &[optional("charge_month", Kind::Number(f64::INFINITY))];

    fn read(record: &mut Record) -> Option<Self> {
        let row = with_numbers(Self { name: record.text(), ..Self::default() }, record);
        Some(Self { charge_month: record.whole(), ..row })
    }

    fn write(&self) -> Vec<Value> {
        and(cells(&[&self.name], self.values().copied()), [whole(self.charge_month)])
    }
}

impl Row for ConstraintTerm {
    const PART: Part = Part::ConstraintTerms;
    const LEADING: &[Column] =
        &[required("constraint", TEXT), required("quantity", TEXT), required("name", TEXT)];
    const NUMBERS: &[Field] = &[Field { name: "weight", default: 1.0 }];

    fn read(record: &mut Record) -> Option<Self> {
        let (constraint, quantity) = (record.text(), record.keyword());
        let (name, weight) = (record.text(), record.number());
        Some(Self { constraint, quantity: quantity?, name, weight })
    }

    fn write(&self) -> Vec<Value> {
        cells(&[&self.constraint, self.quantity.word(), &self.name], [self.weight].into_iter())
    }
}

impl Row for Change {
    const PART: Part = Part::Changes;
    const LEADING: &[Column] = &[
        required("table", TEXT),
        optional("name", TEXT),
        required("field", TEXT),
        required("from", Kind::Month),
        optional("to", Kind::Month),
        required("value", Kind::Number(f64::INFINITY)),
    ];
    const TRAILING: &[Column] = &[optional("block", TEXT)];

    fn read(record: &mut Record) -> Option<Self> {
        let (table, name, field) = (record.keyword::<ChangeTable>(), record.text(), record.text());
        let (from, to, mut value) = (record.month(), record.month(), record.number());
        let table = table?;
        // `none` is minus infinity for a floor.
        if value == f64::INFINITY
            && table.find_field(&field).is_some_and(|index| table.fields()[index].default < 0.0)
        {
            value = -value;
        }
        Some(Self { table, name, field, from: from?, to, value, block: record.block() })
    }

    fn write(&self) -> Vec<Value> {
        vec![
            self.table.word().into(),
            self.name.as_str().into(),
            self.field.as_str().into(),
            self.from.into(),
            self.to.map_or(Value::Empty, Value::from),
            if self.value.is_finite() { Value::Number(self.value) } else { "none".into() },
            name(&self.block),
        ]
    }
}

impl Row for Ree {
    const PART: Part = Part::Rees;
    const LEADING: &[Column] = &[required("name", TEXT), required("subsystem", TEXT), CODE];

    fn read(record: &mut Record) -> Option<Self> {
        Some(Self { name: record.text(), subsystem: record.text(), code: record.whole() })
    }

    fn write(&self) -> Vec<Value> {
        vec![self.name.as_str().into(), self.subsystem.as_str().into(), whole(self.code)]
    }
}

impl ReePlant {
    /// The values, in the order of `NUMBERS`.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = f64> {
        [self.useful_volume, self.tailrace_level, self.forebay_level].into_iter()
    }
}

impl Row for ReePlant {
    const PART: Part = Part::ReePlants;
    const LEADING: &[Column] = &[
        required("name", TEXT),
        required("ree", TEXT),
        optional("copy_of", TEXT),
        optional("downstream", TEXT),
        optional("from", Kind::Month),
    ];
    const NUMBERS: &[Field] = &[
        Field { name: "useful_volume", default: f64::INFINITY },
        Field { name: "tailrace_level", default: f64::INFINITY },
        Field { name: "forebay_level", default: f64::INFINITY },
    ];

    fn read(record: &mut Record) -> Option<Self> {
        Some(Self {
            name: record.text(),
            ree: record.text(),
            copy_of: Some(record.text()),
            downstream: Some(record.text()),
            from: record.month(),
            useful_volume: record.number(),
            tailrace_level: record.number(),
            forebay_level: record.number(),
        })
    }

    fn write(&self) -> Vec<Value> {
        let from = self.from.map_or(Value::Empty, Value::from);
        let (own, ree) = (self.name.as_str().into(), self.ree.as_str().into());
        let leading = [own, ree, name(&self.copy_of), name(&self.downstream), from];
        leading.into_iter().chain(self.numbers().map(Value::finite)).collect()
    }
}

/// A row of a table that has a column per subsystem after those of [`Row`].
pub(crate) trait PowerRow: Row {
    fn power(&self) -> &[f64];

    fn power_mut(&mut self) -> &mut Vec<f64>;
}

impl Row for Block {
    const PART: Part = Part::Blocks;
    const LEADING: &[Column] = &[
        required("month", Kind::Month),
        required("block", TEXT),
        required("share", Kind::Number(0.0)),
    ];

    fn read(record: &mut Record) -> Option<Self> {
        let (month, name) = (record.month(), record.block().unwrap_or_default());
        let share = record.number_or("its share of the month, like 0.25");
        Some(Self::new(month?, name, share, Vec::new()))
    }

    fn write(&self) -> Vec<Value> {
        vec![self.month.into(), self.name.as_str().into(), Value::finite(self.share)]
    }
}

impl PowerRow for Block {
    fn power(&self) -> &[f64] {
        &self.demand
    }

    fn power_mut(&mut self) -> &mut Vec<f64> {
        &mut self.demand
    }
}

impl Row for DemandPart {
    const PART: Part = Part::DemandParts;
    const LEADING: &[Column] =
        &[required("month", Kind::Month), optional("block", TEXT), required("kind", TEXT)];

    fn read(record: &mut Record) -> Option<Self> {
        let (month, block, kind) = (record.month(), record.block(), record.keyword());
        Some(Self::new(month?, block, kind?, Vec::new()))
    }

    fn write(&self) -> Vec<Value> {
        vec![self.month.into(), name(&self.block), self.kind.word().into()]
    }
}

impl PowerRow for DemandPart {
    fn power(&self) -> &[f64] {
        &self.power
    }

    fn power_mut(&mut self) -> &mut Vec<f64> {
        &mut self.power
    }
}

impl ChangeTable {
    /// The fields that a change may set.
    pub(crate) fn fields(self) -> &'static [Field] {
        match self {
            Self::Hydro => <Hydro>::FIELDS,
            Self::Thermal => <Thermal>::FIELDS,
            Self::Lines => <Line>::FIELDS,
            Self::Subsystems => <Subsystem>::FIELDS,
            Self::Constraints => <Constraint>::FIELDS,
            Self::Penalties => <Penalties>::FIELDS,
            Self::Risk => Risk::FIELDS,
        }
    }

    /// The position of a field, however it is typed.
    pub(crate) fn find_field(self, name: &str) -> Option<usize> {
        crate::names::find_word(name, self.fields().iter().map(|field| field.name))
    }
}
