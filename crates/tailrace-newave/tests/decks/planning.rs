//! What a plan takes from a deck: post-study years, the risk and the recent inflows.

use tailrace_case::{Horizon, Risk};

use crate::miniature::Miniature;
use crate::{NONE, Read};

/// The miniature's study has 50 months, so this is the first post-study January.
const POST: usize = 50;

fn planned(deck: &Miniature) -> Horizon {
    let case = deck.read().unwrap().case;
    let folder = tempfile::tempdir().unwrap();
    case.write(&folder.path().join("case")).unwrap();
    let imported = tailrace_case::read(&folder.path().join("case")).unwrap().0;
    let [direct, imported] = [case, imported].map(|case| case.plan_horizon(None, 2).unwrap());
    assert_eq!(format!("{direct:?}"), format!("{imported:?}"));
    direct
}

fn with_trend() -> Miniature {
    let mut deck = Miniature::usual().edit(
        "dger.dat",
        "LINE 34                 0",
        "LINE 34                 2",
    );
    let row = |gauge: usize| {
        let flows: String =
            (1..=12).map(|month| format!("{:10.2}", (gauge + month) as f64)).collect();
        format!("{gauge:5}{:13}{flows}\n", "")
    };
    let text = format!("\n\nMESPLAN = 11  ANOPLAN = 2020\n{}", [1, 2, 320].map(row).concat());
    deck.files.insert("vazpast.dat".into(), text.into());
    deck.edit(
        "arquivos.dat",
        &format!("manutt.dat\n{0:30}-.dat\n{0:30}-", ""),
        &format!("manutt.dat\n{0:30}-.dat\n{0:30}vazpast", ""),
    )
}

#[test]
fn post_study_years_take_pos_rows_and_repeat_the_rest() {
    let seasonal = " VMAXT 3 2024 50 '%'\n VMAXT 5 2024 100 '%'";
    let own_load = Miniature::usual().modify(seasonal);
    let mut same_load = own_load.clone();
    for load in ["     304", "     104"] {
        same_load = same_load.edit("sistema.dat", &"    9999".repeat(12), &load.repeat(12));
    }
    for (deck, demand) in [(own_load, 9999.0 + 10.0), (same_load, 304.0 + 10.0)] {
        let plan = planned(&deck);
        let alto = plan.hydro.iter().find(|plant| plant.name == "ALTO").unwrap();
        for january in [POST, POST + 12] {
            assert_eq!(plan.demand[0][january + 5], demand);
            assert_eq!(alto.min_outflow.at(january + 5), 99.0);
            assert_eq!(
                [1, 2, 3, 4].map(|t| alto.max_volume.at(january + t)),
                [1100.0, 600.0, 600.0, 1100.0]
            );
            assert_eq!(
                (alto.withdrawal.at(january), plan.lines[0].max_flow.at(january)),
                (1.75, 74.0)
            );
        }
    }
}

#[test]
fn what_is_built_in_the_last_year_stays_built() {
    let late = Miniature::usual()
        .edit("exph.dat", " 1/2021", " 3/2024")
        .edit("exph.dat", " 5/2021", " 7/2024")
        .edit("expt.dat", "11 2020 12 2021", " 6 2024        ");
    let plan = planned(&late);
    let baixo = plan.hydro.iter().find(|plant| plant.name == "BAIXO").unwrap();
    assert!(baixo.withdrawal.at(POST - 10) == 9.0 && baixo.max_turbined.at(POST - 12) == 0.0);
    for t in POST..POST + 24 {
        assert_eq!(baixo.max_turbined.at(t), baixo.max_turbined.at(POST - 1));
        assert_eq!((baixo.max_volume.at(t), baixo.withdrawal.at(t)), (152.6, 4.0));
        assert_eq!(baixo.evaporation[0].at(t), -10.0);
        let unit = &plan.thermal[1];
        assert_eq!((unit.max_generation.at(t), unit.committed_generation.at(t)), (200.0, NONE));
    }
}

#[test]
fn the_risk_is_neutral_constant_or_by_month() {
    let risks = |deck: &Miniature| deck.read().unwrap().case.risks(POST + 13);
    assert_eq!(risks(&Miniature::usual()), [Risk { alpha: 0.25, lambda: 0.35 }; POST + 13]);
    assert_eq!(risks(&Miniature::usual().switch(61, false)), [Risk::NEUTRAL; POST + 13]);
    let mut deck = Miniature::usual().edit(
        "dger.dat",
        "LINE 61                 1",
        "LINE 61                 2",
    );
    for first in [10.0, 40.0] {
        deck.file("cvar.dat").extend(b"TITLE\nMONTHS\n");
        for (label, step) in ["2020", " 2021", "2022", "2023", "2024", "9999"].into_iter().zip(0..)
        {
            let values = format!("{:7.1}", first + f64::from(step)).repeat(12);
            deck.file("cvar.dat").extend(format!("{label:5}{values}\n").bytes());
        }
    }
    let found = [0, 2, POST - 1, POST, POST + 12]
        .map(|t| risks(&deck)[t])
        .map(|risk| (risk.alpha, risk.lambda));
    assert_eq!(found, [(0.1, 0.4), (0.11, 0.41), (0.14, 0.44), (0.15, 0.45), (0.15, 0.45)]);
}

#[test]
fn recent_inflows_run_from_last_years_start_month() {
    let recent = with_trend().read().unwrap().case.recent_inflows();
    assert_eq!(recent[1], [12, 13, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11].map(f64::from));
    assert_eq!(recent[0][0], 331.0);
    Read::of(&with_trend().edit("vazpast.dat", "= 11", "= 10")).warned("are headed 2020-10");
    Read::of(&with_trend().edit("cvar.dat", "25.0   35.0", "0.25   0.35")).warned("below 1%");
    let by_ree = Read::of(&Miniature::usual().switch(34, true));
    by_ree.warned("dger.dat, row 34: lost: the recent inflows");
    assert!(by_ree.deck.case.recent_inflows().is_empty());
}

#[test]
fn a_damaged_risk_or_past_stops_a_plan_and_no_solve() {
    for (file, from, to, expected) in [
        ("cvar.dat", " 25.0", "125.0", "cvar.dat, row 3, column `8-12`: alpha is 125"),
        ("cvar.dat", "25.0", " 0.0", "cvar.dat, row 3: alpha is 0"),
        ("cvar.dat", "35.0", "", "cvar.dat, row 3, column `15-19`: lambda is missing"),
        ("vazpast.dat", "  320 ", "  319 ", "the file ends without gauge 320, of BAIXO"),
        (
            "vazpast.dat",
            "13.00\n",
            "\n",
            "vazpast.dat, row 4, column `130-138`: the flow is missing",
        ),
        ("vazpast.dat", "13.00", "1x.00", "the flow is `1x.00`"),
        ("arquivos.dat", "cvar.dat", "other.dat", "other.dat: is missing"),
    ] {
        let read = Read::of(&with_trend().edit(file, from, to));
        read.warned(expected);
        let message = read.deck.case.plan_horizon(None, 0).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_plant_that_runs_each_harvest_keeps_its_season() {
    let harvests = " 5 2023 10 2023\n   2 POTEF   200.00  5 2024 10 2024";
    let plan = planned(&Miniature::usual().edit("expt.dat", "11 2020 12 2021", harvests));
    assert_eq!(
        [3, 4, 9, 10].map(|t| plan.thermal[1].max_generation.at(POST + t)),
        [0.0, 200.0, 200.0, 0.0]
    );
}
