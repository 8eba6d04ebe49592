//! `sistema.dat`, `c_adic.dat` and `ree.dat`: subsystems, interchange, load and REEs.

use tailrace_case::{DemandKind, Fault};

use super::blocks::Profile;
use crate::calendar::{Study, YearRow};
use crate::notes::NoteKind;
use crate::text::{Columns, Line, Lines, Text, nth};
use crate::values::decode;

const MAX_SUBSYSTEMS: usize = 100;

/// One step of the deficit cost.
#[derive(Clone, Copy)]
pub(crate) struct Tier {
    /// A share of the load.
    pub depth: f64,
    pub cost: f64,
}

/// A subsystem; its series are MW by month, the post-study year included.
pub(crate) struct Node {
    pub code: usize,
    pub name: String,
    /// Cheapest first; none for a fictitious node.
    pub tiers: Vec<Tier>,
    pub load: Vec<f64>,
    pub additional: Vec<f64>,
    /// For the load and the additional loads alike.
    pub load_profile: Profile,
    pub non_simulated: Vec<Source>,
}

/// Generation that is taken off the load: a group of `sistema.dat`, or a wind park.
pub(crate) struct Source {
    /// By which `patamar.dat` knows it; none for a wind park.
    pub number: Option<usize>,
    pub kind: DemandKind,
    pub power: Vec<f64>,
    pub profile: Profile,
}

impl Source {
    /// The group that `line` opens, with a number and a name such as `EOL` or `UFV MMGD`. Older
    /// decks have one group a subsystem, with neither.
    fn new(line: &Line, power: Vec<f64>) -> Self {
        let head = decode(line.bytes).to_uppercase();
        let number = head.split(' ').nth(1).and_then(|word| word.parse().ok());
        let has = |parts: &[&str]| parts.iter().any(|part| head.contains(part));
        let kind = if has(&["EOL", "EÓL"]) {
            DemandKind::Wind
        } else if has(&["UFV", " FV", "SOLAR", "FOTOV"]) {
            DemandKind::Solar
        } else {
            DemandKind::Other
        };
        Self { number: number.or(Some(1)), kind, power, profile: Profile::default() }
    }
}

impl Node {
    pub fn generation(&self, t: usize) -> f64 {
        self.non_simulated.iter().map(|source| source.power[t]).sum()
    }

    pub fn net_load(&self, t: usize) -> f64 {
        self.load[t] + self.additional[t] - self.generation(t)
    }
}

/// One direction of an interchange, between positions in [`System::nodes`].
pub(crate) struct Link {
    pub from: usize,
    pub to: usize,
    pub max: Option<Vec<f64>>,
    /// The compulsory flow.
    pub min: Option<Vec<f64>>,
    /// For both of those.
    pub profile: Profile,
}

pub(crate) struct System {
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
}

/// A group of hydro plants within one subsystem.
pub(crate) struct Ree {
    pub code: usize,
    pub name: String,
    pub node: usize,
}

const fn megawatts(what: &'static str, lowest: f64) -> YearRow {
    YearRow { january: 8..=14, step: 8, what, range: lowest..=f64::INFINITY, dense: false }
}

impl System {
    /// The position of the subsystem whose code is in `columns`.
    pub fn node_at(&self, line: &Line, columns: Columns) -> Result<usize, Fault> {
        let code = line.code(columns.clone(), "the subsystem")?;
        let node = self.nodes.iter().position(|node| node.code == code);
        node.ok_or_else(|| line.fault_in(&columns, format!("there is no subsystem {code}")))
    }

    /// The position of the link from one subsystem code to another.
    pub fn link(&self, from: usize, to: usize) -> Option<usize> {
        let codes = |link: &Link| (self.nodes[link.from].code, self.nodes[link.to].code);
        self.links.iter().position(|link| codes(link) == (from, to))
    }

