//! The model on records whose truth is known.

use tailrace_inflow::statistics::{Runs, quantile};
use tailrace_inflow::{Aversion, Model, Record, Sampling, TooShort, derive_seed, hindcast};

/// Near enough to a standard normal number.
fn normal(seed: u64, t: usize) -> f64 {
    let unit = |k| derive_seed(derive_seed(seed, t as u64), k) as f64 / u64::MAX as f64;
    (0..12).map(unit).sum::<f64>() - 6.0
}

/// Lognormal flows with a wet season, whose logarithm correlates by `persistence` with the month before.
fn river(seed: u64, years: usize, persistence: f64) -> Vec<f64> {
    let mut anomaly = 0.0;
    let flow = |t: usize| {
        anomaly = persistence * anomaly + (1.0 - persistence.powi(2)).sqrt() * normal(seed, t);
        (100.0 + 20.0 * (t % 12) as f64) * libm::exp(0.35 * anomaly)
    };
    (0..12 * years).map(flow).collect()
}

fn record(plants: &[Vec<f64>]) -> Record {
    let row = |t| Some(plants.iter().map(|plant| plant[t]).collect());
    Record {
        first_month: 0,
        rows: (0..plants[0].len()).map(row).collect(),
        energy: vec![1.0; plants.len()],
        downstream: vec![None; plants.len()],
    }
}

/// By scenario, month and plant, from January with nothing known.
fn draw(
    model: &Model,
    scenarios: usize,
    months: usize,
    aversion: &[Aversion],
) -> Vec<Vec<Vec<f64>>> {
    let sampling = Sampling { scenarios, seed: 1, aversion };
    (0..scenarios).map(|i| model.draw(&model.after(&[], 0), &sampling, i, months)).collect()
}

fn runs(drawn: &[Vec<Vec<f64>>], plant: usize) -> Runs {
    let values = drawn.iter().map(|months| months.iter().map(|row| row[plant]).collect());
    Runs { first_month: 0, values: values.collect() }
}

fn run(flows: &[f64]) -> Runs {
    Runs { first_month: 0, values: vec![flows.to_vec()] }
}

#[track_caller]
fn assert_within(share: f64, found: f64, expected: f64) {
    assert!((found - expected).abs() <= share * expected.abs(), "{found} is not {expected}");
}

#[test]
fn draws_keep_the_moments_the_persistence_and_the_correlation_between_plants() {
    let first = river(1, 300, 0.7);
    let second = Vec::from_iter(first.iter().zip(river(2, 300, 0.7)).map(|(a, b)| a + b));
    let model = Model::fit(&record(&[first.clone(), second.clone()]), 2, 0).unwrap();
    let drawn = draw(&model, 1000, 60, &[]);
    let ([a, b], [x, y]) = ([0, 1].map(|plant| runs(&drawn, plant)), [run(&first), run(&second)]);
    for month in 0..12 {
        assert_within(0.015, a.moments(month).0, x.moments(month).0);
        assert_within(0.12, b.moments(month).1, y.moments(month).1);
    }
    assert_within(0.05, a.correlation(&a, 1), x.correlation(&x, 1));
    assert_within(0.05, a.correlation(&b, 0), x.correlation(&y, 0));
    assert_within(0.1, a.deviation(12), x.deviation(12));
}

#[test]
fn order_zero_draws_the_years_on_record_independently() {
    let flows = river(3, 80, 0.8);
    let model = Model::fit(&record(std::slice::from_ref(&flows)), 0, 0).unwrap();
    let drawn = runs(&draw(&model, 2000, 12, &[]), 0);
    assert!(drawn.correlation(&drawn, 1).abs() < 0.02);
    for month in 0..12 {
        assert_within(0.002, drawn.moments(month).0, run(&flows).moments(month).0);
        let mut recorded = Vec::from_iter(flows.iter().skip(month).step_by(12).copied());
        let mut drawn = Vec::from_iter(drawn.values.iter().map(|run| run[month]));
        for share in [0.15, 0.5, 0.85] {
            assert_within(0.07, quantile(&mut drawn, share), quantile(&mut recorded, share));
        }
    }
}

#[test]
fn openings_are_few_and_keep_each_plants_mean() {
    let plants = Vec::from_iter((0..30).map(|seed| river(seed, 60, 0.7)));
    for order in [0, 2] {
        let drawn = draw(&Model::fit(&record(&plants), order, 8).unwrap(), 1000, 48, &[]);
        let mut outcomes = Vec::from_iter(drawn.iter().map(|months| months[0][0].to_bits()));
        outcomes.sort_unstable();
        outcomes.dedup();
        assert_eq!(outcomes.len(), 8);
        for (plant, flows) in plants.iter().enumerate() {
            assert_within(0.005, runs(&drawn, plant).mean(), run(flows).mean());
            assert!(runs(&drawn, plant).deviation(1) < 0.8 * run(flows).deviation(1));
        }
    }
}

#[test]
fn aversion_gives_the_driest_share_its_weight_in_its_own_month() {
    let model = Model::fit(&record(&[river(4, 80, 0.0)]), 0, 0).unwrap();
    let neutral = runs(&draw(&model, 1000, 2, &[]), 0).values;
    let dated = [Aversion::NEUTRAL, Aversion { alpha: 0.15, lambda: 0.4 }];
    let averse = runs(&draw(&model, 1000, 2, &dated), 0).values;
    let edge = quantile(&mut Vec::from_iter(neutral.iter().map(|run| run[1])), 0.15);
    let dry = averse.iter().filter(|run| run[1] < edge).count();
    assert_within(0.01, dry as f64, 1000.0 * (0.4 + 0.6 * 0.15));
    assert!(averse.iter().zip(&neutral).all(|(a, n)| a[0] == n[0] && a[1] <= n[1]));

    let worst = runs(&draw(&model, 100, 2, &[Aversion { alpha: 0.15, lambda: 1.0 }; 2]), 0);
    assert!(worst.values.iter().all(|run| run[1] < 1.01 * edge));
}

