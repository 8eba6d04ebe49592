//! Dated changes, resolved once into each field's steps and checked in every month that a run
//! could reach.

use std::ops::Range;

use super::checker::Checker;
use super::relations::{Contradiction, Related};
use crate::columns::Keyword;
use crate::names::{suggest, trim};
use crate::origin::{Origin, Part};
use crate::report::{Report, quote};
use crate::{CaseData, Change, ChangeTable, Fault, Fields, Hydro, Month, Penalties, limits};

/// A field's value from a month on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    /// Counted from the start of the study.
    pub from: usize,
    pub value: f64,
    /// The change that sets it; absent where the table's own value holds.
    pub change: Option<usize>,
}

/// A field that changes touch.
#[derive(Clone, Debug)]
pub(crate) struct Dated {
    pub table: ChangeTable,
    pub row: usize,
    pub field: usize,
    /// By month, the first from month 0.
    pub steps: Vec<Step>,
}

/// A contradiction, which is an error for a run that includes its months.
#[derive(Clone, Debug)]
struct Clash {
    months: Range<usize>,
    at_end: bool,
    fault: Fault,
}

/// What a change sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Target {
    table: u8,
    pub row: usize,
    pub field: usize,
    pub change: usize,
}

impl Target {
    pub fn key(&self) -> (u8, usize, usize) {
        (self.table, self.row, self.field)
    }
}

/// A block's name, and whether a table's row differs in it from the month.
type InBlock<'a> = (&'a str, &'a dyn Fn(u8, usize) -> bool);

/// How a case's values vary over the study, when blocks are off or in one block.
#[derive(Clone, Debug, Default)]
pub(crate) struct Timeline {
    /// By table, row and field.
    pub fields: Vec<Dated>,
    /// Every change, sorted, if any names a block.
    pub(super) targets: Vec<Target>,
    clashes: Vec<Clash>,
}

impl Clash {
    /// Whether a run of `months` months meets it or, without them, every run does.
    fn is_met(&self, months: Option<usize>) -> bool {
        match (self.at_end, months) {
            (true, Some(months)) => self.months.contains(&(months - 1)),
            (true, None) => self.months.len() == limits::MONTHS,
            (false, _) => self.months.start < months.unwrap_or(1),
        }
    }
}

impl Timeline {
    /// Reports what a run of `months` months would meet or, without them, what every run would.
    pub fn report_clashes(&self, months: Option<usize>, report: &mut Report) {
        for clash in self.clashes.iter().filter(|clash| clash.is_met(months)) {
            report.add("contradictions", &clash.fault);
        }
    }

    /// Reports what the first `months` months meet, in a run that has no final volumes.
    pub fn report_clashes_within(&self, months: usize, report: &mut Report) {
        for clash in self.clashes.iter().filter(|clash| !clash.at_end && clash.is_met(Some(months)))
        {
            report.add("contradictions", &clash.fault);
        }
    }

    /// Reports what the months for which `occurs` holds meet, final volumes aside.
    pub fn report_clashes_in(&self, occurs: impl Fn(usize) -> bool, report: &mut Report) {
        for clash in self.clashes.iter().filter(|it| !it.at_end && it.months.clone().any(&occurs)) {
            report.add("contradictions", &clash.fault);
        }
    }

    /// Whether [`Self::report_clashes`] would report anything.
    pub fn clashes_in(&self, months: Option<usize>) -> bool {
        self.clashes.iter().any(|clash| clash.is_met(months))
    }

    pub fn names_blocks(&self) -> bool {
        !self.targets.is_empty()
    }

