//! A value with its error bar.

use core::fmt;
use core::ops::RangeInclusive;

use crate::interval::IntervalMethod;
use crate::{Error, Warnings};

/// A finite value, its standard error, and any reasons to doubt them.
///
/// It prints as `6.3166 ± 0.0010 (n = 10862592)`, followed by its warnings. A precision, as in
/// `{:.2}`, sets the number of decimals.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Saved"))]
pub struct Estimate {
    value: f64,
    std_error: f64,
    samples: u64,
    effective_samples: f64,
    interval: IntervalMethod,
    warnings: Warnings,
}

impl Estimate {
    /// An estimate from `samples` draws whose error is normally distributed.
    ///
    /// # Errors
    /// Unless the value is finite, and the standard error finite and not negative.
    pub fn new(value: f64, std_error: f64, samples: u64) -> Result<Self, Error> {
        if !value.is_finite() || !std_error.is_finite() {
            return Err(Error::Undefined("a value or its square is NaN, or too large for f64"));
        }
        Error::require(std_error >= 0.0, "a standard error", std_error, "at least 0")?;
        let (effective_samples, interval) = (samples as f64, IntervalMethod::Normal);
        Ok(Self {
            value,
            std_error,
            samples,
            effective_samples,
            interval,
            warnings: Warnings::default(),
        })
    }

    /// The same estimate with further warnings.
    #[must_use]
    pub fn with_warnings(self, warnings: impl Into<Warnings>) -> Self {
        Self { warnings: self.warnings | warnings, ..self }
    }

    /// The same estimate, worth this many independent, equally weighted draws. The count is kept
    /// between 0 and the largest finite number. The error and the interval stay as they are.
    #[must_use]
    pub fn with_effective_samples(self, effective_samples: f64) -> Self {
        let effective_samples =
            if effective_samples > 0.0 { effective_samples.min(f64::MAX) } else { 0.0 };
        let interval = self.interval.mapped(self.effective_samples, 1.0, true);
        Self { effective_samples, interval, ..self }
    }

    /// The estimate of `factor` × quantity + `offset`, such as a discounted price. Its interval is
    /// this one's, scaled in the same way.
    ///
    /// # Errors
    /// When the result is not finite.
    pub fn scaled(&self, factor: f64, offset: f64) -> Result<Self, Error> {
        self.mapped(factor * self.value + offset, factor, true)
    }

    /// The estimate of a smooth function of the quantity, given the function's `value` and
    /// `derivative` at [`value`](Self::value): the delta method. It holds while the function is
    /// nearly straight over a few standard errors.
    ///
    /// # Errors
    /// When the result is not finite.
    pub fn transformed(&self, value: f64, derivative: f64) -> Result<Self, Error> {
        self.mapped(value, derivative, false)
    }

    fn mapped(&self, value: f64, slope: f64, straight: bool) -> Result<Self, Error> {
        let interval = self.interval.mapped(self.effective_samples, slope, straight);
        Self { value, interval, ..*self }.with_std_error(slope.abs() * self.std_error)
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn without_warning(self, warning: crate::Warning) -> Self {
        let others = self.warnings.iter().filter(|&other| other != warning);
        Self { warnings: others.fold(Warnings::default(), |all, other| all | other), ..self }
    }

    pub(crate) fn with_std_error(self, std_error: f64) -> Result<Self, Error> {
        Self::new(self.value, std_error, 0).map(|_| Self { std_error, ..self })
    }

    /// The hits or the misses of a proportion, whichever are fewer.
    pub(crate) fn rarer_count(&self) -> Option<f64> {
        self.interval.rarer_count(self.effective_samples)
    }

    pub(crate) fn with_degrees_of_freedom(self, degrees_of_freedom: f64) -> Self {
        let degrees_of_freedom = degrees_of_freedom.max(1.0);
        Self { interval: IntervalMethod::StudentT { degrees_of_freedom }, ..self }
    }

    pub(crate) fn with_hits(self, hits: u64) -> Self {
        Self { interval: IntervalMethod::ClopperPearson { hits }, ..self }
    }

    pub(crate) fn with_samples(self, samples: u64) -> Self {
        Self { samples, ..self }
    }

    /// The estimated value.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The standard deviation of the value over repeated runs, as estimated from this one.
    /// Where the draws are skewed, one run tends to understate that, so it is widened.
    pub fn std_error(&self) -> f64 {
        self.std_error
    }

    /// The number of draws made. A run of this many gives the same bits again.
    pub fn samples(&self) -> u64 {
        self.samples
    }

    /// How many independent, equally weighted draws these are worth.
    pub fn effective_samples(&self) -> f64 {
        self.effective_samples
    }

    /// Reasons to doubt the estimate; usually none.
    pub fn warnings(&self) -> Warnings {
        self.warnings
    }

    /// The 95% confidence interval.
    pub fn interval(&self) -> RangeInclusive<f64> {
        self.interval_at(0.95).unwrap_or(f64::NEG_INFINITY..=f64::INFINITY)
    }

    /// The confidence interval at `level`. It is Student's for means, and for probabilities the
    /// exact one of Clopper and Pearson (1934), which is conservative and holds at 0 hits too.
    ///
    /// # Errors
    /// Unless `level` is strictly between 0 and 1.
    pub fn interval_at(&self, level: f64) -> Result<RangeInclusive<f64>, Error> {
        Error::require(level > 0.0 && level < 1.0, "a confidence level", level, "between 0 and 1")?;
        let numbers = [self.value, self.std_error, self.effective_samples];
        Ok(self.interval.interval(numbers, (1.0 - level) / 2.0)?)
    }
}

impl crate::Warns for Estimate {
    fn warning_kinds(&self) -> Warnings {
        self.warnings
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { value, std_error, samples, .. } = *self;
        buffon_dist::WithError(value, std_error).fmt(f)?;
        write!(f, " (n = {samples})")?;
        self.warnings.iter().try_for_each(|warning| write!(f, "; warning: {warning}"))
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
#[serde(rename = "Estimate")]
struct Saved {
    value: f64,
    std_error: f64,
    samples: u64,
    effective_samples: f64,
    interval: IntervalMethod,
    warnings: Warnings,
}

#[cfg(feature = "serde")]
impl TryFrom<Saved> for Estimate {
    type Error = Error;

    fn try_from(saved: Saved) -> Result<Self, Error> {
        let checked = Self::new(saved.value, saved.std_error, saved.samples)?
            .with_effective_samples(saved.effective_samples);
        let mut interval = saved.interval;
        if let IntervalMethod::ClopperPearson { hits } = interval {
            // Version 0.1.0 let `with_effective_samples` overwrite the trials, but the share or
            // its error still tells them.
            let trials = if hits > 0 { hits as f64 / saved.value } else { 1.0 / saved.std_error };
            if !((trials / checked.effective_samples - 1.0).abs() < 1e-12) {
                interval = interval.mapped(libm::round(trials), 1.0, true);
            }
        }
        let estimate = Self { interval, warnings: saved.warnings, ..checked };
        let holds = estimate.interval_at(0.95)?.into_inner();
        Error::require(holds.0 <= holds.1, "an interval's end", holds.1, "a number")?;
        Ok(estimate)
    }
}
