//! The model's Newton system, condensed.
//!
//! Three eliminations in closed form leave only the shared rows and the volumes:
//!
//! 1. each singleton and each line's flow folds into the diagonal of the rows that hold it;
//! 2. each local row folds into its plant or lake, as a weight on the measure that it limits;
//! 3. each plant-month's turbined flow and spill fold into its *ports*: the few combinations of
//!    nodes that it touches. These are the price of its outflow, the price of its power, and the
//!    summed start and end volumes of up to two lakes.
//!
//! What is left goes to a sparse LDLᵀ. A new coupling adds a term to a port, not a code path.

mod factor;
mod pattern;
mod solve;

use tailrace_ipm::{Inertia, Matrix, NewtonSystem};
use tailrace_sparse::{Lanes, StagedLdl, flat_mut, vectorize};

use crate::model::{Model, Opening};
use pattern::Couplings;

/// The δ of the Newton matrix. It lets rows be eliminated in any order with no pivoting, and moves
/// no solution: it multiplies the multipliers' step.
pub(crate) const DUAL_REGULARISATION: f64 = 1e-9;

/// The ports of every plant; its lakes follow.
const OUTFLOW: usize = 0;
const POWER: usize = 1;
const LAKES: usize = 2;
/// The turbined flow alone is a last port, for the few plants whose sums tell it from the spill.
const TURBINES: usize = LAKES + 2;
const MAX_PORTS: usize = TURBINES + 1;

/// The factors of a [`Model`]'s Newton matrix.
pub(crate) struct Condensed {
    ldl: StagedLdl,
    couplings: Couplings,
    /// One over the diagonal of each link and then of each singleton.
    inverses: Vec<Lanes>,
    /// For a shared row, minus its diagonal; for a local row, minus one over it.
    rows: Vec<Lanes>,
    /// For each plant and pack: one over its two pivots, L's entry between them, then L's two
    /// entries for each port.
    plants: Vec<Lanes>,
    nodes: Vec<Lanes>,
}

impl Condensed {
    /// Analyses `model`, unless `previous` has the same pattern.
    pub fn new(model: &Model<'_>, previous: Option<StagedLdl>) -> Self {
        let couplings = Couplings::new(model);
        let pattern = pattern::pattern(model, &couplings);
        let ldl = previous.filter(|ldl| *ldl.pattern() == pattern);
        let packs = model.calendar.packs;
        let per_pack = model.plants.iter().map(|plant| factor_size(LAKES + plant.lake_nodes.len()));
        Self {
            ldl: ldl.unwrap_or_else(|| StagedLdl::analyse(pattern)),
            inverses: vec![Lanes::ZERO; model.links.len() * packs + model.singletons.len()],
            rows: vec![Lanes::ZERO; model.constant.len()],
            plants: vec![Lanes::ZERO; per_pack.sum::<usize>() * packs],
            nodes: vec![Lanes::ZERO; model.nodes.len()],
            couplings,
        }
    }

    /// The factors. With an opening, their Schur complement is the cost's Hessian in those volumes.
    pub fn factors(&self) -> &StagedLdl {
        &self.ldl
    }

    /// The opening's rows give the steps of its volumes, and the equations of those volumes then give the
    /// steps of the rows' multipliers.
    fn solve_with_opening(&mut self, model: &Model<'_>, opening: Opening, vector: &mut [Lanes]) {
        let (x, y) = vector.split_at_mut(model.lower.len());
        let (volumes, rows) =
            (flat_mut(&mut x[opening.variables()]), flat_mut(&mut y[opening.rows()]));
        for (lake, rhs) in model.lakes.iter().zip(&*volumes) {
            self.nodes[lake.node].0[0] += rhs;
        }
        volumes.copy_from_slice(rows);
        self.ldl.border().copy_from_slice(&rows[..model.lakes.len()]);
        self.ldl.solve(&mut self.nodes);
        rows[..model.lakes.len()].copy_from_slice(self.ldl.border());
    }

    /// The analysis, for the next model of the same shape.
    pub fn into_analysis(self) -> StagedLdl {
        self.ldl
    }
}

const fn factor_size(ports: usize) -> usize {
    3 + 2 * ports
}

impl NewtonSystem<Model<'_>> for Condensed {
    fn factor(&mut self, model: &Model<'_>, matrix: Matrix<'_>) -> Inertia {
        let local = vectorize!(simd => factor::condense(simd, self, model, matrix));
        let rows = model.shared_rows * tailrace_sparse::LANES;
        match self.ldl.factor() {
            Some(negative) if negative + local == rows => Inertia::Correct,
            _ => Inertia::Wrong,
        }
    }

    fn solve(&mut self, model: &Model<'_>, vector: &mut [Lanes]) {
        vectorize!(simd => solve::reduce(simd, self, model, vector));
        match model.opening {
            None => self.ldl.solve(&mut self.nodes),
            Some(opening) => self.solve_with_opening(model, opening, vector),
        }
        vectorize!(simd => solve::expand(simd, self, model, vector));
    }
}
