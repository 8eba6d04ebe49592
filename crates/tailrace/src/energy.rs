//! Stored and inflow energy as the Brazilian sector counts them: EAR and ENA.

use tailrace_case::Horizon;

use crate::{Case, ReeSchedule, Schedule};

/// Adds them to `schedule`, a schedule of `horizon`, by subsystem and by REE.
pub(crate) fn add(case: &Case, horizon: &Horizon, schedule: &mut Schedule) {
    let energy = case.energy(horizon);
    let volumes = |t: usize| Vec::from_iter(schedule.hydro.iter().map(|plant| plant.volume[t]));
    let inflows = |t: usize| Vec::from_iter(horizon.inflows.iter().map(|plant| plant[t]));
    let monthly =
        |of_rees: &dyn Fn(usize) -> Vec<f64>| Vec::from_iter((0..horizon.months).map(of_rees));
    let by_ree = [
        monthly(&|t| energy.ear(t, &volumes(t))),
        monthly(&|t| energy.max_ear(t)),
        monthly(&|t| energy.ena(t, &inflows(t))),
        monthly(&|t| energy.ena_mlt(t)),
    ];
    let by_subsystem = (by_ree.each_ref())
        .map(|months| Vec::from_iter(months.iter().map(|rees| energy.by_subsystem(rees))));
    for (index, row) in schedule.subsystems.iter_mut().enumerate() {
        [row.ear, row.max_ear, row.ena, row.ena_mlt] = series(&by_subsystem, index);
    }
    let ree = |(index, ree): (usize, &tailrace_case::Ree)| {
        let mut row = ReeSchedule::default();
        row.name.clone_from(&ree.name);
        [row.ear, row.max_ear, row.ena, row.ena_mlt] = series(&by_ree, index);
        row
    };
    schedule.rees = energy.rees().iter().enumerate().map(ree).collect();
}

/// One area's months of each figure. A solution holds only finite numbers, so a figure that cannot
/// be known, such as a mean without a record, is left empty.
fn series(figures: &[Vec<Vec<f64>>; 4], area: usize) -> [Vec<f64>; 4] {
    figures.each_ref().map(|months| {
        let known = months.iter().map(|areas| Some(areas[area]).filter(|value| value.is_finite()));
        known.collect::<Option<_>>().unwrap_or_default()
    })
}
