//! The places where a limit has a value of its own: each month, and each load block within it.

use tailrace_case::{Horizon, Monthly};

/// A month from 0, as a whole or in one of its blocks.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub t: usize,
    pub block: Option<usize>,
}

impl Slot {
    pub fn of(self, field: &Monthly) -> f64 {
        self.block.map_or_else(|| field.at(self.t), |block| field.in_block(self.t, block))
    }
}

/// All those of a horizon.
#[derive(Clone, Copy)]
pub(super) struct Slots {
    months: usize,
    blocks: usize,
}

impl Slots {
    pub fn of(horizon: &Horizon) -> Self {
        Self { months: horizon.months, blocks: horizon.block_names().len() }
    }

    /// Month `t` as a whole, and then its blocks.
    pub fn in_month(self, t: usize) -> impl Iterator<Item = Slot> {
        std::iter::once(None).chain((0..self.blocks).map(Some)).map(move |block| Slot { t, block })
    }

    pub fn all(self) -> impl Iterator<Item = Slot> {
        (0..self.months).flat_map(move |t| self.in_month(t))
    }

    /// The field that has `value` in each.
    pub fn field(self, value: impl Fn(Slot) -> f64) -> Monthly {
        let months = |block| Vec::from_iter((0..self.months).map(|t| value(Slot { t, block })));
        let mut field = Monthly::of(&months(None));
        (0..self.blocks)
            .for_each(|block| field.set_block(block, self.blocks, &months(Some(block))));
        field
    }

    /// Replaces the values of `field` in month `t` by what `change` makes of each.
    pub fn update(self, field: &mut Monthly, t: usize, change: impl Fn(Slot, f64) -> f64) {
        *field = self.field(|at| if at.t == t { change(at, at.of(field)) } else { at.of(field) });
    }
}
