//! A horizon's load blocks. A horizon without any is one block, which takes all of every month.

use std::borrow::Cow;

use tailrace_case::Horizon;

/// A share of each month's hours, with its own demand and limits.
pub(crate) struct Block<'a> {
    /// Absent if the horizon has no blocks.
    pub name: Option<&'a str>,
    /// The horizon with this block's demand and limits. Its hours are still the whole months'.
    pub horizon: Cow<'a, Horizon>,
    /// By month.
    pub share: Vec<f64>,
}

impl<'a> Block<'a> {
    /// All of every month.
    pub(super) fn whole(horizon: &'a Horizon) -> Self {
        Self { name: None, horizon: Cow::Borrowed(horizon), share: vec![1.0; horizon.months] }
    }

    pub(super) fn all(horizon: &'a Horizon) -> Vec<Self> {
        if !horizon.has_blocks() {
            return vec![Self::whole(horizon)];
        }
        let block = |(index, name): (usize, &'a String)| Self {
            name: Some(name),
            horizon: Cow::Owned(horizon.block(index)),
            share: (0..horizon.months).map(|t| horizon.share(t, index)).collect(),
        };
        horizon.block_names().iter().enumerate().map(block).collect()
    }

    /// The months that have it: one in which its share is zero leaves it out.
    #[inline]
    pub fn months(&self) -> impl Iterator<Item = usize> {
        (0..self.share.len()).filter(|&t| self.share[t] > 0.0)
    }
}
