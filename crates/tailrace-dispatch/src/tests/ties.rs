//! Which of many equally cheap schedules is returned.

use super::build::*;

#[test]
fn a_wet_lake_fills_before_it_spills() {
    let mut data = case(&[40.0; 4]);
    hydro(&mut data, "H", &[70.0, 70.0, 20.0, 90.0]).max_volume = 180.0;
    let schedule = assert_costs(&data, 0.0);
    assert_near(&schedule.hydro[0].volume, &[108.0, 180.0, 108.0, 180.0]);
    assert_near(&schedule.hydro[0].spill, &[0.0, 10.0, 0.0, 30.0]);
    assert_eq!(schedule.hydro[0].water_value, [0.0; 4]);
}

#[test]
fn power_takes_the_direct_line_and_no_loop() {
    let mut data = case(&[50.0]);
    subsystem(&mut data, "B", &[0.0]);
    subsystem(&mut data, "C", &[0.0]);
    thermal(&mut data, "B", 100.0, 10.0);
    for (ends, limits) in [
        (("B", "A"), (0.0, 40.0)),
        (("A", "B"), (0.0, 90.0)),
        (("C", "B"), (-80.0, 80.0)),
        (("C", "A"), (-80.0, 80.0)),
    ] {
        line(&mut data, ends, limits);
    }
    let flows: Vec<f64> =
        assert_costs(&data, 500.0).lines.iter().map(|line| line.flow[0]).collect();
    assert_near(&flows, &[40.0, 0.0, -10.0, 10.0]);
}

#[test]
fn the_wet_window_of_the_example_wastes_nothing() {
    let horizon = example(1993);
    let (cost, schedule) = optimum(&horizon);
    let must_run = horizon.thermal.iter().map(|own| {
        let low = own.min_generation.at(0);
        low * (own.cost_1.at(0) + own.cost_2.at(0) * low)
    });
    let hours: f64 =
        horizon.hours.iter().zip(&horizon.discount).map(|(hours, discount)| hours * discount).sum();
    assert!((cost / (must_run.sum::<f64>() * hours) - 1.0).abs() < 1e-9);
    for t in 0..horizon.months {
        for (own, row) in horizon.hydro.iter().zip(&schedule.hydro) {
            let room = (own.max_volume.at(t) - row.volume[t]) / own.max_volume.at(t);
            assert!(
                row.spill[t] == 0.0 || room < 1e-4,
                "{} spills {} in month {t}",
                row.name,
                row.spill[t]
            );
        }
        // Itaipu feeds both others, so power between them is a detour unless its own line is full.
        let [between, to_southeast, to_south] = [0, 1, 2].map(|line| schedule.lines[line].flow[t]);
        assert!(between <= 0.0 || to_southeast == 0.0 || to_south == 6300.0);
        assert!(between >= 0.0 || to_south == 0.0 || to_southeast == 6300.0);
    }
}

#[test]
fn values_at_a_limit_are_exactly_on_it() {
    for year in [1952, 1971, 1993] {
        let horizon = example(year);
        let schedule = optimum(&horizon).1;
        let clear = |value: f64, limit: f64| {
            assert!(value == limit || (value - limit).abs() > 1e-5, "{value} for {limit}")
        };
        for t in 0..horizon.months {
            for (own, row) in horizon.hydro.iter().zip(&schedule.hydro) {
                [&own.min_volume, &own.max_volume]
                    .into_iter()
                    .for_each(|limit| clear(row.volume[t], limit.at(t)));
                [0.0, own.max_turbined.at(t)]
                    .into_iter()
                    .for_each(|limit| clear(row.turbined[t], limit));
                clear(row.spill[t], 0.0);
            }
            for (own, row) in horizon.thermal.iter().zip(&schedule.thermal) {
                [&own.min_generation, &own.max_generation]
                    .into_iter()
                    .for_each(|limit| clear(row.generation[t], limit.at(t)));
            }
            schedule.subsystems.iter().for_each(|row| clear(row.deficit[t], 0.0));
        }
    }
}

#[test]
fn a_flood_that_needs_room_costs_only_the_month_before() {
    // The plant below must run flat out in the last month, and every m³/s spilt then costs it head.
    let mut data = case(&[10.0, 10.0, 10.0, 500.0]);
    let lake = hydro(&mut data, "lake", &[60.0, 60.0, 60.0, 300.0]);
    (lake.max_volume, lake.downstream) = (180.0, Some("foot".into()));
    hydro(&mut data, "foot", &[60.0, 60.0, 60.0, 300.0]).tailrace[1] = 0.01;
    let schedule = optimum(&horizon(&data)).1;
    assert_near(&schedule.hydro[0].volume, &[180.0, 180.0, 0.0, 180.0]);
}
