//! A what-if gives the case that the same edit by hand would.

use tailrace_case::{Case, Faults, WhatIf};

use crate::support::{Folder, assert_faults, full, lines};

const PARTS: &str = "month,block,kind,Sul
2024-11,,load,500
2024-11,,wind,60
2024-11,,solar,20
2024-11,peak,load,540
2024-11,peak,solar,0
2024-12,,wind,10
";

fn scale(case: &Case, texts: &[&str]) -> Result<Case, Faults> {
    let what_ifs: Result<Vec<_>, _> = texts.iter().map(|text| WhatIf::scale(text)).collect();
    case.what_if(&what_ifs?)
}

/// Compares all that a plan with blocks would be given, and the record of inflows.
#[track_caller]
fn same_problem(asked: &Case, by_hand: &Folder) {
    let shown = |case: &Case| {
        let plan = case.with_blocks(true).unwrap().plan_horizon(None, 2).unwrap();
        format!("{plan:#?}{:#?}", case.data().inflows)
    };
    let (asked, by_hand) = (shown(asked), shown(&by_hand.case()));
    assert_eq!(asked.lines().zip(by_hand.lines()).find(|(a, b)| a != b), None);
}

#[test]
fn the_net_demand_is_scaled_where_a_case_has_nothing_else() {
    let case = Folder::with_blocks("").case();
    let by_hand = Folder::with_blocks("").write(
        "demand.csv",
        "month,Norte,Sul\n2024-11,300,420\n2024-12,-20,430.5\n2025-01,340,440\n2025-02,360,450",
    );
    same_problem(&scale(&case, &["load=2", "load:sul=0,5"]).unwrap(), &by_hand);
    assert_faults(&scale(&case, &["wind=2"]).unwrap_err().0, &[("", "does not keep `wind` apart")]);
}

#[test]
fn each_part_of_the_demand_is_scaled_alone_in_months_blocks_and_added_years() {
    let case = Folder::with_blocks("").write("demand_parts.csv", PARTS).case();
    assert_eq!(case.warnings(), []);
    for (text, month, peak) in [
        ("load:Sul=1.5", 750.0 - 80.0, 810.0 - 60.0),
        ("wind=0.5", 450.0, 510.0),
        ("solar=2", 400.0, 480.0),
    ] {
        let scaled = scale(&case, &[text]).unwrap();
        assert_eq!(scaled.data().demand.columns[1].1[0], month);
        assert_eq!(scaled.data().settings.what_ifs, [format!("scale {text}")]);
        assert_eq!(scaled.data().blocks.rows[0].demand, [peak]);
    }
    let windless = scale(&case.with_blocks(true).unwrap(), &["wind=0"]).unwrap();
    let plan = windless.plan_horizon(None, 2).unwrap();
    assert_eq!([0, 12, 24].map(|t| plan.block_demand(1, t, 0)), [540.0; 3]);
    assert_eq!([1, 13].map(|t| plan.demand[1][t]), [440.5; 2]);
}

#[test]
fn parts_that_disagree_with_the_other_tables_are_a_warning() {
    let edit =
        |from, to| Folder::with_blocks("").write("demand_parts.csv", PARTS.replace(from, to));
    edit("peak", "pico").assert_warnings(&[("demand_parts.csv, row 5", "unknown block `pico`")]);
    edit("500", "510").assert_warnings(&[("demand.csv, row 2", "in demand_parts.csv give 430.0")]);
}

#[test]
fn fuel_is_scaled_in_dated_changes_too() {
    let with = |cost: f64| {
        Folder::with_blocks(&format!("thermal,Carvão,cost_1,2024-12,2026-03,{cost},peak"))
    };
    let by_hand = with(260.0).replace("thermal.csv", ",120,", ",240,");
    same_problem(&scale(&with(130.0).case(), &["fuel:Norte=2"]).unwrap(), &by_hand);
}

#[test]
fn a_subsystems_inflows_are_scaled_where_they_enter() {
    let record = |rows: [&str; 3]| {
        let [first, second, third] = rows;
        let text =
            format!("month,Água Alta,007,=1+1\n1931-11,{first}\n1931-12,{second}\n1932-01,{third}");
        Folder::with_blocks("").write("inflows.csv", text)
    };
    let case = record(["10,30,40", "20,20,50", "0,8,8"]).case();
    same_problem(
        &scale(&case, &["inflows=0.5"]).unwrap(),
        &record(["5,15,20", "10,10,25", "0,4,4"]),
    );
    let north = scale(&case, &["inflows:Norte=0.5"]).unwrap();
    same_problem(&north, &record(["5,25,35", "10,10,40", "0,8,8"]));
    assert_faults(north.warnings(), &[("", "its rivers go on to `007` in `Sul`")]);
}

