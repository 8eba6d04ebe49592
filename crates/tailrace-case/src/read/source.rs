//! From a case's settings and tables, wherever they were found, to the case.

use super::series;
use super::settings::{self, Entries};
use crate::cells::dialect::is_hole;
use crate::cells::number::Marks;
use crate::cells::record::Record;
use crate::cells::sheet::{Content, Role, Sheet, Vocabulary};
use crate::check::Window;
use crate::columns::Column;
use crate::names::{Names, find_word, name_key, near_miss};
use crate::origin::{Origin, Part};
use crate::report::{Place, Report, quote};
use crate::schema::{PowerRow, Row};
use crate::{
    Block, BySubsystem, Case, Change, Constraint, ConstraintTerm, DemandPart, Fault, Faults, Hydro,
    Line, Month, Ree, ReePlant, Series, Subsystem, TailraceSegment, Thermal, limits,
};

/// A case's parts, found but not yet understood. Tables are in the order of [`Part::NAMES`].
pub(super) struct Source {
    settings: Entries,
    contents: [Option<Content>; Part::NAMES.len()],
    pub origin: Origin,
}

impl Source {
    pub fn new(settings: Entries) -> Self {
        let origin = Origin { parsed: true, in_memory: false, ..Origin::default() };
        Self { settings, contents: Default::default(), origin }
    }

    pub fn set(
        &mut self,
        index: usize,
        file: String,
        content: Result<Content, Fault>,
        report: &mut Report,
    ) {
        let origin = &mut self.origin.tables[index];
        (origin.file, origin.incomplete) = (file, content.is_err());
        self.contents[index] = match content {
            Ok(content) => Some(content),
            Err(fault) if index == Part::Blocks as usize => {
                return self.origin.block_faults.push(fault);
            }
            Err(fault) => return report.refuse(fault),
        };
    }

    fn is_found(&self, index: usize) -> bool {
        self.contents[index].is_some() || self.origin.tables[index].incomplete
    }

    /// The names of the tables not found so far.
    pub fn absent(&self) -> impl Iterator<Item = &'static str> {
        (0..Part::NAMES.len())
            .filter(|&index| !self.is_found(index))
            .map(|index| Part::NAMES[index])
    }

    /// Notes that a table exists, but was not read.
    pub fn mark_incomplete(&mut self, name: &str) {
        for (table, _) in
            self.origin.tables.iter_mut().zip(Part::NAMES).filter(|table| table.1 == name)
        {
            table.incomplete = true;
        }
    }

    /// Takes the tables among sheets, each given by its label in messages and its name.
    pub fn set_named(
        &mut self,
        named: &[(String, String)],
        mut load: impl FnMut(usize) -> Result<Content, Fault>,
        report: &mut Report,
    ) {
        let mut strays = Vec::new();
        for (position, (label, name)) in named.iter().enumerate() {
            match find_word(name_key(name).trim_end_matches(".csv"), Part::NAMES.into_iter()) {
                Some(index) if self.is_found(index) => {
                    report.refuse(Fault::new(
                        label,
                        format!("the table {} is given twice", quote(Part::NAMES[index])),
                    ));
                }
                Some(index) => self.set(index, label.clone(), load(position), report),
                None => strays.push((Place::file(label), name)),
            }
        }
        for (place, name) in strays {
            let meant = near_miss(name, self.absent().map(|name| (name, false)));
            if let Some(meant) = meant.filter(|meant| Part::is_recent(meant)) {
                report.warn(place, "unknown tables", || {
                    format!("not a table of a case, ignored; did you mean `{meant}`?")
                });
            } else if let Some(meant) = meant {
                report
                    .refuse(place.fault(format!("not a table of a case; did you mean `{meant}`?")));
                self.mark_incomplete(meant);
            } else {
                report.warn(place, "unknown tables", || "not a table of a case, ignored".into());
            }
        }
    }

    /// Parses and checks everything. `name` serves if the settings give none.
    pub fn into_case(
        mut self,
        name: &str,
        window: Window,
        mut report: Report,
    ) -> Result<(Case, Vec<Fault>), Faults> {
        let mut data = settings::read(&self.settings, name, &mut self.origin, &mut report)?;
        let mut reader = Reader { source: self, sheets: Default::default(), report };
        reader.open_table::<Subsystem>();
        reader.open_table::<Hydro>();
        reader.open_table::<TailraceSegment>();
        reader.open_table::<Thermal>();
        reader.open_table::<Line>();
        reader.open_table::<Constraint>();
        reader.open_table::<ConstraintTerm>();
        reader.open_table::<Change>();
        reader.open_table::<Ree>();
        reader.open_table::<ReePlant>();
        reader.open_series(Part::Demand, series::COLUMNS, Part::Subsystems);
        reader.open_series(Part::Inflows, series::COLUMNS, Part::Hydro);
        reader.open_series(Part::RecentInflows, series::COLUMNS, Part::Hydro);
        reader.open_series(Part::DemandParts, DemandPart::LEADING, Part::Subsystems);
        reader.for_blocks(|reader| {
            reader.open_series(Part::Blocks, Block::LEADING, Part::Subsystems)
        });
        reader.share_conventions(data.settings.start, data.settings.months);
        data.subsystems = reader.rows();
        data.hydro = reader.rows();
        data.tailrace = reader.rows();
        data.thermal = reader.rows();
        data.lines = reader.rows();
        data.constraints = reader.rows();
        data.constraint_terms = reader.rows();
        data.changes = reader.rows();
        data.rees = reader.rows();
        data.ree_plants = reader.rows();
        data.demand_parts = reader.by_subsystem();
        data.blocks = reader.for_blocks(Reader::by_subsystem);
        data.demand = reader.series(Part::Demand, data.settings.start);
        data.inflows = reader.series(Part::Inflows, data.settings.start);
        data.recent_inflows = reader.series(Part::RecentInflows, data.settings.start);
        let case = Case::validated(data, reader.source.origin, window, reader.report)?;
        let warnings = case.warnings().to_vec();
        Ok((case, warnings))
    }
}

