//! What a plan under uncertain inflows takes from a case: its months, its risk and its recent past.

use crate::check::{self, Dated};
use crate::origin::Part;
use crate::report::{Place, Report};
use crate::{Case, ChangeTable, Faults, Fields, Horizon, Monthly, Risk, limits};

/// The month that an added month `t` repeats: a year before or, in a short case, the one before.
pub(crate) fn repeated(t: usize) -> usize {
    t.checked_sub(12).unwrap_or(t - 1)
}

impl Case {
    /// The months from `start` that the case's data cover: the study, and any demand past it.
    fn months_of_data(&self) -> usize {
        let (settings, demand) = (&self.data.settings, &self.data.demand);
        let given = |t: &usize| {
            let row = usize::try_from(settings.start + *t - demand.first).unwrap_or(usize::MAX);
            let mut values = demand.columns.iter().filter_map(|column| column.1.get(row));
            values.any(|value| !value.is_nan())
        };
        (settings.months..limits::MONTHS).take_while(given).count() + settings.months
    }

    /// A field in each of `months` months, of which the first `known` are the case's data. A later
    /// month takes a change that names it, and otherwise repeats.
    pub(crate) fn extended(&self, dated: &Dated, known: usize, months: usize) -> Vec<f64> {
        let start = self.data.settings.start;
        let mut values = Vec::with_capacity(months);
        for t in 0..months {
            let step = dated.steps[dated.steps.partition_point(|step| step.from <= t) - 1];
            let change = step.change.map(|index| &self.data.changes[index]);
            let named = change.is_some_and(|it| it.to.is_some() || it.from >= start + known);
            values.push(if t < known || named { step.value } else { values[repeated(t)] });
        }
        values
    }

    /// Fails if the risk or the recent inflows could not be read. That stops no `solve`, which uses
    /// neither, so whatever draws inflows asks here first.
    #[doc(hidden)]
    pub fn check_for_plan(&self) -> Result<(), Faults> {
        if self.plan_faults.is_empty() { Ok(()) } else { Err(Faults(self.plan_faults.to_vec())) }
    }

    /// The first `months` months (default: the case's) and `post_years` years more, with inflows of
    /// zero. Months past the case's data repeat its last year. With post-study years, no lake has a
    /// `min_final_volume`.
    #[doc(hidden)]
    pub fn plan_horizon(
        &self,
        months: Option<usize>,
        post_years: usize,
    ) -> Result<Horizon, Faults> {
        self.check_for_plan()?;
        let data = &*self.data;
        let (start, studied) = (data.settings.start, months.unwrap_or(data.settings.months));
        let zeros = |months| vec![vec![0.0; months]; data.hydro.len()];
        if post_years == 0 {
            return self.horizon_with(Some(studied), start, |months, _| zeros(months));
        }
        let months = studied.saturating_add(post_years.saturating_mul(12));
        let too_long = check::length_fault(start, studied).or_else(|| {
            let cause = check::length_fault(start, months)?;
            Some(format!("with {post_years} post-study years, {cause}"))
        });
        if let Some(cause) = too_long {
            return Err(Place::file("").fault(cause).into());
        }
        let known = self.months_of_data().clamp(studied, months);
        let mut report = Report::default();
        let mut demand =
            check::window(&data.demand, Part::Demand, (start, known), &self.origin, &mut report);
        self.timeline.report_clashes_within(known, &mut report);
        if report.has_errors() {
            return Err(report.into_errors());
        }
        for column in &mut demand {
            for t in known..months {
                column.push(column[repeated(t)]);
            }
        }
        let mut horizon = self.undated_horizon(months, start, demand, zeros(months));
        for dated in &self.timeline.fields {
            if let Some(field) = horizon.field_mut(dated) {
                *field = Monthly::of(&self.extended(dated, known, months));
            }
        }
        self.add_blocks(&mut horizon, known)?;
        horizon.hydro.iter_mut().for_each(|plant| plant.min_final_volume = Monthly::Constant(0.0));
        if data.changes.iter().any(|change| change.to.unwrap_or(change.from) >= start + known) {
            self.check_added_months(&horizon, known)?;
        }
        Ok(horizon)
    }

    /// A change dated past the data meets repeated values, which validation did not put beside it.
    fn check_added_months(&self, horizon: &Horizon, known: usize) -> Result<(), Faults> {
        let blocks = |t| horizon.blocks_of(t).map(move |block| (t, block));
        for (t, block) in (known..horizon.months).flat_map(blocks) {
            let at = |value: &Monthly| value.in_block(t, block);
            let prices = horizon.penalties.map(at);
            macro_rules! first_in {
                ($($table:ident),*) => {
                    None$(.or_else(|| horizon.$table.iter().find_map(|row| {
                        Some((&row.name, check::first_contradiction(&row.map(at), &prices)?))
                    })))*
                };
            }
            if let Some((name, cause)) = first_in!(subsystems, hydro, thermal, lines, constraints) {
                let month = horizon.start + t;
                let message = format!("in {month}, a post-study month, `{name}` has {cause}");
                return Err(self.origin.file(Part::Changes).fault(message).into());
            }
        }
        Ok(())
    }

    /// The risk of each of `months` months from `start`. Past the case's data it repeats, as in
    /// [`Case::plan_horizon`].
    #[doc(hidden)]
    pub fn risks(&self, months: usize) -> Vec<Risk> {
        let mut risks = vec![self.data.settings.risk; months];
        for dated in self.timeline.fields.iter().filter(|dated| dated.table == ChangeTable::Risk) {
            let values = self.extended(dated, self.months_of_data(), months);
            for (risk, value) in risks.iter_mut().zip(values) {
                risk.values_mut().skip(dated.field).take(1).for_each(|field| *field = value);
            }
        }
        risks
    }

    /// By hydro plant, the natural inflows of up to twelve months just before `start`, oldest
    /// first. Empty if the case has none, or if [`Case::check_for_plan`] fails.
    #[doc(hidden)]
    pub fn recent_inflows(&self) -> Vec<Vec<f64>> {
        let recent = &self.data.recent_inflows;
        if recent.months() == 0 || !self.plan_faults.is_empty() {
            return Vec::new();
        }
        let older = recent.months().saturating_sub(limits::RECENT_MONTHS);
        recent.columns.iter().map(|column| column.1[older..].to_vec()).collect()
    }
}
