//! The result tables, defined once for CSV files, workbooks, Python and studies.

use crate::{Month, Schedule, Solution};

/// The names of the result tables, in the order of [`tables`].
pub(crate) const NAMES: [&str; 6] =
    ["hydro", "thermal", "lines", "subsystems", "constraints", "violations"];

/// Every monthly vector of a schedule, by `&` or `&mut`.
macro_rules! series {
    (&mut $schedule:ident) => { $crate::table::series!($schedule, iter_mut, mut) };
    (&$schedule:ident) => { $crate::table::series!($schedule, iter,) };
    ($schedule:ident, $iter:ident, $($mut:tt)?) => {{
        let hydro = $schedule.hydro.$iter().flat_map(|row| [
            &$($mut)? row.volume, &$($mut)? row.turbined, &$($mut)? row.spill,
            &$($mut)? row.generation, &$($mut)? row.outflow_shortfall,
            &$($mut)? row.withdrawal_shortfall, &$($mut)? row.final_volume_shortfall,
            &$($mut)? row.inflow, &$($mut)? row.net_head, &$($mut)? row.water_value,
            &$($mut)? row.incremental_inflow, &$($mut)? row.evaporation,
            &$($mut)? row.stored_energy,
        ]);
        let subsystems = $schedule.subsystems.$iter().flat_map(|row| [
            &$($mut)? row.demand, &$($mut)? row.hydro, &$($mut)? row.thermal,
            &$($mut)? row.net_import, &$($mut)? row.deficit, &$($mut)? row.surplus,
            &$($mut)? row.marginal_cost, &$($mut)? row.stored_energy,
            &$($mut)? row.max_stored_energy,
        ]);
        hydro
            .chain(subsystems)
            .chain($schedule.thermal.$iter().map(|row| &$($mut)? row.generation))
            .chain($schedule.lines.$iter().map(|row| &$($mut)? row.flow))
            .chain($schedule.constraints.$iter().map(|row| &$($mut)? row.value))
    }};
}
pub(crate) use series;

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

/// The tables `hydro`, `thermal`, `lines`, `subsystems`, `constraints` and `violations`; none at
/// all when the solution has no schedule. Rows go month by month, then in the case's order.
pub fn tables(solution: &Solution) -> Vec<Table> {
    match &solution.schedule {
        Some(schedule) => of_schedule(schedule, solution.start, solution.months),
        None => Vec::new(),
    }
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
                    $(Column::numbers(stringify!($column), cells().map(|(t, row)| row.$column[t])),)*
                ],
            }
        }};
    }
    vec![
        monthly!(hydro: volume, turbined, spill, generation, outflow_shortfall, withdrawal_shortfall,
            final_volume_shortfall, inflow, net_head, water_value, incremental_inflow, evaporation,
            stored_energy),
        monthly!(thermal: generation),
        monthly!(lines: flow),
        monthly!(subsystems: demand, hydro, thermal, net_import, deficit, surplus, marginal_cost,
            stored_energy, max_stored_energy),
        monthly!(constraints: value),
        violations(schedule),
    ]
}

fn violations(schedule: &Schedule) -> Table {
    let rows = || schedule.violations.iter();
    Table {
        name: "violations",
        columns: vec![
            Column::months("month", rows().map(|row| row.month)),
            Column::text("name", rows().map(|row| row.name.as_str())),
            Column::text("limit", rows().map(|row| row.limit.name())),
            Column::numbers("amount", rows().map(|row| row.amount)),
            Column::text("unit", rows().map(|row| row.limit.unit())),
            Column::numbers("cost", rows().map(|row| row.cost)),
        ],
    }
}
