//! The beta distribution.

use core::ops::RangeInclusive;

use libm::log;
use rand::Rng;

use crate::Error;
use crate::error::Check;
use crate::family::{continuous, parameters, sampler};
use crate::law::{ContinuousLaw, Moments, ln_density_at_zero, moments_of_point};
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
    /// With mean `a / (a + b)`. A shape of 0 or infinity leaves all the mass at the limit of that
    /// mean, which for two infinite shapes is taken as 1/2.
    ///
    /// # Errors
    /// Unless each shape is from 0 to 1e300, or infinite; or when both are 0.
    #[inline]
    pub fn new(a: f64, b: f64) -> Result<Self, Error> {
        let check = Check("beta");
        for (name, shape) in [("a", a), ("b", b)] {
            let holds = (0.0..=1e300).contains(&shape) || shape == f64::INFINITY;
            check.that(holds, name, shape, "positive and at most 1e300, or 0, or infinite")?;
        }
        check.that(a + b > 0.0, "b", b, "positive where a is 0")?;
        Ok(Self { a, b, pair: GammaPair::new(a, b) })
    }

    /// Where all the mass is, if a shape is 0 or infinite.
    #[inline]
    fn limit(&self) -> Option<f64> {
        let Self { a, b, .. } = *self;
        (at_most(a, b) == 0.0 || a + b == f64::INFINITY)
            .then(|| if a == b { 0.5 } else { f64::from(a > b) })
    }
}

parameters!(Beta::new(
    #[serde(with = "buffon_core::any_float")] a: f64,
    #[serde(with = "buffon_core::any_float")] b: f64
));
continuous!(Beta);

impl ContinuousLaw for Beta {
    fn bounds(&self) -> RangeInclusive<f64> {
        self.limit().map_or(0.0..=1.0, |x| x..=x)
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
        if let Some(x) = self.limit() {
            return moments_of_point(x);
        }
        let sum = self.a + self.b;
        (Some(self.a / sum), Some(self.a / sum * (self.b / sum) / (sum + 1.0)))
    }
}

impl Beta {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        if let Some(x) = self.limit() {
            return x;
        }
        let (g, h) = self.pair.draw(rng);
        share(g, h)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        match self.limit() {
            Some(x) => out.fill(x),
            None => self.pair.fill(rng, out, share),
        }
    }
}

sampler!(Beta => f64);

/// g / (g + h), rounded as finely near 1 as the floats allow.
#[inline(always)]
fn share(g: f64, h: f64) -> f64 {
    let smaller = at_most(g, h) / (g + h);
    core::hint::select_unpredictable(g < h, smaller, 1.0 - smaller)
}
