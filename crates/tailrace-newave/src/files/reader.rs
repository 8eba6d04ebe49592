//! Opens a deck's files and keeps the first fault of each, so that one run reports them all.

use std::path::Path;

use tailrace_case::{Fault, Faults};

use super::general::Switches;
use super::index::{self, Role, Subject};
use crate::notes::{NoteKind, Notes};
use crate::source::{Source, missing};
use crate::text::Text;

pub(super) struct Reader<'a> {
    pub source: Source,
    /// `arquivos.dat`. Without it nothing is read, but the files are still looked for.
    index: Option<Text<'a>>,
    pub notes: &'a Notes,
    /// The files that were read.
    pub names: Vec<(Role, String)>,
    /// The files that must be there, as far as is known.
    pub needed: Vec<Role>,
    pub faults: Vec<Fault>,
}

/// The files of `indices.csv` that count.
#[derive(Default)]
pub(super) struct Libraries<'a> {
    pub tailraces: Option<String>,
    /// The others. A record's own key says what it is, whichever of them it is in.
    pub texts: Vec<Text<'a>>,
    pub subjects: Vec<Subject>,
}

impl<'a> Reader<'a> {
    pub fn open(path: &Path, notes: &'a Notes) -> Result<Self, Faults> {
        let mut reader = Self {
            source: Source::open(path)?,
            index: None,
            notes,
            names: Vec::new(),
            needed: Role::USUAL.to_vec(),
            faults: Vec::new(),
        };
        let name = reader.text("caso.dat").and_then(|caso| reader.keep(index::index_name(&caso)));
        reader.index = reader.text(name.as_deref().unwrap_or("arquivos.dat"));
        if reader.index.is_some() { Ok(reader) } else { Err(reader.into_faults()) }
    }

    /// The faults so far, and the files that reading stopped too early to miss.
    pub fn into_faults(mut self) -> Faults {
        if !self.faults.iter().any(|fault| *fault == missing(&fault.file)) {
            // Whether these are needed is not known yet, and the deck seems to be whole.
            self.needed.retain(|role| !matches!(role, Role::Modif | Role::Exph | Role::Expt));
        }
        let usual = |role: Role| self.name_of(role).ok();
        let names = self.needed.iter().copied().filter_map(usual);
        let names: Vec<_> = names.chain(["hidr.dat", "vazoes.dat"].map(String::from)).collect();
        for fault in names.iter().filter(|name| !self.source.has(name)).map(|name| missing(name)) {
            if !self.faults.contains(&fault) {
                self.faults.push(fault);
            }
        }
        Faults(self.faults)
    }

    pub fn keep<T>(&mut self, result: Result<T, Fault>) -> Option<T> {
        result.map_err(|fault| self.faults.push(fault)).ok()
    }

    /// A file's name as the deck spells it, and its content.
    pub fn binary(&mut self, name: &str) -> Option<(String, Vec<u8>)> {
        let bytes = self.source.bytes(name);
        Some((self.source.spelling(name), self.keep(bytes)?))
    }

    pub fn text(&mut self, name: &str) -> Option<Text<'a>> {
        let (name, bytes) = self.binary(name)?;
        self.keep(Text::new(name, bytes, self.notes))
    }

    fn name_of(&self, role: Role) -> Result<String, Fault> {
        let named = |index| index::file_name(index, role);
        self.index.as_ref().map_or_else(|| Ok(role.usual_name()), named)
    }

    pub fn read<T>(
        &mut self,
        role: Role,
        parse: impl FnOnce(&Text) -> Result<T, Fault>,
    ) -> Option<T> {
        let name = self.keep(self.name_of(role))?;
        self.names.push((role, self.source.spelling(&name)));
        let result = self.text(&name)?.by_columns(parse);
        self.keep(result)
    }

    /// The name of the file of `role`, if the deck has it.
    pub fn present(&self, role: Role) -> Option<String> {
        let name = self.name_of(role).ok()?;
        self.source.has(&name).then(|| self.source.spelling(&name))
    }

    /// Reads a file that may be absent unless it is `needed`.
    pub fn read_if_present(
        &mut self,
        role: Role,
        needed: bool,
        parse: impl FnOnce(&Text) -> Result<(), Fault>,
    ) {
        self.needed.retain(|&known| known != role);
        if needed || self.present(role).is_some() {
            self.read(role, parse);
        }
    }

    /// Reads a file that `dger.dat` may switch off.
    pub fn read_if_on<T: Default>(
        &mut self,
        role: Role,
        on: bool,
        parse: impl FnOnce(&Text) -> Result<T, Fault>,
    ) -> T {
        if on {
            return self.read(role, parse).unwrap_or_default();
        }
        if let Some(name) = self.present(role) {
            self.source.set_aside(&name);
            self.notes.not_used(&name, "the whole file, which dger.dat switches off");
        }
        T::default()
    }

    pub fn libraries(&mut self, uses: &Switches) -> Libraries<'a> {
        const INDEX: &str = "indices.csv";
        let mut libraries = Libraries::default();
        let Some(index) =
            (uses.electrical || self.source.has(INDEX)).then(|| self.text(INDEX)).flatten()
        else {
            return libraries;
        };
        let hydraulic = uses.flow_constraints || uses.volume_constraints;
        for entry in self.keep(index::libraries(&index)).unwrap_or_default() {
            let (wanted, why) = match entry.subject {
                Subject::Tailraces => {
                    libraries.tailraces = Some(entry.file);
                    continue;
                }
                Subject::Electrical => {
                    (uses.electrical || (hydraulic && self.source.has(&entry.file)), SWITCHED_OFF)
                }
                Subject::Wind => (uses.wind_parks, SWITCHED_OFF),
                Subject::Hydraulic => (hydraulic, SWITCHED_OFF),
                // The keys of these two subjects vary, so any file may be theirs.
                Subject::Other => {
                    ((hydraulic || uses.wind_parks) && self.source.has(&entry.file), "")
                }
            };
            let name = self.source.spelling(&entry.file);
            if !wanted {
                let note = index.fault(format!("the key {}{why}", entry.key)).at_row(entry.row);
                self.notes.add(NoteKind::NotUsed, note);
            } else if !libraries.texts.iter().any(|text| text.name == name)
                && !self.faults.iter().any(|fault| fault.file == name)
                && let Some(text) = self.text(&name)
            {
                libraries.texts.push(text);
                libraries.subjects.push(entry.subject);
            }
        }
        if uses.electrical && !libraries.subjects.contains(&Subject::Electrical) {
            let message = "no special electrical constraints: dger.dat asks for them, but no file is named here";
            self.notes.add(NoteKind::Suspect, index.fault(message));
        }
        libraries
    }
}

const SWITCHED_OFF: &str = ", which dger.dat switches off";
