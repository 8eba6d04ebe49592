//! Random cascades that use every feature, and are feasible by construction.

use tailrace_case::{
    CaseData, Change, ChangeTable, Constraint, ConstraintTerm, LossKind, Quantity, TailraceSegment,
};

use super::build::{blocks, case, hydro, line, month, subsystem, thermal};

/// SplitMix64.
pub struct Dice(pub u64);

impl Dice {
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let z = (z ^ z >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        low + (high - low) * ((z ^ z >> 31) >> 11) as f64 / (1_u64 << 53) as f64
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.between(0.0, count as f64) as usize
    }

    pub fn chance(&mut self, share: f64) -> bool {
        self.between(0.0, 1.0) < share
    }

    /// Spread evenly over orders of magnitude.
    fn magnitude(&mut self, low: f64, high: f64) -> f64 {
        self.between(low.ln(), high.ln()).exp()
    }

    /// Zero, or with the given chance a number up to `high`.
    fn sometimes(&mut self, share: f64, high: f64) -> f64 {
        if self.chance(share) { self.between(0.0, high) } else { 0.0 }
    }
}

const AREAS: [&str; 3] = ["A", "B", "C"];

pub fn random_case(seed: u64) -> CaseData {
    let dice = &mut Dice(seed);
    let (months, areas, size) =
        (1 + dice.below(30), 1 + dice.below(3), dice.magnitude(3.0, 3000.0));
    let price = dice.magnitude(1.0, 1000.0);
    let demand = |dice: &mut Dice| {
        let level = dice.sometimes(0.9, 4.0 * size);
        (0..months).map(|_| level * dice.between(-0.1, 1.3)).collect::<Vec<_>>()
    };
    let mut data = case(&demand(dice));
    AREAS[1..areas].iter().for_each(|name| subsystem(&mut data, name, &demand(dice)));
    (data.settings.hours_per_month, data.settings.annual_discount_rate) =
        (None, dice.sometimes(0.7, 0.2));
    for row in &mut data.subsystems {
        (row.deficit_cost_1, row.deficit_cost_2) =
            (10.0 * price, dice.sometimes(0.5, price / size));
        if dice.chance(0.3) {
            (row.deficit_cost_1, row.deficit_cost_2, row.tier_depth) =
                (0.0, 0.0, [0.05, 0.05, 0.1, 0.8]);
            row.tier_cost = [4.0, 9.0, 18.0, 21.0].map(|cost| cost * price);
        }
    }
    for _ in 0..dice.below(7) {
        let plant = thermal(
            &mut data,
            AREAS[dice.below(areas)],
            dice.between(0.0, size),
            dice.sometimes(0.9, 3.0 * price),
        );
        (plant.min_generation, plant.cost_2) =
            (dice.sometimes(0.3, plant.max_generation), dice.sometimes(0.5, price / size));
    }
    for _ in 0..dice.below(2 * areas - 1) {
        let from = dice.below(areas);
        let to = (from + 1 + dice.below(areas - 1)) % areas;
        line(
            &mut data,
            (AREAS[from], AREAS[to]),
            (-dice.sometimes(0.5, size), dice.between(0.0, 2.0 * size)),
        );
    }
    add_cascades(&mut data, dice, size, areas);
    let prices = &mut data.penalties;
    let mut water = || 1000.0 * price * dice.magnitude(0.1, 30.0);
    (prices.min_outflow, prices.withdrawal, prices.min_final_volume) =
        (water(), 30.0 * water(), water());
    (prices.operating_min_volume, prices.operating_min_turbined) = (water(), water());
    (prices.operating_max_turbined, prices.max_outflow) = (water(), water());
    (prices.min_generation, prices.surplus) = (5.0 * price, price * dice.magnitude(1e-4, 0.1));
    add_constraints(&mut data, dice, size, price);
    if dice.chance(0.4) {
        add_couplings(&mut data, dice, size, price);
    }
    if dice.chance(0.35) {
        add_blocks(&mut data, dice);
    }
    data
}

