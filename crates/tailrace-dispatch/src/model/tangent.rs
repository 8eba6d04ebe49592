//! The change of the model's rows along a direction, to first order.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use tailrace_sparse::Lanes;

use super::Model;
use super::evaluate::{add_linear_terms, clear_inactive};

#[simd]
pub(super) fn add_jacobian_product<S: Simd>(
    simd: S,
    model: &mut Model<'_>,
    dx: &[Lanes],
    rows: &mut [Lanes],
) {
    let opening = model.opening.map(|opening| opening.add_to_rows(dx, rows));
    for (index, lake) in model.lakes.iter().enumerate() {
        lake.spread(dx, opening.map_or(0.0, |volumes| volumes[index]), &mut model.nodes);
        let volumes = &model.nodes[lake.node..][..=model.calendar.packs];
        for (k, pair) in volumes.windows(2).enumerate() {
            let (before, after) = lake.water_slopes(simd, k);
            rows[lake.water_row + k]
                .increase(before.mul_add(pair[0].get(simd), after * pair[1].get(simd)));
        }
        lake.add_to_limits(simd, volumes, rows);
    }
    for plant in &model.plants {
        for (k, slopes) in plant.slopes.chunks_exact(2 + plant.lake_nodes.len()).enumerate() {
            let flows = (dx[plant.turbined + k].get(simd), dx[plant.spill + k].get(simd));
            let mut generation =
                slopes[0].get(simd).mul_add(flows.0, slopes[1].get(simd) * flows.1);
            for (node, slope) in plant.lake_nodes.iter().zip(&slopes[2..]) {
                let volumes = model.nodes[node + k].get(simd) + model.nodes[node + k + 1].get(simd);
                generation = slope.get(simd).mul_add(volumes, generation);
            }
            plant.add_to_rows(k, flows, generation, rows);
        }
    }
    add_linear_terms(simd, model, dx, rows);
    clear_inactive(simd, rows, &model.active);
}
