//! The Rayleigh distribution.

use core::f64::consts::{FRAC_PI_2, LN_2};
use core::ops::RangeInclusive;

use buffon_core::math::sqrt;
use libm::log;

use crate::Error;
use crate::error::Check;
use crate::family::{continuous, parameters, transformed};
use crate::law::{ContinuousLaw, HALF_LINE, Moments};
use crate::sampling::block::at_most;
use crate::special::saddle::ln_ratio;
use crate::tails::{Level, Side, Tails};

/// The length of a pair of independent normals: P(X > x) = exp(-x² / (2 sigma²)).
#[derive(Clone, Copy, PartialEq)]
pub struct Rayleigh {
    sigma: f64,
}

impl Rayleigh {
    /// With `sigma` the standard deviation of each normal.
    ///
    /// # Errors
    /// Unless `sigma` is positive and finite.
    #[inline]
    pub fn new(sigma: f64) -> Result<Self, Error> {
        let check = Check("rayleigh");
        check.positive("sigma", sigma)?;
        Ok(Self { sigma })
    }
}

parameters!(Rayleigh::new(sigma: f64));
continuous!(Rayleigh);

impl ContinuousLaw for Rayleigh {
    fn bounds(&self) -> RangeInclusive<f64> {
        HALF_LINE
    }

    fn ln_density_within(&self, x: f64) -> f64 {
        let z = x / self.sigma;
        ln_ratio(x, self.sigma) - log(self.sigma) - 0.5 * z * z
    }

    fn tails_within(&self, x: f64) -> Tails {
        let z = x / self.sigma;
        Tails::from_hazard(0.5 * z * z, || 2.0 * ln_ratio(x, self.sigma) - LN_2)
    }

    fn invert(&self, level: Level) -> f64 {
        self.sigma * sqrt(-2.0 * level.ln(Side::Upper))
    }

    fn moments(&self) -> Moments {
        (Some(self.sigma * sqrt(FRAC_PI_2)), Some((2.0 - FRAC_PI_2) * self.sigma * self.sigma))
    }
}

impl Rayleigh {
    #[inline(always)]
    fn transform(&self, e: f64) -> f64 {
        at_most(self.sigma * sqrt(2.0 * e), f64::MAX)
    }
}

transformed!(Rayleigh => f64, from Exponentials);
