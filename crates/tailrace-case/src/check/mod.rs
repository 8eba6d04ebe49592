//! Validation: the same checks for a case read from files and one built in code.
//!
//! A cell that the reader could not parse arrives as NaN, for which every comparison is false, so
//! one fault does not cause others.

mod blocks;
mod checker;
mod curves;
mod network;
mod overrides;
mod parts;
mod recent;
mod rees;
mod relations;
mod series;
mod timeline;
mod values;

pub(crate) use blocks::{BlockMonth, BlockTable, blocks};
pub(crate) use parts::Parts;
pub(crate) use rees::{Chain, Member};
pub(crate) use relations::first_contradiction;
pub(crate) use series::{match_columns, window};
pub(crate) use timeline::{Dated, Timeline};
pub(crate) use values::{length_fault, series_value_fault};

use self::checker::Checker;
use crate::origin::{Origin, Part};
use crate::report::Report;
use crate::{CaseData, Fault, Faults, Network, limits};

/// Which months the demand and the inflows must cover.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Window {
    /// Those of the case's settings.
    Own,
    /// None yet: the run may choose others.
    Any,
}

/// What the checks make of data that pass them.
pub(crate) struct Checked {
    pub network: Network,
    pub timeline: Timeline,
    pub warnings: Vec<Fault>,
    pub plan_faults: Vec<Fault>,
    pub block_faults: Vec<Fault>,
    pub chain: Chain,
}

/// Refuses a table past its limit, before any time goes into its rows.
fn check_sizes(data: &CaseData, origin: &Origin, report: &mut Report) -> bool {
    // One row of a file is its header.
    let rows = limits::ROWS - 1;
    let sizes = [
        (Part::Subsystems, data.subsystems.len(), limits::NAMES),
        (Part::Hydro, data.hydro.len(), limits::NAMES),
        (Part::Thermal, data.thermal.len(), limits::NAMES),
        (Part::Lines, data.lines.len(), limits::NAMES),
        (Part::Constraints, data.constraints.len(), limits::NAMES),
        (Part::Tailrace, data.tailrace.len(), rows),
        (Part::ConstraintTerms, data.constraint_terms.len(), rows),
        (Part::Changes, data.changes.len(), rows),
        (Part::Blocks, data.blocks.rows.len(), rows),
        (Part::DemandParts, data.demand_parts.rows.len(), rows),
        (Part::Rees, data.rees.len(), limits::NAMES),
        (Part::ReePlants, data.ree_plants.len(), rows),
    ];
    let mut within = true;
    for (part, size, limit) in sizes.into_iter().filter(|size| size.1 > size.2) {
        report.refuse(
            origin.file(part).fault(format!("its {size} rows are past the limit of {limit}")),
        );
        within = false;
    }
    within
}

/// Checks `data`, giving each name its one spelling. Fails if `report` then has an error.
pub(crate) fn validate(
    data: &mut CaseData,
    origin: &Origin,
    window: Window,
    mut report: Report,
) -> Result<Checked, Faults> {
    if !check_sizes(data, origin, &mut report) {
        return Err(report.into_errors());
    }
    let mut checker = Checker { origin, report: &mut report, names: Default::default() };
    let has_window = checker.settings(data);
    checker.define_names(data);
    checker.values(data);
    let network = checker.network(data);
    let timeline = checker.timeline(data);
    let required = has_window && window == Window::Own;
    let sound = checker.series(data, required);
    checker.oddities(data, &network, &timeline);
    let mut block_faults = origin.block_faults.clone();
    let mut chain = Chain::default();
    if !checker.report.has_errors() {
        chain = checker.chain(data, &network);
        block_faults.extend(checker.arrange_powers(&mut data.blocks));
        for fault in checker.arrange_powers(&mut data.demand_parts) {
            checker.report.refuse(fault);
        }
        // A program's edits are its own to tell of; a what-if that meets them does.
        if !origin.in_memory {
            Parts::new(data, origin, checker.report);
            checker.overrides(data, &timeline);
        }
    }
    let mut deferred = Report::default();
    if origin.in_memory {
        checker.report = &mut deferred;
    }
    checker.recent_inflows(data);
    // A case that is refused anyway is told about its own window too.
    if required || (has_window && (report.has_errors() || timeline.clashes_in(None))) {
        let settings = &data.settings;
        for part in sound {
            let (series, first) = match part {
                Part::Demand => (&data.demand, settings.start),
                _ => (&data.inflows, settings.inflow_start.unwrap_or(settings.start)),
            };
            series::window(series, part, (first, settings.months), origin, &mut report);
        }
        timeline.report_clashes(Some(settings.months), &mut report);
    } else {
        timeline.report_clashes(None, &mut report);
    }
    let mut warnings: Vec<_> = data.settings.lost.iter().map(|lost| Fault::new("", lost)).collect();
    warnings.extend(report.finish()?);
    let plan_faults = deferred.finish().map_or_else(
        |faults| faults.0,
        |found| {
            warnings.extend(found);
            Vec::new()
        },
    );
    warnings.extend(plan_faults.iter().map(Fault::as_obstacle_to_a_plan));
    warnings.extend(block_faults.first().map(Fault::as_obstacle_to_blocks));
    Ok(Checked { network, timeline, warnings, plan_faults, block_faults, chain })
}