    /// The timeline of the block `name`, whose changes are at the positions `own` of the targets.
    /// It has only the fields that those touch.
    pub(super) fn of_block(
        &self,
        name: &str,
        own: &[usize],
        data: &CaseData,
        origin: &Origin,
    ) -> Self {
        let row_of = |&position: &usize| (self.targets[position].table, self.targets[position].row);
        let (touched, prices) =
            (Vec::from_iter(own.iter().map(row_of)), ChangeTable::Penalties as u8);
        // Any other row is as in the month, and was checked there.
        let differs = |table: u8, row: usize| {
            touched.binary_search(&(table, row)).is_ok()
                || (table == ChangeTable::Hydro as u8
                    && touched.binary_search(&(prices, 0)).is_ok())
        };
        let applies = |&(position, target): &(usize, &Target)| {
            (target.table == prices || differs(target.table, target.row))
                && (data.changes[target.change].block.is_none()
                    || own.binary_search(&position).is_ok())
        };
        let targets = self.targets.iter().enumerate().filter(applies).map(|(_, target)| *target);
        let mut timeline = Self::resolved(&Vec::from_iter(targets), data);
        timeline.find_clashes(data, origin, Some((name, &differs)));
        let is_own = |step: &Step| step.change.is_some_and(|it| data.changes[it].block.is_some());
        timeline.fields.retain(|dated| dated.steps.iter().any(is_own));
        timeline
    }

    /// The steps of each field of `targets`, which are sorted.
    fn resolved(targets: &[Target], data: &CaseData) -> Self {
        let dated = |group: &[Target]| {
            let Target { row, field, change, .. } = group[0];
            let table = data.changes[change].table;
            let changes = group.iter().map(|target| target.change);
            Dated {
                table,
                row,
                field,
                steps: steps(changes, data, written(data, table, row, field)),
            }
        };
        let fields = targets.chunk_by(|a, b| a.key() == b.key()).map(dated).collect();
        Self { fields, ..Self::default() }
    }

    fn find_clashes(&mut self, data: &CaseData, origin: &Origin, block: Option<InBlock>) {
        self.relate(&data.subsystems, data, origin, block);
        self.relate(&data.hydro, data, origin, block);
        self.relate(&data.thermal, data, origin, block);
        self.relate(&data.lines, data, origin, block);
        self.relate(&data.constraints, data, origin, block);
    }

    fn relate<R: Related>(
        &mut self,
        rows: &[R],
        data: &CaseData,
        origin: &Origin,
        block: Option<InBlock>,
    ) {
        let checked = |index| block.is_none_or(|(_, differs)| differs(R::TABLE as u8, index));
        for (index, row) in rows.iter().enumerate().filter(|row| checked(row.0)) {
            let prices = match R::TABLE {
                ChangeTable::Hydro => self.of_row(ChangeTable::Penalties, 0),
                _ => &[],
            };
            let dated = self.of_row(R::TABLE, index).iter().chain(prices);
            for Running { months, contradiction, change } in
                sweep(row.clone(), data.penalties.clone(), dated)
            {
                let place = match change {
                    Some(change) => origin.cell(Part::Changes, change, "value"),
                    None => origin.cell(R::ROWS, index, contradiction.fields[0]),
                };
                let [first, last] = [months.start, months.end - 1].map(|t| data.settings.start + t);
                let when = match months.len() {
                    limits::MONTHS if block.is_none() => String::new(),
                    _ if months.end == limits::MONTHS => format!("from {first} on, "),
                    1 => format!("in {first}, "),
                    _ => format!("from {first} to {last}, "),
                };
                let within =
                    block.map_or(String::new(), |it| format!("in the block {}, ", quote(it.0)));
                let (name, cause) = (quote(row.name()), contradiction.cause);
                let fault = place.fault(format!("{when}{within}{name} has {cause}"));
                self.clashes.push(Clash { months, at_end: contradiction.at_end, fault });
            }
        }
    }

    /// Whether a field of the hydro plant at `index` is above 0 in any month.
    pub(super) fn is_ever_positive(&self, index: usize, plant: &Hydro, field: &str) -> bool {
        let Some(field) = ChangeTable::Hydro.find_field(field) else { return false };
        match self.of_row(ChangeTable::Hydro, index).iter().find(|dated| dated.field == field) {
            Some(dated) => dated.steps.iter().any(|step| step.value > 0.0),
            None => plant.values().nth(field).is_some_and(|&value| value > 0.0),
        }
    }

    fn of_row(&self, table: ChangeTable, row: usize) -> &[Dated] {
        let key = |dated: &Dated| (dated.table as u8, dated.row);
        let first = self.fields.partition_point(|dated| key(dated) < (table as u8, row));
        let count = self.fields[first..].partition_point(|dated| key(dated) == (table as u8, row));
        &self.fields[first..first + count]
    }

