//! The Laplace distribution.

use core::f64::consts::LN_2;
use core::ops::RangeInclusive;

use buffon_core::{lanes, transform};
use libm::log;

use crate::Error;
use crate::error::Check;
use crate::family::{continuous, parameters, transformed};
use crate::law::{ContinuousLaw, Moments, REAL_LINE, standardise};
use crate::sampling::block::finite;
use crate::tails::{Level, Side, Tails};

/// The Laplace distribution, with density exp(-|z|) / (2 scale) at z = (x - loc) / scale.
#[derive(Clone, Copy, PartialEq)]
pub struct Laplace {
    loc: f64,
    scale: f64,
}

impl Laplace {
    /// Centred on `loc` and stretched by `scale`.
    ///
    /// # Errors
    /// Unless `loc` is finite, and `scale` positive and finite.
    #[inline]
    pub fn new(loc: f64, scale: f64) -> Result<Self, Error> {
        let check = Check("laplace");
        check.finite("loc", loc)?;
        check.positive("scale", scale)?;
        Ok(Self { loc, scale })
    }
}

parameters!(Laplace::new(loc: f64, scale: f64));
continuous!(Laplace);

impl ContinuousLaw for Laplace {
    fn bounds(&self) -> RangeInclusive<f64> {
        REAL_LINE
    }

    fn ln_density_within(&self, x: f64) -> f64 {
        -standardise(x, self.loc, self.scale).abs() - log(self.scale) - LN_2
    }

    fn tails_within(&self, x: f64) -> Tails {
        let z = standardise(x, self.loc, self.scale);
        Tails::scaled(Side::of(z), 0.5, -z.abs())
    }

    fn invert(&self, level: Level) -> f64 {
        self.loc - level.side.sign() * self.scale * log(2.0 * level.p)
    }

    fn moments(&self) -> Moments {
        (Some(self.loc), Some(2.0 * self.scale * self.scale))
    }
}

impl Laplace {
    #[inline(always)]
    fn transform(&self, word: u64) -> f64 {
        let distance = -lanes::ln_normal(transform::uniform_open_from_word(word));
        finite(self.loc + self.scale * f64::from_bits(distance.to_bits() ^ (word << 63)))
    }
}

transformed!(Laplace => f64, from Words);
