//! The Parquet tables, which are made from the CSV tables that an [`Output`] has gathered.

use std::ops::ControlFlow;

use tailrace_case::Horizon;

use super::{Output, SYNTHESIS, staged};
use crate::{Case, Error, Solution};

impl Output {
    /// Adds the tables of `solution`, a solve of `case`, as Parquet files in `sintese/`. It follows
    /// [`add_solution`](Self::add_solution).
    pub fn add_parquet(&mut self, case: &Case, solution: &Solution) -> Result<(), Error> {
        let case = &case.with_blocks(solution.options.blocks)?;
        let horizon = case.horizon(Some(solution.months), Some(solution.inflow_start))?;
        self.add_synthesis(case, &horizon, "", &mut || ControlFlow::Continue(()))
    }

    /// Adds the Parquet files of the tables whose names begin with `prefix`.
    pub(crate) fn add_synthesis(
        &mut self,
        case: &Case,
        horizon: &Horizon,
        prefix: &str,
        observe: &mut dyn FnMut() -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let staging = self.staging()?;
        let table = |name: &str| staged(&staging, &format!("{prefix}{name}"));
        let place = |name: &str| staged(&staging, &format!("{SYNTHESIS}{name}"));
        let go_on = &mut || observe().is_continue();
        let names =
            tailrace_synthesis::write(case, horizon, &table, &place, go_on).map_err(|error| {
                match error {
                    tailrace_synthesis::Error::Cancelled => Error::Cancelled,
                    other => self.failure(SYNTHESIS, other),
                }
            })?;
        names.iter().for_each(|name| self.list(&format!("{SYNTHESIS}{name}")));
        Ok(())
    }
}
