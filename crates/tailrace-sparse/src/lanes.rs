//! Eight numbers that are always worked on together.

use bytemuck::{Pod, Zeroable};
use fearless_simd::prelude::*;

/// Numbers in a pack.
pub const LANES: usize = 8;

/// A pack in registers.
pub type Vector<S> = fearless_simd::f64x8<S>;
/// A truth value per lane.
pub type Mask<S> = fearless_simd::mask64x8<S>;

/// A pack in memory: one cache line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Lanes(pub [f64; LANES]);

impl Lanes {
    /// Zero in every lane.
    pub const ZERO: Self = Self([0.0; LANES]);

    /// `value` in every lane.
    pub const fn splat(value: f64) -> Self {
        Self([value; LANES])
    }

    /// Loads the pack.
    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S) -> Vector<S> {
        Vector::load_array_ref(simd, &self.0)
    }

    /// Stores `value`.
    #[inline(always)]
    pub fn set<S: Simd>(&mut self, value: Vector<S>) {
        value.store_array(&mut self.0);
    }

    /// Adds `value`.
    #[inline(always)]
    pub fn increase<S: Simd>(&mut self, value: Vector<S>) {
        self.set(self.get(value.simd) + value);
    }

    /// Subtracts `value`.
    #[inline(always)]
    pub fn decrease<S: Simd>(&mut self, value: Vector<S>) {
        self.set(self.get(value.simd) - value);
    }
}

/// The packs' numbers, end to end.
pub fn flat(packs: &[Lanes]) -> &[f64] {
    bytemuck::cast_slice(packs)
}

/// The packs' numbers, end to end.
pub fn flat_mut(packs: &mut [Lanes]) -> &mut [f64] {
    bytemuck::cast_slice_mut(packs)
}
