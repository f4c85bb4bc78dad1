//! The Weibull distribution.

use super::prelude::*;
use crate::special::extreme_value::{moments_of_power, shape_of_power};
use crate::special::polygamma::EULER;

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

family! {
    Weibull::new(shape: f64, scale: f64) -> Continuous,
    name: "weibull",
    drawn_by: "a transform",
    fitted_to: Positive,
    cases: "1.5 2; 0.02 1; 200 3",
}

impl Law for Weibull {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        HALF_LINE
    }

    fn tails_within(&self, x: f64) -> Tails {
        Tails::from_hazard(self.hazard(x), || self.shape * ln_ratio(x, self.scale))
    }

    fn invert(&self, level: Level) -> f64 {
        let root = pow(-level.ln(Side::Upper), 0.5 * self.power);
        self.scale * root * root
    }

    fn moments(&self) -> Moments {
        moments_of_power(self.scale, self.power)
    }

    fn likeliest(&self) -> Option<f64> {
        Some(if self.shape > 1.0 { self.scale * pow(1.0 - self.power, self.power) } else { 0.0 })
    }

    fn higher_moments(&self) -> Moments {
        shape_of_power(self.power)
    }

    fn mean_surprise(&self) -> Option<f64> {
        Some(1.0 + EULER * (1.0 - self.power) + ln_ratio(self.scale, self.shape))
    }

    #[inline(always)]
    fn short_split(&self, x: f64) -> Split {
        Split::of_hazard(short::exp(self.shape * short::ln_of_ratio(x, self.scale, self.shape)))
    }

    #[inline(always)]
    fn short_quantile(&self, level: Split) -> f64 {
        self.scale * short::exp(self.power * short::ln(level.hazard()))
    }
}

impl DensityLaw for Weibull {
    fn ln_density_within(&self, x: f64) -> f64 {
        if x == 0.0 {
            return ln_density_at_zero(self.shape, -log(self.scale));
        }
        ln_ratio(self.shape, self.scale) + (self.shape - 1.0) * ln_ratio(x, self.scale)
            - self.hazard(x)
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        let ln_z = short::ln_of_ratio(x, self.scale, self.shape);
        short::ln_once(self.shape / self.scale) + (self.shape - 1.0) * ln_z
            - short::exp(self.shape * ln_z)
    }
}

impl Transform<f64> for Weibull {
    type Of = Exponentials;

    #[inline(always)]
    fn transform(&self, e: f64) -> f64 {
        draw_from(self.power, self.scale, e)
    }

    #[inline(always)]
    fn transform_one(&self, e: f64) -> f64 {
        draw_one_from(self.power, self.scale, e)
    }
}

#[cfg(feature = "alloc")]
impl Weibull {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        let (mean, sd) = sample.logarithms();
        Plan::new([Positive(1.28 / sd), Positive(exp(mean + 0.45 * sd))])
    }
}

#[inline(always)]
fn draw_from<F: Real>(power: F, scale: F, e: F) -> F {
    at_most(scale * lanes::exp(power * lanes::ln_normal(e)), F::MAX)
}

#[inline(always)]
fn draw_one_from<F: Real>(power: F, scale: F, e: F) -> F {
    let ln_draw = power * lanes::ln_normal(e);
    if ln_draw < F::either(700.0, 87.0) {
        at_most(scale * F::finite_exp(ln_draw), F::MAX)
    } else {
        draw_from(power, scale, e)
    }
}

twin! {
    WeibullF32::new(shape: f32, scale: f32; power: f32) of Weibull,
    ln_pdf(x: f32 in HALF_LINE_F32) = if x == 0.0 {
        ln_density_at_zero(shape, -log(scale))
    } else {
        let ln_hazard = shape * ln_ratio(x, scale);
        ln_ratio(shape, x) + ln_hazard - exp(ln_hazard)
    },
}

impl WeibullF32 {
    /// As [`Weibull::new`].
    ///
    /// # Errors
    /// Unless `shape` is from 1e-15 to 1e15, and `scale` positive and finite.
    #[inline]
    pub fn new(shape: f32, scale: f32) -> Result<Self, Error> {
        let check = Check("weibull");
        check.single_shape("shape", shape)?;
        check.positive("scale", scale)?;
        Ok(Self { shape, scale, power: 1.0 / shape })
    }
}

impl Transform<f32> for WeibullF32 {
    type Of = Exponentials;

    #[inline(always)]
    fn transform(&self, e: f32) -> f32 {
        draw_from(self.power, self.scale, e)
    }

    #[inline(always)]
    fn transform_one(&self, e: f32) -> f32 {
        draw_one_from(self.power, self.scale, e)
    }
}
