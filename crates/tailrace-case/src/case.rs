//! A validated case.

use std::sync::Arc;

use crate::check::{self, BlockTable, Chain, Timeline, Window};
use crate::origin::Origin;
use crate::report::Report;
use crate::{CaseData, Fault, Faults, Network};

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
    /// What kept the blocks from being read, and so stops only a run that uses them.
    pub(crate) block_faults: Arc<[Fault]>,
    /// Present while the blocks are in use.
    pub(crate) blocks: Option<Arc<BlockTable>>,
    pub(crate) chain: Arc<Chain>,
    /// The subsystem and factor of each what-if that scaled the inflows.
    pub(crate) inflow_scales: Arc<[(Option<usize>, f64)]>,
}

impl Case {
    /// Validates `data`, reporting every fault at once, each at the place that it would have in
    /// a case folder.
    pub fn new(data: CaseData) -> Result<Self, Faults> {
        Self::validated(data, Origin::default(), Window::Own, Report::default())
    }

    /// Adds the checks' findings to the reader's `report`, and gives the case if none is an error.
    pub(crate) fn validated(
        mut data: CaseData,
        origin: Origin,
        window: Window,
        report: Report,
    ) -> Result<Self, Faults> {
        let checked = check::validate(&mut data, &origin, window, report)?;
        Ok(Self {
            data: Arc::new(data),
            network: Arc::new(checked.network),
            timeline: Arc::new(checked.timeline),
            origin: Arc::new(origin),
            warnings: checked.warnings.into(),
            plan_faults: checked.plan_faults.into(),
            block_faults: checked.block_faults.into(),
            blocks: None,
            chain: Arc::new(checked.chain),
            inflow_scales: Arc::new([]),
        })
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
