//! From a case's settings and tables, wherever they were found, to the case.

use super::series;
use super::settings::{self, Entries};
use crate::cells::number::Marks;
use crate::cells::record::Record;
use crate::cells::sheet::{Content, Role, Sheet, Vocabulary};
use crate::check::Window;
use crate::names::{Names, find_word, name_key, near_miss};
use crate::origin::{Origin, Part};
use crate::report::{Place, Report, quote};
use crate::schema::Row;
use crate::{
    Case, Change, Constraint, ConstraintTerm, Fault, Faults, Hydro, Line, Month, Series, Subsystem,
    TailraceSegment, Thermal,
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
        self.contents[index] = content.map_err(|fault| report.refuse(fault)).ok();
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
            if let Some(meant) = near_miss(name, self.absent().map(|name| (name, false))) {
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
        reader.open_series(Part::Demand, Part::Subsystems);
        reader.open_series(Part::Inflows, Part::Hydro);
        reader.open_series(Part::RecentInflows, Part::Hydro);
        reader.share_conventions(data.settings.start, data.settings.months);
        data.subsystems = reader.rows();
        data.hydro = reader.rows();
        data.tailrace = reader.rows();
        data.thermal = reader.rows();
        data.lines = reader.rows();
        data.constraints = reader.rows();
        data.constraint_terms = reader.rows();
        data.changes = reader.rows();
        data.demand = reader.series(Part::Demand, data.settings.start);
        data.inflows = reader.series(Part::Inflows, data.settings.start);
        data.recent_inflows = reader.series(Part::RecentInflows, data.settings.start);
        let case = Case::validated(data, reader.source.origin, window, reader.report)?;
        let warnings = case.warnings().to_vec();
        Ok((case, warnings))
    }
}

/// Opens every table before it parses any, since one table may show how another spells numbers.
struct Reader {
    source: Source,
    sheets: [Option<Sheet>; Part::NAMES.len()],
    report: Report,
}

impl Reader {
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
    fn open_series(&mut self, part: Part, owner: Part) {
        let cells = self.sheets[owner as usize]
            .iter()
            .flat_map(|sheet| sheet.lines().iter().flat_map(|line| sheet.cells(line)));
        let names: Vec<String> =
            cells.filter(|cell| cell.1 == Role::Known(0)).map(|cell| cell.2.text()).collect();
        let names = Names::new(names.iter().map(String::as_str));
        self.open(part, Vocabulary { columns: series::COLUMNS, names: Some(&names) });
    }

    fn share_conventions(&mut self, start: Month, months: usize) {
        let dialects: Vec<_> = self.sheets.iter().flatten().map(|sheet| sheet.dialect).collect();
        for sheet in self.sheets.iter_mut().flatten() {
            let alike = dialects.iter().filter(|other| other.separator == sheet.dialect.separator);
            sheet.dialect.neighbours =
                alike.map(|other| other.marks).fold(Marks::default(), Marks::merge);
        }
        // Excel rewrites 2021-01 as jan/21. Study months lie near the start; a record's may not.
        for part in [Part::Demand, Part::Changes, Part::RecentInflows] {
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

    fn series(&mut self, part: Part, start: Month) -> Series {
        let origin = &mut self.source.origin.tables[part as usize];
        match self.sheets[part as usize].take() {
            Some(sheet) => series::read(&sheet, start, origin, &mut self.report),
            None => Series::new(start),
        }
    }
}
