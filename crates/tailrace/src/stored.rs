//! A whole solution as text, to be opened again by this or any later release.

use serde::{Deserialize, Serialize};

use crate::{Error, Fault, RESULT_FORMAT, Schedule, Solution};

#[derive(Serialize, Deserialize)]
struct Stored<S> {
    format: u32,
    solution: S,
}

/// The whole of `solution` as versioned JSON, every number exact. [`reopen`] reads it back.
pub fn store(solution: &Solution) -> String {
    let format = RESULT_FORMAT;
    serde_json::to_string(&Stored { format, solution }).expect("a solution has only text keys")
}

/// The solution that [`store`] wrote, in this or an earlier release.
pub fn reopen(text: &str) -> Result<Solution, Error> {
    let fault = |message: String| Error::from(Fault::new("stored solution", message));
    let damaged = |error: serde_json::Error| fault(format!("it is damaged: {error}"));
    let Stored::<serde::de::IgnoredAny> { format, .. } =
        serde_json::from_str(text).map_err(damaged)?;
    if !(1..=RESULT_FORMAT).contains(&format) {
        return Err(fault(format!(
            "it has format {format} and this release reads up to {RESULT_FORMAT}; update Tailrace"
        )));
    }
    let Stored::<Solution> { solution, .. } = serde_json::from_str(text).map_err(damaged)?;
    let mut all = solution.schedule.iter().flat_map(series);
    if all.any(|values| values.len() != solution.months) {
        let message = "it is damaged: a series does not have one value a month";
        return Err(fault(message.into()));
    }
    drop(all);
    Ok(solution)
}

fn series(schedule: &Schedule) -> impl Iterator<Item = &Vec<f64>> {
    let hydro = schedule.hydro.iter().flat_map(|row| {
        [
            &row.volume,
            &row.turbined,
            &row.spill,
            &row.generation,
            &row.outflow_shortfall,
            &row.withdrawal_shortfall,
            &row.final_volume_shortfall,
            &row.inflow,
            &row.net_head,
            &row.water_value,
            &row.incremental_inflow,
            &row.evaporation,
            &row.stored_energy,
        ]
    });
    let subsystems = schedule.subsystems.iter().flat_map(|row| {
        [
            &row.demand,
            &row.hydro,
            &row.thermal,
            &row.net_import,
            &row.deficit,
            &row.surplus,
            &row.marginal_cost,
            &row.stored_energy,
            &row.max_stored_energy,
        ]
    });
    hydro
        .chain(subsystems)
        .chain(schedule.thermal.iter().map(|row| &row.generation))
        .chain(schedule.lines.iter().map(|row| &row.flow))
        .chain(schedule.constraints.iter().map(|row| &row.value))
}
