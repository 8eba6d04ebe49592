//! The factorisation inside the runs of stages, eight at a time.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::ordering::{Elimination, Lists};
use crate::{Lanes, Mask, Vector};

/// Columns of a panel: as many as leave a row's multipliers in registers.
const MAX_WIDTH: usize = 4;

/// Adjacent columns with the same rows, stored row by row from `start`; the first `width` rows are
/// the pivots. Once factorised it holds L, with 1/D on the diagonal.
#[derive(Clone, Copy)]
struct Panel {
    start: usize,
    width: usize,
    /// Where its list in `targets` begins.
    targets: usize,
}

/// Runs `$work` with the constant `W` as the panel's width. Most panels are one short column, whose loops
/// would cost more in mispredicted exits than in arithmetic; a copy for each length unrolls them.
macro_rules! by_shape {
    ($width:expr, $rows:ident => $work:expr) => {
        by_shape!($width, $rows => $work;
            (1, 3), (1, 4), (1, 5), (1, 6), (1, 7), (1, 8), (1, 9), (1, _), (2, _), (3, _))
    };
    ($width:expr, $rows:ident => $work:expr; $(($w:literal, $length:pat)),*) => {
        match ($width, $rows.len()) {
            $(($w, $length) => {
                const W: usize = $w;
                $work
            })*
            _ => {
                const W: usize = MAX_WIDTH;
                $work
            }
        }
    };
}

/// The layout of the factor. Each kept node has a panel of one column, after the eliminated ones,
/// that ends up holding its part of the Schur complement.
pub(crate) struct Interior {
    panels: Vec<Panel>,
    rows: Lists,
    eliminated: usize,
    /// For each panel, the slots that it updates: the lower triangle of its rows below, by columns.
    targets: Vec<u32>,
    /// Each node's panel and column.
    home: Vec<(u32, u32)>,
    position: Vec<u32>,
    pub slots: usize,
}

impl Interior {
    pub fn new(elimination: &Elimination) -> Self {
        let nodes = elimination.position.len();
        let (mut rows, mut widths) = (Lists::default(), Vec::new());
        for (front, &width) in elimination.fronts.iter().zip(&elimination.widths) {
            for first in (0..width).step_by(MAX_WIDTH) {
                rows.push(front[first..].iter().copied());
                widths.push(MAX_WIDTH.min(width - first));
            }
        }
        let eliminated = widths.len();
        push_kept_columns(elimination, &mut rows);
        widths.resize(rows.len(), 1);

        let (mut slots, mut targets) = (0, 0);
        let (mut panels, mut home) = (Vec::with_capacity(rows.len()), vec![(0, 0); nodes]);
        for (index, (rows, &width)) in rows.iter().zip(&widths).enumerate() {
            panels.push(Panel { start: slots, width, targets });
            for (column, &node) in rows[..width].iter().enumerate() {
                home[node as usize] = (index as u32, column as u32);
            }
            slots += rows.len() * width;
            let below = if index < eliminated { rows.len() - width } else { 0 };
            targets += below * (below + 1) / 2;
        }
        let (position, targets) = (elimination.position.clone(), vec![0; targets]);
        let mut interior = Self { panels, rows, eliminated, targets, home, position, slots };
        interior.find_targets();
        interior
    }

    fn find_targets(&mut self) {
        let below = |panel: usize| &self.rows.get(panel)[self.panels[panel].width..];
        let updates = (0..self.eliminated)
            .flat_map(|panel| below(panel).iter().map(move |&node| (node, panel as u32)));
        let updates = Lists::group(self.home.len(), updates);
        // For each panel: how many of its rows below are done, and where its next target goes.
        let mut cursors: Vec<_> = self.panels.iter().map(|panel| (0, panel.targets)).collect();
        let mut row_slot = vec![0; self.home.len()];
        for (panel, rows) in self.panels.iter().zip(self.rows.iter()) {
            for (row, &node) in rows.iter().enumerate() {
                row_slot[node as usize] = (panel.start + row * panel.width) as u32;
            }
            for (&node, column) in rows[..panel.width].iter().zip(0..) {
                for &source in updates.get(node as usize) {
                    let (done, next) = &mut cursors[source as usize];
                    let rest = &below(source as usize)[*done..];
                    for (target, &row) in self.targets[*next..].iter_mut().zip(rest) {
                        *target = row_slot[row as usize] + column;
                    }
                    (*done, *next) = (*done + 1, *next + rest.len());
                }
            }
        }
    }

