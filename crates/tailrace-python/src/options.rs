//! Keyword arguments as the library's options. `None` leaves a choice at its default.

use std::num::NonZeroUsize;
use std::str::FromStr;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict};
use tailrace::{InflowOptions, Options, PlanOptions, Risk, StudyOptions};

use tailrace_report::WriteOptions;

use crate::call::InputError;

pub fn solve_options(keywords: &Bound<'_, PyDict>) -> PyResult<Options> {
    let mut options = Options::default();
    each(keywords, |keyword| keyword.set_solve(&mut options))?;
    Ok(options)
}

pub fn study_options(keywords: &Bound<'_, PyDict>) -> PyResult<StudyOptions> {
    let mut options = StudyOptions::default();
    each(keywords, |keyword| keyword.set_study(&mut options))?;
    Ok(options)
}

pub fn plan_options(keywords: &Bound<'_, PyDict>) -> PyResult<PlanOptions> {
    let mut options = PlanOptions::default();
    each(keywords, |keyword| keyword.set_plan(&mut options))?;
    Ok(options)
}

pub fn inflow_options(keywords: &Bound<'_, PyDict>) -> PyResult<InflowOptions> {
    let given = plan_options(keywords)?;
    let mut options = InflowOptions::default();
    options.scenarios = given.scenarios.unwrap_or(options.scenarios);
    options.seed = given.seed.unwrap_or(options.seed);
    options.order = given.order.unwrap_or(options.order);
    options.openings = given.openings.unwrap_or(options.openings);
    (options.risk, options.trend) = (given.risk, !given.no_trend);
    options.months = given.solve.months;
    Ok(options)
}

/// The report's language, and whether to write the workbook and the Parquet tables.
pub type Files = (String, bool, bool);

pub fn write_options((lang, xlsx, parquet): Files) -> PyResult<WriteOptions> {
    let mut options = WriteOptions::default();
    (options.language, options.xlsx, options.parquet) = (choice("lang", &lang)?, xlsx, parquet);
    Ok(options)
}

/// One of a set of names, given for the argument called `name`.
pub fn choice<T: FromStr<Err = String>>(name: &str, text: &str) -> PyResult<T> {
    text.parse().map_err(|why| InputError::new_err(format!("{name}: {why}")))
}

fn each(
    keywords: &Bound<'_, PyDict>,
    mut set: impl FnMut(Keyword<'_>) -> PyResult<()>,
) -> PyResult<()> {
    keywords.iter().try_for_each(|(name, value)| {
        let name = name.extract()?;
        set(Keyword { name, value })
    })
}

struct Keyword<'py> {
    name: String,
    value: Bound<'py, PyAny>,
}

impl<'py> Keyword<'py> {
    fn set_solve(&self, options: &mut Options) -> PyResult<()> {
        match self.name.as_str() {
            "inflow_start" => options.inflow_start = self.parsed()?,
            "months" => options.months = self.count()?.map(NonZeroUsize::get),
            "deficit_cost" => options.deficit_cost = self.parsed()?.unwrap_or_default(),
            "blocks" => options.blocks = self.flag()?,
            "method" => options.method = self.parsed()?.unwrap_or_default(),
            "barrier" => options.barrier = self.parsed()?.unwrap_or_default(),
            "hessian" => options.hessian = self.parsed()?,
            "centring" => options.centring = self.parsed()?,
            "start" => options.start = self.parsed()?,
            "initial_barrier" => options.initial_barrier = self.positive()?,
            "tolerance" => options.tolerance = self.positive()?,
            "max_iterations" => options.max_iterations = self.whole()?,
            "time_limit" => options.time_limit = self.positive()?,
            name => {
                let message = format!("got an unexpected keyword argument '{name}'");
                return Err(PyTypeError::new_err(message));
            }
        }
        Ok(())
    }

