//! Keywords, switches and oddities that the usual miniature leaves out.

use crate::miniature::Miniature;
use crate::{NONE, Read, begins, close};

#[test]
fn undated_records_change_the_register() {
    let records = " VOLMIN 200 'h'\n VOLMAX 50 '%'\n NUMCNJ 3\n NUMMAQ 1 1\n NUMMAQ 0 2\n NUMMAQ 1 3\n POTEFE 80 1\n \
                   POTEFE 30 3\n PRODESP 0.0085\n TEIF 0\n IP 50\n PERDHIDR 1.5\n NUMBAS 1\n COEFEVAP 77 2\n \
                   VOLCOTA 2.1D+02 1.d-2 0 0 -.1E-17\n COTAREA 0.64 0. 0. 0. 0.\n VAZMINT 5 2021 20 15";
    let read = Read::of(&Miniature::usual().modify(records));
    let alto = read.hydro("ALTO");
    for (field, value) in [
        (&alto.min_volume, 200.0),
        (&alto.max_volume, 650.0),
        (&alto.initial_volume, 425.0),
        (&alto.max_generation, 55.0),
        (&alto.productivity, 0.0085),
        (&alto.loss, 1.5),
        (&alto.evaporation[1], 77.0),
        (&alto.forebay[0], 210.0),
        (&alto.forebay[1], 0.01),
        (&alto.area[0], 0.64),
    ] {
        begins(field, &[value]);
    }
    // A dated share refers to the new range, wherever its record stands.
    close(alto.max_volume.at(2), 380.0);
    close(alto.min_outflow.at(6), 20.0);
    read.warned("lost: second, smaller minimum outflows");
    read.noted("adjusted: VMAXT of ALTO (hm³) is brought within the lake's range");
}

#[test]
fn a_lake_may_lose_all_its_useful_volume() {
    let read = Read::of(
        &Miniature::usual().modify(" VOLMIN 2000 'h'\n VOLMAX 2000 'h'\n VOLCOTA 210 0 0 0 0"),
    );
    let alto = read.hydro("ALTO");
    begins(&alto.max_volume, &[2000.0; 4]);
    begins(&alto.max_turbined, &[72.0 / (0.009 * 108.0)]);
    read.noted("not used: the volume limits of ALTO");
}

#[test]
fn an_expanding_plant_starts_with_what_nummaq_gives_it() {
    let deck = Miniature::usual().edit("confhd.dat", "50.00   EX", "50.00   EE").edit(
        "exph.dat",
        "9999\n",
        "9999\n   1 ALTO                                    1/2021   50.0   2  1\n9999\n",
    );
    begins(&Read::of(&deck).hydro("ALTO").max_generation, &[NONE, NONE, 36.0]);
    begins(
        &Read::of(&deck.modify(" NUMMAQ 1 1")).hydro("ALTO").max_generation,
        &[36.0, 36.0, 72.0],
    );
}

#[test]
fn a_filling_under_way_takes_what_is_left_in_the_months_left() {
    let read = Read::of(&Miniature::usual().edit("exph.dat", " 1/2021       2", " 9/2020       3"));
    begins(&read.hydro("BAIXO").withdrawal, &[14.0, 4.0]);
}

#[test]
fn switches_turn_files_and_keywords_off() {
    let off = [33, 41, 43, 47, 51, 55, 57, 64, 87, 88, 97];
    let mut deck = off
        .into_iter()
        .fold(Miniature::usual(), |deck, line| deck.switch(line, false))
        .switch(63, true);
    *deck.file("curva.dat") = b" ".to_vec();
    deck.files.remove("ghmin.dat");
    let read = Read::of(&deck);
    let alto = read.hydro("ALTO");
    for floor in
        [&alto.withdrawal, &alto.min_outflow, &alto.min_generation, &alto.operating_min_turbined]
    {
        begins(floor, &[0.0; 9]);
    }
    for cap in [
        &alto.max_outflow,
        &alto.operating_max_turbined,
        &read.horizon.thermal[1].committed_generation,
    ] {
        begins(cap, &[NONE; 9]);
    }
    close(alto.operating_min_volume.at(9), 200.0);
    begins(&read.horizon.thermal[0].max_generation, &[81.0 * 0.8]);
    assert_eq!((read.horizon.demand[0][0], read.horizon.constraints.len()), (300.0, 2));
    read.noted("curva.dat: not used: the whole file, which dger.dat switches off");
    read.noted("not used: the keyword TURBMAXT, which dger.dat switches off");
    read.noted("restricao-eletrica.csv: not used");
}

