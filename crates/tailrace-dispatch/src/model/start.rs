//! The first iterate.

use tailrace_ipm::{Bounding, Start, knob};
use tailrace_sparse::{Lanes, flat, flat_mut};

use super::{Model, Role};
use crate::physics::Physics;

impl Model<'_> {
    pub fn cold_start(&self, physics: &Physics<'_>) -> Start {
        let (horizon, calendar) = (physics.horizon, self.calendar);
        let mut point = vec![Lanes::ZERO; self.lower.len() + self.constant.len()];
        let (x, y) = point.split_at_mut(self.lower.len());
        let barrier = knob!("MU0", 1.0);
        for ((x, &lower), &upper) in flat_mut(x)
            .iter_mut()
            .zip(flat(&self.lower))
            .zip(flat(&self.upper))
        {
            *x = if lower < 0.0 && upper > 0.0 {
                0.0
            } else {
                lower + (upper - lower).min(knob!("FAR", 1.0)) / 2.0
            };
        }
        if knob!("FLOWS", 1) > 0.0 {
            for ((role, plant), span) in &self.variables {
                let turbined = |t: usize| {
                    let cap = horizon.hydro[*plant].max_turbined.at(t);
                    horizon.inflows[*plant][t]
                        .clamp(knob!("QLO", 0.3) * cap, knob!("QHI", 0.7) * cap)
                };
                match role {
                    Role::Turbined => span.write(calendar, x, |t| turbined(t) / span.scale),
                    Role::Spill => span.write(calendar, x, |t| {
                        ((horizon.inflows[*plant][t] - turbined(t)) / span.scale)
                            .max(knob!("SP", 0.2))
                    }),
                    _ => {}
                }
            }
        }
        let price = knob!("PRICE", 1.0);
        for ((role, plant), span) in &self.rows {
            let discount = |t: usize| price * horizon.discount[t] / horizon.discount[0];
            match role {
                Role::Energy => span.write(calendar, y, |t| -discount(t)),
                Role::Water => span.write(calendar, y, |t| {
                    knob!("WATER", 1.0)
                        * discount(t)
                        * physics.energy_per_volume[*plant][t]
                        * 2.63
                        * span.scale
                        / self.units.power
                }),
                _ => {}
            }
        }
        let singles = &mut x[self.first_single()..];
        for (x, cost) in flat_mut(singles).iter_mut().zip(flat(&self.linear_cost)) {
            *x = x.min(knob!("SH", 1.0) * barrier / cost.abs());
        }
        Start {
            point,
            barrier,
            bounding: Bounding::Centred {
                margin: knob!("MARGIN", 1e-4),
            },
        }
    }
}
