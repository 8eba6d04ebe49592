//! `--blocks`.

use super::*;

/// The small case with a peak. In January its quarter of the month wants 190 MW: the river gives 90
/// and the thermal plant 80, so 20 go unserved. The other hours want 70, of which the water left
/// gives 110/3. February has no peak.
fn with_peak() -> Desk {
    let desk = Desk::with_small_case();
    let rows =
        "2021-01,peak,0.25,190\n2021-01,rest,0.75,70\n2021-02,peak,0,190\n2021-02,rest,1,100\n";
    desk.write("small/blocks.csv", &format!("month,block,share,Sul\n{rows}"));
    desk
}

const COST: f64 = 720.0 * (0.25 * (800.0 + 20_000.0) + 0.75 * 1000.0 / 3.0 + 500.0);

#[test]
fn the_peak_has_its_own_price_and_the_month_has_the_mean() {
    let desk = with_peak();
    let run = desk.run("solve small --blocks --xlsx --out out", 0);
    assert_mentions(&run.stdout, &["Marginal cost by block", "1,000.00"]);
    assert_near(&[desk.summary("out")["total_cost"].as_f64().unwrap()], &[COST], 1e-6);
    let by_block = "out/subsystems_blocks.csv";
    assert_eq!(desk.column(by_block, "block"), ["peak", "rest", "rest"]);
    assert_near(&desk.numbers(by_block, "marginal_cost"), &[1000.0, 10.0, 10.0], 1e-4);
    assert_near(&desk.numbers("out/subsystems.csv", "marginal_cost"), &[257.5, 10.0], 1e-4);
    assert_near(
        &desk.numbers("out/hydro_blocks.csv", "turbined"),
        &[90.0, 110.0 / 3.0, 50.0],
        1e-4,
    );
    assert_near(
        &desk.numbers("out/thermal_blocks.csv", "generation"),
        &[80.0, 100.0 / 3.0, 50.0],
        1e-4,
    );

    desk.run("solve small --out out", 0);
    assert_near(&[desk.summary("out")["total_cost"].as_f64().unwrap()], &[720_000.0], 1e-6);
    assert!(!desk.list("out").contains("_blocks"));
}

#[test]
fn every_policy_and_a_plan_take_them() {
    let desk = with_peak();
    let months = (2010..2022).flat_map(|year| (1..=12).map(move |m| format!("{year}-{m:02},50\n")));
    desk.write("small/inflows.csv", &format!("month,Itá\n{}", String::from_iter(months)));
    for policy in ["foresight", "rolling", "stochastic --scenarios 2"] {
        desk.run(&format!("study small --blocks --to 2011 --policy {policy} --out out"), 0);
        assert_near(&desk.numbers("out/scenarios.csv", "total_cost"), &[COST; 2], 1e-5);
        let prices = desk.numbers("out/subsystems_blocks.csv", "marginal_cost");
        assert_near(&prices, &[1000.0, 10.0, 10.0].repeat(2), 1e-3);
    }
    desk.run("plan small --blocks --scenarios 2 --paths --out out", 0);
    assert_near(&[desk.summary("out")["expected_cost"].as_f64().unwrap()], &[COST], 1e-5);
    assert_near(&desk.numbers("out/subsystems_blocks.csv", "marginal_cost"), &[1000.0, 10.0], 1e-3);
    assert_eq!(desk.column("out/subsystems_blocks.csv", "marginal_cost_error").len(), 2);
    assert_eq!(desk.column("out/paths/hydro_blocks.csv", "block").len(), 2 * 3);
}

/// Off the peak the river must give 60 m³/s, which leaves 20 for the peak.
#[test]
fn the_priced_model_keeps_a_limit_of_one_block() {
    let desk = with_peak();
    let change = "hydro,Itá,min_turbined,2021-01,2021-01,60,rest";
    desk.write("small/changes.csv", &format!("table,name,field,from,to,value,block\n{change}\n"));
    for command in ["solve", "study --priced"] {
        desk.run(&format!("{command} small --blocks --out out"), 0);
        assert_near(&desk.numbers("out/hydro_blocks.csv", "turbined"), &[20.0, 60.0, 50.0], 1e-4);
    }
}

#[test]
fn a_case_without_blocks_refuses_them() {
    let desk = Desk::new();
    for command in ["solve", "study", "plan"] {
        assert_mentions(
            &desk.run(&format!("{command} --blocks --out out"), 2).stderr,
            &["blocks.csv"],
        );
        assert!(!desk.path("out").exists());
    }
}

/// 200 m³/s come, and the turbines take 90. The spillway takes 50 off the peak and nothing in it.
#[test]
fn a_flood_beyond_a_blocks_spillway_is_reported_by_block() {
    let desk = with_peak();
    let months =
        (2010..2022).flat_map(|year| (1..=12).map(move |m| format!("{year}-{m:02},200\n")));
    desk.write("small/inflows.csv", &format!("month,Itá\n{}", String::from_iter(months)));
    desk.edit(
        "small/blocks.csv",
        "0.25,190\n2021-01,rest,0.75,70",
        "0.25,115\n2021-01,rest,0.75,95",
    );
    let changes = "hydro,Itá,max_spill,2021-01,,50,\nhydro,Itá,max_spill,2021-01,,0,peak";
    desk.write("small/changes.csv", &format!("table,name,field,from,to,value,block\n{changes}\n"));
    for policy in ["rolling", "stochastic --scenarios 2"] {
        desk.run(&format!("study small --blocks --to 2010 --policy {policy} --out out"), 0);
        let shares = desk
            .column("out/violations.csv", "block")
            .into_iter()
            .zip(desk.column("out/violations.csv", "month"));
        let share = |(block, month): (String, String)| match (&block[..], &month[..]) {
            ("peak", "2021-01") => 0.25,
            ("rest", "2021-01") => 0.75,
            _ => 0.0,
        };
        let amounts = desk.numbers("out/violations.csv", "amount");
        let excess: f64 =
            shares.map(share).zip(amounts).map(|(share, amount)| share * amount).sum();
        assert_near(&[excess], &[110.0 - 0.75 * 50.0], 5e-3);
    }
}

/// Off the peak the thermal plant must give 80 MW, and only 70 are wanted.
#[test]
fn a_conflict_names_its_block() {
    let desk = with_peak();
    let change = "thermal,Coal,min_generation,2021-01,2021-01,80,rest";
    desk.write("small/changes.csv", &format!("table,name,field,from,to,value,block\n{change}\n"));
    desk.run("solve small", 0);
    for command in ["study", "solve"] {
        let run = desk.run(&format!("{command} small --blocks --out out"), 1);
        assert_mentions(&run.stdout, &["2021-01, block rest"]);
    }
    let conflict = &desk.summary("out")["conflicts"][0];
    assert_eq!(conflict["block"], "rest");
    assert_near(&[conflict["shortfalls"][0]["amount"].as_f64().unwrap()], &[10.0], 1e-3);
}

#[test]
fn what_ifs_reach_every_block() {
    let desk = with_peak();
    desk.run("solve small --blocks --scale load=1.1 --out out", 0);
    assert_near(&desk.numbers("out/subsystems_blocks.csv", "demand"), &[209.0, 77.0, 110.0], 1e-9);
}
