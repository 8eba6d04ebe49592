//! Inflow scenarios drawn from a model of the case's record.
//!
//! ```
//! let mut options = tailrace::InflowOptions::default();
//! (options.scenarios, options.months) = (50, Some(24));
//! let drawn = tailrace::inflows(&tailrace::example(), &options)?;
//! let (scenario, plant) = (&drawn.series[0], &drawn.plants[0]);
//! println!("{plant}: {:.0} m³/s in {}", scenario[0][0], drawn.start);
//! assert_eq!((drawn.series.len(), scenario[0].len()), (50, 24));
//! # Ok::<(), tailrace::Error>(())
//! ```

mod comparison;
mod draws;
mod files;
mod history;
mod options;
mod recent;
mod result;

use std::ops::ControlFlow;

pub(crate) use draws::{Draws, aversion, by_plant, past, scenario_name};
pub(crate) use files::write_series;
pub(crate) use history::History;
pub(crate) use options::Request;
pub use options::{
    DEFAULT_OPENINGS, DEFAULT_ORDER, DEFAULT_SEED, InflowOptions, MAX_OPENINGS, MAX_ORDER,
    MAX_SCENARIOS,
};
pub(crate) use recent::recent;
pub use recent::{RecentInflows, RecentShare};
pub use result::{Inflows, Statistic};

use crate::progress::Progress;
use crate::{Case, Error, Fault};

/// The most flows that one result holds: 1.6 GB.
const MAX_FLOWS: usize = 200_000_000;

/// Fits the inflow model to the record of `case`, draws scenarios from the case's start, and sets
/// their statistics beside the record's.
pub fn inflows(case: &Case, options: &InflowOptions) -> Result<Inflows, Error> {
    inflows_observed(case, options, |_| ControlFlow::Continue(()))
}

/// Like [`inflows`]. `observe` is called as the work goes on, and if it breaks the result is
/// [`Error::Cancelled`].
pub fn inflows_observed(
    case: &Case,
    options: &InflowOptions,
    mut observe: impl FnMut(Progress) -> ControlFlow<()>,
) -> Result<Inflows, Error> {
    let (data, total) = (case.data(), options.scenarios);
    let (start, months) = (data.settings.start, options.months.unwrap_or(data.settings.months));
    let request = options.request(start, months)?;
    if (total * months).saturating_mul(data.hydro.len()) > MAX_FLOWS {
        let message = format!(
            "{total} scenarios of {months} months and {} plants are past the limit of {MAX_FLOWS} \
             flows in memory; lower --scenarios or --months",
            data.hydro.len()
        );
        return Err(Fault::new("", message).into());
    }
    let mut proceed = |done| match observe(Progress { done, total }) {
        ControlFlow::Continue(()) => Ok(()),
        ControlFlow::Break(()) => Err(Error::Cancelled),
    };
    proceed(0)?;
    let draws = Draws::new(case, &request)?;
    let history = draws.history();
    // The hindcasts come first, so that the count of scenarios ends with the work.
    let hindcasts = comparison::hindcasts(history, &request, || proceed(0))?;
    let scenario = |index| proceed(index).map(|()| draws.scenario(index));
    let series = (0..total).map(scenario).collect::<Result<Vec<_>, _>>()?;
    let drawn = comparison::Scenarios { start, months, series: &series };
    let statistics = comparison::statistics(case, history, &drawn, hindcasts);
    let (energy, mean_energy) = comparison::outlook(history, &drawn);
    proceed(total)?;
    let warnings = case.warnings().iter().chain(draws.warnings());
    Ok(Inflows {
        name: data.settings.name.clone(),
        start,
        months,
        options: options.clone(),
        plants: data.hydro.iter().map(|plant| plant.name.clone()).collect(),
        series,
        statistics,
        energy,
        mean_energy,
        recent: if draws.trend_months() > 0 { recent(case)? } else { None },
        record_years: history.record.years(),
        warnings: warnings.map(Fault::to_string).collect(),
    })
}
