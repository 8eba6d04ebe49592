//! The gradient of the model's Lagrangian.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use tailrace_sparse::{LANES, Lanes, Vector, flat_mut};

use super::evaluate::gather;
use super::{Lake, Link, Model, Plant};
use crate::limits::Measure;

/// One number for each thing that a plant's rows hold.
#[derive(Clone, Copy)]
pub(crate) struct ByMeasure<S: Simd> {
    pub outflow: Vector<S>,
    pub turbined: Vector<S>,
    pub spill: Vector<S>,
    pub generation: Vector<S>,
}

impl<S: Simd> ByMeasure<S> {
    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        let zero = Vector::splat(simd, 0.0);
        Self { outflow: zero, turbined: zero, spill: zero, generation: zero }
    }

    #[inline(always)]
    pub fn add(&mut self, measure: Measure, value: Vector<S>) {
        match measure {
            Measure::Outflow => self.outflow += value,
            Measure::Turbined => self.turbined += value,
            Measure::Spill => self.spill += value,
            Measure::Generation => self.generation += value,
        }
    }
}

impl Plant<'_> {
    /// What the multipliers `y` charge for one unit of each measure in pack `k`.
    #[inline(always)]
    pub(crate) fn charges<S: Simd>(&self, simd: S, k: usize, y: &[Lanes]) -> ByMeasure<S> {
        let mut charges = ByMeasure::zero(simd);
        charges.outflow = gather(simd, &self.outflow, k, y);
        charges.turbined = gather(simd, &self.turbines, k, y);
        charges.generation = gather(simd, &self.power, k, y);
        for limit in &self.limits {
            charges.add(limit.measure, y[limit.first + k].get(simd) * limit.coefficient);
        }
        charges
    }
}

impl Lake {
    /// The water balance's derivatives in the volumes before and after the months of pack `k`.
    #[inline(always)]
    pub(crate) fn water_slopes<S: Simd>(&self, simd: S, k: usize) -> (Vector<S>, Vector<S>) {
        let storage = self.storage[k].get(simd);
        match (self.evaporation.get(k), self.carried.get(k)) {
            (Some([slope, _]), _) => (slope.get(simd) - storage, slope.get(simd) + storage),
            (None, Some(carried)) => (-storage * carried.get(simd), storage),
            (None, None) => (-storage, storage),
        }
    }
}

impl Link {
    /// Its cost's second derivative in pack `k`.
    #[inline(always)]
    pub(crate) fn curvature<S: Simd>(&self, simd: S, k: usize) -> Vector<S> {
        match self.cost.get(k) {
            Some([_, quadratic]) => quadratic.get(simd) * 2.0,
            None => Vector::splat(simd, 0.0),
        }
    }
}

#[simd]
pub(super) fn gradient<S: Simd>(
    simd: S,
    model: &mut Model<'_>,
    (x, y): (&[Lanes], &[Lanes]),
    cost_weight: f64,
    out: &mut [Lanes],
) {
    let (packs, first_singleton) = (model.calendar.packs, model.first_singleton());
    let nodes = &mut model.nodes[..];
    nodes[model.shared_rows..].fill(Lanes::ZERO);
    for plant in &model.plants {
        for (k, slopes) in plant.slopes.chunks_exact(2 + plant.lake_nodes.len()).enumerate() {
            let ByMeasure { outflow, turbined, spill, generation } = plant.charges(simd, k, y);
            out[plant.turbined + k]
                .set(generation.mul_add(slopes[0].get(simd), outflow + turbined));
            out[plant.spill + k].set(generation.mul_add(slopes[1].get(simd), outflow + spill));
            for (node, slope) in plant.lake_nodes.iter().zip(&slopes[2..]) {
                nodes[node + k].increase(generation * slope.get(simd));
                nodes[node + k + 1].increase(generation * slope.get(simd));
            }
        }
    }
    if let Some(opening) = model.opening {
        out[opening.variables()].copy_from_slice(&y[opening.rows()]);
    }
    for (index, lake) in model.lakes.iter().enumerate() {
        let own = &mut nodes[lake.node..][..=packs];
        for k in 0..packs {
            let ((before, after), value) =
                (lake.water_slopes(simd, k), y[lake.water_row + k].get(simd));
            own[k].increase(before * value);
            own[k + 1].increase(after * value);
            for (row, coefficients) in &lake.sums {
                own[k + 1].increase(y[row + k].get(simd) * coefficients[k].get(simd));
            }
        }
        for floor in &lake.floors {
            for k in floor.packs.clone() {
                own[k + 1].increase(y[floor.at(k)].get(simd));
            }
        }
        for lane in 1..LANES {
            own[packs].0[lane - 1] += own[0].0[lane];
        }
        out[lake.variable..][..packs].copy_from_slice(&own[1..]);
        if let Some(opening) = model.opening {
            flat_mut(&mut out[opening.variables()])[index] += own[0].0[0];
        }
        if let Some(future) = &model.future {
            out[lake.variable].0[0] += cost_weight * future.slopes[index];
        }
    }
    for link in &model.links {
        for k in 0..packs {
            out[link.variable + k].set(gather(simd, &link.terms, k, y));
        }
        for (k, [linear, _]) in link.cost.iter().enumerate() {
            let at = link.variable + k;
            let slope = link.curvature(simd, k).mul_add(x[at].get(simd), linear.get(simd));
            out[at].increase(slope * cost_weight);
        }
    }
    let (x, out) = (&x[first_singleton..], &mut out[first_singleton..]);
    for ((singleton, out), linear) in model.singletons.iter().zip(&mut *out).zip(&model.linear_cost)
    {
        out.set(
            y[singleton.row]
                .get(simd)
                .mul_add(singleton.coefficient, linear.get(simd) * cost_weight),
        );
    }
    for ((out, x), quadratic) in out.iter_mut().zip(x).zip(&model.quadratic_cost) {
        out.increase(x.get(simd) * quadratic.get(simd) * (2.0 * cost_weight));
    }
}