#[test]
fn the_initial_storage_moves_and_the_final_target_stays() {
    let asked = ["Norte=25%", "100"].map(|text| WhatIf::initial_storage(text).unwrap());
    let case = Folder::with_blocks("").case().what_if(&asked).unwrap();
    let by_hand = (Folder::with_blocks("").replace("hydro.csv", "900,600,500", "900,300,500"))
        .replace("hydro.csv", "250,200", "250,250")
        .replace("hydro.csv", "60,30", "60,60");
    same_problem(&case, &by_hand);
    assert_eq!(case.data().hydro[0].min_final_volume, 500.0);
}

#[test]
fn added_changes_come_last_unscaled_and_win_over_a_blocks_own() {
    let own = "thermal,Carvão,cost_1,2024-11,,140,peak";
    let added = "thermal,Carvão,cost_1,2025-01,2027-01,70,";
    let file = Folder::with_blocks(added);
    let changes = WhatIf::changes_file(&file.path().join("changes.csv")).unwrap();
    let asked = [changes, WhatIf::scale("fuel:Norte=2").unwrap()];
    let case = Folder::with_blocks(own).case().what_if(&asked).unwrap();
    let by_hand = Folder::with_blocks(&format!("{}\n{added}", own.replace("140", "280")));
    same_problem(&case, &by_hand.replace("thermal.csv", ",120,", ",240,"));
    let horizon = case.with_blocks(true).unwrap().horizon(None, None).unwrap();
    assert_eq!([0, 2].map(|t| horizon.thermal[1].cost_1.in_block(t, 0)), [280.0, 70.0]);
}

#[test]
fn a_bad_what_if_is_named() {
    for (text, words) in [
        ("load:Sol=1.1", "unknown subsystem `Sol`"),
        ("load=-1", "`scale load=-1`: the factor cannot be negative"),
        ("load=NaN", "NaN"),
        ("laod=1", "`laod` cannot be scaled"),
        ("load", "write WHAT[:SUBSYSTEM]=FACTOR"),
    ] {
        assert_faults(&scale(&full(), &[text]).unwrap_err().0, &[("", words)]);
    }
    let overfull = full().what_if(&[WhatIf::storage(None, 101.0)]);
    assert_faults(&overfull.unwrap_err().0, &[("", "from 0 to 100")]);
    for (row, words) in [
        ("thermal,Carvao,cost_1,2025-01,,70,", "unknown thermal plant `Carvao`"),
        ("thermal,Carvão,min_generation,2025-01,,900,", "from 2025-01 on, `Carvão` has"),
        ("thermal,Carvão,cost_1,2025-01,,70,pico", "unknown block `pico`"),
    ] {
        let file = Folder::with_blocks(row).rename("changes.csv", "outage.csv");
        let asked = WhatIf::changes_file(&file.path().join("outage.csv")).unwrap();
        let faults = lines(&full().what_if(&[asked]).unwrap_err().0);
        assert!(faults[0].contains("outage.csv, row 2") && faults[0].contains(words), "{faults:?}");
    }
}

#[test]
fn an_edit_that_changes_override_in_every_month_is_a_warning() {
    let with = |to: &str, value: f64| {
        Folder::with_blocks(&format!("thermal,Carvão,cost_1,2024-11,{to},{value},"))
    };
    with("", 130.0).assert_warnings(&[(
        "thermal.csv, row 3, column `cost_1`",
        "120 of `Carvão` has no effect: it is overridden in every month by changes.csv, from its row 2",
    )]);
    with("", 120.0).assert_warnings(&[]);
    with("2024-12", 130.0).assert_warnings(&[]);
}

#[test]
fn so_is_one_that_an_imported_cases_blocks_override() {
    let limits =
        "lines,Norte-Sul,max_flow,2024-11,,120,peak\nlines,Norte-Sul,max_flow,2024-11,,200,rest";
    let edited = |limit: &str| Folder::with_blocks(limits).replace("lines.csv", "180", limit);
    let coded = "name,deficit_cost_1,deck_code\nNorte,3000,4\nSul,3000,2\n";
    edited("150").assert_warnings(&[]);
    edited("180").write("subsystems.csv", coded).assert_warnings(&[]);
    let words = "150 of `Norte-Sul` has no effect with load blocks";
    edited("150").write("subsystems.csv", coded).assert_warnings(&[("lines.csv, row 2", words)]);
}
