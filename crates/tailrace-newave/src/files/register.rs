//! `hidr.dat`: the register of hydro plants, one binary record each.

use std::ops::RangeInclusive;

use tailrace_case::Fault;

use crate::curve::{Curve, Polynomial};
use crate::values::{check, decode};

pub(crate) const MAX_SETS: usize = 5;
const NARROW: usize = 792;
/// The same record with its two polynomials in double precision.
const WIDE: usize = 832;
const AMOUNT: RangeInclusive<f64> = 0.0..=1e7;
pub(crate) const LEVEL: RangeInclusive<f64> = -1e3..=1e4;

/// Identical machines.
#[derive(Clone, Copy, Default)]
pub(crate) struct MachineSet {
    pub machines: usize,
    /// MW of one machine.
    pub power: f64,
    pub nominal_head: f64,
    /// m³/s of one machine.
    pub nominal_flow: f64,
}

/// A plant's physical data.
#[derive(Clone, Default)]
pub(crate) struct Record {
    pub min_volume: f64,
    pub max_volume: f64,
    pub reference_volume: f64,
    /// `M` stores water between months; `S` and `D` sit at the reference volume.
    pub regulation: char,
    pub forebay: Polynomial,
    pub area: Polynomial,
    pub evaporation: [f64; 12],
    pub set_count: usize,
    pub sets: [MachineSet; MAX_SETS],
    pub kaplan: bool,
    pub productivity: f64,
    pub loss: f64,
    /// Whether `loss` is a percentage of the gross head, and not metres.
    pub loss_in_percent: bool,
    pub tailraces: Vec<Curve>,
    pub mean_tailrace: f64,
    pub spill_raises_tailrace: bool,
    pub min_outflow: f64,
    /// TEIF, %.
    pub forced_outage: f64,
    /// IP, %.
    pub planned_outage: f64,
    /// The machines with which NEWAVE counts the plant as fully in service.
    pub base_machines: usize,
}

pub(crate) struct Register {
    pub name: String,
    bytes: Vec<u8>,
    size: usize,
}

/// One record, addressed by the offsets of the narrow layout.
struct Fields<'a>(&'a [u8]);

