//! Slips that could pass unseen: the clean deck's case, a warning or an error.

use super::{CLEAN, clean, of_2023, unchanged};
use crate::miniature::Miniature;
use crate::{Read, begins, refused};

#[test]
fn dger_is_read_by_its_labels_and_words() {
    let Some(deck) = of_2023() else { return };
    for (from, to) in [
        ("DESCONTO-%    12.0", "DESCONTO-%\t12.0"),
        ("DESCONTO-%    12.0", "DESCONTO-%    \t12.0"),
        ("DESCONTO-%    12.0", "DESCONTO-%  12.0"),
        ("ADICIONAL   1", "ADICIONAL\t1"),
        ("ADICIONAL   1   (", "ADICIONAL   1SIM("),
        ("MES INICIO DO ESTUDO", "MÊS INÍCIO DO ESTUDO"),
        ("AGRUPAMENTO LIVRE", "\nAGRUPAMENTO LIVRE"),
        ("AGRUPAMENTO LIVRE", "OUTRA COISA             0\nAGRUPAMENTO LIVRE"),
        ("TIPO DE EXECUCAO", "A second title\nTIPO DE EXECUCAO"),
        ("REST. TURBINAMENTO", "COMP. COR. CRUZ.        0\nREST. TURBINAMENTO"),
        ("IMPRIME MERCADOS        1\n", ""),
        ("CONSIDERA GHMIN", "DELTA ZSUP     "),
    ] {
        unchanged(&deck.clone().edit("dger.dat", from, to));
    }
    for (from, to, expected) in [
        (
            "DESCONTO-%    12.0",
            "DESCONTO-%    12,5",
            "row 26, column `22-25`: the discount rate is `12,5`",
        ),
        (
            "ADICIONAL   1",
            "ADICIONAL        1",
            "row 51, column `22-25`: `CONS. CARGA ADICIONAL` lies past",
        ),
        ("CVAR                    1", "CVAR 1", "row 61, column `22-25`"),
        ("No. DE ANOS POS         5\n", "", "row 9: the setting that belongs on line 9 is missing"),
        (
            "No. DE ANOS POS  ",
            "No. DE ANOS POS         3\nNo. DE ANOS POS  ",
            "has another value on line 9",
        ),
    ] {
        refused(deck.clone().edit("dger.dat", from, to).read(), expected);
    }
}

#[test]
fn accents_move_no_column_whether_padded_in_letters_or_bytes() {
    let Some(deck) = of_2023() else { return };
    for name in ["EMBORCAÇÃO  ", "EMBORCAÇÃO", "EMBORCAC\u{327}A\u{303}O  "] {
        let edited = (deck.clone().edit("confhd.dat", "EMBORCACAO  ", name))
            .edit("term.dat", "ANGRA 2", "ÂNGRÃ 2")
            .edit("clast.dat", "Gas   ", "Gás   ")
            .edit("manutt.dat", "POVOACAO SA", "POVOAÇÃO SA")
            .edit("exph.dat", "JURUENA", "JURUÊNÁ")
            .edit("arquivos.dat", "CONFIGURACAO HIDRAULICA", "CONFIGURAÇÃO HIDRÁULICA");
        let read = Read::of(&edited);
        assert!(
            read.horizon.thermal == CLEAN.horizon.thermal
                && read.horizon.inflows == CLEAN.horizon.inflows
        );
        let network = |read: &Read| {
            (read.horizon.network.downstream.clone(), read.horizon.network.hydro_subsystem.clone())
        };
        assert_eq!(network(&read), network(&CLEAN));
        let plant =
            read.horizon.hydro.iter().find(|plant| plant.name.starts_with("EMBORCA")).unwrap();
        assert_eq!(plant.initial_volume, CLEAN.hydro("EMBORCACAO").initial_volume);
        assert_eq!(read.hydro("JURUENA").max_turbined, CLEAN.hydro("JURUENA").max_turbined);
    }
}

#[test]
fn a_tab_before_a_value_is_an_error_and_before_a_remark_is_none() {
    let usual = Miniature::usual;
    for (file, from, to, place) in [
        ("expt.dat", "12 2020 12", "12 2020\t12", "expt.dat, row 5, column `28`: a tab"),
        (
            "penalid.dat",
            "2000.00                2",
            "2000.00\t2",
            "penalid.dat, row 4, column `23`: a tab",
        ),
        ("c_adic.dat", "2021        12", "2021\t12", "c_adic.dat, row 5, column `5`: a tab"),
    ] {
        refused(usual().edit(file, from, to).read(), place);
    }
    let remark = usual().edit("re.dat", "90.00      REGRA", "90.00\tREGRA").edit(
        "modif.dat",
        "VAZMIN      10",
        "VAZMIN\t10",
    );
    assert_eq!(remark.read().unwrap().case.data(), usual().read().unwrap().case.data());
}

#[test]
fn values_that_stop_short_are_never_zero_in_silence() {
    let Some(deck) = of_2023() else { return };
    let four_years = deck.clone().edit("clast.dat", "   31.17\n", "\n");
    refused(
        four_years.read(),
        "clast.dat, row 3, column `63-69`: the cost of ANGRA 1 in 2027 is missing",
    );
    for (file, from, to, expected) in [
        ("c_adic.dat", "    2380    3080", "    2380", "the row ends before 2027-12"),
        ("agrint.dat", "17659.  17859.", "17659.        ", "a block's limit is blank"),
        ("expt.dat", "640.00 10", "       10", "POTEF is blank"),
        ("c_adic.dat", "   1  SUDESTE", " 999\n   1  SUDESTE", "follows the closing line"),
    ] {
        Read::of(&deck.clone().edit(file, from, to)).warned(expected);
    }
    let shifted = deck.edit("arquivos.dat", "ARQUIVO DSVAGUA", "\nARQUIVO DSVAGUA");
    refused(shifted.read(), "names penalid.dat, which belongs on line 29");
}

