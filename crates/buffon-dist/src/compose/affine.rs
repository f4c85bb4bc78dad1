//! A shifted and stretched distribution.

use core::ops::RangeInclusive;

use rand::Rng;

use super::base::{inverse_of, tails_of};
use crate::error::Check;
use crate::law::face::univariate;
use crate::law::tails::{Level, Tails};
use crate::law::{Law, Moments, standardise};
use crate::variates::block::{finite, map_each};
use crate::{BulkSample, Continuous, Density, Distribution, Error};

/// The distribution of `loc + scale · X`, with its density and all its functions.
///
/// ```
/// use buffon_dist::{Affine, StudentT, Univariate};
///
/// let returns = Affine::new(StudentT::new(4.0)?, 0.05, 0.2)?;
/// assert_eq!(returns.cdf(0.05), 0.5);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Saved<D>", bound(deserialize = "D: Continuous + serde::Deserialize<'de>"))
)]
pub struct Affine<D> {
    base: D,
    loc: f64,
    scale: f64,
}

impl<D: Continuous> Affine<D> {
    /// A negative `scale` mirrors the distribution.
    ///
    /// # Errors
    /// Unless both numbers are finite, and `scale` is not zero.
    pub fn new(base: D, loc: f64, scale: f64) -> Result<Self, Error> {
        let check = Check("affine map");
        check.finite("loc", loc)?;
        check.that(scale.is_finite() && scale != 0.0, "scale", scale, "finite and not zero")?;
        Ok(Self { base, loc, scale })
    }

    fn image(&self, x: f64) -> f64 {
        self.loc + self.scale * x
    }

    /// Rounding must not take a point of the support out of the base's.
    fn source(&self, y: f64) -> f64 {
        let (low, high) = self.base.support().into_inner();
        standardise(y, self.loc, self.scale).clamp(low, high)
    }
}

impl<D: Continuous> Law for Affine<D> {
    type Point = f64;

    fn bounds(&self) -> RangeInclusive<f64> {
        let [a, b] = <[f64; 2]>::from(self.base.support().into_inner()).map(|x| self.image(x));
        a.min(b)..=a.max(b)
    }

    fn tails_within(&self, y: f64) -> Tails {
        let tails = tails_of(&self.base, self.source(y));
        if self.scale > 0.0 { tails } else { tails.mirrored() }
    }

    fn invert(&self, level: Level) -> f64 {
        let level = if self.scale > 0.0 { level } else { level.mirrored() };
        self.image(inverse_of(&self.base, level.side, level.p))
    }

    fn moments(&self) -> Moments {
        let variance = self.base.variance().map(|variance| variance * self.scale * self.scale);
        (self.base.mean().map(|mean| self.image(mean)), variance)
    }

    fn likeliest(&self) -> Option<f64> {
        self.base.mode().map(|mode| self.image(mode))
    }

    fn higher_moments(&self) -> Moments {
        let skewness = self.base.skewness().map(|skewness| skewness * self.scale.signum());
        (skewness, self.base.excess_kurtosis())
    }

    fn mean_surprise(&self) -> Option<f64> {
        self.base.entropy().map(|entropy| entropy + libm::log(self.scale.abs()))
    }
}

impl<D: Continuous + Distribution<f64>> Distribution<f64> for Affine<D> {
    #[inline]
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        finite(self.image(self.base.sample(rng)))
    }
}

impl<D: Continuous + BulkSample<f64>> BulkSample<f64> for Affine<D> {
    fn fill<R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [f64]) {
        self.base.fill(rng, out);
        stretch(out, self.loc, self.scale);
    }
}

fn stretch(values: &mut [f64], loc: f64, scale: f64) {
    map_each(
        values,
        #[inline(always)]
        move |x| finite(loc + scale * x),
    );
}

impl<D: Continuous> Density<f64> for Affine<D> {
    fn ln_density(&self, y: &f64) -> f64 {
        if !y.is_nan() && !self.bounds().contains(y) {
            return f64::NEG_INFINITY;
        }
        self.base.ln_pdf(self.source(*y)) - libm::log(self.scale.abs())
    }
}

univariate!([D: Continuous] Affine<D> => f64);

impl<D: Continuous> Continuous for Affine<D> {
    fn ln_pdf(&self, x: f64) -> f64 {
        self.ln_density(&x)
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Saved<D> {
    base: D,
    loc: f64,
    scale: f64,
}

#[cfg(feature = "serde")]
impl<D: Continuous> TryFrom<Saved<D>> for Affine<D> {
    type Error = Error;

    fn try_from(saved: Saved<D>) -> Result<Self, Error> {
        Self::new(saved.base, saved.loc, saved.scale)
    }
}
