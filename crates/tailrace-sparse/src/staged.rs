//! The whole factorisation: the runs' interiors, then their seams.

use std::sync::Arc;

use crate::interior::Interior;
use crate::ordering::{self, Elimination, Lists};
use crate::seams::{SeamFactor, Seams};
use crate::{LANES, Lanes, flat, flat_mut, vectorize};

/// Past this many neighbours on the seams, eliminating a node inside the runs would join far parts of the
/// system at every seam; the seams' own ordering does better with it.
const MAX_SEAM_NEIGHBOURS: usize = 200;
const NONE: u32 = u32::MAX;

/// The pattern of one run of a symmetric matrix.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Pattern {
    /// How many nodes a run has.
    pub nodes: usize,
    /// Its entries, each pair of nodes in either order; repeats add up.
    pub entries: Vec<(u32, u32)>,
    /// Pairs (copy, original): in each lane, node `copy` is the unknown that the lane before calls
    /// `original`. In the first lane it is pinned at zero, unless `bordered`.
    pub seams: Vec<(u32, u32)>,
    /// Whether the first lane's copies are a *border*: unknowns that are given and not solved for.
    pub bordered: bool,
}

/// The order and layout of a pattern's factor.
struct Analysis {
    pattern: Pattern,
    interior: Interior,
    slots: Vec<u32>,
    seams: Seams,
    /// For each number of the interior's Schur complement, its place in the seams' factor.
    transfers: Vec<u32>,
    /// Each kept node with, by lane, its unknown of the seams.
    kept: Vec<(u32, [u32; LANES])>,
}

/// An LDLᵀ factorisation without pivoting: analysed once, then refactorised without allocating.
/// An infinite diagonal entry pins its unknown at zero. Clones share the analysis.
#[derive(Clone)]
pub struct StagedLdl {
    analysis: Arc<Analysis>,
    values: Vec<Lanes>,
    seam_factor: SeamFactor,
    seam_solution: Vec<f64>,
    border: Vec<f64>,
}

impl StagedLdl {
    /// Orders and lays out the factor.
    pub fn analyse(pattern: Pattern) -> Self {
        let mut keep = vec![false; pattern.nodes];
        for &(copy, original) in &pattern.seams {
            (keep[copy as usize], keep[original as usize]) = (true, true);
        }

        let inside =
            ordering::eliminate(&pattern.entries, Lists::default(), &keep, MAX_SEAM_NEIGHBOURS);
        let interior = Interior::new(&inside);
        let slots = pattern.entries.iter().map(|&(a, b)| interior.slot(a, b)).collect();

        let border = if pattern.bordered { pattern.seams.len() } else { 0 };
        let (mut unknown, count) = number_seams(&pattern, &inside.kept);
        let between = order_seams(&inside, &unknown, count, border);
        for id in unknown.iter_mut().flatten().filter(|id| **id != NONE) {
            *id = between.position[*id as usize];
        }
        let seams = Seams::new(&between);
        Self {
            values: vec![Lanes::ZERO; interior.slots],
            seam_factor: seams.new_factor(),
            seam_solution: vec![0.0; count],
            border: vec![0.0; border],
            analysis: Arc::new(Analysis {
                transfers: find_transfers(&interior, &seams, &unknown),
                kept: inside.kept.iter().map(|&node| (node, unknown[node as usize])).collect(),
                pattern,
                interior,
                slots,
                seams,
            }),
        }
    }

    /// What was analysed.
    pub fn pattern(&self) -> &Pattern {
        &self.analysis.pattern
    }

    /// Multiplications and additions of one factorisation: inside the runs, and on the seams.
    pub fn flops(&self) -> (usize, usize) {
        (LANES * self.analysis.interior.flops(), self.analysis.seams.flops())
    }

    /// Numbers stored for the factor.
    pub fn size(&self) -> usize {
        LANES * (self.values.len() + self.seam_factor.values.len())
    }

    /// Clears the matrix. Entry `e` of the pattern is then to be added to `values[slots[e]]`.
    pub fn assemble(&mut self) -> (&[u32], &mut [Lanes]) {
        self.values.fill(Lanes::ZERO);
        (&self.analysis.slots, &mut self.values)
    }

    /// Factorises what was assembled, but for the border. Returns the number of negative pivots, which
    /// is that of the negative eigenvalues, or `None` if a pivot is zero or NaN.
    pub fn factor(&mut self) -> Option<usize> {
        let Analysis { interior, seams, transfers, .. } = &*self.analysis;
        let inside = vectorize!(simd => interior.factor(simd, &mut self.values))?;
        self.seam_factor.values.fill(Lanes::ZERO);
        let complement = flat(&self.values);
        let complement = &complement[complement.len() - transfers.len()..];
        let joined = flat_mut(&mut self.seam_factor.values);
        for (value, &place) in complement.iter().zip(transfers) {
            if let Some(target) = joined.get_mut(place as usize) {
                *target += value;
            }
        }
        Some(inside + vectorize!(simd => seams.factor(simd, &mut self.seam_factor))?)
    }

