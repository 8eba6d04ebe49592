//! Channels, yearly charges and sums of several quantities, on cases solved by hand.

use std::ops::ControlFlow;

use tailrace_case::{CaseData, Constraint, ConstraintTerm, Quantity};

use super::build::*;
use crate::{Options, hedge};

fn constraint<'a>(data: &'a mut CaseData, terms: &[(Quantity, &str)]) -> &'a mut Constraint {
    let terms = terms.iter().map(|&(quantity, name)| ConstraintTerm::new("C", quantity, name, 1.0));
    data.constraint_terms.extend(terms);
    let row = data.constraints.push_mut(Constraint::default());
    row.name = "C".into();
    row
}

#[test]
fn a_channel_takes_water_to_the_better_plant_up_to_its_capacity() {
    let mut data = case(&[200.0]);
    let low = hydro(&mut data, "low", &[80.0]);
    (low.diversion_to, low.max_diversion) = (Some("high".into()), 30.0);
    hydro(&mut data, "high", &[10.0]).forebay[0] = 200.0;
    thermal(&mut data, "A", 200.0, 10.0);
    let schedule = assert_costs(&data, 10.0 * (200.0 - 50.0 - 80.0));
    assert_near(&[schedule.hydro[0].diverted[0], schedule.hydro[1].inflow[0]], &[30.0, 40.0]);
}

#[test]
fn a_sum_of_hydro_and_thermal_generation_holds() {
    let mut data = case(&[100.0]);
    hydro(&mut data, "H", &[50.0]);
    thermal(&mut data, "A", 100.0, 10.0).min_generation = 5.0;
    thermal(&mut data, "A", 100.0, 30.0);
    constraint(&mut data, &[(Quantity::Generation, "H"), (Quantity::ThermalGeneration, "T0")])
        .max = 70.0;
    assert_near(&assert_costs(&data, 20.0 * 10.0 + 30.0 * 30.0).constraints[0].value, &[70.0]);
}

#[test]
fn a_sum_of_outflows_holds() {
    let mut data = case(&[0.0, 100.0]);
    for name in ["G", "H"] {
        let lake = hydro(&mut data, name, &[0.0, 0.0]);
        (lake.max_volume, lake.initial_volume) = (180.0, 180.0);
    }
    thermal(&mut data, "A", 100.0, 10.0);
    let flows = [Quantity::Turbined, Quantity::Spill];
    let terms = Vec::from_iter(flows.into_iter().flat_map(|flow| [(flow, "G"), (flow, "H")]));
    constraint(&mut data, &terms).min = 30.0;
    assert_near(&assert_costs(&data, 300.0).constraints[0].value, &[30.0, 70.0]);
}

/// A lake that rises by 36 hm³ a month from January, under a floor of 100 hm³ at 2 an hm³-hour.
fn filling(charge_month: Option<u32>) -> CaseData {
    let mut data = case(&[0.0; 3]);
    hydro(&mut data, "H", &[10.0; 3]).max_volume = 360.0;
    let row = constraint(&mut data, &[(Quantity::UsefulVolume, "H")]);
    (row.min, row.penalty, row.charge_month) = (100.0, 2.0, charge_month);
    data
}

#[test]
fn a_yearly_charge_is_for_each_years_worst_shortfall_alone() {
    assert_costs(&filling(None), 2.0 * (64.0 + 28.0));
    assert_costs(&filling(Some(11)), 2.0 * 64.0);
    assert_costs(&filling(Some(1)), 2.0 * (64.0 + 28.0));
}

#[test]
fn what_a_year_has_paid_is_not_charged_again_by_a_plan_or_a_later_month() {
    let whole = horizon(&filling(Some(11)));
    let rest = optimum(&whole).1.resume(&whole, 1);
    assert_near(&[optimum(&rest).0 / HOURS], &[0.0]);
    let plan =
        hedge(&[whole.clone(), whole], &Options::default(), 1, &mut |_| ControlFlow::Continue(()));
    assert_near(&[plan.unwrap().expected_cost.unwrap() / HOURS], &[128.0]);
}