    /// Where the entry joining `a` and `b` is stored. It must be in the pattern.
    pub fn slot(&self, a: u32, b: u32) -> u32 {
        let place = |node: &u32| self.position[*node as usize];
        let (column, row) = if place(&a) <= place(&b) { (a, b) } else { (b, a) };
        let (index, column) = self.home[column as usize];
        let panel = self.panels[index as usize];
        let row = self.rows.get(index as usize).partition_point(|node| place(node) < place(&row));
        (panel.start + row * panel.width) as u32 + column
    }

    /// The columns of the Schur complement: first slot and rows, the diagonal first.
    pub fn kept_columns(&self) -> impl Iterator<Item = (usize, &[u32])> {
        (self.eliminated..self.panels.len()).map(|i| (self.panels[i].start, self.rows.get(i)))
    }

    /// Multiplications and additions of one lane's factorisation.
    pub fn flops(&self) -> usize {
        let panels = self.panels.iter().zip(self.rows.iter()).take(self.eliminated);
        panels.flat_map(|(panel, rows)| (0..panel.width).map(|c| (rows.len() - c).pow(2))).sum()
    }

    /// Factorises in place and counts the negative pivots; `None` if a pivot is zero or NaN.
    #[simd]
    pub fn factor<S: Simd>(&self, simd: S, values: &mut [Lanes]) -> Option<usize> {
        let (mut negative, mut sound) = (0, Mask::splat(simd, true));
        for (panel, rows) in self.panels[..self.eliminated].iter().zip(self.rows.iter()) {
            let signs = (&mut negative, &mut sound);
            by_shape!(panel.width, rows => {
                let end = panel.start + rows.len() * W;
                let (own, later) = values.split_at_mut(end);
                let update = Update { later, offset: end, targets: &self.targets[panel.targets..] };
                factor_panel::<S, W>(simd, &mut own[panel.start..][..rows.len() * W], update, signs)
            });
        }
        sound.all_true().then_some(negative)
    }

    /// Applies D⁻¹L⁻¹ to the eliminated nodes, leaving the reduced right-hand side on the kept.
    #[simd]
    pub fn forward<S: Simd>(&self, simd: S, values: &[Lanes], x: &mut [Lanes]) {
        for (panel, rows) in self.panels[..self.eliminated].iter().zip(self.rows.iter()) {
            let own = &values[panel.start..];
            by_shape!(panel.width, rows => forward_panel::<S, W>(simd, own, rows, x));
        }
    }

    /// Applies L⁻ᵀ, the kept nodes holding their solution.
    #[simd]
    pub fn backward<S: Simd>(&self, simd: S, values: &[Lanes], x: &mut [Lanes]) {
        for (index, panel) in self.panels[..self.eliminated].iter().enumerate().rev() {
            let (own, rows) = (&values[panel.start..], self.rows.get(index));
            by_shape!(panel.width, rows => backward_panel::<S, W>(simd, own, rows, x));
        }
    }
}

fn push_kept_columns(elimination: &Elimination, rows: &mut Lists) {
    let nodes = elimination.position.len();
    let member = elimination.kept_cliques.transposed(nodes);
    let later = Lists::group(nodes, elimination.kept_edges.iter().copied());
    let (mut seen, mut column) = (vec![u32::MAX; nodes], Vec::new());
    for &node in &elimination.kept {
        let cliques = member.get(node as usize).iter();
        let cliques = cliques.map(|&clique| elimination.kept_cliques.get(clique as usize));
        column.push(node);
        for &other in cliques.chain([later.get(node as usize)]).flatten() {
            if other > node && std::mem::replace(&mut seen[other as usize], node) != node {
                column.push(other);
            }
        }
        column.sort_unstable();
        rows.push(column.drain(..));
    }
}

/// The part of the factor after a panel, and the slots in it that the panel updates.
struct Update<'a> {
    later: &'a mut [Lanes],
    offset: usize,
    targets: &'a [u32],
}

