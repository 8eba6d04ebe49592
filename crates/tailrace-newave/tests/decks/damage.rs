//! Damaged decks: a fault that says where.

use crate::miniature::{Miniature, read_zip};
use crate::refused;

#[test]
fn every_file_that_is_needed_is_missed_by_name() {
    let whole = Miniature::usual();
    for name in
        whole.files.keys().filter(|name| !["cvar.dat", "postos.dat"].contains(&name.as_str()))
    {
        let mut deck = whole.clone();
        deck.files.remove(name);
        refused(deck.read(), &format!("{name}: is missing from the deck"));
    }
}

#[test]
fn several_damaged_files_are_reported_at_once() {
    let mut deck = Miniature::usual().edit("expt.dat", "200.00", "2OO.00");
    deck.files.remove("vazoes.dat");
    deck.file("agrint.dat").clear();
    let files: Vec<_> = deck.read().unwrap_err().0.into_iter().map(|fault| fault.file).collect();
    assert_eq!(files, ["vazoes.dat", "expt.dat", "agrint.dat"]);
}

#[test]
fn a_bad_record_is_named_by_file_line_and_columns() {
    for (file, from, to, expected) in [
        ("manutt.dat", "50.00\n", "5", ", row 3, column `56-62`: the file ends within"),
        ("dger.dat", "  11\n", "  13\n", ", row 6, column `22-25`: `LINE 6` is 13"),
        ("confhd.dat", "50.00", "5x.00", ", row 4, column `36-41`: V.INIC is `5x.00`"),
        (
            "confhd.dat",
            "  2     4",
            "  2     8",
            ", row 6, column `26-29`: MEIO flows into plant 8",
        ),
        ("confhd.dat", "320     0", "320     1", ", row 4: the cascade below ALTO leads back"),
        ("confhd.dat", " 320", " 321", ", row 3, column `20-23`: the gauge is 321"),
        ("confhd.dat", "NE", "XX", ", row 3, column `45-46`: the status is `XX`"),
        ("confhd.dat", "2010", "2003", ", row 3: with BAIXO, the history is 2001 to 2003"),
        (
            "modif.dat",
            "VAZMIN      10",
            "VOLMIN 5000 'h'",
            ", row 4: ALTO: its volume would range from 5000",
        ),
        ("modif.dat", "40.000 '%'", "40.000", ", row 9: VMAXT lacks the unit"),
        ("modif.dat", "USINA      9", "USIMA      9", ", row 18, column `2-9`: `USIMA` is not"),
        ("modif.dat", "15.00", "nan", ", row 15: the flow is `nan`"),
        ("exph.dat", "9999\n", "", ", row 7: the file ends where the closing `9999`"),
        (
            "sistema.dat",
            "2022       302",
            "2022          ",
            ", row 58, column `8-14`: the load of 2022-01 is blank",
        ),
        ("sistema.dat", "2022       302", "2021       302", ", row 58: 2021 has a row already"),
        ("sistema.dat", "   2  11", "   2  12", ", row 27, column `6-8`: there is no subsystem 12"),
        (
            "sistema.dat",
            "2022       302     302",
            "2022         302   302",
            ", row 58, column `8-14`: the load runs out",
        ),
        (
            "patamar.dat",
            "2021  0.25",
            "2021  0.55",
            ", row 10: the durations of 2021-01 add up to 1.3",
        ),
        ("term.dat", "   2 GNL", "   7 GNL", ", row 5: the file ends with no record for GNL (2)"),
        ("clast.dat", "    5 GNL", "    6 GNL", ", row 5: the list ends without class 5"),
        ("manutt.dat", "25112020", "31112020", ", row 3, column `41-42`: the day is 31"),
        ("expt.dat", "12 2021", "12 2019", ", row 3: the period ends before it starts"),
        (
            "adterm.dat",
            "GNL           2",
            "GNL           3",
            ", row 6: the plant of line 3 lacks a month",
        ),
        (
            "polinjus.csv",
            ";001;002",
            ";001;003",
            ", row 2: this curve of ALTO lacks segment 3 of 3",
        ),
        ("polinjus.csv", "2; 100.000", "2; 150.000", ", row 5: starts at 150 m³/s"),
        ("restricao-eletrica.csv", "(1) -", "(1)", ", row 2: `1.0ener_interc"),
        ("ghmin.dat", "2021  1", "2021  3", ", row 4, column `15`: the load block is 3"),
        ("penalid.dat", "TURBMN", "TUR\0MN", ", row 6: has a zero byte"),
    ] {
        refused(Miniature::usual().edit(file, from, to).read(), &format!("{file}{expected}"));
    }
}

