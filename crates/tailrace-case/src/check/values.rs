//! Checks of one value at a time, and warnings about values that are allowed but unlikely.

use super::checker::Checker;
use super::timeline::Timeline;
use crate::names::{tidy, trim};
use crate::origin::Part;
use crate::polynomial::polynomial;
use crate::report::{Place, quote};
use crate::risk::share_fault;
use crate::schema::Row;
use crate::value::number_text;
use crate::{
    CaseData, ChangeTable, Field, Fields, Month, Network, Penalties, Risk, Settings,
    TailraceSegment, limits,
};

/// Why a study cannot be so long, if it cannot.
pub(crate) fn length_fault(start: Month, months: usize) -> Option<String> {
    if months == 0 {
        Some("a study needs at least 1 month, not 0 months".into())
    } else if months > limits::MONTHS {
        Some(format!("{months} months are past the limit of {}", limits::MONTHS))
    } else {
        ((start + (months - 1)).year() > 9999)
            .then(|| format!("{months} months from {start} run past the year 9999"))
    }
}

/// Why `value` is no demand or inflow, if it is none. A hole is judged elsewhere.
pub(crate) fn series_value_fault(value: f64) -> Option<String> {
    if value.is_infinite() {
        Some("it must be a finite number".into())
    } else {
        (value.abs() > limits::MAGNITUDE)
            .then(|| format!("{value:e} is past the limit of {:e}", limits::MAGNITUDE))
    }
}

/// Whether a field means something below zero.
fn is_signed(name: &str) -> bool {
    let curves = ["forebay_", "tailrace_", "area_", "evaporation_"];
    matches!(
        name,
        "withdrawal"
            | "cost_0"
            | "cost_1"
            | "min_flow"
            | "max_flow"
            | "min"
            | "max"
            | "weight"
            | "downstream_level"
    ) || curves.iter().any(|curve| name.starts_with(curve))
}

