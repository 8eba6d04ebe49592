//! Cases small enough to solve on paper, a feature at a time. Costs are per hour, summed over months.

use tailrace_case::{
    CaseData, Change, ChangeTable, Constraint, ConstraintTerm, Limit, LossKind, Quantity,
    TailraceSegment,
};

use super::build::*;
use crate::{DeficitCost, Options, Schedule};

fn broken(schedule: &Schedule) -> Vec<(Limit, f64)> {
    schedule
        .violations
        .iter()
        .map(|violation| (violation.limit, (violation.amount * 1e3).round() / 1e3))
        .collect()
}

/// 100 MW of demand each month, and a thermal plant that can serve it all at 50.
fn backed(months: usize) -> CaseData {
    let mut data = case(&vec![100.0; months]);
    thermal(&mut data, "A", 200.0, 50.0);
    data
}

#[test]
fn thermal_plants_run_in_merit_order_and_then_load_is_shed() {
    let mut data = case(&[30.0, 70.0, 130.0]);
    thermal(&mut data, "A", 50.0, 10.0).cost_0 = 7.0;
    thermal(&mut data, "A", 50.0, 20.0);
    let schedule = assert_costs(&data, 21.0 + 300.0 + 900.0 + 1500.0 + 30.0 * DEFICIT_COST);
    assert_eq!(schedule.thermal[0].generation[1..], [50.0, 50.0]);
    assert_eq!(schedule.thermal[1].generation[0], 0.0);
    assert_near(&schedule.subsystems[0].marginal_cost, &[10.0, 20.0, DEFICIT_COST]);
}

#[test]
fn quadratic_costs_meet_at_the_margin() {
    // 10 + 2·0.1·g = 20 + 2·0.2·(80 − g) at g = 70.
    let mut data = case(&[80.0]);
    thermal(&mut data, "A", 100.0, 10.0).cost_2 = 0.1;
    (data.subsystems[0].deficit_cost_1, data.subsystems[0].deficit_cost_2) = (20.0, 0.2);
    let schedule = assert_costs(&data, 700.0 + 490.0 + 200.0 + 20.0);
    assert_near(&schedule.subsystems[0].marginal_cost, &[24.0]);
}

#[test]
fn months_have_their_calendar_hours_and_are_discounted() {
    let mut data = backed(2);
    (data.settings.hours_per_month, data.settings.annual_discount_rate) =
        (None, 1.01_f64.powi(12) - 1.0);
    let schedule = assert_costs(&data, 5000.0 * (744.0 / 1.01 + 672.0 / 1.0201) / HOURS);
    assert_near(&schedule.subsystems[0].marginal_cost, &[50.0, 50.0]);
}

#[test]
fn a_lake_carries_water_to_the_dear_month() {
    // 180 hm³ is 50 m³/s for a month; all of it displaces the deficit of the second.
    let mut data = case(&[60.0, 140.0]);
    thermal(&mut data, "A", 80.0, 50.0);
    hydro(&mut data, "H", &[70.0, 0.0]).max_volume = 180.0;
    let schedule = assert_costs(&data, 120.0 * 50.0 + 10.0 * DEFICIT_COST);
    assert_eq!(schedule.hydro[0].volume, [180.0, 0.0]);
    assert_near(&schedule.hydro[0].water_value, &[50.0 * HOURS / 3.6, DEFICIT_COST * HOURS / 3.6]);
    assert_near(&schedule.subsystems[0].stored_energy, &[180.0 / 2.63, 0.0]);
}

#[test]
fn a_cascade_uses_its_water_twice_even_past_a_lake_without_machines() {
    let mut data = backed(1);
    hydro(&mut data, "top", &[20.0]).downstream = Some("dam".into());
    let dam = hydro(&mut data, "dam", &[25.0]);
    (dam.downstream, dam.max_turbined, dam.max_volume, dam.initial_volume) =
        (Some("foot".into()), 0.0, 36.0, 36.0);
    hydro(&mut data, "foot", &[30.0]).withdrawal = 4.0;
    let schedule = assert_costs(&data, (100.0 - 20.0 - 36.0) * 50.0);
    assert_near(&schedule.hydro[1].spill, &[35.0]);
    assert_near(&schedule.hydro[2].inflow, &[40.0]);
}

