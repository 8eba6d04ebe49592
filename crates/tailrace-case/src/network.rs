//! The connections between the rows of a case.

use crate::{Quantity, TailraceSegment};

/// Who is connected to whom, by row number.
#[derive(Clone, Debug, Default)]
pub struct Network {
    /// Each hydro plant's subsystem.
    pub hydro_subsystem: Vec<usize>,
    /// The plant below each hydro plant.
    pub downstream: Vec<Option<usize>>,
    /// The plant that each hydro plant's diversion channel leads to.
    pub diversion: Vec<Option<usize>>,
    /// The hydro plants, each before those that its river and its channel lead to.
    pub upstream_first: Vec<usize>,
    /// For each hydro plant, its curves of `tailrace.csv` by rising downstream level, each a list of
    /// pieces by rising flow.
    pub tailrace_curves: Vec<Vec<Vec<TailraceSegment>>>,
    /// Each thermal plant's subsystem.
    pub thermal_subsystem: Vec<usize>,
    /// Each line's `from` and `to`.
    pub line_ends: Vec<(usize, usize)>,
    /// Each constraint's terms.
    pub terms: Vec<Vec<Term>>,
}

impl Network {
    /// Whether a constraint sums only volumes, and so has one value a month whatever the blocks.
    pub fn is_monthly(&self, constraint: usize) -> bool {
        let of_volume =
            |term: &Term| matches!(term.quantity, Quantity::UsefulVolume | Quantity::StoredEnergy);
        self.terms[constraint].iter().all(of_volume)
    }
}

/// A term of a constraint.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    /// What is summed.
    pub quantity: Quantity,
    /// The hydro plant, thermal plant or line.
    pub index: usize,
    /// Its coefficient.
    pub weight: f64,
}
