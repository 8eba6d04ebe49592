//! The first month, with a quadratic for the cost of the water that it leaves.

use std::ops::ControlFlow;

use tailrace_case::{Horizon, Monthly};
use tailrace_ipm::Exit;

use crate::Options;
use crate::checked::Checked;
use crate::method::Choices;
use crate::model::{FutureCost, Model, Purpose};
use crate::newton::Condensed;
use crate::physics::Physics;
use crate::search::Search;
use crate::symmetric::Symmetric;

/// The first month of `whole`, alone.
pub(super) fn horizon(whole: &Horizon) -> Horizon {
    let mut head = whole.clone();
    head.months = 1;
    let series = head.demand.iter_mut().chain(&mut head.inflows);
    series.chain([&mut head.hours, &mut head.discount]).for_each(|series| series.truncate(1));
    head.hydro.iter_mut().for_each(|plant| plant.min_final_volume = Monthly::Constant(0.0));
    head
}

/// A cost's derivatives in the volumes of the first month's lakes, in present money and hm³.
#[derive(Clone, Default)]
pub(super) struct Quadratic {
    pub gradient: Vec<f64>,
    pub hessian: Symmetric,
}

/// A solution of the first month.
pub(super) struct Decision {
    pub checked: Checked,
    /// By plant, as the solver left them.
    pub volumes: Vec<f64>,
    /// By lake, the future cost's gradient there.
    pub gradient: Vec<f64>,
}

pub(super) struct FirstMonth<'a> {
    physics: &'a Physics<'a>,
    options: &'a Options,
    choices: Choices,
    model: Model<'a>,
    system: Condensed,
    /// The last one taken.
    pub decided: Option<Decision>,
}

impl<'a> FirstMonth<'a> {
    pub fn new(physics: &'a Physics<'a>, options: &'a Options, choices: Choices) -> Self {
        let mut model = Model::new(physics, Purpose::Dispatch, options.deficit_cost);
        let zeros = vec![0.0; model.lakes.len()];
        let hessian = Symmetric::from_fn(zeros.len(), |_, _| 0.0);
        model.future = Some(FutureCost::new(zeros.clone(), zeros, hessian, 0.0));
        Self {
            system: Condensed::new(&model, None),
            physics,
            options,
            choices,
            model,
            decided: None,
        }
    }

    /// The plants whose end volume it decides.
    pub fn lakes(&self) -> Vec<usize> {
        self.model.lakes.iter().map(|lake| lake.plant).collect()
    }

    /// By plant: those last decided, or at first the initial ones, within the month's limits.
    pub fn volumes(&self) -> Vec<f64> {
        if let Some(decision) = &self.decided {
            return decision.volumes.clone();
        }
        let plants = self.physics.horizon.hydro.iter();
        plants
            .map(|own| own.initial_volume.at(0).min(own.max_volume.at(0)).max(own.min_volume.at(0)))
            .collect()
    }

    /// The last decision's schedule, and its volumes by plant.
    pub fn decision(&self) -> (Checked, Vec<f64>) {
        let checked = self.decided.as_ref().expect("a round has been completed").checked.clone();
        let volumes = checked.schedule.hydro.iter().map(|row| row.volume[0]).collect();
        (checked, volumes)
    }

    /// The largest difference between `gradient` and the one that the last decision was optimal for, in
    /// the solver's units: the error of stationarity in the volumes.
    pub fn stationarity(&self, gradient: &[f64]) -> f64 {
        let Some(decision) = &self.decided else { return f64::INFINITY };
        let lakes = self.model.lakes.iter().zip(gradient.iter().zip(&decision.gradient));
        let errors = lakes.map(|(lake, (now, then))| (now - then).abs() * lake.scale);
        errors.fold(0.0, f64::max) / self.model.units.cost
    }

    /// Solves the month with `future`, taken at the present volumes, and `damping` on its diagonal.
    pub fn solve(&mut self, future: &Quadratic, damping: f64) -> Result<Decision, Exit> {
        let (mut volumes, lakes, money) =
            (self.volumes(), &self.model.lakes, self.model.units.cost);
        let centre = lakes.iter().map(|lake| (volumes[lake.plant] - lake.origin) / lake.scale);
        let gradient =
            lakes.iter().zip(&future.gradient).map(|(lake, slope)| slope * lake.scale / money);
        let mut hessian = Symmetric::from_fn(lakes.len(), |row, column| {
            future.hessian.at(row, column) * lakes[row].scale * lakes[column].scale / money
        });
        let concavity = hessian.convexifying_shift(1e-6).ok_or(Exit::Overflow)?;
        hessian.add_to_diagonal(damping);
        self.model.future =
            Some(FutureCost::new(centre.collect(), gradient.collect(), hessian, concavity));

        let observe = &mut |_: &_| ControlFlow::Continue(());
        let mut search = Search::new(self.physics, self.options, self.choices, observe);
        let ending = search.find(&mut self.model, &mut self.system, None);
        let optimal = ending.optimal();
        let checked = ending.checked.filter(|_| optimal).ok_or(ending.exit)?;
        let lakes = &self.model.lakes;
        for lake in lakes {
            volumes[lake.plant] = lake.origin + lake.scale * ending.point[lake.variable].0[0];
        }
        let slopes = self.model.future.iter().flat_map(|future| &future.slopes);
        let gradient = lakes.iter().zip(slopes).map(|(lake, slope)| slope * money / lake.scale);
        Ok(Decision { checked, volumes, gradient: gradient.collect() })
    }
}
