//! What a deck gives by load block. The miniature's two last a quarter and three quarters of a month.

use tailrace_case::{Monthly, WhatIf};

use crate::miniature::Miniature;
use crate::{NONE, Read, close};

#[track_caller]
fn blocks(field: &Monthly, t: usize, expected: [f64; 2]) {
    (0..2).for_each(|block| close(field.in_block(t, block), expected[block]));
}

#[track_caller]
fn demands(read: &Read, subsystem: usize, expected: [f64; 2]) {
    (0..2).for_each(|block| close(read.horizon.block_demand(subsystem, 0, block), expected[block]));
}

fn with_minima(records: &str) -> Miniature {
    let mut deck = Miniature::usual();
    deck.files.insert("gtminpat.dat".into(), format!(" XX    XX\n  XX.JANX\n{records}").into());
    deck
}

#[test]
fn each_part_of_the_demand_has_its_own_factors() {
    let read = Read::by_block(&Miniature::usual());
    assert_eq!(read.horizon.block_names(), ["1", "2"]);
    assert_eq!([0, 1].map(|block| read.horizon.share(7, block)), [0.25, 0.75]);
    demands(&read, 0, [310.0 * 1.3, 310.0 * 0.9]);
    demands(&read, 1, [160.0 - 80.0 - 3.0, 80.0 - 80.0 - 39.0]);
    demands(&read, 2, [0.0; 2]);
    read.noted("assumed: non-simulated generation without factors is the same in every block");
}

#[test]
fn what_ifs_scale_each_part_in_each_block() {
    let case = Read::usual().deck.case.with_blocks(true).unwrap();
    for (scale, expected) in [
        ("load:norte=1.5", [240.0 - 83.0, 120.0 - 119.0]),
        ("wind=0", [157.0, 41.0]),
        ("solar=2", [74.0, -78.0]),
    ] {
        let case = case.what_if(&[WhatIf::scale(scale).unwrap()]).unwrap();
        let horizon = case.horizon(None, None).unwrap();
        (0..2).for_each(|block| close(horizon.block_demand(1, 0, block), expected[block]));
        close(case.data().demand.columns[1].1[0], 0.25 * expected[0] + 0.75 * expected[1]);
    }
}

#[test]
fn limits_are_each_blocks_own() {
    let read = Read::by_block(&Miniature::usual());
    let alto = read.hydro("ALTO");
    blocks(&read.horizon.lines[0].max_flow, 0, [28.0, 84.0]);
    blocks(&read.horizon.lines[1].max_flow, 0, [60.0, 60.0]);
    blocks(&read.constraint("minimum SUL-NOFICT").min, 0, [2.0, 6.0]);
    blocks(&read.constraint("agrint 1").max, 1, [40.0, 80.0]);
    blocks(&read.constraint("agrint 1").max, 4, [NONE, 60.0]);
    blocks(&read.constraint("re 1").max, 0, [90.0, 90.0]);
    blocks(&read.constraint("restricao-eletrica 7").max, 0, [NONE, NONE]);
    blocks(&read.constraint("restricao-eletrica 7").max, 1, [40.0, 80.0]);
    blocks(&alto.operating_max_turbined, 0, [40.0, 80.0]);
    blocks(&alto.min_generation, 2, [20.0, 20.0]);
    blocks(&alto.min_generation, 49, [40.0, 20.0]);
    blocks(&read.horizon.thermal[1].committed_generation, 0, [40.0, 80.0]);
    blocks(&read.horizon.thermal[1].committed_generation, 1, [200.0, 200.0]);
}

#[test]
fn a_limit_that_only_one_block_could_miss_is_priced_there() {
    let deck = (Miniature::usual().edit("agrint.dat", "     40.", "      0."))
        .edit("re.dat", "2020 0", "2020 2")
        .edit("modif.dat", "2021  500.00", "2021  500.00 99999");
    let read = Read::by_block(&deck);
    blocks(&read.constraint("agrint 1").penalty, 0, [6600.0, NONE]);
    assert_eq!(read.constraint("agrint 1").penalty.at(0), NONE);
    blocks(&read.constraint("re 1").max, 0, [NONE, 90.0]);
    blocks(&read.hydro("ALTO").max_outflow, 3, [500.0, NONE]);
    assert!(read.horizon.penalties.max_outflow.at(3).is_finite());
}

