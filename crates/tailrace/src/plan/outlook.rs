//! What a plan keeps of its scenarios' schedules: the month that they share, and the spread of the
//! rest.

use tailrace_case::Horizon;

use crate::study::Area;
use crate::study::figures::Calendar;
use crate::study::statistics::{self, area, spreads};
use crate::{Costs, Month, Schedule, Solution};

/// `schedule` without the months after `start`.
pub(super) fn first_month(schedule: &Schedule, start: Month) -> Schedule {
    let mut first = schedule.clone();
    crate::table::each_series(&mut first, &mut |values, _| values.truncate(1));
    first.violations.retain(|broken| broken.month == start);
    first
}

/// The mean of each cost, if there are schedules.
pub(super) fn mean_costs(solutions: &[Solution]) -> Option<Costs> {
    let all = solutions.iter().map(|one| one.costs).collect::<Option<Vec<_>>>()?;
    (!all.is_empty()).then(|| statistics::mean_costs(&all))
}

/// The whole system and then each subsystem, over the first `months` months of `horizon`.
pub(super) fn areas(horizon: &Horizon, months: usize, schedules: &[&Schedule]) -> Vec<Area> {
    if schedules.is_empty() {
        return Vec::new();
    }
    let mut calendar = Calendar::of(horizon);
    calendar.hours.truncate(months);
    calendar.years.retain_mut(|(_, year)| {
        year.end = year.end.min(months);
        year.start < year.end
    });
    let rows = Vec::from_iter(schedules.iter().map(|schedule| calendar.row(schedule)));
    let spreads = spreads((rows.len(), rows[0].len()), |row, columns, values| {
        values.copy_from_slice(&rows[row][columns]);
        Ok(())
    });
    let spreads = &mut spreads.expect("the rows are in memory").into_iter();
    let subsystems = horizon.subsystems.iter().map(|row| row.name.as_str());
    std::iter::once("").chain(subsystems).map(|name| area(name, &calendar, spreads)).collect()
}
