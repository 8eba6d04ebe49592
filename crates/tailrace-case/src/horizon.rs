//! The months of one solve, with dated changes applied.

use std::ops::Range;
use std::sync::Arc;

use crate::check::{self, Dated};
use crate::origin::Part;
use crate::report::{Place, Report};
use crate::{
    Case, ChangeTable, Constraint, Faults, Fields, Hydro, Line, Month, Monthly, Network, Penalties,
    Subsystem, Thermal,
};

/// The load blocks of a [`Horizon`].
#[derive(Clone, Debug)]
pub struct BlockMonths {
    /// Their names.
    pub names: Arc<[String]>,
    /// By block and month; a month's sum to 1.
    pub shares: Vec<Vec<f64>>,
    /// By block, subsystem and month.
    pub demand: Vec<Vec<Vec<f64>>>,
}

/// All that one solve needs. Rows are in the order of the case's tables.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Horizon {
    /// The first month.
    pub start: Month,
    /// The month of the record that `inflows` start from.
    pub inflow_start: Month,
    /// How many months.
    pub months: usize,
    /// Each month's hours.
    pub hours: Vec<f64>,
    /// Each month's discount factor ω (Kleina 2012, equation 24).
    pub discount: Vec<f64>,
    /// The case-wide prices.
    pub penalties: Penalties<Monthly>,
    /// The subsystems.
    pub subsystems: Vec<Subsystem<Monthly>>,
    /// The hydro plants. `initial_volume` is read in the first month, `min_final_volume` in the last.
    pub hydro: Vec<Hydro<Monthly>>,
    /// The thermal plants.
    pub thermal: Vec<Thermal<Monthly>>,
    /// The lines.
    pub lines: Vec<Line<Monthly>>,
    /// The constraints.
    pub constraints: Vec<Constraint<Monthly>>,
    /// Demand by subsystem and month; with blocks, their mean.
    pub demand: Vec<Vec<f64>>,
    /// Natural inflow by hydro plant and month.
    pub inflows: Vec<Vec<f64>>,
    /// The connections.
    pub network: Arc<Network>,
    /// The load blocks, if they are in use. Without them a month is one block.
    pub blocks: Option<BlockMonths>,
    /// By constraint that is charged once a year: its worst violation before the first month, which
    /// that year has already paid for.
    pub worst_shortfalls: Vec<f64>,
}

impl Horizon {
    /// Whether load blocks are in use.
    pub fn has_blocks(&self) -> bool {
        self.blocks.is_some()
    }

    /// The blocks' names; none if they are not in use.
    pub fn block_names(&self) -> &[String] {
        self.blocks.as_ref().map_or(&[], |blocks| &blocks.names)
    }

    /// At least 1.
    #[inline]
    pub fn block_count(&self) -> usize {
        self.blocks.as_ref().map_or(1, |blocks| blocks.names.len())
    }

    /// A block's share of the hours of month `t`.
    #[inline]
    pub fn share(&self, t: usize, block: usize) -> f64 {
        self.blocks.as_ref().map_or(1.0, |blocks| blocks.shares[block][t])
    }

    /// The blocks that month `t` has: those whose share is not 0.
    pub fn blocks_of(&self, t: usize) -> impl Iterator<Item = usize> + Clone {
        (0..self.block_count()).filter(move |&block| self.share(t, block) > 0.0)
    }

    /// A subsystem's demand in one block of month `t`.
    #[inline]
    pub fn block_demand(&self, subsystem: usize, t: usize, block: usize) -> f64 {
        self.blocks.as_ref().map_or(&self.demand, |blocks| &blocks.demand[block])[subsystem][t]
    }

    /// The runs of months for each of which a constraint's worst violation is charged once, in the
    /// run's last month.
    pub fn charge_periods(&self, constraint: usize) -> impl Iterator<Item = Range<usize>> + use<> {
        let (months, start) = (self.months, self.start.number());
        let (first, length) = match self.constraints[constraint].charge_month {
            Some(month) => (((month + 12 - start) % 12) as usize + 1, 12),
            None => (1, 1),
        };
        let ends = (first..months + length).step_by(length);
        ends.map(move |end| end.saturating_sub(length)..end.min(months))
            .filter(|period| !period.is_empty())
    }

    /// A horizon without blocks that has one block's demand and limits, for all the month's hours.
    #[must_use]
    pub fn block(&self, block: usize) -> Self {
        let own = |value: &Monthly| value.block(block);
        Self {
            hours: self.hours.clone(),
            discount: self.discount.clone(),
            penalties: self.penalties.map(own),
            subsystems: self.subsystems.iter().map(|row| row.map(own)).collect(),
            hydro: self.hydro.iter().map(|row| row.map(own)).collect(),
            thermal: self.thermal.iter().map(|row| row.map(own)).collect(),
            lines: self.lines.iter().map(|row| row.map(own)).collect(),
            constraints: self.constraints.iter().map(|row| row.map(own)).collect(),
            demand: self.blocks.as_ref().map_or(&self.demand, |all| &all.demand[block]).clone(),
            inflows: self.inflows.clone(),
            network: Arc::clone(&self.network),
            blocks: None,
            worst_shortfalls: self.worst_shortfalls.clone(),
            ..*self
        }
    }