#[test]
fn a_bad_binary_file_is_named_by_record() {
    let usual = Miniature::usual;
    refused(
        usual().register(2, 732, 3_i32.to_le_bytes()).read(),
        "hidr.dat: record 2 (MEIO): the kind of loss is 3",
    );
    refused(
        usual().register(1, 68, f32::NAN.to_le_bytes()).read(),
        "hidr.dat: record 1 (ALTO): a coefficient",
    );
    refused(
        usual().register(1, 692, 500_f32.to_le_bytes()).read(),
        "hidr.dat: record 1 (ALTO): its net head",
    );
    refused(
        usual().edit("confhd.dat", "    2 MEIO", "   12 MEIO").read(),
        "hidr.dat: record 12 (MEIO)",
    );
    for (file, length, expected) in [
        (
            "hidr.dat",
            1000,
            "hidr.dat: record 3 (BAIXO): the plant is in confhd.dat, but the file is too short",
        ),
        ("vazoes.dat", 1280 * 100, "vazoes.dat: record 101 (2009-05): the file ends here"),
    ] {
        let mut deck = usual();
        deck.file(file).truncate(length);
        refused(deck.read(), expected);
    }
    let mut deck = usual();
    deck.file("vazoes.dat")[1280 * 13..1280 * 14].fill(0);
    refused(deck.read(), "vazoes.dat: record 14 (2002-02): every gauge is zero");
}

#[test]
fn a_name_cannot_lead_out_of_the_deck() {
    let folder = tempfile::tempdir().unwrap();
    Miniature::usual().write(folder.path());
    let inner = folder.path().join("inner");
    Miniature::usual().edit("arquivos.dat", "modif.dat", "../modif.dat").write(&inner);
    refused(tailrace_newave::read(&inner, &Default::default()), "../modif.dat: is missing");
}

#[test]
fn zips_that_are_not_one_deck() {
    let deck = Miniature::usual();
    refused(read_zip(b"PK no"), "is not a zip, or is damaged");
    refused(read_zip(&deck.zip(&["a/", "b/"])), "several decks: `a`, `b`");
    let files = [("NW.zip".to_owned(), vec![0])].into();
    refused(read_zip(&Miniature { files }.zip(&[""])), "holds `NW.zip`, which is not a zip");
}

#[test]
fn sizes_past_the_limits() {
    refused(Miniature::usual().edit("dger.dat", "   5\n", "  51\n").read(), "from 1 to 50");
    let mut deck = Miniature::usual();
    deck.file("modif.dat").extend([b'\n'; 200_000]);
    refused(deck.read(), "modif.dat: is over the limit of 200000 lines");
    *deck.file("modif.dat") = vec![b' '; (16 << 20) + 1];
    refused(deck.read(), "modif.dat: is over the limit of 16 MB");
    let mut zip = deck.zip(&[""]);
    refused(read_zip(&zip), "modif.dat: is over the limit of 16 MB");
    // The same zip, declaring a small size for that file.
    let size = ((16_u32 << 20) + 1).to_le_bytes();
    while let Some(at) = zip.windows(4).position(|bytes| bytes == size) {
        zip[at..at + 4].copy_from_slice(&100_u32.to_le_bytes());
    }
    let faults = read_zip(&zip).map(|deck| deck.notes).unwrap_err();
    assert_eq!(faults.0[0].file, "modif.dat");
    assert_eq!(faults.0[0].row, None);
}
