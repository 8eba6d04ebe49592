//! Eliminating the local unknowns and assembling the reduced matrix.
//!
//! The matrix is the symmetric primal-dual one (Nocedal and Wright, *Numerical Optimization*, chapter
//! 19), with D the Hessian of the Lagrangian plus the barrier's diagonal:
//!
//! ```text
//! [ D   Jᵀ ] [dx]   [r_x]
//! [ J  −δI ] [dy] = [r_y]
//! ```
//!
//! Every step below is Gaussian elimination of one unknown: with pivot p and column c, what remains
//! loses c·cᵀ/p. Inertia is the sum of the pivots' signs and of what remains (Sylvester's law).
//!
//! 1. A singleton with pivot d and coefficient a in its row: the row's diagonal −δ gains −a²/d. Call
//!    the total −m.
//! 2. A link with pivot d and coefficients a in its rows: each pair of them gains −aᵢ·aⱼ/d.
//! 3. A local row with pivot −m and gradient e: the Hessian of its plant or lake gains w·e·eᵀ, where
//!    the *weight* w is 1/m. A limit that is far from binding has a weight near zero.
//! 4. A plant's two flows: see [`add_plant`].

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use tailrace_ipm::Matrix;
use tailrace_sparse::{Lanes, Mask, Vector};

use super::pattern::Coupling;
use super::{Condensed, LAKES, MAX_PORTS, OUTFLOW, POWER, TURBINES, factor_size};
use crate::model::{ByMeasure, Lake, Model, Plant};

/// Adds values to the reduced matrix in the order of its pattern.
struct Assembly<'a> {
    slots: std::slice::Iter<'a, u32>,
    values: &'a mut [Lanes],
}

impl Assembly<'_> {
    #[inline(always)]
    fn add<S: Simd>(&mut self, value: Vector<S>) {
        let slot = self.slots.next().expect("the pattern lists every entry");
        self.values[*slot as usize].increase(value);
    }
}

/// How the shift is spent. Negative curvature is large in a few plant-months (evaporation priced at a
/// penalty, a concave tailrace) and a multiple of the identity that covered it would freeze all small
/// plants. So each plant-month is corrected by its own curvature, and a shift of one makes all convex.
#[derive(Clone, Copy)]
struct Correction {
    /// The share of each negative diagonal second derivative that is dropped. They go first.
    concave: f64,
    /// The share of each row's cross derivatives that is added to its diagonal.
    cross: f64,
    /// Added to every variable: the damping, and a last resort against rounding.
    uniform: f64,
}

impl Correction {
    fn new(Matrix { shift, damping, .. }: Matrix<'_>) -> Self {
        Self {
            concave: (tailrace_tuning::concave_first() * shift).min(1.0),
            cross: shift,
            uniform: damping + 1e-6 * shift * shift,
        }
    }
}

/// What every elimination reads.
#[derive(Clone, Copy)]
struct Inputs<'a> {
    matrix: Matrix<'a>,
    correction: Correction,
    rows: &'a [Lanes],
}

impl Inputs<'_> {
    #[inline(always)]
    fn diagonal<S: Simd>(&self, simd: S, variable: usize) -> Vector<S> {
        self.matrix.diagonal[variable].get(simd) + self.correction.uniform
    }
}

