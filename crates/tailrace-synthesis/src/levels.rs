//! The levels of the layout, and which of the case's rows make up each plant, area or pair.

use std::collections::HashSet;

use tailrace_case::{Case, Energy, Horizon};

/// What a table has rows for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    System,
    Subsystem,
    Ree,
    Hydro,
    Thermal,
    Pair,
}

impl Level {
    pub const ALL: [Self; 6] =
        [Self::System, Self::Subsystem, Self::Ree, Self::Hydro, Self::Thermal, Self::Pair];

    pub fn key(self) -> &'static str {
        ["SIN", "SBM", "REE", "UHE", "UTE", "SBP"][self as usize]
    }

    pub fn statistics_key(self) -> String {
        format!("ESTATISTICAS_OPERACAO_{}", self.key())
    }

    pub fn long_name(self) -> &'static str {
        match self {
            Self::System => "Sistema Interligado",
            Self::Subsystem => "Submercado",
            Self::Ree => "Reservatório Equivalente",
            Self::Hydro => "Usina Hidroelétrica",
            Self::Thermal => "Usina Termelétrica",
            Self::Pair => "Par de Submercados",
        }
    }

    /// The headers of an [`Entity`]'s codes.
    pub fn columns(self) -> &'static [&'static str] {
        match self {
            Self::System => &[],
            Self::Subsystem => &["codigo_submercado"],
            Self::Ree => &["codigo_ree", "codigo_submercado"],
            Self::Hydro => &["codigo_usina", "codigo_ree", "codigo_submercado"],
            Self::Thermal => &["codigo_usina", "codigo_submercado"],
            Self::Pair => &["codigo_submercado_de", "codigo_submercado_para"],
        }
    }

    /// The header of its names, if it has a table of them.
    pub fn name_column(self) -> Option<&'static str> {
        match self {
            Self::Subsystem => Some("submercado"),
            Self::Ree => Some("ree"),
            Self::Hydro | Self::Thermal => Some("usina"),
            Self::System | Self::Pair => None,
        }
    }
}

/// A table of the results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Subsystems,
    Rees,
    Hydro,
    Thermal,
    Lines,
}

impl Source {
    pub const ALL: [Self; 5] =
        [Self::Subsystems, Self::Rees, Self::Hydro, Self::Thermal, Self::Lines];

    pub fn name(self) -> &'static str {
        ["subsystems", "rees", "hydro", "thermal", "lines"][self as usize]
    }
}

/// A month, or one load block of it.
#[derive(Clone, Copy)]
pub(crate) struct At {
    pub t: usize,
    pub block: Option<usize>,
}

impl At {
    /// The layout's `patamar`.
    pub fn slot(self) -> usize {
        self.block.map_or(0, |block| block + 1)
    }
}

/// One plant, area or pair of areas.
#[derive(Clone, Default)]
pub(crate) struct Entity {
    pub codes: Vec<i64>,
    pub name: String,
    /// By [`Source`], the rows that it sums, each with its sign: a line may run against its pair.
    members: [Vec<(usize, f64)>; 5],
}

impl Entity {
    pub fn members(&self, source: Source) -> &[(usize, f64)] {
        &self.members[source as usize]
    }
}

/// A case as the layout sees it.
pub(crate) struct System<'a> {
    pub energy: Energy,
    pub horizon: &'a Horizon,
    names: [Vec<String>; 5],
    entities: [Vec<Entity>; 6],
}

/// Each row's own code. One that has none, or repeats another's, takes the lowest that is free.
fn codes(given: impl Iterator<Item = Option<u32>>) -> Vec<i64> {
    let mut taken = HashSet::new();
    let own =
        Vec::from_iter(given.map(|code| code.map(i64::from).filter(|&code| taken.insert(code))));
    let mut free = (1..).filter(|code| !taken.contains(code));
    own.into_iter().filter_map(|code| code.or_else(|| free.next())).collect()
}

