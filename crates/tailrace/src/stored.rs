//! A whole solution as text, to be opened again by this or any later release.

use serde::{Deserialize, Serialize};

use crate::table::each_series;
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
    let Stored::<Solution> { mut solution, .. } = serde_json::from_str(text).map_err(damaged)?;
    let mut whole = true;
    if let Some(schedule) = &mut solution.schedule {
        let rows =
            |it: &Schedule| [it.hydro.len(), it.thermal.len(), it.lines.len(), it.subsystems.len()];
        whole = schedule.blocks.iter().all(|block| rows(&block.schedule) == rows(schedule));
        each_series(schedule, &mut |values, optional| {
            whole &= values.len() == solution.months || (optional && values.is_empty());
        });
    }
    if !whole {
        let message = "it is damaged: a series does not have one value a month";
        return Err(fault(message.into()));
    }
    Ok(solution)
}
