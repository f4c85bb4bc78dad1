//! The normal distribution.

use core::ops::RangeInclusive;

use libm::log;

use crate::Error;
use crate::error::Check;
use crate::family::{continuous, parameters, transformed};
use crate::law::{ContinuousLaw, Moments, REAL_LINE, standardise};
use crate::sampling::block::finite;
use crate::special::gaussian;
use crate::tails::{Level, Tails};

/// The normal distribution, with density exp(-z² / 2) / (sd √(2π)) at z = (x - mean) / sd.
///
/// Draws come from the ziggurat of Marsaglia and Tsang (2000).
///
/// ```
/// let normal = buffon_dist::Normal::new(0.0, 1.0)?;
/// assert!((normal.sf(10.0) / 7.619853024160527e-24 - 1.0).abs() < 1e-13);
/// assert!(normal.ln_sf(1000.0).is_finite());
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct Normal {
    mean: f64,
    sd: f64,
}

impl Normal {
    /// With the given mean and standard deviation. An `sd` of 0 leaves all the mass at the mean.
    ///
    /// # Errors
    /// Unless both are finite, and `sd` is not negative.
    #[inline]
    pub fn new(mean: f64, sd: f64) -> Result<Self, Error> {
        let check = Check("normal");
        check.finite("mean", mean)?;
        check.spread("sd", sd)?;
        Ok(Self { mean, sd })
    }
}

parameters!(Normal::new(mean: f64, sd: f64));
continuous!(Normal);

impl ContinuousLaw for Normal {
    fn bounds(&self) -> RangeInclusive<f64> {
        if self.sd == 0.0 { self.mean..=self.mean } else { REAL_LINE }
    }

    fn ln_density_within(&self, x: f64) -> f64 {
        gaussian::ln_pdf(standardise(x, self.mean, self.sd)) - log(self.sd)
    }

    fn tails_within(&self, x: f64) -> Tails {
        gaussian::tails(standardise(x, self.mean, self.sd))
    }

    fn invert(&self, level: Level) -> f64 {
        self.mean + self.sd * gaussian::quantile(level)
    }

    fn moments(&self) -> Moments {
        (Some(self.mean), Some(self.sd * self.sd))
    }
}

impl Normal {
    #[inline(always)]
    fn transform(&self, z: f64) -> f64 {
        finite(self.mean + self.sd * z)
    }
}

transformed!(Normal => f64, from Normals);
