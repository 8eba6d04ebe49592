//! Where each part of a case was read from, so that a later check can point there.

use crate::Fault;
use crate::report::Place;

/// A table of a case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Subsystems,
    Hydro,
    Tailrace,
    Thermal,
    Lines,
    Constraints,
    ConstraintTerms,
    Demand,
    Inflows,
    Changes,
    RecentInflows,
    Blocks,
    DemandParts,
    Rees,
    ReePlants,
}

impl Part {
    /// The tables' names, in the order of the variants.
    pub const NAMES: [&str; 15] = [
        "subsystems",
        "hydro",
        "tailrace",
        "thermal",
        "lines",
        "constraints",
        "constraint_terms",
        "demand",
        "inflows",
        "changes",
        "recent_inflows",
        "blocks",
        "demand_parts",
        "rees",
        "ree_plants",
    ];

    /// Whether a table came after the first release, whose cases may hold anything by a like name.
    pub fn is_recent(name: &str) -> bool {
        Self::NAMES[Self::Blocks as usize..].contains(&name)
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// What one of its rows is called.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Subsystems => "subsystem",
            Self::Hydro => "hydro plant",
            Self::Thermal => "thermal plant",
            Self::Lines => "line",
            Self::Constraints => "constraint",
            Self::Rees => "REE",
            _ => "row",
        }
    }
}

/// Where one table was read from.
#[derive(Clone, Debug, Default)]
pub(crate) struct TableOrigin {
    pub file: String,
    pub header: Option<usize>,
    /// The row that an editor shows for each item; for a series, for each month that has one.
    pub rows: Vec<Option<usize>>,
    /// The table could not be read whole, so faults about what it lacks would only be noise.
    pub incomplete: bool,
}

/// Where a whole case was read from.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub tables: [TableOrigin; Part::NAMES.len()],
    pub settings: TableOrigin,
    /// The row of each setting that was given.
    pub setting_rows: Vec<(String, usize)>,
    /// The data came through the reader, which has reported each NaN that it left.
    pub parsed: bool,
    /// A program gave the tables, and may have edited them knowing nothing of the recent inflows.
    pub in_memory: bool,
    /// What the reader found wrong with the blocks.
    pub block_faults: Vec<Fault>,
    /// For each change that a what-if added, in order: its position, its file and its row there.
    pub added_changes: Vec<(usize, String, usize)>,
}

impl Default for Origin {
    /// For data built in code: the places that it would have in a folder.
    fn default() -> Self {
        let named = |file: String| TableOrigin { file, ..TableOrigin::default() };
        Self {
            tables: Part::NAMES.map(|name| named(format!("{name}.csv"))),
            settings: named("case.toml".into()),
            setting_rows: Vec::new(),
            parsed: false,
            in_memory: true,
            block_faults: Vec::new(),
            added_changes: Vec::new(),
        }
    }
}

impl Origin {
    pub fn table(&self, part: Part) -> &TableOrigin {
        &self.tables[part as usize]
    }

    pub fn file(&self, part: Part) -> Place<'_> {
        Place::file(&self.table(part).file)
    }

    /// The row that shows item `index` of a table.
    pub fn row_number(&self, part: Part, index: usize) -> Option<usize> {
        if self.parsed {
            self.table(part).rows.get(index).copied().flatten()
        } else {
            Some(index + 2)
        }
    }

    pub fn cell<'a>(&'a self, part: Part, index: usize, column: &'a str) -> Place<'a> {
        if part == Part::Changes
            && let Ok(found) = self.added_changes.binary_search_by_key(&index, |added| added.0)
        {
            let (_, file, row) = &self.added_changes[found];
            return Place::file(file).row(*row).column(column);
        }
        self.file(part).row(self.row_number(part, index)).column(column)
    }

    pub fn setting<'a>(&'a self, name: &'a str) -> Place<'a> {
        let given = self.setting_rows.iter().find(|(key, _)| key == name);
        Place::file(&self.settings.file).row(given.map(|given| given.1)).setting(name)
    }
}
