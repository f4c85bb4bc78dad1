//! A fitted distribution, with its errors.

use alloc::vec::Vec;
use core::fmt;
use core::ops::RangeInclusive;

use buffon_core::math::sqrt;

use super::climb::{MOST, Vector};
use super::fitter::Settings;
use super::maximum::{Maximum, Problem};
use super::{FitError, FitWarning, Unknown};
use crate::catalogue::{Family, Number};
use crate::{AnyFamily, Density, Error, StudentT, Univariate};

/// The normal's 97.5% point.
const ERRORS_IN_INTERVAL: f64 = 1.959_963_984_540_054;

/// A distribution fitted by maximum likelihood. It prints as its parameters with their errors,
/// followed by its warnings.
#[derive(Clone, Debug)]
pub struct Fit<D> {
    distribution: D,
    pub(super) found: Found,
}

#[derive(Clone, Debug)]
pub(super) struct Found {
    pub settings: Settings,
    pub any: AnyFamily,
    /// That of the data, unless they were weighted.
    pub length: Option<usize>,
    /// The parameters, unless one is at a limit, from which a search would not find its way back.
    pub peak: Option<Vector>,
    parameters: Vec<FittedParameter>,
    correlations: [Vector; MOST],
    ln_likelihood: f64,
    warnings: Vec<FitWarning>,
}

/// One parameter of a [`Fit`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FittedParameter {
    /// Its name.
    pub name: &'static str,
    /// Its value at the maximum.
    pub value: f64,
    /// From the curvature of the log-likelihood. There is none for a parameter that is held, a whole
    /// number, or at a limit.
    pub std_error: Option<f64>,
    /// The 95% confidence interval. It keeps within the parameter's bounds, and allows for a small
    /// sample, so it is the better guide where the error is large.
    pub interval: Option<RangeInclusive<f64>>,
    /// Whether it was held fixed.
    pub is_fixed: bool,
}

impl Fit<AnyFamily> {
    /// Each weight of the problem's sample stands for `unit` observations.
    pub(super) fn new(
        settings: Settings,
        problem: &Problem<'_>,
        maximum: &Maximum,
        unit: f64,
        length: Option<usize>,
    ) -> Result<Self, FitError> {
        let (any, size) = (problem.distribution(&maximum.point)?, unit * problem.sample.size);
        let covariance = maximum.covariance.unwrap_or_default();
        // Student's allowance, which is exact for a normal's mean.
        let freedom = (size - 1.0).max(1.0);
        let errors =
            StudentT::new(freedom)?.isf(0.025).map_err(Error::from)? * sqrt(1.0 + 1.0 / freedom);
        let (mut parameters, mut warnings) = (Vec::new(), Vec::new());
        for (i, (&parameter, &kind)) in
            problem.family.parameters.iter().zip(&problem.plan.unknowns).enumerate()
        {
            let (value, is_fixed) = (maximum.point[i], problem.held[i].is_some());
            let around = |spread: f64| {
                let [a, b] = [-errors, errors].map(|errors| kind.moved(value, errors * spread));
                (spread > 0.0).then(|| (spread * kind.slope(value).abs(), a.min(b)..=a.max(b)))
            };
            let (error, warning) = match kind {
                _ if is_fixed => (None, None),
                _ if maximum.at_limits.contains(&i) => {
                    let limit = kind.moved(value, f64::INFINITY.copysign(kind.travel(value)));
                    let limit = if problem.plan.inner == Some(i) { value } else { limit };
                    (None, Some(FitWarning::AtLimit { parameter, limit }))
                }
                Unknown::Trials(_) => (None, Some(FitWarning::Trials { parameter })),
                Unknown::Edge(_) => {
                    (edge_error(&any, value, size), Some(FitWarning::AtEdge { parameter }))
                }
                Unknown::Kink(..) => {
                    (kink_variance(problem, maximum, i, unit).and_then(|it| around(sqrt(it))), None)
                }
                _ => (
                    around(sqrt(covariance[i][i] / unit)),
                    maximum.lopsided.contains(&i).then_some(FitWarning::Lopsided { parameter }),
                ),
            };
            let (std_error, interval) = error.filter(|(error, _)| error.is_finite()).unzip();
            parameters.push(FittedParameter {
                name: parameter,
                value,
                std_error,
                interval,
                is_fixed,
            });
            warnings.extend(warning);
        }
        if maximum.covariance.is_none() && maximum.at_limits.is_empty() {
            warnings.push(FitWarning::NoMaximum);
        }
        let signed_spread = |i: usize| {
            let slope =
                problem.plan.unknowns.get(i).map_or(0.0, |kind| kind.slope(maximum.point[i]));
            sqrt(covariance[i][i]).copysign(slope)
        };
        let correlations = core::array::from_fn(|i| {
            core::array::from_fn(|j| covariance[i][j] / signed_spread(i) / signed_spread(j))
        });
        let ln_likelihood = unit * maximum.ln_likelihood;
        let found = Found {
            settings,
            any: any.clone(),
            length,
            peak: maximum.at_limits.is_empty().then_some(maximum.point),
            parameters,
            correlations,
            ln_likelihood,
            warnings,
        };
        Ok(Self { distribution: any, found })
    }

