//! The page of one solve: its schedule beside the limits of its case.

use serde::Serialize;
use tailrace::{
    Case, Cause, Conflict, Costs, Error, Fault, Iteration, Limit, Month, Options, Quantity,
    Residuals, Schedule, Solution, Status,
};
use tailrace_case::{Horizon, Monthly};

use crate::Language;
use crate::page::{Common, Plotted, page, units};

const SCRIPTS: [&str; 6] = [
    include_str!("../assets/solution/overview.js"),
    include_str!("../assets/solution/system.js"),
    include_str!("../assets/solution/cascade.js"),
    include_str!("../assets/solution/plants.js"),
    include_str!("../assets/solution/solver.js"),
    include_str!("../assets/solution/main.js"),
];

/// The report of `solution`, as one HTML page. It is an error if `case` is not the one solved.
pub fn report(case: &Case, solution: &Solution, language: Language) -> Result<String, Error> {
    let horizon = case.horizon(Some(solution.months), Some(solution.inflow_start))?;
    let schedule = solution.schedule.as_ref();
    if horizon.start != solution.start || schedule.is_some_and(|s| !same_rows(s, &horizon)) {
        return Err(Fault::new("", "the solution is not a solution of this case").into());
    }
    let unmet = solution.conflicts.iter().map(|conflict| conflict.limit);
    let broken = schedule.into_iter().flat_map(|s| &s.violations);
    let limits = unmet.chain(broken.map(|violation| violation.limit));
    let common = Common {
        name: &case.data().settings.name,
        currency: tailrace::currency(case),
        transit: tailrace::transit_nodes(case),
        warnings: &tailrace::warnings(case),
        units: units(limits),
    };
    let data = Data {
        status: solution.status,
        start: solution.start,
        inflow_start: solution.inflow_start,
        months: solution.months,
        options: &solution.options,
        costs: solution.costs,
        residuals: solution.residuals,
        conflicts: &solution.conflicts,
        cause: solution.cause,
        advice: solution.advice.as_deref(),
        iterations: solution.iterations,
        solve_seconds: solution.solve_seconds,
        log: &solution.log,
        schedule: schedule.map(|schedule| Rows::new(case, schedule, &horizon)),
    };
    Ok(page(&common, language, &data, &SCRIPTS))
}

pub(crate) fn same_rows(schedule: &Schedule, horizon: &Horizon) -> bool {
    macro_rules! same {
        ($($table:ident),*) => {
            $(schedule.$table.iter().map(|row| &row.name).eq(horizon.$table.iter().map(|row| &row.name)))&&*
        };
    }
    same!(hydro, thermal, lines, subsystems, constraints)
}

#[derive(Serialize)]
struct Data<'a> {
    status: Status,
    start: Month,
    inflow_start: Month,
    months: usize,
    options: &'a Options,
    costs: Option<Costs>,
    residuals: Option<Residuals>,
    conflicts: &'a [Conflict],
    cause: Option<Cause>,
    advice: Option<&'a str>,
    iterations: usize,
    solve_seconds: f64,
    log: &'a [Iteration],
    schedule: Option<Rows<'a>>,
}

#[derive(Serialize)]
struct Rows<'a> {
    hydro: Vec<Row<'a>>,
    thermal: Vec<Row<'a>>,
    lines: Vec<Row<'a>>,
    subsystems: Vec<Row<'a>>,
    constraints: Vec<Row<'a>>,
    /// Month, name, limit, amount and cost.
    violations: Vec<(Month, &'a str, Limit, f32, f64)>,
}

/// A plant, line, subsystem or constraint. Links are row numbers.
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
    /// A constraint's: weight, quantity and name.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    terms: Vec<(f64, String, &'a str)>,
    series: std::collections::BTreeMap<&'static str, Plotted>,
}

impl<'a> Rows<'a> {
    fn new(case: &'a Case, schedule: &'a Schedule, horizon: &Horizon) -> Self {
        let network = &horizon.network;
        let monthly = |value: &Monthly| match value {
            Monthly::Constant(value) => Plotted::from_iter([*value]),
            Monthly::Varying(values) => values.iter().copied().collect(),
        };
        // Each row of a table, with the named series of its schedule and of its case.
        macro_rules! rows {
            ($table:ident: $($result:ident),*; $($given:ident),*; $links:expr) => {
                (schedule.$table.iter().enumerate())
                    .map(|(i, row)| Row {
                        name: &row.name,
                        series: [
                            $((stringify!($result), Plotted::from(&row.$result)),)*
                            $((stringify!($given), monthly(&horizon.$table[i].$given)),)*
                        ]
                        .into(),
                        ..$links(i)
                    })
                    .collect()
            };
        }
        let terms = |constraint: &str| {
            let all = case.data().constraint_terms.iter();
            let own = all.filter(|term| term.constraint == constraint);
            own.map(|term| (term.weight, format!("{:?}", term.quantity), &term.name[..])).collect()
        };
        let violations = schedule.violations.iter();
        Self {
            hydro: rows!(hydro: volume, turbined, spill, generation, inflow, net_head, water_value;
            min_volume, max_volume, operating_min_volume, min_final_volume, min_turbined,
            max_turbined, operating_min_turbined, operating_max_turbined, max_spill, min_outflow,
            max_outflow, min_generation, max_generation;
            |i: usize| Row {
                subsystem: Some(network.hydro_subsystem[i]),
                downstream: network.downstream[i],
                ..Row::default()
            }),
            thermal: rows!(thermal: generation; min_generation, max_generation, cost_1, cost_2;
            |i: usize| Row { subsystem: Some(network.thermal_subsystem[i]), ..Row::default() }),
            lines: rows!(lines: flow; min_flow, max_flow;
            |i: usize| Row { ends: Some(network.line_ends[i]), ..Row::default() }),
            subsystems: rows!(subsystems: demand, hydro, thermal, net_import, deficit, surplus,
            marginal_cost, stored_energy, max_stored_energy; ; |_| Row::default()),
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
        _ => "power",
    });
    let first = units.next()?;
    units.all(|unit| unit == first).then_some(first)
}
