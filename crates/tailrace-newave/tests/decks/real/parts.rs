//! Parts of a system that are modelled, or else named in a warning.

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
fn a_channel_or_a_thermal_term_warns_also_once_imported() {
    let Some(deck) = of_2023() else { return };
    let formula =
        "RE ; 1 ; ger_usih(66) + ger_usit(1)\nRE-LIM-FORM-PER ; 1 ; 2023/10 ; 2024/01 ; 0 ; ; 5000";
    let deck = on(on(deck, "CANAL DE DESVIO"), "REST.ELETRI ESPECIAIS")
        .edit("modif.dat", " USINA    314", " USINA 314\n CDESVIO 288 13900\n USINA 314")
        .library("RESTRICAO-ELETRICA-ESPECIAL", "especial.csv", formula);
    let read = Read::of(&deck);
    let folder = tempfile::tempdir().unwrap();
    read.deck.case.write(&folder.path().join("case.xlsx")).unwrap();
    let imported = tailrace_case::read(&folder.path().join("case.xlsx")).unwrap().1;
    for words in [
        "modif.dat: lost: the diversion channel (CDESVIO) from PIMENTAL to BELO MONTE (13900 m³/s)",
        "especial.csv: lost: the whole of restricao-eletrica 1: the model has no sum with a term `ger_usit`",
    ] {
        read.warned(words);
        assert!(imported.iter().any(|warning| warning.message.contains(words)), "{imported:?}");
    }
}

#[test]
fn a_constraint_on_one_plants_flow_is_its_limit() {
    let records =
        "RHQ ; 1 ; qtur(2) + qver(2)\nRHQ-LIM-FORM-PER-PAT ; 1 ; 2020/12 ; 2020/12 ; 0 ; 30 ; 400
RHQ ; 2 ; -2qtur(2)\nRHQ-LIM-FORM-PER-PAT ; 2 ; 2020/11 ; 2020/11 ; 0 ; -80 ; -20
RHQ ; 3 ; qtur(1) + qtur(2)\nRHQ-LIM-FORM-PER-PAT ; 3 ; 2020/11 ; 2020/11 ; 0 ; 5 ; 1e30\n";
    let read = Read::of(&Miniature::usual().switch(102, true).library("RHQ", "vazao.csv", records));
    let meio = read.hydro("MEIO");
    begins(&meio.min_outflow, &[7.0, 30.0, 7.0]);
    begins(&meio.max_outflow, &[NONE, 400.0, NONE]);
    begins(&meio.operating_min_turbined, &[10.0, 0.0]);
    begins(&meio.operating_max_turbined, &[40.0, NONE]);
    read.warned("vazao.csv: lost: the whole of RHQ 3:");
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
