//! The Weibull distribution.

use core::f64::consts::PI;
use core::ops::RangeInclusive;

use buffon_core::{lanes, math};
use libm::{exp, expm1, lgamma, log, pow};

use crate::Error;
use crate::error::Check;
use crate::family::{continuous, parameters, transformed};
use crate::law::{ContinuousLaw, HALF_LINE, Moments, ln_density_at_zero};
use crate::sampling::block::at_most;
use crate::sampling::scalar_exp::finite_exp;
use crate::special::saddle::ln_ratio;
use crate::tails::{Level, Side, Tails};

/// The Weibull distribution, with P(X > x) = exp(-(x / scale)^shape).
#[derive(Clone, Copy, PartialEq)]
pub struct Weibull {
    shape: f64,
    scale: f64,
    /// 1 / shape.
    power: f64,
}

impl Weibull {
    /// With the given shape and scale.
    ///
    /// # Errors
    /// Unless both are positive and finite, and `shape` at least 1e-300.
    #[inline]
    pub fn new(shape: f64, scale: f64) -> Result<Self, Error> {
        let check = Check("weibull");
        check.freedom("shape", shape)?;
        check.positive("scale", scale)?;
        Ok(Self { shape, scale, power: 1.0 / shape })
    }

    fn hazard(&self, x: f64) -> f64 {
        let z = x / self.scale;
        if z.is_normal() { pow(z, self.shape) } else { exp(self.shape * ln_ratio(x, self.scale)) }
    }
}

parameters!(Weibull::new(shape: f64, scale: f64));
continuous!(Weibull);

impl ContinuousLaw for Weibull {
    fn bounds(&self) -> RangeInclusive<f64> {
        HALF_LINE
    }

    fn ln_density_within(&self, x: f64) -> f64 {
        if x == 0.0 {
            return ln_density_at_zero(self.shape, -log(self.scale));
        }
        ln_ratio(self.shape, self.scale) + (self.shape - 1.0) * ln_ratio(x, self.scale)
            - self.hazard(x)
    }

    fn tails_within(&self, x: f64) -> Tails {
        Tails::from_hazard(self.hazard(x), || self.shape * ln_ratio(x, self.scale))
    }

    fn invert(&self, level: Level) -> f64 {
        let root = pow(-level.ln(Side::Upper), 0.5 * self.power);
        self.scale * root * root
    }

    fn moments(&self) -> Moments {
        let h = self.power;
        let ln_mean = log(self.scale) + lgamma(1.0 + h);
        // ln(Γ(1 + 2h) / Γ(1 + h)²), by its series in ζ(n) where the two terms would cancel.
        let ln_spread = if h < 1e-3 {
            h * h
                * (PI * PI / 6.0
                    - h * (2.404_113_806_319_188_5
                        - h * (3.788_131_317_988_984 - h * 6.221_566_530_860_22)))
        } else {
            lgamma(1.0 + 2.0 * h) - 2.0 * lgamma(1.0 + h)
        };
        let variance = exp(2.0 * ln_mean + ln_spread + log(-expm1(-ln_spread)));
        (
            Some(if h < 100.0 { self.scale * libm::tgamma(1.0 + h) } else { exp(ln_mean) }),
            Some(variance),
        )
    }
}

impl Weibull {
    #[inline(always)]
    fn transform(&self, e: f64) -> f64 {
        at_most(self.scale * math::exp(self.power * lanes::ln_normal(e)), f64::MAX)
    }

    #[inline(always)]
    fn transform_one(&self, e: f64) -> f64 {
        match self.power * lanes::ln_normal(e) {
            ln_draw @ ..700.0 => at_most(self.scale * finite_exp(ln_draw), f64::MAX),
            _ => self.transform(e),
        }
    }
}

transformed!(Weibull => f64, from Exponentials, singly by transform_one);
