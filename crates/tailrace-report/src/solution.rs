//! The page of one solve: its schedule beside the limits of its case.

use serde::Serialize;
use tailrace::{
    Case, Cause, Conflict, Costs, Error, Fault, Iteration, Month, Options, Residuals, Schedule,
    Solution, Status,
};
use tailrace_case::Horizon;

use crate::Language;
use crate::page::{Common, page, units};
use crate::rows::Rows;
use crate::zero_prices::{self, ZeroPrices};

const SCRIPTS: [&str; 7] = [
    include_str!("../assets/solution/overview.js"),
    include_str!("../assets/solution/system.js"),
    include_str!("../assets/solution/blocks.js"),
    include_str!("../assets/solution/cascade.js"),
    include_str!("../assets/solution/plants.js"),
    include_str!("../assets/solution/solver.js"),
    include_str!("../assets/solution/main.js"),
];

/// The report of `solution`, as one HTML page. It is an error if `case` is not the one solved.
pub fn report(case: &Case, solution: &Solution, language: Language) -> Result<String, Error> {
    let case = &case.with_blocks(solution.options.blocks)?;
    let horizon = case.horizon(Some(solution.months), Some(solution.inflow_start))?;
    let schedule = solution.schedule.as_ref();
    if horizon.start != solution.start || schedule.is_some_and(|s| !same_rows(s, &horizon)) {
        return Err(Fault::new("", "the solution is not a solution of this case").into());
    }
    let unmet = solution.conflicts.iter().map(|conflict| conflict.limit);
    let broken = schedule.into_iter().flat_map(|s| &s.violations);
    let limits = unmet.chain(broken.map(|violation| violation.limit));
    // A solution stored by an earlier release has none of its own.
    let warnings = match &solution.warnings[..] {
        [] => tailrace::warnings(case),
        own => own.to_vec(),
    };
    let common = Common {
        name: &case.data().settings.name,
        currency: tailrace::currency(case),
        transit: tailrace::transit_nodes(case),
        warnings: &warnings,
        what_ifs: &solution.what_ifs,
        final_storage: tailrace::final_storage(&horizon),
        unbroken_ties: solution.unbroken_ties,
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
        zero_prices: schedule.map(|schedule| zero_prices::of(&horizon, schedule, &common.transit)),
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
    let blocks = schedule.blocks.iter().map(|block| &block.name);
    same!(hydro, thermal, lines, subsystems, constraints) && blocks.eq(horizon.block_names())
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
    zero_prices: Option<Vec<ZeroPrices<'a>>>,
    schedule: Option<Rows<'a>>,
}
