//! What the layout says of one value across the scenarios.

/// The `cenario` of each.
pub(crate) const NAMES: [&str; 23] = [
    "mean", "std", "min", "p5", "p10", "p15", "p20", "p25", "p30", "p35", "p40", "p45", "median",
    "p55", "p60", "p65", "p70", "p75", "p80", "p85", "p90", "p95", "max",
];

/// Of one value or more, which it sorts. The deviation is the sample's, and percentiles are
/// interpolated linearly between ranks, as pandas has them.
pub(crate) fn of(values: &mut [f64]) -> [f64; NAMES.len()] {
    values.sort_unstable_by(f64::total_cmp);
    let (count, last, least) = (values.len() as f64, values.len() - 1, values[0]);
    // From the least, so that equal values have exactly that mean and no deviation.
    let mean = least + values.iter().map(|value| value - least).sum::<f64>() / count;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    std::array::from_fn(|place| match place {
        0 => mean,
        1 => (squares / last.max(1) as f64).sqrt(),
        _ => {
            let (rank, twentieths) = ((place - 2) * last / 20, (place - 2) * last % 20);
            let (below, above) = (values[rank], values[last.min(rank + 1)]);
            below + (above - below) * twentieths as f64 / 20.0
        }
    })
}
