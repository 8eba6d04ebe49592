//! The staged factorisation against the matrix that it stands for.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tailrace_sparse::{LANES, Lanes, Pattern, StagedLdl};

/// A diagonally dominant matrix, whose inertia is therefore that of its diagonal. The first `seams`
/// nodes are copies of the last.
fn check(
    nodes: usize,
    seams: usize,
    links: &[(usize, usize, [f64; LANES])],
    signs: &[bool],
) -> Result<(), TestCaseError> {
    let unknown = |node: usize, lane: usize| match node < seams {
        true => lane.checked_sub(1).map(|before| (nodes - seams + node, before)),
        false => Some((node, lane)),
    };
    let mut entries: Vec<_> = links
        .iter()
        .map(|&(a, b, values)| (a % nodes, b % nodes, values))
        .filter(|(a, b, _)| a != b)
        .collect();
    let mut weight = vec![1.0; nodes];
    for node in entries.iter().flat_map(|&(a, b, _)| [a, b]) {
        weight[if node < seams { nodes - seams + node } else { node }] += 1.0;
    }
    entries.extend(
        (seams..nodes).map(|node| {
            (node, node, [if signs[node] { -weight[node] } else { weight[node] }; LANES])
        }),
    );
    let mut ldl = StagedLdl::analyse(Pattern {
        nodes,
        entries: entries.iter().map(|&(a, b, _)| (a as u32, b as u32)).collect(),
        seams: (0..seams).map(|copy| (copy as u32, (nodes - seams + copy) as u32)).collect(),
        bordered: false,
    });
    let (slots, values) = ldl.assemble();
    for (&slot, (_, _, entry)) in slots.iter().zip(&entries) {
        values[slot as usize].0.iter_mut().zip(entry).for_each(|(sum, value)| *sum += value);
    }
    prop_assert_eq!(
        ldl.factor(),
        Some(LANES * signs[seams..nodes].iter().filter(|&&negative| negative).count())
    );

    let wanted = |(node, lane): (usize, usize)| ((7 * node + 3 * lane) % 11) as f64 - 5.0;
    let mut x = vec![Lanes::ZERO; nodes];
    for lane in 0..LANES {
        for &(a, b, entry) in &entries {
            x[a].0[lane] += entry[lane] * unknown(b, lane).map_or(0.0, wanted);
            if a != b {
                x[b].0[lane] += entry[lane] * unknown(a, lane).map_or(0.0, wanted);
            }
        }
    }
    ldl.solve(&mut x);
    for (node, lane) in (0..nodes).flat_map(|node| (0..LANES).map(move |lane| (node, lane))) {
        prop_assert!((x[node].0[lane] - unknown(node, lane).map_or(0.0, wanted)).abs() < 1e-10);
    }
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn solves_and_counts_negative_eigenvalues(
        nodes in 1..60_usize,
        seams in 0..15_usize,
        links in prop::collection::vec((0..60_usize, 0..60_usize, prop::array::uniform8(-1.0..1.0)), 0..200),
        signs in prop::collection::vec(any::<bool>(), 60),
    ) {
        check(nodes, seams.min(nodes / 2), &links, &signs)?;
    }
}

#[test]
fn nodes_with_many_neighbours_are_left_to_the_seams() {
    let hubs = (250..254).flat_map(|hub| (0..504).map(move |other| (hub, other, [0.5; LANES])));
    let signs: Vec<bool> = (0..504).map(|node| node % 3 == 0).collect();
    check(504, 250, &hubs.collect::<Vec<_>>(), &signs).unwrap();
}

#[test]
fn an_infinite_pivot_pins_its_unknown_and_a_zero_one_is_refused() {
    let mut ldl = StagedLdl::analyse(Pattern {
        nodes: 2,
        entries: vec![(0, 0), (0, 1), (1, 1)],
        ..Pattern::default()
    });
    let mut factor = |entries: [f64; 3]| {
        let (slots, values) = ldl.assemble();
        slots
            .iter()
            .zip(entries)
            .for_each(|(&slot, value)| values[slot as usize] = Lanes::splat(value));
        ldl.factor()
    };
    assert_eq!(factor([1.0, 1.0, 1.0]), None);
    assert_eq!(factor([f64::INFINITY, 1.0, 2.0]), Some(0));
    let mut x = [Lanes::splat(5.0), Lanes::splat(6.0)];
    ldl.solve(&mut x);
    assert_eq!(x, [Lanes::ZERO, Lanes::splat(3.0)]);
}

/// Eight springs of stiffness one in a row, the far end tied by a ninth: together, a ninth as stiff.
#[test]
fn a_border_is_given_and_leaves_its_schur_complement() {
    let mut ldl = StagedLdl::analyse(Pattern {
        nodes: 2,
        entries: vec![(0, 0), (0, 1), (1, 1)],
        seams: vec![(0, 1)],
        bordered: true,
    });
    let (slots, values) = ldl.assemble();
    for (&slot, value) in slots.iter().zip([1.0, -1.0, 1.0]) {
        values[slot as usize] = Lanes::splat(value);
    }
    values[slots[2] as usize].0[LANES - 1] += 1.0;
    assert_eq!(ldl.factor(), Some(0));
    assert!((ldl.schur_complement(0, 0) - 1.0 / 9.0).abs() < 1e-14);
    let mut x = [Lanes::ZERO; 2];
    ldl.border()[0] = 9.0;
    ldl.solve(&mut x);
    assert!((ldl.border()[0] + 1.0).abs() < 1e-13);
    assert!(x[0].0.iter().zip(0..).all(|(x, lane)| (x - f64::from(9 - lane)).abs() < 1e-13));
}
