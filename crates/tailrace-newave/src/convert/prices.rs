//! The prices that make limits soft, and the storage to be left at the end.

use tailrace_case::{CaseData, ChangeTable};

use super::changes::{Changes, tidy};
use super::context::Context;
use super::grid::TOKEN_PRICE;
use super::hydro::Limits;
use crate::DeckOptions;
use crate::calendar::Steps;
use crate::curve::Curve;
use crate::files::index::Role;
use crate::files::plant::{
    FULL, HM3_PER_FLOW_HOUR, Plant, Volume, WHOLE_RANGE, accumulate, accumulated_productivity,
};

/// A limit that the deck leaves unpriced costs this many times the dearest deficit: enough to be kept
/// when keeping it means a deficit, and no more, since high prices slow the solver.
const ABOVE_DEFICIT: f64 = 1.1;
/// Water missing at the end costs this share of the cheapest deficit that it could avoid.
const BELOW_DEFICIT: f64 = 0.9;

/// A price per MWh as one per hm³, for water worth `productivity` MW per m³/s.
fn per_volume(price: f64, productivity: f64) -> f64 {
    cents(price * productivity / HM3_PER_FLOW_HOUR)
}

fn cents(price: f64) -> f64 {
    ((price * 100.0).round() / 100.0).max(TOKEN_PRICE)
}

/// A limit that `penalid.dat` prices.
struct Priced<'a> {
    keyword: &'static str,
    field: &'static str,
    /// MW per m³/s by month; none for a limit that is in MW already.
    productivity: Option<&'a [f64]>,
    applies: fn(&Limits) -> bool,
}

fn any_floor(floors: &[f64]) -> bool {
    floors.iter().any(|&floor| floor > 0.0)
}

fn any_cap(caps: &[f64]) -> bool {
    caps.iter().any(|cap| cap.is_finite())
}

