//! The miniature's text files.

use super::Layout;

fn twelve(label: impl std::fmt::Display, indent: usize, width: usize, value: f64) -> String {
    format!("{:indent$}{}\n", label.to_string(), format!("{value:width$}").repeat(12))
}

fn headers(count: usize) -> String {
    " HEADER\n".repeat(count)
}

fn dger(layout: Layout) -> String {
    let (length, electrical) = match layout.version {
        24 => (66, 0),
        29 => (104, 97),
        _ => (102, 95),
    };
    let on = [22, 33, 40, 41, 43, 47, 51, 55, 57, 61, 64, 87, 88];
    let line = |number: usize| {
        let value = match number {
            4 => format!("{:4}", layout.years),
            6 => "  11".into(),
            7 => "2020".into(),
            21 => format!("2001   {}", u8::from(layout.gauges == 600)),
            24 => " 30.0   80.0".into(),
            26 => " 12.5".into(),
            _ => format!("{:4}", u8::from(on.contains(&number) || number == electrical)),
        };
        let seed = layout.version == 29 && matches!(number, 91 | 92);
        let label = if seed { "SEMENTE".into() } else { format!("LINE {number}") };
        format!("{label:21}{value}\n")
    };
    "Miniatura de ação\n".to_owned() + &(2..=length).map(line).collect::<String>()
}

fn arquivos() -> String {
    let names = "dger sistema confhd modif conft term clast exph expt patamar - - - - - - - manutt \
                 - - - - c_adic loss gtminpat - - dsvagua penalid curva agrint adterm ghmin - cvar ree re";
    let line = |name| format!("{:30}{name}.dat\n", "");
    names.split_whitespace().map(line).collect()
}

fn sistema(layout: Layout) -> String {
    let years = |value: f64| -> String {
        (0..layout.years).map(|year| twelve(2020 + year, 6, 8, value + year as f64)).collect()
    };
    let separator = if layout.version == 29 { "   1  11               1\n" } else { "\n" };
    let pair = |a: usize, b: usize, flag: u8, there: f64, back: f64| {
        format!("{a:4}{b:4}{flag:16}\n{}{separator}{}", years(there), years(back))
    };
    let (next, after) = (format!(" 999\n{}", headers(3)), twelve("POS", 6, 8, 9999.0));
    let tiers = "0 1000.00 3000.00    0.00    0.00 0.100 0.900 0.000 0.000";
    [
        format!("{0}   2\n{0}", headers(3)),
        format!(" 1   SUL         {tiers}\n   2 NORTE       {tiers}\n  11 NOFICT      1\n{next}"),
        pair(1, 11, 0, 70.0, 60.0)
            + &pair(2, 11, 0, 50.0, 40.0)
            + &pair(1, 11, 1, 5.0, 0.0)
            + &next,
        format!("   1\n{}{after}   2\n{}{after}{next}", years(300.0), years(100.0)),
        format!("   2    1  EOL\n{}   2    2  UFV\n{} 999\n", years(80.0), years(30.0)),
    ]
    .concat()
}

fn patamar(layout: Layout) -> String {
    let years = |rows: &dyn Fn(usize) -> String| -> String {
        (2020..2020 + layout.years).map(rows).collect()
    };
    let durations =
        years(&|year| format!("{year}{}\n    {}\n", "  0.2500".repeat(12), "  0.7500".repeat(12)));
    let set = |codes: &str, factors: [f64; 2]| {
        let [first, second] = factors.map(|factor| format!(" {factor:.4}").repeat(12));
        format!("{codes}\n{}", years(&|year| format!("{year:7}{first}\n{:7}{second}\n", "")))
    };
    [
        format!("{}  2\n{}{durations}{}", headers(2), headers(3), headers(4)),
        set("   1", [1.3, 0.9]) + &set("   2", [1.6, 0.8]),
        format!("9999\n{}{}", headers(5), set("   1  11", [0.4, 1.2])),
        format!("9999\n{}{}9999\n", headers(4), set("   2   2", [0.1, 1.3])),
    ]
    .concat()
}

const MODIF: &str = " USINA      1                               ALTO
 VAZMIN      10
 VAZMINT   1 2019   11.00
 VAZMINT   3 2021   12.00
 VAZMINT   3 2021   13.00
 VAZMINT   1 POS    99.00
 VMAXT     1 2021  40.000 '%'
 vmaxt     4 2021  1100.0 'h'
 VMINT    12 2020  10.000 '%'
 VMINP     6 2021  20.000 '%'
 TURBMAXT 11 2020   40.00  80.00
 TURBMAXT  1 2021 9999.00
 TURBMINT 11 2020   15.00
 VAZMAXT   2 2021  500.00
 CDESVIO    2  30.0
 USINA      9                               FICT.ALTO
 VOLMAX   50.000 '%'
 USINA      2                               MEIO
 CFUGA     1 2021   55.00
 CMONT     2 2021   95.00
";

pub const POLINJUS: &str = " & Usina;Indice
 HIDRELETRICA-CURVAJUSANTE                   ;0001;001;  100.0
 HIDRELETRICA-CURVAJUSANTE-POLINOMIOPORPARTES;0001;001;002
HIDRELETRICA-CURVAJUSANTE-POLINOMIOPORPARTES-SEGMENTO;0001;001; 1;   0.000; 100.000;0.1E+03;.1E-01;0;0;0
HIDRELETRICA-CURVAJUSANTE-POLINOMIOPORPARTES-SEGMENTO;0001;001; 2; 100.000; 900.000;0.1008E+03;.2E-02;0;0;0
";

pub const ELECTRICAL: &str = "& formulas
RE ; 7 ; 1.0ener_interc(2,11) + 0.5ger_usih(1) - ger_usih(2)

