//! Collects every fault of an input, showing only the first few of each kind.

use crate::{Fault, Faults};

/// How many faults of one kind are shown for one file.
const SHOWN: usize = 10;

/// Where a fault lies.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    file: &'a str,
    row: Option<usize>,
    column: Option<&'a str>,
    setting: bool,
}

impl<'a> Place<'a> {
    pub fn file(file: &'a str) -> Self {
        Self { file, row: None, column: None, setting: false }
    }

    pub fn row(self, row: impl Into<Option<usize>>) -> Self {
        Self { row: row.into(), ..self }
    }

    pub fn column(self, column: &'a str) -> Self {
        Self { column: Some(column), ..self }
    }

    pub fn setting(self, name: &'a str) -> Self {
        Self { setting: true, ..self.column(name) }
    }

    pub fn fault(self, message: impl Into<String>) -> Fault {
        Fault {
            file: self.file.into(),
            row: self.row,
            column: self.column.map(printable),
            message: message.into(),
            setting: self.setting,
        }
    }
}

/// The user's text made fit for one line of a terminal.
fn printable(text: &str) -> String {
    let mut shown = String::new();
    for (count, letter) in text.chars().enumerate() {
        if count == 60 {
            shown.push('…');
            break;
        } else if letter.is_control() {
            shown.extend(letter.escape_default());
        } else {
            shown.push(letter);
        }
    }
    shown
}

/// The user's text, as a message cites it.
pub(crate) fn quote(text: &str) -> String {
    format!("`{}`", printable(text))
}

/// Faults of one severity.
#[derive(Default)]
struct List {
    shown: Vec<Fault>,
    /// File, kind and count.
    counts: Vec<(String, &'static str, usize)>,
}

impl List {
    fn position(&self, file: &str, kind: &str) -> Option<usize> {
        self.counts.iter().position(|count| count.0 == file && count.1 == kind)
    }

    fn add(&mut self, file: &str, kind: &'static str, fault: impl FnOnce() -> Fault) {
        let index = self.position(file, kind).unwrap_or_else(|| {
            self.counts.push((file.into(), kind, 0));
            self.counts.len() - 1
        });
        self.counts[index].2 += 1;
        if self.counts[index].2 <= SHOWN {
            self.shown.push(fault());
        }
    }

    /// The faults by file and row, each file's closed by a count of those left out.
    fn finish(self) -> Vec<Fault> {
        let mut all: Vec<_> = self.shown.into_iter().map(|fault| (false, fault)).collect();
        for (file, kind, count) in self.counts.into_iter().filter(|count| count.2 > SHOWN) {
            let message = format!("{kind}: {} more not shown", count - SHOWN);
            all.push((true, Fault::new(file, message)));
        }
        all.sort_by(|(a_last, a), (b_last, b)| {
            (&a.file, a_last, a.row).cmp(&(&b.file, b_last, b.row))
        });
        all.into_iter().map(|(_, fault)| fault).collect()
    }
}

/// Errors and warnings so far. A `kind` is a plural noun; a message is built only if it is shown.
#[derive(Default)]
pub(crate) struct Report {
    errors: List,
    warnings: List,
}

impl Report {
    pub fn error(&mut self, place: Place, kind: &'static str, message: impl FnOnce() -> String) {
        self.errors.add(place.file, kind, || place.fault(message()));
    }

    pub fn warn(&mut self, place: Place, kind: &'static str, message: impl FnOnce() -> String) {
        self.warnings.add(place.file, kind, || place.fault(message()));
    }

    /// A warning that speaks for all of its kind in its file.
    pub fn warn_once(
        &mut self,
        place: Place,
        kind: &'static str,
        message: impl FnOnce() -> String,
    ) {
        if self.warnings.position(place.file, kind).is_none() {
            self.warn(place, kind, message);
        }
    }

    /// An error whose message is already built.
    pub fn add(&mut self, kind: &'static str, fault: &Fault) {
        self.errors.add(&fault.file, kind, || fault.clone());
    }

    /// An error of a kind that cannot repeat much.
    pub fn refuse(&mut self, fault: Fault) {
        self.errors.shown.push(fault);
    }

    /// Takes the findings of `other` that it lacks.
    pub fn absorb(&mut self, other: Self) {
        for (own, theirs) in
            [(&mut self.errors, other.errors), (&mut self.warnings, other.warnings)]
        {
            let mut faults = theirs.finish();
            faults.retain(|fault| !own.shown.contains(fault));
            own.shown.append(&mut faults);
        }
    }

    /// Takes the warnings of `other`, and gives its errors.
    pub fn absorb_warnings(&mut self, other: Self) -> Vec<Fault> {
        self.absorb(Self { warnings: other.warnings, ..Self::default() });
        other.errors.finish()
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.shown.is_empty()
    }

    /// The errors alone.
    pub fn into_errors(self) -> Faults {
        Faults(self.errors.finish())
    }

    /// The warnings or, if there is any, the errors.
    pub fn finish(self) -> Result<Vec<Fault>, Faults> {
        if self.has_errors() { Err(self.into_errors()) } else { Ok(self.warnings.finish()) }
    }
}
