//! How well the model forecasts the system's inflow energy in years that it has not seen.

use std::ops::Range;

use crate::vectors::{dot, mean};
use crate::{Model, Record, Sampling};

/// The record is cut into so many runs of years, and each is left out in turn.
const FOLDS: usize = 5;
/// The scenarios of each forecast.
const SCENARIOS: usize = 200;
/// How many of them fall on each side of the 5-95% band.
const OUTSIDE: usize = SCENARIOS / 20;

/// The forecasts of one lead.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hindcast {
    /// 1 is the month after the last one known.
    pub lead: usize,
    /// 1 − their squared error over that of the monthly means; NaN if those make none.
    pub skill: f64,
    /// The share of the months that fell in their 5-95% band.
    pub cover: f64,
}

#[derive(Clone, Default)]
struct Tally {
    error: f64,
    error_of_means: f64,
    covered: f64,
    forecasts: f64,
}

/// Forecasts every month of the record at each of `leads`, which rise from 1. It gives nothing if the
/// record is too short to spare a fifth, or once `proceed` says no; that is asked before each fit.
pub fn hindcast(
    record: &Record,
    (order, openings): (usize, usize),
    leads: &[usize],
    mut proceed: impl FnMut() -> bool,
) -> Option<Vec<Hindcast>> {
    let mut tallies = vec![Tally::default(); leads.len()];
    let edge = |fold: usize| 12 * (record.rows.len().div_ceil(12) * fold / FOLDS);
    for fold in 0..FOLDS {
        let hidden = edge(fold)..edge(fold + 1).min(record.rows.len());
        let mut rest = record.clone();
        rest.rows[hidden.clone()].fill(None);
        let model = proceed().then(|| Model::fit(&rest, order, openings).ok())??;
        for month in 0..12 {
            forecast(&model, record, (&hidden, month), leads, &mut tallies);
        }
    }
    let result = |(&lead, tally): (&usize, Tally)| Hindcast {
        lead,
        skill: 1.0 - tally.error / tally.error_of_means,
        cover: tally.covered / tally.forecasts,
    };
    Some(leads.iter().zip(tallies).map(result).collect())
}

/// Tallies the forecasts that start in calendar month `month` of the `hidden` rows.
fn forecast(
    model: &Model,
    record: &Record,
    (hidden, month): (&Range<usize>, usize),
    leads: &[usize],
    tallies: &mut [Tally],
) {
    // Anomalies are linear in the past and in the noise, so one set of scenarios serves every past.
    let longest = leads.last().copied().unwrap_or(0);
    let sampling = Sampling { scenarios: SCENARIOS, seed: month as u64, aversion: &[] };
    let path =
        |index| model.growths(&model.after(&[], month), &sampling, index).take(longest).collect();
    let noises: Vec<Vec<Vec<f64>>> = (0..SCENARIOS).map(path).collect();

    for (t, _) in record.rows_of(month).filter(|(t, _)| hidden.contains(t) && *t >= 12) {
        let Some(past) = record.rows[t - 12..t].iter().cloned().collect::<Option<Vec<_>>>() else {
            continue;
        };
        let state = model.after(&past, month);
        let mut calm = state.clone();
        let predicted = Vec::from_iter((0..longest).map(|_| model.step(&mut calm, None)));
        for (lead, tally) in leads.iter().zip(&mut *tallies) {
            let ahead = lead - 1;
            let Some(Some(came)) = record.rows[..hidden.end].get(t + ahead) else {
                continue;
            };
            let energy = |noise: &Vec<Vec<f64>>| {
                let growth = predicted[ahead].iter().zip(&noise[ahead]).map(|(p, e)| p * e);
                dot(&model.flows(&state, ahead, growth.collect()), &record.energy)
            };
            let mut energies = Vec::from_iter(noises.iter().map(energy));
            let came = dot(came, &record.energy);
            let usual =
                dot(&model.expect(&mut model.after(&[], (month + ahead) % 12)), &record.energy);
            let miss = came - mean(energies.iter().copied());
            tally.error += miss * miss;
            tally.error_of_means += (came - usual) * (came - usual);
            energies.sort_unstable_by(f64::total_cmp);
            let edge = |below: usize| energies[below - 1].midpoint(energies[below]);
            let band = edge(OUTSIDE)..=edge(SCENARIOS - OUTSIDE);
            tally.covered += f64::from(band.contains(&came));
            tally.forecasts += 1.0;
        }
    }
}
