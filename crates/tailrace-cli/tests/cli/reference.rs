//! Against the cases, costs and decks of `../shared`.

use std::fs;

use crate::{Desk, assert_mentions, assert_near, finish, shared};

/// With a copy of the shared deck `name` in `deck`.
fn with_deck(name: &str) -> Option<Desk> {
    let (entries, desk) = (shared()?.join("newave").join(name).read_dir().unwrap(), Desk::new());
    fs::create_dir(desk.path("deck")).unwrap();
    for entry in entries.flatten() {
        let bytes = fs::read(entry.path()).unwrap();
        fs::write(desk.path("deck").join(entry.file_name()), bytes).unwrap();
    }
    Some(desk)
}

#[test]
fn every_reference_cost_is_reached() {
    let Some(shared) = shared() else { return };
    let desk = Desk::new();
    let reference = fs::read_to_string(shared.join("cases/reference.csv")).unwrap();
    assert!(reference.lines().count() > 1);
    for line in reference.lines().skip(1) {
        let cells: Vec<&str> = line.split(',').collect();
        let mut command = desk.command(&format!("solve --out out --inflow-start {}", cells[1]));
        finish(command.arg(shared.join("cases").join(cells[0])), 0);
        let summary = desk.summary("out");
        assert_eq!(summary["status"], "optimal", "{line}");
        let cost = summary["total_cost"].as_f64().unwrap();
        let excess = cost / cells[2].parse::<f64>().unwrap() - 1.0;
        // Another local optimum may be a little cheaper; much cheaper would be another model.
        assert!((-1e-3..=5e-5).contains(&excess), "{line}: {excess:e}");
    }
}

#[test]
fn importing_a_deck_and_solving_it_equals_solving_the_deck() {
    let Some(shared) = shared() else { return };
    for (name, flags) in [("2018-01", ""), ("2023-10", "--final-storage 40"), ("2025-06", "")] {
        let desk = Desk::new();
        let on_deck = |arguments: &str| {
            let mut command = desk.command(&format!("{arguments} {flags}"));
            finish(command.arg(shared.join("newave").join(name)), 0)
        };
        assert_mentions(&on_deck("import --out case").stdout, &["not used"]);
        let direct = on_deck("solve --out direct");
        desk.run("solve case --out imported", 0);
        let (summary, imported) = (desk.summary("direct"), desk.summary("imported"));
        assert_eq!(summary["total_cost"], imported["total_cost"], "{name}");
        for table in ["hydro.csv", "subsystems.csv", "rees.csv"] {
            let [direct, imported] = ["direct", "imported"].map(|it| format!("{it}/{table}"));
            assert!(desk.read(&direct) == desk.read(&imported), "{name}: {table}");
        }
        assert_mentions(&direct.stdout, &[summary["inflow_start"].as_str().unwrap()]);
    }
}

#[test]
fn checking_a_deck_fills_one_screen_whatever_lies_beside_it() {
    let Some(desk) = with_deck("2025-06") else { return };
    (0..300).for_each(|number| desk.write(&format!("deck/cmarg{number}.out"), ""));
    let lines = |run: &crate::Run| run.stdout.lines().count() + run.stderr.lines().count();
    let short = desk.run("check deck", 0);
    assert!(lines(&short) <= 40, "{}", short.stdout);
    assert_mentions(&short.stdout, &["alpha 0.15, lambda 0.4", "--all"]);
    assert_mentions(&desk.run("check deck --all", 0).stdout, &["cmarg299.out"]);

    let records: String = (0..30).map(|number| format!("\n NOVA{number} 1")).collect();
    desk.write("deck/MODIF.DAT", &(desk.read("deck/MODIF.DAT") + &records));
    assert!(lines(&desk.run("check deck", 0)) <= 40);
    desk.write("deck/CVAR.DAT", "");
    assert_mentions(&desk.run("import deck --out case", 2).stderr, &["CVAR.DAT", "cut short"]);
    assert!(!desk.path("case").exists());
}

#[test]
fn a_decks_stored_energy_is_newaves() {
    let (Some(shared), Some(desk)) = (shared(), with_deck("2023-10")) else { return };
    let report = shared.join("newave/expected-2023-10/stored_energy.csv");
    fs::copy(report, desk.path("newave.csv")).unwrap();
    desk.run("solve deck --months 1 --out out", 0);
    let (names, ours) =
        (desk.column("out/rees.csv", "name"), desk.numbers("out/rees.csv", "max_ear"));
    let of_ree = |name: String| ours[names.iter().position(|it| *it == name).unwrap()];
    let found = Vec::from_iter(desk.column("newave.csv", "name").into_iter().map(of_ree));
    let maxima = desk.numbers("newave.csv", "max_mwmonth");
    assert_near(&found, &maxima, 1e-3);
    let owners = desk.numbers("newave.csv", "subsystem");
    let sum = |code| maxima.iter().zip(&owners).filter(|it| *it.1 == code).map(|it| it.0).sum();
    let expected = [1.0, 2.0, 3.0, 4.0, 11.0].map(sum);
    assert_near(&desk.numbers("out/subsystems.csv", "max_ear"), &expected, 1e-3);
}

#[test]
fn a_final_storage_that_looks_like_a_share_is_a_warning() {
    let Some(desk) = with_deck("2023-10") else { return };
    let run = desk.run("solve deck --months 1 --final-storage 0.4 --out out", 0);
    for text in [run.stderr, desk.summary("out")["warnings"].to_string()] {
        assert_mentions(&text, &["--final-storage 0.4", "for 40%, write 40"]);
    }
}

#[test]
fn a_damaged_risk_or_past_stops_a_plan_and_spares_earlier_results() {
    let Some(desk) = with_deck("2025-06") else { return };
    desk.run("solve --months 1 --out out", 0);
    let before = (desk.list("out"), desk.read("out/summary.json"));
    for (file, from, to, row) in [
        ("deck/CVAR.DAT", "15.0   40.0", "15.0  140.0", "row 3"),
        ("deck/VAZPAST.DAT", "1232.00", "12x2.00", "row 6"),
    ] {
        let whole = desk.read(file);
        desk.edit(file, from, to);
        let run = desk.run("plan deck --months 2 --scenarios 2 --out out", 2);
        let error = run.stderr.lines().find(|line| line.starts_with("error: ")).unwrap();
        assert_mentions(error, &[&file["deck/".len()..], row]);
        assert!((desk.list("out"), desk.read("out/summary.json")) == before);
        desk.write(file, &whole);
    }
}
