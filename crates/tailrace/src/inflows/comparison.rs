//! Drawn scenarios beside the record.

use tailrace_inflow::statistics::{Runs, quantile};
use tailrace_inflow::{Hindcast, hindcast};

use super::history::{History, calendar_month};
use super::options::Request;
use super::result::Statistic;
use crate::fan::Fan;
use crate::{Case, Error, Month};

/// In months: the spans of the energy's deviation and of its droughts, the lags of its correlation
/// and the leads of its hindcasts.
const DEVIATION_SPANS: [usize; 3] = [1, 12, 36];
const DROUGHT_SPANS: [usize; 2] = [12, 60];
const LAGS: [usize; 5] = [1, 2, 3, 6, 12];
const LEADS: [usize; 2] = [1, 3];
/// How many basins are correlated: those with the most energy.
const BASINS: usize = 8;
/// A smaller loss along a reach, in m³/s, is rounding.
const ANY_LOSS: f64 = 1e-6;

/// Flows by scenario, plant and month.
pub(super) struct Scenarios<'a> {
    pub start: Month,
    pub months: usize,
    pub series: &'a [Vec<Vec<f64>>],
}

/// Plants, each with its weight in a sum.
type Terms = Vec<(usize, f64)>;

impl Scenarios<'_> {
    fn sum(&self, terms: &Terms) -> Runs {
        let run = |flows: &Vec<Vec<f64>>| {
            let mut sum = vec![0.0; self.months];
            for &(plant, weight) in terms {
                sum.iter_mut().zip(&flows[plant]).for_each(|(sum, flow)| *sum += weight * flow);
            }
            sum
        };
        let values = self.series.iter().map(run).collect();
        Runs { first_month: calendar_month(self.start), values }
    }
}

fn recorded_sum(history: &History, terms: &Terms) -> Runs {
    let sum = |row: &Vec<f64>| terms.iter().map(|&(plant, weight)| weight * row[plant]).sum();
    let run = history.record.rows.iter().flatten().map(sum).collect();
    Runs { first_month: history.record.first_month, values: vec![run] }
}

fn system(history: &History) -> Terms {
    history.record.energy.iter().copied().enumerate().collect()
}

fn row(statistic: &str, months: Option<usize>, [recorded, drawn]: [f64; 2]) -> Statistic {
    let defined = |value: f64| Some(value).filter(|value| value.is_finite());
    let (recorded, drawn) = (defined(recorded), defined(drawn));
    Statistic { statistic: statistic.to_owned(), months, recorded, drawn, ..Statistic::default() }
}

/// The rows of the hindcasts, which are empty if the record is too short to spare some years.
pub(super) fn hindcasts(
    history: &History,
    request: &Request,
    mut proceed: impl FnMut() -> Result<(), Error>,
) -> Result<Vec<Statistic>, Error> {
    let mut verdict = Ok(());
    let found = hindcast(&history.record, (request.order, request.openings), &LEADS, || {
        verdict = proceed();
        verdict.is_ok()
    });
    let unknown = LEADS.map(|lead| Hindcast { lead, skill: f64::NAN, cover: f64::NAN });
    let rows = |one: Hindcast| {
        [("hindcast_skill", one.skill), ("hindcast_cover", one.cover)]
            .map(|(statistic, value)| row(statistic, Some(one.lead), [f64::NAN, value]))
    };
    verdict.map(|()| found.unwrap_or(unknown.into()).into_iter().flat_map(rows).collect())
}

