//! The sector's measures and the notes, against the results that they come from.

use tailrace::{Options, PlanOptions, Scaled, StudyOptions, WhatIf};
use tailrace_report::{Language, plan_report, report, study_report};

use crate::browser::Browser;
use crate::plan::like_a_deck;
use crate::solution::{assert_drawn, assert_reads, assert_shows};

#[test]
fn a_solves_tables_agree_with_its_schedule() {
    let Some(mut browser) = Browser::start() else {
        return;
    };
    let case = like_a_deck(|data| data.settings.months = 14);
    let mut solution = tailrace::solve(&case, &Options::default()).unwrap();
    let costs = solution.costs.as_mut().unwrap();
    costs.unavoidable_penalty = 0.75 * costs.penalty;
    browser.open(&report(&case, &solution, Language::English).unwrap());
    assert_shows(&mut browser, "#assumed", &["At least 75% of the penalties", "ends in Feb 2022"]);

    let area = &solution.schedule.as_ref().unwrap().subsystems[0];
    let sum = |values: &[f64]| values.iter().sum::<f64>();
    let row = &browser.rows("#subsystems")[0];
    assert_reads(&row[7], 100.0 * sum(&area.ena) / sum(&area.ena_mlt), 1.0);
    assert_reads(&row[8], 100.0 * area.ear[13] / area.max_ear[13], 0.1);
    let years = browser.rows("#yearly");
    assert_eq!(Vec::from_iter(years.iter().map(|row| &row[0])), ["2021", "2022 Jan–Feb", "All"]);
    assert_reads(&years[0][1], sum(&area.marginal_cost[..12]) / 12.0, 0.01);
    assert_reads(&years[1][1], sum(&area.marginal_cost[12..]) / 2.0, 0.01);
    let plants = browser.rows("#thermal-costs");
    let total: f64 = plants.iter().map(|row| row[4].replace(',', "").parse::<f64>().unwrap()).sum();
    assert_reads(&total.to_string(), solution.costs.unwrap().thermal, plants.len() as f64);

    // As an earlier release stored it.
    let schedule = solution.schedule.as_mut().unwrap();
    schedule.rees.clear();
    schedule.hydro.iter_mut().for_each(|row| row.diverted.clear());
    for row in &mut schedule.subsystems {
        [row.ear, row.max_ear, row.ena, row.ena_mlt] = Default::default();
    }
    browser.open(&report(&case, &solution, Language::English).unwrap());
    assert_shows(&mut browser, "body", &["Stored energy"]);
    assert_drawn(&mut browser, "#system", 6);
}

#[test]
fn every_run_lists_its_what_ifs_and_says_why_its_price_is_zero() {
    let Some(mut browser) = Browser::start() else {
        return;
    };
    let what_ifs = [WhatIf::scaled(Scaled::Load, None, 0.3), WhatIf::storage(Some("Sul"), 95.0)];
    let case = tailrace::example().what_if(&what_ifs).unwrap();
    let mut options = Options::default();
    options.months = Some(3);
    let (mut study, mut plan) = (StudyOptions::default(), PlanOptions::default());
    (study.solve, study.to) = (options.clone(), Some(1932));
    (plan.solve, plan.scenarios) = (options.clone(), Some(2));
    let solution = tailrace::solve(&case, &options).unwrap();
    let study = tailrace::study(&case, &study).unwrap();
    let plan = tailrace::plan(&case, &plan).unwrap();
    for (language, what_if, notes) in [
        (Language::English, "load × 0.3", ["cost is zero", "is spilled", "ends in Mar 2021"]),
        (Language::Portuguese, "carga × 0,3", ["CMO é zero", "vertimento", "termina em mar/2021"]),
    ] {
        let pages = [
            report(&case, &solution, language).unwrap(),
            study_report(&study, language),
            plan_report(&case, &plan, language).unwrap(),
        ];
        for page in pages {
            browser.open(&page);
            assert_shows(&mut browser, "#what-ifs", &[what_if, "--initial-storage Sul=95"]);
            assert_shows(&mut browser, "#overview", &notes);
            assert_eq!(browser.rows("#thermal-costs").len(), case.data().thermal.len());
            assert_eq!(browser.rows("#yearly").len(), 1);
        }
    }
}
