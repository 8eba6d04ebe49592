use tailrace::{
    Change, ChangeTable, Constraint, ConstraintTerm, Limit, Quantity, Solution, Status, Values,
    study,
};

use super::*;

fn operate(case: &Case, year: i32, months: usize) -> Solution {
    let options = options(Policy::Rolling, (year, year), months);
    let plan = Plan::new(case, &options).unwrap();
    let solution = run_one(case, &options, &plan, 0).solution().clone();
    assert_eq!(solution.status, Status::Optimal, "{:?}", solution.advice);
    solution
}

/// The rolling cost of each window, over that of foresight on the same priced model.
fn cost_ratios(case: &Case, years: (i32, i32), months: usize) -> Vec<f64> {
    let [rolling, foresight] = [Policy::Rolling, Policy::Foresight].map(|policy| {
        let mut options = options(policy, years, months);
        options.priced = true;
        study(case, &options).unwrap()
    });
    assert_eq!([rolling.status(), foresight.status()], [Status::Optimal; 2]);
    assert_eq!(rolling.prices, foresight.prices);
    let pairs = rolling.scenarios.iter().zip(&foresight.scenarios);
    pairs.map(|(a, b)| a.costs.unwrap().total / b.costs.unwrap().total).collect()
}

#[test]
fn inflows_after_month_k_do_not_change_the_first_k_months() {
    let (case, k, months) = (tailrace::example(), 7, 18);
    let first = 12 * (1952 - 1931);
    let drier = edited(&case, |data| {
        for (_, values) in &mut data.inflows.columns {
            values[first + k..first + 24].iter_mut().for_each(|inflow| *inflow *= 0.6);
        }
    });
    let [before, after] =
        [&case, &drier].map(|case| tailrace::tables(&operate(case, 1952, months)));
    assert_ne!(before, after);
    for (before, after) in before.iter().zip(&after).filter(|(table, _)| table.name != "violations")
    {
        let kept = before.rows() / months * k;
        // The long-term mean is that of the whole record, which was edited.
        for (a, b) in before.columns.iter().zip(&after.columns).filter(|it| it.0.name != "ena_mlt")
        {
            if let (Values::Numbers(x), Values::Numbers(y)) = (&a.values, &b.values) {
                assert_eq!(x[..kept], y[..kept], "{} {}", before.name, a.name);
            }
        }
    }
}

#[test]
fn rolling_never_beats_foresight_on_the_same_priced_model() {
    let ratios = cost_ratios(&tailrace::example(), (1950, 1959), 18);
    assert!(ratios.iter().all(|&ratio| ratio >= 1.0 - 1e-4), "{ratios:?}");
    assert!(ratios.iter().any(|&ratio| ratio > 1.01), "{ratios:?}");
}

#[test]
fn a_record_that_repeats_itself_is_forecast_perfectly_and_matches_foresight() {
    let case = edited(&tailrace::example(), |data| {
        for (_, values) in &mut data.inflows.columns {
            *values = values[12 * (1954 - 1931)..][..12].repeat(88);
        }
    });
    assert_near(cost_ratios(&case, (1960, 1960), 24)[0], 1.0);
}

#[test]
fn pricing_changes_nothing_where_the_hard_limits_can_be_kept() {
    let mut options = options(Policy::Foresight, (1951, 1953), 60);
    let hard = study(&tailrace::example(), &options).unwrap();
    options.priced = true;
    let priced = study(&tailrace::example(), &options).unwrap();
    for (hard, priced) in hard.scenarios.iter().zip(&priced.scenarios) {
        assert_near(priced.costs.unwrap().total, hard.costs.unwrap().total);
    }
    assert_eq!(priced.statistics.unwrap().broken_limits, []);
}

#[test]
fn prices_are_twice_the_dearest_use_of_energy_and_water() {
    let options = options(Policy::Rolling, (2001, 2001), 2);
    let prices = study(&small_case(&[50.0; 3]), &options).unwrap().prices.unwrap();
    assert_near(prices.energy, 2000.0);
    assert_near(prices.water, 2000.0 / 0.0036);
    assert_near(prices.withdrawal, 4000.0 / 0.0036);
}

