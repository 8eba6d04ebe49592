//! The factorisation of what joins the runs: one supernodal LDLᵀ, vectorised down its columns.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::ordering::{Elimination, Lists};
use crate::{LANES, Lanes, Vector, flat, flat_mut};

/// A dense panel of columns from `start`, each `height` packs long and zero above the diagonal.
/// Once factorised it holds L without its diagonal.
#[derive(Clone, Copy)]
struct Supernode {
    start: usize,
    width: usize,
    height: usize,
    /// Where its list in `targets` begins.
    targets: usize,
}

/// The layout of the factor. Unknowns are numbered in elimination order.
pub(crate) struct Seams {
    /// Those that are factorised, and then one for the unknowns that are kept, if there are any.
    supernodes: Vec<Supernode>,
    factorised: usize,
    rows: Lists,
    /// For each supernode, the numbers that it updates: the lower triangle of its rows below.
    targets: Vec<u32>,
    home: Vec<u32>,
    pub packs: usize,
}

/// The numbers of the factor, and room to work.
#[derive(Clone)]
pub(crate) struct SeamFactor {
    pub values: Vec<Lanes>,
    /// D, but zero where it is infinite.
    pivots: Vec<f64>,
    inverses: Vec<f64>,
    column: Vec<Lanes>,
    multipliers: Vec<f64>,
}

impl Seams {
    pub fn new(elimination: &Elimination) -> Self {
        let (mut supernodes, mut rows, mut home) = (Vec::new(), Lists::default(), Vec::new());
        let mut packs = 0;
        let kept = Some((&elimination.kept[..], elimination.kept.len())).filter(|kept| kept.1 > 0);
        for (front, width) in
            elimination.fronts.iter().zip(elimination.widths.iter().copied()).chain(kept)
        {
            let height = front.len().div_ceil(LANES);
            home.resize(home.len() + width, supernodes.len() as u32);
            supernodes.push(Supernode { start: packs, width, height, targets: 0 });
            rows.push(front.iter().map(|&node| elimination.position[node as usize]));
            packs += width * height;
        }
        let factorised = elimination.widths.len();
        let mut seams = Self { supernodes, factorised, rows, targets: Vec::new(), home, packs };
        let mut targets = Vec::new();
        let mut finder = seams.finder();
        let mut starts = Vec::new();
        for (supernode, rows) in seams.supernodes.iter().zip(seams.rows.iter()) {
            starts.push(targets.len());
            let below = &rows[supernode.width..];
            for (j, &column) in below.iter().enumerate() {
                targets.extend(below[j..].iter().map(|&row| finder.slot(row, column)));
            }
        }
        seams.supernodes.iter_mut().zip(starts).for_each(|(node, start)| node.targets = start);
        seams.targets = targets;
        seams
    }

