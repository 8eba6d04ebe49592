//! A lower bound on the penalties of any schedule.

use crate::physics::Physics;
use crate::{Costs, Schedule};

pub(crate) fn add_to(costs: Costs, _: &Physics<'_>, _: &Schedule) -> Costs {
    costs
}