    fn set_study(&self, options: &mut StudyOptions) -> PyResult<()> {
        match self.name.as_str() {
            "policy" => options.policy = self.parsed()?.unwrap_or_default(),
            "priced" => options.priced = self.flag()?,
            "from_year" => options.from = self.get("a year")?,
            "to_year" => options.to = self.get("a year")?,
            "series" => options.series = self.get("a path or a DataFrame")?,
            "out" => options.out = self.get("a path")?,
            "xlsx" => options.xlsx = self.flag()?,
            "parquet" => options.parquet = self.flag()?,
            "restart" => options.restart = self.flag()?,
            "threads" => options.threads = self.count()?,
            "synthetic" => options.synthetic = self.count()?.map(NonZeroUsize::get),
            "scenarios" => options.scenarios = self.count()?.map(NonZeroUsize::get),
            "seed" => options.seed = self.whole()?,
            "risk" => options.risk = self.risk()?,
            "order" => options.order = self.whole()?,
            "openings" => options.openings = self.whole()?,
            "no_trend" => options.no_trend = self.flag()?,
            _ => self.set_solve(&mut options.solve)?,
        }
        Ok(())
    }

    fn set_plan(&self, options: &mut PlanOptions) -> PyResult<()> {
        match self.name.as_str() {
            "scenarios" => options.scenarios = self.count()?.map(NonZeroUsize::get),
            "seed" => options.seed = self.whole()?,
            "risk" => options.risk = self.risk()?,
            "order" => options.order = self.whole()?,
            "openings" => options.openings = self.whole()?,
            "no_trend" => options.no_trend = self.flag()?,
            "series" => options.series = self.get("a path or a DataFrame")?,
            "priced" => options.priced = self.flag()?,
            "post_years" => options.post_years = self.whole()?,
            "paths" => options.paths = self.flag()?,
            "threads" => options.threads = self.count()?,
            _ => self.set_solve(&mut options.solve)?,
        }
        Ok(())
    }

    /// A pair, a mapping like `Case.risk`, or the word.
    fn risk(&self) -> PyResult<Option<Risk>> {
        if self.value.is_none() {
            return Ok(None);
        }
        if self.value.extract::<String>().is_ok_and(|word| word == "neutral") {
            return Ok(Some(Risk::NEUTRAL));
        }
        let share = |key| self.value.get_item(key).ok()?.extract::<f64>().ok();
        let named = || Some([share("alpha")?, share("lambda")?]);
        let pair = self.value.extract::<[f64; 2]>().ok().or_else(named);
        let [alpha, lambda] = pair.ok_or_else(|| self.refusal("(alpha, lambda) or 'neutral'"))?;
        let risk = Risk { alpha, lambda };
        risk.fault().map_or(Ok(Some(risk)), |why| Err(InputError::new_err(format!("risk: {why}"))))
    }

    fn refusal(&self, expected: &str) -> PyErr {
        let Self { name, value } = self;
        InputError::new_err(format!("{name}: expected {expected}, not {value:?}"))
    }

    fn get<T: FromPyObjectOwned<'py>>(&self, expected: &str) -> PyResult<Option<T>> {
        // Python would pass `True` for the number 1.
        if self.value.is_instance_of::<PyBool>() {
            return Err(self.refusal(expected));
        }
        self.value.extract().map_err(|_| self.refusal(expected))
    }

    fn flag(&self) -> PyResult<bool> {
        let flag = self.value.extract::<Option<bool>>();
        Ok(flag.map_err(|_| self.refusal("True or False"))? == Some(true))
    }

    fn parsed<T: FromStr<Err = String>>(&self) -> PyResult<Option<T>> {
        let text = self.get::<String>("text")?;
        text.map(|text| choice(&self.name, &text)).transpose()
    }

    fn whole<T: FromPyObjectOwned<'py>>(&self) -> PyResult<Option<T>> {
        self.get("a whole number, 0 or more")
    }

    fn count(&self) -> PyResult<Option<NonZeroUsize>> {
        self.get("a whole number, 1 or more")
    }

    fn positive(&self) -> PyResult<Option<f64>> {
        let expected = "a number above zero";
        match self.get::<f64>(expected)? {
            Some(number) if !(number.is_finite() && number > 0.0) => Err(self.refusal(expected)),
            number => Ok(number),
        }
    }
}
