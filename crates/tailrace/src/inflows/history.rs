//! A case's inflow record, as the model takes it.

use std::ops::RangeInclusive;

use tailrace_dispatch::mean_productivities;
use tailrace_inflow::{Model, Record, TooShort};

use crate::{Case, Fault, Faults, Month};

const FILE: &str = "inflows.csv";

pub(crate) struct History {
    /// The month of the record's first row.
    pub first: Month,
    pub record: Record,
    /// What was left out or changed.
    pub warnings: Vec<Fault>,
    /// The first month inside the record in which some plant has no value.
    hole: Option<Fault>,
}

/// From 0 for January.
pub(super) fn calendar_month(month: Month) -> usize {
    month.number() as usize - 1
}

impl History {
    /// The record runs from the first to the last month in which every plant has a value.
    pub fn of(case: &Case) -> Result<Self, Faults> {
        let horizon = case.plan_horizon(None, 0)?;
        let inflows = &case.data().inflows;
        let row = |t: usize| inflows.columns.iter().map(move |column| column.1[t]);
        let whole = |t: &usize| row(*t).all(f64::is_finite);
        let all = 0..inflows.months();
        let begin = all.clone().find(whole).unwrap_or(0);
        let kept = begin..all.clone().rfind(whole).map_or(0, |last| last + 1);
        let first = inflows.first + begin;

        let mut warnings = Vec::new();
        if !kept.is_empty() && kept != all {
            let last = first + (kept.len() - 1);
            let message = format!(
                "the inflow model learns only from {first} to {last}; in the other {} months some \
                 plant has no value",
                all.len() - kept.len()
            );
            warnings.push(Fault::new(FILE, message));
        }
        let negative =
            |column: &&(String, Vec<f64>)| column.1[kept.clone()].iter().any(|q| *q < 0.0);
        if let [(name, _), others @ ..] =
            Vec::from_iter(inflows.columns.iter().filter(negative))[..].as_ref()
        {
            let others = match others.len() {
                0 => String::new(),
                count => format!(", here and in {count} more columns"),
            };
            let message = format!("the inflow model takes negative natural inflows as 0{others}");
            warnings.push(Fault::new(FILE, message).in_column(name));
        }
        let holes = Vec::from_iter(kept.clone().filter(|t| !whole(t)));
        let hole = holes.first().map(|&t| {
            // The case knows the row and the column.
            let named = case.horizon(Some(1), Some(inflows.first + t)).err();
            let mut fault = named.and_then(|all| all.0.into_iter().next()).unwrap_or_default();
            fault.message = format!(
                "there is no value for {} (months with holes: {}); the inflow model needs a record \
                 without holes, so fill them or cut the record short of them",
                inflows.first + t,
                holes.len()
            );
            fault
        });
        let rows = kept.map(|t| whole(&t).then(|| row(t).map(|flow| flow.max(0.0)).collect()));
        let record = Record {
            first_month: calendar_month(first),
            rows: rows.collect(),
            energy: mean_productivities(&horizon),
            downstream: horizon.network.downstream.clone(),
        };
        Ok(Self { first, record, warnings, hole })
    }

    /// By month and plant, the flows of up to twelve months on record just before `month`.
    pub fn before(&self, month: Month) -> Vec<Vec<f64>> {
        let end = usize::try_from(month - self.first).unwrap_or(0);
        let rows = self.record.rows.get(end.saturating_sub(12)..end).unwrap_or_default();
        rows.iter().flatten().cloned().collect()
    }

    /// What a model of `order` lags learns from when it may not see the years `hidden`.
    pub fn sample(
        &self,
        order: usize,
        hidden: Option<RangeInclusive<i32>>,
    ) -> Result<Record, Fault> {
        if let Some(hole) = &self.hole {
            return Err(hole.clone());
        }
        let mut record = self.record.clone();
        for (t, row) in record.rows.iter_mut().enumerate() {
            if hidden.as_ref().is_some_and(|years| years.contains(&(self.first + t).year())) {
                *row = None;
            }
        }
        if record.plants() > 0 && record.energy.iter().all(|energy| *energy == 0.0) {
            // With no machines anywhere, dry still means little water.
            record.energy.fill(1.0);
        }
        let Err(TooShort { years, needed }) = record.check(order) else {
            return Ok(record);
        };
        let without =
            hidden.filter(|_| years < self.record.years()).map_or_else(String::new, |years| {
                format!(" besides those simulated, {} to {}", years.start(), years.end())
            });
        let message = format!(
            "the record is too short to fit the inflow model: at order {order} it needs {needed} \
             whole years{without}, and has {years}; lengthen the record"
        );
        Err(Fault::new(FILE, message))
    }

    /// The model of [`sample`](Self::sample).
    pub fn fit(
        &self,
        (order, openings): (usize, usize),
        hidden: Option<RangeInclusive<i32>>,
    ) -> Result<Model, Fault> {
        let sample = self.sample(order, hidden)?;
        Ok(Model::fit(&sample, order, openings).expect("the sample is long enough"))
    }
}
