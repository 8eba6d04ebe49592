//! The result tables, defined once for CSV files, workbooks, Python and studies.

use crate::{Month, Schedule, Solution};

/// The names of the tables that every schedule has, in the order of [`tables`].
pub(crate) const NAMES: [&str; 7] =
    ["hydro", "thermal", "lines", "subsystems", "constraints", "violations", "rees"];
/// Those that follow them in a schedule with load blocks.
pub(crate) const BY_BLOCK: [&str; 4] =
    ["hydro_blocks", "thermal_blocks", "lines_blocks", "subsystems_blocks"];

/// Calls `visit` with every monthly vector of `schedule`, its blocks' included, and with whether that
/// vector may be empty: a figure that is not known, or that an earlier release did not store.
pub(crate) fn each_series(schedule: &mut Schedule, visit: &mut impl FnMut(&mut Vec<f64>, bool)) {
    macro_rules! visit {
        ($table:ident: $($always:ident),*; $($optional:ident),*) => {
            for row in &mut schedule.$table {
                $(visit(&mut row.$always, false);)*
                $(visit(&mut row.$optional, true);)*
            }
        };
    }
    visit!(hydro: volume, turbined, spill, generation, outflow_shortfall, withdrawal_shortfall,
        final_volume_shortfall, inflow, net_head, water_value, incremental_inflow, evaporation,
        stored_energy; diverted);
    visit!(thermal: generation;);
    visit!(lines: flow;);
    visit!(subsystems: demand, hydro, thermal, net_import, deficit, surplus, marginal_cost,
        stored_energy, max_stored_energy; ear, max_ear, ena, ena_mlt);
    visit!(constraints: value;);
    visit!(rees: ; ear, max_ear, ena, ena_mlt);
    visit!(blocks: share;);
    schedule.blocks.iter_mut().for_each(|block| each_series(&mut block.schedule, visit));
}

/// Named columns of equal length.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Table {
    /// Its file's name without `.csv`, and its sheet's name.
    pub name: &'static str,
    /// Later releases may add columns at the end.
    pub columns: Vec<Column>,
}

/// One column of a [`Table`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Column {
    /// Its header.
    pub name: &'static str,
    /// One value a row.
    pub values: Values,
}

/// The values of a [`Column`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Values {
    /// Calendar months.
    Months(Vec<Month>),
    /// Names, exactly as the case spells them.
    Text(Vec<String>),
    /// Quantities, in the units of the case.
    Numbers(Vec<f64>),
}

impl Table {
    /// How many rows it has.
    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, |column| match &column.values {
            Values::Months(months) => months.len(),
            Values::Text(texts) => texts.len(),
            Values::Numbers(numbers) => numbers.len(),
        })
    }

    /// The values of the column called `name`.
    pub fn column(&self, name: &str) -> Option<&Values> {
        let column = self.columns.iter().find(|column| column.name == name)?;
        Some(&column.values)
    }
}

impl Column {
    pub(crate) fn months(name: &'static str, months: impl Iterator<Item = Month>) -> Self {
        let values = Values::Months(months.collect());
        Self { name, values }
    }

    pub(crate) fn text<'a>(name: &'static str, texts: impl Iterator<Item = &'a str>) -> Self {
        let values = Values::Text(texts.map(str::to_owned).collect());
        Self { name, values }
    }

    pub(crate) fn numbers(name: &'static str, numbers: impl Iterator<Item = f64>) -> Self {
        // Adding zero turns −0 into 0 and changes nothing else.
        let values = Values::Numbers(numbers.map(|number| number + 0.0).collect());
        Self { name, values }
    }
}

/// The tables `hydro`, `thermal`, `lines`, `subsystems`, `constraints`, `violations` and `rees`, then
/// with load blocks the four `*_blocks`; none at all when the solution has no schedule. Rows go month
/// by month, then in the case's order. A figure that is not known is NaN.
pub fn tables(solution: &Solution) -> Vec<Table> {
    match &solution.schedule {
        Some(schedule) => of_schedule(schedule, solution.start, solution.months),
        None => Vec::new(),
    }
}

fn at(values: &[f64], t: usize) -> f64 {
    values.get(t).copied().unwrap_or(f64::NAN)
}

