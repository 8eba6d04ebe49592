//! EAR, ENA, the penalties that cannot be avoided, and the notes on prices.

use super::*;

/// The plant yields 1 MW per m³/s, and its lake holds 263 hm³, which is 100 m³/s for a mean month.
#[test]
fn stored_and_inflow_energy_are_in_every_kind_of_result() {
    let desk = Desk::with_small_case();
    desk.edit("small/hydro.csv", "min_outflow\n", "max_volume,initial_volume,min_final_volume\n");
    desk.edit("small/hydro.csv", "100,0\n", "100,263,263,263\n");
    desk.write("series.csv", "scenario,month,Itá\na,2021-01,50\na,2021-02,50\n");
    for command in ["solve", "study", "plan --series series.csv"] {
        desk.run(&format!("{command} small --out out"), 0);
        for table in ["out/subsystems.csv", "out/rees.csv"] {
            let last = |column| *desk.numbers(table, column).last().unwrap();
            assert_near(&["max_ear", "ena", "ena_mlt"].map(last), &[100.0, 50.0, 50.0], 1e-3);
        }
        let volumes = desk.numbers("out/hydro.csv", "volume");
        let expected = Vec::from_iter(volumes.iter().map(|volume| volume / 2.63));
        assert_near(&desk.numbers("out/rees.csv", "ear"), &expected, 1e-3);
        assert_mentions(&desk.summary("out")["notes"].to_string(), &["end with 100% of"]);
    }
    let means = desk.numbers("out/energy_percentiles.csv", "mean");
    assert_near(&means[means.len() - 4..], &[100.0, 100.0, 50.0, 50.0], 1e-3);
}

#[test]
fn a_zero_price_is_explained() {
    let desk = Desk::with_small_case();
    desk.edit("small/demand.csv", "2021-01,100", "2021-01,30");
    desk.write("series.csv", "scenario,month,Itá\na,2021-01,50\na,2021-02,50\n");
    for (command, when) in [
        ("solve", "zero in 2021-01 (Sul)"),
        ("plan --series series.csv", "zero in 2021-01 (Sul)"),
        ("study", "zero in 50% of"),
    ] {
        assert_mentions(&desk.run(&format!("{command} small"), 0).stdout, &[when, "is spilled"]);
    }
}

/// The river has 50 m³/s of the 80 that must leave it: 77.76 hm³ are missing in each month.
#[test]
fn the_operating_cost_leads_and_unavoidable_penalties_are_told_apart() {
    let desk = Desk::with_small_case();
    desk.edit("small/hydro.csv", "100,0\n", "100,80\n");
    desk.edit("small/case.toml", "720\n", "720\n[penalties]\nmin_outflow = 1000\n");
    desk.write("series.csv", "scenario,month,Itá\na,2021-01,50\na,2021-02,50\n");
    for (command, prefix) in
        [("solve", ""), ("study", "mean_"), ("plan --series series.csv", "expected_")]
    {
        let run = desk.run(&format!("{command} small --out out"), 0);
        assert_mentions(&run.stdout, &["Operating cost 720,000", "unavoidable  155,520"]);
        let fields = [&format!("{prefix}operating_cost"), "unavoidable_penalty_cost"];
        let costs = fields.map(|field| desk.summary("out")[field].as_f64().unwrap());
        assert_near(&costs, &[720_000.0, 155_520.0], 1e-5);
    }
}
