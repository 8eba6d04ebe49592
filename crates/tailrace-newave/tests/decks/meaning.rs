//! What the miniature deck means. Month 0 is November 2020.

use tailrace_case::LossKind;
use tailrace_newave::{DeckOptions, NoteKind};

use crate::miniature::Miniature;
use crate::{NONE, Read, begins, close};

/// Equivalent productivities: k × (mean level − tailrace − loss).
const ALTO: f64 = 0.009 * (209.375 - 100.0 - 2.0);
const MEIO: f64 = 0.008 * (100.0 - 50.0) * 0.98;
const BAIXO: f64 = 0.01 * (50.0 - 10.0 - 2.0);
/// ALTO's with its lake full.
const ALTO_FULL: f64 = 0.009 * (217.1875 - 102.0);

#[test]
fn settings_and_inflows() {
    let Read { deck, horizon } = Read::usual();
    let settings = &deck.case.data().settings;
    assert_eq!(settings.name, "Miniatura de ação");
    assert_eq!((horizon.start.to_string(), horizon.months), ("2020-11".into(), 50));
    assert_eq!(settings.annual_discount_rate, 0.125);
    close(0.0036 * horizon.hours[3], 2.63);
    assert_eq!(deck.history, 2001..=2010);
    assert_eq!(horizon.inflow_start.to_string(), "2006-11");
    assert_eq!((horizon.inflows[1][0], horizon.inflows[1][49]), (120.0, 169.0));
    // MEIO's gauge is below ALTO's, and stays so.
    assert_eq!(horizon.inflows[2][0], 115.0);
}

#[test]
fn the_cascade_passes_over_fictitious_and_absent_plants() {
    let read = Read::usual();
    let links = read
        .horizon
        .hydro
        .iter()
        .map(|row| (&*row.name, row.downstream.as_deref(), &*row.subsystem));
    let expected =
        [("BAIXO", None, "NORTE"), ("ALTO", Some("MEIO"), "SUL"), ("MEIO", Some("BAIXO"), "NORTE")];
    assert_eq!(links.collect::<Vec<_>>(), expected);
    begins(&read.hydro("ALTO").withdrawal, &[1.75]);
    begins(&read.hydro("MEIO").withdrawal, &[-0.25]);
    read.noted("adjusted: the withdrawals of FORA, whose status is NC, pass to BAIXO");
}

#[test]
fn a_lake_follows_its_dated_limits() {
    let read = Read::usual();
    let alto = read.hydro("ALTO");
    begins(&alto.initial_volume, &[600.0]);
    begins(&alto.min_volume, &[100.0; 9]);
    begins(&alto.max_volume, &[1100.0, 1100.0, 500.0, 500.0, 500.0, 1100.0]);
    begins(&alto.operating_min_volume, &[0.0, 200.0, 200.0, 200.0, 200.0, 200.0, 200.0, 300.0]);
    begins(&alto.min_outflow, &[11.0, 11.0, 11.0, 11.0, 13.0]);
    close(alto.min_outflow.at(49), 13.0);
    begins(&alto.max_outflow, &[NONE, NONE, NONE, 500.0]);
    begins(&alto.operating_max_turbined, &[70.0, 70.0, NONE]);
    begins(&alto.operating_min_turbined, &[15.0]);
    begins(&alto.min_generation, &[0.0, 20.0, 20.0, 25.0, 25.0]);
    begins(&alto.max_generation, &[72.0]);
    // The generators set the limit: the head at 32.5% of the useful volume is 104.64 m.
    begins(&alto.max_turbined, &[0.72 * 100.0 / (0.009 * 104.640625)]);
    assert_eq!([alto.evaporation[0].at(0), alto.evaporation[11].at(0)], [-10.0, 100.0]);
}

#[test]
fn a_plant_without_storage_sits_at_its_reference_volume() {
    let read = Read::usual();
    let meio = read.hydro("MEIO");
    for volume in [&meio.min_volume, &meio.max_volume, &meio.initial_volume] {
        begins(volume, &[64.0]);
    }
    assert_eq!(
        (meio.loss_kind, meio.loss.at(0), meio.spill_raises_tailrace),
        (LossKind::Fraction, 0.02, false)
    );
    // Kaplan turbines set the limit; CFUGA and then CMONT each take 5 m.
    let limit = |gross: f64| 0.72 * 120.0 * (0.98 * gross / 100.0).powf(0.2);
    begins(&meio.max_turbined, &[50.0, 50.0, 45.0, 40.0].map(limit));
    begins(&meio.forebay[0], &[99.0; 4]);
}

