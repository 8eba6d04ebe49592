//! A small dense symmetric matrix.

/// Its lower triangle, row by row.
#[derive(Clone, Debug, Default)]
pub(crate) struct Symmetric {
    size: usize,
    entries: Vec<f64>,
}

const fn row_start(row: usize) -> usize {
    row * (row + 1) / 2
}

impl Symmetric {
    /// `entry` is asked for each (row, column) with row ≥ column.
    pub fn from_fn(size: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        let mut entries = Vec::with_capacity(row_start(size));
        (0..size).for_each(|row| entries.extend((0..=row).map(|column| entry(row, column))));
        Self { size, entries }
    }

    /// For row ≥ column.
    pub fn at(&self, row: usize, column: usize) -> f64 {
        self.entries[row_start(row) + column]
    }

    pub fn entries(&self) -> &[f64] {
        &self.entries
    }

    /// Adds `factor` times `other`.
    pub fn add(&mut self, factor: f64, other: &Self) {
        self.entries.iter_mut().zip(&other.entries).for_each(|(sum, entry)| *sum += factor * entry);
    }

    /// Adds the product with `vector` to `sum`.
    pub fn multiply_into(&self, vector: impl Fn(usize) -> f64, sum: &mut [f64]) {
        for row in 0..self.size {
            let (entries, own) = (&self.entries[row_start(row)..][..=row], vector(row));
            sum[row] += entries[row] * own;
            for (column, entry) in entries[..row].iter().enumerate() {
                sum[row] += entry * vector(column);
                sum[column] += entry * own;
            }
        }
    }

    /// The least of `least`, 2·`least`, 4·`least`… that on the diagonal makes it positive definite. There
    /// is none if an entry is not finite.
    pub fn convexifying_shift(&self, least: f64) -> Option<f64> {
        let shifts: Vec<f64> = (0..80).map(|doublings| least * 2.0_f64.powi(doublings)).collect();
        shifts.get(shifts.partition_point(|&shift| !self.is_positive_definite(shift))).copied()
    }

    /// By Cholesky's factorisation, with `shift` on the diagonal.
    fn is_positive_definite(&self, shift: f64) -> bool {
        let mut factor = self.entries.clone();
        for row in 0..self.size {
            let (above, own) = factor.split_at_mut(row_start(row));
            let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
            for column in 0..row {
                let other = &above[row_start(column)..][..=column];
                own[column] = (own[column] - dot(&own[..column], other)) / other[column];
            }
            let pivot = own[row] + shift - dot(&own[..row], own);
            if !(pivot > 0.0 && pivot.is_finite()) {
                return false;
            }
            own[row] = pivot.sqrt();
        }
        true
    }
}
