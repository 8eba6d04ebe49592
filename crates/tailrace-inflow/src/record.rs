//! What the model learns from.

/// The natural inflows on record.
#[derive(Clone, Debug)]
pub struct Record {
    /// The calendar month of the first row.
    pub first_month: usize,
    /// By month: each plant's flow, none negative, or nothing for a month that is left out.
    pub rows: Vec<Option<Vec<f64>>>,
    /// By plant: the energy in one unit of its natural inflow, which is its own productivity.
    pub energy: Vec<f64>,
    /// By plant: the one below it. The rivers have no loop.
    pub downstream: Vec<Option<usize>>,
}

/// A record with too few years for the order asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooShort {
    /// How often the rarest calendar month is on record.
    pub years: usize,
    /// How often it must be.
    pub needed: usize,
}

impl Record {
    /// How many plants.
    pub fn plants(&self) -> usize {
        self.energy.len()
    }

    /// The rows of one calendar month, each with its number.
    pub fn rows_of(&self, month: usize) -> impl Iterator<Item = (usize, &Vec<f64>)> + Clone {
        let numbers = ((12 + month - self.first_month) % 12..self.rows.len()).step_by(12);
        numbers.filter_map(|t| Some((t, self.rows[t].as_ref()?)))
    }

    /// How often the rarest calendar month is on record.
    pub fn years(&self) -> usize {
        (0..12).map(|month| self.rows_of(month).count()).min().unwrap_or(0)
    }

    /// Whether a model of `order` lags can be fitted: it takes two years for each coefficient of a
    /// month, its mean and annual term included, and never fewer than ten.
    pub fn check(&self, order: usize) -> Result<(), TooShort> {
        let (years, needed) = (self.years(), (2 * (order + 2)).max(10));
        if years < needed && self.plants() > 0 { Err(TooShort { years, needed }) } else { Ok(()) }
    }

    /// Each plant's mean flow in one calendar month.
    pub fn means(&self, month: usize) -> Vec<f64> {
        let of = |plant| crate::vectors::mean(self.rows_of(month).map(|(_, row)| row[plant]));
        (0..self.plants()).map(of).collect()
    }

    pub(crate) fn month_of(&self, row: usize) -> usize {
        (self.first_month + row) % 12
    }
}
