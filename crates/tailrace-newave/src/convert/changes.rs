//! From values by month to a row and its dated changes.

use tailrace_case::{Change, ChangeTable, Fields};

use crate::calendar::Study;

/// Rounds away the noise of arithmetic, so that equal months compare equal and files stay legible.
pub(super) fn tidy(value: f64) -> f64 {
    (value * 1e6).round() / 1e6 + 0.0
}

/// What the case calls the load block at a position.
pub(super) fn block_name(block: usize) -> String {
    (block + 1).to_string()
}

/// The dated changes of the case being built.
pub(super) struct Changes {
    pub study: Study,
    /// The months that the case takes as they stand; later ones repeat the year before.
    pub months_of_data: usize,
    pub rows: Vec<Change>,
}

impl Changes {
    /// Gives `field` of `row` the first month's value, and adds a change for each run of months that
    /// differs from it. Values past the study get one only where the case would not give them anyway.
    pub fn set<R: Fields<Value = f64>>(
        &mut self,
        (table, name): (ChangeTable, &str),
        row: &mut R,
        field: &str,
        values: &[f64],
    ) {
        let values: Vec<f64> = values.iter().copied().map(tidy).collect();
        let mut cells = R::FIELDS.iter().zip(row.values_mut());
        let cell = cells.find(|(known, _)| known.name == field);
        *cell.expect("the field is one of this table's").1 = values[0];
        let (Study { start, months, .. }, mut first) = (self.study, 0);
        let implied = |t: usize| match t {
            _ if t < months => values[0],
            _ if t < self.months_of_data => values[months - 1],
            _ => values[t.checked_sub(12).unwrap_or(t - 1)],
        };
        let (studied, added) = values.split_at(months);
        for run in studied.chunk_by(|a, b| a == b).chain(added.chunk_by(|a, b| a == b)) {
            let end = first + run.len();
            if (first..end).any(|t| values[t] != implied(t)) {
                let last = (end != months).then(|| start + (end - 1));
                self.rows.push(Change::new(table, name, field, (start + first, last), run[0]));
            }
            first = end;
        }
    }

    /// Adds a change for each run of months in which a block's `own` values depart from the
    /// `monthly` ones, which have been [set](Self::set) already.
    pub fn set_in_block(
        &mut self,
        (table, name): (ChangeTable, &str),
        (field, block): (&str, usize),
        monthly: &[f64],
        own: &[f64],
    ) {
        if own == monthly {
            return;
        }
        let (Study { start, months, .. }, known) = (self.study, self.months_of_data);
        let pairs: Vec<_> = own.iter().zip(monthly).map(|(&a, &b)| (tidy(a), tidy(b))).collect();
        // Past the data a block repeats its own last year, until a change of the month names it.
        let repeats =
            (known..own.len()).all(|t| pairs[t] == pairs[t.checked_sub(12).unwrap_or(t - 1)]);
        let (studied, added) = pairs[..if repeats { known } else { own.len() }].split_at(months);
        let same = |a: &(f64, f64), b: &(f64, f64)| a.0 == b.0;
        let mut first = 0;
        for run in studied.chunk_by(same).chain(added.chunk_by(same)) {
            let end = first + run.len();
            if end > known || run.iter().any(|(own, monthly)| own != monthly) {
                let span = (start + first, Some(start + (end - 1)));
                let change = Change::new(table, name, field, span, run[0].0);
                self.rows.push(change.in_block(block_name(block)));
            }
            first = end;
        }
    }
}
