//! Parts of a system that are modelled, or else named in a warning.

use tailrace_case::Quantity;

use super::{CLEAN, of_2023, on};
use crate::miniature::Miniature;
use crate::{NONE, Read, begins, close, refused};

const PARKS: &str = "PEE-CAD ; 1 ; LITORAL\nPEE-POT-INST-PER ; 1 ; 2020/01 ; 2030/12 ; 10000
PEE-CONFIG-PER ; 1 ; 2020/01 ; 2030/12 ; centralizado\nPEE-CONFIG-PER ; 1 ; 2024/03 ; 2024/03 ; naoexistente
PEE-FPVP-LIN-PU-PER ; 1 ; 2020/01 ; 2030/12 ; -0.1 ; 0.08\nPEE-SUBM ; 1 ; 3\nPEE-POSTO ; 1 ; 7\n";
const LONG_PARKS: &str = "EOLICA-CADASTRO ; 7 ; LITORAL ; ; 1\nEOLICA-SUBMERCADO ; 7 ; 3
EOLICA-CADASTRO-CONJUNTO-AEROGERADORES ; 7 ; 1 ; A ; 4\nEOLICA-CADASTRO-AEROGERADOR ; 7;1;0;0;0;0; 2500 ;0;0
EOLICA-CONJUNTO-AEROGERADORES-QUANTIDADE-OPERANDO-PERIODO ; 7 ; 1 ; 2024/03 ; 2024/03 ; 0
EOLICA-FUNCAO-PRODUCAO-VENTO-POTENCIA-LINEAR-PU-PERIODO ; 7 ; 2020/01 ; 2030/12 ; -0.1 ; 0.08\n";

/// Two years whose mean is 7.5 m/s, but 10 in January.
fn winds(key: &str) -> String {
    let record = |t: usize| {
        let wind = if t.is_multiple_of(12) { 9.5 } else { 7.0 } + (t / 12) as f64;
        let [from, to] = [t, t + 1].map(|t| format!("{}/{:02}", 2000 + t / 12, t % 12 + 1));
        format!("{key} ; 7 ; {from} ; {to} ; {wind} ; 1.0\n")
    };
    (0..24).map(record).collect()
}

#[test]
fn wind_parks_come_off_the_demand() {
    let Some(deck) = of_2023() else { return };
    let with = |parks: &str, key: &str| {
        (deck.clone().library("PARQUE-EOLICO-EQUIVALENTE-CADASTRO", "eolica-cadastro.csv", parks))
            .library("POSTO-HISTORICO", "hist-ventos.csv", &winds(key))
    };
    for deck in [with(PARKS, "VENTO-HIST"), with(LONG_PARKS, "EOLICA-HISTORICO-VENTO")] {
        assert_eq!(Read::of(&deck).horizon.demand, CLEAN.horizon.demand);
        let read = Read::of(&on(deck, "GERACAO EOLICA"));
        let [plan, clean] =
            [&read, &CLEAN].map(|read| read.deck.case.plan_horizon(None, 1).unwrap());
        for (t, output) in [(0, 5000.0), (3, 7000.0), (5, 0.0), (50, 5000.0), (51, 7000.0)] {
            close(clean.demand[2][t] - plan.demand[2][t], output);
        }
        assert_eq!(read.deck.case.warnings(), CLEAN.deck.case.warnings());
    }
    let windy = on(with(PARKS, "VENTO-HIST"), "GERACAO EOLICA");
    let factors = [(1, 2.0), (2, 0.1924)].map(|(block, factor)| {
        format!("PEE-GER-PROF-PER-PAT ; 1 ; 2023/10 ; 2023/10 ; {block} ; {factor}\n")
    });
    let shaped = windy.clone().library("EOLICA-GERACAO", "eolica-geracao.csv", &factors.concat());
    let [shaped, calm] = [&shaped, &deck].map(|deck| Read::by_block(deck).horizon);
    for (block, output) in [10000.0, 962.0, 5000.0].into_iter().enumerate() {
        close(calm.block_demand(2, 0, block) - shaped.block_demand(2, 0, block), output);
    }
    let moved = windy.clone().edit("eolica-cadastro.csv", "1 ; 7", "1 ; 8");
    refused(moved.read(), "eolica-cadastro.csv, row 1: wind park 1 LITORAL has no wind");
    let mut lacking = windy;
    lacking.files.remove("eolica-cadastro.csv");
    refused(lacking.read(), "eolica-cadastro.csv: is missing");
}