#[test]
fn a_new_plant_fills_and_then_gains_machines() {
    let read = Read::usual();
    let baixo = read.hydro("BAIXO");
    // Half of 52.6 hm³ in two months is 5 m³/s, beside withdrawals of 1 and FORA's 3.
    begins(&baixo.withdrawal, &[0.0, 0.0, 9.0, 9.0, 4.0]);
    begins(&baixo.max_volume, &[52.6, 52.6, 52.6, 52.6, 152.6]);
    begins(&baixo.min_outflow, &[0.0, 0.0, 0.0, 0.0, 7.0]);
    begins(&baixo.evaporation[10], &[0.0, 0.0, 90.0]);
    let flow = |nominal: f64| 0.72 * nominal * 0.38_f64.sqrt();
    begins(&baixo.max_turbined, &[0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 60.0, 60.0, 80.0].map(flow));
    close(baixo.max_generation.at(8), 0.72 * 70.0);
}

#[test]
fn tailraces_come_from_polinjus_or_else_the_register() {
    let read = Read::usual();
    let rows = read.deck.case.data().tailrace.iter();
    let rows = rows.map(|row| {
        (&*row.name, row.downstream_level, row.from_flow, row.to_flow, row.coefficients[0])
    });
    let expected = [
        ("ALTO", 100.0, 0.0, 100.0, 100.0),
        ("ALTO", 100.0, 100.0, 900.0, 100.8),
        ("MEIO", 48.0, 0.0, NONE, 50.0),
        ("MEIO", 51.0, 0.0, NONE, 51.0),
    ];
    assert_eq!(rows.collect::<Vec<_>>(), expected);
    begins(&read.hydro("BAIXO").tailrace[0], &[10.0]);
}

#[test]
fn thermal_plants() {
    let read = Read::usual();
    let [nuclear, lng] = &read.horizon.thermal[..] else { panic!("VELHA is left out") };
    // Half the power is out for 6 days of November and 10 of December, where IPTER adds 5%.
    begins(&nuclear.max_generation, &[81.0 * 0.9, 81.0 * (1.0 - 0.2113), 81.0 * 0.8]);
    close(nuclear.max_generation.at(14), 90.0 * 0.8);
    close(nuclear.max_generation.at(26), 50.0 * 0.8);
    begins(&nuclear.min_generation, &[30.0, 31.0, 32.0, 32.0]);
    begins(&nuclear.cost_1, &[20.0, 20.0, 21.0]);
    begins(&lng.cost_1, &[400.0, 333.0, 333.0, 401.0]);
    begins(&lng.min_generation, &[0.0, 0.0, 0.0, 0.0, 200.0, 0.0]);
    begins(&lng.committed_generation, &[70.0, 200.0, NONE]);
    assert_eq!([13, 14].map(|t| lng.max_generation.at(t)), [200.0, 0.0]);
    read.noted("adjusted: the minimum generation of GNL (MW) is lowered to its maximum in 1 month from 2021-03, by up to 50");
    read.noted("adjusted: the committed output of GNL");
}

#[test]
fn load_tiers_and_lines() {
    let horizon = Read::usual().horizon;
    let demand = |t: usize| [0, 1, 2].map(|node| horizon.demand[node][t]);
    assert_eq!([demand(0), demand(2)], [[310.0, -10.0, 0.0], [311.0, -11.0, 0.0]]);
    let first = |values: &[tailrace_case::Monthly; 4]| values.each_ref().map(|value| value.at(0));
    assert_eq!(first(&horizon.subsystems[0].tier_depth), [0.1, 0.9, 0.0, 0.0]);
    assert_eq!(first(&horizon.subsystems[0].tier_cost), [1000.0, 3000.0, 0.0, 0.0]);
    assert_eq!(first(&horizon.subsystems[2].tier_depth), [0.0; 4]);
    let lines = horizon
        .lines
        .iter()
        .map(|line| (&*line.from, &*line.to, line.min_flow.at(0), line.max_flow.at(0)));
    let expected = [
        ("SUL", "NOFICT", 0.0, 70.0),
        ("NOFICT", "SUL", 0.0, 60.0),
        ("NORTE", "NOFICT", 0.0, 50.0),
        ("NOFICT", "NORTE", 0.0, 40.0),
    ];
    assert_eq!(lines.collect::<Vec<_>>(), expected);
}

#[test]
fn limits_on_sums() {
    let read = Read::usual();
    assert_eq!(read.terms("agrint 1"), [("SUL-NOFICT", 1.0), ("NORTE-NOFICT", 0.5)]);
    // In March the first block is free, and counts at the 71 + 51/2 MW that the lines can carry.
    begins(&read.constraint("agrint 1").max, &[70.0, 70.0, NONE, NONE, 0.25 * 96.5 + 45.0]);
    begins(&read.constraint("agrint 1").penalty, &[NONE]);
    assert_eq!(read.terms("re 1"), [("ALTO", 1.0), ("MEIO", 1.0)]);
    begins(&read.constraint("re 1").max, &[90.0, 90.0, NONE]);
    let special = "restricao-eletrica 7";
    assert_eq!(read.terms(special), [("ALTO", 0.5), ("MEIO", -1.0), ("NORTE-NOFICT", 1.0)]);
    begins(&read.constraint(special).max, &[NONE, 70.0, 70.0, 70.0, NONE]);
    begins(&read.constraint(special).min, &[-NONE; 5]);
    let compulsory = read.constraint("minimum SUL-NOFICT");
    begins(&compulsory.min, &[5.0, 5.0, 6.0]);
    begins(&compulsory.penalty, &[3300.0]);
}

