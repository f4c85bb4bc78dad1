//! The normal distribution.

use super::prelude::*;

/// The normal distribution, with density exp(-z² / 2) / (sd √(2π)) at z = (x - mean) / sd.
///
/// Draws come from the ziggurat of Marsaglia and Tsang (2000).
///
/// ```
/// let normal = buffon_dist::Normal::new(0.0, 1.0)?;
/// assert!((normal.sf(10.0) / 7.619853024160527e-24 - 1.0).abs() < 1e-13);
/// assert!(normal.ln_sf(1000.0).is_finite());
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct Normal {
    mean: f64,
    sd: f64,
}

impl Normal {
    /// With the given mean and standard deviation. An `sd` of 0 leaves all the mass at the mean.
    ///
    /// # Errors
    /// Unless both are finite, and `sd` is not negative.
    #[inline]
    pub fn new(mean: f64, sd: f64) -> Result<Self, Error> {
        let check = Check("normal");
        check.finite("mean", mean)?;
        check.spread("sd", sd)?;
        Ok(Self { mean, sd })
    }
}

family! {
    Normal::new(mean: f64, sd: f64) -> Continuous,
    name: "normal",
    drawn_by: "ziggurat",
    fitted_to: Real,
    cases: "0 1; 1e6 1e-3; -7 1e200",
}

impl Law for Normal {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        if self.sd == 0.0 { self.mean..=self.mean } else { REAL_LINE }
    }

    fn tails_within(&self, x: f64) -> Tails {
        gaussian::tails(standardise(x, self.mean, self.sd))
    }

    fn invert(&self, level: Level) -> f64 {
        self.mean + self.sd * gaussian::quantile(level)
    }

    fn moments(&self) -> Moments {
        (Some(self.mean), Some(self.sd * self.sd))
    }

    fn likeliest(&self) -> Option<f64> {
        Some(self.mean)
    }

    fn higher_moments(&self) -> Moments {
        (Some(0.0), Some(0.0))
    }

    fn mean_surprise(&self) -> Option<f64> {
        Some(0.5 + LN_SQRT_TAU + log(self.sd))
    }

    #[inline(always)]
    fn short_split(&self, x: f64) -> Split {
        short::normal_split((x - self.mean) * (1.0 / self.sd))
    }

    #[inline(always)]
    fn short_quantile(&self, level: Split) -> f64 {
        self.mean + self.sd * short::normal_quantile(level)
    }
}

impl DensityLaw for Normal {
    fn ln_density_within(&self, x: f64) -> f64 {
        ln_density(self.mean, self.sd, x)
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        let z = (x - self.mean) * (FRAC_1_SQRT_2 / self.sd);
        (-LN_SQRT_TAU - short::ln_once(self.sd)) - z * z
    }
}

impl Transform<f64> for Normal {
    type Of = Normals;

    #[inline(always)]
    fn transform(&self, z: f64) -> f64 {
        finite(self.mean + self.sd * z)
    }
}

#[cfg(feature = "alloc")]
impl Normal {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        let (mean, sd) = (sample.mean, sample.sd());
        Plan::new([Location(mean, sd), Positive(sd)]).like([mean - sd, mean + sd])
    }
}

fn ln_density<F: Real>(mean: F, sd: F, x: F) -> F {
    gaussian::ln_pdf(standardise(x, mean, sd)) - log(sd)
}

twin! {
    /// Draws reach 9.4 sd from the mean.
    NormalF32::new(mean: f32, sd: f32) of Normal,
    ln_pdf(x: f32 in if sd == 0.0 { mean..=mean } else { LINE_F32 }) = ln_density(mean, sd, x),
}

impl NormalF32 {
    /// With the given mean and standard deviation.
    ///
    /// # Errors
    /// Unless both are finite, and `sd` is not negative.
    #[inline]
    pub fn new(mean: f32, sd: f32) -> Result<Self, Error> {
        let check = Check("normal");
        check.finite("mean", mean)?;
        check.spread("sd", sd)?;
        Ok(Self { mean, sd })
    }
}

impl Transform<f32> for NormalF32 {
    type Of = Normals;

    #[inline(always)]
    fn transform(&self, z: f32) -> f32 {
        finite(self.mean + self.sd * z)
    }
}