#[test]
fn every_switch_that_the_model_cannot_follow_warns() {
    let Some(mut deck) = of_2023() else { return };
    let switches = [
        ("RESTRICA0 DE ITAIPU", "itaipu.dat"),
        ("BID", "bid.dat"),
        ("PERDAS P/ TRANSMISSAO", "loss.dat"),
        ("SAR", "sar.dat"),
        ("REST. EMISSAO GEE", "gee.dat"),
        ("REST. FORNEC. GAS", "clasgas.dat"),
        ("GERACAO EOLICA", "has a wind park"),
        ("REST.LPP DEFL.MAX UHE", "(LPP)"),
        ("FCF POS ESTUDO", "cortes-pos.dat"),
        ("ESTACOES BOMBEAMENTO", "pumping"),
        ("CANAL DE DESVIO", "no CDESVIO record"),
        ("REST.HID. VAZAO(RHQ)", "(RHQ) is on"),
        ("REST.HID. VOLUME(RHV)", "(RHV) is on"),
    ];
    for (label, _) in switches {
        deck = on(deck, label);
    }
    deck.files.insert("cdefvar.dat".into(), b"\n\n\n   1  1 2024 9000.00\n".into());
    let read = Read::of(&deck);
    read.warned("cdefvar.dat: lost");
    switches.iter().for_each(|(_, words)| read.warned(words));
}

#[test]
fn a_channel_and_a_thermal_term_are_modelled_also_once_imported() {
    let Some(deck) = of_2023() else { return };
    let formula =
        "RE ; 1 ; ger_usih(66) + ger_usit(1)\nRE-LIM-FORM-PER ; 1 ; 2023/10 ; 2024/01 ; 0 ; ; 5000";
    let deck = on(on(deck, "CANAL DE DESVIO"), "REST.ELETRI ESPECIAIS")
        .edit("modif.dat", " USINA    314", " USINA 314\n CDESVIO 288 13900\n USINA 314")
        .library("RESTRICAO-ELETRICA-ESPECIAL", "especial.csv", formula);
    let read = Read::of(&deck);
    assert_eq!(read.deck.case.warnings(), []);
    let pimental = read.hydro("PIMENTAL");
    assert_eq!(pimental.diversion_to.as_deref(), Some("BELO MONTE"));
    begins(&pimental.max_diversion, &[13900.0; 51]);
    let name = "restricao-eletrica 1";
    assert_eq!(read.terms(name), [("ITAIPU", 1.0), ("ANGRA 1", 1.0)]);
    assert_eq!(quantities(&read, name), [Quantity::Generation, Quantity::ThermalGeneration]);
    begins(&read.constraint(name).max, &[5000.0, 5000.0, 5000.0, 5000.0, NONE]);
    // A thermal plant's own minimum could make the cap impossible.
    close(read.constraint(name).penalty.at(0), 8914.35);
    let folder = tempfile::tempdir().unwrap();
    read.deck.case.write(folder.path()).unwrap();
    assert!(tailrace_case::read(folder.path()).unwrap().0.data() == read.deck.case.data());
}

fn quantities(read: &Read, constraint: &str) -> Vec<Quantity> {
    let terms = read.deck.case.data().constraint_terms.iter();
    terms.filter(|term| term.constraint == constraint).map(|term| term.quantity).collect()
}

#[test]
fn a_channel_opens_with_its_plants_and_leads_only_downhill() {
    let with = |record: &str| {
        Read::of(&Miniature::usual().switch(101, true).edit("modif.dat", "CDESVIO    2", record))
    };
    // BAIXO joins in March 2021.
    begins(&with("CDESVIO 3").hydro("ALTO").max_diversion, &[0.0, 0.0, 0.0, 0.0, 30.0]);
    let looped = with("CDESVIO 2 30\n USINA 2\n CDESVIO 9");
    assert_eq!(looped.hydro("MEIO").diversion_to, None);
    looped.warned("row 19: lost: the diversion channel (CDESVIO) from MEIO to plant 9, from which");
    let lost = with("CDESVIO 4");
    let words = "from ALTO to plant 4, which is not in the study";
    lost.warned(words);
    let folder = tempfile::tempdir().unwrap();
    lost.deck.case.write(&folder.path().join("case.xlsx")).unwrap();
    let imported = tailrace_case::read(&folder.path().join("case.xlsx")).unwrap().1;
    assert!(imported.iter().any(|warning| warning.message.contains(words)), "{imported:?}");
}