#[test]
fn a_missing_header_line_costs_no_record() {
    let Some(mut deck) = of_2023() else { return };
    let files = "confhd conft term clast exph expt manutt dsvagua penalid agrint ghmin re";
    for name in files.split(' ') {
        let file = deck.file(&format!("{name}.dat"));
        file.drain(..=file.iter().position(|&byte| byte == b'\n').unwrap());
    }
    let read = unchanged(&deck);
    read.warned("conft.dat, row 2: suspect: a header line is missing");
    assert_eq!(read.deck.case.warnings().len(), 12);
}

#[test]
fn text_may_be_utf_16() {
    let Some(mut deck) = of_2023() else { return };
    for (name, bytes) in &mut deck.files {
        if !["hidr.dat", "vazoes.dat", "postos.dat"].contains(&name.as_str()) {
            let text = format!("\u{feff}{}", String::from_utf8_lossy(bytes));
            *bytes = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        }
    }
    assert_eq!(unchanged(&deck).deck.case.warnings(), []);
}

#[test]
fn a_post_study_row_may_be_labelled_9999() {
    let Some(mut deck) = of_2023() else { return };
    for file in ["c_adic.dat", "sistema.dat", "ghmin.dat"] {
        let text = String::from_utf8(deck.file(file).clone()).unwrap();
        *deck.file(file) = text.replace("POS ", "9999").into();
    }
    unchanged(&deck);
}

#[test]
fn the_gauges_are_counted_from_the_flows() {
    let Some(mut deck) = of_2023() else { return };
    unchanged(&deck.clone().edit("dger.dat", "1931   0", "1931   1")).warned("it has 320 gauges");
    let wide =
        deck.file("vazoes.dat").chunks(1280).flat_map(|row| [row, &[0; 1120]].concat()).collect();
    *deck.file("vazoes.dat") = wide;
    unchanged(&deck).warned("vazoes.dat: suspect: it has 600 gauges");
}

#[test]
fn fictitious_plants_are_known_by_what_they_are() {
    let Some(deck) = of_2023() else { return };
    for prefix in ["FIC  ", "COPY "] {
        let mut deck = deck.clone();
        let text = String::from_utf8(deck.file("confhd.dat").clone()).unwrap();
        *deck.file("confhd.dat") = text.replace("FICT.", prefix).into();
        unchanged(&deck);
    }
}

#[test]
fn a_plant_on_the_empty_gauge_passes_on_what_it_receives() {
    let Some(deck) = of_2023() else { return };
    let read = Read::of(&deck.edit("confhd.dat", "ITUTINGA        2", "ITUTINGA      300"));
    let case = &read.deck.case;
    let index = |name: &str| case.data().hydro.iter().position(|plant| plant.name == name).unwrap();
    let (plant, above) = (index("ITUTINGA"), index("CAMARGOS"));
    assert_eq!(case.data().inflows.columns[plant].1, clean().inflows.columns[above].1);
    assert_eq!(case.recent_inflows()[plant], case.recent_inflows()[above]);
}

#[test]
fn a_register_needs_only_the_decks_records() {
    let Some(deck) = of_2023() else { return };
    let resized = |length: usize| {
        let mut deck = deck.clone();
        deck.file("hidr.dat").resize(length, 0);
        deck
    };
    for length in [592 * 792, 320 * 792 + 3, 320 * 792 - 3, 600 * 792 - 3] {
        unchanged(&resized(length));
    }
    refused(resized(300 * 792).read(), "too short: its 237600 bytes end after 300 whole records");
}

#[test]
fn blank_dates() {
    let blank = Miniature::usual()
        .edit("agrint.dat", "11 2020 12 2020", "        12 2020")
        .edit("re.dat", "11 2020 12 2020", "           2020")
        .edit("expt.dat", "11 2020 12 2021", "        12 2021");
    assert_eq!(blank.read().unwrap().case.data(), Read::usual().deck.case.data());
    let read = Read::of(&blank.edit("clast.dat", "  12 2020   1 2021", ""));
    begins(&read.horizon.thermal[1].cost_1, &[333.0, 400.0, 401.0]);
}

#[test]
fn only_a_record_that_is_cut_is_called_so() {
    let Some(deck) = of_2023() else { return };
    let ending = |file: &str, dropped: usize| {
        let mut deck = deck.clone();
        let length = deck.file(file).trim_ascii_end().len();
        deck.file(file).truncate(length - dropped);
        deck
    };
    for file in ["penalid.dat", "modif.dat", "expt.dat", "conft.dat", "confhd.dat", "clast.dat"] {
        assert_eq!(unchanged(&ending(file, 0)).deck.case.warnings(), CLEAN.deck.case.warnings());
    }
    Read::of(&ending("penalid.dat", 5))
        .warned("penalid.dat, row 62: suspect: the file ends within");
    refused(
        ending("penalid.dat", 1).read(),
        "penalid.dat, row 62, column `37-39`: the file ends within",
    );
}
