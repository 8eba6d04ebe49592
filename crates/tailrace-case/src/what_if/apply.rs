//! From a case and its what-ifs to a new case.

use super::{Edit, WhatIf};
use crate::check::Window;
use crate::names::Names;
use crate::origin::Origin;
use crate::read::AddedChanges;
use crate::report::{Place, Report, quote};
use crate::{Case, CaseData, ChangeTable, Fault, Faults, Settings};

/// No question about a power system needs more.
const LARGEST_FACTOR: f64 = 1e3;

/// A case being edited.
pub(super) struct Draft<'a> {
    pub base: &'a Case,
    pub data: CaseData,
    pub origin: Origin,
    /// The subsystem and factor of each scaling of the inflows.
    pub inflow_scales: Vec<(Option<usize>, f64)>,
    pub report: Report,
}

/// A message about `what_if`, whose names may hold anything.
fn about(what_if: &WhatIf, cause: &str) -> String {
    format!("what-if `{}`: {cause}", what_if.to_string().replace(char::is_control, " "))
}

impl Draft<'_> {
    pub fn refuse(&mut self, what_if: &WhatIf, cause: &str) {
        self.report.refuse(Fault::new("", about(what_if, cause)));
    }

    pub fn warn(&mut self, what_if: &WhatIf, cause: &str) {
        self.report.warn(Place::file(""), "what-ifs", || about(what_if, cause));
    }

    /// `None` for an unknown subsystem, and `Some(None)` for all. A known one gets its own spelling.
    fn subsystem(&mut self, what_if: &mut WhatIf) -> Option<Option<usize>> {
        let (Edit::Scale { subsystem: Some(name), .. }
        | Edit::Storage { subsystem: Some(name), .. }) = &mut what_if.0
        else {
            return Some(None);
        };
        let names = Names::new(self.data.subsystems.iter().map(|row| row.name.as_str()));
        let Some(found) = names.find(name) else {
            let cause = format!("unknown subsystem {}{}", quote(name), names.suggest(name));
            self.refuse(what_if, &cause);
            return None;
        };
        name.clone_from(&names.all[found]);
        Some(Some(found))
    }

    /// The final targets are volumes of their own, and so stay.
    fn set_storage(&mut self, what_if: &WhatIf, subsystem: Option<usize>, percent: f64) {
        let (base, mut lakes) = (self.base, 0);
        for (index, written) in base.data.hydro.iter().enumerate() {
            let plant = base.timeline.first_month(ChangeTable::Hydro, index, written);
            let range = plant.max_volume.max(written.max_volume) - plant.min_volume;
            let useful = base.listed_useful_volume(index).unwrap_or(range);
            if useful <= 0.0
                || subsystem.is_some_and(|it| it != base.network.hydro_subsystem[index])
            {
                continue;
            }
            let volume = plant.min_volume + percent / 100.0 * useful;
            self.data.hydro[index].initial_volume = volume;
            for change in &mut self.data.changes {
                if change.field == "initial_volume" && change.name == written.name {
                    change.value = volume;
                }
            }
            lakes += 1;
        }
        if lakes == 0 {
            self.warn(what_if, "it changes nothing, as no lake there stores water");
        }
    }

    fn add_changes(&mut self, added: &AddedChanges) {
        let blocks = Names::new(self.data.blocks.rows.iter().map(|row| row.name.as_str()));
        for (change, row) in &added.rows {
            let place = Place::file(&added.label).row(*row);
            if change.value.is_nan() {
                self.report.refuse(place.column("value").fault("NaN is not a number"));
            }
            if let Some(name) = change.block.as_ref().filter(|name| blocks.find(name).is_none()) {
                self.report.error(place.column("block"), "unknown blocks", || {
                    format!(
                        "from {}, unknown block {}{}",
                        change.from,
                        quote(name),
                        blocks.suggest(name)
                    )
                });
            }
            let start = self.data.settings.start;
            let months = self.data.settings.months + 12 * self.data.settings.post_study_years;
            if change.to.is_some_and(|to| change.from <= to && to < start)
                || change.from >= start + months
            {
                self.report.warn(place.column("from"), "changes outside the study", || {
                    format!(
                        "the change lies outside the study, {start} to {}",
                        start + (months - 1)
                    )
                });
            }
            self.origin.added_changes.push((self.data.changes.len(), added.label.clone(), *row));
            self.data.changes.push(change.clone());
        }
    }

    fn apply(&mut self, what_if: &mut WhatIf) {
        let Some(subsystem) = self.subsystem(what_if) else { return };
        match what_if.0 {
            Edit::Scale { what, factor, .. } if (0.0..=LARGEST_FACTOR).contains(&factor) => {
                self.scale(what_if, what, subsystem, factor + 0.0);
            }
            Edit::Scale { factor, .. } if factor < 0.0 => {
                self.refuse(what_if, "the factor cannot be negative; 3% less is 0.97");
            }
            Edit::Scale { .. } => {
                self.refuse(
                    what_if,
                    &format!("the factor must be a number from 0 to {LARGEST_FACTOR}"),
                );
            }
            Edit::Storage { percent, .. } if (0.0..=100.0).contains(&percent) => {
                self.set_storage(what_if, subsystem, percent);
                WhatIf::slip(percent).inspect(|cause| self.warn(what_if, cause));
            }
            Edit::Storage { .. } => {
                self.refuse(what_if, "it is a percentage of the useful volume, from 0 to 100");
            }
            Edit::Changes(ref added) => self.add_changes(added),
        }
    }
}

