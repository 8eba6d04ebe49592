//! `modif.dat`: changes to the register, and dated limits.

use tailrace_case::Fault;

use super::blocks::{Blocks, MAX_BLOCKS, PerBlock};
use super::configuration::Plants;
use super::general::Switches;
use super::plant::{Channel, Dated, Plant, Volume};
use super::register::{LEVEL, MAX_SETS, Record};
use super::status::Status;
use crate::calendar::Study;
use crate::curve::Polynomial;
use crate::notes::NoteKind;
use crate::text::Text;
use crate::values::quote;
use crate::words::Words;

fn volume(words: &mut Words) -> Result<Volume, Fault> {
    let value = words.within("the volume", -1e7..=1e7)?;
    match words.word("the unit, 'h' or '%'")? {
        b"h" | b"H" => Ok(Volume::Total(value)),
        b"%" => Ok(Volume::PercentOfUseful(value)),
        unit => {
            let message = format!("the unit is {}; it must be 'h' or '%'", quote(unit));
            Err(words.line.fault(message))
        }
    }
}

fn new_limit(words: &mut Words, record: &Record) -> Result<f64, Fault> {
    let (low, high) = (record.min_volume, record.max_volume);
    Ok(match volume(words)? {
        Volume::Total(volume) => volume,
        Volume::PercentOfUseful(percent) => low + percent / 100.0 * (high - low),
    })
}

fn min_outflow(words: &mut Words) -> Result<f64, Fault> {
    let flow = words.amount("the flow")?;
    if words.further_number().is_some() {
        let message = "second, smaller minimum outflows: one price holds for the whole shortfall";
        words.line.lost(message);
    }
    Ok(flow)
}

/// One flow for all load blocks, or one for each.
fn flows(words: &mut Words, blocks: &Blocks) -> Result<PerBlock, Fault> {
    let mut flows = [words.amount("the flow")?; MAX_BLOCKS];
    let further: Vec<f64> = std::iter::from_fn(|| words.further_number()).collect();
    if further.iter().any(|&flow| flow < 0.0) {
        return Err(words.line.fault("a flow is negative"));
    }
    if !further.is_empty() && further.len() + 1 < blocks.count {
        let message = format!("needs one flow, or one for each of {} load blocks", blocks.count);
        return Err(words.line.fault(message));
    }
    flows[1..].iter_mut().zip(further).for_each(|(to, flow)| *to = flow);
    Ok(flows)
}

/// A cap written in nines is lifted, even at a plant that can turbine more than 9999 m³/s.
fn caps(words: &mut Words, blocks: &Blocks) -> Result<PerBlock, Fault> {
    let lifted = |flow: f64| flow.floor() == 9999.0 || flow >= 99999.0;
    Ok(flows(words, blocks)?.map(|flow| if lifted(flow) { f64::INFINITY } else { flow }))
}

/// Applies an undated record; false if the keyword is not one.
fn apply_undated(words: &mut Words, record: &mut Record) -> Result<bool, Fault> {
    let set = |words: &mut Words| Ok::<_, Fault>(words.integer("the set", 1..=MAX_SETS)? - 1);
    match words.keyword.as_str() {
        "VOLMIN" => record.min_volume = new_limit(words, record)?,
        "VOLMAX" => record.max_volume = new_limit(words, record)?,
        "VAZMIN" => record.min_outflow = min_outflow(words)?,
        "NUMCNJ" => record.set_count = words.integer("the number of sets", 0..=MAX_SETS)?,
        "NUMMAQ" => {
            let machines = words.integer("the number of machines", 0..=999)?;
            record.sets[set(words)?].machines = machines;
        }
        "POTEFE" | "POTEF" => {
            let power = words.amount("the power")?;
            record.sets[set(words)?].power = power;
        }
        "PRODESP" => record.productivity = words.within("the productivity", 0.0..=1.0)?,
        "TEIF" => record.forced_outage = words.within("TEIF", 0.0..=100.0)?,
        "IP" => record.planned_outage = words.within("IP", 0.0..=100.0)?,
        "PERDHIDR" => record.loss = words.within("the loss", 0.0..=100.0)?,
        "NUMBAS" => {
            record.base_machines = words.integer("the number of machines", 0..=999)?;
            let message = "the keyword NUMBAS: each machine generates from its entry on";
            words.line.not_used(message);
        }
        "COEFEVAP" => {
            let depth = words.within("the evaporation", -9999.0..=9999.0)?;
            record.evaporation[words.integer("the month", 1..=12)? - 1] = depth;
        }
        "VOLCOTA" => record.forebay = Polynomial(words.polynomial()?),
        "COTAREA" => record.area = Polynomial(words.polynomial()?),
        _ => return Ok(false),
    }
    Ok(true)
}

/// Whether one slip of the hand turns `USINA` into `keyword`.
fn is_nearly_usina(keyword: &str) -> bool {
    // A slip spares one end, and the distance is too slow to measure on every line.
    (keyword.starts_with('U') || keyword.contains("INA"))
        && strsim::damerau_levenshtein(&keyword[..keyword.floor_char_boundary(9)], "USINA") <= 1
}

/// Whether water at the plant `from` can come to `to`, by rivers and channels.
fn leads_to(plants: &[Plant], from: usize, to: usize) -> bool {
    let (mut reached, mut next) = (vec![false; plants.len()], vec![from]);
    while let Some(index) = next.pop() {
        if !std::mem::replace(&mut reached[index], true) {
            let plant = &plants[index];
            next.extend(plant.below.into_iter().chain(plant.channel.map(|it| it.target)));
        }
    }
    reached[to]
}