    /// A row as it stands in the first month.
    pub fn first_month<R: Fields<Value = f64> + Clone>(
        &self,
        table: ChangeTable,
        index: usize,
        row: &R,
    ) -> R {
        let mut row = row.clone();
        for dated in self.of_row(table, index) {
            set(&mut row, dated.field, dated.steps[0].value);
        }
        row
    }
}

fn set(row: &mut impl Fields<Value = f64>, field: usize, value: f64) {
    row.values_mut().skip(field).take(1).for_each(|target| *target = value);
}

/// The value in a table, before any change.
pub(super) fn written(data: &CaseData, table: ChangeTable, row: usize, field: usize) -> f64 {
    let value = match table {
        ChangeTable::Hydro => data.hydro[row].values().nth(field),
        ChangeTable::Thermal => data.thermal[row].values().nth(field),
        ChangeTable::Lines => data.lines[row].values().nth(field),
        ChangeTable::Subsystems => data.subsystems[row].values().nth(field),
        ChangeTable::Constraints => data.constraints[row].values().nth(field),
        ChangeTable::Penalties => data.penalties.values().nth(field),
        ChangeTable::Risk => data.settings.risk.values().nth(field),
    };
    *value.expect("the field was resolved against this table")
}

/// The study months that a change covers.
pub(super) fn span(change: &Change, start: Month) -> Range<usize> {
    let clamp = |offset: i32| (offset.max(0) as usize).min(limits::MONTHS);
    clamp(change.from - start)..change.to.map_or(limits::MONTHS, |to| clamp(to - start + 1))
}

/// The steps of one field, from its `changes` in the file's order; later ones win.
fn steps(changes: impl Iterator<Item = usize> + Clone, data: &CaseData, base: f64) -> Vec<Step> {
    let spans = changes.map(|change| (change, span(&data.changes[change], data.settings.start)));
    let spans = spans.filter(|(_, months)| !months.is_empty());
    // Past the last start or end, nothing varies.
    let edge = |months: Range<usize>| {
        if months.end < limits::MONTHS { months.end } else { months.start }
    };
    let length = spans.clone().map(|(_, months)| edge(months)).max().unwrap_or(0) + 1;
    let mut winners = vec![None; length];
    for (change, months) in spans {
        winners[months.start..months.end.min(length)].fill(Some(change));
    }
    let mut steps: Vec<Step> = Vec::new();
    for (from, &change) in winners.iter().enumerate() {
        if steps.last().is_none_or(|step| step.change != change) {
            steps.push(Step {
                from,
                value: change.map_or(base, |change| data.changes[change].value),
                change,
            });
        }
    }
    steps
}

/// A contradiction of one row that has held since some month.
struct Running {
    months: Range<usize>,
    contradiction: Contradiction,
    /// The change that brought it about.
    change: Option<usize>,
}

