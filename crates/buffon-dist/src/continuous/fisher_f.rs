//! The F distribution.

use core::ops::RangeInclusive;

use libm::log;
use rand::Rng;

use crate::error::Check;
use crate::family::{continuous, parameters, sampler};
use crate::law::{ContinuousLaw, HALF_LINE, Moments, ln_density_at_zero, moments_of_point};
use crate::sampling::block::at_most;
use crate::sampling::gamma::{GammaPair, drawn_freedom};
use crate::special::beta::{BetaPoint, odds_root};
use crate::special::saddle::ln_ratio;
use crate::tails::{Level, Tails};
use crate::{Error, Gamma, InverseGamma};

/// The ratio of two independent chi-squared variates, each over its degrees of freedom.
#[derive(Clone, Copy, PartialEq)]
pub struct FisherF {
    d1: f64,
    d2: f64,
    pair: GammaPair,
}

impl FisherF {
    /// With `d1` degrees of freedom above and `d2` below. Where they are infinite, that side of the
    /// ratio is 1.
    ///
    /// # Errors
    /// Unless each is between 1e-300 and 1e300, or infinite.
    #[inline]
    pub fn new(d1: f64, d2: f64) -> Result<Self, Error> {
        let check = Check("fisher_f");
        check.freedom_or_infinity("d1", d1)?;
        check.freedom_or_infinity("d2", d2)?;
        Ok(Self { d1, d2, pair: GammaPair::new(0.5 * drawn_freedom(d1), 0.5 * drawn_freedom(d2)) })
    }

    /// Applies `f` to the family that this is if just one of `d1` and `d2` is infinite.
    fn in_limit<T>(&self, f: impl FnOnce(&dyn ContinuousLaw) -> T) -> Option<T> {
        let half = 0.5 * self.d1.min(self.d2);
        match (self.d1.is_finite(), self.d2.is_finite()) {
            (true, false) => Some(f(&Gamma::with_rate(half, half).ok()?)),
            (false, true) => Some(f(&InverseGamma::new(half, half).ok()?)),
            _ => None,
        }
    }

    /// X d1 / d2 is the odds of a beta variate.
    fn point(&self, x: f64) -> BetaPoint {
        let Self { d1, d2, .. } = *self;
        BetaPoint::from_odds(0.5 * d1, 0.5 * d2, d1 / d2 * x, || ln_ratio(d1, d2) + log(x))
    }
}

parameters!(FisherF::new(
    #[serde(with = "buffon_core::any_float")] d1: f64,
    #[serde(with = "buffon_core::any_float")] d2: f64
));
continuous!(FisherF);

impl ContinuousLaw for FisherF {
    fn bounds(&self) -> RangeInclusive<f64> {
        if self.d1.min(self.d2) == f64::INFINITY { 1.0..=1.0 } else { HALF_LINE }
    }

    fn ln_density_within(&self, x: f64) -> f64 {
        if let Some(ln_density) = self.in_limit(|limit| limit.ln_density_within(x)) {
            ln_density
        } else if x == 0.0 {
            ln_density_at_zero(0.5 * self.d1, 0.0)
        } else {
            self.point(x).ln_kernel() - log(x)
        }
    }

    fn tails_within(&self, x: f64) -> Tails {
        self.in_limit(|limit| limit.tails_within(x)).unwrap_or_else(|| self.point(x).tails())
    }

    fn invert(&self, level: Level) -> f64 {
        self.in_limit(|limit| limit.invert(level)).unwrap_or_else(|| {
            odds_root(0.5 * self.d1, 0.5 * self.d2, level, 1.0, |x| self.point(x))
        })
    }

    fn moments(&self) -> Moments {
        if self.is_one_point() {
            return moments_of_point(1.0);
        } else if let Some(moments) = self.in_limit(|limit| limit.moments()) {
            return moments;
        }
        let Self { d1, d2, .. } = *self;
        let mean = d2 / (d2 - 2.0);
        let variance = 2.0 * mean * mean * ((d1 + d2 - 2.0) / (d2 - 4.0)) / d1;
        ((d2 > 2.0).then_some(mean), (d2 > 4.0).then_some(variance))
    }
}

impl FisherF {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        let (g, h) = self.pair.draw(rng);
        self.ratio(g, h)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        let this = *self;
        self.pair.fill(
            rng,
            out,
            #[inline(always)]
            move |g, h| this.ratio(g, h),
        );
    }

    #[inline(always)]
    fn ratio(&self, g: f64, h: f64) -> f64 {
        at_most((g / drawn_freedom(self.d1)) / (h / drawn_freedom(self.d2)), f64::MAX)
    }
}

sampler!(FisherF => f64);