#[test]
fn the_expected_month_is_the_mean_of_the_draws_and_follows_the_past() {
    let flows = river(5, 100, 0.7);
    let usual = |month| run(&flows).moments(month).0;
    for openings in [0, 20] {
        let model = Model::fit(&record(std::slice::from_ref(&flows)), 2, openings).unwrap();
        assert_within(1e-12, model.expect(&mut model.after(&[], 4))[0], usual(4));
        let expected = [0.6, 1.4].map(|share| {
            let state = model.after(&[2, 3].map(|month| vec![share * usual(month)]), 4);
            let sampling = Sampling { scenarios: 1000, seed: 0, aversion: &[] };
            let drawn = (0..1000).map(|index| model.draw(&state, &sampling, index, 1)[0][0]);
            let expected = model.expect(&mut state.clone())[0];
            assert_within(0.003, drawn.sum::<f64>() / 1000.0, expected);
            expected / usual(4)
        });
        assert!((0.6..0.85).contains(&expected[0]) && (1.15..1.4).contains(&expected[1]));
    }
}

#[test]
fn twin_constant_zero_and_drying_gauges_are_drawn_as_they_are() {
    let flows = river(6, 12, 0.6);
    let drying = flows.iter().map(|flow| (flow - 200.0).max(0.0)).collect();
    let side = river(7, 12, 0.6).iter().map(|flow| 0.7 * flow).collect();
    let all = [flows.clone(), flows, vec![0.1; 144], vec![0.0; 144], drying, side];
    let mut record = record(&all);
    (record.downstream[0], record.downstream[4], record.downstream[5]) =
        (Some(2), Some(3), Some(1));
    for (order, openings) in [(0, 0), (2, 0), (2, 20), (4, 200)] {
        let drawn = draw(&Model::fit(&record, order, openings).unwrap(), 50, 60, &[]);
        for row in drawn.iter().flatten() {
            assert_eq!([row[1], row[2], row[3]], [row[0], 0.1, 0.0]);
            assert!(row.iter().all(|flow| (0.0..1e5).contains(flow)), "{row:?}");
        }
    }
    let steady = Model::fit(&self::record(&all[2..4]), 2, 20).unwrap();
    assert!(draw(&steady, 3, 14, &[]).iter().flatten().all(|row| *row == [0.1, 0.0]));
}

#[test]
fn a_reach_that_never_lost_water_never_does() {
    let above = river(8, 50, 0.6);
    let gain = river(9, 50, 0.2);
    let below = above.iter().zip(gain).map(|(above, gain)| above + 1e-5 * gain * gain).collect();
    let mut record = record(&[below, above]);
    record.downstream[1] = Some(0);
    let drawn = draw(&Model::fit(&record, 2, 0).unwrap(), 200, 36, &[]);
    assert!(drawn.iter().flatten().all(|row| row[0] >= row[1]));
}

#[test]
fn a_record_that_only_grows_does_not_explode() {
    let noise = river(10, 10, 0.0);
    let flows = Vec::from_iter((0..120).map(|t| 1.05_f64.powi(t) * (1e4 + noise[t as usize])));
    let model = Model::fit(&record(std::slice::from_ref(&flows)), 2, 0).unwrap();
    let state = model.after(&Vec::from_iter(flows[108..].iter().map(|flow| vec![*flow])), 0);
    let drawn = model.draw(&state, &Sampling { scenarios: 1, seed: 0, aversion: &[] }, 0, 2400);
    assert!(quantile(&mut drawn.concat(), 0.5) < flows[119]);
    assert!(drawn.iter().all(|row| row[0] < 100.0 * flows[119]));
}

#[test]
fn a_short_record_is_refused() {
    let fit = |years, order| Model::fit(&record(&[river(1, years, 0.5)]), order, 0).err();
    assert_eq!(fit(9, 2), Some(TooShort { years: 9, needed: 10 }));
    assert_eq!(fit(20, 11), Some(TooShort { years: 20, needed: 26 }));
    assert_eq!([fit(10, 2), fit(26, 11)], [None; 2]);
}

#[test]
fn hindcasts_find_the_skill_that_there_is() {
    for (persistence, skill) in [(0.8, 0.58..0.68), (0.0, -0.05..0.01)] {
        let record = record(&[river(11, 200, persistence)]);
        let found = hindcast(&record, (2, 0), &[1], || true).unwrap()[0];
        assert!(skill.contains(&found.skill) && (0.87..0.92).contains(&found.cover), "{found:?}");
    }
}

#[test]
fn a_seed_gives_the_same_bits_on_every_platform() {
    let model = Model::fit(&record(&[river(1, 30, 0.7), river(2, 30, 0.4)]), 2, 20).unwrap();
    assert_eq!(draw(&model, 5, 30, &[])[3][29], [285.22223798745426, 191.29094482963885]);
    assert_eq!(draw(&model, 5, 30, &[])[3][..7], draw(&model, 5, 7, &[])[3]);
}
