//! The Gumbel distribution.

use core::f64::consts::PI;
use core::ops::RangeInclusive;

use buffon_core::lanes;
use libm::{exp, log};

use crate::Error;
use crate::error::Check;
use crate::family::{continuous, parameters, transformed};
use crate::law::{ContinuousLaw, Moments, REAL_LINE, standardise};
use crate::sampling::block::finite;
use crate::tails::{Level, Side, Tails};

/// The Gumbel distribution of maxima, with P(X ≤ x) = exp(-exp(-z)) at z = (x - loc) / scale.
#[derive(Clone, Copy, PartialEq)]
pub struct Gumbel {
    loc: f64,
    scale: f64,
}

impl Gumbel {
    /// With its mode at `loc`, stretched by `scale`.
    ///
    /// # Errors
    /// Unless `loc` is finite, and `scale` positive and finite.
    #[inline]
    pub fn new(loc: f64, scale: f64) -> Result<Self, Error> {
        let check = Check("gumbel");
        check.finite("loc", loc)?;
        check.positive("scale", scale)?;
        Ok(Self { loc, scale })
    }
}

parameters!(Gumbel::new(loc: f64, scale: f64));
continuous!(Gumbel);

impl ContinuousLaw for Gumbel {
    fn bounds(&self) -> RangeInclusive<f64> {
        REAL_LINE
    }

    fn ln_density_within(&self, x: f64) -> f64 {
        let z = standardise(x, self.loc, self.scale);
        -z.max(f64::MIN) - exp(-z) - log(self.scale)
    }

    fn tails_within(&self, x: f64) -> Tails {
        let z = standardise(x, self.loc, self.scale);
        Tails::from_hazard(exp(-z), || -z).mirrored()
    }

    fn invert(&self, level: Level) -> f64 {
        self.loc - self.scale * log(-level.ln(Side::Lower))
    }

    fn moments(&self) -> Moments {
        const EULER: f64 = 0.577_215_664_901_532_9;
        let spread = PI * self.scale;
        (Some(self.loc + EULER * self.scale), Some(spread * spread / 6.0))
    }
}

impl Gumbel {
    #[inline(always)]
    fn transform(&self, e: f64) -> f64 {
        finite(self.loc - self.scale * lanes::ln_normal(e))
    }
}

transformed!(Gumbel => f64, from Exponentials);