RE-HORIZ-PER ; 7 ; 2020/12 ; 2021/02
RE-LIM-FORM-PER-PAT ; 7 ; 2020/11 ; 2021/06 ; 1 ; -1.1e30 ; 40
RE-LIM-FORM-PER-PAT ; 7 ; 2020/11 ; 2021/06 ; 2 ; -1.1e30 ; 80
";

pub fn hydro_files(layout: Layout) -> Vec<(&'static str, String)> {
    let (two, three, last) = (headers(2), headers(3), layout.gauges);
    let years = 2020..2020 + layout.years;
    let flows = |code: usize, flow: f64| -> String {
        let row = |year| twelve(format!("{year}{code:5}"), 9, 7, flow).replace('\n', "    1\n");
        years.clone().map(row).collect()
    };
    let withdrawals = [(1, -1.5), (1, -0.25), (9, -1.75), (2, 0.25), (4, -3.0), (3, -1.0)];
    let floors: String = years.clone().map(|year| twelve(year, 5, 6, 25.0)).collect();
    vec![
        (
            "confhd.dat",
            format!(
                "{two}\
\x20   3 BAIXO        {last:4}     0    2   0.00   NE      0     2001     2010
    1 ALTO            1     0    1  50.00   EX      1     2001     2010
    9 FICT.ALTO       1     2    2  50.00   EX      1     2001     2010
    2 MEIO            2     4    2 100.00   EX      1     2001     2010
    4 FORA            4     3    2   0.00   NC      0     2001     2010
"
            ),
        ),
        ("ree.dat", format!("{three}   1 SERRA          1\n   2 VALE           2\n 999\n")),
        ("modif.dat", two.clone() + MODIF),
        (
            "exph.dat",
            format!(
                "{three}\
\x20  3 BAIXO         1/2021       2     50.0
                                             5/2021   50.0   1  1
   3                                        07/2021   20.0   1  2
9999
"
            ),
        ),
        (
            "dsvagua.dat",
            format!("{two}{}9999\n", withdrawals.map(|(code, flow)| flows(code, flow)).concat()),
        ),
        ("ghmin.dat", format!("{two}  1  12 2020  0    20.0\n  1   2 2021  1    40.0\n999")),
        (
            "penalid.dat",
            format!(
                "{two} DESVIO        3100.00
 VAZMIN        2000.00                2
 VAZMIN        1500.00                1
 TURBMN        1800.00
 GHMIN         2500.00                1
 OUTRA          900.00
"
            ),
        ),
        (
            "curva.dat",
            format!(
                "{0}   1  11   1\n{two}   2       1200.00\n 999\n{three}   2\n{floors}9999\n",
                headers(1)
            ),
        ),
    ]
}

pub fn thermal_files(layout: Layout) -> Vec<(&'static str, String)> {
    let two = headers(2);
    let costs = |first: usize| -> String {
        (0..layout.years).map(|year| format!("{:8.2}", (first + year) as f64)).collect()
    };
    let minima = "   0.00".repeat(10) + "  30.00  31.00  32.00";
    vec![
        (
            "conft.dat",
            format!(
                "{two}\
\x20   1 NUCLEAR 1         1     EX      1
    2 GNL               2     EE      5
    3 VELHA             2     NC      3
"
            ),
        ),
        (
            "term.dat",
            format!(
                "{two}   1 NUCLEAR 1      100.  90.   10.00  20.00{minima}
   2 GNL            999. 100.    0.00   0.00{minima}
"
            ),
        ),
        (
            "expt.dat",
            format!(
                "{two}   2 POTEF   200.00 11 2020 12 2021
   2 GTMIN  0250.00  3 2021  3 2021
   1 IPTER     5.00 12 2020 12 2020
   1 TEIFT     0.00  1 2022
   1 FCMAX    50.00  1 2023
"
            ),
        ),
        (
            "manutt.dat",
            format!("{two}13EMPRESA          1NUCLEAR 1         1 25112020  16     50.00\n"),
        ),
        (
            "clast.dat",
            format!(
                "{two}    1 NUCLEAR 1    Nuclear   {}\n    5 GNL          Gas       {}\n 9999\n{two}\
\x20   5    333.00  12 2020   1 2021\n",
                costs(20),
                costs(400)
            ),
        ),
        (
            "adterm.dat",
            format!(
                "{two}    2  GNL           2
                             40.00       80.00
                            300.00      300.00
 9999
"
            ),
        ),
    ]
}

pub fn system_files(layout: Layout) -> Vec<(&'static str, String)> {
    let (two, three) = (headers(2), headers(3));
    let years = 2020..2020 + layout.years;
    let added = |value| -> String { years.clone().map(|year| twelve(year, 6, 8, value)).collect() };
    let caps = match layout.version {
        30 => format!("{two}999\n{two}999\n"),
        _ => format!(
            "{two}  1     1   2\n999\n{two}  1 11 2020 12 2020 0      90.00      REGRA\n999\n"
        ),
    };
    vec![
        ("caso.dat", "arquivos.dat\n".into()),
        ("arquivos.dat", arquivos()),
        ("dger.dat", dger(layout)),
        ("sistema.dat", sistema(layout)),
        ("patamar.dat", patamar(layout)),
        ("c_adic.dat", format!("{two}   1  SUL  ANDE\n{}   1\n{} 999\n", added(12.0), added(-2.0))),
        (
            "agrint.dat",
            format!(
                "{three}   1   1  11  1.0000\n   1   2  11  0.5000\n 999\n{three}\
\x20  1  11 2020 12 2020     40.     80.\n   1   2 2021  2 2021     -1.     -1.\n   1   3 2021             -1.     60.\n 999\n"
            ),
        ),
        ("re.dat", caps),
        ("cvar.dat", format!("{two}        25.0   35.0\n")),
    ]
}