    pub fn finder(&self) -> Finder<'_> {
        Finder { seams: self, current: usize::MAX, first: 0, row_of: vec![0; self.home.len()] }
    }

    pub fn new_factor(&self) -> SeamFactor {
        let tallest = self.supernodes.iter().map(|node| node.height).max().unwrap_or(0);
        SeamFactor {
            values: vec![Lanes::ZERO; self.packs],
            pivots: vec![0.0; self.home.len()],
            inverses: vec![0.0; self.home.len()],
            column: vec![Lanes::ZERO; tallest],
            multipliers: vec![0.0; tallest * LANES],
        }
    }

    /// Multiplications and additions of one factorisation.
    pub fn flops(&self) -> usize {
        let nodes = self.supernodes[..self.factorised].iter().zip(self.rows.iter());
        nodes.flat_map(|(node, rows)| (0..node.width).map(|c| (rows.len() - c).pow(2))).sum()
    }

    /// Factorises in place and counts the negative pivots; `None` if a pivot is zero or NaN.
    #[simd]
    pub fn factor<S: Simd>(&self, simd: S, factor: &mut SeamFactor) -> Option<usize> {
        let SeamFactor { values, pivots, inverses, column, multipliers } = factor;
        let mut negative = 0;
        for (node, rows) in self.supernodes[..self.factorised].iter().zip(self.rows.iter()) {
            let Supernode { start, width, height, .. } = *node;
            let (first, column) = (rows[0] as usize, &mut column[..height]);
            let mut targets = &self.targets[node.targets..];
            for j in 0..rows.len() {
                let (done, top) = (j.min(width), j / LANES);
                let earlier = &values[start..start + done * height];
                let row = flat(earlier).chunks_exact(height * LANES).map(|column| column[j]);
                for ((multiplier, l), d) in multipliers.iter_mut().zip(row).zip(&pivots[first..]) {
                    *multiplier = l * d;
                }
                combine(simd, earlier, &multipliers[..done], column, top);
                if j >= width {
                    let values = flat_mut(values);
                    for (&update, &target) in flat(column)[j..rows.len()].iter().zip(targets) {
                        values[target as usize] -= update;
                    }
                    targets = &targets[rows.len() - j..];
                    continue;
                }
                let own = &mut values[start + j * height..][..height];
                let pivot = flat(own)[j] - flat(column)[j];
                if pivot == 0.0 || pivot.is_nan() {
                    return None;
                }
                negative += usize::from(pivot < 0.0);
                let inverse = 1.0 / pivot;
                inverses[first + j] = inverse;
                pivots[first + j] = if inverse == 0.0 { 0.0 } else { pivot };
                for (own, update) in own[top..].iter_mut().zip(&column[top..]) {
                    own.set((own.get(simd) - update.get(simd)) * inverse);
                }
                let under = Lanes([0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]).get(simd);
                let under = under.simd_gt((j % LANES) as f64);
                let diagonal = own[top].get(simd);
                own[top].set(under.select(diagonal, Vector::splat(simd, 0.0)));
            }
        }
        Some(negative)
    }

    /// An entry of the Schur complement on the kept unknowns.
    #[inline]
    pub fn border_entry(&self, factor: &SeamFactor, row: usize, column: usize) -> f64 {
        let node = &self.supernodes[self.factorised];
        flat(&factor.values)[(node.start + row.min(column) * node.height) * LANES + row.max(column)]
    }

    /// Overwrites `x` with the solution in which the kept unknowns are `border`, and `border` with the
    /// residuals of their equations.
    #[simd]
    pub fn solve<S: Simd>(
        &self,
        simd: S,
        factor: &mut SeamFactor,
        x: &mut [f64],
        border: &mut [f64],
    ) {
        let SeamFactor { values, inverses, column: front, .. } = factor;
        for (node, rows) in self.supernodes[..self.factorised].iter().zip(self.rows.iter()) {
            let front = gather(front, node, rows, x);
            let columns = values[node.start..].chunks_exact(node.height).take(node.width);
            for (j, column) in columns.enumerate() {
                let minus = Vector::splat(simd, -flat(front)[j]);
                for (target, l) in front.iter_mut().zip(column).skip(j / LANES) {
                    target.set(l.get(simd).mul_add(minus, target.get(simd)));
                }
            }
            rows.iter().zip(flat(front)).for_each(|(&row, &value)| x[row as usize] = value);
        }
        let (solved, kept) = x.split_at_mut(x.len() - border.len());
        solved.iter_mut().zip(inverses.iter()).for_each(|(x, inverse)| *x *= inverse);
        kept.swap_with_slice(border);
        for (column, &given) in kept.iter().enumerate().filter(|(_, given)| **given != 0.0) {
            for (row, residual) in border.iter_mut().enumerate() {
                *residual -= self.border_entry(factor, row, column) * given;
            }
        }
        let SeamFactor { values, column: front, .. } = factor;
        for (index, node) in self.supernodes[..self.factorised].iter().enumerate().rev() {
            let rows = self.rows.get(index);
            let front = gather(front, node, rows, x);
            for top in (0..node.width.div_ceil(LANES)).rev() {
                let columns = top * LANES..node.width.min((top + 1) * LANES);
                let column = |j: usize| &values[node.start + j * node.height..][..node.height];
                // First the rows below this pack, whose sums do not wait on one another.
                let mut pack = front[top].0;
                for j in columns.clone() {
                    let mut sum = Vector::splat(simd, 0.0);
                    for (l, known) in column(j)[top + 1..].iter().zip(&front[top + 1..]) {
                        sum = l.get(simd).mul_add(known.get(simd), sum);
                    }
                    pack[j % LANES] -= sum.reduce_sum();
                }
                for j in columns.rev() {
                    let l = &column(j)[top].0;
                    let later = (j % LANES + 1..LANES).rev();
                    pack[j % LANES] -= later.map(|i| l[i] * pack[i]).sum::<f64>();
                    x[rows[j] as usize] = pack[j % LANES];
                }
                front[top].0 = pack;
            }
        }
    }
}

