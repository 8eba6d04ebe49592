//! A solve's schedule beside the limits of its case, as `solution/overview.js` reads it.

use serde::Serialize;
use tailrace::{BlockSchedule, Case, Limit, Month, Quantity, Schedule, SubsystemSchedule};
use tailrace_case::Horizon;

use crate::plotted::Plotted;
use crate::{blocks, thermal};

#[derive(Serialize)]
pub(crate) struct Rows<'a> {
    hydro: Vec<Row<'a>>,
    thermal: Vec<Row<'a>>,
    lines: Vec<Row<'a>>,
    subsystems: Vec<Row<'a>>,
    rees: Vec<Row<'a>>,
    blocks: Vec<Block<'a>>,
    constraints: Vec<Row<'a>>,
    /// Month, name, limit, amount and cost.
    violations: Vec<(Month, &'a str, Limit, f32, f64)>,
}

#[derive(Serialize)]
struct Block<'a> {
    name: &'a str,
    share: Plotted,
    subsystems: Vec<Row<'a>>,
}

/// A plant, line, subsystem, REE or constraint. Links are row numbers.
#[derive(Default, Serialize)]
struct Row<'a> {
    name: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    subsystem: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    downstream: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ends: Option<(usize, usize)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<&'static str>,
    /// A thermal plant's, in present value.
    #[serde(skip_serializing_if = "Option::is_none")]
    cost: Option<f64>,
    /// A constraint's: weight, quantity and name.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    terms: Vec<(f64, String, &'a str)>,
    series: std::collections::BTreeMap<&'static str, Plotted>,
}

/// The named fields of `$row`, as entries of [`Row::series`].
macro_rules! series {
    ($row:expr; $($field:ident),*) => { [$((stringify!($field), Plotted::from(&$row.$field))),*] };
}

/// What meets a subsystem's demand, and at what price.
fn supply(row: &SubsystemSchedule) -> Row<'_> {
    let series = series!(row; demand, hydro, thermal, net_import, deficit, surplus, marginal_cost);
    Row { name: &row.name, series: series.into(), ..Row::default() }
}

fn subsystem(row: &SubsystemSchedule) -> Row<'_> {
    // A solution stored before EAR was counted has only the other measure.
    let (ear, max_ear) = match row.max_ear.is_empty() {
        true => (&row.stored_energy, &row.max_stored_energy),
        false => (&row.ear, &row.max_ear),
    };
    let mut own = supply(row);
    own.series.extend([("ear", ear.into()), ("max_ear", max_ear.into())]);
    own.series.extend(series!(row; ena, ena_mlt));
    own
}

fn block(block: &BlockSchedule) -> Block<'_> {
    let subsystems = block.schedule.subsystems.iter().map(supply).collect();
    Block { name: &block.name, share: Plotted::from(&block.share), subsystems }
}

impl<'a> Rows<'a> {
    pub fn new(case: &'a Case, schedule: &'a Schedule, horizon: &Horizon) -> Self {
        let network = &horizon.network;
        // Each row of a table, with the named series of its schedule and of its case.
        macro_rules! rows {
            ($table:ident: $($result:ident),*; $($given:ident),*; $rest:expr) => {
                (schedule.$table.iter().enumerate())
                    .map(|(i, row)| {
                        let mut own = Row { name: &row.name, ..$rest(i) };
                        own.series.extend(series!(row; $($result),*));
                        own.series.extend([$(
                            (stringify!($given), blocks::monthly(horizon, &horizon.$table[i].$given))
                        ),*]);
                        own
                    })
                    .collect()
            };
        }
        let thermal_plant = |i: usize| {
            let ranges = Vec::from_iter((0..horizon.months).map(|t| thermal::range(horizon, i, t)));
            let limit = |side: usize| ranges.iter().map(|range| range[side]).collect();
            Row {
                subsystem: Some(network.thermal_subsystem[i]),
                cost: Some(thermal::cost(horizon, schedule, i)),
                series: [("min_generation", limit(0)), ("max_generation", limit(1))].into(),
                ..Row::default()
            }
        };
        let terms = |constraint: &str| {
            let all = case.data().constraint_terms.iter();
            let own = all.filter(|term| term.constraint == constraint);
            own.map(|term| (term.weight, format!("{:?}", term.quantity), &term.name[..])).collect()
        };
        let rees = schedule.rees.iter().map(|row| {
            // An REE that the case does not list is named after its subsystem.
            let listed = case.data().rees.iter().find(|ree| ree.name == row.name);
            let area = listed.map_or(&row.name, |ree| &ree.subsystem);
            Row {
                name: &row.name,
                subsystem: schedule.subsystems.iter().position(|one| one.name == *area),
                series: series!(row; ear, max_ear, ena, ena_mlt).into(),
                ..Row::default()
            }
        });
        let violations = schedule.violations.iter();
        Self {
            hydro: rows!(hydro: volume, turbined, spill, diverted, generation, inflow, net_head,
            water_value;
            min_volume, max_volume, operating_min_volume, min_final_volume, min_turbined,
            max_turbined, operating_min_turbined, operating_max_turbined, max_spill, min_outflow,
            max_outflow, min_generation, max_generation;
            |i: usize| Row {
                subsystem: Some(network.hydro_subsystem[i]),
                downstream: network.downstream[i],
                ..Row::default()
            }),
            thermal: rows!(thermal: generation; cost_1, cost_2; thermal_plant),
            lines: rows!(lines: flow; min_flow, max_flow;
            |i: usize| Row { ends: Some(network.line_ends[i]), ..Row::default() }),
            subsystems: schedule.subsystems.iter().map(subsystem).collect(),
            rees: rees.collect(),
            blocks: schedule.blocks.iter().map(block).collect(),
            constraints: rows!(constraints: value; min, max;
            |i: usize| Row {
                unit: unit_of_sum(&network.terms[i]),
                terms: terms(&schedule.constraints[i].name),
                ..Row::default()
            }),
            violations: violations
                .map(|v| (v.month, v.name.as_str(), v.limit, v.amount as f32, v.cost))
                .collect(),
        }
    }
}

/// The key in `UNITS` of `page.js` that all the terms share, if they do.
fn unit_of_sum(terms: &[tailrace_case::Term]) -> Option<&'static str> {
    let mut units = terms.iter().map(|term| match term.quantity {
        Quantity::UsefulVolume => "volume",
        Quantity::StoredEnergy => "energy",
        Quantity::Turbined | Quantity::Spill | Quantity::Diversion => "flow",
        _ => "power",
    });
    let first = units.next()?;
    units.all(|unit| unit == first).then_some(first)
}
