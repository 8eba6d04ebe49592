//! A month's noise as a few openings: the centroids of a large sample, found by k-means.

use crate::noise::{Outcome, Residuals};
use crate::random::Stream;
use crate::vectors::{add_scaled, combine, dot, mean};

/// The size of the sample, unless [`POINTS_PER_OPENING`] asks for more.
const POINTS: usize = 1000;
const POINTS_PER_OPENING: usize = 10;
/// Rounds of Lloyd's method. Later ones move a few points between neighbouring clusters.
const MAX_ROUNDS: usize = 10;

/// At most `count` outcomes, each with its cluster's share of the sample.
pub(crate) fn openings(residuals: &Residuals, count: usize, stream: &mut Stream) -> Vec<Outcome> {
    // A point mixes all the years, which makes the sample smooth, as NEWAVE's is. Clusters of the
    // years themselves would spend openings on single floods.
    let years = residuals.years();
    let size = POINTS.max(POINTS_PER_OPENING * count);
    let standard = standardised(&residuals.anomalies);
    let (mut mixes, mut points) = (Vec::new(), Vec::new());
    for _ in 0..size / 2 {
        let mix = Vec::from_iter((0..years).map(|_| stream.centred() / (years as f64).sqrt()));
        let point = combine(standard[0].len(), mix.iter().copied().zip(&standard));
        mixes.push(mix);
        points.push(point);
    }
    // With each point's opposite, the mean is zero.
    for rows in [&mut mixes, &mut points] {
        let opposite = |row: &Vec<f64>| row.iter().map(|value| -value).collect();
        let opposites: Vec<Vec<f64>> = rows.iter().map(opposite).collect();
        rows.extend(opposites);
    }
    let clusters = cluster(&points, count);
    let outcome = |(members, mix): (usize, Vec<f64>)| {
        let weights = Vec::from_iter(mix.into_iter().zip(0..));
        residuals.outcome(members as f64 / points.len() as f64, &weights)
    };
    centroids(&mixes, &clusters, count).into_iter().map(outcome).collect()
}

/// Each plant's noise over its deviation, so that every plant counts the same.
fn standardised(years: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let scale = |plant: usize| {
        let deviation = mean(years.iter().map(|year| year[plant] * year[plant])).sqrt();
        // Anomalies are of order one, so less than this is the rounding of a constant gauge.
        if deviation > 1e-6 { 1.0 / deviation } else { 0.0 }
    };
    let scales = Vec::from_iter((0..years[0].len()).map(scale));
    years.iter().map(|year| year.iter().zip(&scales).map(|(z, s)| z * s).collect()).collect()
}

/// Each point's cluster, starting from the first points.
fn cluster(points: &[Vec<f64>], count: usize) -> Vec<usize> {
    let mut centres = points[..count].to_vec();
    let mut clusters = Vec::new();
    for _ in 0..MAX_ROUNDS {
        let halves = Vec::from_iter(centres.iter().map(|centre| 0.5 * dot(centre, centre)));
        let nearest = |point: &Vec<f64>| {
            let distances = centres.iter().zip(&halves).map(|(c, half)| half - dot(c, point));
            distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |best| best.0)
        };
        let next = Vec::from_iter(points.iter().map(nearest));
        if next == clusters {
            break;
        }
        clusters = next;
        centres = centroids(points, &clusters, count).into_iter().map(|one| one.1).collect();
    }
    clusters
}

/// The size and the mean of each cluster that has members.
fn centroids(rows: &[Vec<f64>], clusters: &[usize], count: usize) -> Vec<(usize, Vec<f64>)> {
    let mut all = vec![(0, vec![0.0; rows[0].len()]); count];
    clusters.iter().for_each(|&cluster| all[cluster].0 += 1);
    for (row, &cluster) in rows.iter().zip(clusters) {
        let (members, sum) = &mut all[cluster];
        add_scaled(sum, 1.0 / *members as f64, row);
    }
    all.retain(|(members, _)| *members > 0);
    all
}
