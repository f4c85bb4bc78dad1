//! The log-normal distribution.

use core::ops::RangeInclusive;

use buffon_core::math;
use libm::{exp, expm1, log};

use crate::Error;
use crate::error::Check;
use crate::family::{continuous, parameters, transformed};
use crate::law::{ContinuousLaw, HALF_LINE, Moments, moments_of_point};
use crate::sampling::block::at_most;
use crate::sampling::scalar_exp::finite_exp;
use crate::special::gaussian;
use crate::tails::{Level, Tails};

/// The distribution of exp(Y), where Y is normal.
#[derive(Clone, Copy, PartialEq)]
pub struct LogNormal {
    mu: f64,
    sigma: f64,
}

impl LogNormal {
    /// With `mu` and `sigma` the mean and standard deviation of the logarithm. A `sigma` of 0 leaves
    /// all the mass at exp(`mu`).
    ///
    /// # Errors
    /// Unless both are finite, and `sigma` is not negative.
    #[inline]
    pub fn new(mu: f64, sigma: f64) -> Result<Self, Error> {
        let check = Check("lognormal");
        check.finite("mu", mu)?;
        check.spread("sigma", sigma)?;
        Ok(Self { mu, sigma })
    }
}

parameters!(LogNormal::new(mu: f64, sigma: f64));
continuous!(LogNormal);

impl ContinuousLaw for LogNormal {
    fn bounds(&self) -> RangeInclusive<f64> {
        if self.sigma == 0.0 { self.transform(0.0)..=self.transform(0.0) } else { HALF_LINE }
    }

    fn ln_density_within(&self, x: f64) -> f64 {
        if x == 0.0 {
            return f64::NEG_INFINITY;
        }
        let ln_x = log(x);
        gaussian::ln_pdf((ln_x - self.mu) / self.sigma) - log(self.sigma) - ln_x
    }

    fn tails_within(&self, x: f64) -> Tails {
        gaussian::tails((log(x) - self.mu) / self.sigma)
    }

    fn invert(&self, level: Level) -> f64 {
        exp(self.mu + self.sigma * gaussian::quantile(level))
    }

    fn moments(&self) -> Moments {
        if self.is_one_point() {
            return moments_of_point(self.transform(0.0));
        }
        let square = self.sigma * self.sigma;
        let variance = exp(2.0 * (self.mu + square) + log(-expm1(-square)));
        (Some(exp(self.mu + 0.5 * square)), Some(variance))
    }
}

impl LogNormal {
    #[inline(always)]
    fn transform(&self, z: f64) -> f64 {
        at_most(math::exp(self.mu + self.sigma * z), f64::MAX)
    }

    #[inline(always)]
    fn transform_one(&self, z: f64) -> f64 {
        // The two exponentials may differ in the last bit, and one point has no room for that.
        if self.sigma == 0.0 { self.transform(z) } else { finite_exp(self.mu + self.sigma * z) }
    }
}

transformed!(LogNormal => f64, from Normals, singly by transform_one);
