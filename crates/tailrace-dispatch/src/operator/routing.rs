//! Carrying each month's power with the least total flow, so that none goes round a loop or takes a
//! detour that a free line would save. Cycles that lower Σ|flow| are cancelled until none is left.

use tailrace_case::{Horizon, Quantity};

use crate::Schedule;

/// MW; less is not worth moving.
const LEAST: f64 = 1e-7;

#[derive(Clone, Copy, PartialEq)]
enum Carrier {
    Line(usize),
    /// Surplus costs the same everywhere, so it can be shed where it arises: a free arc from the
    /// subsystem to one extra node.
    Surplus(usize),
}

/// A way to send more power from one node to another.
#[derive(Clone, Copy)]
struct Arc {
    from: usize,
    to: usize,
    carrier: Carrier,
    /// +1 if that raises the carrier's value.
    sign: f64,
    /// What one MW adds to Σ|flow|.
    cost: i32,
    /// The value at which the carrier reaches a limit, or zero.
    end: f64,
}

pub(super) fn shorten_routes(horizon: &Horizon, schedule: &mut Schedule) {
    let mut grid = Grid {
        horizon,
        schedule,
        t: 0,
        arcs: Vec::new(),
        barred: Vec::new(),
        reached: Vec::new(),
    };
    let mut cycle = Vec::new();
    for t in 0..horizon.months {
        grid.t = t;
        grid.barred.clear();
        // Each cancellation fills or bars an arc; the cap only guards against a slow zigzag.
        for _ in 0..20 * horizon.lines.len() {
            grid.list_arcs();
            if !grid.find_cycle(&mut cycle) {
                break;
            }
            grid.cancel(&cycle);
        }
    }
}

struct Grid<'a> {
    horizon: &'a Horizon,
    schedule: &'a mut Schedule,
    t: usize,
    arcs: Vec<Arc>,
    /// Moves that a constraint has stopped this month.
    barred: Vec<(Carrier, f64)>,
    /// For each node, the cheapest walk found to it: its cost and its last arc.
    reached: Vec<(i32, usize)>,
}

impl Grid<'_> {
    fn value(&mut self, carrier: Carrier) -> &mut f64 {
        match carrier {
            Carrier::Line(line) => &mut self.schedule.lines[line].flow[self.t],
            Carrier::Surplus(subsystem) => &mut self.schedule.subsystems[subsystem].surplus[self.t],
        }
    }

    fn list_arcs(&mut self) {
        let (horizon, t) = (self.horizon, self.t);
        self.arcs.clear();
        for (line, (own, &(from, to))) in horizon
            .lines
            .iter()
            .zip(&horizon.network.line_ends)
            .enumerate()
        {
            let (carrier, flow) = (Carrier::Line(line), self.schedule.lines[line].flow[t]);
            for (from, to, sign, limit) in [
                (from, to, 1.0, own.max_flow.at(t)),
                (to, from, -1.0, own.min_flow.at(t)),
            ] {
                let (cost, end) = if sign * flow < -LEAST {
                    (-1, sign * (sign * limit).min(0.0))
                } else {
                    (1, limit)
                };
                if sign * (end - flow) > LEAST && !self.barred.contains(&(carrier, sign)) {
                    self.arcs.push(Arc {
                        from,
                        to,
                        carrier,
                        sign,
                        cost,
                        end,
                    });
                }
            }
        }
        let (subsystems, sink) = (&self.schedule.subsystems, horizon.subsystems.len());
        if subsystems.iter().any(|row| row.surplus[t] > LEAST) {
            for (node, row) in subsystems.iter().enumerate() {
                let shed = Arc {
                    from: node,
                    to: sink,
                    carrier: Carrier::Surplus(node),
                    sign: 1.0,
                    cost: 0,
                    end: f64::INFINITY,
                };
                self.arcs.push(shed);
                if row.surplus[t] > LEAST {
                    self.arcs.push(Arc {
                        from: sink,
                        to: node,
                        sign: -1.0,
                        end: 0.0,
                        ..shed
                    });
                }
            }
        }
    }

    /// Bellman-Ford: walks that still get cheaper after as many rounds as nodes hold a negative cycle.
    fn find_cycle(&mut self, cycle: &mut Vec<Arc>) -> bool {
        let nodes = self.horizon.subsystems.len() + 1;
        self.reached.clear();
        self.reached.resize(nodes, (0, usize::MAX));
        let mut node = 0;
        for _ in 0..nodes {
            let mut improved = false;
            for (index, arc) in self.arcs.iter().enumerate() {
                let cost = self.reached[arc.from].0 + arc.cost;
                if cost < self.reached[arc.to].0 {
                    (self.reached[arc.to], node, improved) = ((cost, index), arc.to, true);
                }
            }
            if !improved {
                return false;
            }
        }
        let into = |node: usize| self.arcs[self.reached[node].1];
        let on_cycle = (0..nodes).fold(node, |node, _| into(node).from);
        cycle.clear();
        cycle.extend(std::iter::successors(Some(into(on_cycle)), |arc| {
            (arc.from != on_cycle).then(|| into(arc.from))
        }));
        true
    }

    /// Sends all that fits round `cycle`, taking no constraint past its limits or further past them.
    fn cancel(&mut self, cycle: &[Arc]) {
        let (horizon, t) = (self.horizon, self.t);
        let mut amount = cycle
            .iter()
            .map(|arc| (arc.end - *self.value(arc.carrier)).abs())
            .fold(f64::INFINITY, f64::min);
        let effect = |constraint: usize, arc: &Arc| {
            let terms = horizon.network.terms[constraint].iter();
            let own = terms.filter(|term| {
                term.quantity == Quantity::Flow && Carrier::Line(term.index) == arc.carrier
            });
            arc.sign * own.map(|term| term.weight).sum::<f64>()
        };
        let rate = |constraint| cycle.iter().map(|arc| effect(constraint, arc)).sum::<f64>();
        let mut stopped = None;
        for (index, (own, row)) in horizon
            .constraints
            .iter()
            .zip(&self.schedule.constraints)
            .enumerate()
        {
            let rate = rate(index);
            let limit = if rate > 0.0 {
                own.max.at(t)
            } else {
                own.min.at(t)
            };
            let room = ((limit - row.value[t]) / rate).max(0.0);
            if rate.abs() > 1e-12 && room < amount {
                (amount, stopped) = (
                    room,
                    cycle.iter().find(|arc| effect(index, arc) * rate > 0.0),
                );
            }
        }
        self.barred
            .extend(stopped.map(|arc| (arc.carrier, arc.sign)));
        for (index, row) in self.schedule.constraints.iter_mut().enumerate() {
            row.value[t] += amount * rate(index);
        }
        for arc in cycle {
            let value = self.value(arc.carrier);
            *value += arc.sign * amount;
            if (*value - arc.end).abs() <= 2e-5 {
                *value = arc.end;
            }
        }
    }
}