    /// An entry of the Schur complement that the last factorisation left on the border.
    pub fn schur_complement(&self, row: usize, column: usize) -> f64 {
        self.analysis.seams.border_entry(&self.seam_factor, row, column)
    }

    /// A number for each unknown of the border. Before [`StagedLdl::solve`], it is to hold their given
    /// values; after it, it holds the residuals of their equations.
    pub fn border(&mut self) -> &mut [f64] {
        &mut self.border
    }

    /// Overwrites the right-hand side `x`, a pack per node, with the solution. A copy's right-hand
    /// side is added to its original's, and both receive the solution.
    pub fn solve(&mut self, x: &mut [Lanes]) {
        let Analysis { interior, seams, kept, .. } = &*self.analysis;
        vectorize!(simd => interior.forward(simd, &self.values, x));
        let joined = &mut self.seam_solution;
        joined.fill(0.0);
        for (node, unknowns) in kept {
            for (value, &unknown) in x[*node as usize].0.iter().zip(unknowns) {
                if let Some(target) = joined.get_mut(unknown as usize) {
                    *target += value;
                }
            }
        }
        vectorize!(simd => seams.solve(simd, &mut self.seam_factor, joined, &mut self.border));
        for (node, unknowns) in kept {
            x[*node as usize].0 = unknowns.map(|u| joined.get(u as usize).copied().unwrap_or(0.0));
        }
        vectorize!(simd => interior.backward(simd, &self.values, x));
    }
}

/// For each kept node and lane, its unknown among the seams; and how many of those there are.
fn number_seams(pattern: &Pattern, kept: &[u32]) -> (Vec<[u32; LANES]>, usize) {
    let mut is_copy = vec![false; pattern.nodes];
    pattern.seams.iter().for_each(|&(copy, _)| is_copy[copy as usize] = true);
    let (mut unknown, mut count) = (vec![[NONE; LANES]; pattern.nodes], 0);
    for &node in kept.iter().filter(|&&node| !is_copy[node as usize]) {
        unknown[node as usize] = std::array::from_fn(|lane| (count + lane) as u32);
        count += LANES;
    }
    for &(copy, original) in &pattern.seams {
        let original = unknown[original as usize];
        unknown[copy as usize][1..].copy_from_slice(&original[..LANES - 1]);
        if pattern.bordered {
            unknown[copy as usize][0] = count as u32;
            count += 1;
        }
    }
    (unknown, count)
}

/// The last `border` unknowns are kept.
fn order_seams(
    inside: &Elimination,
    unknown: &[[u32; LANES]],
    count: usize,
    border: usize,
) -> Elimination {
    let (mut cliques, mut edges) = (Lists::default(), Vec::new());
    let in_lane = |lane: usize| {
        move |&node: &u32| Some(unknown[node as usize][lane]).filter(|&id| id != NONE)
    };
    for id in (0..LANES).map(in_lane) {
        for clique in inside.kept_cliques.iter() {
            cliques.push(clique.iter().filter_map(id));
        }
        edges.extend(inside.kept_edges.iter().filter_map(|(a, b)| id(a).zip(id(b))));
    }
    let keep: Vec<bool> = (0..count).map(|unknown| unknown + border >= count).collect();
    ordering::eliminate(&edges, cliques, &keep, usize::MAX)
}

fn find_transfers(interior: &Interior, seams: &Seams, unknown: &[[u32; LANES]]) -> Vec<u32> {
    let first = interior.kept_columns().next().map_or(interior.slots, |(start, _)| start);
    let mut entries = Vec::with_capacity((interior.slots - first) * LANES);
    for (_, rows) in interior.kept_columns() {
        for &row in rows {
            let pairs = unknown[row as usize].iter().zip(&unknown[rows[0] as usize]);
            entries.extend(pairs.map(|(&a, &b)| (a.max(b), a.min(b))));
        }
    }
    let present = entries.iter().zip(0..).filter(|((row, _), _)| *row != NONE);
    let unknowns = unknown.iter().flatten().filter(|&&id| id != NONE).max();
    let by_column = Lists::group(
        unknowns.map_or(0, |&last| last as usize + 1),
        present.map(|(&(_, column), entry)| (column, entry)),
    );
    let (mut transfers, mut finder) = (vec![NONE; entries.len()], seams.finder());
    for &entry in by_column.iter().flatten() {
        let (row, column) = entries[entry as usize];
        transfers[entry as usize] = finder.slot(row, column);
    }
    transfers
}