/// The forecast promises about 80 m³/s; after January comes `inflow`.
fn surprised(inflow: f64, edit: fn(&mut CaseData)) -> Solution {
    let case = edited(&small_case(&[80.0, 78.0, 82.0, 80.0]), |data| {
        data.inflows.columns[0].1[1..12].fill(inflow);
        edit(data);
    });
    operate(&case, 2001, 12)
}

#[test]
fn a_bad_forecast_gives_a_reported_shortfall_and_not_a_dead_end() {
    let rising_floor: fn(&mut CaseData) = |data| {
        let months = ("2030-12".parse().unwrap(), None);
        data.changes.push(Change::new(ChangeTable::Hydro, "Lake", "min_volume", months, 90.0));
    };
    let stored_floor: fn(&mut CaseData) = |data| {
        let mut floor = Constraint::default();
        (floor.name, floor.min) = ("Floor".into(), 50.0);
        data.constraints.push(floor);
        let term = ConstraintTerm::new("Floor", Quantity::UsefulVolume, "Lake", 1.0);
        data.constraint_terms.push(term);
        data.hydro[0].withdrawal = 20.0;
    };
    type Edit = fn(&mut CaseData);
    let cases: [(Limit, f64, Edit); 9] = [
        (Limit::MinOutflow, 0.0, |data| data.hydro[0].min_outflow = 40.0),
        (Limit::Withdrawal, 0.0, |data| data.hydro[0].withdrawal = 20.0),
        (Limit::MinFinalVolume, 0.0, |data| data.hydro[0].min_final_volume = 90.0),
        (Limit::MinGeneration, 0.0, |data| data.hydro[0].min_generation = 40.0),
        (Limit::OperatingMinTurbined, 0.0, |data| data.hydro[0].min_turbined = 40.0),
        (Limit::MaxOutflow, 300.0, |data| data.hydro[0].max_outflow = 150.0),
        (Limit::ConstraintMin, 0.0, stored_floor),
        (Limit::OperatingMinVolume, 0.0, rising_floor),
        (Limit::MaxSpill, 300.0, |data| data.hydro[0].max_spill = 50.0),
    ];
    for (limit, inflow, edit) in cases {
        let solution = surprised(inflow, edit);
        let broken = solution.schedule.unwrap().violations;
        assert!(broken.iter().any(|row| row.limit == limit), "{limit:?}: {broken:?}");
        assert_near(broken.iter().map(|row| row.cost).sum(), solution.costs.unwrap().penalty);
    }
}

#[test]
fn the_cost_is_that_of_the_months_kept_at_their_original_discount() {
    let solution = surprised(30.0, |data| data.settings.annual_discount_rate = 0.5);
    let grid = &solution.schedule.unwrap().subsystems[0];
    let month = |t: usize| {
        let hourly = 100.0 * grid.thermal[t] + 1000.0 * grid.deficit[t];
        hourly / 0.0036 * 1.5_f64.powf(-(t as f64 + 1.0) / 12.0)
    };
    assert!(grid.deficit[11] > 1.0);
    assert_near(solution.costs.unwrap().total, (0..12).map(month).sum());
}

#[test]
fn a_flood_beyond_every_spillway_of_a_cascade_is_reported() {
    let case = edited(&tailrace::example(), |data| {
        for plant in &mut data.hydro {
            plant.max_spill = 0.2 * plant.max_turbined;
        }
    });
    let schedule = operate(&case, 1983, 12).schedule.unwrap();
    let mut floods = 0;
    for (plant, row) in case.data().hydro.iter().zip(&schedule.hydro) {
        let excess = row.spill.iter().map(|q| (q - plant.max_spill).max(0.0));
        let of_plant = schedule.violations.iter().filter(|v| v.name == plant.name);
        let reported = Vec::from_iter(of_plant.filter(|v| v.limit == Limit::MaxSpill));
        assert_near(reported.iter().map(|v| v.amount).sum(), excess.sum());
        floods += reported.len();
    }
    assert!(floods > 10);
}
