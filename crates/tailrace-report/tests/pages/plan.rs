//! The reports of a plan and of drawn inflows, and what all pages share.

use tailrace::{
    Case, CaseData, Constraint, ConstraintTerm, InflowOptions, Options, PlanOptions, Quantity,
    Risk, StudyOptions, Subsystem,
};
use tailrace_report::{Language, inflows_report, plan_report, report, study_report};

use crate::browser::Browser;
use crate::solution::{assert_drawn, assert_shows};

pub const HOSTILE: &str = "</script><img src=x onerror=alert(1)>";

/// A year of the example with what a deck has: its source, a transit node, a constraint, a broken
/// limit, aversion to risk, recent inflows and a loss.
pub fn like_a_deck(edit: impl FnOnce(&mut CaseData)) -> Case {
    let mut data = tailrace::example().data().clone();
    let settings = &mut data.settings;
    (settings.months, settings.risk) = (12, Risk { alpha: 0.15, lambda: 0.4 });
    (settings.source, settings.lost) =
        ("Converted from a NEWAVE deck.".into(), vec![HOSTILE.into()]);
    let mut node = Subsystem::default();
    (node.name, node.deficit_cost_1) = ("NOFICT1".into(), 5000.0);
    data.demand.columns.push((node.name.clone(), vec![0.0; data.demand.months()]));
    data.subsystems.push(node);
    let mut constraint = Constraint::default();
    (constraint.name, constraint.max) = ("RE 1".into(), 90_000.0);
    data.constraints.push(constraint);
    let term = |name, weight| ConstraintTerm::new("RE 1", Quantity::Generation, name, weight);
    data.constraint_terms.extend([term("Furnas", 1.0), term("Itaipu", -0.5)]);
    (data.hydro[0].min_outflow, data.hydro[0].min_outflow_penalty) = (20_000.0, 1.0);
    data.recent_inflows.first = "2020-01".parse().unwrap();
    let first_year = |(name, flows): &(String, Vec<f64>)| (name.clone(), flows[..12].to_vec());
    data.recent_inflows.columns = data.inflows.columns.iter().map(first_year).collect();
    edit(&mut data);
    Case::new(data).unwrap()
}

fn plan_page(case: &Case, language: Language) -> String {
    let mut options = PlanOptions::default();
    options.scenarios = Some(4);
    plan_report(case, &tailrace::plan(case, &options).unwrap(), language).unwrap()
}

fn inflows_page(case: &Case, language: Language) -> String {
    let mut options = InflowOptions::default();
    (options.scenarios, options.risk) = (20, Some(case.data().settings.risk));
    inflows_report(&tailrace::inflows(case, &options).unwrap(), language)
}

fn solve_page(case: &Case, language: Language) -> String {
    report(case, &tailrace::solve(case, &Options::default()).unwrap(), language).unwrap()
}

fn study_page(case: &Case, language: Language) -> String {
    let mut options = StudyOptions::default();
    (options.from, options.to) = (Some(1953), Some(1954));
    study_report(&tailrace::study(case, &options).unwrap(), language)
}

#[test]
fn a_plan_opens_with_its_price_and_says_what_was_assumed() {
    let Some(mut browser) = Browser::start() else {
        return;
    };
    let case = like_a_deck(|_| {});
    browser.open(&plan_page(&case, Language::English));
    assert_shows(&mut browser, "#overview > :nth-child(2)", &["Sudeste", "±", "R$/MWh"]);
    let parts = ["Thermal dispatch", "Storage at the month's end", "Last month's inflows", HOSTILE];
    assert_shows(&mut browser, "body", &parts);
    let parts = ["optimistic", "drier than a forecast", "from the recent inflows", "49%"];
    assert_shows(&mut browser, "#assumed", &parts);
    assert_drawn(&mut browser, "main", 4 + 1);

    browser.open(&plan_page(&case, Language::Portuguese));
    assert_shows(&mut browser, "body", &["CMO", "EAR", "MLT", "mais secas", "Defluência mínima"]);

    browser.open(&inflows_page(&case, Language::English));
    let parts = ["Drier than a forecast", "Deviation over 12 months", "between months", "Skill"];
    assert_shows(&mut browser, "body", &parts);
    assert_drawn(&mut browser, "main", 3 + 2);
    browser.open(&inflows_page(&case, Language::Portuguese));
    assert_shows(&mut browser, "body", &["Histórico", "ENA", "PAR(2)-A"]);

    let dry = like_a_deck(|data| {
        data.hydro.clear();
        data.constraints.clear();
        data.constraint_terms.clear();
        (data.inflows.columns, data.recent_inflows.columns) = (Vec::new(), Vec::new());
    });
    for page in [plan_page, inflows_page] {
        browser.open(&page(&dry, Language::English));
        assert_shows(&mut browser, "body", &["What was assumed"]);
    }
}

#[test]
fn pages_use_a_decks_terms_and_fit_a_phone() {
    let Some(mut browser) = Browser::start() else {
        return;
    };
    browser.set_width(360);
    let case = like_a_deck(|_| {});
    for page in [plan_page, inflows_page, solve_page, study_page] {
        browser.open(&page(&case, Language::Portuguese));
        assert_eq!(browser.cut_off(), [""; 0]);
        assert_shows(&mut browser, "#warnings", &[HOSTILE]);
        let overview = browser.text("#overview");
        assert!(!overview.contains("NOFICT1") && !overview.contains("min_outflow"), "{overview}");
    }
    assert!(!browser.text("main").contains("NOFICT1"));
    browser.open(&solve_page(&case, Language::English));
    assert_shows(&mut browser, "#overview", &["R$/MWh"]);
    assert_shows(
        &mut browser,
        "#constraints",
        &["generation (Furnas) − 0.5 × generation (Itaipu)"],
    );

    let infeasible = like_a_deck(|data| data.hydro[0].min_outflow_penalty = f64::INFINITY);
    for page in [solve_page, study_page] {
        browser.open(&page(&infeasible, Language::Portuguese));
        assert_eq!(browser.cut_off(), [""; 0]);
        assert_shows(
            &mut browser,
            "#trouble",
            &["Furnas", "efluência mínima", "Relaxe os limites"],
        );
        assert_eq!(browser.eval("document.querySelectorAll('#trouble [lang=en]').length"), 0);
    }
}
