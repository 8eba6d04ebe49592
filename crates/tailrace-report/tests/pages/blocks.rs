//! Prices and supply by load block.

use tailrace::{Block, CaseData, Options, PlanOptions, StudyOptions};
use tailrace_report::{Language, plan_report, report, study_report};

use crate::browser::Browser;
use crate::plan::{HOSTILE, like_a_deck};
use crate::solution::{assert_drawn, assert_reads, assert_shows};

/// A quarter of the first two months has 30% more demand, and the third month has no such peak.
fn peaked(data: &mut CaseData) {
    data.settings.months = 3;
    let demand = &data.demand.columns;
    data.blocks.subsystems = demand.iter().map(|column| column.0.clone()).collect();
    for (t, peak, rest) in [(0, 0.25, 0.9), (1, 0.25, 0.9), (2, 0.0, 1.0)] {
        for (name, share, factor) in [(HOSTILE, peak, 1.3), ("rest", 1.0 - peak, rest)] {
            let loads = demand.iter().map(|column| factor * column.1[t]).collect();
            data.blocks.rows.push(Block::new(data.settings.start + t, name, share, loads));
        }
    }
}

#[test]
fn every_run_shows_each_blocks_price_and_supply() {
    let Some(mut browser) = Browser::start() else {
        return;
    };
    browser.set_width(360);
    let case = like_a_deck(peaked);
    let mut options = Options::default();
    options.blocks = true;

    let solution = tailrace::solve(&case, &options).unwrap();
    browser.open(&report(&case, &solution, Language::English).unwrap());
    let peak = &solution.schedule.as_ref().unwrap().blocks[0].schedule.subsystems[0].marginal_cost;
    let row = &browser.rows("#block-prices")[0];
    assert_eq!(row[..2], [HOSTILE, "17%"]);
    assert_reads(&row[2], (peak[0] + peak[1]) / 2.0, 0.01);
    // Prices, the mean stack, and each block's stack by month.
    assert_drawn(&mut browser, "#blocks", 2 + 2);
    assert_eq!(browser.cut_off(), [""; 0]);

    let mut choices = PlanOptions::default();
    (choices.solve, choices.scenarios) = (options.clone(), Some(2));
    let plan = tailrace::plan(&case, &choices).unwrap();
    browser.open(&plan_report(&case, &plan, Language::English).unwrap());
    let peak = &plan.first_month.as_ref().unwrap().blocks[0].schedule.subsystems[0].marginal_cost;
    let row = &browser.rows("#block-prices")[0];
    assert_reads(row[2].split_once(" ± ").unwrap().0, peak[0], 0.01);
    assert_drawn(&mut browser, "#blocks", 2);
    assert_eq!(browser.cut_off(), [""; 0]);

    let mut choices = StudyOptions::default();
    (choices.solve, choices.from, choices.to) = (options, Some(1953), Some(1954));
    browser.open(&study_report(&tailrace::study(&case, &choices).unwrap(), Language::Portuguese));
    assert_shows(&mut browser, "#blocks", &["CMO por patamar", "Hidráulica", HOSTILE]);
    assert_drawn(&mut browser, "#blocks", 2);
    assert_eq!(browser.cut_off(), [""; 0]);
    assert!(!browser.text("#blocks").contains("NOFICT1"));
}
