//! The same deck in other layouts, encodings and containers.

use tailrace_case::CaseData;

use crate::miniature::{Layout, Miniature, USUAL, read_zip};
use crate::{NONE, Read, begins};

#[track_caller]
fn data(deck: &Miniature) -> CaseData {
    deck.read().unwrap().case.data().clone()
}

fn retyped(change: impl Fn(&str) -> Vec<u8>) -> Miniature {
    let mut deck = Miniature::usual();
    for (name, bytes) in &mut deck.files {
        if !["hidr.dat", "vazoes.dat", "postos.dat"].contains(&name.as_str()) {
            *bytes = change(std::str::from_utf8(bytes).unwrap());
        }
    }
    deck
}

#[test]
fn wide_records_and_600_gauges() {
    let usual = data(&Miniature::usual());
    for (record_size, records, gauges) in
        [(832, 320, 320), (792, 600, 600), (832, 600, 600), (792, 320, 600)]
    {
        let layout = Layout { record_size, records, gauges, ..USUAL };
        assert_eq!(data(&Miniature::new(layout)), usual);
    }
}

#[test]
fn line_ends_encodings_and_padding() {
    let usual = data(&Miniature::usual());
    for deck in [
        retyped(|text| text.replace('\n', "\r\n").into()),
        retyped(|text| text.chars().map(|c| c as u8).collect()),
        retyped(|text| format!("\u{feff}{text}").into()),
        retyped(|text| format!("{}\r\n\r\n\x1a", text.replace('\n', "     \r\n")).into()),
        retyped(|text| text.trim_end().into()),
        retyped(|text| text.replace('\n', "\r").into()),
        retyped(|text| {
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
        }),
        retyped(|text| text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
    ] {
        assert_eq!(data(&deck), usual);
    }
}

#[test]
fn versions_24_and_30() {
    let of = |version| Read::of(&Miniature::new(Layout { version, ..USUAL }));
    let (old, usual, new) = (of(24), of(29), of(30));
    assert_eq!(
        [&old, &usual, &new].map(|read| read.deck.version),
        ["24 to 28", "28 or 29", "30 or later"]
    );
    let mut expected = usual.deck.case.data().clone();
    expected.constraints.retain(|row| row.name != "re 1");
    expected.constraint_terms.retain(|row| row.constraint != "re 1");
    expected.changes.retain(|row| row.name != "re 1");
    assert_eq!(new.deck.case.data(), &expected);
    new.noted("POSTOS.DAT: not used");
    begins(&old.hydro("ALTO").tailrace[0], &[100.0]);
    begins(&old.hydro("ALTO").operating_max_turbined, &[NONE]);
    assert_eq!(old.terms("restricao-eletrica 7"), []);
}

#[test]
fn other_numbers_of_years() {
    for (years, months, window) in [(1, 2, "2010-11"), (4, 38, "2007-11"), (6, 62, "2005-11")] {
        let horizon = Read::of(&Miniature::new(Layout { years, ..USUAL })).horizon;
        assert_eq!((horizon.months, horizon.inflow_start.to_string()), (months, window.into()));
        let (last, growth) = (months - 1, years as f64 - 1.0);
        assert_eq!(horizon.demand[0][last], 310.0 + growth);
        assert_eq!(horizon.lines[3].max_flow.at(last), 40.0 + growth);
        assert_eq!(horizon.thermal[0].cost_1.at(last), 20.0 + growth);
    }
}

#[test]
fn a_study_shortened_in_dger_alone_leaves_the_last_rows_unused() {
    let shortened = Miniature::usual().edit("dger.dat", "   5\n", "   4\n");
    assert_eq!(data(&shortened), data(&Miniature::new(Layout { years: 4, ..USUAL })));
}

#[test]
fn files_go_by_the_names_that_the_deck_gives_them() {
    let mut deck = Miniature::usual()
        .edit("caso.dat", "arquivos.dat", "Lista.d20")
        .edit("arquivos.dat", "modif.dat", "MODIF.NOV")
        .edit("indices.csv", "polinjus.csv", ".\\libs\\polinjus.csv");
    for (from, to) in [
        ("arquivos.dat", "LISTA.D20"),
        ("modif.dat", "modif.nov"),
        ("polinjus.csv", "Libs/polinjus.csv"),
    ] {
        let bytes = deck.files.remove(from).unwrap();
        deck.files.insert(to.into(), bytes);
    }
    assert_eq!(data(&deck), data(&Miniature::usual()));
}

#[test]
fn a_zip_with_or_without_a_folder() {
    let deck = Miniature::usual();
    let unpacked = deck.read().unwrap();
    for prefixes in [&[""][..], &["decks/NW202011/", "__MACOSX/decks/NW202011/"]] {
        let zipped = read_zip(&deck.zip(prefixes)).unwrap();
        assert_eq!(zipped.case.data(), unpacked.case.data());
        assert_eq!(zipped.notes, unpacked.notes);
    }
}