impl Checker<'_> {
    /// The row and field that a change sets.
    fn target(&mut self, index: usize, change: &mut Change) -> Option<(usize, usize)> {
        let origin = self.origin;
        let place = |column| origin.cell(Part::Changes, index, column);
        let mut resolve = |part| self.resolve(part, &mut change.name, place("name"));
        let row = match change.table {
            ChangeTable::Hydro => resolve(Part::Hydro),
            ChangeTable::Thermal => resolve(Part::Thermal),
            ChangeTable::Lines => resolve(Part::Lines),
            ChangeTable::Subsystems => resolve(Part::Subsystems),
            ChangeTable::Constraints => resolve(Part::Constraints),
            ChangeTable::Penalties | ChangeTable::Risk if trim(&change.name).is_empty() => {
                change.name.clear();
                Some(0)
            }
            ChangeTable::Risk => {
                self.report.error(place("name"), "named risks", || {
                    "the risk is the whole case's; leave the name empty".into()
                });
                None
            }
            ChangeTable::Penalties => {
                self.report.error(place("name"), "named penalties", || {
                    "the case's penalties have no name; leave it empty, or change a plant's own penalty in the table `hydro`".into()
                });
                None
            }
        };
        if let Some(to) = change.to.filter(|&to| to < change.from) {
            self.report.error(place("to"), "reversed months", || {
                format!("it ends in {to}, before it starts in {}", change.from)
            });
        } else if change.to.unwrap_or(change.from).year() > 9999 {
            self.report.error(place("to"), "months past the limit", || {
                "it runs past the year 9999".into()
            });
        }
        let fields = change.table.fields();
        let Some(field) = change.table.find_field(&change.field) else {
            self.report.error(place("field"), "unknown fields", || {
                let hint = suggest(&change.field, fields.iter().map(|field| field.name));
                format!(
                    "{} is not a numeric field of `{}`{hint}",
                    quote(&change.field),
                    change.table.word()
                )
            });
            return None;
        };
        if change.field != fields[field].name {
            change.field = fields[field].name.into();
        }
        match change.table {
            ChangeTable::Risk => self.share(fields[field].name, change.value, place("value")),
            _ => self.value(&fields[field], change.value, place("value")),
        }
        Some((row?, field))
    }

    pub(super) fn timeline(&mut self, data: &mut CaseData) -> Timeline {
        let mut targets = Vec::with_capacity(data.changes.len());
        for (index, change) in data.changes.iter_mut().enumerate() {
            change.block.take_if(|name| trim(name).is_empty());
            if let Some((row, field)) = self.target(index, change) {
                targets.push(Target { table: change.table as u8, row, field, change: index });
            }
        }
        targets.sort();
        let mut monthly = targets.clone();
        monthly.retain(|target| data.changes[target.change].block.is_none());
        let mut timeline = Timeline::resolved(&monthly, data);
        // Without the start, no change can be placed.
        if !self.origin.settings.incomplete || targets.is_empty() {
            timeline.find_clashes(data, self.origin, None);
        }
        if monthly.len() < targets.len() {
            timeline.targets = targets;
        }
        timeline
    }
}

/// A row's contradictions, looked for in each stretch of months over which it does not change.
fn sweep<'a, R: Related>(
    mut row: R,
    mut prices: Penalties,
    dated: impl Iterator<Item = &'a Dated>,
) -> Vec<Running> {
    let mut events: Vec<_> =
        dated.flat_map(|dated| dated.steps.iter().map(move |step| (dated, step))).collect();
    events.sort_by_key(|event| event.1.from);
    let mut events = events.into_iter().peekable();
    // For each field with a say, the month of its last step and the change behind that step.
    let mut causes: Vec<(&Dated, usize, Option<usize>)> = Vec::new();
    let (mut ended, mut running, mut found) = (Vec::new(), Vec::<Running>::new(), Vec::new());
    let mut from = 0;
    while from < limits::MONTHS {
        while let Some((dated, step)) = events.next_if(|event| event.1.from == from) {
            match dated.table {
                ChangeTable::Penalties => set(&mut prices, dated.field, step.value),
                _ => set(&mut row, dated.field, step.value),
            }
            causes.retain(|cause| !std::ptr::eq(cause.0, dated));
            causes.push((dated, from, step.change));
        }
        let end = events.peek().map_or(limits::MONTHS, |event| event.1.from);
        row.contradictions(&prices, &mut found);
        for contradiction in found.drain(..) {
            if let Some(same) =
                running.iter_mut().find(|same| same.contradiction.cause == contradiction.cause)
            {
                same.months.end = end;
                continue;
            }
            let involved = causes.iter().filter(|(dated, _, change)| {
                let name = dated.table.fields()[dated.field].name;
                let is_price = |field: &&str| field.strip_suffix("_penalty") == Some(name);
                change.is_some()
                    && match dated.table {
                        ChangeTable::Penalties => contradiction.fields.iter().any(is_price),
                        _ => contradiction.fields.contains(&name),
                    }
            });
            let change = involved.map(|cause| (cause.1, cause.2)).max().and_then(|latest| latest.1);
            running.push(Running { months: from..end, contradiction, change });
        }
        ended.extend(running.extract_if(.., |one| one.months.end < end));
        from = end;
    }
    ended.append(&mut running);
    ended
}
