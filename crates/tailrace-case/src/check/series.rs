//! The demand and the inflows: a column for every name, and a value for every month studied.

use super::checker::Checker;
use super::values::series_value_fault;
use crate::names::{Names, name_distance, near_miss};
use crate::origin::{Origin, Part};
use crate::report::{Place, Report, quote};
use crate::schema::PowerRow;
use crate::{BySubsystem, CaseData, Fault, Month, Series, limits};

/// For each name of `owner`, the position of its title. A title that is no name is ignored with a
/// warning, unless it is close to a name that lacks a column.
pub(crate) fn match_columns(
    titles: &[&str],
    (owner, names): (Part, &Names),
    header: Place,
    report: &mut Report,
) -> Vec<Option<usize>> {
    match_some_columns(titles, (owner, names), header, true, report)
}

/// The same, where a name may lack a column unless `all_needed`.
fn match_some_columns(
    titles: &[&str],
    (owner, names): (Part, &Names),
    header: Place,
    all_needed: bool,
    report: &mut Report,
) -> Vec<Option<usize>> {
    let mut columns = vec![None; names.all.len()];
    let mut unknown = Vec::new();
    for (position, &title) in titles.iter().enumerate() {
        match names.find(title) {
            Some(row) if columns[row].is_some() => {
                report.error(header.column(title), "repeated columns", || {
                    "the column appears twice".into()
                });
            }
            Some(row) => columns[row] = Some(position),
            None => unknown.push(title),
        }
    }
    // An empty or repeated name has a fault of its own.
    let lacking = (0..columns.len())
        .filter(|&row| columns[row].is_none() && names.find(&names.all[row]) == Some(row));
    let mut lacking: Vec<&str> = lacking.map(|row| names.all[row].as_str()).collect();
    let (noun, mut ignored) = (owner.noun(), Vec::new());
    for (count, title) in unknown.into_iter().enumerate() {
        // Pairing is quadratic, and only the first few faults are shown.
        let candidates = lacking.iter().take(if count < 50 { 200 } else { 0 });
        if let Some(meant) = near_miss(title, candidates.map(|&name| (name, false))) {
            report.error(header.column(title), "misspelt columns", || {
                format!("unknown {noun}; did you mean {}?", quote(meant))
            });
            lacking.retain(|&name| name != meant);
        } else {
            ignored.push(title);
            report.warn(header.column(title), "unknown columns", || {
                format!("no {noun} has this name; ignored")
            });
        }
    }
    for name in lacking.into_iter().filter(|_| all_needed) {
        report.error(header.column(name), "missing columns", || {
            let nearest = ignored.iter().min_by_key(|title| name_distance(title, name));
            let hint = nearest.map_or(String::new(), |title| {
                format!(" (the header's {} is no {noun})", quote(title))
            });
            format!("the column is missing; every {noun} needs one{hint}")
        });
    }
    columns
}

/// Each column's values over `months` months from `first`; a hole or a short record is reported.
pub(crate) fn window(
    series: &Series,
    part: Part,
    (first, months): (Month, usize),
    origin: &Origin,
    report: &mut Report,
) -> Vec<Vec<f64>> {
    let length = series.months();
    let offset =
        usize::try_from(first - series.first).ok().filter(|offset| offset + months <= length);
    let Some(offset) = offset else {
        if !series.columns.is_empty() {
            report.refuse(origin.file(part).fault(too_short(series, part, first, months)));
        }
        return Vec::new();
    };
    let columns: Vec<Vec<f64>> =
        series.columns.iter().map(|column| column.1[offset..offset + months].to_vec()).collect();
    if columns.iter().any(|values| values.iter().fold(false, |hole, value| hole | value.is_nan())) {
        report_holes(series, part, offset..offset + months, origin, report);
    }
    columns
}

fn too_short(series: &Series, part: Part, first: Month, months: usize) -> String {
    let needed = format!("the study needs {months} months, {first} to {}", first + (months - 1));
    let length = series.months();
    if length == 0 {
        return format!("it is missing or has no rows, but {needed}");
    }
    let covered = format!("{} to {}", series.first, series.first + (length - 1));
    match (part, length.checked_sub(months)) {
        (Part::Inflows, Some(spare)) => format!(
            "the record covers {covered}, but {needed}; set inflow_start between {} and {}",
            series.first,
            series.first + spare
        ),
        (Part::Inflows, None) => {
            format!("the record is too short: it covers {covered}, but {needed}")
        }
        _ => format!("it covers {covered}, but {needed}"),
    }
}

fn report_holes(
    series: &Series,
    part: Part,
    studied: std::ops::Range<usize>,
    origin: &Origin,
    report: &mut Report,
) {
    let studied: Vec<usize> = studied.collect();
    let has_row = |t: usize| origin.row_number(part, t).is_some();
    for run in studied.chunk_by(|&a, &b| !has_row(a) && !has_row(b)) {
        let (t, month) = (run[0], series.first + run[0]);
        if !has_row(t) {
            report.error(origin.file(part).column("month"), "missing months", || match run.len() {
                1 => format!("there is no row for {month}, which the study needs"),
                count => format!(
                    "there are no rows for {month} to {}, which the study needs",
                    month + (count - 1)
                ),
            });
            continue;
        }
        for (name, _) in series.columns.iter().filter(|column| column.1[t].is_nan()) {
            report.error(origin.cell(part, t, name), "holes", || {
                format!("there is no value for {month}, which the study needs; a hole is never taken as 0")
            });
        }
    }
}

