//! The inverse gamma distribution.

use core::ops::RangeInclusive;

use buffon_core::math;
use buffon_core::math::sqrt;
use libm::log;
use rand::Rng;

use crate::Error;
use crate::error::Check;
use crate::family::{continuous, parameters, sampler};
use crate::law::{ContinuousLaw, HALF_LINE, Moments};
use crate::roots::positive_root;
use crate::sampling::block::at_most;
use crate::sampling::gamma::GammaSampler;
use crate::special::gamma::GammaPoint;
use crate::special::gaussian;
use crate::special::saddle::ln_ratio;
use crate::tails::{Level, Tails};

/// The distribution of scale / G, where G is gamma with the given shape and rate 1.
#[derive(Clone, Copy, PartialEq)]
pub struct InverseGamma {
    shape: f64,
    scale: f64,
    sampler: GammaSampler,
}

impl InverseGamma {
    /// With density in proportion to x^(-shape - 1) exp(-scale / x).
    ///
    /// # Errors
    /// Unless `shape` is positive and at most 1e300, and `scale` positive and finite.
    #[inline]
    pub fn new(shape: f64, scale: f64) -> Result<Self, Error> {
        let check = Check("inverse_gamma");
        check.shape("shape", shape)?;
        check.positive("scale", scale)?;
        Ok(Self { shape, scale, sampler: GammaSampler::new(shape) })
    }

    fn point(&self, x: f64) -> GammaPoint {
        GammaPoint::with_ln(self.shape, self.scale / x, || ln_ratio(self.scale, x))
    }
}

parameters!(InverseGamma::new(shape: f64, scale: f64));
continuous!(InverseGamma);

impl ContinuousLaw for InverseGamma {
    fn bounds(&self) -> RangeInclusive<f64> {
        HALF_LINE
    }

    fn ln_density_within(&self, x: f64) -> f64 {
        if x == 0.0 { f64::NEG_INFINITY } else { self.point(x).ln_kernel() - log(x) }
    }

    fn tails_within(&self, x: f64) -> Tails {
        self.point(x).tails().mirrored()
    }

    fn invert(&self, level: Level) -> f64 {
        let guess = gaussian::rough_positive_quantile(
            level,
            self.scale / self.shape,
            1.0 / sqrt(self.shape),
        );
        positive_root(level, guess, |x| {
            let point = self.point(x);
            (point.tails().mirrored(), point.ln_kernel())
        })
    }

    fn moments(&self) -> Moments {
        let mean = self.scale / (self.shape - 1.0);
        (
            (self.shape > 1.0).then_some(mean),
            (self.shape > 2.0).then_some(mean * (mean / (self.shape - 2.0))),
        )
    }
}

impl InverseGamma {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        let g = self.sampler.draw(rng);
        if self.sampler.is_raised() {
            self.lowered(g, self.sampler.draw_drop(rng))
        } else {
            at_most(self.scale / g, f64::MAX)
        }
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        let this = *self;
        self.sampler.fill(
            rng,
            out,
            #[inline(always)]
            move |g| at_most(this.scale / g, f64::MAX),
            #[inline(always)]
            move |g, drop| this.lowered(g, drop),
        );
    }

    #[inline(always)]
    fn lowered(&self, g: f64, drop: f64) -> f64 {
        let root = math::exp(0.5 * drop);
        at_most(self.scale * root / g * root, f64::MAX)
    }
}

sampler!(InverseGamma => f64);
