//! Edits of the real decks beside the checkout.

mod containers;
mod misread;
mod parts;

use std::io::Write;
use std::path::Path;
use std::sync::LazyLock;

use tailrace_case::{CaseData, Risk};

use crate::Read;
use crate::miniature::Miniature;

/// A deck's files, by their names in lower case; `None`, having said so, if it is not there.
fn real(name: &str) -> Option<Miniature> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/newave").join(name);
    let Ok(entries) = folder.read_dir() else {
        assert!(std::env::var("CI").as_deref() != Ok("true"), "../shared is absent");
        // The test harness would hide `eprintln!`.
        std::io::stderr().write_all(b"skipped: ../shared is absent\n").unwrap();
        return None;
    };
    let file = |entry: std::fs::DirEntry| {
        (entry.file_name().to_string_lossy().to_lowercase(), std::fs::read(entry.path()).unwrap())
    };
    Some(Miniature { files: entries.flatten().map(file).collect() })
}

fn of_2023() -> Option<Miniature> {
    real("2023-10")
}

static CLEAN: LazyLock<Read> = LazyLock::new(|| Read::of(&of_2023().unwrap()));

fn clean() -> &'static CaseData {
    CLEAN.deck.case.data()
}

/// Reads an edit of the 2023 deck that must change nothing.
#[track_caller]
fn unchanged(deck: &Miniature) -> Read {
    let read = Read::of(deck);
    assert!(read.deck.case.data() == clean(), "the case differs from the clean deck's");
    read
}

/// Turns on the switch of `dger.dat` that has this label.
fn on(deck: Miniature, label: &str) -> Miniature {
    deck.edit("dger.dat", &format!("{label:21}   0"), &format!("{label:21}   1"))
}

#[test]
fn each_deck_gives_its_risk_past_and_few_warnings() {
    for (name, plants, risk, camargos, lost) in [
        ("2018-01", 151, (0.5, 0.4), [157.0, 80.0], Some("loss.dat")),
        ("2023-10", 155, (0.25, 0.35), [63.0, 55.0], None),
        ("2025-06", 159, (0.15, 0.4), [48.0, 66.0], None),
    ] {
        let Some(deck) = real(name) else { return };
        let read = Read::of(&deck);
        let case = &read.deck.case;
        assert_eq!((case.data().hydro.len(), case.data().settings.post_study_years), (plants, 5));
        assert_eq!(case.risks(120), [Risk { alpha: risk.0, lambda: risk.1 }; 120]);
        let index = case.data().hydro.iter().position(|plant| plant.name == "CAMARGOS").unwrap();
        assert_eq!([0, 11].map(|t| case.recent_inflows()[index][t]), camargos);
        lost.inspect(|file| read.warned(file));
        assert_eq!(case.warnings().len(), lost.iter().len(), "{:#?}", case.warnings());
        let yearly = case.data().constraints.iter().filter(|row| row.charge_month == Some(11));
        assert_eq!(yearly.count() > 0, name != "2018-01");
        let plan = case.plan_horizon(None, 5).unwrap();
        assert_eq!(
            plan.demand[0][plan.months - 12..],
            read.horizon.demand[0][read.horizon.months - 12..]
        );
    }
}

#[test]
fn version_30_has_its_special_constraints() {
    let Some(deck) = real("2025-06") else { return };
    let read = Read::of(&deck);
    assert_eq!((read.deck.version, read.horizon.months), ("30 or later", 55));
    assert_eq!(read.terms("restricao-eletrica 20"), [("ITAIPU", 0.5), ("SUL-SUDESTE", 1.0)]);
    let madeira = read.constraint("restricao-eletrica 1");
    crate::begins(&madeira.max, &[7359.87, 7406.33, crate::NONE]);
    assert_eq!(madeira.penalty.at(0), 3541.6);
    let plan = read.deck.case.plan_horizon(None, 5).unwrap();
    let itaipu = plan.hydro.iter().find(|plant| plant.name == "ITAIPU").unwrap();
    assert_eq!(
        [55, 56, 62, 104].map(|t| itaipu.min_generation.at(t)),
        [5970.0, 6376.0, 4500.0, 6376.0]
    );
}

#[test]
fn an_imported_case_has_its_decks_blocks_and_energy() {
    for name in ["2018-01", "2023-10", "2025-06"] {
        let Some(deck) = real(name) else { return };
        let Read { deck, horizon } = Read::by_block(&deck);
        let folder = tempfile::tempdir().unwrap();
        deck.case.write(folder.path()).unwrap();
        let (imported, warnings) = tailrace_case::read(folder.path()).unwrap();
        assert!(imported.data() == deck.case.data());
        assert_eq!(warnings.len(), deck.case.warnings().len(), "{warnings:#?}");
        let plan = imported.with_blocks(true).unwrap().plan_horizon(None, 5).unwrap();
        assert_eq!(plan.block_names(), ["1", "2", "3"]);
        assert!(plan.lines.iter().any(|line| line.max_flow.varies_by_block()));
        let [own, other] = [&deck.case, &imported].map(|case| case.energy(&horizon));
        assert_eq!((own.rees().len(), own.max_ear(9)), (12, other.max_ear(9)));
        assert_eq!(own.ena_mlt(9), other.ena_mlt(9));
    }
}

#[test]
fn version_30_has_its_limits_by_block() {
    let Some(deck) = real("2025-06") else { return };
    let read = Read::by_block(&deck);
    let lng = read.horizon.thermal.iter().find(|plant| plant.code == Some(86)).unwrap();
    assert_eq!(
        [0, 1, 2].map(|b| lng.committed_generation.in_block(1, b)),
        [304.35, 313.99, 336.31]
    );
    let limit = &read.horizon.lines[0].max_flow;
    crate::close(limit.in_block(0, 1), 0.696 * limit.at(0));
}