    /// The cheapest and the dearest deficit, per MWh.
    pub fn deficit_costs(&self) -> (f64, f64) {
        let tiers = self.nodes.iter().flat_map(|node| &node.tiers);
        tiers.fold((f64::INFINITY, 0.0), |(low, high), tier| {
            (tier.cost.min(low), tier.cost.max(high))
        })
    }

    fn read_interchange(&mut self, lines: &mut Lines, study: &Study) -> Result<(), Fault> {
        let row = megawatts("the interchange limit", 0.0);
        while let Some(pair) = lines.until("999", 2..=4)? {
            let (a, b) = (self.node_at(&pair, 2..=4)?, self.node_at(&pair, 6..=8)?);
            let compulsory = pair.integer(24..=24, "the kind of limit", 0..=1)? == 1;
            if a == b {
                return Err(pair.fault("an interchange must join two different subsystems"));
            }
            let forward = row.read(&pair, lines, study)?;
            // Some decks leave this line blank, and others make it look like a pair with flag 1.
            let separator = lines.expect("the line between the two directions")?;
            let backward = row.read(&separator, lines, study)?;
            for (from, to, values) in [(a, b, forward), (b, a, backward)] {
                let known = self.link(self.nodes[from].code, self.nodes[to].code);
                let index = known.unwrap_or(self.links.len());
                if known.is_none() {
                    let (max, min) = (None, None);
                    self.links.push(Link { from, to, max, min, profile: Profile::default() });
                }
                let link = &mut self.links[index];
                let limit = if compulsory { &mut link.min } else { &mut link.max };
                if limit.replace(values).is_some() {
                    return Err(pair.fault("this pair of subsystems has such limits already"));
                }
            }
        }
        Ok(())
    }

    fn read_load(&mut self, text: &Text, lines: &mut Lines, study: &Study) -> Result<(), Fault> {
        let mut row = megawatts("the load", 0.0);
        let mut given = vec![false; self.nodes.len()];
        while let Some(line) = lines.until("999", 2..=4)? {
            let node = self.node_at(&line, 2..=4)?;
            if std::mem::replace(&mut given[node], true) {
                return Err(line.fault("this subsystem has a load already"));
            }
            row.dense = !self.nodes[node].tiers.is_empty();
            let load = row.read(&line, lines, study)?;
            self.nodes[node].load = self.only_if_real(&line, node, load)?;
        }
        let mut nodes = self.nodes.iter().zip(given);
        match nodes.find(|(node, given)| !given && !node.tiers.is_empty()) {
            Some((node, _)) => Err(text.fault(format!("{} has no load", node.name))),
            None => Ok(()),
        }
    }

    /// A fictitious node has no deficit cost, so nothing could price a load there.
    fn only_if_real(&self, line: &Line, node: usize, values: Vec<f64>) -> Result<Vec<f64>, Fault> {
        let node = &self.nodes[node];
        if node.tiers.is_empty() && values.iter().any(|&value| value != 0.0) {
            return Err(line.fault(format!("{} is fictitious and can have no load", node.name)));
        }
        Ok(values)
    }

    /// Reads groups of year rows, each opened by a subsystem's code, for `add` to keep.
    fn read_groups(
        &mut self,
        mut lines: Lines,
        study: &Study,
        what: &'static str,
        add: fn(&mut Node, &Line, Vec<f64>),
    ) -> Result<(), Fault> {
        while let Some(line) = lines.until("999", 2..=4)? {
            let node = self.node_at(&line, 2..=4)?;
            let values = megawatts(what, f64::NEG_INFINITY).read(&line, &mut lines, study)?;
            let values = self.only_if_real(&line, node, values)?;
            add(&mut self.nodes[node], &line, values);
        }
        lines.finish();
        Ok(())
    }

    pub fn read_additional_loads(&mut self, text: &Text, study: &Study) -> Result<(), Fault> {
        let what = "the additional load";
        self.read_groups(text.after(2)?, study, what, |node, _, values| {
            node.additional.iter_mut().zip(values).for_each(|(sum, value)| *sum += value);
        })
    }
}