#[inline(always)]
fn factor_panel<S: Simd, const W: usize>(
    simd: S,
    own: &mut [Lanes],
    update: Update<'_>,
    (negative, sound): (&mut usize, &mut Mask<S>),
) {
    let zero = Vector::splat(simd, 0.0);
    let (head, below) = own.as_chunks_mut::<W>().0.split_at_mut(W);
    let (mut pivot, mut inverse, mut unit) = ([zero; W], [zero; W], [[zero; W]; W]);
    for i in 0..W {
        let mut scaled = [zero; W];
        for j in 0..=i {
            scaled[j] = head[i][j].get(simd);
            for k in 0..j {
                scaled[j] = (-scaled[k]).mul_add(unit[j][k], scaled[j]);
            }
            if j < i {
                unit[i][j] = scaled[j] * inverse[j];
                head[i][j].set(unit[i][j]);
            }
        }
        inverse[i] = 1.0 / scaled[i];
        head[i][i].set(inverse[i]);
        *negative += scaled[i].simd_lt(0.0).to_bitmask().count_ones() as usize;
        *sound &= scaled[i].abs().simd_gt(0.0);
        // An infinite pivot pins its unknown: its column of L is zero and updates nothing.
        pivot[i] = inverse[i].simd_eq(0.0).select(zero, scaled[i]);
    }
    for row in below.iter_mut() {
        let mut scaled = [zero; W];
        for j in 0..W {
            scaled[j] = row[j].get(simd);
            for k in 0..j {
                scaled[j] = (-scaled[k]).mul_add(unit[j][k], scaled[j]);
            }
            row[j].set(scaled[j] * inverse[j]);
        }
    }
    let mut targets = update.targets;
    for (j, row) in below.iter().enumerate() {
        let mut factor = [zero; W];
        for k in 0..W {
            factor[k] = -(row[k].get(simd) * pivot[k]);
        }
        for (row, &target) in below[j..].iter().zip(&targets[..below.len() - j]) {
            let target = &mut update.later[target as usize - update.offset];
            let mut sum = target.get(simd);
            for k in 0..W {
                sum = row[k].get(simd).mul_add(factor[k], sum);
            }
            target.set(sum);
        }
        targets = &targets[below.len() - j..];
    }
}

#[inline(always)]
fn forward_panel<S: Simd, const W: usize>(simd: S, own: &[Lanes], rows: &[u32], x: &mut [Lanes]) {
    let (head, below) = own[..rows.len() * W].as_chunks::<W>().0.split_at(W);
    let mut minus = [Vector::splat(simd, 0.0); W];
    for i in 0..W {
        let target = &mut x[rows[i] as usize];
        let mut sum = target.get(simd);
        for k in 0..i {
            sum = head[i][k].get(simd).mul_add(minus[k], sum);
        }
        minus[i] = -sum;
        target.set(sum * head[i][i].get(simd));
    }
    for (row, &node) in below.iter().zip(&rows[W..]) {
        let target = &mut x[node as usize];
        let mut sum = target.get(simd);
        for k in 0..W {
            sum = row[k].get(simd).mul_add(minus[k], sum);
        }
        target.set(sum);
    }
}

#[inline(always)]
fn backward_panel<S: Simd, const W: usize>(simd: S, own: &[Lanes], rows: &[u32], x: &mut [Lanes]) {
    let (head, below) = own[..rows.len() * W].as_chunks::<W>().0.split_at(W);
    let mut sum = [Vector::splat(simd, 0.0); W];
    // Last row first: memory is read in one direction, and the newest unknown is needed last.
    for (row, &node) in below.iter().zip(&rows[W..]).rev() {
        let known = x[node as usize].get(simd);
        for k in 0..W {
            sum[k] = row[k].get(simd).mul_add(known, sum[k]);
        }
    }
    for i in (0..W).rev() {
        let target = &mut x[rows[i] as usize];
        let known = target.get(simd) - sum[i];
        target.set(known);
        for k in 0..i {
            sum[k] = head[i][k].get(simd).mul_add(known, sum[k]);
        }
    }
}
