//! Reducing a right-hand side to the nodes, and expanding their solution to every unknown.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use tailrace_sparse::Lanes;

use super::factor::turbine_factors;
use super::{Condensed, LAKES, OUTFLOW, POWER, factor_size};
use crate::limits::Measure;
use crate::model::{ByMeasure, Model, gather, scatter};

/// Fills the nodes' right-hand side. Leaves in `vector` what [`expand`] needs: the rows' right-hand
/// sides with the singletons folded in, and the plants' flows solved as if the nodes stood still.
#[simd]
pub(super) fn reduce<S: Simd>(
    simd: S,
    system: &mut Condensed,
    model: &Model<'_>,
    vector: &mut [Lanes],
) {
    let packs = model.calendar.packs;
    let (x, y) = vector.split_at_mut(model.lower.len());
    let (link_inverses, singleton_inverses) = system.inverses.split_at(model.links.len() * packs);
    for ((singleton, rhs), inverse) in
        model.singletons.iter().zip(&x[model.first_singleton()..]).zip(singleton_inverses)
    {
        y[singleton.row].decrease(rhs.get(simd) * inverse.get(simd) * singleton.coefficient);
    }
    let (nodes, weights) = (&mut system.nodes[..], &system.rows[..]);
    nodes[..model.shared_rows].copy_from_slice(&y[..model.shared_rows]);
    for (link, inverses) in model.links.iter().zip(link_inverses.chunks_exact(packs)) {
        for (k, inverse) in inverses.iter().enumerate() {
            scatter(&link.terms, k, -(x[link.variable + k].get(simd) * inverse.get(simd)), nodes);
        }
    }
    for lake in &model.lakes {
        nodes[lake.node] = Lanes::ZERO;
        nodes[lake.node + 1..][..packs].copy_from_slice(&x[lake.variable..][..packs]);
        for floor in &lake.floors {
            for k in floor.packs.clone() {
                nodes[lake.node + 1 + k]
                    .increase(weights[floor.at(k)].get(simd) * y[floor.at(k)].get(simd));
            }
        }
    }
    let mut factors = &system.plants[..];
    for plant in &model.plants {
        let ports = LAKES + plant.lake_nodes.len();
        for k in 0..packs {
            let (own, slopes) =
                (&factors[..factor_size(ports)], &plant.slopes[k * ports..][..ports]);
            factors = &factors[factor_size(ports)..];
            let mut pull = ByMeasure::zero(simd);
            for limit in &plant.limits {
                let row = limit.first + k;
                pull.add(
                    limit.measure,
                    weights[row].get(simd) * y[row].get(simd) * limit.coefficient,
                );
            }
            let q = x[plant.turbined + k].get(simd) + pull.outflow + pull.turbined;
            let q = pull.generation.mul_add(slopes[0].get(simd), q);
            let s = pull.generation.mul_add(
                slopes[1].get(simd),
                x[plant.spill + k].get(simd) + pull.outflow + pull.spill,
            );
            let s = s - own[2].get(simd) * q;
            x[plant.turbined + k].set(q * own[0].get(simd));
            x[plant.spill + k].set(s * own[1].get(simd));
            let l = own[3..].as_chunks::<2>().0;
            let (q, s) = (-q, -s);
            if !plant.turbines.is_empty() {
                let (l_q, l_s) = turbine_factors(simd, own);
                scatter(&plant.turbines, k, l_q.mul_add(q, l_s * s), nodes);
            }
            scatter(
                &plant.outflow,
                k,
                l[OUTFLOW][0].get(simd).mul_add(q, l[OUTFLOW][1].get(simd) * s),
                nodes,
            );
            scatter(
                &plant.power,
                k,
                l[POWER][0].get(simd).mul_add(q, l[POWER][1].get(simd) * s),
                nodes,
            );
            for ((node, l), slope) in plant.lake_nodes.iter().zip(&l[LAKES..]).zip(&slopes[LAKES..])
            {
                let rhs = l[0]
                    .get(simd)
                    .mul_add(q, l[1].get(simd).mul_add(s, pull.generation * slope.get(simd)));
                nodes[node + k].increase(rhs);
                nodes[node + k + 1].increase(rhs);
            }
        }
    }
}