#[test]
fn the_head_follows_both_levels_and_each_kind_of_loss() {
    // The lake empties: 50 m³/s under a forebay of 100 + 0.1·90 and a tailrace of 5 + 0.08·50.
    for (kind, loss, head) in [
        (LossKind::Constant, 2.0, 98.0),
        (LossKind::Fraction, 0.05, 95.0),
        (LossKind::Quadratic, 0.0016, 96.0),
    ] {
        let mut data = backed(1);
        let plant = hydro(&mut data, "H", &[0.0]);
        (plant.max_volume, plant.initial_volume, plant.loss_kind, plant.loss) =
            (180.0, 180.0, kind, loss);
        (plant.forebay[1], plant.tailrace[0], plant.tailrace[1]) = (0.1, 5.0, 0.08);
        let schedule = assert_costs(&data, (100.0 - 0.5 * head) * 50.0);
        assert_near(&schedule.hydro[0].net_head, &[head]);
    }
}

#[test]
fn spill_raises_the_tailrace_up_to_its_peak_unless_told_not_to() {
    // 0.1·q − 0.00025·q² is 7.5 at 100 and peaks at 200 with 10.
    for (counts, tailrace) in [(true, 10.0), (false, 7.5)] {
        let mut data = backed(1);
        let plant = hydro(&mut data, "H", &[900.0]);
        (plant.spill_raises_tailrace, plant.tailrace[1], plant.tailrace[2]) =
            (counts, 0.1, -0.00025);
        assert_costs(&data, tailrace * 50.0);
    }
}

#[test]
fn a_drowned_plant_feels_the_lake_below() {
    // The lake below must fill, so its mean level is 20 + 0.05·90: 45% of the way between the curves.
    let mut data = backed(1);
    hydro(&mut data, "top", &[50.0]).downstream = Some("foot".into());
    let foot = hydro(&mut data, "foot", &[50.0]);
    (foot.max_volume, foot.min_final_volume, foot.forebay[0], foot.forebay[1]) =
        (180.0, 180.0, 20.0, 0.05);
    for (level, flows, coefficients) in [
        (20.0, (0.0, 30.0), [20.0, 0.1]),
        (20.0, (30.0, 80.0), [21.5, 0.05]),
        (30.0, (0.0, 40.0), [30.0, 0.1]),
    ] {
        let piece = data.tailrace.push_mut(TailraceSegment::default());
        (piece.name, piece.downstream_level, (piece.from_flow, piece.to_flow)) =
            ("top".into(), level, flows);
        piece.coefficients[..2].copy_from_slice(&coefficients);
    }
    let head = 100.0 - (0.55 * 24.0 + 0.45 * 34.0);
    assert_near(&assert_costs(&data, (100.0 - 0.5 * head) * 50.0).hydro[0].net_head, &[head]);
}

#[test]
fn a_lake_evaporates_from_its_area() {
    // 180 km² at level 100, times January's 200 mm, is 36 hm³ or 10 m³/s.
    for range in [0.0, 50.0] {
        let mut data = backed(1);
        let plant = hydro(&mut data, "H", &[40.0]);
        (plant.max_volume, plant.area[0], plant.area[1], plant.evaporation[0]) =
            (range, 80.0, 1.0, 200.0);
        assert_near(&assert_costs(&data, 70.0 * 50.0).hydro[0].evaporation, &[10.0]);
    }
}

#[test]
fn generation_is_capped_and_dated_changes_apply() {
    let mut data = backed(3);
    hydro(&mut data, "H", &[90.0; 3]).max_generation = 60.0;
    let february = (month(2021, 2), Some(month(2021, 2)));
    data.changes.push(Change::new(ChangeTable::Hydro, "H", "max_turbined", february, 0.0));
    data.changes.push(Change::new(
        ChangeTable::Thermal,
        "T0",
        "cost_1",
        (month(2021, 3), None),
        80.0,
    ));
    assert_near(&assert_costs(&data, 2000.0 + 5000.0 + 3200.0).hydro[0].spill, &[30.0, 90.0, 30.0]);
}

