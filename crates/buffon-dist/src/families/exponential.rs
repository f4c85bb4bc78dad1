//! The exponential distribution.

use super::prelude::*;

/// The exponential distribution, with density rate · exp(-rate · x) for x ≥ 0.
///
/// Draws come from the ziggurat of Marsaglia and Tsang (2000).
#[derive(Clone, Copy, PartialEq)]
pub struct Exponential {
    rate: f64,
    scale: f64,
}

impl Exponential {
    /// With mean 1 / `rate`. An infinite rate leaves all the mass at 0.
    ///
    /// # Errors
    /// Unless `rate` is at least 1e-308.
    #[inline]
    pub fn new(rate: f64) -> Result<Self, Error> {
        let check = Check("exponential");
        check.that(rate >= 1e-308, "rate", rate, "positive (at least 1e-308)")?;
        Ok(Self { rate, scale: 1.0 / rate })
    }
}

family! {
    Exponential::new(#[serde(with = "buffon_core::any_float")] rate: f64) -> Continuous,
    name: "exponential",
    drawn_by: "ziggurat",
    fitted_to: NonNegative,
    cases: "1; 1e-150; 25",
}

impl Law for Exponential {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        if self.scale == 0.0 { 0.0..=0.0 } else { HALF_LINE }
    }

    fn tails_within(&self, x: f64) -> Tails {
        Tails::from_hazard(self.rate * x, || log(self.rate) + log(x))
    }

    fn invert(&self, level: Level) -> f64 {
        -level.ln(Side::Upper) / self.rate
    }

    fn moments(&self) -> Moments {
        (Some(self.scale), Some(self.scale * self.scale))
    }

    fn likeliest(&self) -> Option<f64> {
        Some(0.0)
    }

    fn higher_moments(&self) -> Moments {
        (Some(2.0), Some(6.0))
    }

    fn mean_surprise(&self) -> Option<f64> {
        Some(1.0 - log(self.rate))
    }

    #[inline(always)]
    fn short_split(&self, x: f64) -> Split {
        Split::of_hazard(self.rate * x)
    }

    #[inline(always)]
    fn short_quantile(&self, level: Split) -> f64 {
        level.hazard() * self.scale
    }
}

impl DensityLaw for Exponential {
    fn ln_density_within(&self, x: f64) -> f64 {
        log(self.rate) - self.rate * x
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        only_if(x >= 0.0, short::ln_once(self.rate) - self.rate * x)
    }
}

impl Transform<f64> for Exponential {
    type Of = Exponentials;

    #[inline(always)]
    fn transform(&self, e: f64) -> f64 {
        at_most(e * self.scale, f64::MAX)
    }
}

#[cfg(feature = "alloc")]
impl Exponential {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        Plan::new([Positive(1.0 / sample.mean)]).like([sample.mean; 2])
    }
}

twin! {
    ExponentialF32::new(rate: f32; scale: f32) of Exponential,
    ln_pdf(x: f32 in HALF_LINE_F32) = log(rate) - rate * x,
}

impl ExponentialF32 {
    /// With mean 1 / `rate`.
    ///
    /// # Errors
    /// Unless `rate` is finite and at least 1e-38.
    #[inline]
    pub fn new(rate: f32) -> Result<Self, Error> {
        Check("exponential").single_invertible("rate", rate)?;
        Ok(Self { rate, scale: 1.0 / rate })
    }
}

impl Transform<f32> for ExponentialF32 {
    type Of = Exponentials;

    #[inline(always)]
    fn transform(&self, e: f32) -> f32 {
        at_most(e * self.scale, f32::MAX)
    }
}
