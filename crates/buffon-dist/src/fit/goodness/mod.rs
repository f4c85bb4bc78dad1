//! Tests of whether data follow a distribution.

mod anderson_darling;
mod bootstrap;
mod chi_squared;
mod kolmogorov;
mod two_samples;

use alloc::vec::Vec;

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
        let (size, has_steps) =
            (sample.size, V::IS_COUNT || jumps_at(distribution, distribution.median()));
        let mut measured = Measured { statistic: 0.0, size, cells: 0, largest_step: 0.0 };
        if self == Self::ChiSquared {
            (measured.statistic, measured.cells) =
                chi_squared::of_sample(sample, distribution, has_steps)?;
            return Ok(measured);
        }
        let points: Vec<V> = sample.values.iter().map(|&x| V::nearest(x)).collect();
        let mut up_to = alloc::vec![0.0; points.len()];
        distribution.cdf_slice(&points, &mut up_to)?;
        let mut passed = 0.0;
        let steps =
            points.iter().zip(up_to).zip(sample.pairs()).map(|((&x, up_to), (_, count))| {
                let below = match x.rank().checked_sub(1) {
                    _ if !has_steps => up_to,
                    before => before.map_or(0.0, |rank| distribution.cdf(V::from_rank(rank))),
                };
                measured.largest_step = measured.largest_step.max(up_to - below);
                passed += count;
                (x, Step { seen: [passed - count, passed], due: [below, up_to] })
            });
        measured.statistic = match self {
            Self::AndersonDarling => {
                anderson_darling::statistic(steps, distribution, size, is_fitted)
            }
            _ => kolmogorov::statistic(steps.map(|(_, step)| step), size),
        };
        match measured.statistic.is_nan() {
            true => Err(FitError::Untestable("the distribution function gives NaN")),
            false => Ok(measured),
        }
    }

    /// For a known distribution.
    fn p_value(self, measured: &Measured) -> Option<f64> {
        let Measured { statistic, size, cells, largest_step } = *measured;
        match self {
            Self::KolmogorovSmirnov => Some(kolmogorov::p_value(statistic, size as usize)),
            Self::AndersonDarling => {
                (largest_step < 1e-3).then(|| anderson_darling::p_value(statistic))
            }
            Self::ChiSquared => Some(chi_squared::p_value(statistic, cells)),
        }
    }
}

struct Measured {
    statistic: f64,
    size: f64,
    cells: usize,
    /// The largest mass at an observation.
    largest_step: f64,
}

/// Just below an observation and at it: the observations so far, and the distribution function.
struct Step {
    seen: [f64; 2],
    due: [f64; 2],
}

fn tallied(data: &[f64]) -> Result<Sample<'static>, FitError> {
    Error::check_entries("observation", data, "finite", f64::is_finite)?;
    if data.is_empty() {
        Err(FitError::TooFew)
    } else {
        Ok(Sample::new(data.into(), None).tallied())
    }
}
