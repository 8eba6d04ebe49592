//! Moving one month's power among the lines, within their limits and the constraints on them.

use tailrace_case::{Horizon, Quantity};

use crate::Schedule;

/// MW; less is not worth moving.
const LEAST: f64 = 1e-7;
/// MW; a flow this close to a limit or to zero is put on it.
const SNAP: f64 = 2e-5;
const NONE: usize = usize::MAX;

/// A way to send more power from one node to another.
#[derive(Clone, Copy)]
struct Arc {
    from: usize,
    to: usize,
    /// An index into [`Flows::carried`].
    carrier: usize,
    /// +1 if that raises what it carries.
    sign: f64,
    /// What one MW adds to Σ|flow|.
    cost: i32,
    /// The value at which the carrier reaches a limit, or zero.
    end: f64,
}

/// A month's state.
#[derive(Clone, Default)]
pub(super) struct Flows {
    /// Each line's flow, then each subsystem's surplus. Surplus costs the same everywhere, so it is a
    /// free line from the subsystem to one extra node.
    carried: Vec<f64>,
    /// Each constraint's sum.
    sums: Vec<f64>,
}

impl Flows {
    pub fn store(&self, schedule: &mut Schedule, t: usize) {
        let flows = schedule.lines.iter_mut().map(|row| &mut row.flow[t]);
        let surpluses = schedule.subsystems.iter_mut().map(|row| &mut row.surplus[t]);
        let sums = schedule.constraints.iter_mut().map(|row| &mut row.value[t]);
        flows
            .chain(surpluses)
            .chain(sums)
            .zip(self.carried.iter().chain(&self.sums))
            .for_each(|(to, from)| *to = *from);
    }
}

pub(super) struct Grid<'a> {
    horizon: &'a Horizon,
    /// For each carrier, the constraints that hold it and its weight in them.
    weights: Vec<Vec<(usize, f64)>>,
    t: usize,
    pub flows: Flows,
    arcs: Vec<Arc>,
    /// Moves that a constraint has stopped this month.
    barred: Vec<(usize, f64)>,
    /// For each node, the best walk found to it: its cost and its last arc.
    reached: Vec<(i32, usize)>,
    route: Vec<Arc>,
}

impl<'a> Grid<'a> {
    pub fn new(horizon: &'a Horizon) -> Self {
        let mut weights = vec![Vec::new(); horizon.lines.len() + horizon.subsystems.len()];
        for (constraint, terms) in horizon.network.terms.iter().enumerate() {
            for term in terms.iter().filter(|term| term.quantity == Quantity::Flow) {
                weights[term.index].push((constraint, term.weight));
            }
        }
        let (arcs, barred, reached, route) = Default::default();
        Self { horizon, weights, t: 0, flows: Flows::default(), arcs, barred, reached, route }
    }

    pub fn load(&mut self, schedule: &Schedule, t: usize) {
        let Flows { carried, sums } = &mut self.flows;
        self.t = t;
        self.barred.clear();
        carried.clear();
        carried.extend(schedule.lines.iter().map(|row| row.flow[t]));
        carried.extend(schedule.subsystems.iter().map(|row| row.surplus[t]));
        sums.clear();
        sums.extend(schedule.constraints.iter().map(|row| row.value[t]));
    }

    /// Cancels cycles that lower Σ|flow| until none is left, so that no power goes round a loop or
    /// takes a detour that a free line would save.
    pub fn shorten_routes(&mut self) {
        // Each cancellation fills or bars an arc; the cap only guards against a slow zigzag.
        for _ in 0..20 * self.horizon.lines.len() {
            self.list_arcs(true);
            if !self.find_cycle() {
                break;
            }
            self.send(f64::INFINITY);
        }
    }

    /// Brings up to `amount` MW into `subsystem`, or out of it if negative, from the nearest one that
    /// can `supply` (or take) some. Returns that one and the amount carried.
    pub fn import(
        &mut self,
        subsystem: usize,
        amount: f64,
        supply: impl Fn(usize) -> f64,
    ) -> Option<(usize, f64)> {
        self.list_arcs(false);
        self.reached.clear();
        self.reached.resize(self.horizon.subsystems.len(), (i32::MAX, NONE));
        self.reached[subsystem].0 = 0;
        let ends = |arc: &Arc| {
            if amount > 0.0 { (arc.to, arc.from) } else { (arc.from, arc.to) }
        };
        for hops in 0..self.reached.len() as i32 {
            for index in 0..self.arcs.len() {
                let (near, far) = ends(&self.arcs[index]);
                if self.reached[near].0 != hops || self.reached[far].0 != i32::MAX {
                    continue;
                }
                self.reached[far] = (hops + 1, index);
                if supply(far) > LEAST {
                    let back = |arc: &Arc| self.arcs.get(self.reached[ends(arc).0].1).copied();
                    self.route.clear();
                    self.route.extend(std::iter::successors(Some(self.arcs[index]), back));
                    return Some((far, self.send(amount.abs().min(supply(far))).copysign(amount)));
                }
            }
        }
        None
    }

