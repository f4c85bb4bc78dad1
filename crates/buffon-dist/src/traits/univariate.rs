//! The functions of a distribution of one variable.

use core::fmt;
use core::ops::RangeInclusive;

use libm::{exp, expm1, log};

use crate::error::Check;
use crate::{Error, InvalidProbability};

/// A distribution on the real line or on the counts.
///
/// Two rules hold for every implementation: a NaN point gives NaN, and a probability that is NaN
/// or outside [0, 1] gives [`InvalidProbability`].
///
/// Only `cdf`, `quantile` and `support` are required. The other tail is then their complement,
/// which is 0 beyond 1e-16, so give `sf` and `isf` too if the far upper tail matters.
///
/// ```
/// use buffon_dist::{InvalidProbability, Univariate};
///
/// /// The larger of two uniform draws.
/// struct Ramp;
///
/// impl Univariate for Ramp {
///     type Value = f64;
///
///     fn cdf(&self, x: f64) -> f64 {
///         x.clamp(0.0, 1.0).powi(2)
///     }
///
///     fn quantile(&self, p: f64) -> Result<f64, InvalidProbability> {
///         InvalidProbability::check(p).map(f64::sqrt)
///     }
///
///     fn support(&self) -> std::ops::RangeInclusive<f64> {
///         0.0..=1.0
///     }
/// }
///
/// assert_eq!((Ramp.sf(0.5), Ramp.isf(0.75)?, Ramp.mean()), (0.75, 0.5, None));
/// # Ok::<(), InvalidProbability>(())
/// ```
pub trait Univariate {
    /// `f64` for continuous families, `u64` for counts.
    type Value: Copy + PartialOrd + fmt::Debug;

    /// P(X ≤ x).
    fn cdf(&self, x: Self::Value) -> f64;

    /// The least x in the support with `cdf(x) ≥ p`. At a step, `cdf` may fall short of `p` by its
    /// own rounding error.
    ///
    /// # Errors
    /// When `p` is NaN or outside [0, 1].
    fn quantile(&self, p: f64) -> Result<Self::Value, InvalidProbability>;

    /// The smallest closed interval that holds every draw. Its ends may be infinite; for counts,
    /// `u64::MAX` stands for no upper end.
    fn support(&self) -> RangeInclusive<Self::Value>;

    /// P(X > x), accurate where `1 - cdf(x)` would round to 0.
    fn sf(&self, x: Self::Value) -> f64 {
        1.0 - self.cdf(x)
    }

    /// ln P(X ≤ x), finite where `cdf` underflows.
    fn ln_cdf(&self, x: Self::Value) -> f64 {
        log(self.cdf(x))
    }

    /// ln P(X > x), finite where `sf` underflows.
    fn ln_sf(&self, x: Self::Value) -> f64 {
        log(self.sf(x))
    }

    /// The least x in the support with `sf(x) ≤ p`.
    ///
    /// # Errors
    /// When `p` is NaN or outside [0, 1].
    fn isf(&self, p: f64) -> Result<Self::Value, InvalidProbability> {
        self.quantile(1.0 - InvalidProbability::check(p)?)
    }

    /// The inverse of `ln_cdf`, for probabilities too small or too close to 1 for a float.
    ///
    /// # Errors
    /// When `ln_p` is NaN or positive.
    fn quantile_of_ln(&self, ln_p: f64) -> Result<Self::Value, InvalidProbability> {
        let ln_p = InvalidProbability::check_logarithm(ln_p)?;
        if ln_p > -0.5 { self.isf(-expm1(ln_p)) } else { self.quantile(exp(ln_p)) }
    }

    /// The inverse of `ln_sf`.
    ///
    /// # Errors
    /// When `ln_p` is NaN or positive.
    fn isf_of_ln(&self, ln_p: f64) -> Result<Self::Value, InvalidProbability> {
        let ln_p = InvalidProbability::check_logarithm(ln_p)?;
        if ln_p > -0.5 { self.quantile(-expm1(ln_p)) } else { self.isf(exp(ln_p)) }
    }

    /// `cdf` at each point, with the same bits.
    ///
    /// # Errors
    /// When the slices differ in length.
    fn cdf_slice(&self, points: &[Self::Value], out: &mut [f64]) -> Result<(), Error> {
        Check("cdf_slice").room(points.len(), out.len())?;
        out.iter_mut().zip(points).for_each(|(slot, &x)| *slot = self.cdf(x));
        Ok(())
    }

    /// `quantile` of each probability, with the same bits.
    ///
    /// # Errors
    /// When the slices differ in length, or at the first entry that is no probability.
    fn quantile_slice(&self, probabilities: &[f64], out: &mut [Self::Value]) -> Result<(), Error> {
        Check("quantile_slice").room(probabilities.len(), out.len())?;
        for (slot, &p) in out.iter_mut().zip(probabilities) {
            *slot = self.quantile(p)?;
        }
        Ok(())
    }

    /// The quantile of one half.
    fn median(&self) -> Self::Value {
        self.quantile(0.5).unwrap_or_else(|_| *self.support().start())
    }

    /// The mean, where it exists and is known.
    fn mean(&self) -> Option<f64> {
        None
    }

    /// The variance, where it exists and is known.
    fn variance(&self) -> Option<f64> {
        None
    }

    /// The square root of the variance.
    fn std_dev(&self) -> Option<f64> {
        self.variance().map(libm::sqrt)
    }

    /// A point of the highest density or mass, where that is known. A flat density has none.
    fn mode(&self) -> Option<Self::Value> {
        None
    }

    /// The mean cube of the standard score, where it exists and is known.
    fn skewness(&self) -> Option<f64> {
        None
    }

    /// The mean fourth power of the standard score less the normal's 3, where it exists and is known.
    #[doc(alias = "kurtosis")]
    fn excess_kurtosis(&self) -> Option<f64> {
        None
    }

    /// The mean of minus the natural logarithm of the density or mass, where it is known.
    fn entropy(&self) -> Option<f64> {
        None
    }
}
