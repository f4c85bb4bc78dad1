//! The beta distribution.

use core::ops::RangeInclusive;

use libm::log;
use rand::Rng;

use crate::Error;
use crate::error::Check;
use crate::family::{continuous, parameters, sampler};
use crate::law::{ContinuousLaw, Moments, ln_density_at_zero};
use crate::sampling::block::at_most;
use crate::sampling::gamma::GammaPair;
use crate::special::beta::{BetaPoint, beta_quantile};
use crate::tails::{Level, Tails};

/// The beta distribution, with density in proportion to x^(a - 1) (1 - x)^(b - 1) on [0, 1].
///
/// A draw is the share of one gamma variate in the sum of two. With shapes far below 1 many draws
/// round to exactly 0 or 1.
#[derive(Clone, Copy, PartialEq)]
pub struct Beta {
    a: f64,
    b: f64,
    pair: GammaPair,
}

impl Beta {
    /// With mean `a / (a + b)`.
    ///
    /// # Errors
    /// Unless both shapes are positive and at most 1e300.
    #[inline]
    pub fn new(a: f64, b: f64) -> Result<Self, Error> {
        let check = Check("beta");
        check.shape("a", a)?;
        check.shape("b", b)?;
        Ok(Self { a, b, pair: GammaPair::new(a, b) })
    }
}

parameters!(Beta::new(a: f64, b: f64));
continuous!(Beta);

impl ContinuousLaw for Beta {
    fn bounds(&self) -> RangeInclusive<f64> {
        0.0..=1.0
    }

    fn ln_density_within(&self, x: f64) -> f64 {
        if x == 0.0 {
            ln_density_at_zero(self.a, log(self.b))
        } else if x == 1.0 {
            ln_density_at_zero(self.b, log(self.a))
        } else {
            BetaPoint::new(self.a, self.b, x).ln_pdf()
        }
    }

    fn tails_within(&self, x: f64) -> Tails {
        BetaPoint::new(self.a, self.b, x).tails()
    }

    fn invert(&self, level: Level) -> f64 {
        beta_quantile(self.a, self.b, level)
    }

    fn moments(&self) -> Moments {
        let sum = self.a + self.b;
        (Some(self.a / sum), Some(self.a / sum * (self.b / sum) / (sum + 1.0)))
    }
}

impl Beta {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        let (g, h) = self.pair.draw(rng);
        share(g, h)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        self.pair.fill(rng, out, share);
    }
}

sampler!(Beta => f64);

/// g / (g + h), rounded as finely near 1 as the floats allow.
#[inline(always)]
fn share(g: f64, h: f64) -> f64 {
    let smaller = at_most(g, h) / (g + h);
    core::hint::select_unpredictable(g < h, smaller, 1.0 - smaller)
}
