//! The model's cost and rows.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use tailrace_sparse::{Lanes, Mask, Vector};

use super::production::polynomial;
use super::{Lake, Model, Plant, Term, for_pack};
use crate::limits::Measure;

/// Adds `value` to pack `k` of each term's series.
#[inline(always)]
pub(crate) fn scatter<S: Simd>(terms: &[Term], k: usize, value: Vector<S>, nodes: &mut [Lanes]) {
    for term in terms {
        let node = &mut nodes[term.first + k];
        node.set(value.mul_add(term.coefficient, node.get(value.simd)));
    }
}

/// The weighted sum of pack `k` of the terms' series.
#[inline(always)]
pub(crate) fn gather<S: Simd>(simd: S, terms: &[Term], k: usize, nodes: &[Lanes]) -> Vector<S> {
    let mut sum = Vector::splat(simd, 0.0);
    for term in terms {
        sum = nodes[term.first + k].get(simd).mul_add(term.coefficient, sum);
    }
    sum
}

#[simd]
pub(super) fn evaluate<S: Simd>(
    simd: S,
    model: &mut Model<'_>,
    x: &[Lanes],
    curvature: bool,
    rows: &mut [Lanes],
) -> f64 {
    let packs = model.calendar.packs;
    rows.copy_from_slice(&model.constant);
    let opening = model.opening.map(|opening| opening.add_to_rows(x, rows));
    for (index, lake) in model.lakes.iter_mut().enumerate() {
        lake.spread(x, opening.map_or(lake.initial, |volumes| volumes[index]), &mut model.nodes);
        evaluate_lake(simd, lake, &model.nodes[lake.node..][..=packs], curvature, rows);
    }
    for plant in &mut model.plants {
        for k in 0..packs {
            let (turbined, spill) = (x[plant.turbined + k].get(simd), x[plant.spill + k].get(simd));
            let generation = plant.generate(&model.lakes, k, (turbined, spill), curvature);
            plant.add_to_rows(k, (turbined, spill), generation, rows);
        }
    }
    add_linear_terms(simd, model, x, rows);
    let (singletons, mut cost) = (&x[model.first_singleton()..], Vector::splat(simd, 0.0));
    for (x, linear) in singletons.iter().zip(&model.linear_cost) {
        cost = x.get(simd).mul_add(linear.get(simd), cost);
    }
    for (x, quadratic) in singletons.iter().zip(&model.quadratic_cost) {
        cost = (x.get(simd) * x.get(simd)).mul_add(quadratic.get(simd), cost);
    }
    for link in &model.links {
        for (x, [linear, quadratic]) in x[link.variable..].iter().zip(&link.cost) {
            cost += x.get(simd) * x.get(simd).mul_add(quadratic.get(simd), linear.get(simd));
        }
    }
    clear_inactive(simd, rows, &model.active);
    let future = model.future.as_mut().map_or(0.0, |future| future.evaluate(&model.lakes, x));
    model.fixed_cost + cost.reduce_sum() + future
}

#[inline(always)]
pub(super) fn clear_inactive<S: Simd>(simd: S, rows: &mut [Lanes], active: &[u8]) {
    let zero = Vector::splat(simd, 0.0);
    for (row, &active) in rows.iter_mut().zip(active) {
        if active != u8::MAX {
            row.set(Mask::from_bitmask(simd, active.into()).select(row.get(simd), zero));
        }
    }
}

#[inline(always)]
fn evaluate_lake<S: Simd>(
    simd: S,
    lake: &mut Lake,
    volumes: &[Lanes],
    curvature: bool,
    rows: &mut [Lanes],
) {
    let half = lake.scale / 2.0;
    for (k, pair) in volumes.windows(2).enumerate() {
        let (before, volume) = (pair[0].get(simd), pair[1].get(simd));
        let [level, slope, bend] =
            polynomial(for_pack(&lake.forebay, k), (before + volume).mul_add(half, lake.origin));
        let (slope, bend) = (slope * half, bend * (half * half));
        lake.level[k][0].set(level);
        lake.level[k][1].set(slope);
        if curvature {
            lake.level[k][2].set(bend);
        }
        let carried = match lake.carried.get(k) {
            Some(share) => before * share.get(simd),
            None => before,
        };
        let mut water = (volume - carried) * lake.storage[k].get(simd);
        if let Some(rate) = lake.evaporation_rate.get(k) {
            let (rate, area) = (rate.get(simd), polynomial(for_pack(&lake.area, k), level));
            water = rate.mul_add(area[0], water);
            lake.evaporation[k][0].set(rate * area[1] * slope);
            if curvature {
                lake.evaporation[k][1].set(rate * (area[2] * slope).mul_add(slope, area[1] * bend));
            }
        }
        rows[lake.water_row + k].increase(water);
    }
    lake.add_to_limits(simd, volumes, rows);
}

impl Lake {
    /// Adds `volumes`, its nodes, to the sums and floors that hold them.
    #[inline(always)]
    pub(super) fn add_to_limits<S: Simd>(&self, simd: S, volumes: &[Lanes], rows: &mut [Lanes]) {
        for (row, coefficients) in &self.sums {
            for (k, (volume, coefficient)) in volumes[1..].iter().zip(coefficients).enumerate() {
                rows[row + k].increase(volume.get(simd) * coefficient.get(simd));
            }
        }
        for floor in &self.floors {
            for k in floor.packs.clone() {
                rows[floor.at(k)].increase(volumes[k + 1].get(simd));
            }
        }
    }
}

impl Plant<'_> {
    /// Adds pack `k` of its flows and generation to the rows that hold them.
    #[inline(always)]
    pub(super) fn add_to_rows<S: Simd>(
        &self,
        k: usize,
        (turbined, spill): (Vector<S>, Vector<S>),
        generation: Vector<S>,
        rows: &mut [Lanes],
    ) {
        scatter(&self.outflow, k, turbined + spill, rows);
        scatter(&self.turbines, k, turbined, rows);
        scatter(&self.power, k, generation, rows);
        for limit in &self.limits {
            let measure = match limit.measure {
                Measure::Outflow => turbined + spill,
                Measure::Turbined => turbined,
                Measure::Spill => spill,
                Measure::Generation => generation,
            };
            rows[limit.first + k].increase(measure * limit.coefficient);
        }
    }
}

/// Adds the links and the singletons to their rows.
#[inline(always)]
pub(super) fn add_linear_terms<S: Simd>(
    simd: S,
    model: &Model<'_>,
    x: &[Lanes],
    rows: &mut [Lanes],
) {
    for link in &model.links {
        for k in 0..model.calendar.packs {
            scatter(&link.terms, k, x[link.variable + k].get(simd), rows);
        }
    }
    for (singleton, x) in model.singletons.iter().zip(&x[model.first_singleton()..]) {
        rows[singleton.row].increase(x.get(simd) * singleton.coefficient);
    }
}
