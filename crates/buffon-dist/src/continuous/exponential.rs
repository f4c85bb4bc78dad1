//! The exponential distribution.

use core::ops::RangeInclusive;

use libm::log;

use crate::Error;
use crate::error::Check;
use crate::family::{continuous, parameters, transformed};
use crate::law::{ContinuousLaw, HALF_LINE, Moments};
use crate::sampling::block::at_most;
use crate::tails::{Level, Side, Tails};

/// The exponential distribution, with density rate · exp(-rate · x) for x ≥ 0.
///
/// Draws come from the ziggurat of Marsaglia and Tsang (2000).
#[derive(Clone, Copy, PartialEq)]
pub struct Exponential {
    rate: f64,
    scale: f64,
}

impl Exponential {
    /// With mean 1 / `rate`. An infinite rate leaves all the mass at 0.
    ///
    /// # Errors
    /// Unless `rate` is at least 1e-308.
    #[inline]
    pub fn new(rate: f64) -> Result<Self, Error> {
        let check = Check("exponential");
        check.that(rate >= 1e-308, "rate", rate, "positive (at least 1e-308)")?;
        Ok(Self { rate, scale: 1.0 / rate })
    }
}

parameters!(Exponential::new(#[serde(with = "buffon_core::any_float")] rate: f64));
continuous!(Exponential);

impl ContinuousLaw for Exponential {
    fn bounds(&self) -> RangeInclusive<f64> {
        if self.scale == 0.0 { 0.0..=0.0 } else { HALF_LINE }
    }

    fn ln_density_within(&self, x: f64) -> f64 {
        log(self.rate) - self.rate * x
    }

    fn tails_within(&self, x: f64) -> Tails {
        Tails::from_hazard(self.rate * x, || log(self.rate) + log(x))
    }

    fn invert(&self, level: Level) -> f64 {
        -level.ln(Side::Upper) / self.rate
    }

    fn moments(&self) -> Moments {
        (Some(self.scale), Some(self.scale * self.scale))
    }
}

impl Exponential {
    #[inline(always)]
    fn transform(&self, e: f64) -> f64 {
        at_most(e * self.scale, f64::MAX)
    }
}

transformed!(Exponential => f64, from Exponentials);
