//! What each of the solver's choices is worth on one case.

use crate::{Barrier, Case, Centring, Error, Hessian, Method, Options, Solution, Start, solve};

/// One variant of the solver, and how it fared.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Variant {
    /// The method and what is changed in it, such as `thesis, exact Hessian`.
    pub name: String,
    /// Its status, iterations, time, costs and residuals, and the options that repeat it.
    pub solution: Solution,
}

/// Solves `case` with each method, with each of that method's choices changed one at a time, and
/// with each barrier. Solves run one after another as the iterator is advanced, so that their
/// times can be compared.
///
/// The window, deficit cost, first barrier parameter, tolerance and limits of `options` apply to
/// all; its method, barrier, Hessian, centring and start are what varies.
pub fn compare<'a>(
    case: &'a Case,
    options: &Options,
) -> impl ExactSizeIterator<Item = Result<Variant, Error>> + use<'a> {
    variants(options).into_iter().map(|(name, options)| {
        let solution = solve(case, &options)?;
        Ok(Variant { name, solution })
    })
}

fn variants(shared: &Options) -> Vec<(String, Options)> {
    type Change = (&'static str, fn(&mut Options));
    let from_default: [Change; 3] = [
        ("Gauss-Newton", |o| o.hessian = Some(Hessian::GaussNewton)),
        ("thesis centring", |o| o.centring = Some(Centring::Thesis)),
        ("linear start", |o| o.start = Some(Start::Linear)),
    ];
    let from_thesis: [Change; 3] = [
        ("exact Hessian", |o| o.hessian = Some(Hessian::Exact)),
        ("predictor-corrector", |o| {
            o.centring = Some(Centring::PredictorCorrector);
        }),
        ("interior start", |o| o.start = Some(Start::Interior)),
    ];
    let barriers: [Change; 2] = [
        ("inverse barrier", |o| o.barrier = Barrier::Inverse),
        ("modified barrier", |o| o.barrier = Barrier::Modified),
    ];
    let mut variants = Vec::new();
    for (method, choices) in [(Method::Default, from_default), (Method::Thesis, from_thesis)] {
        let mut base = shared.clone();
        (base.method, base.barrier) = (method, Barrier::Log);
        (base.hessian, base.centring, base.start) = (None, None, None);
        variants.push((method.to_string(), base.clone()));
        for (label, change) in choices.into_iter().chain(barriers) {
            let mut options = base.clone();
            change(&mut options);
            variants.push((format!("{method}, {label}"), options));
        }
    }
    variants
}
