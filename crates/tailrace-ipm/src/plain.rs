//! The Newton system as it stands, handed to a general sparse LDLᵀ: the reference that a structured
//! system must reproduce, and the one that small test problems use.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::ldlt::factor::LdltRegularization;
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, LdltRef, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering,
    factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMat, Triplet};
use faer::{Conj, Mat, Par, Side};
use tailrace_sparse::{Lanes, flat, flat_mut};

use crate::problem::{Inertia, Matrix, NewtonSystem};

/// A problem that can list its derivatives. Indices count the numbers of a primal-dual vector.
pub trait Entries {
    /// Passes to `add` each (row, column, value) with row ≥ column of the matrix
    /// [∇²f + Σ yᵢ∇²cᵢ, Jᵀ; J, 0] at the point last evaluated; y is zero if absent.
    fn entries(&self, multipliers: Option<&[Lanes]>, add: &mut dyn FnMut(usize, usize, f64));
}

/// Analyses and allocates at every factorisation: plain, not fast.
pub struct PlainSystem {
    regularisation: f64,
    rows: usize,
    factors: Option<Factors>,
}

struct Factors {
    upper: SparseColMat<usize, f64>,
    symbolic: SymbolicCholesky<usize>,
    values: Vec<f64>,
    fixed: Vec<bool>,
}

impl PlainSystem {
    /// A system with `rows` packs of constraints, whose δ is `regularisation`.
    pub fn new(regularisation: f64, rows: usize) -> Self {
        Self { regularisation, rows, factors: None }
    }

    /// The factors, and how many pivots are negative.
    fn factors(
        &self,
        problem: &impl Entries,
        matrix: Matrix<'_>,
        size: usize,
    ) -> Option<(Factors, usize)> {
        let diagonal = flat(matrix.diagonal);
        let fixed: Vec<bool> =
            (0..size).map(|i| diagonal.get(i).is_some_and(|d| d.is_infinite())).collect();
        let own = |i: usize| match diagonal.get(i) {
            Some(_) if fixed[i] => 1.0,
            Some(barrier) => barrier + matrix.shift + matrix.damping,
            None => -self.regularisation,
        };
        let mut triplets: Vec<_> = (0..size).map(|i| Triplet::new(i, i, own(i))).collect();
        problem.entries(matrix.multipliers, &mut |row, column, value| {
            if !(fixed[row] || fixed[column] || value == 0.0) {
                triplets.push(Triplet::new(column, row, value));
            }
        });
        let upper = SparseColMat::try_new_from_triplets(size, size, &triplets).ok()?;
        // Only the simplicial factor shows its D, from which the inertia is read.
        let params = CholeskySymbolicParams {
            supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SIMPLICIAL,
            ..Default::default()
        };
        let symbolic = factorize_symbolic_cholesky(
            upper.symbolic(),
            Side::Upper,
            SymmetricOrdering::Amd,
            params,
        )
        .ok()?;
        let mut values = vec![0.0; symbolic.len_val()];
        let mut memory = MemBuffer::new(
            symbolic.factorize_numeric_ldlt_scratch::<f64>(Par::Seq, Default::default()),
        );
        let (none, stack) = (LdltRegularization::default(), MemStack::new(&mut memory));
        symbolic
            .factorize_numeric_ldlt(
                &mut values,
                upper.as_ref(),
                Side::Upper,
                none,
                Par::Seq,
                stack,
                Default::default(),
            )
            .ok()?;
        let SymbolicCholeskyRaw::Simplicial(columns) = symbolic.raw() else {
            return None;
        };
        let negative =
            columns.col_ptr()[..size].iter().filter(|&&start| values[start] < 0.0).count();
        Some((Factors { upper, symbolic, values, fixed }, negative))
    }
}

impl<P: Entries> NewtonSystem<P> for PlainSystem {
    fn factor(&mut self, problem: &P, matrix: Matrix<'_>) -> Inertia {
        let rows = self.rows * tailrace_sparse::LANES;
        let (factors, negative) =
            self.factors(problem, matrix, flat(matrix.diagonal).len() + rows).unzip();
        self.factors = factors;
        if negative == Some(rows) { Inertia::Correct } else { Inertia::Wrong }
    }

    fn solve(&mut self, _: &P, vector: &mut [Lanes]) {
        let Factors { upper, symbolic, values, fixed } =
            self.factors.as_ref().expect("solve follows a factorisation");
        let vector = flat_mut(vector);
        let rhs = Mat::from_fn(vector.len(), 1, |i, _| if fixed[i] { 0.0 } else { vector[i] });
        let mut memory = MemBuffer::new(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        vector.fill(0.0);
        // With no pivoting, a tiny pivot costs digits; refinement wins them back.
        for _ in 0..4 {
            let mut residual = rhs.clone();
            for entry in upper.triplet_iter() {
                residual[(entry.row, 0)] -= entry.val * vector[entry.col];
                if entry.row != entry.col {
                    residual[(entry.col, 0)] -= entry.val * vector[entry.row];
                }
            }
            let factors = LdltRef::new(symbolic, values);
            factors.solve_in_place_with_conj(
                Conj::No,
                residual.as_mut(),
                Par::Seq,
                MemStack::new(&mut memory),
            );
            vector.iter_mut().enumerate().for_each(|(i, value)| *value += residual[(i, 0)]);
        }
    }
}