#[test]
fn confhd_can_switch_a_plants_records_off() {
    let read =
        Read::of(&Miniature::usual().edit("confhd.dat", "50.00   EX      1", "50.00   EX      0"));
    begins(&read.hydro("ALTO").min_outflow, &[7.0; 9]);
    read.noted("not used: the records of ALTO");
}

#[test]
fn initial_storage_by_ree() {
    begins(&Read::of(&Miniature::usual().switch(22, false)).hydro("ALTO").initial_volume, &[400.0]);
}

#[test]
fn blank_history_years_come_from_postos() {
    let read = Read::of(&Miniature::usual().edit("confhd.dat", "     2001     2010", "        0"));
    assert_eq!(read.deck.history, 2002..=2009);
    assert_eq!(read.deck.case.data().inflows.columns[1].1[0], 62.0);
}

#[test]
fn seasonal_durations_in_either_layout() {
    let head = " H\n H\n  2\n H\n H\n H\n";
    let by_block = format!("    {}\n    {}\n", "  0.7500".repeat(12), "  0.2500".repeat(12));
    for rows in [by_block, " JAN  0.7500  0.2500\n".repeat(12)] {
        let mut deck = Miniature::usual().switch(40, false);
        *deck.file("patamar.dat") = format!("{head}{rows}").into_bytes();
        close(Read::of(&deck).hydro("ALTO").min_generation.at(40), 35.0);
    }
}

#[test]
fn a_constraint_that_could_be_impossible_is_priced() {
    let floored = Miniature::usual().edit("restricao-eletrica.csv", "2 ; -1.1e30", "2 ; 40");
    let read = Read::of(&floored);
    // The first block has no floor, and counts at the least that the sum can be.
    close(read.constraint("restricao-eletrica 7").min.at(1), 0.25 * -72.0 + 0.75 * 40.0);
    begins(&read.constraint("restricao-eletrica 7").penalty, &[6600.0]);
    let read = Read::of(&floored.edit("penalid.dat", "OUTRA ", "ELETRI"));
    begins(&read.constraint("restricao-eletrica 7").penalty, &[900.0]);
    begins(&read.constraint("re 1").penalty, &[900.0]);
}

#[test]
fn a_formula_with_an_unknown_term_is_left_out_whole() {
    let read =
        Read::of(&Miniature::usual().edit("restricao-eletrica.csv", "ger_usih(2)", "ger_pee(2)"));
    assert_eq!(read.terms("restricao-eletrica 7"), []);
    read.warned("no sum with a term `ger_pee`");
}

#[test]
fn tailraces_that_leave_all_sense_are_held_flat() {
    let last = |read: &Read, name: &str| {
        let mut rows = read.deck.case.data().tailrace.iter();
        rows.rfind(|row| row.name == name).unwrap().clone()
    };
    // 10 + 0.004·Q² meets BAIXO's lake at 100 m³/s.
    let read = Read::of(&Miniature::usual().register(3, 556, 0.004_f32.to_le_bytes()));
    assert!((98.0..100.0).contains(&last(&read, "BAIXO").to_flow));
    read.noted("where it would pass the plant's own lake");
    // 99.8 + 0.014·Q − 0.00002·Q² peaks at 350 m³/s.
    let read = Read::of(&Miniature::usual().edit(
        "polinjus.csv",
        "0.1008E+03;.2E-02;0",
        "99.8;.014;-2e-5",
    ));
    assert!((345.0..355.0).contains(&last(&read, "ALTO").to_flow));
    let read = Read::of(&Miniature::usual().edit("polinjus.csv", "0.1008E+03", "100.9"));
    close(last(&read, "ALTO").coefficients[0], 100.8);
    read.noted("adjusted: a segment of ALTO is moved by -0.100 m");
}

#[test]
fn repeated_names_short_tiers_and_stray_digits() {
    let deck = Miniature::usual()
        .edit("confhd.dat", "MEIO", "Alto")
        .edit("sistema.dat", "0.100 0.900", "0.100 0.500")
        .edit("re.dat", "0      90.00      REGRA", "0           1234.5");
    let read = Read::of(&deck);
    assert_eq!(read.hydro("ALTO").downstream.as_deref(), Some("Alto (2)"));
    begins(&read.horizon.subsystems[0].tier_depth[1], &[0.9]);
    begins(&read.constraint("re 1").max, &[1234.5]);
    read.noted("assumed: the limit is one column out of place");
}
