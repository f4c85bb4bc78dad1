//! The traits over which generic code is written.

use core::fmt;
use core::ops::RangeInclusive;

use rand::Rng;
use rand::distr::Distribution;

/// A distribution that draws a whole slice at a time.
pub trait BulkSample<T>: Distribution<T> {
    /// Fills `out` with independent draws.
    ///
    /// The result depends on the generator's state and on `out.len()` alone, never on the CPU.
    /// It need not equal repeated calls of `sample`.
    fn fill<R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [T]) {
        for slot in out {
            *slot = self.sample(rng);
        }
    }
}

/// A normalised density or mass function over any type: numbers, counts, vectors, your own.
///
/// This is what rejection sampling, importance sampling and independence proposals ask of a
/// proposal.
pub trait Density<T: ?Sized> {
    /// The logarithm of the density or mass at `x`; negative infinity outside the support.
    fn ln_density(&self, x: &T) -> f64;
}

/// A distribution on the real line or on the counts.
///
/// Two rules hold for every implementation: a NaN point gives NaN, and a probability that is NaN
/// or outside [0, 1] gives [`InvalidProbability`].
pub trait Univariate {
    /// `f64` for continuous families, `u64` for counts.
    type Value: Copy + PartialOrd + fmt::Debug;

    /// P(X ≤ x).
    fn cdf(&self, x: Self::Value) -> f64;

    /// P(X > x), accurate where `1 - cdf(x)` would round to 0.
    fn sf(&self, x: Self::Value) -> f64;

    /// ln P(X ≤ x), finite where `cdf` underflows.
    fn ln_cdf(&self, x: Self::Value) -> f64;

    /// ln P(X > x), finite where `sf` underflows.
    fn ln_sf(&self, x: Self::Value) -> f64;

    /// The least x in the support with `cdf(x) ≥ p`. At a step, `cdf` may fall short of `p` by its
    /// own rounding error.
    ///
    /// # Errors
    /// When `p` is NaN or outside [0, 1].
    fn quantile(&self, p: f64) -> Result<Self::Value, InvalidProbability>;

    /// The least x in the support with `sf(x) ≤ p`.
    ///
    /// # Errors
    /// When `p` is NaN or outside [0, 1].
    fn isf(&self, p: f64) -> Result<Self::Value, InvalidProbability>;

    /// The smallest closed interval that holds every draw. Its ends may be infinite; for counts,
    /// `u64::MAX` stands for no upper end.
    fn support(&self) -> RangeInclusive<Self::Value>;

    /// The mean, where it exists and is known.
    fn mean(&self) -> Option<f64>;

    /// The variance, where it exists and is known.
    fn variance(&self) -> Option<f64>;
}

/// A distribution with a density on the real line.
pub trait Continuous: Univariate<Value = f64> {
    /// The logarithm of the density at `x`.
    fn ln_pdf(&self, x: f64) -> f64;

    /// The density at `x`.
    fn pdf(&self, x: f64) -> f64 {
        libm::exp(self.ln_pdf(x))
    }
}

/// A distribution on the counts.
pub trait Discrete: Univariate<Value = u64> {
    /// ln P(X = k).
    fn ln_pmf(&self, k: u64) -> f64;

    /// P(X = k).
    fn pmf(&self, k: u64) -> f64 {
        libm::exp(self.ln_pmf(k))
    }
}

/// A probability that is NaN or outside [0, 1].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct InvalidProbability(f64);

impl InvalidProbability {
    /// Passes `p` through if it is a probability.
    ///
    /// # Errors
    /// When `p` is NaN or outside [0, 1].
    #[inline]
    pub fn check(p: f64) -> Result<f64, Self> {
        if (0.0..=1.0).contains(&p) { Ok(p) } else { Err(Self(p)) }
    }

    /// The value that was given.
    pub fn value(&self) -> f64 {
        self.0
    }
}

impl fmt::Display for InvalidProbability {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a probability must be between 0 and 1, but is {:?}", self.0)
    }
}

impl core::error::Error for InvalidProbability {}
