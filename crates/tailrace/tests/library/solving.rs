use std::ops::ControlFlow;

use tailrace::{Error, LoadOptions, Options, Status};

#[test]
fn an_observer_sees_the_log_and_can_cancel() {
    let (case, options) = (tailrace::example(), Options::default());
    let mut seen = Vec::new();
    let solution = tailrace::solve_observed(&case, &options, |iteration| {
        seen.push(*iteration);
        ControlFlow::Continue(())
    });
    assert_eq!(solution.unwrap().log, seen);

    let mut calls = 0;
    let stopped = tailrace::solve_observed(&case, &options, |_| {
        calls += 1;
        match calls {
            3 => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        }
    });
    assert!(matches!(stopped, Err(Error::Cancelled)));
    assert_eq!(calls, 3);
}

#[test]
fn a_final_storage_is_refused_for_a_case() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("case");
    tailrace::example().write(&path).unwrap();
    let loaded = tailrace::load(&path).unwrap();
    assert!(loaded.case.data() == tailrace::example().data() && !loaded.from_deck);
    let mut options = LoadOptions::default();
    options.final_storage = Some(50.0);
    let error = tailrace::load_with(&path, &options).unwrap_err();
    assert!(error.to_string().contains("decks only"));
}

#[test]
fn each_variant_compared_is_different_and_can_be_repeated() {
    let case = tailrace::example();
    let mut options = Options::default();
    options.months = Some(6);
    let variants: Vec<_> = tailrace::compare(&case, &options).map(Result::unwrap).collect();
    assert_eq!(variants.len(), 12);
    assert_eq!(variants[0].solution.status, Status::Optimal);
    for (i, variant) in variants.iter().enumerate() {
        let solution = &variant.solution;
        let again = tailrace::solve(&case, &solution.options).unwrap();
        assert!(again.log == solution.log && again.months == 6, "{}", variant.name);
        let differs = |other: &tailrace::Variant| other.solution.log != solution.log;
        assert!(variants[..i].iter().all(differs), "{}", variant.name);
    }
}