/// The tables of a schedule that runs for `months` months from `start`.
pub(crate) fn of_schedule(schedule: &Schedule, start: Month, months: usize) -> Vec<Table> {
    // A table is named after a field of the schedule, and its columns after the fields of a row.
    macro_rules! monthly {
        ($table:ident: $($column:ident),*) => {{
            let cells = || (0..months).flat_map(|t| schedule.$table.iter().map(move |row| (t, row)));
            Table {
                name: stringify!($table),
                columns: vec![
                    Column::months("month", cells().map(|(t, _)| start + t)),
                    Column::text("name", cells().map(|(_, row)| row.name.as_str())),
                    $(Column::numbers(stringify!($column), cells().map(|(t, row)| at(&row.$column, t))),)*
                ],
            }
        }};
    }
    let mut tables = vec![
        monthly!(hydro: volume, turbined, spill, generation, outflow_shortfall, withdrawal_shortfall,
            final_volume_shortfall, inflow, net_head, water_value, incremental_inflow, evaporation,
            stored_energy, diverted),
        monthly!(thermal: generation),
        monthly!(lines: flow),
        monthly!(subsystems: demand, hydro, thermal, net_import, deficit, surplus, marginal_cost,
            stored_energy, max_stored_energy, ear, max_ear, ena, ena_mlt),
        monthly!(constraints: value),
        violations(schedule),
        monthly!(rees: ear, max_ear, ena, ena_mlt),
    ];
    if !schedule.blocks.is_empty() {
        tables.extend(by_block(schedule, start, months));
    }
    tables
}

/// The month, row and block of each line of a table by block that has so many `rows`. A block is left
/// out of a month in which it has no share.
pub(crate) fn block_cells(
    schedule: &Schedule,
    months: usize,
    rows: usize,
) -> Vec<(usize, usize, usize)> {
    let blocks =
        |t: usize| (0..schedule.blocks.len()).filter(move |&b| schedule.blocks[b].share[t] > 0.0);
    let of_month = |t| (0..rows).flat_map(move |row| blocks(t).map(move |b| (t, row, b)));
    (0..months).flat_map(of_month).collect()
}

fn by_block(schedule: &Schedule, start: Month, months: usize) -> [Table; 4] {
    let blocks = &schedule.blocks;
    macro_rules! by_block {
        ($table:ident: $($column:ident),*) => {{
            let cells = block_cells(schedule, months, schedule.$table.len());
            Table {
                name: concat!(stringify!($table), "_blocks"),
                columns: vec![
                    Column::months("month", cells.iter().map(|&(t, _, _)| start + t)),
                    Column::text("name", cells.iter().map(|&(_, row, _)| schedule.$table[row].name.as_str())),
                    Column::text("block", cells.iter().map(|&(_, _, b)| blocks[b].name.as_str())),
                    $(Column::numbers(
                        stringify!($column),
                        cells.iter().map(|&(t, row, b)| at(&blocks[b].schedule.$table[row].$column, t)),
                    ),)*
                    Column::numbers("share", cells.iter().map(|&(t, _, b)| blocks[b].share[t])),
                ],
            }
        }};
    }
    [
        by_block!(hydro: turbined, spill, generation, outflow_shortfall, net_head, diverted),
        by_block!(thermal: generation),
        by_block!(lines: flow),
        by_block!(subsystems: demand, hydro, thermal, net_import, deficit, surplus, marginal_cost),
    ]
}

fn violations(schedule: &Schedule) -> Table {
    let rows = || schedule.violations.iter();
    let mut columns = vec![
        Column::months("month", rows().map(|row| row.month)),
        Column::text("name", rows().map(|row| row.name.as_str())),
        Column::text("limit", rows().map(|row| row.limit.name())),
        Column::numbers("amount", rows().map(|row| row.amount)),
        Column::text("unit", rows().map(|row| row.limit.unit())),
        Column::numbers("cost", rows().map(|row| row.cost)),
    ];
    if !schedule.blocks.is_empty() {
        columns.push(Column::text("block", rows().map(|row| row.block.as_deref().unwrap_or(""))));
    }
    Table { name: "violations", columns }
}

/// The tables of a schedule with or without `blocks`, with no rows.
pub(crate) fn headers(start: Month, blocks: bool) -> Vec<Table> {
    let mut schedule = Schedule::default();
    schedule.blocks.extend(blocks.then(Default::default));
    of_schedule(&schedule, start, 0)
}
