//! The report's hydro tables. Real plants are compared in the case, fictitious ones as read.

use super::{Real, Row, each_row, status_text};
use crate::files::plant::{
    FULL, HM3_PER_FLOW_MONTH, LOWER_PART, WHOLE_RANGE, accumulate, accumulated_productivity,
};

#[test]
fn plants() {
    each_row("hydro_plants", 165, |real, row| {
        let (plant, all) = (real.plant(row), &real.contents.plants);
        let record = &plant.record;
        assert_eq!(row.text("name"), plant.name);
        assert_eq!(row.code("gauge"), plant.gauge);
        assert_eq!(
            row.code("downstream_confhd"),
            plant.listed_below.map_or(0, |below| all[below].code)
        );
        assert_eq!(row.code("ree"), real.contents.rees[plant.ree].code);
        assert_eq!(row.text("status"), status_text(plant.status));
        assert_eq!(row.text("regulation"), record.regulation.to_string());
        assert_eq!(row.text("loss_unit") == "%", record.loss_in_percent);
        assert_eq!(row.code("base_units"), record.base_machines);
        let min_outflow = *plant.dated.min_outflow.at(50).unwrap_or(&record.min_outflow);
        row.within("min_outflow_last_month_m3s", min_outflow.trunc(), 0.0);
        row.agrees("vmin_hm3", plant.volume_range().0);
        row.agrees("vmax_hm3", plant.volume_range().1);
        row.agrees("vref_hm3", record.reference_volume);
        row.agrees("installed_mw", plant.installed_power(0));
        row.agrees("specific_productivity", record.productivity);
        row.agrees("loss", record.loss);
        row.agrees("mean_tailrace_m", record.mean_tailrace);
        row.agrees("teif_pct", record.forced_outage);
        row.agrees("ip_pct", record.planned_outage);
        let Some(hydro) = real.hydro(&plant.name) else {
            return;
        };
        row.agrees("vmin_hm3", hydro.min_volume.at(0));
        row.agrees("specific_productivity", hydro.productivity.at(0));
        row.agrees("loss", hydro.loss.at(0));
        row.within("min_outflow_last_month_m3s", hydro.min_outflow.at(50).trunc(), 0.0);
        if row.number("installed_mw") > 0.0 {
            row.agrees("installed_mw", hydro.max_generation.at(0) / plant.availability());
        } else {
            assert_eq!(hydro.max_turbined.at(0), 0.0);
        }
    });
}

#[test]
fn polynomials() {
    each_row("hydro_polynomials", 165, |real, row| {
        let plant = real.plant(row);
        let (mut level, mut area) = (plant.record.forebay, plant.record.area);
        if let Some(hydro) = real.hydro(&plant.name) {
            level.0 = hydro.forebay.each_ref().map(|a| a.at(0));
            area.0 = hydro.area.each_ref().map(|a| a.at(0));
        }
        if !plant.stores() {
            let fixed = level.at(plant.volume_at(0.0));
            (level.0, area.0) = ([fixed, 0.0, 0.0, 0.0, 0.0], [area.at(fixed), 0.0, 0.0, 0.0, 0.0]);
        }
        for (name, polynomial) in [("level", level), ("area", area)] {
            for (power, value) in polynomial.0.into_iter().enumerate() {
                row.within(&format!("{name}_a{power}"), value, 1e-4 * value.abs());
            }
        }
    });
}

#[test]
fn evaporation() {
    each_row("hydro_evaporation", 1980, |real, row| {
        let (plant, month) = (real.plant(row), row.code("month") - 1);
        let in_case = real.hydro(&plant.name).map(|hydro| hydro.evaporation[month].at(50));
        row.within("mm", in_case.unwrap_or(plant.record.evaporation[month]), 0.0);
    });
}

#[test]
fn real_cascade() {
    each_row("real_cascade", 155, |real, row| {
        let below = real.plant(row).below.map(|below| &real.contents.plants[below]);
        assert_eq!(row.code("downstream"), below.map_or(0, |plant| plant.code));
        let downstream = real.hydro(row.text("name")).unwrap().downstream.as_deref();
        assert_eq!(row.text("downstream_name"), downstream.unwrap_or(""));
        assert_eq!(real.horizon.hydro.len(), 155);
    });
}

#[test]
fn initial_volumes() {
    each_row("initial_volumes", 165, |real, row| {
        let plant = real.plant(row);
        row.agrees("useful_pct", plant.initial_percent);
        let useful = match real.hydro(&plant.name) {
            Some(hydro) => hydro.initial_volume.at(0) - hydro.min_volume.at(0),
            None => plant.useful_volume() * plant.initial_percent / 100.0,
        };
        match row.text("useful_hm3") {
            "" => assert_eq!(useful, 0.0, "{row:?}"),
            _ => row.agrees("useful_hm3", useful),
        }
    });
}

#[test]
fn productivity_of_the_first_month() {
    each_row("productivity_first_month", 165, |real, row| {
        let plant = real.plant(row);
        row.agrees("equivalent", plant.productivity(0, WHOLE_RANGE));
        assert_eq!(row.text("at_max").is_empty(), !plant.stores(), "{row:?}");
        if plant.stores() {
            row.agrees("equivalent_65", plant.productivity(0, LOWER_PART));
            row.agrees("at_min", plant.productivity(0, (0.0, 0.0)));
            row.agrees("at_65", plant.productivity(0, (0.65, 0.65)));
            row.agrees("at_max", plant.productivity(0, FULL));
            for (column, shares) in [("accumulated", WHOLE_RANGE), ("accumulated_65", LOWER_PART)] {
                let sums = accumulated_productivity(&real.contents.plants, 0, shares);
                row.within(column, sums[real.position(row)], 0.0002);
            }
        }
    });
}

