//! How much the first month's prices owe to the draw of scenarios.
//!
//! The prices are a function of the scenarios' mean water values, and a stepped one: they follow the
//! merit order. So the mean is perturbed as another draw would perturb it, each scenario's deviation
//! taking a random sign (Wu's 1986 wild bootstrap), and the first month is solved again.

use super::first_month::{FirstMonth, Quadratic};
use super::rounds::Rounds;
use super::scenario::Scenario;

/// Each gives two solves, with opposite signs. The error is then known to about a sixth.
const PAIRS: u64 = 16;

/// ±1, by the finaliser of SplitMix64.
fn sign(pair: u64, scenario: u64) -> f64 {
    let mut bits = ((pair << 32) + scenario + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    if bits >> 63 == 0 { 1.0 } else { -1.0 }
}

/// The standard errors of the marginal costs: by subsystem, and by load block and subsystem.
pub(super) type PriceErrors = (Vec<f64>, Vec<Vec<f64>>);

pub(super) fn estimate(first: &mut FirstMonth<'_>, rounds: &Rounds<'_>) -> PriceErrors {
    let Some(decided) = &first.decided else { return PriceErrors::default() };
    let (settled, subsystems) =
        (decided.gradient.clone(), decided.checked.schedule.subsystems.len());
    let gradients: Vec<Vec<f64>> = rounds.scenarios().iter().map(Scenario::gradient).collect();
    let (mean, count) = (rounds.mean_gradient(), gradients.len() as f64);
    // The month's subsystems, then each block's.
    let mut prices = vec![Vec::new(); subsystems * (1 + decided.checked.schedule.blocks.len())];
    first.reset_damping();
    let mut future = Quadratic { gradient: Vec::new(), hessian: rounds.smooth_hessian.clone() };
    for pair in 0..if gradients.len() > 1 { PAIRS } else { 0 } {
        let deviation = |lake: usize| {
            let terms = gradients
                .iter()
                .zip(0..)
                .map(|(one, index)| sign(pair, index) * (one[lake] - mean[lake]));
            terms.sum::<f64>() / (count * (count - 1.0)).sqrt()
        };
        for side in [1.0, -1.0] {
            future.gradient =
                (0..mean.len()).map(|lake| settled[lake] + side * deviation(lake)).collect();
            if let Ok(decision) = first.solve(&future) {
                let month = &decision.checked.schedule;
                let in_blocks = month.blocks.iter().flat_map(|block| &block.schedule.subsystems);
                let rows = prices.iter_mut().zip(month.subsystems.iter().chain(in_blocks));
                rows.for_each(|(prices, row)| prices.push(row.marginal_cost[0]));
            }
        }
    }
    let deviation = |prices: &Vec<f64>| {
        let count = prices.len().max(1) as f64;
        let mean = prices.iter().sum::<f64>() / count;
        (prices.iter().map(|price| (price - mean).powi(2)).sum::<f64>() / count).sqrt()
    };
    let mut errors = prices.chunks(subsystems).map(|rows| rows.iter().map(deviation).collect());
    (errors.next().unwrap_or_default(), errors.collect())
}
