//! The recent inflows: every plant, in every month up to the one before the start.

use super::checker::Checker;
use super::series::window;
use crate::origin::Part;
use crate::{CaseData, Series, limits};

impl Checker<'_> {
    pub(super) fn recent_inflows(&mut self, data: &mut CaseData) {
        const PART: Part = Part::RecentInflows;
        let (start, recent) = (data.settings.start, &mut data.recent_inflows);
        if self.origin.table(PART).incomplete || !self.is_settled(Part::Hydro) {
            return;
        }
        if recent.months() > 0 || self.origin.row_number(PART, 0).is_some() && self.origin.parsed {
            self.arrange(recent, PART, Part::Hydro, false);
        }
        if recent.months() == 0 {
            *recent = Series::new(start);
            return;
        }
        if !self.series_values(recent, PART) || self.origin.settings.incomplete {
            return;
        }
        let (first, months) = (recent.first, recent.months());
        if first + months != start {
            let last = first + (months - 1);
            return self.report.refuse(self.origin.cell(PART, months - 1, "month").fault(format!(
                "it covers {first} to {last}, but must end in the month before the start, {start}"
            )));
        }
        let older = months.saturating_sub(limits::RECENT_MONTHS);
        if older > 0 {
            self.report.warn(self.origin.file(PART), "unused months", || {
                format!("only the last twelve months are used, from {} on", first + older)
            });
        }
        window(recent, PART, (first + older, months - older), self.origin, self.report);
    }
}