#[test]
fn productivity_by_month() {
    each_row("productivity_by_month", 255, |real, row| {
        row.agrees("equivalent", real.plant(row).productivity(row.t(), WHOLE_RANGE));
    });
}

/// The energy of the row's REE, given each plant's productivity and share of useful volume.
fn stored(real: &Real, row: &Row, accumulated: &[f64], share: impl Fn(f64) -> f64) -> f64 {
    let plants = real.contents.plants.iter().zip(accumulated);
    plants
        .filter(|(plant, _)| real.contents.rees[plant.ree].code == row.code("ree"))
        .map(|(plant, rho)| share(plant.initial_percent / 100.0) * plant.useful_volume() * rho)
        .sum::<f64>()
        / HM3_PER_FLOW_MONTH
}

fn check_max_energy(real: &Real, row: &Row, t: usize) {
    let accumulated = accumulated_productivity(&real.contents.plants, t, WHOLE_RANGE);
    let max = stored(real, row, &accumulated, |_| 1.0);
    row.within("max_mwmonth", max, 1e-4 * max + 0.1);
}

#[test]
fn stored_energy() {
    each_row("stored_energy", 12, |real, row| {
        let contents = &real.contents;
        let ree = contents.rees.iter().position(|ree| ree.code == row.code("ree")).unwrap();
        assert_eq!(row.text("name"), contents.rees[ree].name);
        assert_eq!(row.code("subsystem"), contents.system.nodes[contents.rees[ree].node].code);
        check_max_energy(real, row, 0);
        let accumulated = accumulate(
            &contents.plants,
            |plant| plant.listed_below,
            |_, plant| plant.productivity(0, (0.0, plant.initial_percent / 100.0)),
        );
        let (initial, max) =
            (stored(real, row, &accumulated, |share| share), row.number("max_mwmonth"));
        row.within("initial_mwmonth", initial, 1e-4 * initial + 0.1);
        if max > 0.0 {
            row.agrees("initial_pct", 100.0 * initial / max);
        }

        // The case's floor, over real lakes only, is the same share of the same maximum.
        let Some(floor) = contents.floors.curves.iter().find(|floor| floor.ree == ree) else {
            return;
        };
        let name = format!("curva {} {}", row.text("ree"), row.text("name"));
        let constraint = real.horizon.constraints.iter().find(|known| known.name == name).unwrap();
        let terms =
            real.deck.case.data().constraint_terms.iter().filter(|term| term.constraint == name);
        let useful = |name: &str| {
            contents.plants.iter().find(|plant| plant.name == name).unwrap().useful_volume()
        };
        for max in [
            100.0 * constraint.min.at(0) / floor.percent[0],
            terms.map(|term| term.weight * useful(&term.name)).sum(),
        ] {
            row.within("max_mwmonth", max, 1e-4 * max + 0.1);
        }
    });
}

#[test]
fn maximum_stored_energy_by_month() {
    each_row("stored_energy_max_by_month", 612, |real, row| check_max_energy(real, row, row.t()));
}

#[test]
fn volume_limits() {
    each_row("volume_limit_records", 869, |real, row| {
        let (plant, t, is_max) = (real.plant(row), row.t(), row.text("bound") == "max");
        let steps = if is_max { &plant.dated.max_volume } else { &plant.dated.min_volume };
        row.agrees("hm3", plant.total(*steps.at(t).unwrap()));
        match real.hydro(&plant.name) {
            Some(hydro) if is_max => row.agrees("hm3", hydro.max_volume.at(t)),
            Some(hydro) => {
                row.agrees("hm3", hydro.operating_min_volume.at(t).max(hydro.min_volume.at(t)))
            }
            None => {}
        }
    });
}

#[test]
fn turbine_limits() {
    each_row("turbine_limits", 787, |real, row| {
        let (plant, t, is_max) = (real.plant(row), row.t(), row.text("bound") == "max");
        let steps = if is_max { &plant.dated.max_turbined } else { &plant.dated.min_turbined };
        let flow = match real.hydro(&plant.name) {
            Some(hydro) if is_max => hydro.operating_max_turbined.at(t),
            Some(hydro) => hydro.operating_min_turbined.at(t),
            None => steps.at(t).unwrap()[0],
        };
        if [9999.0, 99999.0].contains(&row.number("m3s")) {
            assert_eq!(flow, f64::INFINITY, "{row:?}");
        } else {
            row.agrees("m3s", flow);
        }
    });
}

#[test]
fn withdrawals() {
    each_row("withdrawals", 7956, |real, row| {
        let (plant, t) = (real.plant(row), row.t());
        row.agrees("m3s", plant.diverted[t]);
        if let Some(hydro) = real.hydro(&plant.name).filter(|_| t >= plant.joins) {
            row.agrees("m3s", -hydro.withdrawal.at(t));
        }
    });
}

#[test]
fn minimum_generation() {
    each_row("hydro_min_generation", 102, |real, row| {
        let hydro = real.hydro(&real.plant(row).name).unwrap();
        row.agrees("mw", hydro.min_generation.at(row.t()));
    });
}

#[test]
fn water_penalties() {
    each_row("water_penalties", 51, |real, row| {
        let (penalties, t) = (&real.horizon.penalties, row.t());
        for (column, price) in
            [("min_outflow", &penalties.min_outflow), ("withdrawal", &penalties.withdrawal)]
        {
            // The report prints a price per hm³ divided by the hours of a month.
            let printed = price.at(t) / real.horizon.hours[t];
            row.within(column, printed, 2e-5 * printed);
        }
    });
}
