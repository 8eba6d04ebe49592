//! The report of a study.

use tailrace::{Case, CaseData, Policy, StudyOptions};
use tailrace_report::{Language, study_report};

use crate::browser::Browser;
use crate::solution::{assert_drawn, assert_shows};

/// The report of the example's first `months` months after `edit`, for the windows of 1950 to 1957.
fn page(
    edit: impl FnOnce(&mut CaseData),
    policy: Policy,
    months: usize,
    language: Language,
) -> String {
    let mut data = tailrace::example().data().clone();
    edit(&mut data);
    let mut options = StudyOptions::default();
    (options.from, options.to) = (Some(1950), Some(1957));
    (options.policy, options.solve.months) = (policy, Some(months));
    let study = tailrace::study(&Case::new(data).unwrap(), &options).unwrap();
    study_report(&study, language)
}

#[test]
fn a_study_shows_cost_risk_and_fans_in_either_language() {
    let Some(mut browser) = Browser::start() else {
        return;
    };
    browser.open(&page(|_| {}, Policy::Foresight, 36, Language::English));
    let parts = ["All optimal", "CVaR 95%", "figures are optimistic", "Expected unserved energy"];
    assert_shows(&mut browser, "body", &parts);
    assert_shows(&mut browser, "#risks", &["2023", "Sudeste", "5% criterion"]);
    assert_shows(&mut browser, "#risks .above", &["%"]);
    assert_drawn(&mut browser, "#scenarios", 1);
    browser.click("#fans .tabs button:nth-child(3)");
    assert_drawn(&mut browser, "#fans", 4);
    browser.hover("#fans .u-over");
    assert_shows(&mut browser, "#fans .tip", &["2022", "P5–P95", "Median"]);

    browser.open(&page(|_| {}, Policy::Rolling, 6, Language::Portuguese));
    assert_shows(&mut browser, "body", &["horizonte rolante", "CMO", "EAR", "R$/hm³", "8 séries"]);
    assert!(!browser.text("body").contains("otimistas"));
}

#[test]
fn a_study_says_how_it_drew_its_scenarios_and_its_plans() {
    let Some(mut browser) = Browser::start() else {
        return;
    };
    let mut options = StudyOptions::default();
    (options.synthetic, options.scenarios, options.seed) = (Some(2), Some(4), Some(u64::MAX));
    (options.policy, options.solve.months) = (Policy::Stochastic, Some(3));
    let study = tailrace::study(&tailrace::example(), &options).unwrap();
    browser.open(&study_report(&study, Language::English));
    assert_shows(&mut browser, "body", &["stochastic policy", "a plan over 4 futures"]);
    assert_shows(&mut browser, "#synthetic", &["monthly means", &u64::MAX.to_string()]);
}

#[test]
fn failed_scenarios_are_listed_and_names_stay_text() {
    let Some(mut browser) = Browser::start() else {
        return;
    };
    let name = "</script><script>alert(1)</script>";
    let demanding = |min_outflow| {
        move |data: &mut CaseData| {
            data.settings.name = name.into();
            data.hydro[0].min_outflow = min_outflow;
        }
    };
    // Furnas can release 1,000 m³/s for a year in the wetter windows only.
    browser.open(&page(demanding(1000.0), Policy::Foresight, 12, Language::English));
    assert_shows(&mut browser, "body", &[name, "of 8 optimal", "Thermal and deficit cost"]);
    assert_shows(
        &mut browser,
        "#trouble",
        &["Jan 1954", "Infeasible", "Furnas misses", "understated"],
    );

    browser.open(&page(demanding(9000.0), Policy::Foresight, 12, Language::English));
    assert_shows(&mut browser, "body", &["0 of 8 optimal", "there are no statistics"]);
    assert_drawn(&mut browser, "main", 0);
}