impl Fields<'_> {
    fn at<const N: usize>(&self, offset: usize) -> [u8; N] {
        let shift = if offset >= 104 { self.0.len() - NARROW } else { 0 };
        std::array::from_fn(|index| self.0[offset + shift + index])
    }

    fn integer(&self, offset: usize, what: &str, low: i32, high: i32) -> Result<f64, String> {
        let value = i32::from_le_bytes(self.at(offset));
        check(value.into(), what, low.into()..=high.into())
    }

    /// The decimal that was typed: 0.0088, not 0.008799999952.
    fn real(&self, offset: usize, what: &str, range: RangeInclusive<f64>) -> Result<f64, String> {
        let text = f32::from_le_bytes(self.at(offset)).to_string();
        check(text.parse().unwrap_or(f64::NAN), what, range)
    }

    /// Widened bit for bit: area polynomials cancel so heavily that the last bit shows.
    fn polynomial(&self, offset: usize, what: &str) -> Result<Polynomial, String> {
        let coefficients = std::array::from_fn(|power| {
            if offset < 104 && self.0.len() == WIDE {
                let first = 64 + 2 * (offset - 64) + 8 * power;
                f64::from_le_bytes(std::array::from_fn(|index| self.0[first + index]))
            } else {
                f32::from_le_bytes(self.at(offset + 4 * power)).into()
            }
        });
        if coefficients.iter().all(|value| value.is_finite()) {
            Ok(Polynomial(coefficients))
        } else {
            Err(format!("a coefficient of the {what} polynomial is not a number"))
        }
    }

    fn set(&self, index: usize) -> Result<MachineSet, String> {
        let at = |first: usize| first + 4 * index;
        Ok(MachineSet {
            machines: self.integer(at(156), "the number of machines", 0, 999)? as usize,
            power: self.real(at(176), "a machine's power", AMOUNT)?,
            nominal_head: self.real(at(496), "a machine's nominal head", AMOUNT)?,
            nominal_flow: self.integer(at(516), "a machine's nominal flow", 0, 1_000_000)?,
        })
    }

    fn record(&self) -> Result<Record, String> {
        let regulation = char::from(self.at::<1>(791)[0].to_ascii_uppercase());
        if !matches!(regulation, 'M' | 'S' | 'D') {
            return Err(format!("the regulation is {regulation:?}; it must be M, S or D"));
        }
        let loss = self.real(540, "the hydraulic loss", 0.0..=100.0)?;
        let loss_kind = self.integer(732, "the kind of loss", i32::from(loss != 0.0), 2)?;
        let mut record = Record {
            min_volume: self.real(40, "the minimum volume", AMOUNT)?,
            max_volume: self.real(44, "the maximum volume", AMOUNT)?,
            reference_volume: self.real(787, "the reference volume", AMOUNT)?,
            regulation,
            forebay: self.polynomial(64, "level")?,
            area: self.polynomial(84, "area")?,
            set_count: self.integer(152, "the number of machine sets", 0, 5)? as usize,
            kaplan: i32::from_le_bytes(self.at(716)) == 2,
            productivity: self.real(536, "the specific productivity", 0.0..=1.0)?,
            loss,
            loss_in_percent: loss_kind == 1.0,
            mean_tailrace: self.real(692, "the mean tailrace level", LEVEL)?,
            spill_raises_tailrace: self.integer(696, "the spill flag", 0, 1)? == 1.0,
            min_outflow: self.integer(708, "the minimum outflow", 0, 1_000_000)?,
            forced_outage: self.real(724, "TEIF", 0.0..=100.0)?,
            planned_outage: self.real(728, "IP", 0.0..=100.0)?,
            base_machines: i32::from_le_bytes(self.at(712)).max(0) as usize,
            ..Record::default()
        };
        for (month, depth) in record.evaporation.iter_mut().enumerate() {
            *depth = self.integer(104 + 4 * month, "the evaporation", -9999, 9999)?;
        }
        for index in 0..MAX_SETS {
            // A set past the count may hold anything, yet modif.dat or exph.dat may call on it.
            record.sets[index] = match self.set(index) {
                Err(_) if index >= record.set_count => MachineSet::default(),
                set => set?,
            };
        }
        let families = self.integer(544, "the number of tailrace curves", 0, 6)? as usize;
        for family in 0..families {
            let level = match families {
                1 => 0.0,
                _ => self.real(668 + 4 * family, "a tailrace's reference level", LEVEL)?,
            };
            let polynomial = self.polynomial(548 + 20 * family, "tailrace")?;
            record.tailraces.push(Curve::whole(level, polynomial));
        }
        Ok(record)
    }
}

impl Register {
    /// Registers come with any number of records, and with a few bytes more or less at the end, so
    /// it is the records' last byte, the regulation, that tells the two layouts apart.
    pub fn new(name: String, bytes: Vec<u8>) -> Self {
        let sound = |size: usize| {
            let regulations = bytes.chunks_exact(size).map(|record| record[size - 1]);
            regulations.filter(|byte| b"MSD".contains(&byte.to_ascii_uppercase())).count()
        };
        let size = if sound(WIDE) > sound(NARROW) { WIDE } else { NARROW };
        Self { name, bytes, size }
    }

    pub fn fault(&self, code: usize, plant: &str, message: &str) -> Fault {
        Fault::new(&self.name, format!("record {code} ({plant}): {message}"))
    }

    /// The record of the plant `code`, which `confhd.dat` calls `plant`.
    pub fn record(&self, code: usize, plant: &str) -> Result<Record, Fault> {
        let bytes = self.bytes.chunks_exact(self.size).nth(code - 1);
        let record = match bytes.filter(|bytes| !decode(&bytes[..12]).is_empty()) {
            Some(bytes) => Fields(bytes).record(),
            None if self.bytes.len() < code * self.size => Err(format!(
                "the plant is in confhd.dat, but the file is too short: its {} bytes end after {} whole records",
                self.bytes.len(),
                self.bytes.len() / self.size
            )),
            None => Err("the plant is in confhd.dat, but its record is blank".into()),
        };
        record.map_err(|message| self.fault(code, plant, &message))
    }
}