    fn list_arcs(&mut self, with_surplus: bool) {
        let (horizon, t) = (self.horizon, self.t);
        let (flows, surpluses) = self.flows.carried.split_at(horizon.lines.len());
        self.arcs.clear();
        for (carrier, (own, &(from, to))) in
            horizon.lines.iter().zip(&horizon.network.line_ends).enumerate()
        {
            let flow = flows[carrier];
            for (from, to, sign, limit) in
                [(from, to, 1.0, own.max_flow.at(t)), (to, from, -1.0, own.min_flow.at(t))]
            {
                let (cost, end) = if sign * flow < -LEAST {
                    (-1, sign * (sign * limit).min(0.0))
                } else {
                    (1, limit)
                };
                if sign * (end - flow) > LEAST && !self.barred.contains(&(carrier, sign)) {
                    self.arcs.push(Arc { from, to, carrier, sign, cost, end });
                }
            }
        }
        if with_surplus && surpluses.iter().any(|&surplus| surplus > LEAST) {
            for (node, &surplus) in surpluses.iter().enumerate() {
                let shed = Arc {
                    from: node,
                    to: surpluses.len(),
                    carrier: flows.len() + node,
                    sign: 1.0,
                    cost: 0,
                    end: f64::INFINITY,
                };
                self.arcs.push(shed);
                if surplus > LEAST {
                    self.arcs.push(Arc { from: shed.to, to: node, sign: -1.0, end: 0.0, ..shed });
                }
            }
        }
    }

    /// Bellman-Ford, stopped as soon as the best walks close a cycle, which is then a negative one.
    fn find_cycle(&mut self) -> bool {
        let nodes = self.horizon.subsystems.len() + 1;
        self.reached.clear();
        self.reached.resize(nodes, (0, NONE));
        loop {
            let mut last = None;
            for (index, arc) in self.arcs.iter().enumerate() {
                let cost = self.reached[arc.from].0 + arc.cost;
                if cost < self.reached[arc.to].0 {
                    (self.reached[arc.to], last) = ((cost, index), Some(arc.to));
                }
            }
            let Some(node) = last else { return false };
            let into = |node: usize| self.arcs.get(self.reached[node].1).copied();
            // A walk back that outlasts the nodes has entered a cycle.
            if let Some(on_cycle) = (0..nodes).try_fold(node, |node, _| Some(into(node)?.from)) {
                let before = |arc: &Arc| into(arc.from).filter(|_| arc.from != on_cycle);
                self.route.clear();
                self.route.extend(std::iter::successors(into(on_cycle), before));
                return true;
            }
        }
    }

    /// Sends along `route` all that fits of `most`, taking no constraint past its limits or further
    /// past them.
    fn send(&mut self, most: f64) -> f64 {
        let Flows { carried, sums } = &mut self.flows;
        let mut amount = self
            .route
            .iter()
            .map(|arc| (arc.end - carried[arc.carrier]).abs())
            .fold(most, f64::min);
        let effects = || {
            let in_sums = |arc: Arc| {
                self.weights[arc.carrier]
                    .iter()
                    .map(move |&(sum, weight)| (arc, sum, weight * arc.sign))
            };
            self.route.iter().copied().flat_map(in_sums)
        };
        let mut stopped = None;
        for (arc, constraint, effect) in effects() {
            let rate: f64 =
                effects().filter(|other| other.1 == constraint).map(|other| other.2).sum();
            let own = &self.horizon.constraints[constraint];
            let limit = if rate > 0.0 { own.max.at(self.t) } else { own.min.at(self.t) };
            let room = ((limit - sums[constraint]) / rate).max(0.0);
            if rate * effect > 1e-12 * effect * effect && room < amount {
                (amount, stopped) = (room, Some((arc.carrier, arc.sign)));
            }
        }
        self.barred.extend(stopped);
        effects().for_each(|(_, constraint, effect)| sums[constraint] += amount * effect);
        for arc in &self.route {
            let value = carried[arc.carrier] + arc.sign * amount;
            carried[arc.carrier] = if (value - arc.end).abs() <= SNAP { arc.end } else { value };
        }
        amount
    }
}
