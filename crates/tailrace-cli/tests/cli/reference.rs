//! Against the cases, costs and decks of `../shared`.

use std::fs;

use crate::{Desk, assert_mentions, finish, shared};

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
        assert!(desk.read("direct/hydro.csv") == desk.read("imported/hydro.csv"));
        assert_mentions(&direct.stdout, &[summary["inflow_start"].as_str().unwrap()]);
    }
}

#[test]
fn checking_a_deck_fills_one_screen_whatever_lies_beside_it() {
    let Some(shared) = shared() else { return };
    let desk = Desk::new();
    std::fs::create_dir(desk.path("deck")).unwrap();
    for entry in shared.join("newave/2025-06").read_dir().unwrap().flatten() {
        let bytes = std::fs::read(entry.path()).unwrap();
        std::fs::write(desk.path("deck").join(entry.file_name()), bytes).unwrap();
    }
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
