//! The energy in each plant's natural inflow.

use tailrace_case::Horizon;

use crate::physics::Physics;

/// By plant: the MW in one m³/s through its own machines, as stored energy counts them, averaged
/// over the months of `horizon`.
pub fn mean_productivities(horizon: &Horizon) -> Vec<f64> {
    let physics = Physics::new(horizon);
    let of = |plant| {
        let months = (0..horizon.months).map(|t| physics.equivalent_productivity(plant, t));
        months.sum::<f64>() / horizon.months as f64
    };
    (0..horizon.hydro.len()).map(of).collect()
}
