//! Studies that draw inflows: synthetic scenarios and the stochastic policy.

use std::num::NonZeroUsize;

use tailrace::study::Campaign;
use tailrace::{Risk, Status, study};

use super::*;

/// Sixteen years, each steady at a level of its own.
fn lake() -> Case {
    small_case(&Vec::from_iter((0..16).map(|year| f64::from(30 + year * 7 % 16 * 4))))
}

fn synthetic(policy: Policy, count: usize) -> StudyOptions {
    let mut options = StudyOptions::default();
    (options.policy, options.synthetic, options.solve.months) = (policy, Some(count), Some(4));
    options.scenarios = (policy == Policy::Stochastic).then_some(4);
    options
}

#[test]
fn the_files_follow_the_seed_and_not_the_threads_or_an_interruption() {
    for policy in [Policy::Foresight, Policy::Rolling, Policy::Stochastic] {
        let run = |seed, threads, done: &[usize]| {
            let (case, folder) = (lake(), tempfile::tempdir().unwrap());
            let mut options = synthetic(policy, 3);
            (options.seed, options.threads) = (Some(seed), NonZeroUsize::new(threads));
            options.out = Some(folder.path().into());
            let campaign = Campaign::new(&case, &options).unwrap();
            // As another machine would get them.
            let sent = serde_json::from_value(serde_json::json!(options)).unwrap();
            for &index in done {
                campaign.record(&run_one(&case, &sent, &campaign, index)).unwrap();
            }
            drop(campaign);
            assert_eq!(study(&case, &options).unwrap().status(), Status::Optimal);
            files(folder.path())
        };
        let first = run(1, 1, &[]);
        assert!(first == run(1, 2, &[2]), "{policy}");
        assert!(first["hydro.csv"] != run(2, 1, &[])["hydro.csv"], "{policy}");
        assert!(first["summary.json"].contains(r#""seed": 1"#));
    }
}

#[test]
fn other_draws_do_not_resume_a_study() {
    let (case, folder) = (lake(), tempfile::tempdir().unwrap());
    let mut options = synthetic(Policy::Foresight, 3);
    options.out = Some(folder.path().into());
    let campaign = Campaign::new(&case, &options).unwrap();
    campaign.record(&run_one(&case, &options, &campaign, 0)).unwrap();
    drop(campaign);
    let refusal = |case: &Case, edit: fn(&mut StudyOptions)| {
        let mut options = options.clone();
        edit(&mut options);
        study(case, &options).unwrap_err().to_string()
    };
    assert!(refusal(&case, |it| it.seed = Some(5)).contains("--seed was 0"));
    assert!(refusal(&case, |it| it.synthetic = Some(4)).contains("--synthetic was 3"));
    assert!(refusal(&case, |it| it.synthetic = None).contains("--synthetic was 3"));
    let with_past = edited(&case, |data| {
        data.recent_inflows.first = "2029-12".parse().unwrap();
        data.recent_inflows.columns = vec![("Lake".into(), vec![20.0])];
    });
    assert!(refusal(&with_past, |_| {}).contains("the case has changed"));
}

#[test]
fn options_that_contradict_or_change_nothing_are_refused() {
    let refusal = |edit: fn(&mut StudyOptions)| {
        let mut options = StudyOptions::default();
        edit(&mut options);
        study(&lake(), &options).unwrap_err().to_string()
    };
    for (message, expected) in [
        (refusal(|it| it.seed = Some(1)), "--seed is for drawn inflows"),
        (
            refusal(|it| (it.synthetic, it.scenarios) = (Some(2), Some(2))),
            "--scenarios is the size",
        ),
        (refusal(|it| (it.synthetic, it.from) = (Some(2), Some(2001))), "used with --synthetic"),
        (refusal(|it| (it.synthetic, it.series) = (Some(2), Some("a.csv".into()))), "choose one"),
        (refusal(|it| it.synthetic = Some(100_001)), "from 1 to 100000"),
        (
            refusal(|it| (it.policy, it.scenarios) = (Policy::Stochastic, Some(0))),
            "from 1 to 1000,",
        ),
        (
            refusal(|it| (it.policy, it.order) = (Policy::Stochastic, Some(6))),
            "16 whole years besides those simulated, 2001 to 2001, and has 15",
        ),
    ] {
        assert!(message.contains(expected), "{message}");
    }
}

fn volumes(case: &Case, edit: impl FnOnce(&mut StudyOptions)) -> Vec<f64> {
    let mut options = options(Policy::Stochastic, (2008, 2008), 8);
    options.scenarios = Some(8);
    edit(&mut options);
    let outcome = run_one(case, &options, &Campaign::new(case, &options).unwrap(), 0);
    assert_eq!(outcome.solution().status, Status::Optimal, "{:?}", outcome.solution().advice);
    outcome.solution().schedule.as_ref().unwrap().hydro[0].volume.clone()
}

#[test]
fn the_stochastic_policy_knows_nothing_of_the_months_to_come() {
    let drier = edited(&lake(), |data| data.inflows.columns[0].1[12 * 7 + 3..12 * 8].fill(5.0));
    let [before, after] = [&lake(), &drier].map(|case| volumes(case, |_| {}));
    assert_eq!(before[..3], after[..3]);
    assert_ne!(before[3..], after[3..]);
}

#[test]
fn the_cases_aversion_holds_water_back_unless_it_is_overridden() {
    let wet_start = |data: &mut CaseData| data.inflows.columns[0].1[12 * 7] = 70.0;
    let neutral = edited(&lake(), wet_start);
    let averse = edited(&neutral, |data| data.settings.risk = Risk { alpha: 0.2, lambda: 0.9 });
    let independent = |it: &mut StudyOptions| it.order = Some(0);
    let usual = volumes(&neutral, independent);
    assert!(volumes(&averse, independent)[0] > usual[0] + 1.0, "{usual:?}");
    assert_eq!(volumes(&averse, |it| (it.order, it.risk) = (Some(0), Some(Risk::NEUTRAL))), usual);
}

#[test]
fn with_nothing_uncertain_the_stochastic_policy_matches_foresight() {
    let case = edited(&tailrace::example(), |data| {
        for (_, values) in &mut data.inflows.columns {
            *values = values[12 * (1954 - 1931)..][..12].repeat(40);
        }
    });
    let [hedged, foresight] = [Policy::Stochastic, Policy::Foresight].map(|policy| {
        let mut options = options(policy, (1950, 1950), 8);
        (options.priced, options.scenarios) = (true, (policy == Policy::Stochastic).then_some(2));
        study(&case, &options).unwrap().scenarios[0].costs.unwrap().total
    });
    assert_near(hedged, foresight);
}

#[test]
fn a_drawn_flood_beyond_the_spillway_is_no_dead_end() {
    let case = edited(&lake(), |data| {
        (data.hydro[0].max_turbined, data.hydro[0].max_spill) = (45.0, 5.0);
    });
    assert_eq!(volumes(&case, |it| it.order = Some(0)).len(), 8);
}
