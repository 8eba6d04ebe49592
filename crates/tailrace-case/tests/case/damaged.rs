//! Damaged input gives a case or faults, never a panic.

use std::fs;
use std::io::{Cursor, Read, Write};
use std::path::Path;

use proptest::prelude::*;
use proptest::sample::Index;
use tailrace_case::{
    Case, Change, ChangeTable, Columns, read, read_for_any_window, read_scenarios,
};

use crate::support::{Folder, full, in_crate, month, seeded};

const SPLINTERS: [&str; 30] = [
    "", ",", ";", "\t", "\"", "\n", "\r", "\0", "-", ".", "e", "0", "99999", "1e308", "none",
    "nan", "é", "'", "[", "]", "=", ":", "/", "9999-12", "0001-01", "month", "name", "Sul", "<",
    "\u{feff}",
];

/// Where to cut, how many bytes, and what goes in their place.
type Damage = (Index, usize, Vec<u8>);

fn damages() -> impl Strategy<Value = Vec<Damage>> {
    let splinter = prop::sample::select(&SPLINTERS[..]).prop_map(|text| text.as_bytes().to_vec());
    let filling = prop_oneof![4 => splinter, 1 => prop::collection::vec(any::<u8>(), 0..4)];
    prop::collection::vec(
        (any::<Index>(), prop_oneof![9 => 0..4usize, 1 => 0..400usize], filling),
        1..4,
    )
}

fn damage(mut bytes: Vec<u8>, damages: Vec<Damage>) -> Vec<u8> {
    for (at, length, filling) in damages {
        let at = at.index(bytes.len() + 1);
        bytes.splice(at..bytes.len().min(at + length), filling);
    }
    bytes
}

/// A case that is accepted must be usable; a refusal must say where, one fault to a line.
fn assert_sound(path: &Path) {
    match read(path) {
        Ok((case, _)) => {
            let horizon = case.horizon(None, None).unwrap();
            assert_eq!(horizon.inflows.len(), horizon.hydro.len());
            assert!(
                horizon
                    .demand
                    .iter()
                    .chain(&horizon.inflows)
                    .flatten()
                    .all(|value| value.is_finite())
            );
            assert_eq!(
                Case::from_tables(&case.to_tables(Columns::Used)).unwrap().0.data(),
                case.data()
            );
        }
        Err(faults) => {
            assert!(!faults.0.is_empty() && faults.0.iter().all(|fault| !fault.file.is_empty()));
            if let Ok((case, _)) = read_for_any_window(path) {
                assert!(case.horizon(None, None).is_err());
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn folders(file in any::<Index>(), damages in damages()) {
        let folder = Folder::full();
        let file = file.get(&folder.files()).clone();
        let bytes = damage(folder.text(&file).into(), damages);
        assert_sound(folder.write(&file, bytes).path());
    }

    #[test]
    fn scenario_files(wide in any::<bool>(), damages in damages()) {
        let text = if wide {
            "scenario,month,Água Alta,007,=1+1\na,2025-01,1,2,3\na,2025-02,1,2,3\nb,2025-01,4,5,6\n"
        } else {
            "scenario,month,name,inflow\na,2025-01,Água Alta,1\na,2025-01,007,2\na,2025-01,=1+1,3\n"
        };
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, damage(text.into(), damages)).unwrap();
        static CASE: std::sync::LazyLock<Case> = std::sync::LazyLock::new(full);
        if let Ok(scenarios) = read_scenarios(&CASE, file.path()) {
            prop_assert!(scenarios.get(0).unwrap().inflows.iter().flatten().all(|value| value.is_finite()));
        }
    }

    #[test]
    fn later_changes_win(changes in prop::collection::vec((0..14usize, prop::option::of(0..6usize), 0..3u8), 0..8)) {
        static CASE: std::sync::LazyLock<Case> = std::sync::LazyLock::new(full);
        let mut data = CASE.data().clone();
        let mut expected = [-120.0; 4];
        for &(from, length, value) in &changes {
            let first = month("2024-05") + from;
            let span = (first, length.map(|length| first + length));
            data.changes.push(Change::new(ChangeTable::Lines, "Norte-Sul", "min_flow", span, value.into()));
            for t in (0..4).filter(|t| from <= t + 6 && length.is_none_or(|length| t + 6 <= from + length)) {
                expected[t] = value.into();
            }
        }
        let horizon = Case::new(data).unwrap().horizon(Some(4), None).unwrap();
        prop_assert_eq!([0, 1, 2, 3].map(|t| horizon.lines[0].min_flow.at(t)), expected);
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn workbooks(part in prop::option::weighted(0.8, any::<Index>()), damages in damages()) {
        let original = fs::read(in_crate("tests/format-1.xlsx")).unwrap();
        let bytes = match part {
            None => damage(original, damages),
            // Damage inside a sound archive gets past the checksums.
            Some(part) => {
                let mut archive = zip::ZipArchive::new(Cursor::new(original)).unwrap();
                let mut copy = zip::ZipWriter::new(Cursor::new(Vec::new()));
                let target = part.index(archive.len());
                for index in 0..archive.len() {
                    let mut file = archive.by_index(index).unwrap();
                    let mut bytes = Vec::new();
                    file.read_to_end(&mut bytes).unwrap();
                    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
                    copy.start_file(String::from_utf8_lossy(file.name_raw()), stored).unwrap();
                    copy.write_all(&if index == target { damage(bytes, damages.clone()) } else { bytes }).unwrap();
                }
                copy.finish().unwrap().into_inner()
            }
        };
        let file = tempfile::Builder::new().suffix(".xlsx").tempfile().unwrap();
        fs::write(&file, bytes).unwrap();
        assert_sound(file.path());
    }
}
