//! A field's value in each month of a horizon, and in each of its load blocks.

use std::ops::Deref;

/// A field's value in each month of a [`Horizon`](crate::Horizon).
#[derive(Clone, Debug, PartialEq)]
pub enum Monthly {
    /// The same in all.
    Constant(f64),
    /// One value a month, and perhaps others for its blocks.
    Varying(Varying),
}

/// As a slice, each month's own value.
#[derive(Clone, Debug, PartialEq)]
pub struct Varying {
    /// The months' values and then, if any block departs from them, each block's.
    values: Box<[f64]>,
    months: usize,
}

impl Deref for Varying {
    type Target = [f64];

    #[inline]
    fn deref(&self) -> &[f64] {
        &self.values[..self.months]
    }
}

impl From<Vec<f64>> for Varying {
    fn from(values: Vec<f64>) -> Self {
        Self { months: values.len(), values: values.into() }
    }
}

impl From<&[f64]> for Varying {
    fn from(values: &[f64]) -> Self {
        values.to_vec().into()
    }
}

impl<const N: usize> From<[f64; N]> for Varying {
    fn from(values: [f64; N]) -> Self {
        values.to_vec().into()
    }
}

impl FromIterator<f64> for Varying {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        Vec::from_iter(values).into()
    }
}

impl Monthly {
    /// The value in month `t`, counted from 0, that holds when blocks are off.
    #[inline]
    pub fn at(&self, t: usize) -> f64 {
        match self {
            Self::Constant(value) => *value,
            Self::Varying(varying) => varying.values[t],
        }
    }

    /// The value in one block of month `t`.
    #[inline]
    pub fn in_block(&self, t: usize, block: usize) -> f64 {
        match self {
            Self::Varying(Varying { values, months }) if values.len() > *months => {
                values[(block + 1) * months + t]
            }
            _ => self.at(t),
        }
    }

    /// Whether [`in_block`](Self::in_block) can differ from [`at`](Self::at).
    pub fn varies_by_block(&self) -> bool {
        matches!(self, Self::Varying(varying) if varying.values.len() > varying.months)
    }

    /// Every value that it takes, in any month or block.
    pub fn all_values(&self) -> &[f64] {
        match self {
            Self::Constant(value) => std::slice::from_ref(value),
            Self::Varying(varying) => &varying.values,
        }
    }

    /// Constant if it can be. `values` is not empty.
    #[doc(hidden)]
    pub fn of(values: &[f64]) -> Self {
        if values.iter().all(|value| *value == values[0]) {
            Self::Constant(values[0])
        } else {
            Self::Varying(values.into())
        }
    }

    /// Gives one of `count` blocks its own value in each month.
    #[doc(hidden)]
    pub fn set_block(&mut self, block: usize, count: usize, own: &[f64]) {
        let months = own.len();
        if (0..months).all(|t| own[t] == self.in_block(t, block)) {
            return;
        }
        let mut values = match self.varies_by_block() {
            true => self.all_values().to_vec(),
            false => Vec::from_iter((0..months).map(|t| self.at(t))).repeat(count + 1),
        };
        values[(block + 1) * months..][..months].copy_from_slice(own);
        *self = Self::Varying(Varying { values: values.into(), months });
    }

    /// One block's values, as the months'.
    pub(crate) fn block(&self, block: usize) -> Self {
        match self {
            Self::Varying(Varying { values, months }) if self.varies_by_block() => {
                Self::of(&values[(block + 1) * months..][..*months])
            }
            _ => self.clone(),
        }
    }

    pub(crate) fn tail(&self, skipped: usize) -> Self {
        match self {
            Self::Varying(Varying { values, months }) if self.varies_by_block() => {
                let values = values.chunks(*months).flat_map(|run| &run[skipped..]);
                Self::Varying(Varying {
                    values: values.copied().collect(),
                    months: months - skipped,
                })
            }
            Self::Varying(values) => Self::Varying(values[skipped..].into()),
            Self::Constant(value) => Self::Constant(*value),
        }
    }
}
