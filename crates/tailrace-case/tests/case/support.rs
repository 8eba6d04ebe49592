use std::fs;
use std::path::{Path, PathBuf};

use tailrace_case::{Case, Fault, Faults, Month, read};

pub fn month(text: &str) -> Month {
    text.parse().unwrap()
}

pub fn in_crate(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The case that uses every table and column.
pub fn full() -> Case {
    read(&in_crate("tests/format-1")).unwrap().0
}

pub fn lines(faults: &[Fault]) -> Vec<String> {
    faults.iter().map(Fault::to_string).collect()
}

/// Asserts that there are exactly these faults, each starting with its place and holding its words.
#[track_caller]
pub fn assert_faults(found: &[Fault], expected: &[(&str, &str)]) {
    let found = lines(found);
    let matches = |(line, (place, words)): (&String, &(&str, &str))| {
        line.starts_with(place) && line.contains(words)
    };
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(matches),
        "found {found:#?}\nexpected {expected:#?}"
    );
}

/// A scratch copy of a case folder.
pub struct Folder(tempfile::TempDir);

impl Folder {
    fn copy(source: &str) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for entry in in_crate(source).read_dir().unwrap().map(Result::unwrap) {
            fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
        }
        folder
    }

    pub fn example() -> Self {
        Self::copy("example")
    }

    pub fn full() -> Self {
        Self::copy("tests/format-1")
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn files(&self) -> Vec<String> {
        let entries = self.path().read_dir().unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn text(&self, file: &str) -> String {
        fs::read_to_string(self.path().join(file)).unwrap()
    }

    pub fn write(self, file: &str, bytes: impl AsRef<[u8]>) -> Self {
        fs::write(self.path().join(file), bytes).unwrap();
        self
    }

    #[track_caller]
    pub fn replace(self, file: &str, old: &str, new: &str) -> Self {
        let text = self.text(file);
        assert!(text.contains(old), "{file} has no {old}");
        self.write(file, text.replacen(old, new, 1))
    }

    pub fn append(self, file: &str, rows: &str) -> Self {
        let text = self.text(file) + rows + "\n";
        self.write(file, text)
    }

    pub fn rename(self, old: &str, new: &str) -> Self {
        fs::rename(self.path().join(old), self.path().join(new)).unwrap();
        self
    }

    pub fn remove(self, file: &str) -> Self {
        fs::remove_file(self.path().join(file)).unwrap();
        self
    }

    pub fn read(&self) -> Result<(Case, Vec<Fault>), Faults> {
        read(self.path())
    }

    #[track_caller]
    pub fn case(&self) -> Case {
        self.read().unwrap().0
    }

    #[track_caller]
    pub fn assert_errors(&self, expected: &[(&str, &str)]) {
        assert_faults(&self.read().err().map_or(Vec::new(), |faults| faults.0), expected);
    }

    #[track_caller]
    pub fn assert_warnings(&self, expected: &[(&str, &str)]) {
        assert_faults(&self.read().unwrap().1, expected);
    }
}

pub fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// The same cases on every run.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(2012),
        failure_persistence: None,
        ..Default::default()
    }
}

/// Blocks for the months of [`full`]. `Norte` has no column, and December no peak.
pub const BLOCKS: &str = "month,block,share,Sul
2024-11,peak,0.25,480
2024-11,rest,0.75,400
2024-12,peak,0,
2024-12,rest,1,430.5
2025-01,peak,0.5,500
2025-01,rest,0.5,380
2025-02,peak,0.5,510
2025-02,rest,0.5,390
";

impl Folder {
    /// [`Folder::full`] with [`BLOCKS`], and only these changes, whose last column is the block.
    pub fn with_blocks(changes: &str) -> Self {
        let changes = format!("table,name,field,from,to,value,block\n{changes}\n");
        Self::full().write("blocks.csv", BLOCKS).write("changes.csv", changes)
    }
}
