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
    for (name, flags) in [("2018-01", ""), ("2023-10", "--final-storage 40")] {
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
