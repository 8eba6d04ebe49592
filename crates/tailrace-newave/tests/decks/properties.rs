//! Seeded random damage: a case or a fault that names a file, and never a panic.

use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use tailrace_case::Faults;
use tailrace_newave::Deck;

use crate::miniature::{Miniature, read_zip};

static USUAL: LazyLock<Miniature> = LazyLock::new(Miniature::usual);
static ZIPPED: LazyLock<Vec<u8>> = LazyLock::new(|| USUAL.zip(&["deck/"]));

const JUNK: [&[u8]; 12] = [
    b"0",
    b"9",
    b"-",
    b" ",
    b"\n",
    b"999",
    b"9999\n",
    b"1e308",
    b"POS",
    b";",
    b"\xe7\xff",
    b"\xff\xff\xff\x7f",
];

fn damage(bytes: &mut Vec<u8>, kind: u8, at: Index, junk: Index) {
    // Most of a binary file is padding, and most of a text file blanks.
    let filled: Vec<usize> =
        (0..bytes.len().min(8000)).filter(|&at| !matches!(bytes[at], 0 | b' ')).collect();
    if filled.is_empty() {
        return;
    }
    let (at, junk) = (*at.get(&filled), *junk.get(&JUNK));
    let start = bytes[..at].iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
    let end =
        bytes[at..].iter().position(|&byte| byte == b'\n').map_or(bytes.len(), |end| at + end + 1);
    match kind {
        0 => bytes.truncate(at),
        1 => drop(bytes.drain(start..end)),
        2 => drop(bytes.splice(start..start, bytes[start..end].to_vec())),
        3 => drop(bytes.splice(at..at, junk.iter().copied())),
        4 => drop(bytes.remove(at)),
        _ => bytes[at..].iter_mut().zip(junk).for_each(|(byte, junk)| *byte = *junk),
    }
}

/// A deck gives a case that can be solved for, or faults that each name a file of the deck.
fn check(result: Result<Deck, Faults>) {
    match result {
        Ok(deck) => {
            deck.case.horizon(None, None).unwrap();
            // Blocks have no fault but those that the deck's own files were found to have.
            for fault in deck.case.check_blocks().err().into_iter().flat_map(|faults| faults.0) {
                assert!(deck.case.warnings().contains(&fault.as_obstacle_to_blocks()), "{fault}");
            }
        }
        Err(Faults(faults)) => {
            assert!(!faults.is_empty());
            for fault in faults {
                assert!(!fault.file.is_empty() && !fault.message.contains("not valid"), "{fault}");
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(2020),
        cases: 128,
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn damaged_files_never_panic(blows in prop::collection::vec((any::<Index>(), 0..10_u8, any::<Index>(), any::<Index>()), 1..4)) {
        let mut deck = USUAL.clone();
        for (file, kind, at, junk) in blows {
            let file = file.index(deck.files.len());
            damage(deck.files.values_mut().nth(file).unwrap(), kind, at, junk);
        }
        check(deck.read());
    }

    #[test]
    fn a_damaged_zip_is_refused_or_read_right(at: Index, byte: u8, cut in prop::bool::weighted(0.1)) {
        static EXPECTED: LazyLock<Deck> = LazyLock::new(|| USUAL.read().unwrap());
        let mut zip = ZIPPED.clone();
        let at = at.index(zip.len());
        zip[at] = byte;
        if cut {
            zip.truncate(at);
        }
        match read_zip(&zip) {
            // A damaged cvar.dat stops only a plan.
            Ok(deck) => prop_assert!(deck.case.data() == EXPECTED.case.data() || deck.case.check_for_plan().is_err()),
            refusal => check(refusal),
        }
    }
}