/// Finds entries of the factor, quickly when their columns share a supernode.
pub(crate) struct Finder<'a> {
    seams: &'a Seams,
    current: usize,
    first: u32,
    row_of: Vec<u32>,
}

impl Finder<'_> {
    /// The index, among the factor's numbers, of an entry on or below the diagonal.
    #[inline]
    pub fn slot(&mut self, row: u32, column: u32) -> u32 {
        let index = self.seams.home[column as usize] as usize;
        if index != self.current {
            let rows = self.seams.rows.get(index);
            rows.iter().zip(0..).for_each(|(&row, at)| self.row_of[row as usize] = at);
            (self.current, self.first) = (index, rows[0]);
        }
        let node = &self.seams.supernodes[index];
        let pack = node.start + (column - self.first) as usize * node.height;
        (pack * LANES) as u32 + self.row_of[row as usize]
    }
}

#[inline(always)]
fn gather<'a>(
    front: &'a mut [Lanes],
    node: &Supernode,
    rows: &[u32],
    x: &[f64],
) -> &'a mut [Lanes] {
    let front = &mut front[..node.height];
    front[node.height - 1] = Lanes::ZERO;
    flat_mut(front).iter_mut().zip(rows).for_each(|(value, &row)| *value = x[row as usize]);
    front
}

/// `sum` = Σ multiplier · column, from pack `top` down.
#[inline(always)]
fn combine<S: Simd>(
    simd: S,
    columns: &[Lanes],
    multipliers: &[f64],
    sum: &mut [Lanes],
    top: usize,
) {
    let mut at = top;
    while at < sum.len() {
        at += match sum.len() - at {
            1 => combine_packs::<S, 1>(simd, columns, multipliers, sum, at),
            2 => combine_packs::<S, 2>(simd, columns, multipliers, sum, at),
            3 => combine_packs::<S, 3>(simd, columns, multipliers, sum, at),
            5 => combine_packs::<S, 5>(simd, columns, multipliers, sum, at),
            4 | 7 | 8 => combine_packs::<S, 4>(simd, columns, multipliers, sum, at),
            _ => combine_packs::<S, 6>(simd, columns, multipliers, sum, at),
        };
    }
}

#[inline(always)]
fn combine_packs<S: Simd, const N: usize>(
    simd: S,
    columns: &[Lanes],
    multipliers: &[f64],
    sum: &mut [Lanes],
    at: usize,
) -> usize {
    let mut totals = [Vector::splat(simd, 0.0); N];
    for (column, &multiplier) in columns.chunks_exact(sum.len()).zip(multipliers) {
        for (total, l) in totals.iter_mut().zip(&column[at..at + N]) {
            *total = l.get(simd).mul_add(multiplier, *total);
        }
    }
    for (sum, total) in sum[at..at + N].iter_mut().zip(totals) {
        sum.set(total);
    }
    N
}