impl Checker<'_> {
    /// Gives the series that are sound enough to be searched for holes.
    pub(super) fn series(&mut self, data: &mut CaseData, needs_inflows: bool) -> Vec<Part> {
        let mut sound = Vec::new();
        let all = [
            (&mut data.demand, Part::Demand, Part::Subsystems),
            (&mut data.inflows, Part::Inflows, Part::Hydro),
        ];
        for (series, part, owner) in all {
            let unread = self.origin.table(part).incomplete && series.columns.is_empty();
            if unread || !self.is_settled(owner) {
                continue;
            }
            self.arrange(series, part, owner, needs_inflows);
            if series.months() == 0 {
                series.first = data.settings.start;
            }
            if self.series_values(series, part) && self.is_settled(part) {
                sound.push(part);
            }
        }
        sound
    }

    /// Gives the series one column for each row of `owner`, in that order and spelling.
    pub(super) fn arrange(
        &mut self,
        series: &mut Series,
        part: Part,
        owner: Part,
        needs_inflows: bool,
    ) {
        let names = &self.names[owner as usize];
        let header = self.origin.table(part).header;
        if series.columns.is_empty() && header.is_none() && !names.all.is_empty() {
            // A run may bring its own inflows.
            if needs_inflows || part == Part::Demand {
                let message = format!(
                    "it is missing or empty; it needs `month` and a column for each {}",
                    owner.noun()
                );
                return self.report.refuse(self.origin.file(part).fault(message));
            }
            series.columns = names.all.iter().map(|name| (name.clone(), Vec::new())).collect();
        }
        let titles: Vec<&str> = series.columns.iter().map(|column| column.0.as_str()).collect();
        let positions =
            match_columns(&titles, (owner, names), self.origin.file(part).row(header), self.report);
        let take = |(name, position): (&String, Option<usize>)| {
            Some((name.clone(), std::mem::take(&mut series.columns[position?].1)))
        };
        series.columns = names.all.iter().zip(positions).filter_map(take).collect();
    }

    /// Spells the table's subsystems as they are defined, and drops its other columns. Gives the
    /// faults of its header, and leaves it as it is if there are any.
    pub(super) fn arrange_powers<R: PowerRow>(&mut self, table: &mut BySubsystem<R>) -> Vec<Fault> {
        let (names, mut report) = (&self.names[Part::Subsystems as usize], Report::default());
        let header = self.origin.file(R::PART).row(self.origin.table(R::PART).header);
        let titles: Vec<&str> = table.subsystems.iter().map(String::as_str).collect();
        let columns =
            match_some_columns(&titles, (Part::Subsystems, names), header, false, &mut report);
        let mut faults = self.report.absorb_warnings(report);
        if self.origin.in_memory && R::PART == Part::DemandParts {
            // A program may have renamed a subsystem, knowing nothing of this table.
            for fault in faults.drain(..) {
                self.report.warn(header, "unknown columns", || fault.message);
            }
        }
        if faults.is_empty() {
            let kept =
                || names.all.iter().zip(&columns).filter_map(|(name, at)| Some((name, (*at)?)));
            let in_order = kept().map(|column| column.1).eq(0..table.subsystems.len());
            for power in table.rows.iter_mut().map(R::power_mut) {
                if !in_order || power.len() != table.subsystems.len() {
                    *power = kept().map(|(_, at)| *power.get(at).unwrap_or(&f64::NAN)).collect();
                }
            }
            table.subsystems = kept().map(|column| column.0.clone()).collect();
        }
        if table.rows.is_empty() {
            table.subsystems.clear();
        }
        faults
    }

    /// Checks the values and makes the columns equally long; false if the series is past a limit.
    pub(super) fn series_values(&mut self, series: &mut Series, part: Part) -> bool {
        let length = series.months();
        let file = self.origin.file(part);
        if (length + 1) * (series.columns.len() + 1) > limits::CELLS {
            self.report.refuse(
                file.fault(format!("the table is past the limit of {} cells", limits::CELLS)),
            );
            return false;
        }
        if (series.first + length.saturating_sub(1)).year() > 9999 {
            self.report.refuse(file.fault("it runs past the year 9999"));
            return false;
        }
        for (name, values) in &mut series.columns {
            values.resize(length, f64::NAN);
            let suspects =
                values.iter().enumerate().filter(|(_, value)| value.abs() > limits::MAGNITUDE);
            for (t, &value) in suspects {
                if let Some(cause) = series_value_fault(value) {
                    self.report.error(
                        self.origin.cell(part, t, name),
                        "values past the limit",
                        || cause,
                    );
                }
            }
        }
        true
    }
}