impl Case {
    /// The case after `what_ifs`, which [`Settings::what_ifs`] then lists.
    ///
    /// Factors multiply. A subsystem's initial storage wins over that of all. Changes come last, and
    /// are not scaled.
    pub fn what_if(&self, what_ifs: &[WhatIf]) -> Result<Self, Faults> {
        if what_ifs.is_empty() {
            return Ok(self.clone());
        }
        let mut draft = Draft {
            base: self,
            data: CaseData::clone(&self.data),
            origin: Origin::clone(&self.origin),
            inflow_scales: self.inflow_scales.to_vec(),
            report: Report::default(),
        };
        let mut what_ifs = what_ifs.to_vec();
        let mut in_order: Vec<_> = what_ifs.iter_mut().collect();
        in_order.sort_by_key(|what_if| match &what_if.0 {
            Edit::Scale { .. } | Edit::Storage { subsystem: None, .. } => 0,
            Edit::Storage { .. } => 1,
            Edit::Changes(_) => 2,
        });
        in_order.into_iter().for_each(|what_if| draft.apply(what_if));

        let Draft { mut data, origin, inflow_scales, report, .. } = draft;
        let mut warnings = self.warnings.to_vec();
        let mut found = report.finish()?;
        for what_if in &what_ifs {
            let told = what_if.to_string().replace(char::is_control, " ");
            data.settings.what_ifs.push(told.replace(Settings::LIST_SEPARATOR, " "));
            if let Edit::Changes(added) = &what_if.0 {
                found.extend_from_slice(&added.warnings);
            }
        }
        found.retain(|warning| !warnings.contains(warning));
        warnings.append(&mut found);
        let case = Self::validated(data, origin, Window::Any, Report::default())?;
        let case = Self {
            warnings: warnings.into(),
            plan_faults: self.plan_faults.clone(),
            block_faults: self.block_faults.clone(),
            inflow_scales: inflow_scales.into(),
            ..case
        };
        // `import` must not write what cannot be read again.
        let months = Some(case.data.settings.months);
        if !self.timeline.clashes_in(months) {
            let mut report = Report::default();
            case.timeline.report_clashes(months, &mut report);
            report.finish()?;
        }
        case.with_blocks(self.uses_blocks())
    }
}