impl<'a> System<'a> {
    pub fn new(case: &Case, horizon: &'a Horizon) -> Self {
        let (data, network, energy) = (case.data(), &horizon.network, case.energy(horizon));
        let rees = energy.rees();
        macro_rules! each {
            ($field:ident: $($rows:expr),*) => { [$(Vec::from_iter($rows.iter().map(|row| row.$field.clone()))),*] };
        }
        let names = each!(name: data.subsystems, rees, data.hydro, data.thermal, data.lines);
        let [area_codes, ree_codes, hydro_codes, thermal_codes] =
            each!(code: data.subsystems, rees, data.hydro, data.thermal)
                .map(|all| codes(all.into_iter()));

        let mut entities: [Vec<Entity>; 6] = Default::default();
        entities[Level::System as usize].push(Entity::default());
        // Adds the entity of one row, and makes that row a member of it and of those `above`.
        let mut add = |level: Level, source: Source, codes: &[i64], above: &[(Level, usize)]| {
            let row = entities[level as usize].len();
            let name = names[source as usize][row].clone();
            entities[level as usize].push(Entity {
                codes: codes.to_vec(),
                name,
                ..Entity::default()
            });
            for &(level, index) in [(level, row), (Level::System, 0)].iter().chain(above) {
                entities[level as usize][index].members[source as usize].push((row, 1.0));
            }
        };
        for &code in &area_codes {
            add(Level::Subsystem, Source::Subsystems, &[code], &[]);
        }
        for (ree, &code) in ree_codes.iter().enumerate() {
            let area = energy.subsystem_of(ree);
            add(Level::Ree, Source::Rees, &[code, area_codes[area]], &[(Level::Subsystem, area)]);
        }
        for (plant, (&code, &area)) in hydro_codes.iter().zip(&network.hydro_subsystem).enumerate()
        {
            let ree = energy.ree_of(plant);
            let above = [(Level::Ree, ree), (Level::Subsystem, area)];
            add(Level::Hydro, Source::Hydro, &[code, ree_codes[ree], area_codes[area]], &above);
        }
        for (&code, &area) in thermal_codes.iter().zip(&network.thermal_subsystem) {
            let above = [(Level::Subsystem, area)];
            add(Level::Thermal, Source::Thermal, &[code, area_codes[area]], &above);
        }
        entities[Level::Pair as usize] = pairs(&network.line_ends, &area_codes);
        entities.iter_mut().for_each(|level| level.sort_by(|a, b| a.codes.cmp(&b.codes)));
        Self { energy, horizon, names, entities }
    }

    /// By rising code.
    pub fn entities(&self, level: Level) -> &[Entity] {
        &self.entities[level as usize]
    }

    /// In the case's order.
    pub fn names(&self, source: Source) -> &[String] {
        &self.names[source as usize]
    }

    /// The blocks that month `t` has; none in a run without blocks.
    pub fn blocks(&self, t: usize) -> impl Iterator<Item = At> {
        let blocks = self.horizon.blocks_of(t).filter(|_| self.horizon.has_blocks());
        blocks.map(move |block| At { t, block: Some(block) })
    }

    /// Of its month's hours.
    pub fn share(&self, at: At) -> f64 {
        at.block.map_or(1.0, |block| self.horizon.share(at.t, block))
    }

    /// What `value` is in a block, or for a month that has blocks, its mean over them.
    pub fn mean(&self, at: At, value: impl Fn(At) -> f64) -> f64 {
        if at.block.is_some() || !self.horizon.has_blocks() {
            return value(at);
        }
        self.blocks(at.t).map(|at| self.share(at) * value(at)).sum()
    }
}

/// The lines between two subsystems are one pair, which runs the way of the first of them.
fn pairs(line_ends: &[(usize, usize)], area_codes: &[i64]) -> Vec<Entity> {
    let mut pairs: Vec<Entity> = Vec::new();
    for (line, &(from, to)) in line_ends.iter().enumerate() {
        let (from, to) = (area_codes[from], area_codes[to]);
        let joins = |pair: &Entity| pair.codes == [from, to] || pair.codes == [to, from];
        let place = pairs.iter().position(joins).unwrap_or_else(|| {
            pairs.push(Entity { codes: vec![from, to], ..Entity::default() });
            pairs.len() - 1
        });
        let sign = if pairs[place].codes[0] == from { 1.0 } else { -1.0 };
        pairs[place].members[Source::Lines as usize].push((line, sign));
    }
    pairs
}

#[cfg(test)]
mod tests {
    #[test]
    fn rows_without_a_code_of_their_own_take_free_ones() {
        let given = [None, Some(1), Some(66), None, Some(66), Some(3)];
        assert_eq!(super::codes(given.into_iter()), [2, 1, 66, 4, 5, 3]);
    }
}
