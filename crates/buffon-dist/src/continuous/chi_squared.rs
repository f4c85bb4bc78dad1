//! The chi-squared distribution.

use core::ops::RangeInclusive;

use rand::Rng;

use crate::Error;
use crate::Gamma;
use crate::error::Check;
use crate::family::{continuous, parameters, sampler};
use crate::law::{ContinuousLaw, Moments};
use crate::tails::{Level, Tails};
use crate::{BulkSample, Distribution};

/// The sum of k squared standard normals: the gamma distribution with shape k / 2 and rate 1 / 2.
#[derive(Clone, Copy, PartialEq)]
pub struct ChiSquared {
    k: f64,
    gamma: Gamma,
}

impl ChiSquared {
    /// With `k` degrees of freedom, which need not be whole. With 0 all the mass is at 0.
    ///
    /// # Errors
    /// Unless `k` is 0, or between 1e-300 and 1e300.
    #[inline]
    pub fn new(k: f64) -> Result<Self, Error> {
        let check = Check("chi_squared");
        let holds = k == 0.0 || (1e-300..=1e300).contains(&k);
        check.that(holds, "k", k, "positive, from 1e-300 to 1e300, or 0")?;
        Ok(Self { k, gamma: Gamma::with_rate(0.5 * k, 0.5)? })
    }
}

parameters!(ChiSquared::new(k: f64));
continuous!(ChiSquared);

impl ContinuousLaw for ChiSquared {
    fn bounds(&self) -> RangeInclusive<f64> {
        self.gamma.bounds()
    }

    fn ln_density_within(&self, x: f64) -> f64 {
        self.gamma.ln_density_within(x)
    }

    fn tails_within(&self, x: f64) -> Tails {
        self.gamma.tails_within(x)
    }

    fn invert(&self, level: Level) -> f64 {
        self.gamma.invert(level)
    }

    fn moments(&self) -> Moments {
        self.gamma.moments()
    }
}

impl ChiSquared {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        self.gamma.sample(rng)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        self.gamma.fill(rng, out);
    }
}

sampler!(ChiSquared => f64);
