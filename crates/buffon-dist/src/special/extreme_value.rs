//! What the families that are a power of an exponential variate E have in common.

use core::f64::consts::PI;

use buffon_core::lanes::exp_m1_normal;
use libm::{expm1, lgamma, log, log1p};

use super::saddle::{ln_ratio, ln_rising_rest};
use super::short;
use crate::law::Moments;
use crate::law::expectation::{below_order, shape_of_exponential};
use crate::law::standardise;
use crate::law::tails::Side;
use crate::variates::block::{at_least, at_most, finite};

/// ln Γ(1 + h): the logarithm of the mean of Eʰ, for h above -1.
pub(crate) fn ln_mean_power(h: f64) -> f64 {
    if h.abs() < 0.4 { ln_rising_rest(1.0, h) } else { lgamma(1.0 + h) }
}

/// ln(Γ(1 + 2h) / Γ(1 + h)²) / h², by its series in ζ(n) where the two terms would cancel.
pub(crate) fn relative_spread(h: f64) -> f64 {
    if h.abs() < 3e-4 {
        PI * PI / 6.0
            - h * (2.404_113_806_319_188_5 - h * (3.788_131_317_988_984 - h * 6.221_566_530_860_22))
    } else {
        (ln_mean_power(2.0 * h) - 2.0 * ln_mean_power(h)) / h / h
    }
}

/// The mean and variance of `scale` Eʰ.
pub(crate) fn moments_of_power(scale: f64, h: f64) -> Moments {
    let (ln_mean, ln_spread) = (log(scale) + ln_mean_power(h), relative_spread(h) * h * h);
    let mean = if h < 100.0 { scale * libm::tgamma(1.0 + h) } else { libm::exp(ln_mean) };
    let variance = libm::exp(2.0 * ln_mean + ln_spread + log(-expm1(-ln_spread)));
    ((h > -1.0).then_some(mean), (h > -0.5).then_some(variance))
}

/// The skewness and kurtosis of Eʰ.
pub(crate) fn shape_of_power(h: f64) -> Moments {
    let shape = shape_of_exponential(h, ln_mean_power, |level| log(-level.ln(Side::Upper)));
    below_order(if h < 0.0 { -1.0 / h } else { f64::INFINITY }, shape)
}

/// The map from y to loc + scale (exp(shape y) - 1) / shape, which is straight at a shape of 0.
#[derive(Clone, Copy)]
pub(crate) struct Stretch {
    pub loc: f64,
    pub scale: f64,
    pub shape: f64,
}

impl Stretch {
    /// The end of the map's range: the lower for a positive shape, and the upper for a negative one.
    #[inline(always)]
    pub fn end(self) -> f64 {
        self.loc - self.scale / self.shape
    }

    pub fn image(self, y: f64) -> f64 {
        let Self { loc, scale, shape } = self;
        loc + match shape * y {
            -1e-20..1e-20 => scale * y,
            power @ 700.0.. => libm::exp(power + ln_ratio(scale, shape.abs())).copysign(shape),
            power => scale * (expm1(power) / shape),
        }
    }

    pub fn source(self, x: f64) -> f64 {
        let Self { loc, scale, shape } = self;
        let z = standardise(x, loc, scale);
        match shape * z {
            _ if shape == 0.0 => z,
            -1e-20..1e-20 => z,
            1e300.. => {
                (ln_ratio((0.5 * x - 0.5 * loc).abs(), scale) + log(2.0 * shape.abs())) / shape
            }
            product => log1p(product.max(-1.0)) / shape,
        }
    }

    /// A shape that is not 0, and gives the same floats.
    #[inline(always)]
    fn divisor(self) -> f64 {
        if self.shape.abs() < 1e-100 { 1e-100 } else { self.shape }
    }

    #[inline(always)]
    pub fn short_image(self, y: f64) -> f64 {
        self.loc + self.scale * (short::exp_m1(self.divisor() * y) * (1.0 / self.divisor()))
    }

    #[inline(always)]
    pub fn short_source(self, x: f64) -> f64 {
        let product = self.divisor() * ((x - self.loc) * (1.0 / self.scale));
        // Next to the end, rounding decides which side of it a point is on.
        short::ln_1p(short::only_if((product > -0.999) & (x != self.end()), product))
            * (1.0 / self.divisor())
    }

    /// The image as a draw: finite, and between `low` and `high`.
    #[inline(always)]
    pub fn draw(self, y: f64, low: f64, high: f64) -> f64 {
        let power = self.divisor() * y;
        let growth =
            if power < 708.0 { exp_m1_normal(at_least(power, -50.0)) } else { f64::INFINITY };
        finite(at_most(
            at_least(self.loc + self.scale * (growth * (1.0 / self.divisor())), low),
            high,
        ))
    }
}