/// Reads a table of changes that stands alone, giving each with its row.
pub(super) fn read_changes(
    file: &str,
    content: Content,
    report: &mut Report,
) -> Vec<(Change, usize)> {
    let mut source = Source::new(Entries::default());
    source.set(Part::Changes as usize, file.into(), Ok(content), report);
    let mut reader = Reader { source, sheets: Default::default(), report: Report::default() };
    reader.open_table::<Change>();
    // Excel rewrites 2021-01 as jan/21, and a what-if is about this century.
    reader.sheets.iter_mut().flatten().for_each(|it| it.dialect.calendar.century_from = Some(2000));
    let changes = reader.rows();
    report.absorb(reader.report);
    let rows = &reader.source.origin.table(Part::Changes).rows;
    changes.into_iter().zip(rows.iter().flatten().copied()).collect()
}

/// Opens every table before it parses any, since one table may show how another spells numbers.
struct Reader {
    source: Source,
    sheets: [Option<Sheet>; Part::NAMES.len()],
    report: Report,
}

impl Reader {
    /// Keeps the errors of `read` for a run that uses blocks: no other needs that table.
    fn for_blocks<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let others = std::mem::take(&mut self.report);
        let result = read(self);
        let own = std::mem::replace(&mut self.report, others);
        self.source.origin.block_faults.extend(self.report.absorb_warnings(own));
        result
    }

    fn open(&mut self, part: Part, vocabulary: Vocabulary) {
        let Some(content) = self.source.contents[part as usize].take() else {
            return;
        };
        let origin = &mut self.source.origin.tables[part as usize];
        match Sheet::open(&origin.file, content, vocabulary) {
            Ok(Some(mut sheet)) => {
                origin.header = Some(sheet.header);
                if vocabulary.names.is_some() {
                    series::adopt_index(&mut sheet);
                }
                origin.incomplete = !sheet.check_header(vocabulary, &mut self.report);
                if !origin.incomplete {
                    sheet.check_shape(&mut self.report);
                    sheet.observe(vocabulary.columns);
                    self.sheets[part as usize] = Some(sheet);
                }
            }
            Ok(None) => self.report.warn(Place::file(&origin.file), "empty tables", || {
                "it is empty, without even a header".into()
            }),
            Err(fault) => {
                origin.incomplete = true;
                self.report.refuse(fault);
            }
        }
    }

    fn open_table<R: Row>(&mut self) {
        self.open(R::PART, Vocabulary { columns: &R::columns(), names: None });
    }

    /// Opens a table with a column for each row of `owner`, whose first column is the name.
    fn open_series(&mut self, part: Part, columns: &[Column], owner: Part) {
        let cells = self.sheets[owner as usize]
            .iter()
            .flat_map(|sheet| sheet.lines().iter().flat_map(|line| sheet.cells(line)));
        let names: Vec<String> =
            cells.filter(|cell| cell.1 == Role::Known(0)).map(|cell| cell.2.text()).collect();
        let names = Names::new(names.iter().map(String::as_str));
        self.open(part, Vocabulary { columns, names: Some(&names) });
    }

    fn share_conventions(&mut self, start: Month, months: usize) {
        let dialects: Vec<_> = self.sheets.iter().flatten().map(|sheet| sheet.dialect).collect();
        for sheet in self.sheets.iter_mut().flatten() {
            let alike = dialects.iter().filter(|other| other.separator == sheet.dialect.separator);
            sheet.dialect.neighbours =
                alike.map(|other| other.marks).fold(Marks::default(), Marks::merge);
        }
        // Excel rewrites 2021-01 as jan/21. Study months lie near the start; a record's may not.
        for part in [
            Part::Demand,
            Part::Changes,
            Part::RecentInflows,
            Part::Blocks,
            Part::DemandParts,
            Part::ReePlants,
        ] {
            if let (Some(sheet), true) = (&mut self.sheets[part as usize], months <= 600) {
                sheet.dialect.calendar.century_from = Some(start.year() - 30);
            }
        }
    }

    fn rows<R: Row>(&mut self) -> Vec<R> {
        let Some(sheet) = self.sheets[R::PART as usize].take() else {
            return Vec::new();
        };
        let (origin, columns) = (&mut self.source.origin.tables[R::PART as usize], R::columns());
        let mut record = Record::new(&sheet, &columns, &mut self.report);
        let mut rows = Vec::with_capacity(sheet.lines().len());
        for line in sheet.lines() {
            if record.load(line) {
                let row = R::read(&mut record);
                origin.incomplete |= row.is_none();
                origin.rows.extend(row.is_some().then_some(Some(line.number)));
                rows.extend(row);
            }
        }
        rows
    }

    /// A column of an unknown name is passed on as holes, for the checks to judge.
    fn by_subsystem<R: PowerRow>(&mut self) -> BySubsystem<R> {
        let mut table = BySubsystem::default();
        let Some(sheet) = self.sheets[R::PART as usize].take() else { return table };
        let mut positions = Vec::new();
        for (title, role) in sheet.titles.iter().zip(&sheet.roles) {
            positions.push(table.subsystems.len());
            if matches!(role, Role::Named(_) | Role::Unknown) {
                table.subsystems.push(title.clone());
            }
        }
        if sheet.lines().len().saturating_mul(table.subsystems.len()) > limits::CELLS {
            let message = format!("the table is past the limit of {} cells", limits::CELLS);
            self.report.refuse(sheet.place().fault(message));
            return table;
        }
        let origin = &mut self.source.origin.tables[R::PART as usize];
        let mut record = Record::new(&sheet, R::LEADING, &mut self.report);
        for line in sheet.lines() {
            let Some(mut row) = record.load(line).then(|| R::read(&mut record)).flatten() else {
                continue;
            };
            let power = row.power_mut();
            power.resize(table.subsystems.len(), f64::NAN);
            for (column, role, cell) in sheet.cells(line) {
                if matches!(role, Role::Named(_)) && !is_hole(cell) {
                    let place = sheet.place().row(line.number).column(&sheet.titles[column]);
                    let value = sheet.dialect.number(cell, place, record.report);
                    power[positions[column]] = value.unwrap_or(f64::NAN);
                }
            }
            origin.rows.push(Some(line.number));
            table.rows.push(row);
        }
        table
    }

    fn series(&mut self, part: Part, start: Month) -> Series {
        let origin = &mut self.source.origin.tables[part as usize];
        match self.sheets[part as usize].take() {
            Some(sheet) => series::read(&sheet, start, origin, &mut self.report),
            None => Series::new(start),
        }
    }
}