#[test]
fn lines_carry_power_one_way_or_both() {
    for (low, carried) in [(0.0, 0.0), (-30.0, -30.0)] {
        let mut data = backed(1);
        subsystem(&mut data, "B", &[0.0]);
        thermal(&mut data, "B", 100.0, 10.0);
        line(&mut data, ("A", "B"), (low, 30.0));
        assert_eq!(assert_costs(&data, 5000.0 + 40.0 * carried).lines[0].flow, [carried]);
    }
}

#[test]
fn zero_and_negative_demand_and_an_empty_system() {
    assert_costs(&case(&[0.0]), 0.0);
    assert_costs(&case(&[0.0, 5.0]), 5.0 * DEFICIT_COST);
    let mut data = case(&[-20.0, 0.0]);
    hydro(&mut data, "H", &[10.0, 10.0]);
    data.penalties.surplus = 2.0;
    let schedule = assert_costs(&data, 40.0);
    assert_eq!(broken(&schedule), [(Limit::Surplus, 20.0)]);
    assert_near(&schedule.subsystems[0].marginal_cost[..1], &[-2.0]);
}

#[test]
fn priced_water_limits_are_broken_by_what_is_missing() {
    let mut data = backed(1);
    let plant = hydro(&mut data, "H", &[10.0]);
    (plant.withdrawal, plant.min_outflow, plant.operating_min_turbined, plant.min_generation) =
        (15.0, 4.0, 3.0, 2.0);
    (plant.max_volume, plant.operating_min_volume, plant.min_final_volume) = (100.0, 6.0, 7.0);
    plant.withdrawal_penalty = 1e6;
    let prices = &mut data.penalties;
    (prices.withdrawal, prices.min_outflow, prices.operating_min_turbined) = (1.0, 1e4, 2e4);
    (prices.min_generation, prices.operating_min_volume, prices.min_final_volume) =
        (30.0, 4e4, 5e4);
    let water = 3.6 * (5.0 * 1e6 + 4.0 * 1e4 + 3.0 * 2e4) + 6.0 * 4e4 + 7.0 * 5e4;
    let schedule = assert_costs(&data, 5000.0 + 60.0 + water / HOURS);
    use Limit::*;
    let expected = [
        (Withdrawal, 5.0),
        (MinOutflow, 4.0),
        (OperatingMinTurbined, 3.0),
        (MinGeneration, 2.0),
        (OperatingMinVolume, 6.0),
        (MinFinalVolume, 7.0),
    ];
    assert_eq!(broken(&schedule), expected);
    assert_near(&schedule.hydro[0].outflow_shortfall, &[4.0]);
    assert_near(&schedule.hydro[0].final_volume_shortfall, &[7.0]);
}

#[test]
fn a_priced_cap_is_broken_only_when_that_pays() {
    // An m³/s saves 50 an hour, and breaking the cap costs 3.6·price / HOURS.
    for (price, turbined) in [(1e4, 80.0), (2e4, 30.0)] {
        let mut data = backed(1);
        let plant = hydro(&mut data, "H", &[80.0]);
        (plant.operating_max_turbined, plant.max_outflow) = (30.0, 70.0);
        (data.penalties.operating_max_turbined, data.penalties.max_outflow) = (price, 1000.0);
        let schedule = assert_costs(
            &data,
            (100.0 - turbined) * 50.0 + 3.6 * (price * (turbined - 30.0) + 1e4) / HOURS,
        );
        assert_near(&schedule.hydro[0].turbined, &[turbined]);
    }
}

