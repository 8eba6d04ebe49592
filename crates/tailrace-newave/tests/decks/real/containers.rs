//! The ways in which a deck is handed over.

use std::path::Path;

use tailrace_case::Faults;
use tailrace_newave::{Deck, is_deck};

use crate::miniature::{Miniature, read_zip};
use crate::{Read, refused};

fn read(path: &Path) -> Result<Deck, Faults> {
    assert!(is_deck(path));
    tailrace_newave::read(path, &Default::default())
}

fn files(files: &[(&str, &[u8])]) -> Miniature {
    Miniature { files: files.iter().map(|&(name, bytes)| (name.into(), bytes.into())).collect() }
}

#[test]
fn a_deck_is_found_from_its_caso_or_from_above() {
    let (deck, folder) = (Miniature::usual(), tempfile::tempdir().unwrap());
    let (root, zip) = (folder.path(), deck.zip(&[""]));
    let decomp = files(&[("caso.dat", b"rv0"), ("hidr.dat", b"")]).zip(&[""]);
    let shipped = files(&[("DC.zip", &decomp), ("NW.zip", &zip), ("Leia-me.pdf", b"")]).zip(&[""]);
    deck.write(&root.join("a/NW"));
    files(&[("b/NW.zip", &zip), ("c/ccee.zip", &shipped)]).write(root);
    for path in ["a/NW/caso.dat", "a", "b", "c", "c/ccee.zip"] {
        assert_eq!(read(&root.join(path)).unwrap().case.data(), Read::usual().deck.case.data());
    }
    refused(read(root), &format!("several decks: `{}`", Path::new("a").join("NW").display()));
    refused(read(root), "ccee.zip/NW.zip`");
    std::fs::write(root.join("b/case.toml"), "").unwrap();
    assert!(!is_deck(&root.join("b")));
}

#[test]
fn zips_nest_three_deep_and_no_more() {
    let wrap = |zip: Vec<u8>| files(&[("inner.zip", &zip)]).zip(&[""]);
    let three = wrap(wrap(Miniature::usual().zip(&[""])));
    assert!(read_zip(&three).is_ok());
    refused(read_zip(&wrap(three)), "past the limit of 3 zips nested");
}

#[test]
fn another_compression_is_to_be_unpacked() {
    for (method, name) in [(12, "bzip2"), (14, "LZMA")] {
        let mut zip = files(&[("dger.dat", b"A title")]).zip(&[""]);
        let directory = zip.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
        (zip[8], zip[directory + 10]) = (method, method);
        refused(read_zip(&zip), &format!("with {name}, which cannot be read here; unpack"));
    }
}

#[test]
fn all_missing_files_are_named_at_once() {
    for names in [
        ["sistema.dat", "term.dat", "dsvagua.dat"],
        ["caso.dat", "dger.dat", "vazoes.dat"],
        ["arquivos.dat", "confhd.dat", "hidr.dat"],
        ["patamar.dat", "modif.dat", "expt.dat"],
    ] {
        let mut deck = Miniature::usual();
        deck.files.retain(|name, _| !names.contains(&name.as_str()));
        let faults = deck.read().unwrap_err();
        assert_eq!(faults.0.len(), 3, "{faults}");
        names.iter().for_each(|name| refused(Err(faults.clone()), &format!("{name}: is missing")));
    }
}
