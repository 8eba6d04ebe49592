//! What the report does not show: the 2018 deck, and the oddities of both.

use super::{OF_2018, OF_2023, Real, real};
use crate::NoteKind;
use crate::curve::Polynomial;

fn has_note(real: &Real, kind: NoteKind, part: &str) -> bool {
    let mut notes = real.deck.notes.iter();
    notes.any(|note| NoteKind::of(note) == Some(kind) && note.to_string().contains(part))
}

#[test]
fn sizes_and_default_windows() {
    for (deck, plants, months, window, last_year, negative) in [
        (&OF_2018, 151, 60, "2012-01", 2016, "at 39 plants"),
        (&OF_2023, 155, 51, "2017-10", 2021, "at 40 plants"),
    ] {
        let Some(real) = real(deck) else { return };
        assert_eq!((real.horizon.hydro.len(), real.horizon.months), (plants, months));
        assert_eq!(real.horizon.inflow_start.to_string(), window);
        assert_eq!(real.deck.history, 1931..=last_year);
        let months = real.deck.case.data().inflows.columns[0].1.len();
        assert_eq!(months as i32, 12 * (last_year - 1930));
        assert!(has_note(real, NoteKind::Assumed, window));
        assert!(has_note(real, NoteKind::Assumed, negative));
        for lake in ["GUARAPIRANGA", "BILLINGS", "LAJES", "ERNESTINA", "JORDAO"] {
            assert_eq!(real.hydro(lake).unwrap().max_turbined.at(0), 0.0);
        }
    }
}

#[test]
fn machines_enter_one_by_one_after_the_filling() {
    let Some(real) = real(&OF_2018) else { return };
    let power = |name, t| real.hydro(name).unwrap().max_generation.at(t);
    assert!((power("BELO MONTE", 59) / power("BELO MONTE", 0) - 18.0 / 7.0).abs() < 1e-6);
    assert!((power("SAO MANOEL", 59) / power("SAO MANOEL", 0) - 4.0).abs() < 1e-6);
    let sinop = real.hydro("SINOP").unwrap();
    assert_eq!(
        (sinop.withdrawal.at(7), sinop.max_volume.at(10), sinop.max_volume.at(11)),
        (0.0, 1012.4, 3071.2)
    );
    let filling = sinop.withdrawal.at(9) - 1012.4 / 3.0 / 2.63;
    assert!((0.0..10.0).contains(&filling), "{filling}");
    assert!(sinop.max_turbined.at(12) == 0.0 && sinop.max_turbined.at(13) > 0.0);
    let polynomial = |of: &[tailrace_case::Monthly; 5]| Polynomial(of.each_ref().map(|a| a.at(0)));
    let area = polynomial(&sinop.area).at(polynomial(&sinop.forebay).at(3071.2));
    assert!((area - 655.0).abs() < 1.0, "{area}");
}

#[test]
fn odd_values_are_kept_or_reported() {
    let Some((old, new)) = real(&OF_2018).zip(real(&OF_2023)) else {
        return;
    };
    assert!(has_note(old, NoteKind::Adjusted, "XINGO is held flat from about 5"));
    assert!(has_note(old, NoteKind::Assumed, "FUNIL starts at 420.6 hm³, below"));
    assert!(has_note(old, NoteKind::Lost, "transmission losses"));
    assert!(has_note(
        new,
        NoteKind::Adjusted,
        "J.LACERDA C (MW) is lowered to its maximum in 28 months"
    ));
    assert!(has_note(new, NoteKind::Assumed, "NORDESTE is negative in 40 months"));
    assert!(has_note(new, NoteKind::NotUsed, "volref_saz.dat"));
    let candonga = old.horizon.constraints.iter().find(|row| row.name == "re 2").unwrap();
    assert_eq!((candonga.max.at(5), candonga.max.at(6)), (0.0, f64::INFINITY));
    let piraju = new.hydro("PIRAJU").unwrap();
    assert_eq!((piraju.min_volume.at(0).round(), piraju.max_volume.at(0).round()), (105.0, 105.0));
    let curves = &new.horizon.network.tailrace_curves;
    assert_eq!(curves.iter().filter(|curves| curves.len() > 1).count(), 68);
    // An outage of 36 days from 10 October leaves 9 of 31 days, then 16 of 30.
    let angra = &old.horizon.thermal[0].max_generation;
    for (t, share) in [(9, 9.0 / 31.0), (10, 16.0 / 30.0)] {
        let rating = old.contents.fleet.units[0].months[t];
        assert!((angra.at(t) - 640.0 * (1.0 - rating.forced_outage / 100.0) * share).abs() < 0.05);
    }
}

#[test]
fn an_imported_deck_reads_back_the_same() {
    for deck in [&OF_2018, &OF_2023] {
        let Some(real) = real(deck) else { return };
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("case");
        real.deck.case.write(&path).unwrap();
        let (case, warnings) = tailrace_case::read(&path).unwrap();
        assert_eq!(warnings.len(), real.deck.case.warnings().len());
        assert!(case.data() == real.deck.case.data());
    }
}