/// The channel that a CDESVIO record gives the plant `source`, if the model can have it.
fn channel(words: &mut Words, plants: &Plants, source: usize) -> Result<Option<Channel>, Fault> {
    let (code, capacity) = (words.integer("the plant", 0..=9999)?, words.amount("the capacity")?);
    let (all, name) = (&plants.all, &plants.all[source].name);
    if capacity == 0.0 || !all[source].is_real() {
        words.line.not_used(format!("the diversion channel of {name}, which carries nothing"));
        return Ok(None);
    }
    let target = all.iter().position(|plant| plant.code == code);
    let why = match target.map(|it| all[it].twin.unwrap_or(it)).filter(|&it| all[it].is_real()) {
        None => "which is not in the study",
        Some(target) if leads_to(all, target, source) => "from which its water would come back",
        Some(target) => {
            let message = format!(
                "the channel (CDESVIO) from {name} to {} takes up to {capacity} m³/s, on top of any \
                 diversion that their gauges have built in",
                all[target].name
            );
            words.line.note(NoteKind::Assumed, message);
            return Ok(Some(Channel { target, capacity }));
        }
    };
    words.line.lost(format!("the diversion channel (CDESVIO) from {name} to plant {code}, {why}"));
    Ok(None)
}

pub(crate) struct Modifications<'a> {
    pub study: &'a Study,
    pub blocks: &'a Blocks,
    pub uses: &'a Switches,
}

impl Modifications<'_> {
    fn switched_off(&self, keyword: &str) -> bool {
        !match keyword {
            "VAZMIN" | "VAZMINT" => self.uses.min_outflow,
            "VMINP" => self.uses.storage_floors,
            "VAZMAXT" => self.uses.max_outflow,
            "TURBMAXT" => self.uses.max_turbined,
            "TURBMINT" => self.uses.min_turbined,
            "CDESVIO" => self.uses.channels,
            _ => true,
        }
    }

    /// Keeps a dated record; false if the keyword is not one.
    fn keep_dated(&self, words: &mut Words, dated: &mut Dated) -> Result<bool, Fault> {
        let (line, study, blocks) = (&words.line.clone(), self.study, self.blocks);
        let place = (line, study);
        let level = |words: &mut Words| words.within("the level", LEVEL);
        match words.keyword.as_str() {
            "VMAXT" => dated.max_volume.push(place, words.date(study)?, volume(words)?),
            "VMINT" => dated.min_volume.push(place, words.date(study)?, volume(words)?),
            "VMINP" => dated.priced_min_volume.push(place, words.date(study)?, volume(words)?),
            "VAZMINT" => dated.min_outflow.push(place, words.date(study)?, min_outflow(words)?),
            "VAZMAXT" => dated.max_outflow.push(place, words.date(study)?, caps(words, blocks)?),
            "TURBMAXT" => dated.max_turbined.push(place, words.date(study)?, caps(words, blocks)?),
            "TURBMINT" => dated.min_turbined.push(place, words.date(study)?, flows(words, blocks)?),
            "CFUGA" => dated.tailrace.push(place, words.date(study)?, level(words)?),
            "CMONT" => dated.forebay.push(place, words.date(study)?, level(words)?),
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// The position of the plant that a `USINA` record opens, if its block applies.
    fn open(words: &mut Words, plants: &Plants) -> Result<Option<usize>, Fault> {
        let code = words.integer("the plant", 1..=9999)?;
        Ok(plants.find(&words.line, code).filter(|&position| {
            let plant = &plants.all[position];
            let applies = plant.modified && plant.status != Status::LeftOut;
            if !applies {
                let message =
                    format!("the records of {}, which confhd.dat switches off", plant.name);
                words.line.not_used(message);
            }
            applies
        }))
    }

    pub fn read(&self, text: &Text, plants: &mut Plants) -> Result<(), Fault> {
        let mut block = None;
        for line in text.after(2)?.records_to_the_end() {
            let mut words = Words::of_modif(line);
            let keyword = words.keyword.clone();
            if keyword.starts_with(['*', '&']) {
                line.not_used("lines that are marked as comments, of which this is the first");
                continue;
            }
            if keyword == "USINA" {
                block = Some(Self::open(&mut words, plants)?);
                continue;
            }
            // Passing over a damaged USINA would give its records to the plant before.
            let numeric = keyword.starts_with(|first: char| first.is_ascii_digit());
            if numeric || is_nearly_usina(&keyword) {
                let message = format!("{} is not a keyword", quote(keyword.as_bytes()));
                return Err(line.fault_in(&(2..=9), message));
            }
            let opened = block.ok_or_else(|| line.fault("a USINA record must come first"))?;
            let Some(position) = opened else { continue };
            if keyword == "CDESVIO" && self.uses.channels {
                plants.all[position].channel = channel(&mut words, plants, position)?;
                continue;
            }
            let plant = &mut plants.all[position];
            if self.switched_off(&keyword) {
                line.not_used(format!("the keyword {keyword}, which dger.dat switches off"));
            } else if !apply_undated(&mut words, &mut plant.record)?
                && !self.keep_dated(&mut words, &mut plant.dated)?
            {
                line.lost(format!(
                    "the records of the unknown keyword {}",
                    quote(keyword.as_bytes())
                ));
            }
            // A new VOLMIN may pass the old Vmax, so the range is checked later, at this line.
            if matches!(keyword.as_str(), "VOLMIN" | "VOLMAX" | "VOLCOTA") {
                plant.reshaped = Some(line.fault(""));
            }
        }
        Ok(())
    }
}