impl Checker<'_> {
    /// Checks the value of a field. A field that is "none" by default may be very large.
    pub(super) fn value(&mut self, field: &Field, value: f64, place: Place) {
        let optional = field.default.is_infinite();
        let name = field.name;
        if value == field.default || (0.0..=limits::MAGNITUDE).contains(&value) {
            return;
        }
        // The price of a withdrawal shares its name with the flow, but is optional.
        let signed = is_signed(name) && !(name == "withdrawal" && optional);
        if value.is_nan() {
            if !self.origin.parsed {
                self.report
                    .error(place, "values that are not finite", || "NaN is not a number".into());
            }
        } else if value.is_infinite() {
            self.report.error(place, "values that are not finite", || {
                if optional {
                    format!("{name} cannot be {value}; write a finite number or `none`")
                } else {
                    format!("{name} must be a finite number")
                }
            });
        } else if value < 0.0 && !signed {
            self.report.error(place, "negative values", || match name {
                "cost_2" | "deficit_cost_2" => format!(
                    "{} makes the cost concave; {name} cannot be negative",
                    number_text(value)
                ),
                _ => format!("{name} cannot be negative, but is {}", number_text(value)),
            });
        } else if let Some(cause) = series_value_fault(value).filter(|_| !optional) {
            self.report.error(place, "values past the limit", || cause);
        }
    }

    /// Checks the risk's `alpha` or `lambda`.
    pub(super) fn share(&mut self, field: &str, value: f64, place: Place) {
        let reported = value.is_nan() && self.origin.parsed;
        if let Some(cause) = share_fault(field, value).filter(|_| !reported) {
            self.report.error(place, "risks out of range", || cause);
        }
    }

    fn row_values<R: Row>(&mut self, index: usize, values: impl Iterator<Item = f64>) {
        for (field, value) in R::NUMBERS.iter().zip(values) {
            self.value(field, value, self.origin.cell(R::PART, index, field.name));
        }
    }

    fn table_values<R: Row + Fields<Value = f64>>(&mut self, rows: &[R]) {
        for (index, row) in rows.iter().enumerate() {
            self.row_values::<R>(index, row.values().copied());
        }
    }

    pub(super) fn values(&mut self, data: &CaseData) {
        self.table_values(&data.subsystems);
        self.table_values(&data.hydro);
        self.table_values(&data.thermal);
        self.table_values(&data.lines);
        self.table_values(&data.constraints);
        for (index, piece) in data.tailrace.iter().enumerate() {
            self.row_values::<TailraceSegment>(index, piece.numbers());
        }
        for (index, plant) in data.ree_plants.iter().enumerate() {
            self.row_values::<crate::ReePlant>(index, plant.numbers());
        }
        for (index, term) in data.constraint_terms.iter().enumerate() {
            self.row_values::<crate::ConstraintTerm>(index, [term.weight].into_iter());
        }
        for (field, &price) in <Penalties>::FIELDS.iter().zip(data.penalties.values()) {
            self.value(field, price, self.origin.setting(&format!("penalties.{}", field.name)));
        }
        for (field, &share) in Risk::FIELDS.iter().zip(data.settings.risk.values()) {
            self.share(field.name, share, self.origin.setting(&format!("risk.{}", field.name)));
        }
    }

    /// Whether the settings say which months are studied.
    pub(super) fn settings(&mut self, data: &mut CaseData) -> bool {
        let (origin, settings) = (self.origin, &mut data.settings);
        let mut refuse =
            |key: &str, cause: String| self.report.refuse(origin.setting(key).fault(cause));
        for list in [&mut settings.lost, &mut settings.what_ifs] {
            let entries = list.iter().flat_map(|text| text.split(Settings::LIST_SEPARATOR));
            *list = entries.filter(|text| !trim(text).is_empty()).map(String::from).collect();
        }
        let what_ifs = settings.what_ifs.iter_mut().map(|text| ("what_ifs", text));
        let lost = settings.lost.iter_mut().map(|text| ("lost", text));
        let texts = [("name", &mut settings.name), ("source", &mut settings.source)];
        for (key, text) in texts.into_iter().chain(lost).chain(what_ifs) {
            tidy(text);
            if text.contains(char::is_control) {
                refuse(key, format!("{} holds a control character", quote(text)));
            }
        }
        let too_long = length_fault(settings.start, settings.months);
        let has_window = too_long.is_none() && !origin.settings.incomplete;
        too_long.into_iter().for_each(|cause| refuse("months", cause));
        if settings.inflow_start.is_some_and(|month| month.year() > 9999) {
            refuse("inflow_start", "it is past the year 9999".into());
        }
        if settings.post_study_years > limits::POST_STUDY_YEARS {
            let (years, limit) = (settings.post_study_years, limits::POST_STUDY_YEARS);
            refuse("post_study_years", format!("{years} years are past the limit of {limit}"));
        }
        let is_new = |value: f64| !(value.is_nan() && origin.parsed);
        // A year's hours leave room for any sensible stage.
        if let Some(hours) = settings
            .hours_per_month
            .filter(|&hours| is_new(hours) && !(hours > 0.0 && hours <= 8784.0))
        {
            refuse(
                "hours_per_month",
                format!(
                    "a month has more than 0 hours and at most 8784, not {}",
                    number_text(hours)
                ),
            );
        }
        let rate = settings.annual_discount_rate;
        if is_new(rate) && !(rate > -1.0 && rate.is_finite()) {
            refuse(
                "annual_discount_rate",
                format!("the rate must be a finite number above -1, not {}", number_text(rate)),
            );
        } else if !(0.0..1.0).contains(&rate) {
            self.report.warn(origin.setting("annual_discount_rate"), "unlikely values", || {
                format!("{rate} means {}% a year; 12% is written 0.12", 100.0 * rate)
            });
        }
        has_window
    }

    /// Warns of what is valid, but more likely a forgotten column or a wrong unit than an intent.
    pub(super) fn oddities(&mut self, data: &CaseData, network: &Network, timeline: &Timeline) {
        if self.report.has_errors() {
            return;
        }
        for (index, written) in data.hydro.iter().enumerate() {
            let plant = timeline.first_month(ChangeTable::Hydro, index, written);
            let place = |column| self.origin.cell(Part::Hydro, index, column);
            // Real decks start a little outside their limits, or above a flood-control level.
            let (low, high) = (plant.min_volume, plant.max_volume.max(written.max_volume));
            if !(0.5 * low..=1.1 * high).contains(&plant.initial_volume) {
                self.report.warn(place("initial_volume"), "unlikely initial volumes", || {
                    let (name, volume) = (quote(&plant.name), plant.initial_volume);
                    format!("{name} starts at {volume} hm³, far outside its limits of {low} to {high}; it is a volume, not a percentage")
                });
            }
            if plant.diversion_to.is_some()
                && !timeline.is_ever_positive(index, written, "max_diversion")
            {
                self.report.warn(place("max_diversion"), "closed channels", || {
                    format!(
                        "the channel of {} has no max_diversion, so no water takes it",
                        quote(&plant.name)
                    )
                });
            } else if plant.diversion_to.is_none()
                && timeline.is_ever_positive(index, written, "max_diversion")
            {
                self.report.error(place("diversion_to"), "channels to nowhere", || {
                    format!(
                        "{} has a max_diversion; name the plant that receives the water",
                        quote(&plant.name)
                    )
                });
            }
            let lowest_curve =
                network.tailrace_curves[index].first().and_then(|curve| curve.first());
            let tailrace = lowest_curve.map_or(plant.tailrace[0], |piece| piece.coefficients[0]);
            let head = polynomial(&plant.forebay, high) - tailrace;
            if plant.productivity > 0.0 && plant.max_turbined > 0.0 && head <= 0.0 {
                self.report.warn(place("forebay_0"), "plants without head", || {
                    format!(
                        "{} has a head of {head:.2} m with its lake full, so it cannot generate",
                        quote(&plant.name)
                    )
                });
            }
        }
        for (index, (written, demand)) in
            data.subsystems.iter().zip(&data.demand.columns).enumerate()
        {
            let node = timeline.first_month(ChangeTable::Subsystems, index, written);
            let costs =
                [node.deficit_cost_1, node.deficit_cost_2].into_iter().chain(node.tier_cost);
            if costs.sum::<f64>() == 0.0 && demand.1.iter().any(|&load| load > 0.0) {
                self.report.warn(
                    self.origin.cell(Part::Subsystems, index, "deficit_cost_1"),
                    "free deficits",
                    || {
                        format!(
                            "{} has demand but no deficit cost, so leaving it unserved is free",
                            quote(&node.name)
                        )
                    },
                );
            }
        }
    }
}