/// Completes `vector` from the nodes' solution.
#[simd]
pub(super) fn expand<S: Simd>(
    simd: S,
    system: &Condensed,
    model: &Model<'_>,
    vector: &mut [Lanes],
) {
    let packs = model.calendar.packs;
    let (x, y) = vector.split_at_mut(model.lower.len());
    let (nodes, weights) = (&system.nodes[..], &system.rows[..]);
    let mut factors = &system.plants[..];
    for plant in &model.plants {
        let ports = LAKES + plant.lake_nodes.len();
        for k in 0..packs {
            let (own, slopes) =
                (&factors[..factor_size(ports)], &plant.slopes[k * ports..][..ports]);
            factors = &factors[factor_size(ports)..];
            let l = own[3..].as_chunks::<2>().0;
            let (water, price) =
                (gather(simd, &plant.outflow, k, nodes), gather(simd, &plant.power, k, nodes));
            let mut q = l[OUTFLOW][0].get(simd).mul_add(water, l[POWER][0].get(simd) * price);
            let mut s = l[OUTFLOW][1].get(simd).mul_add(water, l[POWER][1].get(simd) * price);
            if !plant.turbines.is_empty() {
                let (l_q, l_s) = turbine_factors(simd, own);
                let charge = gather(simd, &plant.turbines, k, nodes);
                (q, s) = (l_q.mul_add(charge, q), l_s.mul_add(charge, s));
            }
            let mut generation = Lanes::ZERO.get(simd);
            for ((node, l), slope) in plant.lake_nodes.iter().zip(&l[LAKES..]).zip(&slopes[LAKES..])
            {
                let volumes = nodes[node + k].get(simd) + nodes[node + k + 1].get(simd);
                (q, s) = (l[0].get(simd).mul_add(volumes, q), l[1].get(simd).mul_add(volumes, s));
                generation = slope.get(simd).mul_add(volumes, generation);
            }
            let s = x[plant.spill + k].get(simd) - s;
            let q = x[plant.turbined + k].get(simd) - own[2].get(simd).mul_add(s, q);
            x[plant.turbined + k].set(q);
            x[plant.spill + k].set(s);
            for limit in &plant.limits {
                let change = match limit.measure {
                    Measure::Outflow => q + s,
                    Measure::Turbined => q,
                    Measure::Spill => s,
                    Measure::Generation => {
                        slopes[0].get(simd).mul_add(q, slopes[1].get(simd).mul_add(s, generation))
                    }
                };
                let row = &mut y[limit.first + k];
                row.set(
                    change.mul_sub(limit.coefficient, row.get(simd))
                        * weights[limit.first + k].get(simd),
                );
            }
        }
    }
    for lake in &model.lakes {
        let volumes = &nodes[lake.node + 1..][..packs];
        x[lake.variable..][..packs].copy_from_slice(volumes);
        for floor in &lake.floors {
            for k in floor.packs.clone() {
                let row = &mut y[floor.at(k)];
                row.set((volumes[k].get(simd) - row.get(simd)) * weights[floor.at(k)].get(simd));
            }
        }
    }
    y[..model.shared_rows].copy_from_slice(&nodes[..model.shared_rows]);
    let (link_inverses, singleton_inverses) = system.inverses.split_at(model.links.len() * packs);
    for (link, inverses) in model.links.iter().zip(link_inverses.chunks_exact(packs)) {
        for (k, (flow, inverse)) in x[link.variable..].iter_mut().zip(inverses).enumerate() {
            flow.set((flow.get(simd) - gather(simd, &link.terms, k, nodes)) * inverse.get(simd));
        }
    }
    for ((singleton, x), inverse) in
        model.singletons.iter().zip(&mut x[model.first_singleton()..]).zip(singleton_inverses)
    {
        x.set(
            y[singleton.row].get(simd).mul_add(-singleton.coefficient, x.get(simd))
                * inverse.get(simd),
        );
    }
}
