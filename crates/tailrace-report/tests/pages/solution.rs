//! The report of one solve.

use tailrace::{Case, CaseData, Constraint, ConstraintTerm, Options, Quantity, Status};
use tailrace_report::{Language, report};

use crate::browser::Browser;

/// The report of the example after `edit`, which must end with `status`.
fn page(edit: impl FnOnce(&mut CaseData), status: Status, language: Language) -> String {
    let mut data = tailrace::example().data().clone();
    edit(&mut data);
    let case = Case::new(data).unwrap();
    let solution = tailrace::solve(&case, &Options::default()).unwrap();
    assert_eq!(solution.status, status);
    report(&case, &solution, language).unwrap()
}

#[track_caller]
pub fn assert_shows(browser: &mut Browser, selector: &str, parts: &[&str]) {
    let text = browser.text(selector);
    for part in parts {
        assert!(text.contains(part), "no `{part}` in:\n{text}");
    }
    for slip in ["NaN", "undefined", "null", "false", "[object"] {
        assert!(!text.contains(slip), "`{slip}` in:\n{text}");
    }
}

/// That `cell`, a number in English, is `value` rounded to `step`.
#[track_caller]
pub fn assert_reads(cell: &str, value: f64, step: f64) {
    let shown: f64 = cell.replace([',', '%'], "").replace('−', "-").parse().unwrap();
    assert!((shown - value).abs() <= 0.5 * step + 1e-5 * value.abs(), "{cell} for {value}");
}

#[track_caller]
pub fn assert_drawn(browser: &mut Browser, selector: &str, charts: usize) {
    let inked = browser.inked(selector);
    assert!(inked.len() == charts && inked.iter().all(|&pixels| pixels > 20), "{inked:?}");
}

#[test]
fn the_example_is_drawn_and_answers_the_mouse() {
    let Some(mut browser) = Browser::start() else {
        return;
    };
    browser.open(&page(|_| {}, Status::Optimal, Language::English));
    assert_shows(
        &mut browser,
        "body",
        &["Optimal", "$ 86.91 billion", "MW-months", "Verified residuals"],
    );
    // The system's eight, three lines, a hydro plant's five, a thermal plant's two, convergence.
    assert_drawn(&mut browser, "main", 8 + 3 + 5 + 2 + 1);

    browser.click("#system .tabs button:nth-child(3)");
    assert_drawn(&mut browser, "#system", 9);
    browser.hover("#system .u-over");
    assert_shows(&mut browser, "#system .tip", &["2023", "Demand", "MW"]);
    let before = browser.inked("#system")[0];
    browser.click("#system .legend button");
    assert_ne!(browser.inked("#system")[0], before);

    let itaipu = 20;
    browser.click(&format!(".node[data-plant='{itaipu}']"));
    assert_shows(&mut browser, "#plants .about", &["Itaipu · Itaipu"]);
    let before = browser.inked("#plants");
    browser.eval(
        "(list => { list.value = 1; list.dispatchEvent(new Event('change')) })(document.querySelector('#plants select'))",
    );
    assert_shows(
        &mut browser,
        "#plants .about",
        &["Mascarenhas de Moraes · Sudeste · flows into Estreito"],
    );
    assert_drawn(&mut browser, "#plants", 5);
    assert_ne!(browser.inked("#plants"), before);

    browser.open(&page(|_| {}, Status::Optimal, Language::Portuguese));
    let terms = ["Ótimo", "86,91 bilhões", "CMO", "EAR", "Vazão turbinada", "Vertimento"];
    assert_shows(&mut browser, "body", &terms);
    assert_drawn(&mut browser, "main", 19);
}

