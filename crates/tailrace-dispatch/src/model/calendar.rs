//! Where each month sits in a series of packs.
//!
//! The horizon is cut into eight runs of consecutive months, one per lane; pack k holds month k of
//! every run. So a month's predecessor is the same lane of the pack before, except in pack 0, where
//! it is the lane before of the last pack. Places past the last month are padding.

use std::ops::Range;

use tailrace_sparse::{LANES, Lanes};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Calendar {
    pub months: usize,
    /// Packs in a series: the months of a run.
    pub packs: usize,
}

impl Calendar {
    pub fn new(months: usize) -> Self {
        Self { months, packs: months.div_ceil(LANES) }
    }

    /// Pack `k` of the series `value`.
    #[inline]
    pub fn pack(self, k: usize, padding: f64, value: impl Fn(usize) -> f64) -> Lanes {
        Lanes(std::array::from_fn(|lane| {
            let t = lane * self.packs + k;
            if t < self.months { value(t) } else { padding }
        }))
    }

    /// All the packs of the series `value`, padded with zeros.
    pub fn series(self, value: impl Fn(usize) -> f64) -> Vec<Lanes> {
        (0..self.packs).map(|k| self.pack(k, 0.0, &value)).collect()
    }

    /// The months of pack `k`, lane by lane.
    #[inline]
    pub fn months_of(self, k: usize) -> impl Iterator<Item = usize> {
        (k..self.months).step_by(self.packs)
    }

    /// The shortest range of packs that holds every month for which `wanted` is true.
    #[inline]
    pub fn packs_with(self, within: Range<usize>, wanted: impl Fn(usize) -> bool) -> Range<usize> {
        let holds = |&k: &usize| self.months_of(k).any(&wanted);
        let first = within.clone().find(holds);
        first
            .zip(first.and_then(|_| within.rev().find(holds)))
            .map_or(0..0, |(first, last)| first..last + 1)
    }
}

/// Some packs of a series of variables or rows, and the unit that it is counted in.
#[derive(Clone, Debug, Default)]
pub(crate) struct Span {
    /// The index of its first pack among the variables or the rows.
    pub first: usize,
    /// Which packs of the series exist.
    pub packs: Range<usize>,
    /// The user's units in one of the solver's.
    pub scale: f64,
    /// The load block whose share it is multiplied by; absent if it is the whole month's.
    pub block: Option<usize>,
}

impl Span {
    /// The index of pack `k`.
    #[inline]
    pub fn at(&self, k: usize) -> usize {
        self.first + k - self.packs.start
    }

    pub fn indices(&self) -> Range<usize> {
        self.first..self.first + self.packs.len()
    }

    /// Its numbers in `all` by month, times `factor`; zero where it has no pack.
    pub fn read(&self, calendar: Calendar, all: &[Lanes], factor: f64) -> Vec<f64> {
        let mut months = vec![0.0; calendar.months];
        for k in self.packs.clone() {
            for (t, value) in calendar.months_of(k).zip(all[self.at(k)].0) {
                months[t] = value * factor;
            }
        }
        months
    }

    /// Sets its numbers in `all` by month.
    pub fn write(&self, calendar: Calendar, all: &mut [Lanes], value: impl Fn(usize) -> f64) {
        self.packs.clone().for_each(|k| all[self.at(k)] = calendar.pack(k, 0.0, &value));
    }
}