impl Context<'_> {
    /// Per MWh, for a limit that the deck leaves unpriced.
    pub(super) fn default_price(&self) -> f64 {
        cents(ABOVE_DEFICIT * self.deck.system.deficit_costs().1)
    }

    /// NEWAVE's mean equivalent productivity, in which fictitious plants count as zeros.
    pub(super) fn mean_productivity(&self, t: usize) -> f64 {
        let plants = self.deck.plants.iter().filter(|plant| plant.in_service(t));
        let sum: f64 = plants.clone().map(|plant| plant.productivity(t, WHOLE_RANGE)).sum();
        sum / plants.count().max(1) as f64
    }

    /// What a m³/s at the plant `index` gives down its real cascade at the end of the study, lakes
    /// full, in MW; at least the mean productivity.
    pub(super) fn water_worth(&self, index: usize) -> f64 {
        let (plants, last) = (&self.deck.plants, self.study.months - 1);
        let cascade = std::iter::successors(Some(index), |&above| plants[above].below);
        let sum: f64 = cascade.map(|plant| plants[plant].productivity(last, FULL)).sum();
        sum.max(self.mean_productivity(last))
    }

    /// Sets the price that most plants have for the whole case, and the others' on their own rows.
    fn add_price(
        &self,
        priced: &Priced,
        limits: &[Limits],
        data: &mut CaseData,
        changes: &mut Changes,
    ) {
        let (deck, keyword, penalid) = (self.deck, priced.keyword, self.deck.file(Role::Penalid));
        let mut prices = Vec::new();
        for (row, (_, plant)) in self.real_plants().enumerate() {
            if (priced.applies)(&limits[row]) || limits[row].by_block.iter().any(priced.applies) {
                let ree = &deck.rees[plant.ree];
                let price = deck.prices.get(keyword, ree.code).unwrap_or_else(|| {
                    let price = self.default_price();
                    let message =
                        format!("{keyword} costs {price} per MWh where no record prices it");
                    self.notes.assumed(penalid, message);
                    price
                });
                prices.push((row, price));
            }
        }
        let popularity = |price: &f64| prices.iter().filter(|other| other.1 == *price).count();
        let Some(usual) = prices.iter().map(|own| own.1).max_by_key(popularity) else {
            if deck.prices.highest(keyword).is_some() {
                self.notes
                    .not_used(penalid, format!("the keyword {keyword}: no plant has that limit"));
            }
            return;
        };
        let monthly = |price: f64| {
            self.monthly(|t| priced.productivity.map_or(price, |rho| per_volume(price, rho[t])))
        };
        changes.set(
            (ChangeTable::Penalties, ""),
            &mut data.penalties,
            priced.field,
            &monthly(usual),
        );
        for &(row, price) in prices.iter().filter(|own| own.1 != usual) {
            let (row, field) = (&mut data.hydro[row], format!("{}_penalty", priced.field));
            changes.set((ChangeTable::Hydro, &row.name.clone()), row, &field, &monthly(price));
        }
    }

    pub(super) fn add_prices(&self, limits: &[Limits], data: &mut CaseData, changes: &mut Changes) {
        let plants = &self.deck.plants;
        let mean = self.monthly(|t| self.mean_productivity(t));
        let largest = self
            .monthly(|t| accumulated_productivity(plants, t, FULL).into_iter().fold(0.0, f64::max));
        let priced = |keyword, field, productivity, applies| Priced {
            keyword,
            field,
            productivity,
            applies,
        };
        let mean_of_plants = Some(&mean[..]);
        for priced in [
            // Any plant can meet a negative incremental inflow, or evaporate when empty.
            priced("DESVIO", "withdrawal", Some(&largest[..]), |_| true),
            priced("VAZMIN", "min_outflow", mean_of_plants, |of| any_floor(&of.min_outflow)),
            priced("VAZMAX", "max_outflow", mean_of_plants, |of| any_cap(&of.max_outflow)),
            priced("TURBMN", "operating_min_turbined", mean_of_plants, |of| {
                any_floor(&of.operating_min_turbined)
            }),
            priced("TURBMX", "operating_max_turbined", mean_of_plants, |of| {
                any_cap(&of.operating_max_turbined)
            }),
            priced("GHMIN", "min_generation", None, |of| any_floor(&of.min_generation)),
        ] {
            self.add_price(&priced, limits, data, changes);
        }

        self.add_volume_prices(limits, data, changes);
    }

    /// VMINP has the price VOLMIN, in the months in which it is the higher floor. VMINT has none in
    /// the deck.
    fn add_volume_prices(&self, limits: &[Limits], data: &mut CaseData, changes: &mut Changes) {
        let (deck, default) = (self.deck, self.default_price());
        for (((index, plant), limits), row) in self.real_plants().zip(limits).zip(&mut data.hydro) {
            if !any_floor(&limits.operating_min_volume) {
                continue;
            }
            let (firm, priced) = (&plant.dated.min_volume, &plant.dated.priced_min_volume);
            let given =
                deck.prices.get("VOLMIN", deck.rees[plant.ree].code).filter(|_| !priced.is_empty());
            let floor =
                |steps: &Steps<Volume>, t| steps.at(t).map_or(0.0, |&volume| plant.total(volume));
            let is_firm =
                |t| floor(firm, t) >= floor(priced, t) && floor(firm, t) > plant.volume_at(0.0);
            let prices = self.monthly(|t| given.filter(|_| !is_firm(t)).unwrap_or(default));
            if prices.contains(&default) {
                let message = format!(
                    "VMINT, and VMINP without a VOLMIN in penalid.dat, may be broken, each month at \
                     {default} per MWh that the water would give down its cascade"
                );
                self.notes.assumed(deck.file(Role::Modif), message);
            }
            let worth = self.water_worth(index);
            let prices = self.monthly(|t| per_volume(prices[t], worth));
            let of = (ChangeTable::Hydro, self.plants[index].as_str());
            changes.set(of, row, "operating_min_volume_penalty", &prices);
        }
    }

    /// The least that a m³/s gives at `plant`: lake empty, every machine running, lake below full.
    fn lowest_productivity(&self, plant: &Plant, curves: &[Curve]) -> f64 {
        let (record, flow) = (&plant.record, plant.nominal_flow(self.study.months - 1));
        let levels = curves.iter().map(|curve| curve.at(flow));
        let tailrace = levels.fold(record.mean_tailrace, f64::max);
        let gross = record.forebay.at(plant.volume_range().0) - tailrace;
        record.productivity * plant.net_head(gross).max(0.0)
    }

    /// Both the floor and its price are set for every month, since any month may be made the last.
    /// Discounting only widens the price's margin: a deficit comes no later than the end.
    pub(super) fn add_final_storage(
        &self,
        options: &DeckOptions,
        limits: &[Limits],
        curves: &[Vec<Curve>],
        data: &mut CaseData,
        changes: &mut Changes,
    ) {
        let plants = &self.deck.plants;
        let mut lowest = vec![0.0; plants.len()];
        for ((index, plant), curves) in self.real_plants().zip(curves) {
            lowest[index] = self.lowest_productivity(plant, curves);
        }
        let down_the_cascade = |t| {
            let own = |index, plant: &Plant| {
                if plant.installed_power(t) > 0.0 { lowest[index] } else { 0.0 }
            };
            accumulate(plants, |plant| plant.below, own)
        };
        let productivity: Vec<Vec<f64>> = (0..self.study.months).map(down_the_cascade).collect();
        let price = cents(BELOW_DEFICIT * self.deck.system.deficit_costs().0);
        for (((index, plant), limits), row) in self.real_plants().zip(limits).zip(&mut data.hydro) {
            let asked = options.final_storage.map(|percent| plant.volume_at(percent / 100.0));
            let target = tidy(asked.unwrap_or(row.initial_volume));
            if target > row.min_volume {
                let of = (ChangeTable::Hydro, self.plants[index].as_str());
                let caps = limits.max_volume[..self.study.months].iter();
                let floors: Vec<f64> = caps.map(|&cap| target.min(cap)).collect();
                changes.set(of, row, "min_final_volume", &floors);
                let prices: Vec<f64> =
                    productivity.iter().map(|all| per_volume(price, all[index])).collect();
                changes.set(of, row, "min_final_volume_penalty", &prices);
            }
        }
        let target = options.final_storage.map_or("no lower than it began".to_owned(), |percent| {
            format!("with {percent}% of its useful volume")
        });
        let message = format!(
            "each lake must end {target}, within its last month's limits; missing water costs \
             {price} per MWh that it would give down its cascade at the lowest heads"
        );
        self.notes.assumed("", message);
    }
}
