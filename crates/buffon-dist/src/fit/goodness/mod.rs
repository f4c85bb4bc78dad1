//! Tests of whether data follow a distribution.

mod anderson_darling;
mod bootstrap;
mod chi_squared;
mod kolmogorov;
mod two_samples;

pub use chi_squared::chi_squared_of_counts;
pub use two_samples::kolmogorov_smirnov_of_two;

use super::fitter::as_reals;
use super::{FitError, Sample};
use crate::compose::base::jumps_at;
use crate::{Error, Univariate, Value};

/// A way to measure how far data are from a distribution.
///
/// ```
/// use buffon_dist::Uniform;
/// use buffon_dist::fit::Test;
///
/// let result = Test::KolmogorovSmirnov.of(&[0.1, 0.2, 0.3], &Uniform::new(0.0, 1.0)?)?;
/// assert!((result.statistic() - 0.7).abs() < 1e-15 && (result.p_value() - 0.054).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Test {
    /// The largest gap between the two distribution functions. For a known distribution the p-value
    /// is exact up to 1000 observations and within 1e-4 beyond, and is too large for counts.
    KolmogorovSmirnov,
    /// The mean squared gap, with more weight on the tails. For a known distribution, which must be
    /// continuous, the p-value is that of a large sample, and within 0.05 / n of the exact one.
    AndersonDarling,
    /// Pearson's statistic, on up to 50 cells of about equal probability that each expect at least
    /// five observations.
    ChiSquared,
}

/// A test's statistic and p-value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TestResult {
    statistic: f64,
    p_value: f64,
    std_error: f64,
    replicates: u32,
}

impl TestResult {
    fn by_formula(statistic: f64, p_value: f64) -> Self {
        Self { statistic, p_value: p_value.clamp(0.0, 1.0), std_error: 0.0, replicates: 0 }
    }

    /// How far the data are from the distribution.
    pub fn statistic(&self) -> f64 {
        self.statistic
    }

    /// The chance of a statistic at least as large, if the distribution is right.
    pub fn p_value(&self) -> f64 {
        self.p_value
    }

    /// The Monte Carlo error of the p-value; 0 where that comes from a formula.
    pub fn std_error(&self) -> f64 {
        self.std_error
    }

    /// The samples that were simulated for the p-value.
    pub fn replicates(&self) -> u32 {
        self.replicates
    }
}

impl Test {
    /// Tests data against a distribution that was chosen without looking at them. For a fitted one
    /// this p-value is far too large: use [`Fit::test`](super::Fit::test).
    ///
    /// # Errors
    /// When an observation is not finite; when there are too few; or when the Anderson-Darling test
    /// is given a distribution with steps.
    pub fn of<V: Value>(
        self,
        data: &[V],
        distribution: &impl Univariate<Value = V>,
    ) -> Result<TestResult, FitError> {
        let measured = self.measure(&tallied(&as_reals(data))?, distribution, false)?;
        let p_value = self.p_value(&measured);
        let p_value = p_value.ok_or(FitError::Untestable("the distribution has steps"))?;
        Ok(TestResult::by_formula(measured.statistic, p_value))
    }

    fn measure<V: Value>(
        self,
        sample: &Sample<'_>,
        distribution: &dyn Univariate<Value = V>,
        is_fitted: bool,
    ) -> Result<Measured, FitError> {
        let has_steps = V::IS_COUNT || jumps_at(distribution, distribution.median());
        let pairing = Pairing { sample, distribution, has_steps };
        let (statistic, cells) = match self {
            Self::KolmogorovSmirnov => (kolmogorov::statistic(&pairing), 0),
            Self::AndersonDarling => (anderson_darling::statistic(&pairing, is_fitted)?, 0),
            Self::ChiSquared => chi_squared::statistic(&pairing)?,
        };
        if statistic.is_nan() {
            return Err(FitError::Untestable("the distribution function gives NaN"));
        }
        // With a large offset, the floats themselves make steps, but tiny ones.
        let is_large = |x: &f64| pairing.mass_at(V::nearest(*x)) > 1e-3;
        let has_large_steps =
            self == Self::AndersonDarling && has_steps && sample.values.iter().any(is_large);
        Ok(Measured { statistic, size: sample.size, cells, has_large_steps })
    }

    /// For a known distribution.
    fn p_value(self, measured: &Measured) -> Option<f64> {
        let Measured { statistic, size, cells, has_large_steps } = *measured;
        match self {
            Self::KolmogorovSmirnov => Some(kolmogorov::p_value(statistic, size as usize)),
            Self::AndersonDarling => {
                (!has_large_steps).then(|| anderson_darling::p_value(statistic))
            }
            Self::ChiSquared => Some(chi_squared::p_value(statistic, cells)),
        }
    }
}

struct Measured {
    statistic: f64,
    size: f64,
    cells: usize,
    has_large_steps: bool,
}

/// A sample that has each value once and in order, and the distribution that it is held against.
struct Pairing<'a, V> {
    sample: &'a Sample<'a>,
    distribution: &'a dyn Univariate<Value = V>,
    has_steps: bool,
}

impl<V: Value> Pairing<'_, V> {
    /// The value just below `x`, where the distribution function may be lower.
    fn before(&self, x: V) -> Option<V> {
        x.rank().checked_sub(1).filter(|_| self.has_steps).map(V::from_rank)
    }

    /// P(X < x), given P(X ≤ x).
    fn below(&self, x: V, up_to: f64) -> f64 {
        self.before(x)
            .map_or(if self.has_steps { 0.0 } else { up_to }, |x| self.distribution.cdf(x))
    }

    fn mass_at(&self, x: V) -> f64 {
        let up_to = self.distribution.cdf(x);
        up_to - self.below(x, up_to)
    }
}

fn tallied(data: &[f64]) -> Result<Sample<'static>, FitError> {
    Error::check_entries("observation", data, "finite", f64::is_finite)?;
    if data.is_empty() {
        Err(FitError::TooFew)
    } else {
        Ok(Sample::new(data.into(), None).tallied())
    }
}
