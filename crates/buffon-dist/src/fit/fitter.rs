//! A fit's options, and the checks of its data.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;

use super::climb::{Effort, MOST};
use super::maximum::Problem;
use super::{Fit, FitError, Sample};
use crate::catalogue::{Arguments, Family, Listed, Number};
use crate::error::Check;
use crate::{Error, Univariate, Value};

/// A family to be fitted, and the parameters to hold. `Gamma::fitter()` makes one, as does
/// [`AnyFamily::fitter`](crate::AnyFamily::fitter).
#[derive(Debug)]
#[must_use]
pub struct Fitter<D> {
    settings: Settings,
    finish: fn(&'static Family, Vec<Number>) -> Result<D, Error>,
}

#[derive(Clone, Debug)]
pub(super) struct Settings {
    pub family: &'static Family,
    held: Vec<(String, f64)>,
}

impl<D> Clone for Fitter<D> {
    fn clone(&self) -> Self {
        Self { settings: self.settings.clone(), finish: self.finish }
    }
}

impl<D> Fitter<D> {
    pub(crate) fn new(
        family: &'static Family,
        finish: fn(&'static Family, Vec<Number>) -> Result<D, Error>,
    ) -> Self {
        Self { settings: Settings { family, held: Vec::new() }, finish }
    }

    pub(crate) fn of_listed() -> Self
    where
        D: Listed,
    {
        Self::new(const { &D::ENTRY }, |family, given| {
            D::from_arguments(Arguments(Check(family.name), &given))
        })
    }

    /// Holds the parameter of this name at `value`.
    pub fn fix(mut self, name: &str, value: f64) -> Self {
        self.settings.held.push((name.into(), value));
        self
    }
}

impl<D: Univariate<Value: Value>> Fitter<D> {
    /// The parameters at which the data are likeliest.
    ///
    /// # Errors
    /// When an observation is not finite or is outside the support; when there is none, or all are
    /// equal; or when a held parameter is unknown or not allowed.
    pub fn fit(&self, data: &[D::Value]) -> Result<Fit<D>, FitError> {
        self.settings.fit(&as_reals(data), None)?.converted(self.finish)
    }

    /// Counts each observation as many times as its weight, which need not be whole. The standard
    /// errors are those of that many observations.
    ///
    /// # Errors
    /// As [`fit`](Self::fit); and unless each observation has a weight, finite and not negative.
    pub fn fit_weighted(&self, data: &[D::Value], weights: &[f64]) -> Result<Fit<D>, FitError> {
        self.settings.fit(&as_reals(data), Some(weights))?.converted(self.finish)
    }
}

pub(super) fn as_reals<V: Value>(data: &[V]) -> Cow<'_, [f64]> {
    V::as_reals(data).map_or_else(|| data.iter().map(|x| x.to_f64()).collect(), Cow::Borrowed)
}

impl Settings {
    fn fit(
        &self,
        data: &[f64],
        weights: Option<&[f64]>,
    ) -> Result<Fit<crate::AnyFamily>, FitError> {
        let (sample, unit) = self.checked(data, weights)?;
        let problem = self.problem(&sample, Effort::FULL)?;
        Fit::new(
            self.clone(),
            &problem,
            &problem.solve()?,
            unit,
            weights.is_none().then_some(data.len()),
        )
    }

    pub fn problem<'a>(
        &self,
        sample: &'a Sample<'a>,
        effort: Effort,
    ) -> Result<Problem<'a>, FitError> {
        let (family, mut held) = (self.family, [None; MOST]);
        let (domain, planner) =
            family.fitting.ok_or(FitError::NotFittable { family: family.name })?;
        for (name, value) in &self.held {
            let unknown =
                || FitError::UnknownParameter { given: name.clone(), known: family.parameters };
            held[family.parameters.iter().position(|known| known == name).ok_or_else(unknown)?] =
                Some(*value);
        }
        Ok(Problem { family, domain, sample, plan: planner(sample), held, effort, origin: None })
    }

    /// The sample, with its weights brought to a moderate size, and the unit that they are then in.
    pub fn checked<'a>(
        &self,
        data: &'a [f64],
        weights: Option<&[f64]>,
    ) -> Result<(Sample<'a>, f64), FitError> {
        let family = self.family.name;
        let domain = self.family.fitted_to().ok_or(FitError::NotFittable { family })?;
        let (sample, unit) = match weights {
            Some(weights) => weighted(data, weights)?,
            None if data.is_empty() => return Err(FitError::TooFew),
            None => (Sample::new(data.into(), None), 1.0),
        };
        let counts = |index: usize| weights.is_none_or(|weights| weights[index] > 0.0);
        let first = |is_bad: &dyn Fn(f64) -> bool| {
            data.iter().copied().enumerate().find(|&(index, x)| is_bad(x) && counts(index))
        };
        if !sample.mean.is_finite()
            && let Some((index, value)) = first(&|x| !x.is_finite())
        {
            return Err(
                Error::Entry { name: "observation", index, value, allowed: "finite" }.into()
            );
        }
        let is_outside = |x: f64| !domain.holds(x, sample.low);
        let is_suspect = domain.is_whole() || is_outside(sample.low) || is_outside(sample.high);
        if is_suspect && let Some((index, value)) = first(&is_outside) {
            return Err(FitError::OutsideSupport {
                family,
                index,
                value,
                allowed: domain.described(),
            });
        } else if sample.low == sample.high {
            return Err(FitError::AllEqual { value: sample.low });
        }
        Ok((if domain.is_whole() { sample.tallied_counts() } else { sample }, unit))
    }
}

fn weighted(data: &[f64], weights: &[f64]) -> Result<(Sample<'static>, f64), FitError> {
    let count = weights.len() as u64;
    Check("fit").count(
        weights.len() == data.len(),
        "the number of weights",
        count,
        "that of the observations",
    )?;
    let holds = |weight| (0.0..=f64::MAX).contains(&weight);
    Error::check_entries("weight", weights, "finite and not negative", holds)?;
    let kept = data.iter().zip(weights).filter(|(_, weight)| **weight > 0.0);
    let (values, mut weights): (Vec<f64>, Vec<f64>) = kept.unzip();
    if values.is_empty() {
        return Err(FitError::TooFew);
    }
    // Frequencies keep their total, up to a size at which rounding does not yet show.
    let largest = weights.iter().copied().fold(0.0, f64::max);
    let relative: f64 = weights.iter().map(|weight| weight / largest).sum();
    let size = (largest * relative).min(1e6).max(values.len() as f64);
    let unit = largest * (relative / size);
    weights.iter_mut().for_each(|weight| *weight /= unit);
    Ok((Sample::new(values.into(), Some(weights)), unit))
}