    /// The same horizon without its first `skipped` months; discount factors keep their origin.
    /// The caller sets each plant's `initial_volume`, and the `worst_shortfalls`.
    #[must_use]
    pub fn tail(&self, skipped: usize) -> Self {
        let tail = |value: &Monthly| value.tail(skipped);
        let columns = |all: &[Vec<f64>]| all.iter().map(|c| c[skipped..].to_vec()).collect();
        Self {
            start: self.start + skipped,
            inflow_start: self.inflow_start + skipped,
            months: self.months - skipped,
            hours: self.hours[skipped..].to_vec(),
            discount: self.discount[skipped..].to_vec(),
            penalties: self.penalties.map(tail),
            subsystems: self.subsystems.iter().map(|row| row.map(tail)).collect(),
            hydro: self.hydro.iter().map(|row| row.map(tail)).collect(),
            thermal: self.thermal.iter().map(|row| row.map(tail)).collect(),
            lines: self.lines.iter().map(|row| row.map(tail)).collect(),
            constraints: self.constraints.iter().map(|row| row.map(tail)).collect(),
            demand: columns(&self.demand),
            inflows: columns(&self.inflows),
            blocks: self.blocks.as_ref().map(|blocks| BlockMonths {
                names: Arc::clone(&blocks.names),
                shares: columns(&blocks.shares),
                demand: blocks.demand.iter().map(|demand| columns(demand)).collect(),
            }),
            network: Arc::clone(&self.network),
            worst_shortfalls: vec![0.0; self.constraints.len()],
        }
    }

    /// The field that `dated` changes; the risk is no part of a horizon.
    pub(crate) fn field_mut(&mut self, dated: &Dated) -> Option<&mut Monthly> {
        fn field(row: &mut impl Fields<Value = Monthly>, index: usize) -> &mut Monthly {
            row.values_mut().nth(index).expect("the field was resolved against this table")
        }
        Some(match dated.table {
            ChangeTable::Hydro => field(&mut self.hydro[dated.row], dated.field),
            ChangeTable::Thermal => field(&mut self.thermal[dated.row], dated.field),
            ChangeTable::Lines => field(&mut self.lines[dated.row], dated.field),
            ChangeTable::Subsystems => field(&mut self.subsystems[dated.row], dated.field),
            ChangeTable::Constraints => field(&mut self.constraints[dated.row], dated.field),
            ChangeTable::Penalties => field(&mut self.penalties, dated.field),
            ChangeTable::Risk => return None,
        })
    }

    fn apply(&mut self, dated: &Dated) {
        let months = self.months;
        let Some(target) = self.field_mut(dated) else { return };
        let steps = &dated.steps[..dated.steps.partition_point(|step| step.from < months)];
        *target = if let [only] = steps {
            Monthly::Constant(only.value)
        } else {
            let mut values = Vec::with_capacity(months);
            let ends = steps[1..].iter().map(|step| step.from).chain([months]);
            steps.iter().zip(ends).for_each(|(step, end)| values.resize(end, step.value));
            Monthly::Varying(values.into())
        };
    }
}

impl Case {
    /// The first `months` months (default: the case's), with inflows from `inflow_start`
    /// (default: the case's).
    #[doc(hidden)]
    pub fn horizon(
        &self,
        months: Option<usize>,
        inflow_start: Option<Month>,
    ) -> Result<Horizon, Faults> {
        let settings = &self.data.settings;
        let first = inflow_start.or(settings.inflow_start).unwrap_or(settings.start);
        self.horizon_with(months, first, |months, report| {
            check::window(&self.data.inflows, Part::Inflows, (first, months), &self.origin, report)
        })
    }

    /// `inflows` gives so many months of each plant's inflow, or reports why it cannot.
    pub(crate) fn horizon_with(
        &self,
        months: Option<usize>,
        inflow_start: Month,
        inflows: impl FnOnce(usize, &mut Report) -> Vec<Vec<f64>>,
    ) -> Result<Horizon, Faults> {
        let (data, settings) = (&self.data, &self.data.settings);
        let (start, months) = (settings.start, months.unwrap_or(settings.months));
        if let Some(cause) = check::length_fault(start, months) {
            return Err(Place::file("").fault(cause).into());
        }
        let mut report = Report::default();
        let demand =
            check::window(&data.demand, Part::Demand, (start, months), &self.origin, &mut report);
        let inflows = inflows(months, &mut report);
        self.timeline.report_clashes(Some(months), &mut report);
        if report.has_errors() {
            return Err(report.into_errors());
        }
        let mut horizon = self.undated_horizon(months, inflow_start, demand, inflows);
        for dated in &self.timeline.fields {
            horizon.apply(dated);
        }
        self.add_blocks(&mut horizon, months)?;
        Ok(horizon)
    }

    /// The tables' own values in every month.
    pub(crate) fn undated_horizon(
        &self,
        months: usize,
        inflow_start: Month,
        demand: Vec<Vec<f64>>,
        inflows: Vec<Vec<f64>>,
    ) -> Horizon {
        let (data, settings) = (&self.data, &self.data.settings);
        let start = settings.start;
        let constant = |value: &f64| Monthly::Constant(*value);
        let hours = |t| settings.hours_per_month.unwrap_or(24.0 * f64::from((start + t).days()));
        let discount = |t| (1.0 + settings.annual_discount_rate).powf(-(t as f64) / 12.0);
        Horizon {
            start,
            inflow_start,
            months,
            demand,
            inflows,
            blocks: None,
            worst_shortfalls: vec![0.0; data.constraints.len()],
            hours: (0..months).map(hours).collect(),
            discount: (1..=months).map(discount).collect(),
            penalties: data.penalties.map(constant),
            subsystems: data.subsystems.iter().map(|row| row.map(constant)).collect(),
            hydro: data.hydro.iter().map(|row| row.map(constant)).collect(),
            thermal: data.thermal.iter().map(|row| row.map(constant)).collect(),
            lines: data.lines.iter().map(|row| row.map(constant)).collect(),
            constraints: data.constraints.iter().map(|row| row.map(constant)).collect(),
            network: Arc::clone(&self.network),
        }
    }
}