#[test]
fn constraints_on_flows() {
    let records = "RHQ ; 1 ; qdef(2)\nRHQ-LIM-FORM-PER-PAT ; 1 ; 2020/12 ; 2020/12 ; 0 ; 30 ; 400
RHQ ; 2 ; 2qtur(1) - qdes(1) + qdes(2)\nRHQ-LIM-FORM-PER-PAT ; 2 ; 2020/11 ; 2020/11 ; 1 ; 5 ; 40
RHQ-LIM-FORM-PER-PAT ; 2 ; 2020/11 ; 2020/11 ; 2 ; 9 ; 80
RHQ ; 3 ; qtur(1) + qbom(2)\nRHQ-LIM-FORM-PER-PAT ; 3 ; 2020/11 ; 2020/11 ; 0 ; 5 ; 1e30\n";
    let deck =
        Miniature::usual().switch(101, true).switch(102, true).library("RHQ", "vazao.csv", records);
    let read = Read::by_block(&deck);
    assert_eq!(quantities(&read, "RHQ 1"), [Quantity::Turbined, Quantity::Spill]);
    begins(&read.constraint("RHQ 1").min, &[-NONE, 30.0, -NONE]);
    begins(&read.constraint("RHQ 1").max, &[NONE, 400.0, NONE]);
    assert_eq!(read.terms("RHQ 2"), [("ALTO", 2.0), ("ALTO", -1.0)]);
    assert_eq!(quantities(&read, "RHQ 2"), [Quantity::Turbined, Quantity::Diversion]);
    let sum = read.constraint("RHQ 2");
    assert_eq!([sum.min.at(0), sum.max.at(0), sum.max.in_block(0, 0)], [8.0, 70.0, 40.0]);
    read.warned("vazao.csv: lost: the whole of RHQ 3: the model has no sum with a term `qbom`");
    // A m³/s for an hour is 0.0036 hm³, and the water is worth what it is under a floor of VMINT.
    let nearly = |value: f64, expected: f64| assert!((value / expected - 1.0).abs() < 1e-6);
    nearly(sum.penalty.at(0), 0.0036 * read.hydro("ALTO").operating_min_volume_penalty.at(1));
    let priced = Read::of(&deck.edit("penalid.dat", "OUTRA ", "RHQ   "));
    let turbined = priced.horizon.penalties.operating_min_turbined.at(0);
    nearly(priced.constraint("RHQ 2").penalty.at(0), 0.0036 * turbined * 900.0 / 1800.0);
}

#[test]
fn constraints_on_volumes() {
    let with = |formula: &str, floor: f64| {
        let records = format!("RHV;1;{formula}\nRHV-LIM-FORM-PER;1;2020/12;2020/12;{floor};5000");
        Read::by_block(&Miniature::usual().switch(103, true).library("RHV", "rhv.csv", &records))
    };
    let stored = with("2*varm(1) + varm(2)", 300.0);
    assert_eq!(stored.terms("RHV 1"), [("ALTO", 2.0)]);
    assert_eq!(quantities(&stored, "RHV 1"), [Quantity::UsefulVolume]);
    begins(&stored.constraint("RHV 1").min, &[-NONE, 300.0, -NONE]);
    let monthly = stored.constraint("RHV 1").penalty.at(1) * stored.horizon.hours[1];
    close(2.0 * monthly, stored.hydro("ALTO").operating_min_volume_penalty.at(1));
    assert_eq!(stored.deck.case.warnings(), Read::usual().deck.case.warnings());
    with("varm(1)", 1050.0).warned("rhv.csv: suspect: RHV 1 asks for more than its lakes can hold");
    let passed = with("1*vtur(1) + 2*vver(2) + varm(1)", 300.0);
    assert_eq!(passed.terms("RHV 1"), [("ALTO", 2.63), ("MEIO", 5.26), ("ALTO", 1.0)]);
    passed.warned("rhv.csv: lost: with load blocks only");
}

#[test]
fn maxpen_charges_the_curves_once_a_year() {
    for (options, month) in [("   1  11", Some(11)), ("   1    ", Some(12)), ("   0  11", None)] {
        let read = Read::of(&Miniature::usual().edit("curva.dat", "   1  11", options));
        assert_eq!(read.constraint("curva 2 VALE").charge_month, month);
        assert_eq!(read.constraint("agrint 1").charge_month, None);
        assert_eq!(read.deck.case.warnings().len(), usize::from(month.is_some()));
    }
    Read::usual().warned("curva.dat: lost: MAXPEN for the floors VMINP");
}

#[test]
fn volmin_prices_vminp_and_not_vmint() {
    let priced = Read::of(&Miniature::usual().edit("penalid.dat", "OUTRA ", "VOLMIN"));
    let [price, default] = [&priced, &Read::usual()]
        .map(|read| read.hydro("ALTO").operating_min_volume_penalty.clone());
    // VMINP passes VMINT in June 2021.
    close(price.at(6), default.at(6));
    close(price.at(7), default.at(7) * 900.0 / 3300.0);
}

#[test]
fn unknown_keywords_warn_and_a_flood_of_warnings_is_cut() {
    Read::of(&Miniature::usual().edit("expt.dat", "TEIFT", "TEIFX"))
        .warned("expt.dat, row 6: lost");
    let records: Vec<String> = ('A'..='Z').map(|letter| format!(" NOVA{letter} 1")).collect();
    let read = Read::of(&Miniature::usual().modify(&records.join("\n")));
    read.warned("modif.dat, row 17: lost: the records of the unknown keyword `NOVAA`");
    read.warned("12 more warnings");
    read.noted("`NOVAZ`");
}
