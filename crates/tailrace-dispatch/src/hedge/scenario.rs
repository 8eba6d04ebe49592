//! The later months of one scenario: a run of the interior-point method that follows the first month.

use tailrace_case::Horizon;
use tailrace_ipm::{Exit, Progress, Run, Settings, Workspace};
use tailrace_sparse::{Lanes, StagedLdl, flat, flat_mut};
use tailrace_tuning as tuning;

use super::first_month::Quadratic;
use super::threads::Threads;
use crate::checked::check;
use crate::method::Choices;
use crate::model::{Model, Opening};
use crate::newton::Condensed;
use crate::physics::Physics;
use crate::search::{Ending, Search};
use crate::symmetric::Symmetric;
use crate::{Options, Solution};

/// Iterations that it may take once the first month is frozen, before it is solved afresh.
const FINISHING: usize = 80;

/// The barrier parameters that keep the scenarios together.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    /// Their geometric mean.
    pub mean: f64,
    /// None goes below this.
    pub least: f64,
}

pub(super) struct Scenario<'a> {
    physics: &'a Physics<'a>,
    options: &'a Options,
    choices: Choices,
    model: Model<'a>,
    opening: Opening,
    system: Condensed,
    run: Run,
    /// For each lake of the first month, its place among the model's.
    linked: Vec<usize>,
    /// Whether a direction has been found and not yet taken.
    has_direction: bool,
    /// Those of runs that broke down.
    lost_iterations: usize,
}

impl<'a> Scenario<'a> {
    /// One for each of `physics`, sharing one analysis. The first month decides the volumes of `lakes`.
    pub fn all(
        physics: &'a [Physics<'a>],
        (options, choices): (&'a Options, Choices),
        lakes: &'a [usize],
        threads: &mut Threads,
    ) -> Vec<Self> {
        let model = |physics| Model::later_months(physics, options.deficit_cost, lakes);
        let analysis: StagedLdl = Condensed::new(&model(&physics[0]), None).into_analysis();
        threads.map(physics, |physics, _| {
            let mut model = model(physics);
            let place = |plant: &usize| model.lakes.iter().position(|lake| lake.plant == *plant);
            let linked = lakes.iter().filter_map(place).collect();
            let start = model.cold_start(physics, None);
            Self {
                opening: model.opening.expect("later months have one"),
                system: Condensed::new(&model, Some(analysis.clone())),
                run: Run::new(&mut model, choices.settings, start),
                has_direction: false,
                lost_iterations: 0,
                physics,
                options,
                choices,
                model,
                linked,
            }
        })
    }

    pub fn progress(&self) -> Progress {
        let progress = *self.run.progress();
        Progress { cost: progress.cost * self.model.units.cost, ..progress }
    }

    pub fn iterations(&self) -> usize {
        self.lost_iterations + self.run.progress().iteration
    }

    pub fn mean_gap(&self) -> f64 {
        self.run.mean_gap()
    }

    pub fn looks_infeasible(&self) -> bool {
        self.run.verdict() == Some(Exit::Diverged)
    }

    /// Its cost's slopes in the first month's volumes, by the multipliers in `point`.
    fn slopes(&self, point: &[Lanes]) -> impl Iterator<Item = f64> {
        let rows = flat(&point[self.model.lower.len()..][self.opening.rows()]);
        self.linked
            .iter()
            .map(|&lake| -rows[lake] * self.model.units.cost / self.model.lakes[lake].scale)
    }

    pub fn gradient(&self) -> Vec<f64> {
        self.slopes(self.run.point()).collect()
    }

    /// Steps to `state`, goes on while its barrier parameter lags far behind the others',
    /// and finds the next direction. Returns its cost after that step, as a function of the volumes. A
    /// run that breaks down starts again from deep inside, once.
    pub fn take_round(
        &mut self,
        state: &[f64],
        pace: Pace,
        workspace: &mut Workspace,
    ) -> Result<Quadratic, Exit> {
        match self.try_round(state, pace, workspace) {
            Err(_) if self.lost_iterations == 0 => {
                self.lost_iterations = self.iterations().max(1);
                let settings = Settings {
                    stop_on_divergence: false,
                    line_search: true,
                    ..self.choices.settings
                };
                let start = self.model.cautious_start(self.physics);
                (self.run, self.has_direction) =
                    (Run::new(&mut self.model, settings, start), false);
                self.try_round(state, pace, workspace)
            }
            result => result,
        }
    }