/// Returns the number of negative pivots among the plants' flows.
#[simd]
pub(super) fn condense<S: Simd>(
    simd: S,
    system: &mut Condensed,
    model: &Model<'_>,
    matrix: Matrix<'_>,
) -> usize {
    let packs = model.calendar.packs;
    let correction = Correction::new(matrix);
    let (link_inverses, singleton_inverses) =
        system.inverses.split_at_mut(model.links.len() * packs);
    let (dual, absent) =
        (Vector::splat(simd, super::DUAL_REGULARISATION), Vector::splat(simd, f64::INFINITY));
    for (row, &active) in system.rows.iter_mut().zip(&model.active) {
        row.set(Mask::from_bitmask(simd, active.into()).select(dual, absent));
    }
    let diagonal = &matrix.diagonal[model.first_singleton()..];
    for (index, ((singleton, diagonal), inverse)) in
        model.singletons.iter().zip(diagonal).zip(singleton_inverses).enumerate()
    {
        let mut pivot = diagonal.get(simd) + correction.uniform;
        if let Some(quadratic) = model.quadratic_cost.get(index) {
            pivot = quadratic.get(simd).mul_add(2.0, pivot);
        }
        inverse.set(1.0 / pivot);
        system.rows[singleton.row]
            .increase(inverse.get(simd) * (singleton.coefficient * singleton.coefficient));
    }
    for row in &mut system.rows[model.shared_rows..] {
        row.set(1.0 / row.get(simd));
    }

    let (slots, values) = system.ldl.assemble();
    let mut assembly = Assembly { slots: slots.iter(), values };
    let inputs = Inputs { matrix, correction, rows: &system.rows };
    for row in &system.rows[..model.shared_rows] {
        assembly.add(-row.get(simd));
    }
    for lake in &model.lakes {
        add_lake(simd, lake, inputs, &mut assembly);
    }
    let links = model.links.iter().zip(&system.couplings.links);
    for ((link, couplings), inverses) in links.zip(link_inverses.chunks_exact_mut(packs)) {
        for (k, inverse) in inverses.iter_mut().enumerate() {
            inverse.set(1.0 / (inputs.diagonal(simd, link.variable + k) + link.curvature(simd, k)));
            for coupling in couplings {
                assembly.add(inverse.get(simd) * -coupling.coefficient);
            }
        }
    }
    let (mut negative, mut factors) = (0, &mut system.plants[..]);
    for (plant, couplings) in model.plants.iter().zip(&system.couplings.plants) {
        let ports = LAKES + plant.lake_nodes.len();
        let own;
        (own, factors) = factors.split_at_mut(packs * factor_size(ports));
        let output = (own, &couplings[..], &mut assembly);
        negative += match ports {
            2 => add_plant::<S, 2>(simd, plant, inputs, output),
            3 => add_plant::<S, 3>(simd, plant, inputs, output),
            _ => add_plant::<S, 4>(simd, plant, inputs, output),
        };
    }
    if let Some(future) = &model.future {
        for row in 0..model.lakes.len() {
            for column in 0..=row {
                let shift = if row == column { correction.cross * future.concavity } else { 0.0 };
                let mut first_month = Lanes::ZERO;
                first_month.0[0] = future.hessian.at(row, column) + shift;
                assembly.add(first_month.get(simd));
            }
        }
    }
    negative
}

#[inline(always)]
fn add_lake<S: Simd>(simd: S, lake: &Lake, inputs: Inputs<'_>, assembly: &mut Assembly<'_>) {
    for k in 0..lake.storage.len() {
        let mut bend = Vector::splat(simd, 0.0);
        if let (Some([_, curvature]), Some(y)) =
            (lake.evaporation.get(k), inputs.matrix.multipliers)
        {
            bend = curvature.get(simd) * y[lake.water_row + k].get(simd);
            bend -= bend.min(0.0) * inputs.correction.concave;
        }
        let mut diagonal = inputs.diagonal(simd, lake.variable + k) + bend;
        for floor in lake.floors.iter().filter(|floor| floor.packs.contains(&k)) {
            diagonal += inputs.rows[floor.at(k)].get(simd);
        }
        let (before, after) = lake.water_slopes(simd, k);
        assembly.add(diagonal);
        assembly.add(before);
        assembly.add(after);
        if !lake.evaporation.is_empty() {
            assembly.add(bend);
            assembly.add(bend);
        }
        for (_, coefficients) in &lake.sums {
            assembly.add(coefficients[k].get(simd));
        }
    }
}