#[test]
fn constraints_limit_sums_of_generation_flows_and_stored_energy() {
    let constrain = |data: &mut CaseData, (min, max, penalty), terms: &[(Quantity, &str, f64)]| {
        let name = format!("C{}", data.constraints.len());
        let row = data.constraints.push_mut(Constraint::default());
        (row.name, row.min, row.max, row.penalty) = (name.clone(), min, max, penalty);
        data.constraint_terms.extend(
            terms
                .iter()
                .map(|&(quantity, of, weight)| ConstraintTerm::new(&name, quantity, of, weight)),
        );
    };
    let none = f64::INFINITY;
    // Each unit of the sum saves 50 as generation and 2·40 as flow, so the line fills first.
    for (min, penalty, hourly) in
        [(-none, none, 2800.0), (40.0, none, 2800.0), (-none, 45.0, 2800.0 - 5.0 * 20.0)]
    {
        let mut data = backed(1);
        subsystem(&mut data, "B", &[0.0]);
        thermal(&mut data, "B", 100.0, 10.0);
        line(&mut data, ("B", "A"), (0.0, 20.0));
        hydro(&mut data, "H", &[50.0]);
        constrain(
            &mut data,
            (min, 40.0, penalty),
            &[(Quantity::Generation, "H", 1.0), (Quantity::Flow, "L0", 0.5)],
        );
        assert_costs(&data, hourly - 100.0);
    }
    for (quantity, floor) in [(Quantity::UsefulVolume, 72.0), (Quantity::StoredEnergy, 72.0 / 2.63)]
    {
        let mut data = backed(1);
        let plant = hydro(&mut data, "H", &[0.0]);
        (plant.min_volume, plant.max_volume, plant.initial_volume) = (20.0, 200.0, 200.0);
        constrain(&mut data, (floor, none, none), &[(quantity, "H", 1.0)]);
        assert_near(&assert_costs(&data, 70.0 * 50.0).constraints[0].value, &[floor]);
    }
}

#[test]
fn committed_output_is_generated_whatever_it_costs() {
    let mut data = backed(1);
    thermal(&mut data, "A", 30.0, 90.0).committed_generation = 40.0;
    assert_costs(&data, 30.0 * 90.0 + 70.0 * 50.0);
}

#[test]
fn deficit_tiers_are_exact_or_fitted_by_a_quadratic() {
    let mut data = case(&[100.0]);
    thermal(&mut data, "A", 40.0, 0.0);
    let row = &mut data.subsystems[0];
    (row.deficit_cost_1, row.tier_depth, row.tier_cost) =
        (0.0, [0.5, 0.5, 0.0, 0.0], [100.0, 300.0, 0.0, 0.0]);
    // One more MW of demand is shed at 300, and widens the cheap tier by half a MW.
    assert_near(&assert_costs(&data, 5000.0 + 3000.0).subsystems[0].marginal_cost, &[200.0]);
    // Least squares over the share u: 100·u + 200·max(u − ½, 0) is nearest 37.5·u + 500/3·u².
    let fitted = solve_with(
        &horizon(&data),
        &Options { deficit_cost: DeficitCost::Quadratic, ..Options::default() },
    );
    assert_near(
        &[fitted.costs.unwrap().deficit / HOURS],
        &[100.0 * (37.5 * 0.6 + 500.0 / 3.0 * 0.36)],
    );
}

#[test]
fn a_priced_floor_above_a_fixed_volume_is_simply_paid() {
    let mut data = backed(2);
    let plant = hydro(&mut data, "H", &[40.0, 40.0]);
    (plant.min_volume, plant.max_volume, plant.initial_volume) = (100.0, 100.0, 100.0);
    (plant.operating_min_volume, plant.min_final_volume) = (110.0, 150.0);
    (data.penalties.operating_min_volume, data.penalties.min_final_volume) = (1e3, 1e4);
    assert_costs(&data, 120.0 * 50.0 + (2.0 * 10.0 * 1e3 + 50.0 * 1e4) / HOURS);
}

#[test]
fn a_huge_limit_stands_for_none() {
    let mut data = backed(1);
    let plant = hydro(&mut data, "H", &[50.0]);
    (plant.max_turbined, plant.max_spill, plant.max_generation) = (1e6, 1e9, 1e9);
    (plant.loss_kind, plant.loss) = (LossKind::Quadratic, 0.0016);
    assert_costs(&data, 52.0 * 50.0);
}

#[test]
fn a_range_as_narrow_as_rounding_is_no_range() {
    // The foot's own inflow comes out a rounding error below zero, which it may fail to withdraw.
    let cascade = |top: f64| {
        let mut data = backed(1);
        hydro(&mut data, "top", &[top]).downstream = Some("foot".into());
        hydro(&mut data, "foot", &[30.0]);
        data.penalties.withdrawal = 1e3;
        assert_costs(&data, (100.0 - 60.0) * 50.0);
        solve_with(&horizon(&data), &Options::default())
    };
    let (exact, rounded) = (cascade(30.0), cascade(30.0_f64.next_up()));
    assert_eq!(rounded.iterations, exact.iterations);
    assert!((rounded.log[0].gap / exact.log[0].gap - 1.0).abs() < 1e-9);
}
