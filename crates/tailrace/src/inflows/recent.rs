//! How wet the months before the start were.

use serde::{Deserialize, Serialize};

use super::history::{History, calendar_month};
use crate::{Case, Faults, Month};

/// The inflow energy of the months before the start, as a share of its mean on record.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RecentInflows {
    /// The first of those months.
    pub first: Month,
    /// All the plants together.
    pub system: RecentShare,
    /// Each subsystem that has inflow energy.
    pub subsystems: Vec<RecentShare>,
}

/// One area's recent inflow energy; 1 is the mean. A month whose mean is zero counts as 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RecentShare {
    /// The subsystem; empty for the whole system.
    pub name: String,
    /// Each month's.
    pub monthly: Vec<f64>,
    /// That of the month before the start.
    pub last_month: f64,
    /// That of all the months together.
    pub overall: f64,
}

/// Nothing if the case has no recent inflows, or no record to compare them with.
pub(crate) fn recent(case: &Case) -> Result<Option<RecentInflows>, Faults> {
    let (data, flows) = (case.data(), case.recent_inflows());
    let months = flows.first().map_or(0, Vec::len);
    if months == 0 {
        return Ok(None);
    }
    let record = History::of(case)?.record;
    if record.years() == 0 {
        return Ok(None);
    }
    let first = data.recent_inflows.first + (data.recent_inflows.months() - months);
    let means = Vec::from_iter((0..months).map(|t| record.means(calendar_month(first + t))));
    let share = |subsystem: Option<&String>| {
        let inside = |&plant: &usize| subsystem.is_none_or(|it| *it == data.hydro[plant].subsystem);
        let energy = |flow: &dyn Fn(usize, usize) -> f64| -> Vec<f64> {
            let plants = || (0..flows.len()).filter(inside);
            (0..months).map(|t| plants().map(|p| record.energy[p] * flow(p, t)).sum()).collect()
        };
        let (came, usual) = (energy(&|plant, t| flows[plant][t]), energy(&|p, t| means[t][p]));
        let ratio = |(came, usual): (&f64, &f64)| if *usual > 0.0 { came / usual } else { 1.0 };
        let monthly = Vec::from_iter(came.iter().zip(&usual).map(ratio));
        let total: f64 = usual.iter().sum();
        (total > 0.0).then(|| RecentShare {
            name: subsystem.cloned().unwrap_or_default(),
            last_month: monthly[months - 1],
            monthly,
            overall: came.iter().sum::<f64>() / total,
        })
    };
    let subsystems = data.subsystems.iter().filter_map(|row| share(Some(&row.name))).collect();
    Ok(share(None).map(|system| RecentInflows { first, system, subsystems }))
}
