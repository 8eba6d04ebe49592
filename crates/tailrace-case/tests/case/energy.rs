//! Stored and inflow energy, on lakes whose figures can be worked by hand.

use tailrace_case::Energy;

use crate::support::Folder;

/// `A` gives 1 MW per m³/s and flows into `B`, which gives 0.5. They hold 263 and 526 hm³.
fn two_lakes() -> Folder {
    let hydro =
        "name,subsystem,downstream,max_volume,max_turbined,productivity,forebay_0,tailrace_0
A,Norte,B,263,50,0.01,300,200\nB,Sul,,526,50,0.01,200,150\n";
    let inflows = "month,A,B\n1931-11,10,30\n1931-12,1,1\n1932-01,1,1\n1932-11,30,50\n";
    let unused = ["changes.csv", "tailrace.csv", "constraints.csv", "constraint_terms.csv"];
    let folder = unused.into_iter().fold(Folder::full(), Folder::remove);
    folder.write("hydro.csv", hydro).write("inflows.csv", inflows)
}

fn energy(folder: &Folder) -> Energy {
    let case = folder.case();
    case.energy(&case.horizon(None, None).unwrap())
}

#[track_caller]
fn close(found: Vec<f64>, expected: &[f64]) {
    let near = found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9);
    assert!(near && found.len() == expected.len(), "{found:?} should be {expected:?}");
}

#[test]
fn without_rees_each_subsystem_is_one() {
    let energy = energy(&two_lakes());
    assert_eq!(Vec::from_iter(energy.rees().iter().map(|ree| &ree.name)), ["Norte", "Sul"]);
    close(energy.max_ear(0), &[150.0, 100.0]);
    close(energy.ear(0, &[131.5, 0.0]), &[75.0, 0.0]);
    close(energy.ena(0, &[10.0, 30.0]), &[10.0, 15.0]);
    close(energy.ena_mlt(0), &[20.0, 20.0]);
}

#[test]
fn a_copy_counts_a_lakes_water_in_the_ree_below() {
    let plants = "name,ree,copy_of,downstream,from,tailrace_level
A,High,,,,\nA',Low,A,B,,\nB,Low,,,,\nB,Low,,,2024-12,175\n";
    let rees = "name,subsystem\nHigh,Norte\nLow,Sul\n";
    let folder = two_lakes().write("rees.csv", rees).write("ree_plants.csv", plants);
    folder.assert_warnings(&[]);
    close(energy(&folder).max_ear(0), &[100.0, 150.0]);
    close(energy(&folder).max_ear(1), &[100.0, 75.0]);
    let slip = folder.replace("ree_plants.csv", "A,B", "A,C");
    slip.assert_warnings(&[("ree_plants.csv, row 3", "unknown plant `C`")]);
    close(energy(&slip).max_ear(0), &[100.0, 100.0]);
}