#[test]
fn a_storage_floor_counts_a_fictitious_lake_through_its_twin() {
    let read = Read::usual();
    let [("BAIXO", baixo), ("ALTO", alto)] = read.terms("curva 2 VALE")[..] else {
        panic!("two lakes")
    };
    close(alto, 0.5 * MEIO / 2.63);
    close(baixo, BAIXO / 2.63);
    let (floor, before) = (read.constraint("curva 2 VALE"), 0.25 * 1000.0 * alto);
    begins(&floor.min, &[before, before, before, before, before + 0.25 * 100.0 * baixo]);
    begins(&floor.penalty, &[1200.0]);
}

#[test]
fn prices_of_water() {
    let read = Read::usual();
    let (penalties, alto) = (&read.horizon.penalties, read.hydro("ALTO"));
    // The fictitious plant counts as a zero; BAIXO has not joined.
    let mean = (ALTO + MEIO) / 3.0 / 0.0036;
    begins(&penalties.min_outflow, &[2000.0 * mean]);
    begins(&alto.min_outflow_penalty, &[1500.0 * mean]);
    begins(&read.hydro("MEIO").min_outflow_penalty, &[NONE]);
    close(penalties.min_outflow.at(4), 2000.0 * (ALTO + 0.8 * MEIO + BAIXO) / 4.0 / 0.0036);
    begins(&penalties.operating_min_turbined, &[1800.0 * mean]);
    begins(&penalties.operating_max_turbined, &[3300.0 * mean]);
    begins(&penalties.max_outflow, &[3300.0 * mean]);
    begins(&penalties.withdrawal, &[3100.0 * ALTO_FULL / 0.0036]);
    begins(&penalties.min_generation, &[2500.0]);
    begins(
        &alto.operating_min_volume_penalty,
        &[3300.0 * (ALTO_FULL + 0.8 * MEIO + BAIXO) / 0.0036],
    );
    read.noted("assumed: TURBMX costs 3300 per MWh");
}

#[test]
fn final_storage_holds_whichever_month_is_last() {
    let read = Read::usual();
    let alto = read.hydro("ALTO");
    begins(&alto.min_final_volume, &[600.0, 600.0, 500.0, 500.0, 500.0, 600.0]);
    // Lakes empty and tailraces at the nominal flow; BAIXO counts once it has a machine.
    let upper = 0.009 * (201.5625 - 101.04 - 2.0) + 0.008 * 0.98 * (100.0 - 51.12);
    close(alto.min_final_volume_penalty.at(5), 900.0 * upper / 0.0036);
    close(alto.min_final_volume_penalty.at(6), 900.0 * (upper + 0.01 * (38.0 - 0.08)) / 0.0036);
    begins(&read.hydro("BAIXO").min_final_volume, &[0.0; 9]);

    let with =
        |percent| Miniature::usual().read_with(&DeckOptions { final_storage: Some(percent) });
    let horizon = with(80.0).unwrap().case.horizon(None, None).unwrap();
    assert_eq!(
        [0, 1, 2].map(|plant| horizon.hydro[plant].min_final_volume.at(49)),
        [132.6, 900.0, 0.0]
    );
    for percent in [-1.0, 101.0, f64::NAN] {
        assert!(with(percent).unwrap_err().to_string().contains("from 0 to 100"));
    }
}

#[test]
fn nothing_is_skipped_silently() {
    let read = Read::usual();
    for note in [
        "postos.dat: not used: the whole file",
        "dger.dat, row 24: not used: the setting LINE 24 = 30.0",
        "LINE 32 (line 32)",
        "modif.dat, row 17: not used: the keyword CDESVIO, which dger.dat switches off",
        "penalid.dat, row 8: not used: the keyword `OUTRA`",
        "conft.dat, row 5: not used: VELHA (3)",
        "vazoes.dat: not used: 12 months outside",
        "confhd.dat, row 5: adjusted: FICT.ALTO is dropped",
        "assumed: the inflows are those of 2006-11 to 2010-12",
    ] {
        read.noted(note);
    }
    assert!(read.deck.notes.iter().all(|note| NoteKind::of(note).is_some()));
}

#[test]
fn changes_are_runs_and_survive_a_round_trip() {
    let case = Read::usual().deck.case;
    let caps =
        case.data().changes.iter().filter(|row| row.name == "ALTO" && row.field == "max_volume");
    let caps: Vec<_> = caps.map(|row| format!("{} {:?} {}", row.from, row.to, row.value)).collect();
    assert_eq!(caps, ["2021-01 Some(2021-03) 500"]);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("case");
    case.write(&path).unwrap();
    assert!(!tailrace_newave::is_deck(&path));
    assert_eq!(tailrace_case::read(&path).unwrap().0.data(), case.data());
}