/// L's two entries for the port [`TURBINES`], from a plant's `factors` for one pack.
#[inline(always)]
pub(super) fn turbine_factors<S: Simd>(simd: S, factors: &[Lanes]) -> (Vector<S>, Vector<S>) {
    (factors[0].get(simd), -factors[2].get(simd) * factors[1].get(simd))
}

/// Eliminates the turbined flow q, then the spill s, of each month of a plant with `P` ports.
///
/// Let w_u and w_g be the weights on its outflow q + s and on its generation, whose gradient is
/// (g_q, g_s) in the flows and c in the ports (`g_port`, zero but for lakes). Without those two weights
/// the flows' matrix is [qq qs; qs ss], and their entries with the ports are b_q and b_s (`q_port` and
/// `s_port`). With them, elimination gives, for ports i and j:
///
/// ```text
/// p_q = qq + w_u + w_g·g_q²                                        (1) q_pivot
/// l_s = (qs + w_u + w_g·g_q·g_s)/p_q,  l_qi = (b_qi + w_g·g_q·c_i)/p_q   (2)
/// p_s = ss + w_u + w_g·g_s² − l_s²·p_q                             (3) s_pivot
/// t_i = b_si + w_g·g_s·c_i − l_s·l_qi·p_q                          (4) s_row
/// R_ij = own_ij + w_g·c_i·c_j − l_qi·l_qj·p_q − t_i·t_j/p_s        (5) reduced
/// ```
///
/// A limit that binds has a weight near 1e9, which (3) to (5) add and take out again, losing nine
/// digits. So they are multiplied out, with the shares α = qq/p_q, β = w_u/p_q and γ = w_g·g_q/p_q. As
/// 1 − γ·g_q = α + β, the large terms cancel on paper:
///
/// ```text
/// p_s = ss + w_u·α + w_g·(α·g_s² + β·(g_s − g_q)²) − qs·(l_s + γ·g_s + β)
/// h_i = w_g·(c_i − g_q·l_qi) = w_g·(α + β)·c_i − γ·b_qi            left
/// t_i = b_si − (qs + w_u)·l_qi + g_s·h_i
/// R_ij = own_ij + c_j·h_i − b_qj·l_qi − t_i·t_j/p_s
/// ```
///
/// A fixed q has an infinite qq, and so α = 1. `own` is the curvature in each lake, and c_i between a
/// lake and the power port: the Jacobian of the energy balance in that volume.
#[inline(always)]
fn add_plant<S: Simd, const P: usize>(
    simd: S,
    plant: &Plant<'_>,
    inputs: Inputs<'_>,
    (factors, couplings, assembly): (&mut [Lanes], &[Coupling], &mut Assembly<'_>),
) -> usize {
    let zero = Vector::splat(simd, 0.0);
    let mut negative = 0;
    let mut reduced = [zero; MAX_PORTS * MAX_PORTS];
    for (k, factors) in factors.chunks_exact_mut(factor_size(P)).enumerate() {
        let slopes = &plant.slopes[k * P..][..P];
        let (g_q, g_s) = (slopes[0].get(simd), slopes[1].get(simd));
        let mut weight = ByMeasure::zero(simd);
        for limit in &plant.limits {
            weight.add(
                limit.measure,
                inputs.rows[limit.first + k].get(simd) * (limit.coefficient * limit.coefficient),
            );
        }
        // The matrix without those weights: q's row, s's row and the ports' diagonal.
        let (mut qq, mut qs) = (inputs.diagonal(simd, plant.turbined + k) + weight.turbined, zero);
        let mut ss = inputs.diagonal(simd, plant.spill + k) + weight.spill;
        let [mut q_port, mut s_port, mut own, mut g_port] = [[zero; P]; 4];
        (q_port[OUTFLOW], s_port[OUTFLOW]) = (zero + 1.0, zero + 1.0);
        (q_port[POWER], s_port[POWER]) = (g_q, g_s);
        for port in LAKES..P {
            g_port[port] = slopes[port].get(simd);
        }
        if let Some(y) = inputs.matrix.multipliers {
            let charge = plant.charges(simd, k, y).generation;
            let second = plant.curvatures[k * 3 * (P - 1)..][..3 * (P - 1)].as_chunks::<3>().0;
            qq = charge.mul_add(second[0][0].get(simd), qq);
            qs = charge * second[0][1].get(simd);
            ss = charge.mul_add(second[0][2].get(simd), ss);
            for port in LAKES..P {
                q_port[port] = charge * second[port - 1][0].get(simd);
                s_port[port] = charge * second[port - 1][1].get(simd);
                own[port] = charge * second[port - 1][2].get(simd);
            }
            let Correction { cross, concave, .. } = inputs.correction;
            if cross > 0.0 {
                let (mut q_cross, mut s_cross) = (qs.abs(), qs.abs());
                for port in LAKES..P {
                    let (with_q, with_s) = (q_port[port].abs(), s_port[port].abs());
                    (q_cross, s_cross) = (q_cross + with_q, s_cross + with_s);
                    own[port] += (with_q + with_s) * cross - own[port].min(0.0) * concave;
                }
                qq += q_cross * cross - (charge * second[0][0].get(simd)).min(0.0) * concave;
                ss += s_cross * cross - (charge * second[0][2].get(simd)).min(0.0) * concave;
            }
        }

        let (w_u, w_gq) = (weight.outflow, weight.generation * g_q);
        let q_pivot = w_gq.mul_add(g_q, qq + w_u);
        let q_inverse = 1.0 / q_pivot;
        let fixed = q_inverse.simd_eq(0.0);
        let (qq_share, u_share) = (fixed.select(zero + 1.0, qq * q_inverse), w_u * q_inverse);
        let (w_g_left, w_gq_share) = (weight.generation * (qq_share + u_share), w_gq * q_inverse);
        let l_s = w_gq.mul_add(g_s, qs + w_u) * q_inverse;
        let apart = g_s - g_q;
        let s_pivot = ss
            + w_u * qq_share
            + weight.generation * (qq_share * g_s * g_s + u_share * apart * apart)
            - qs * (l_s + w_gq_share.mul_add(g_s, u_share));
        let s_inverse = 1.0 / s_pivot;
        negative += (q_pivot.simd_lt(0.0).to_bitmask() << 8 | s_pivot.simd_lt(0.0).to_bitmask())
            .count_ones();
        factors[0].set(q_inverse);
        factors[1].set(s_inverse);
        factors[2].set(l_s);

        let [mut l_q, mut left, mut s_row] = [[zero; P]; 3];
        for port in 0..P {
            l_q[port] = w_gq.mul_add(g_port[port], q_port[port]) * q_inverse;
            left[port] = w_g_left * g_port[port] - w_gq_share * q_port[port];
            s_row[port] = s_port[port] - (qs + w_u) * l_q[port] + g_s * left[port];
            let l = s_row[port] * s_inverse;
            factors[3 + 2 * port].set(l_q[port]);
            factors[4 + 2 * port].set(l);
            for other in 0..=port {
                let mut entry = -(q_port[other] * l_q[port] + s_row[other] * l);
                if other >= LAKES {
                    entry = g_port[other].mul_add(left[port], entry);
                }
                if port >= LAKES && other == POWER {
                    entry += g_port[port];
                }
                reduced[port * MAX_PORTS + other] =
                    if other == port { entry + own[port] } else { entry };
            }
        }
        if !plant.turbines.is_empty() {
            // (5) again, for a port with b_q = 1 and b_s = c = 0.
            let (own_q, own_s) = turbine_factors(simd, factors);
            for (port, l) in factors[3..].as_chunks::<2>().0.iter().enumerate() {
                reduced[TURBINES * MAX_PORTS + port] = l_s * l[1].get(simd) - l[0].get(simd);
            }
            reduced[TURBINES * MAX_PORTS + TURBINES] = l_s * own_s - own_q;
        }
        for coupling in couplings {
            assembly.add(reduced[coupling.source] * coupling.coefficient);
        }
    }
    negative as usize
}