fn tiers(line: &Line, count: usize, name: &str) -> Result<Vec<Tier>, Fault> {
    let mut tiers = Vec::new();
    for index in 0..count {
        let depth = line.within(nth(52..=56, 6, index), "the tier's depth", 0.0..=1.0)?;
        if depth > 0.0 {
            let costs = 0.01..=f64::INFINITY;
            let cost = line.within(nth(20..=26, 8, index), "the deficit cost", costs)?;
            tiers.push(Tier { depth, cost });
        }
    }
    tiers.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let total: f64 = tiers.iter().map(|tier| tier.depth).sum();
    if tiers.is_empty() {
        return Err(line.fault_in(&(52..=56), format!("{name} has no deficit tier")));
    }
    if (total - 1.0).abs() > 1e-9 {
        let message = format!(
            "the deficit tiers of {name} cover {total:.3} of the load; they are made to cover all of it"
        );
        line.note(NoteKind::Adjusted, message);
        let (mut left, last) = (1.0_f64, tiers.len() - 1);
        for (index, tier) in tiers.iter_mut().enumerate() {
            tier.depth = if index == last { left } else { tier.depth.min(left) };
            left = ((left - tier.depth) * 1e6).round() / 1e6;
        }
        tiers.retain(|tier| tier.depth > 0.0);
    }
    Ok(tiers)
}

pub(crate) fn system(text: &Text, study: &Study) -> Result<System, Fault> {
    let mut lines = text.after(3)?;
    let what = "the number of deficit tiers";
    let count = lines.expect(what)?.integer(2..=4, what, 1..=4)?;
    let (nodes, links) = (Vec::new(), Vec::new());
    let mut system = System { nodes, links };
    lines.headers(3)?;
    while let Some(line) = lines.until("999", 2..=4)? {
        let (code, name) = (line.code(2..=4, "the subsystem")?, line.name(6..=15));
        if system.nodes.iter().any(|node| node.code == code) {
            return Err(line.fault(format!("subsystem {code} is listed twice")));
        }
        if system.nodes.len() == MAX_SUBSYSTEMS {
            return Err(line.fault(format!("is over the limit of {MAX_SUBSYSTEMS} subsystems")));
        }
        let tiers = match line.integer(18..=18, "the flag of a fictitious node", 0..=1)? {
            0 => tiers(&line, count, &name)?,
            _ => Vec::new(),
        };
        let zeros = vec![0.0; study.with_post_year()];
        system.nodes.push(Node {
            code,
            name,
            tiers,
            load: zeros.clone(),
            additional: zeros,
            load_profile: Profile::default(),
            non_simulated: Vec::new(),
        });
    }
    if system.nodes.iter().all(|node| node.tiers.is_empty()) {
        return Err(text.fault("lists no real subsystem").at_row(8));
    }
    lines.headers(3)?;
    system.read_interchange(&mut lines, study)?;
    lines.headers(3)?;
    system.read_load(text, &mut lines, study)?;
    lines.headers(3)?;
    let what = "the non-simulated generation";
    system.read_groups(lines, study, what, |node, line, power| {
        node.non_simulated.push(Source::new(line, power));
    })?;
    Ok(system)
}

pub(crate) fn rees(text: &Text, system: &System) -> Result<Vec<Ree>, Fault> {
    let mut lines = text.after(3)?;
    let mut rees: Vec<Ree> = Vec::new();
    while let Some(line) = lines.until("999", 2..=4)? {
        let code = line.code(2..=4, "the REE")?;
        if rees.iter().any(|ree| ree.code == code) {
            return Err(line.fault(format!("REE {code} is listed twice")));
        }
        if !line.field(24..=30).is_empty() {
            line.not_used("the dates from which NEWAVE aggregates plants: here they never are");
        }
        let (name, node) = (line.name(6..=15), system.node_at(&line, 19..=21)?);
        rees.push(Ree { code, name, node });
    }
    lines.finish();
    Ok(rees)
}
