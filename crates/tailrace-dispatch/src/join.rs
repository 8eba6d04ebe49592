//! A solution put together month by month, as a rolling policy operates.

use tailrace_case::{Horizon, Limit, Month};

use crate::{
    BlockSchedule, ConstraintSchedule, HydroSchedule, LineSchedule, Options, Schedule, Solution,
    Status, SubsystemSchedule, ThermalSchedule, Violation,
};

/// Appends the first `$months` values of each field before the semicolon. The pattern has no `..`, so
/// a field added to a schedule cannot be forgotten here.
macro_rules! push_first {
    ($kept:expr, $step:expr, $months:expr, $row:ident { $($field:ident),* $(; $($skipped:ident),*)? }) => {
        $kept.resize_with($step.len(), Default::default);
        for (kept, $row { name, $($field,)* $($($skipped: _),*)? }) in $kept.iter_mut().zip(&$step) {
            kept.name.clone_from(name);
            $(kept.$field.extend(&$field[..$months]);)*
        }
    };
}

impl Schedule {
    /// Appends the first month of `step`, which is `month`.
    #[doc(hidden)]
    pub fn push_first_month(&mut self, step: &Self, month: Month) {
        self.push_months(step, month, 1);
    }

    /// Appends the first `months` months of `step`, which starts in `start`.
    pub(crate) fn push_months(&mut self, step: &Self, start: Month, months: usize) {
        push_first!(
            self.hydro,
            step.hydro,
            months,
            HydroSchedule {
                volume,
                turbined,
                spill,
                generation,
                outflow_shortfall,
                withdrawal_shortfall,
                final_volume_shortfall,
                inflow,
                net_head,
                water_value,
                incremental_inflow,
                evaporation,
                stored_energy,
                diverted
            }
        );
        push_first!(self.thermal, step.thermal, months, ThermalSchedule { generation });
        push_first!(self.lines, step.lines, months, LineSchedule { flow });
        push_first!(
            self.subsystems,
            step.subsystems,
            months,
            SubsystemSchedule {
                demand,
                hydro,
                thermal,
                net_import,
                deficit,
                surplus,
                marginal_cost,
                stored_energy,
                max_stored_energy;
                ear,
                max_ear,
                ena,
                ena_mlt
            }
        );
        push_first!(self.constraints, step.constraints, months, ConstraintSchedule { value });
        push_first!(self.blocks, step.blocks, months, BlockSchedule { share; schedule });
        for (kept, block) in self.blocks.iter_mut().zip(&step.blocks) {
            kept.schedule.push_months(&block.schedule, start, months);
        }
        let broken = step.violations.iter().filter(|row| row.month < start + months);
        self.violations.extend(broken.cloned());
    }
}

impl Solution {
    /// A solution of `horizon` that claims nothing yet.
    #[doc(hidden)]
    pub fn unsolved(horizon: &Horizon, options: &Options) -> Self {
        Self {
            status: Status::NotConverged,
            start: horizon.start,
            inflow_start: horizon.inflow_start,
            months: horizon.months,
            options: options.clone(),
            costs: None,
            schedule: None,
            residuals: None,
            conflicts: Vec::new(),
            advice: None,
            cause: None,
            unbroken_ties: false,
            warnings: Vec::new(),
            what_ifs: Vec::new(),
            notes: Vec::new(),
            iterations: 0,
            log: Vec::new(),
            solve_seconds: 0.0,
        }
    }
}

impl Violation {
    /// `name` breaks `limit` by `amount` in `month`, at the discounted `cost`.
    #[doc(hidden)]
    pub fn of(month: Month, name: &str, limit: Limit, amount: f64, cost: f64) -> Self {
        Self { month, name: name.to_owned(), limit, amount, cost, block: None }
    }
}
