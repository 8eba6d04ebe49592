//! A validated case.

use std::sync::Arc;

use crate::check::{self, Timeline, Window};
use crate::origin::Origin;
use crate::report::Report;
use crate::{CaseData, Fault, Faults, Quantity, TailraceSegment};

/// A case whose names all resolve and whose values make sense. Cloning it is cheap.
#[derive(Clone, Debug)]
pub struct Case {
    pub(crate) data: Arc<CaseData>,
    pub(crate) network: Arc<Network>,
    pub(crate) timeline: Arc<Timeline>,
    pub(crate) origin: Arc<Origin>,
    pub(crate) warnings: Arc<[Fault]>,
    /// What is wrong with the risk or the recent inflows, and so stops only a plan.
    pub(crate) plan_faults: Arc<[Fault]>,
}

/// Who is connected to whom, by row number.
#[derive(Clone, Debug, Default)]
pub struct Network {
    /// Each hydro plant's subsystem.
    pub hydro_subsystem: Vec<usize>,
    /// The plant below each hydro plant.
    pub downstream: Vec<Option<usize>>,
    /// The hydro plants, each before the one below it.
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

/// A term of a constraint.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    /// What is summed.
    pub quantity: Quantity,
    /// The hydro plant or line.
    pub index: usize,
    /// Its coefficient.
    pub weight: f64,
}

impl Case {
    /// Validates `data`, reporting every fault at once, each at the place that it would have in
    /// a case folder.
    pub fn new(data: CaseData) -> Result<Self, Faults> {
        check::validate(data, Origin::default(), Window::Own, Report::default())
    }

    /// The tables. Every name is spelled as in the row that defines it, and the demand and the
    /// inflows have one column for each subsystem or plant, in that table's order.
    ///
    /// To change a case, clone them, edit them and call [`Case::new`].
    pub fn data(&self) -> &CaseData {
        &self.data
    }

    /// What may change the results: input that was ignored or looks like a mistake, and any part of
    /// a NEWAVE deck that the case could not take.
    pub fn warnings(&self) -> &[Fault] {
        &self.warnings
    }

    /// The same case with the findings of the reader that made it, in place of its own.
    #[doc(hidden)]
    #[must_use]
    pub fn with_findings(self, warnings: Vec<Fault>, plan_faults: Vec<Fault>) -> Self {
        Self { warnings: warnings.into(), plan_faults: plan_faults.into(), ..self }
    }
}