    fn try_round(
        &mut self,
        state: &[f64],
        Pace { mean, least }: Pace,
        workspace: &mut Workspace,
    ) -> Result<Quadratic, Exit> {
        if self.has_direction {
            self.step_to(state, workspace)?;
        }
        for _ in 1..tuning::plan_steps() as usize {
            if self.mean_gap() <= tuning::plan_lag() * mean {
                break;
            }
            self.run.find_direction(&mut self.model, &mut self.system, workspace, least)?;
            self.step_to(state, workspace)?;
        }
        let direction =
            self.run.find_direction(&mut self.model, &mut self.system, workspace, least)?;
        self.has_direction = true;
        let gradient: Vec<f64> = self
            .slopes(self.run.point())
            .zip(self.slopes(direction))
            .map(|(now, step)| now + step)
            .collect();
        let (lakes, factors) = (&self.model.lakes, self.system.factors());
        let hessian = Symmetric::from_fn(self.linked.len(), |row, column| {
            let (row, column) = (self.linked[row], self.linked[column]);
            factors.schur_complement(row, column) * self.model.units.cost
                / (lakes[row].scale * lakes[column].scale)
        });
        match gradient.iter().chain(hessian.entries()).sum::<f64>().is_finite() {
            true => Ok(Quadratic { gradient, hessian }),
            false => Err(Exit::Overflow),
        }
    }

    /// Takes the direction found, changed so that it opens at `state`.
    fn step_to(&mut self, state: &[f64], workspace: &mut Workspace) -> Result<(), Exit> {
        let rows = self.opening.rows();
        let mut change = vec![Lanes::ZERO; rows.len()];
        let constants = flat_mut(&mut self.model.constant[rows.clone()]);
        for ((constant, change), lake) in
            constants.iter_mut().zip(flat_mut(&mut change)).zip(&self.model.lakes)
        {
            let new = (lake.origin - state[lake.plant]) / lake.scale;
            *change = new - std::mem::replace(constant, new);
        }
        if std::mem::take(&mut self.has_direction) || change.iter().any(|pack| *pack != Lanes::ZERO)
        {
            self.run.move_rows(
                (&mut self.model, &mut self.system),
                workspace,
                (rows.start, &change),
            );
        }
        self.run.step(&mut self.model, &mut self.system, workspace)
    }

    /// Solves to the end from `state`, which `tail` starts from.
    pub fn finish(mut self, tail: &Horizon, state: &[f64], workspace: &mut Workspace) -> Solution {
        let last = self.iterations() + FINISHING;
        let exit = loop {
            if !self.has_direction
                && let Err(exit) =
                    self.run.find_direction(&mut self.model, &mut self.system, workspace, 0.0)
            {
                break exit;
            }
            let stopped = self.step_to(state, workspace).err().or_else(|| self.run.verdict());
            if let Some(exit) =
                stopped.or((self.iterations() >= last).then_some(Exit::IterationLimit))
            {
                break exit;
            }
        };
        let (physics, iterations) = (Physics::new(tail), self.iterations());
        let checked =
            check(&physics, self.options.deficit_cost, &self.model, self.run.point(), exit);
        let mut ending = Ending { exit, point: Vec::new(), checked, conflicts: Vec::new() };
        let observe = &mut |_: &_| std::ops::ControlFlow::Continue(());
        let mut search = Search::new(&physics, self.options, self.choices, observe);
        if !ending.optimal() {
            let mut model =
                Model::new(&physics, crate::model::Purpose::Dispatch, self.options.deficit_cost);
            let mut system = Condensed::new(&model, None);
            ending = search.find(&mut model, &mut system, None);
        }
        search.iterations += iterations;
        Solution { log: Vec::new(), ..search.conclude(ending) }
    }
}
