//! Load blocks in use: switching them on, and giving a horizon its shares, demands and limits.

use std::sync::Arc;

use crate::check::{self, BlockMonth, BlockTable};
use crate::horizon::BlockMonths;
use crate::origin::Part;
use crate::planning::repeated;
use crate::report::Report;
use crate::{Case, Fault, Faults, Horizon};

impl Case {
    /// Whether it has load blocks, sound or not, in use or not.
    pub fn has_blocks(&self) -> bool {
        !self.data.blocks.rows.is_empty() || !self.block_faults.is_empty()
    }

    /// Whether its horizons have blocks.
    #[doc(hidden)]
    pub fn uses_blocks(&self) -> bool {
        self.blocks.is_some()
    }

    /// The same case with its blocks in use, or not. Only a run that uses them meets their faults,
    /// so that an edit of the monthly tables never stops a monthly run.
    #[doc(hidden)]
    pub fn with_blocks(&self, on: bool) -> Result<Self, Faults> {
        let blocks = match &self.blocks {
            _ if !on => None,
            Some(table) => Some(Arc::clone(table)),
            None if !self.block_faults.is_empty() => {
                return Err(Faults(self.block_faults.to_vec()));
            }
            None => {
                let (data, origin) = (&self.data, &self.origin);
                Some(Arc::new(check::blocks(data, origin, &self.network, &self.timeline)?))
            }
        };
        Ok(Self { blocks, ..self.clone() })
    }

    /// Fails if the case has blocks, or changes for them, that its own months could not use.
    #[doc(hidden)]
    pub fn check_blocks(&self) -> Result<(), Faults> {
        if self.has_blocks() || self.timeline.names_blocks() {
            let (case, months) = (self.with_blocks(true)?, self.data.settings.months);
            case.blocks.iter().try_for_each(|table| self.block_months(table, months).map(drop))?;
        }
        Ok(())
    }

    /// The same case, with the faults that kept a deck's blocks out of it.
    #[doc(hidden)]
    #[must_use]
    pub fn with_block_faults(self, faults: Vec<Fault>) -> Self {
        Self { block_faults: faults.into(), ..self }
    }

    /// The blocks of the first `months` months, if each has its rows and limits that can be met.
    fn block_months<'a>(
        &self,
        table: &'a BlockTable,
        months: usize,
    ) -> Result<Vec<&'a BlockMonth>, Faults> {
        let (start, mut report) = (self.data.settings.start, Report::default());
        let found: Vec<_> =
            (0..months).map(|t| (start + t, table.months.get(&(start + t)))).collect();
        for run in found.chunk_by(|a, b| a.1.is_none() && b.1.is_none()) {
            let ((first, None), (last, _)) = (run[0], run[run.len() - 1]) else { continue };
            let beside = table.months.range(first..).next().or(table.months.last_key_value());
            let place = self.origin.cell(Part::Blocks, beside.map_or(0, |it| it.1.row), "month");
            report.error(place, "missing months", || match run.len() {
                1 => format!("there are no rows for {first}, which the study needs"),
                _ => format!("there are no rows for {first} to {last}, which the study needs"),
            });
        }
        let found: Vec<_> = found.into_iter().filter_map(|month| month.1).collect();
        if !report.has_errors() {
            for (block, timeline) in table.timelines.iter().enumerate() {
                let occurs = |t: usize| found.get(t).is_some_and(|it| it.shares[block] > 0.0);
                timeline.report_clashes_in(occurs, &mut report);
            }
        }
        report.finish().map(|_| found)
    }

    /// Gives `horizon` the blocks that are in use. Months past the first `known` repeat.
    pub(crate) fn add_blocks(&self, horizon: &mut Horizon, known: usize) -> Result<(), Faults> {
        let Some(table) = &self.blocks else { return Ok(()) };
        let (count, months) = (table.names.len(), horizon.months);
        let mut found = self.block_months(table, known)?;
        for t in known..months {
            found.push(found[repeated(t)]);
        }
        let shares = (0..count).map(|b| found.iter().map(|month| month.shares[b]).collect());
        let shares: Vec<Vec<f64>> = shares.collect();
        let mut demand = vec![horizon.demand.clone(); count];
        for (subsystem, means) in horizon.demand.iter_mut().enumerate() {
            let Some(column) = self.data.blocks.column(&horizon.subsystems[subsystem].name) else {
                continue;
            };
            for (t, (month, mean)) in found.iter().zip(means).enumerate() {
                *mean = 0.0;
                for block in (0..count).filter(|&block| shares[block][t] > 0.0) {
                    let power = self.data.blocks.rows[month.rows[block]].demand[column];
                    demand[block][subsystem][t] = power;
                    *mean += shares[block][t] * power;
                }
            }
        }
        for (block, timeline) in table.timelines.iter().enumerate() {
            for dated in &timeline.fields {
                if let Some(field) = horizon.field_mut(dated) {
                    field.set_block(block, count, &self.extended(dated, known, months));
                }
            }
        }
        horizon.blocks = Some(BlockMonths { names: Arc::clone(&table.names), shares, demand });
        Ok(())
    }
}