/// Channels, yearly charges, and sums of flows and thermal generation.
fn add_couplings(data: &mut CaseData, dice: &mut Dice, size: f64, price: f64) {
    for row in data.constraints.iter_mut().filter(|row| row.min.is_finite()) {
        row.charge_month = Some(1 + dice.below(12) as u32);
    }
    let plants = data.hydro.len();
    if plants > 1 {
        let from = dice.below(plants - 1);
        let to = data.hydro[from + 1 + dice.below(plants - from - 1)].name.clone();
        let plant = &mut data.hydro[from];
        (plant.diversion_to, plant.max_diversion) = (Some(to), size * dice.between(0.01, 0.3));
        let terms = [
            (Quantity::Turbined, from),
            (Quantity::Spill, plants - 1),
            (Quantity::Diversion, from),
        ];
        for (quantity, plant) in terms {
            let weight = dice.between(0.5, 1.0);
            data.constraint_terms.push(ConstraintTerm::new(
                "flows",
                quantity,
                &data.hydro[plant].name,
                weight,
            ));
        }
        let row = data.constraints.push_mut(Constraint::default());
        (row.name, row.min, row.penalty) =
            ("flows".into(), size * dice.between(0.1, 1.0), 2.0 * price);
    }
    if !data.thermal.is_empty() {
        for plant in data.thermal.iter().take(2) {
            data.constraint_terms.push(ConstraintTerm::new(
                "fuel",
                Quantity::ThermalGeneration,
                &plant.name,
                1.0,
            ));
        }
        let row = data.constraints.push_mut(Constraint::default());
        (row.name, row.max, row.penalty) =
            ("fuel".into(), size * dice.between(0.1, 1.0), 4.0 * price);
    }
}

/// Three blocks, of which the first is missing from some months and has limits of its own.
fn add_blocks(data: &mut CaseData, dice: &mut Dice) {
    let months = 0..data.settings.months;
    let peaks: Vec<_> = months
        .map(|t| if t > 0 && dice.chance(0.2) { 0.0 } else { dice.between(0.05, 0.3) })
        .collect();
    let swing = dice.between(0.0, 0.5);
    blocks(data, |t| {
        vec![
            (peaks[t], 1.0 + swing),
            (0.5, 1.0),
            (0.5 - peaks[t], 1.0 - swing * peaks[t] / (0.5 - peaks[t])),
        ]
    });
    let always = (data.settings.start, None);
    if let Some(line) = data.lines.first() {
        let change =
            Change::new(ChangeTable::Lines, &line.name, "max_flow", always, line.max_flow / 2.0);
        data.changes.push(change.in_block("0"));
    }
    if let Some(plant) = data.hydro.last() {
        let change = Change::new(
            ChangeTable::Hydro,
            &plant.name,
            "min_outflow",
            always,
            0.3 * plant.max_turbined,
        );
        data.changes.push(change.in_block("0"));
    }
}