#[test]
fn thermal_minima_take_their_factors() {
    let row =
        |first: f64, later: f64| format!("{}{later:9.4}\n", format!("{first:9.4}").repeat(12));
    let deck = with_minima(&format!("  1     1\n{}{}", row(1.6, 4.0), row(0.8, 0.0)));
    let read = Read::by_block(&deck);
    let floor = &read.horizon.thermal[0].min_generation;
    blocks(floor, 0, [48.0, 24.0]);
    blocks(floor, 2, [64.8, 0.0]);
    assert_eq!([floor.at(0), floor.at(2)], [30.0, 32.0]);
    read.noted("the minimum generation of NUCLEAR 1 in block 1 (MW) is lowered to its maximum");
}

#[test]
fn seasonal_factors_in_either_layout() {
    let by_block = format!("{}\n{}\n", " 0.7000".repeat(12), " 1.1000".repeat(12));
    for rows in [by_block, " 0.7000 1.1000\n".repeat(12)] {
        let sets = format!("   2    1\n{rows}   2   2\n");
        let read = Read::by_block(&Miniature::usual().edit("patamar.dat", "   2   2\n", &sets));
        demands(&read, 1, [160.0 - 56.0 - 3.0, 80.0 - 88.0 - 39.0]);
    }
}

#[test]
fn figures_that_nearly_fill_the_month_are_scaled() {
    let read = Read::by_block(&Miniature::usual().edit(
        "patamar.dat",
        " 1.3000 1.3000\n",
        " 1.3400 1.3000\n",
    ));
    demands(&read, 0, [310.0 * 1.34 / 1.01, 310.0 * 0.9 / 1.01]);
    read.noted("row 22: adjusted: factors of the load of SUL are scaled");
    let read = Read::by_block(&Miniature::usual().edit("patamar.dat", "0.2500\n", "0.2600\n"));
    close(read.horizon.share(1, 0), 0.26 / 1.01);
    close(read.horizon.demand[0][1], 310.0);
}

#[test]
fn a_fault_in_the_factors_stops_only_a_run_with_blocks() {
    let edit = |from: &str, to: &str| Miniature::usual().edit("patamar.dat", from, to);
    let cut = |at: &str| {
        let mut deck = Miniature::usual();
        let end = deck.file("patamar.dat").windows(at.len()).position(|it| it == at.as_bytes());
        deck.file("patamar.dat").truncate(end.unwrap());
        deck
    };
    let second_row = format!("{:7}{}\n", "", " 0.9000".repeat(12));
    for (deck, expected) in [
        (
            edit(" 1.3000\n", " 2.3000\n"),
            "row 22: the factors of the load of SUL in 2020-12 average 1.25",
        ),
        (edit(" 1.3000\n", " 1,3000\n"), "patamar.dat, row 22: a factor is `1,3000`"),
        (edit(" 1.3000\n", " -1.300\n"), "patamar.dat, row 22: a factor is -1.3"),
        (edit(" 1.3000\n", "\n"), "patamar.dat, row 22: the factor of 2020-12 is blank"),
        (edit(&second_row, ""), "patamar.dat, row 23: the factors of block 2 are missing"),
        (edit("   2021", "   2020"), "patamar.dat, row 24: 2020-11 has factors on row 22"),
        (edit("   2\n   2020", "   1\n   2020"), "row 32: these codes have factors already"),
        (edit("   2\n   2020", "   7\n   2020"), "it has no factors for the load of NORTE"),
        (cut("   2022"), "row 26: the factors that begin on row 21 have none for 2022-01"),
        (cut("9999"), "patamar.dat, row 43: it has no factors for the interchanges"),
        (with_minima("  1     1\n   1.0000\n"), "gtminpat.dat, row 4: 13 factors for block 1"),
    ] {
        let read = Read::of(&deck);
        read.warned(expected);
        assert_eq!(read.horizon.demand, Read::usual().horizon.demand);
        let message = read.deck.case.with_blocks(true).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn post_study_years_repeat_each_blocks_limits() {
    let own_load = Miniature::usual().edit("ghmin.dat", "999", "  1   6  POS  2    50.0\n999");
    let mut same_load = own_load.clone();
    for load in ["     304", "     104"] {
        same_load = same_load.edit("sistema.dat", &"    9999".repeat(12), &load.repeat(12));
    }
    for (deck, load) in [(own_load, 9999.0), (same_load, 304.0)] {
        let case = deck.read().unwrap().case.with_blocks(true).unwrap();
        let plan = case.plan_horizon(None, 2).unwrap();
        for january in [50, 62] {
            close(plan.block_demand(0, january, 0), 1.3 * (load + 10.0));
            blocks(&plan.lines[0].max_flow, january, [0.4 * 74.0, 1.2 * 74.0]);
            blocks(&plan.hydro[1].min_generation, january + 4, [40.0, 20.0]);
            blocks(&plan.hydro[1].min_generation, january + 5, [40.0, 50.0]);
        }
    }
}
