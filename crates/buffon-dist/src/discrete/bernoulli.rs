//! The Bernoulli distribution.

use core::ops::RangeInclusive;

use libm::{log, log1p};

use crate::Error;
use crate::error::Check;
use crate::family::{discrete, parameters, transformed};
use crate::law::{DiscreteLaw, Moments};
use crate::tails::{Side, Tails};

/// One trial: 1 with probability p, else 0.
///
/// Draws resolve p to 2⁻⁶³.
#[derive(Clone, Copy, PartialEq)]
pub struct Bernoulli {
    p: f64,
    /// The greatest 63-bit word that gives a 1.
    last_success: i64,
}

impl Bernoulli {
    /// With success probability `p`.
    ///
    /// # Errors
    /// Unless `p` is between 0 and 1.
    #[inline]
    pub fn new(p: f64) -> Result<Self, Error> {
        let check = Check("bernoulli");
        check.probability("p", p)?;
        Ok(Self {
            p,
            last_success: ((p * 9_223_372_036_854_775_808.0) as u64).wrapping_sub(1) as i64,
        })
    }
}

parameters!(Bernoulli::new(p: f64));
discrete!(Bernoulli);

impl DiscreteLaw for Bernoulli {
    fn bounds(&self) -> RangeInclusive<u64> {
        u64::from(self.p == 1.0)..=u64::from(self.p > 0.0)
    }

    fn ln_mass_within(&self, k: u64) -> f64 {
        if k == 1 { log(self.p) } else { log1p(-self.p) }
    }

    fn tails_within(&self, _: u64) -> Tails {
        Tails::new(Side::Upper, self.p)
    }

    fn rounding(&self) -> f64 {
        0.0
    }

    fn moments(&self) -> Moments {
        (Some(self.p), Some(self.p * (1.0 - self.p)))
    }
}

impl Bernoulli {
    #[inline(always)]
    fn transform(&self, word: u64) -> u64 {
        u64::from(((word >> 1) as i64) <= self.last_success)
    }
}

transformed!(Bernoulli => u64, from Words);
