//! A small deck with one of everything, in each layout that NEWAVE has had.
//!
//! The study starts in November 2020. Two load blocks last a quarter and three quarters of a month.
//! ALTO, a lake, reaches MEIO through its fictitious copy; MEIO reaches BAIXO, which is being built,
//! through FORA, which is left out.

mod binary;
mod text;

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;

use binary::{hidr, vazoes};
use tailrace_case::Faults;
use tailrace_newave::{Deck, DeckOptions};
use text::{ELECTRICAL, POLINJUS, hydro_files, system_files, thermal_files};

#[derive(Clone, Copy)]
pub struct Layout {
    pub years: usize,
    pub gauges: usize,
    pub records: usize,
    pub record_size: usize,
    pub version: usize,
}

pub const USUAL: Layout =
    Layout { years: 5, gauges: 320, records: 320, record_size: 792, version: 29 };

#[derive(Clone)]
pub struct Miniature {
    pub files: BTreeMap<String, Vec<u8>>,
}

impl Miniature {
    pub fn new(layout: Layout) -> Self {
        let mut texts = [system_files(layout), hydro_files(layout), thermal_files(layout)].concat();
        if layout.version > 24 {
            let index = "HIDRELETRICA-CADASTRO-RESERVATORIO-CURVAJUSANTE ; ; polinjus.csv\n\
                         RESTRICAO-ELETRICA-ESPECIAL ; remark ; restricao-eletrica.csv";
            texts.push(("indices.csv", index.into()));
            texts.push(("polinjus.csv", POLINJUS.into()));
            texts.push(("restricao-eletrica.csv", ELECTRICAL.into()));
        }
        let gauge =
            [&b"POSTO       "[..], &2002_i32.to_le_bytes(), &2009_i32.to_le_bytes()].concat();
        let binaries = [
            ("hidr.dat", hidr(layout)),
            ("vazoes.dat", vazoes(layout)),
            ("postos.dat", gauge.repeat(layout.gauges)),
        ];
        let spelling = |name: &str| match layout.version == 30 && name.ends_with(".dat") {
            true => name.to_uppercase(),
            false => name.to_owned(),
        };
        let files = texts.into_iter().map(|(name, text)| (name, text.into_bytes()));
        Self { files: files.chain(binaries).map(|(name, bytes)| (spelling(name), bytes)).collect() }
    }

    pub fn usual() -> Self {
        Self::new(USUAL)
    }

    pub fn file(&mut self, name: &str) -> &mut Vec<u8> {
        self.files.get_mut(name).unwrap()
    }

    /// Replaces the first `from`, which must be there.
    #[track_caller]
    pub fn edit(mut self, name: &str, from: &str, to: &str) -> Self {
        let text = String::from_utf8(self.file(name).clone()).unwrap();
        assert!(text.contains(from), "no `{from}` in:\n{text}");
        *self.file(name) = text.replacen(from, to, 1).into_bytes();
        self
    }

    /// Adds a file, and its line in `indices.csv`.
    pub fn library(mut self, key: &str, name: &str, text: &str) -> Self {
        self.file("indices.csv").extend(format!("\n{key} ; ; {name}").bytes());
        self.files.insert(name.into(), text.into());
        self
    }

    /// Adds records to ALTO's block of `modif.dat`.
    pub fn modify(self, records: &str) -> Self {
        self.edit("modif.dat", " CDESVIO", &format!("{records}\n CDESVIO"))
    }

    /// Flips the switch on a line of `dger.dat`.
    pub fn switch(self, line: usize, on: bool) -> Self {
        let text = |on: bool| format!("{:21}{:4}", format!("LINE {line}"), u8::from(on));
        self.edit("dger.dat", &text(!on), &text(on))
    }

    /// Overwrites a field of the register.
    pub fn register(mut self, code: usize, offset: usize, field: [u8; 4]) -> Self {
        self.file("hidr.dat")[792 * (code - 1) + offset..][..4].copy_from_slice(&field);
        self
    }

    pub fn write(&self, folder: &Path) {
        for (name, bytes) in &self.files {
            let path = folder.join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, bytes).unwrap();
        }
    }

    /// A zip with a copy of the deck under each of `prefixes`.
    pub fn zip(&self, prefixes: &[&str]) -> Vec<u8> {
        let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
        let options = zip::write::SimpleFileOptions::default().compression_level(Some(1));
        for prefix in prefixes {
            for (name, bytes) in &self.files {
                zip.start_file(format!("{prefix}{name}"), options).unwrap();
                zip.write_all(bytes).unwrap();
            }
        }
        zip.finish().unwrap().into_inner()
    }

    pub fn read_with(&self, options: &DeckOptions) -> Result<Deck, Faults> {
        let folder = tempfile::tempdir().unwrap();
        self.write(folder.path());
        tailrace_newave::read(folder.path(), options)
    }

    pub fn read(&self) -> Result<Deck, Faults> {
        self.read_with(&DeckOptions::default())
    }
}

pub fn read_zip(bytes: &[u8]) -> Result<Deck, Faults> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("Deck.ZIP");
    std::fs::write(&path, bytes).unwrap();
    assert!(tailrace_newave::is_deck(&path));
    tailrace_newave::read(&path, &DeckOptions::default())
}
