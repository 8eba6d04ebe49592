//! The model's cost and rows.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use tailrace_sparse::{Lanes, Mask, Vector};

use super::production::polynomial;
use super::{Lake, Model, Term, for_block};
use crate::rules::Measure;

/// Adds `value` to block `k` of each term's series.
#[inline(always)]
pub(crate) fn scatter<S: Simd>(terms: &[Term], k: usize, value: Vector<S>, nodes: &mut [Lanes]) {
    for term in terms {
        let node = &mut nodes[term.first + k];
        node.set(value.mul_add(term.coefficient, node.get(value.simd)));
    }
}

/// The weighted sum of block `k` of the terms' series.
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
    let blocks = model.calendar.blocks;
    rows.copy_from_slice(&model.constant);
    for lake in &mut model.lakes {
        lake.spread(x, lake.initial, &mut model.nodes);
        evaluate_lake(simd, lake, &model.nodes[lake.node..][..=blocks], curvature, rows);
    }
    for plant in &mut model.plants {
        for k in 0..blocks {
            let (turbined, spill) = (x[plant.turbined + k].get(simd), x[plant.spill + k].get(simd));
            let generation = plant.generate(&model.lakes, k, (turbined, spill), curvature);
            scatter(&plant.outflow, k, turbined + spill, rows);
            scatter(&plant.power, k, generation, rows);
            for limit in &plant.limits {
                let measure = match limit.measure {
                    Measure::Outflow => turbined + spill,
                    Measure::Turbined => turbined,
                    Measure::Spill => spill,
                    _ => generation,
                };
                rows[limit.first + k].increase(measure * limit.coefficient);
            }
        }
    }
    for link in &model.links {
        for k in 0..blocks {
            scatter(&link.terms, k, x[link.variable + k].get(simd), rows);
        }
    }
    let (singles, zero) = (&x[model.first_single()..], Vector::splat(simd, 0.0));
    let mut cost = zero;
    for ((single, x), linear) in model.singles.iter().zip(singles).zip(&model.linear_cost) {
        rows[single.row].increase(x.get(simd) * single.coefficient);
        cost = x.get(simd).mul_add(linear.get(simd), cost);
    }
    for (x, quadratic) in singles.iter().zip(&model.quadratic_cost) {
        cost = (x.get(simd) * x.get(simd)).mul_add(quadratic.get(simd), cost);
    }
    for (row, &active) in rows.iter_mut().zip(&model.active) {
        if active != u8::MAX {
            row.set(Mask::from_bitmask(simd, active.into()).select(row.get(simd), zero));
        }
    }
    model.fixed_cost + cost.reduce_sum()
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
            polynomial(for_block(&lake.forebay, k), (before + volume).mul_add(half, lake.origin));
        let (slope, bend) = (slope * half, bend * (half * half));
        lake.level[k][0].set(level);
        lake.level[k][1].set(slope);
        if curvature {
            lake.level[k][2].set(bend);
        }
        let mut water = (volume - before) * lake.storage[k].get(simd);
        if let Some(rate) = lake.evaporation_rate.get(k) {
            let (rate, area) = (rate.get(simd), polynomial(for_block(&lake.area, k), level));
            water = rate.mul_add(area[0], water);
            lake.evaporation[k][0].set(rate * area[1] * slope);
            if curvature {
                lake.evaporation[k][1].set(rate * (area[2] * slope).mul_add(slope, area[1] * bend));
            }
        }
        rows[lake.water_row + k].increase(water);
        for (row, coefficients) in &lake.sums {
            rows[row + k].increase(volume * coefficients[k].get(simd));
        }
    }
    for floor in &lake.floors {
        for k in floor.blocks.clone() {
            rows[floor.at(k)].increase(volumes[k + 1].get(simd));
        }
    }
}
