//! Means, percentiles and risks over a study's scenarios, all equally likely.

use std::io;
use std::ops::Range;

use super::figures::Calendar;
use super::result::Area;
use crate::Costs;
use crate::fan::Fan;

/// How many values are held at once while percentiles are taken: 2 MB.
const BUDGET: usize = 1 << 18;
const PERCENTILES: [f64; 5] = [0.05, 0.25, 0.5, 0.75, 0.95];

/// The mean of one figure and its [`PERCENTILES`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Spread {
    mean: f64,
    percentiles: [f64; 5],
}

pub(crate) fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.fold(0.0, |sum, value| sum + value) / count
}

/// The mean of each part of `all`.
pub(crate) fn mean_costs(all: &[Costs]) -> Costs {
    let mut costs = Costs::default();
    costs.total = mean(all.iter().map(|one| one.total));
    costs.thermal = mean(all.iter().map(|one| one.thermal));
    costs.deficit = mean(all.iter().map(|one| one.deficit));
    costs.penalty = mean(all.iter().map(|one| one.penalty));
    costs.unavoidable_penalty = mean(all.iter().map(|one| one.unavoidable_penalty));
    costs
}

impl Spread {
    /// Percentiles are interpolated linearly between ranks, as NumPy's and pandas' are.
    fn of(values: &mut [f64]) -> Self {
        let mean = mean(values.iter().copied());
        values.sort_unstable_by(f64::total_cmp);
        let percentiles = PERCENTILES.map(|share| {
            let rank = share * (values.len() - 1) as f64;
            let (below, above) = (values[rank.floor() as usize], values[rank.ceil() as usize]);
            below + rank.fract() * (above - below)
        });
        Self { mean, percentiles }
    }
}

/// The mean of the costliest share `1 − level` of `costs`; the scenario on the edge counts in part.
pub(super) fn cvar(mut costs: Vec<f64>, level: f64) -> f64 {
    costs.sort_unstable_by(|a, b| b.total_cmp(a));
    let tail = (1.0 - level) * costs.len() as f64;
    let weighted = (costs.iter().enumerate()).map(|(rank, cost)| {
        let weight = (tail - rank as f64).clamp(0.0, 1.0);
        weight / tail * cost
    });
    weighted.sum()
}

/// The exact spread of each column of a table that stays on disk, taken a few columns a pass.
/// `read(row, columns, values)` fills `values` with those columns of that row.
pub(crate) fn spreads(
    (rows, columns): (usize, usize),
    mut read: impl FnMut(usize, Range<usize>, &mut [f64]) -> io::Result<()>,
) -> io::Result<Vec<Spread>> {
    let width = (BUDGET / rows).clamp(1, columns.max(1));
    let (mut block, mut values) = (vec![0.0; width * rows], vec![0.0; width]);
    let mut spreads = Vec::with_capacity(columns);
    for first in (0..columns).step_by(width) {
        let width = width.min(columns - first);
        for row in 0..rows {
            read(row, first..first + width, &mut values[..width])?;
            for (column, value) in values[..width].iter().enumerate() {
                block[column * rows + row] = *value;
            }
        }
        spreads.extend(block.chunks_mut(rows).take(width).map(Spread::of));
    }
    Ok(spreads)
}

/// Empty if the figure is not known.
fn fan(months: &[Spread]) -> Fan {
    if months.iter().any(|month| month.mean.is_nan()) {
        return Fan::default();
    }
    let [p5, p25, p50, p75, p95] =
        std::array::from_fn(|rank| months.iter().map(|month| month.percentiles[rank]).collect());
    Fan { mean: months.iter().map(|month| month.mean).collect(), p5, p25, p50, p75, p95 }
}

/// The next area of `spreads`, which are in the order of a row of figures.
pub(crate) fn area(
    name: &str,
    calendar: &Calendar,
    spreads: &mut impl Iterator<Item = Spread>,
) -> Area {
    let figures = calendar.next_area(spreads);
    let means = |years: &[Spread]| years.iter().map(|year| year.mean).collect();
    Area {
        name: name.to_owned(),
        deficit_risk: means(&figures.any_deficit),
        expected_unserved_mwh: means(&figures.unserved_mwh),
        marginal_cost: fan(&figures.marginal_cost),
        stored_energy: fan(&figures.stored_energy),
        max_stored_energy: fan(&figures.max_stored_energy).p50,
        thermal: fan(&figures.thermal),
        ear: fan(&figures.ear),
        max_ear: fan(&figures.max_ear).p50,
        ena: fan(&figures.ena),
        ena_mlt: fan(&figures.ena_mlt).p50,
        block_marginal_cost: (calendar.blocks.iter().cloned())
            .zip(figures.block_marginal_cost.iter().map(|months| means(months)))
            .collect(),
        block_supply: (figures.block_supply.iter())
            .map(|terms| std::array::from_fn(|term| terms[term].mean))
            .collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cvar_counts_the_scenario_on_the_edge_in_part() {
        let costs = |count: u32| (1..=count).map(f64::from).collect();
        assert!((cvar(costs(100), 0.95) - 98.0).abs() < 1e-9);
        assert!((cvar(costs(30), 0.95) - (30.0 + 0.5 * 29.0) / 1.5).abs() < 1e-9);
        assert_eq!(cvar(costs(3), 0.95), 3.0);
    }

    #[test]
    fn percentiles_interpolate_between_ranks() {
        let spread = Spread::of(&mut [40.0, 10.0, 20.0, 130.0, 30.0]);
        assert_eq!(spread.mean, 46.0);
        for (found, expected) in spread.percentiles.iter().zip([12.0, 20.0, 30.0, 40.0, 112.0]) {
            assert!((found - expected).abs() < 1e-9);
        }
        assert_eq!(Spread::of(&mut [7.0]).percentiles, [7.0; 5]);
    }

    #[test]
    fn a_table_larger_than_the_budget_is_read_in_passes_and_stays_exact() {
        let (rows, columns) = (BUDGET / 3, 5);
        let value = |row: usize, column: usize| ((row * 7919 + column) % (column + 50)) as f64;
        let found = spreads((rows, columns), |row, columns, values| {
            assert!(values.len() <= 3);
            (columns.zip(values)).for_each(|(column, cell)| *cell = value(row, column));
            Ok(())
        });
        let whole = |column| Spread::of(&mut Vec::from_iter((0..rows).map(|r| value(r, column))));
        assert_eq!(found.unwrap(), Vec::from_iter((0..columns).map(whole)));
    }
}
