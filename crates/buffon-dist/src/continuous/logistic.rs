//! The logistic distribution.

use core::f64::consts::PI;
use core::ops::RangeInclusive;

use buffon_core::{lanes, transform};
use libm::{exp, log, log1p};

use crate::Error;
use crate::error::Check;
use crate::family::{continuous, parameters, transformed};
use crate::law::{ContinuousLaw, Moments, REAL_LINE, standardise};
use crate::sampling::block::finite;
use crate::special::saddle::ln_ratio;
use crate::tails::{Level, Side, Tails};

/// The logistic distribution, with P(X ≤ x) = 1 / (1 + exp(-z)) at z = (x - loc) / scale.
#[derive(Clone, Copy, PartialEq)]
pub struct Logistic {
    loc: f64,
    scale: f64,
}

impl Logistic {
    /// Centred on `loc` and stretched by `scale`.
    ///
    /// # Errors
    /// Unless `loc` is finite, and `scale` positive and finite.
    #[inline]
    pub fn new(loc: f64, scale: f64) -> Result<Self, Error> {
        let check = Check("logistic");
        check.finite("loc", loc)?;
        check.positive("scale", scale)?;
        Ok(Self { loc, scale })
    }
}

parameters!(Logistic::new(loc: f64, scale: f64));
continuous!(Logistic);

impl ContinuousLaw for Logistic {
    fn bounds(&self) -> RangeInclusive<f64> {
        REAL_LINE
    }

    fn ln_density_within(&self, x: f64) -> f64 {
        let z = standardise(x, self.loc, self.scale);
        -z.abs() - 2.0 * log1p(exp(-z.abs())) - log(self.scale)
    }

    fn tails_within(&self, x: f64) -> Tails {
        let z = standardise(x, self.loc, self.scale);
        Tails::scaled(Side::of(z), 1.0 / (1.0 + exp(-z.abs())), -z.abs())
    }

    fn invert(&self, level: Level) -> f64 {
        self.loc + level.side.sign() * self.scale * ln_ratio(1.0 - level.p, level.p)
    }

    fn moments(&self) -> Moments {
        let spread = PI * self.scale;
        (Some(self.loc), Some(spread * spread / 3.0))
    }
}

impl Logistic {
    #[inline(always)]
    fn transform(&self, word: u64) -> f64 {
        let u = transform::uniform_open_from_word(word);
        finite(self.loc + self.scale * lanes::ln_normal(u / (1.0 - u)))
    }
}

transformed!(Logistic => f64, from Words);