fn add_cascades(data: &mut CaseData, dice: &mut Dice, size: f64, areas: usize) {
    let (months, plants, wetness) = (data.settings.months, dice.below(9), dice.magnitude(0.3, 3.0));
    let mut natural = vec![vec![0.0; months]; plants];
    let below: Vec<_> = (0..plants)
        .map(|i| (i + 1 < plants && dice.chance(0.7)).then(|| i + 1 + dice.below(plants - i - 1)))
        .collect();
    let mut river = vec![0.0; plants];
    for index in 0..plants {
        let own = size * dice.magnitude(0.02, 1.0);
        river[index] += own;
        for (t, flow) in natural[index].iter_mut().enumerate() {
            *flow = (*flow
                + own * wetness * (1.0 + 0.7 * (t as f64 / 2.0).sin()) * dice.between(-0.1, 1.5))
            .max(0.0);
        }
        let (flows, mean, name) = (natural[index].clone(), river[index], format!("H{index}"));
        if let Some(below) = below[index] {
            river[below] += mean;
            natural[below].iter_mut().zip(&flows).for_each(|(sum, flow)| *sum += flow);
        }
        let plant = hydro(data, &name, &flows);
        (plant.subsystem, plant.downstream) =
            (AREAS[dice.below(areas)].into(), below[index].map(|below| format!("H{below}")));
        let (range, head) = (dice.sometimes(0.65, 15.0 * mean), dice.between(20.0, 150.0));
        plant.min_volume = dice.between(0.5, 5.0) * mean;
        (plant.max_volume, plant.initial_volume) =
            (plant.min_volume + range, plant.min_volume + dice.sometimes(0.9, range));
        plant.max_turbined = if dice.chance(0.9) { mean * dice.between(0.7, 2.5) } else { 0.0 };
        let (rise, full, flood) = (0.2 * head, plant.max_volume, 4.0 * mean);
        plant.forebay = [
            head,
            1.5 * rise / full,
            -0.6 * rise / full.powi(2),
            0.08 * rise / full.powi(3),
            0.02 * rise / full.powi(4),
        ];
        plant.tailrace = [
            0.0,
            dice.between(0.0, 6.0) / flood,
            -dice.between(0.5, 2.0) / flood.powi(2),
            0.0,
            0.0,
        ];
        (plant.productivity, plant.spill_raises_tailrace) = (0.009, dice.chance(0.8));
        (plant.loss_kind, plant.loss) = [
            (LossKind::Constant, 1.0),
            (LossKind::Fraction, 0.02),
            (LossKind::Quadratic, 0.3 / (mean * mean)),
        ][dice.below(3)];
        (plant.min_outflow, plant.withdrawal) =
            (dice.sometimes(0.6, 0.5 * mean), dice.sometimes(0.3, 0.1 * mean));
        plant.min_final_volume = plant.min_volume + dice.sometimes(0.6, range);
        plant.operating_min_volume = plant.min_volume + dice.sometimes(0.3, 0.5 * range);
        (plant.operating_min_turbined, plant.min_generation) = (
            dice.sometimes(0.15, 0.3 * plant.max_turbined),
            dice.sometimes(0.15, 0.001 * head * mean),
        );
        for (cap, usual) in [
            (&mut plant.max_generation, 0.009 * head),
            (&mut plant.operating_max_turbined, 1.0),
            (&mut plant.max_outflow, 2.0),
        ] {
            *cap = if dice.chance(0.3) {
                usual * mean * dice.between(0.8, 2.0)
            } else {
                f64::INFINITY
            };
        }
        if dice.chance(0.4) {
            (plant.area[1], plant.area[2]) = (0.02 * full / head, 0.01 * full / (head * head));
            plant.evaporation = std::array::from_fn(|_| dice.between(-30.0, 120.0));
        }
        let (reduced, later) = (
            plant.max_turbined * dice.sometimes(0.7, 1.0),
            (month(2021, 1) + dice.below(months), None),
        );
        if dice.chance(0.3) {
            data.changes.push(Change::new(
                ChangeTable::Hydro,
                &name,
                "max_turbined",
                later,
                reduced,
            ));
        }
        if dice.chance(0.15) {
            data.changes.push(Change::new(ChangeTable::Hydro, &name, "tailrace_0", later, 1.0));
            data.changes.push(Change::new(
                ChangeTable::Hydro,
                &name,
                "forebay_0",
                later,
                head + 2.0,
            ));
        }
    }
    for (index, below) in below.iter().enumerate() {
        let name = format!("H{index}");
        let dated = data.changes.iter().any(|change| change.name == name);
        if let Some(below) = below.filter(|_| !dated && dice.chance(0.4)) {
            let (base, joint) = (data.hydro[below].forebay[0], river[index]);
            data.hydro[index].tailrace = [0.0; 5];
            for (step, share) in [(0.0, 1.1), (1.0, 1.14), (1.5, 1.18)] {
                let (first, second) =
                    (dice.between(0.0, 1.0) / joint, dice.between(0.0, 1.0) / joint);
                for (from, to, level, slope) in [
                    (0.0, joint, step, first),
                    (joint, 3.0 * joint, step + (first - second) * joint, second),
                ] {
                    let piece = data.tailrace.push_mut(TailraceSegment::default());
                    (piece.name, piece.downstream_level, piece.from_flow, piece.to_flow) =
                        (name.clone(), share * base, from, to);
                    piece.coefficients[..2].copy_from_slice(&[level, slope]);
                }
            }
        }
    }
}

fn add_constraints(data: &mut CaseData, dice: &mut Dice, size: f64, price: f64) {
    for index in 0..dice.below(3).min(data.hydro.len()) {
        let (name, stored) = (format!("C{index}"), dice.chance(0.5));
        let row = data.constraints.push_mut(Constraint::default());
        (row.name, row.penalty) = (name.clone(), price * dice.between(0.5, 12.0));
        *(if stored { &mut row.min } else { &mut row.max }) = size * dice.between(0.1, 1.0);
        let quantity = if stored {
            [Quantity::StoredEnergy, Quantity::UsefulVolume][index]
        } else {
            Quantity::Generation
        };
        for plant in data.hydro.iter().step_by(2) {
            data.constraint_terms.push(ConstraintTerm::new(
                &name,
                quantity,
                &plant.name,
                dice.between(0.5, 1.0),
            ));
        }
        if let Some(line) = data.lines.first().filter(|_| !stored) {
            data.constraint_terms.push(ConstraintTerm::new(
                &name,
                Quantity::Flow,
                &line.name,
                dice.between(-1.0, 1.0),
            ));
        }
    }
}