    pub(super) fn converted<D>(
        self,
        finish: fn(&'static Family, Vec<Number>) -> Result<D, Error>,
    ) -> Result<Fit<D>, FitError> {
        let distribution =
            finish(self.distribution.family(), self.distribution.arguments().into())?;
        Ok(Fit { distribution, found: self.found })
    }
}

/// The gap between an end of the support and the outermost observation is exponential. The error is
/// the one that gives the same 95% reach as a normal's.
fn edge_error(fitted: &AnyFamily, edge: f64, size: f64) -> Option<(f64, RangeInclusive<f64>)> {
    let reach = libm::log(20.0) * libm::exp(-fitted.ln_density(&edge)) / (size - 2.0).max(1.0);
    let interval =
        if edge == *fitted.support().start() { edge - reach..=edge } else { edge..=edge + reach };
    (!fitted.has_masses()).then_some((reach / ERRORS_IN_INTERVAL, interval))
}

/// Where the likelihood has no curvature, Fisher's information is the mean square of its slope. The
/// errors of the smooth parameters pass on through their slopes' correlation with that.
fn kink_variance(problem: &Problem<'_>, maximum: &Maximum, kink: usize, unit: f64) -> Option<f64> {
    const POINTS: u32 = 200;
    const STEP: f64 = 1e-3;
    let (fitted, size) = (problem.distribution(&maximum.point).ok()?, problem.sample.size);
    let points = (0..POINTS).map(|i| fitted.quantile((f64::from(i) + 0.5) / f64::from(POINTS)));
    let points: Vec<f64> = points.collect::<Result<_, _>>().ok()?;
    let slopes = |index: usize| {
        let [behind, ahead] = [-STEP, STEP].map(|step| {
            let mut point = maximum.point;
            point[index] = problem.plan.unknowns[index].moved(point[index], step);
            problem.distribution(&point).ok()
        });
        let (behind, ahead) = (behind?, ahead?);
        Some(
            points.iter().map(move |x| (ahead.ln_density(x) - behind.ln_density(x)) / (2.0 * STEP)),
        )
    };
    let information = |other: usize| {
        Some(slopes(kink)?.zip(slopes(other)?).map(|(a, b)| a * b).sum::<f64>() / f64::from(POINTS))
    };
    let (own, covariance) = (information(kink)?, maximum.covariance?);
    let mut variance = 1.0 / (size * own);
    for i in problem.unknowns(Unknown::is_smooth) {
        for j in problem.unknowns(Unknown::is_smooth) {
            variance += information(i)? * information(j)? / (own * own) * covariance[i][j];
        }
    }
    Some(variance / unit * (1.0 + problem.plan.kink_excess / sqrt(unit * size)))
}

impl<D> Fit<D> {
    /// The family at the fitted parameters.
    pub fn distribution(&self) -> &D {
        &self.distribution
    }

    /// The same, by value.
    pub fn into_distribution(self) -> D {
        self.distribution
    }

    /// The parameters, in the family's order.
    pub fn parameters(&self) -> &[FittedParameter] {
        &self.found.parameters
    }

    /// The parameter of this name.
    pub fn parameter(&self, name: &str) -> Option<&FittedParameter> {
        self.parameters().iter().find(|parameter| parameter.name == name)
    }

    /// The correlation of two parameters' errors, where both come from the curvature.
    pub fn correlation(&self, first: &str, second: &str) -> Option<f64> {
        let place = |name| self.parameters().iter().position(|parameter| parameter.name == name);
        Some(self.found.correlations[place(first)?][place(second)?]).filter(|it| it.is_finite())
    }

    /// The logarithm of the data's density at the fitted parameters.
    pub fn ln_likelihood(&self) -> f64 {
        self.found.ln_likelihood
    }

    /// Akaike's criterion: twice the free parameters less twice the log-likelihood. Among fits to
    /// the same data, the least is expected to predict best.
    pub fn aic(&self) -> f64 {
        let free = self.parameters().iter().filter(|parameter| !parameter.is_fixed).count();
        2.0 * (free as f64 - self.ln_likelihood())
    }

    /// Reasons to doubt the fit or its errors; usually none.
    pub fn warnings(&self) -> &[FitWarning] {
        &self.found.warnings
    }
}

/// Its name and value, with two digits of the error and the value down to the same place.
impl fmt::Display for FittedParameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = ", self.name)?;
        match self.std_error {
            Some(std_error) => write!(f, "{}", crate::WithError(self.value, std_error)),
            None => write!(f, "{}", Number::from(self.value)),
        }
    }
}

impl<D> fmt::Display for Fit<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.found.any.name())?;
        self.parameters().iter().try_for_each(|parameter| write!(f, ", {parameter}"))?;
        self.warnings().iter().try_for_each(|warning| write!(f, "; warning: {warning}"))
    }
}