/// Every row of `statistics.csv`, the system's first.
pub(super) fn statistics(
    case: &Case,
    history: &History,
    drawn: &Scenarios,
    hindcasts: Vec<Statistic>,
) -> Vec<Statistic> {
    let plants = &case.data().hydro;
    if plants.is_empty() {
        return Vec::new();
    }
    let both = |terms: &Terms| [recorded_sum(history, terms), drawn.sum(terms)];
    let energy = both(&system(history));
    // Over the same calendar months, in case the scenarios are not whole years.
    let usual = usual_energy(history, drawn).iter().sum::<f64>() / drawn.months as f64;
    let mut rows = vec![row("energy_mean", None, [usual, energy[1].mean()])];
    let mut add = |statistic, spans: &[usize], figure: fn(&Runs, usize) -> f64| {
        let of = |span| row(statistic, Some(span), energy.each_ref().map(|it| figure(it, span)));
        rows.extend(spans.iter().copied().map(of));
    };
    add("energy_deviation", &DEVIATION_SPANS, Runs::deviation);
    add("energy_driest", &DROUGHT_SPANS, |runs, span| runs.dry(span, 0.0));
    add("energy_dry_p5", &DROUGHT_SPANS, |runs, span| runs.dry(span, 0.05));
    add("month_correlation", &LAGS, |runs, lag| runs.correlation(runs, lag));
    rows.extend(hindcasts);

    let mut losing = [0.0; 2];
    for terms in increments(history) {
        for (share, runs) in losing.iter_mut().zip(both(&terms)) {
            let all = runs.values.iter().flatten();
            let count = all.clone().filter(|flow| **flow < -ANY_LOSS).count();
            *share += count as f64 / all.count() as f64 / plants.len() as f64;
        }
    }
    rows.push(row("negative_increments", None, losing));

    let basins = Vec::from_iter(basins(history).iter().map(|(last, terms)| (*last, both(terms))));
    for (k, (one, first)) in basins.iter().enumerate() {
        for (other, second) in &basins[k + 1..] {
            let values = [0, 1].map(|side| first[side].correlation(&second[side], 0));
            let (name, other) = (plants[*one].name.clone(), plants[*other].name.clone());
            rows.push(Statistic { name, other, ..row("basin_correlation", None, values) });
        }
    }
    for (index, plant) in plants.iter().enumerate() {
        let flows = both(&vec![(index, 1.0)]);
        for month in 0..12 {
            let [recorded, drawn] = flows.each_ref().map(|runs| runs.moments(month));
            let of = |statistic, values| Statistic {
                name: plant.name.clone(),
                calendar_month: Some(month as u32 + 1),
                ..row(statistic, None, values)
            };
            rows.push(of("inflow_mean", [recorded.0, drawn.0]));
            rows.push(of("inflow_deviation", [recorded.1, drawn.1]));
        }
    }
    rows
}

/// For each plant with others just above it, its inflow less theirs.
fn increments(history: &History) -> impl Iterator<Item = Terms> {
    let mut all = Vec::from_iter((0..history.record.plants()).map(|plant| vec![(plant, 1.0)]));
    for (plant, below) in history.record.downstream.iter().enumerate() {
        below.iter().for_each(|&below| all[below].push((plant, -1.0)));
    }
    all.into_iter().filter(|terms| terms.len() > 1)
}

/// The inflow energy of the largest basins, each with its last plant.
fn basins(history: &History) -> Vec<(usize, Terms)> {
    let record = &history.record;
    let mut basins = Vec::from_iter((0..record.plants()).map(|last| (last, Terms::new())));
    for (plant, energy) in system(history) {
        let last = std::iter::successors(Some(plant), |&plant| record.downstream[plant]).last();
        basins[last.unwrap_or(plant)].1.push((plant, energy));
    }
    let sized = basins.into_iter().map(|basin| (recorded_sum(history, &basin.1).mean(), basin));
    let mut sized = Vec::from_iter(sized.filter(|basin| basin.0 > 0.0));
    sized.sort_by(|a, b| b.0.total_cmp(&a.0));
    sized.into_iter().take(BASINS).map(|basin| basin.1).collect()
}

/// The system's mean inflow energy on record, for each month drawn.
fn usual_energy(history: &History, drawn: &Scenarios) -> Vec<f64> {
    if history.record.plants() == 0 {
        return vec![0.0; drawn.months];
    }
    let energy = recorded_sum(history, &system(history));
    (0..drawn.months).map(|t| energy.moments(calendar_month(drawn.start + t)).0).collect()
}

/// The system's inflow energy month by month: in the scenarios, and its mean on record.
pub(super) fn outlook(history: &History, drawn: &Scenarios) -> (Fan, Vec<f64>) {
    let runs = drawn.sum(&system(history)).values;
    let month = |t: usize| Vec::from_iter(runs.iter().map(|run| run[t]));
    let mut months = Vec::from_iter((0..drawn.months).map(month));
    let mean = months.iter().map(|all| all.iter().sum::<f64>() / all.len() as f64).collect();
    let [p5, p25, p50, p75, p95] = [0.05, 0.25, 0.5, 0.75, 0.95]
        .map(|share| months.iter_mut().map(|all| quantile(all, share)).collect());
    (Fan { mean, p5, p25, p50, p75, p95 }, usual_energy(history, drawn))
}
