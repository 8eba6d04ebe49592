//! The report of a comparison.

use std::ops::ControlFlow;
use std::path::Path;

use tailrace::{Case, Options, Output, PlanOptions, Scaled, StudyOptions, WhatIf};
use tailrace_report::{Language, WriteOptions, diff_report, write, write_plan};

use crate::browser::Browser;
use crate::plan::{HOSTILE, like_a_deck};
use crate::solution::{assert_drawn, assert_reads, assert_shows};

fn solve(case: &Case, folder: &Path) {
    let solution = tailrace::solve(case, &Options::default()).unwrap();
    write(Output::new(folder).unwrap(), case, &solution, &WriteOptions::default()).unwrap();
}

fn study(case: &Case, folder: &Path) {
    let mut options = StudyOptions::default();
    (options.from, options.to, options.out) = (Some(1953), Some(1954), Some(folder.into()));
    tailrace::study(case, &options).unwrap();
}

fn plan(case: &Case, folder: &Path) {
    let mut options = PlanOptions::default();
    options.scenarios = Some(2);
    let (plan, output) = (tailrace::plan(case, &options).unwrap(), Output::new(folder).unwrap());
    write_plan(output, case, &plan, &WriteOptions::default(), |_| ControlFlow::Continue(()))
        .unwrap();
}

#[test]
fn both_runs_of_every_kind_are_on_the_same_charts() {
    let Some(mut browser) = Browser::start() else {
        return;
    };
    browser.set_width(360);
    let base = like_a_deck(|data| {
        (data.settings.months, data.settings.name) = (4, HOSTILE.into());
        data.thermal.iter_mut().for_each(|plant| plant.name += HOSTILE);
    });
    let high = base.what_if(&[WhatIf::scaled(Scaled::Load, None, 1.03)]).unwrap();
    for run in [solve, study, plan] {
        let scratch = tempfile::tempdir().unwrap();
        let [a, b] = ["base", "high"].map(|name| scratch.path().join(name));
        run(&base, &a);
        run(&high, &b);
        let diff = tailrace::diff(&a, &b).unwrap();
        browser.open(&diff_report(&diff, Language::English));
        assert_shows(&mut browser, "#inputs", &["Only in B: load × 1.03", "demand.csv", HOSTILE]);
        assert_shows(
            &mut browser,
            "main",
            &["R$/MWh", "% of the maximum", "(ENA)", "Plants that moved"],
        );
        let cost = diff.rows.iter().find(|row| row.quantity == "operating_cost").unwrap();
        assert_reads(&browser.rows("#costs")[0][3], cost.change().unwrap() / 1e6, 0.1);
        let charts = diff.series.iter().filter(|one| one.name.is_empty()).filter(|one| {
            let used = [&one.a, &one.b].into_iter().flatten().flatten().any(|&value| value != 0.0);
            one.quantity == "marginal_cost"
                || (used && !["ear", "stored_energy"].contains(&&one.quantity[..]))
        });
        assert_drawn(&mut browser, "#system", charts.count());
        assert_eq!(browser.cut_off(), [""; 0]);
        browser.hover("#system .u-over");
        assert_shows(&mut browser, "#system .tip", &["A\n", "B\n"]);
        assert!(!browser.text("main").contains("NOFICT1"));

        std::fs::remove_file(a.join("inputs.json")).unwrap();
        browser.open(&diff_report(&tailrace::diff(&a, &b).unwrap(), Language::Portuguese));
        assert_shows(&mut browser, "main", &["Só em B: carga × 1,03", "A não tem um inputs.json"]);
    }
}
