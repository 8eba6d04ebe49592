//! What joins the first month of a plan to its later months: the volumes between them.

use std::ops::Range;

use tailrace_sparse::{LANES, Lanes, flat, flat_mut};

use super::{Lake, Model};
use crate::symmetric::Symmetric;

/// The lakes' initial volumes as free variables u, lake after lake across the lanes, each with a row
/// u − v = 0. The constants v are the first month's to move, and the rows' multipliers are minus the
/// cost's slopes in them.
#[derive(Clone, Copy)]
pub(crate) struct Opening {
    variable: usize,
    row: usize,
    packs: usize,
}

impl Opening {
    pub fn variables(self) -> Range<usize> {
        self.variable..self.variable + self.packs
    }

    pub fn rows(self) -> Range<usize> {
        self.row..self.row + self.packs
    }

    /// Adds the volumes in `x` to their rows, and returns them.
    #[inline(always)]
    pub fn add_to_rows<'x>(self, x: &'x [Lanes], rows: &mut [Lanes]) -> &'x [f64] {
        let volumes = flat(&x[self.variables()]);
        flat_mut(&mut rows[self.rows()]).iter_mut().zip(volumes).for_each(|(row, u)| *row += u);
        volumes
    }
}

impl Model<'_> {
    /// Comes after the lakes, and before the singletons.
    pub(super) fn add_opening(&mut self) {
        let packs = self.lakes.len().div_ceil(LANES);
        self.opening =
            Some(Opening { variable: self.lower.len(), row: self.constant.len(), packs });
        for lakes in self.lakes.chunks(LANES) {
            let each = |value: &dyn Fn(&Lake) -> f64| {
                Lanes(std::array::from_fn(|lane| lakes.get(lane).map_or(0.0, value)))
            };
            self.lower.push(each(&|_| f64::NEG_INFINITY));
            self.upper.push(each(&|_| f64::INFINITY));
            self.constant.push(each(&|lake| -lake.initial));
            self.active.push(u8::MAX >> (LANES - lakes.len()));
            self.row_units.push(lakes.iter().fold(1.0, |most, lake| lake.scale.max(most)));
        }
    }
}

/// A quadratic in the end volumes of a model of one month, lake by lake. It is seldom convex alone: a
/// fuller lake gives the second month more head for more flow, which the first month's own curvature
/// offsets.
pub(crate) struct FutureCost {
    pub centre: Vec<f64>,
    /// At the centre, where its value is zero.
    pub gradient: Vec<f64>,
    pub hessian: Symmetric,
    /// What on its diagonal would make the Hessian positive definite.
    pub concavity: f64,
    /// The gradient at the point last evaluated.
    pub slopes: Vec<f64>,
}

impl FutureCost {
    pub fn new(centre: Vec<f64>, gradient: Vec<f64>, hessian: Symmetric, concavity: f64) -> Self {
        Self { slopes: gradient.clone(), centre, gradient, hessian, concavity }
    }

    pub(super) fn evaluate(&mut self, lakes: &[Lake], x: &[Lanes]) -> f64 {
        let moved = |lake: usize| x[lakes[lake].variable].0[0] - self.centre[lake];
        self.slopes.copy_from_slice(&self.gradient);
        self.hessian.multiply_into(moved, &mut self.slopes);
        (0..lakes.len())
            .map(|lake| moved(lake) * self.gradient[lake].midpoint(self.slopes[lake]))
            .sum()
    }
}
