//! The stored and inflow energy that results report, from the case alone.

use std::cell::RefCell;

use super::{OF_2023, Real, Row, each_row, real};

fn ree(real: &Real, row: &Row) -> usize {
    let code = Some(row.code("ree") as u32);
    real.energy.rees().iter().position(|ree| ree.code == code).unwrap()
}

#[track_caller]
fn nearly(row: &Row, column: &str, value: f64) {
    row.within(column, value, 1e-3 * row.number(column) + 0.1);
}

#[test]
fn initial_and_maximum_stored_energy() {
    each_row("stored_energy", 12, |real, row| {
        let (energy, ree) = (&real.energy, ree(real, row));
        let volumes = Vec::from_iter(real.horizon.hydro.iter().map(|it| it.initial_volume.at(0)));
        let subsystem = &real.horizon.subsystems[energy.subsystem_of(ree)];
        assert_eq!(energy.rees()[ree].name, row.text("name"));
        assert_eq!(subsystem.code, Some(row.code("subsystem") as u32));
        nearly(row, "initial_mwmonth", energy.ear(0, &volumes)[ree]);
        nearly(row, "max_mwmonth", energy.max_ear(0)[ree]);
    });
    each_row("stored_energy_max_by_month", 612, |real, row| {
        nearly(row, "max_mwmonth", real.energy.max_ear(row.t())[ree(real, row)]);
    });
}

#[test]
fn inflow_energy_has_the_reports_productivities() {
    let Some(Real { energy, horizon, deck, .. }) = real(&OF_2023) else { return };
    let mean_of_octobers = RefCell::new(vec![0.0; energy.rees().len()]);
    each_row("productivity_first_month", 165, |_, row| {
        let code = Some(row.code("code") as u32);
        let Some(plant) = horizon.hydro.iter().position(|plant| plant.code == code) else { return };
        let mut inflows = vec![0.0; horizon.hydro.len()];
        inflows[plant] = 1.0;
        let productivity = energy.ena(0, &inflows)[energy.ree_of(plant)];
        if horizon.hydro[plant].max_turbined.at(0) == 0.0 {
            return assert_eq!(productivity, 0.0, "{row:?}");
        }
        let column = if row.text("at_65").is_empty() { "equivalent" } else { "at_65" };
        row.agrees(column, productivity);
        let octobers = deck.case.data().inflows.columns[plant].1.iter().skip(9).step_by(12);
        mean_of_octobers.borrow_mut()[energy.ree_of(plant)] +=
            row.number(column) * octobers.sum::<f64>() / 91.0;
    });
    for (expected, found) in mean_of_octobers.take().into_iter().zip(energy.ena_mlt(0)) {
        assert!((found / expected - 1.0).abs() < 1e-3, "{found} should be {expected}");
    }
}
