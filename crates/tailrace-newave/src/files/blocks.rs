//! `patamar.dat`: each load block's share of the month.

use tailrace_case::Fault;

use crate::calendar::{POST_YEAR, Study, YearRow, year_label};
use crate::text::{Line, Lines, Text, nth};

pub(crate) const MAX_BLOCKS: usize = 5;

/// A value for each load block; those past [`Blocks::count`] mean nothing.
pub(crate) type PerBlock = [f64; MAX_BLOCKS];

pub(crate) struct Blocks {
    pub count: usize,
    study: Study,
    /// By block and study month.
    durations: Vec<Vec<f64>>,
}

/// Factors that turn a month's mean into each block's figure. The default leaves it as it is.
#[derive(Clone, Default)]
pub(crate) struct Profile {
    pub file: String,
    /// By study month: the factors, and the row that gives the first.
    pub months: Vec<(PerBlock, usize)>,
}

impl Profile {
    /// The factor of `block` in month `t`; 1 for the month's mean.
    pub fn at(&self, study: &Study, t: usize, block: Option<usize>) -> f64 {
        let month = self.months.get(study.repeated(t));
        month.zip(block).map_or(1.0, |(month, block)| month.0[block])
    }
}

impl Blocks {
    /// Each block's share of month `t`, as the file gives it.
    pub fn durations(&self, t: usize) -> impl Iterator<Item = f64> + Clone {
        let t = self.study.repeated(t);
        self.durations.iter().map(move |block| block[t])
    }

    pub fn differ(&self, values: &PerBlock) -> bool {
        values[1..self.count].iter().any(|&value| value != values[0])
    }

    /// One block's value in month `t` or, without a block, their mean.
    pub fn value(&self, t: usize, values: &PerBlock, block: Option<usize>) -> f64 {
        block.map_or_else(|| self.mean(t, values), |block| values[block])
    }

    /// The mean of `values` over month `t`.
    pub fn mean(&self, t: usize, values: &PerBlock) -> f64 {
        if !self.differ(values) {
            return values[0];
        }
        let shares = self.durations(t);
        let parts = shares.clone().zip(values).filter(|(share, _)| *share > 0.0);
        parts.map(|(share, value)| share * value).sum::<f64>() / shares.sum::<f64>()
    }

    /// The blocks meant by a record's `number`, of which 0 is all.
    pub fn select(&self, number: usize) -> std::ops::Range<usize> {
        number.checked_sub(1).map_or(0..self.count, |b| b..b + 1)
    }
}

const ROW: YearRow =
    YearRow { january: 7..=12, step: 8, what: "the duration", range: 0.0..=1.0, dense: false };

/// Checks that the blocks fill each of `months`, whose last row is `line`.
fn check_sums(
    line: &Line,
    durations: &[Vec<f64>],
    study: &Study,
    months: impl Iterator<Item = usize>,
) -> Result<(), Fault> {
    for t in months {
        let sum: f64 = durations.iter().map(|block| block[t]).sum();
        if (sum - 1.0).abs() > 0.02 {
            let month = study.start + t;
            return Err(line.fault(format!("the durations of {month} add up to {sum:.4}, not 1")));
        }
    }
    Ok(())
}

/// A row for each block, which holds for each of `years`.
fn read_set(
    lines: &mut Lines,
    study: &Study,
    years: std::ops::Range<usize>,
    durations: &mut [Vec<f64>],
) -> Result<(), Fault> {
    for block in 0..durations.len() {
        let line = lines.expect("a row of durations")?;
        for year in years.clone() {
            ROW.fill(&line, study, year, &mut durations[block])?;
            if block + 1 == durations.len() {
                check_sums(&line, durations, study, study.months_of(year).map(|m| m.0))?;
            }
        }
    }
    Ok(())
}

/// The other seasonal layout: a row for each month, with a column for each block.
fn read_by_month(
    lines: &mut Lines,
    study: &Study,
    durations: &mut [Vec<f64>],
) -> Result<(), Fault> {
    for month in 0..12 {
        let line = lines.expect("a month's durations")?;
        let months = (0..study.months).filter(|&t| study.year_and_month(t).1 == month);
        for (block, values) in durations.iter_mut().enumerate() {
            let duration = line.within(nth(ROW.january, ROW.step, block), ROW.what, ROW.range)?;
            months.clone().for_each(|t| values[t] = duration);
        }
        check_sums(&line, durations, study, months)?;
    }
    Ok(())
}

/// The blocks, and the lines that follow their durations.
pub(crate) fn blocks<'a>(
    text: &'a Text,
    study: &Study,
    yearly: bool,
) -> Result<(Blocks, Lines<'a>), Fault> {
    let mut lines = text.after(2)?;
    let what = "the number of load blocks";
    let count = lines.expect(what)?.integer(2..=3, what, 1..=MAX_BLOCKS)?;
    if count == 1 {
        let durations = vec![vec![1.0; study.months]];
        return Ok((Blocks { count, study: *study, durations }, lines));
    }
    lines.headers(3)?;
    let mut durations = vec![vec![f64::NAN; study.months]; count];
    let first = lines.clone().expect("a row of durations")?;
    if yearly {
        while let Some((_, year)) = lines.clone().next_with(year_label) {
            // The post-study year keeps the durations of the last study year.
            let year = if year == POST_YEAR { 0 } else { year };
            read_set(&mut lines, study, year..year + 1, &mut durations)?;
        }
    } else if first.field(nth(ROW.january, ROW.step, 11)).is_empty() {
        read_by_month(&mut lines, study, &mut durations)?;
    } else {
        let year = study.start.year() as usize;
        read_set(&mut lines, study, year..year + study.years, &mut durations)?;
    }
    if let Some(t) = durations[0].iter().position(|value| value.is_nan()) {
        let what = format!("the durations of {}", (study.start + t).year());
        return Err(lines.expect(&what)?.fault(format!("{what} are missing")));
    }
    let message = format!(
        "the {count} load blocks become one unless blocks are asked for; their limits are then \
         averaged by duration"
    );
    text.notes.adjusted(&text.name, message);
    Ok((Blocks { count, study: *study, durations }, lines))
}
