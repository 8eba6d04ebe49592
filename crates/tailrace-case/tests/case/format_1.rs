//! The files of `tests/format-1` are frozen: each release must read them as this one does.

use tailrace_case::{Columns, Fields, LossKind, Monthly, Quantity, read};

use crate::support::{Folder, full, in_crate, month};

const NONE: f64 = f64::INFINITY;

#[test]
fn the_folder_and_the_workbook_open_whole() {
    for path in ["tests/format-1", "tests/format-1.xlsx"] {
        let (case, warnings) = read(&in_crate(path)).unwrap();
        assert_eq!(warnings, []);
        assert_eq!(case.data(), full().data());
        assert_eq!(case.fingerprint(), "f31f3574272f7a607318b67f8b026388");
    }
}

#[test]
fn every_column_is_in_use_and_survives() {
    let folder = Folder::full();
    for table in full().to_tables(Columns::Used).tables {
        let text = folder.text(&format!("{}.csv", table.name)).replace('\'', "");
        assert_eq!(table.headers.join(","), text.lines().next().unwrap());
    }
    assert_eq!(full().to_tables(Columns::Used).tables.len(), 10);
}

#[test]
fn each_value_lands_in_its_field() {
    let case = full();
    let data = case.data();
    let settings = &data.settings;
    assert_eq!(
        (settings.start, settings.months, settings.inflow_start),
        (month("2024-11"), 3, Some(month("1931-11")))
    );
    assert_eq!((settings.annual_discount_rate, settings.hours_per_month), (0.08, Some(730.5)));
    assert_eq!(
        (data.penalties.min_outflow, data.penalties.min_generation, data.penalties.surplus),
        (1001.0, 1008.0, 0.5)
    );
    assert_eq!(data.subsystems[1].tier_cost, [1500.0, 3200.0, 6700.0, 7600.0]);

    let text = Folder::full().text("hydro.csv");
    let mut rows = text.lines().map(|line| line.split(',').skip(5));
    let written: Vec<(&str, f64)> = rows
        .next()
        .unwrap()
        .zip(rows.next().unwrap())
        .map(|(name, cell)| (name, cell.parse().unwrap()))
        .collect();
    let names = <tailrace_case::Hydro>::FIELDS.iter().map(|field| field.name);
    let found: Vec<_> = names.zip(data.hydro[0].values().copied()).collect();
    assert!(written.iter().all(|cell| found.contains(cell)));

    let plants: Vec<_> = data
        .hydro
        .iter()
        .map(|plant| (plant.name.as_str(), plant.loss_kind, plant.spill_raises_tailrace))
        .collect();
    assert_eq!(
        plants,
        [
            ("Água Alta", LossKind::Fraction, false),
            ("007", LossKind::Quadratic, true),
            ("=1+1", LossKind::Constant, true)
        ]
    );
    assert_eq!((data.hydro[2].loss, data.hydro[2].max_spill), (1.234, NONE));
    assert_eq!(data.thermal[0].name, "Gás, ciclo \"A\"");
    assert_eq!(
        (data.thermal[0].committed_generation, data.thermal[1].committed_generation),
        (60.0, NONE)
    );
    assert_eq!((data.constraints[1].min, data.constraints[1].max), (40.0, NONE));
}

#[test]
fn the_horizon_has_the_connections_and_the_changes() {
    let horizon = full().horizon(None, None).unwrap();
    let by_month = |value: &Monthly| [0, 1, 2].map(|t| value.at(t));
    assert_eq!(by_month(&horizon.hydro[0].max_turbined), [300.0, 200.0, 250.0]);
    assert_eq!(by_month(&horizon.hydro[0].max_spill), [8000.0, 8000.0, NONE]);
    assert_eq!(by_month(&horizon.thermal[1].cost_1), [130.0, 120.0, 120.0]);
    assert_eq!(by_month(&horizon.lines[0].max_flow), [180.0, 180.0, 220.0]);
    assert_eq!(by_month(&horizon.subsystems[1].tier_cost[3]), [7600.0, 8000.0, 8000.0]);
    assert_eq!(by_month(&horizon.constraints[0].min), [-50.0, -NONE, -50.0]);
    assert_eq!(by_month(&horizon.penalties.surplus), [0.5, 0.5, 0.75]);
    assert_eq!(horizon.demand, [[150.0, -10.0, 170.0], [420.0, 430.5, 440.0]]);
    assert_eq!(horizon.inflows[2], [160.0, 275.5, 400.0]);
    assert_eq!(horizon.hours, [730.5; 3]);
    assert!((horizon.discount[2] - 1.08f64.powf(-0.25)).abs() < 1e-15);
    assert_eq!(horizon.tail(1).hydro[0].max_turbined.at(0), 200.0);

    let network = &horizon.network;
    assert_eq!(network.downstream, [Some(1), Some(2), None]);
    assert_eq!(network.upstream_first, [0, 1, 2]);
    assert_eq!(
        (&network.hydro_subsystem, &network.thermal_subsystem),
        (&vec![0, 1, 1], &vec![1, 0])
    );
    assert_eq!(network.line_ends, [(0, 1)]);
    let pieces = |curve: &Vec<tailrace_case::TailraceSegment>| {
        curve.iter().map(|piece| (piece.downstream_level, piece.to_flow)).collect()
    };
    let curves: Vec<Vec<_>> = network.tailrace_curves[1].iter().map(pieces).collect();
    assert_eq!(curves, [vec![(360.0, 1000.0), (360.0, 9000.0)], vec![(363.0, NONE)]]);
    let terms: Vec<_> =
        network.terms[0].iter().map(|term| (term.quantity, term.index, term.weight)).collect();
    assert_eq!(terms, [(Quantity::Generation, 1, 0.5), (Quantity::Flow, 0, 1.0)]);
}

#[test]
fn a_newer_format_is_the_only_fault() {
    let folder = Folder::full()
        .replace("case.toml", "format = 1", "format = 2\nmoths = 4")
        .replace("lines.csv", "180", "x");
    folder.assert_errors(&[("case.toml, row 1, setting `format`", "format 2, newer")]);
}