#[test]
fn names_stay_text() {
    const PLANT: &str = "<script>";
    const OTHER: &str = "</title></script><!--<img src=x onerror=alert(1)>&amp;";
    let Some(mut browser) = Browser::start() else {
        return;
    };
    let edit = |data: &mut CaseData| {
        data.settings.months = 3;
        let furnas = std::mem::replace(&mut data.hydro[0].name, PLANT.into());
        let mut inflows = data.inflows.columns.iter_mut();
        inflows.find(|column| column.0 == furnas).unwrap().0 = PLANT.into();
        (data.hydro[0].min_outflow, data.hydro[0].min_outflow_penalty) = (20_000.0, 1.0);
        let mut constraint = Constraint::default();
        (constraint.name, constraint.max) = (OTHER.into(), 900.0);
        data.constraints.push(constraint);
        let term = ConstraintTerm::new(OTHER, Quantity::Generation, PLANT, 1.0);
        data.constraint_terms.push(term);
        data.settings.name = OTHER.into();
        data.lines[0].name = OTHER.into();
    };
    browser.open(&page(edit, Status::Optimal, Language::English));
    assert_eq!(browser.eval("document.title"), format!("{OTHER} · Tailrace"));
    for selector in ["h1", "#lines", "#constraints"] {
        assert_shows(&mut browser, selector, &[OTHER]);
    }
    assert_shows(&mut browser, "#broken", &[PLANT, "Minimum outflow", "m³/s"]);
    browser.click("#broken a");
    assert_shows(&mut browser, "#plants .about", &[PLANT]);
    assert_drawn(&mut browser, "#plants", 5);
    assert_eq!(browser.eval("document.querySelectorAll('script, img').length"), 3);
}

#[test]
fn cases_with_little_or_nothing_to_draw_still_open() {
    let Some(mut browser) = Browser::start() else {
        return;
    };
    let bare = |data: &mut CaseData| {
        data.settings.months = 1;
        data.hydro.clear();
        data.inflows.columns.clear();
        data.lines.clear();
    };
    browser.open(&page(bare, Status::Optimal, Language::English));
    assert_shows(&mut browser, "body", &["Optimal", "Jan 2021"]);
    assert_drawn(&mut browser, "#system", 4);

    let dry = |data: &mut CaseData| data.hydro[0].min_outflow = 20_000.0;
    for (language, status) in
        [(Language::English, "Infeasible"), (Language::Portuguese, "Inviável")]
    {
        browser.open(&page(dry, Status::Infeasible, language));
        assert_shows(&mut browser, "body", &[status]);
        assert_shows(&mut browser, "#trouble", &["Furnas", "m³/s", "min_outflow"]);
        assert_eq!(browser.eval("document.querySelectorAll('.tile, #system').length"), 0);
    }
}

#[test]
fn every_causes_advice_is_in_portuguese() {
    use tailrace::Cause::*;
    let Some(mut browser) = Browser::start() else {
        return;
    };
    let (case, mut options) = (tailrace::example(), Options::default());
    (options.months, options.max_iterations) = (Some(2), Some(1));
    let mut solution = tailrace::solve(&case, &options).unwrap();
    for (cause, advice) in [
        (Interrupted, "interrompido"),
        (IterationLimit, "--max-iterations"),
        (TimeLimit, "--time-limit"),
        (Diverged, "sem limite"),
        (Overflow, "grande demais"),
        (Singular, "fatorar"),
        (NoStep, "Nenhum passo"),
        (Unverified, "verificação"),
    ] {
        solution.cause = Some(cause);
        browser.open(&report(&case, &solution, Language::Portuguese).unwrap());
        assert_shows(&mut browser, "#trouble", &[advice]);
        assert_eq!(browser.eval("document.querySelectorAll('[lang=en]').length"), 0);
    }
}

#[test]
fn the_solution_of_another_case_is_refused() {
    let mut data = tailrace::example().data().clone();
    data.settings.months = 1;
    data.thermal.pop();
    let solution = tailrace::solve(&Case::new(data).unwrap(), &Options::default()).unwrap();
    let error = report(&tailrace::example(), &solution, Language::English).unwrap_err();
    assert!(error.to_string().contains("not a solution of this case"));
}
