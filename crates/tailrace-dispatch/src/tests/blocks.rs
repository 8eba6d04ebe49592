//! Load blocks, on cases solved by hand.

use tailrace_case::{CaseData, Change, ChangeTable, Limit};

use super::build::*;
use super::random::random_case;
use crate::{Options, Schedule, Status};

/// 100 MW for a quarter of each month, and 20 MW for the rest.
fn peaked(months: usize) -> CaseData {
    let mut data = case(&vec![40.0; months]);
    blocks(&mut data, |_| vec![(0.25, 2.5), (0.75, 0.5)]);
    data
}

fn by_block(schedule: &Schedule, value: impl Fn(&Schedule) -> f64) -> Vec<f64> {
    schedule.blocks.iter().map(|block| value(&block.schedule)).collect()
}

#[test]
fn the_peak_has_its_own_price_and_the_month_has_the_mean() {
    let mut data = peaked(1);
    thermal(&mut data, "A", 50.0, 10.0);
    thermal(&mut data, "A", 80.0, 100.0);
    let schedule = assert_costs(&data, 0.25 * 5500.0 + 0.75 * 200.0);
    assert_near(&by_block(&schedule, |block| block.subsystems[0].marginal_cost[0]), &[100.0, 10.0]);
    assert_near(&schedule.subsystems[0].marginal_cost, &[32.5]);
    assert_near(&schedule.thermal[1].generation, &[12.5]);
}

#[test]
fn a_plant_without_a_lake_moves_water_to_the_peak_but_not_to_another_month() {
    let mut data = peaked(2);
    hydro(&mut data, "H", &[10.0, 90.0]);
    thermal(&mut data, "A", 50.0, 10.0);
    thermal(&mut data, "A", 80.0, 100.0);
    let schedule = assert_costs(&data, 0.25 * 1500.0 + 0.75 * 200.0);
    assert_near(&by_block(&schedule, |block| block.hydro[0].turbined[0]), &[40.0, 0.0]);
    assert_near(&schedule.hydro[0].spill, &[0.0, 50.0]);
}

#[test]
fn a_plant_that_peaks_raises_its_own_tailrace() {
    let mut data = peaked(1);
    hydro(&mut data, "H", &[10.0]).tailrace[1] = 0.1;
    thermal(&mut data, "A", 50.0, 10.0);
    thermal(&mut data, "A", 80.0, 100.0);
    assert_near(
        &by_block(&optimum(&horizon(&data)).1, |block| block.hydro[0].net_head[0]),
        &[96.0, 100.0],
    );
}

#[test]
fn a_limit_of_one_block_is_charged_for_its_share_or_named_in_the_conflict() {
    let mut data = peaked(1);
    hydro(&mut data, "H", &[10.0]);
    thermal(&mut data, "A", 200.0, 0.0);
    let floor = Change::new(ChangeTable::Hydro, "H", "min_outflow", (month(2021, 1), None), 60.0);
    data.changes.push(floor.in_block("0"));
    let solution = solve_with(&horizon(&data), &Options::default());
    assert_eq!(solution.status, Status::Infeasible);
    let conflict = &solution.conflicts[0];
    assert_eq!((conflict.limit, conflict.block.as_deref()), (Limit::MinOutflow, Some("0")));
    assert_near(&[conflict.shortfalls[0].1], &[20.0]);

    data.penalties.min_outflow = 1000.0;
    let schedule = assert_costs(&data, 0.25 * 20.0 * 3.6);
    assert_eq!(schedule.violations[0].block.as_deref(), Some("0"));
    assert_near(&schedule.hydro[0].outflow_shortfall, &[5.0]);
}

#[test]
fn a_wet_lake_fills_before_it_spills_in_any_block() {
    let mut data = peaked(4);
    let lake = hydro(&mut data, "H", &[70.0, 70.0, 20.0, 90.0]);
    (lake.max_volume, lake.max_turbined) = (180.0, 120.0);
    let schedule = assert_costs(&data, 0.0);
    assert_near(&schedule.hydro[0].volume, &[108.0, 180.0, 108.0, 180.0]);
    assert_near(&schedule.hydro[0].spill, &[0.0, 10.0, 0.0, 30.0]);
}

#[test]
fn one_block_is_the_month_and_so_is_one_beside_a_block_of_no_hours() {
    for seed in 0..20 {
        let mut data = random_case(seed);
        data.blocks = Default::default();
        data.changes.retain(|change| change.block.is_none());
        let cost = optimum(&horizon(&data)).0;
        for split in [vec![(1.0, 1.0)], vec![(0.0, 3.0), (1.0, 1.0)]] {
            let mut data = data.clone();
            blocks(&mut data, |_| split.clone());
            let split = optimum(&horizon(&data)).0;
            assert!(
                (split - cost).abs() <= 1e-5 * cost.abs() + 1.0,
                "{seed}: {split} is not {cost}"
            );
        }
    }
}
