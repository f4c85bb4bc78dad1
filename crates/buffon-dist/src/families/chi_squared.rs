//! The chi-squared distribution.

use super::prelude::*;
use crate::{Gamma, GammaF32};

/// The sum of k squared standard normals: the gamma distribution with shape k / 2 and rate 1 / 2.
#[derive(Clone, Copy, PartialEq)]
pub struct ChiSquared {
    k: f64,
    gamma: Gamma,
}

impl ChiSquared {
    /// With `k` degrees of freedom, which need not be whole. With 0 all the mass is at 0.
    ///
    /// # Errors
    /// Unless `k` is 0, or between 1e-300 and 1e300.
    #[inline]
    pub fn new(k: f64) -> Result<Self, Error> {
        let check = Check("chi_squared");
        let holds = k == 0.0 || (1e-300..=1e300).contains(&k);
        check.that(holds, "k", k, "positive, from 1e-300 to 1e300, or 0")?;
        Ok(Self { k, gamma: Gamma::with_rate(0.5 * k, 0.5)? })
    }
}

family! {
    ChiSquared::new(k: f64) -> Continuous,
    name: "chi_squared",
    drawn_by: "a gamma",
    fitted_to: Positive,
    cases: "5; 1; 2; 1e7",
}

impl Law for ChiSquared {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        self.gamma.bounds()
    }

    fn tails_within(&self, x: f64) -> Tails {
        self.gamma.tails_within(x)
    }

    fn invert(&self, level: Level) -> f64 {
        self.gamma.invert(level)
    }

    fn moments(&self) -> Moments {
        self.gamma.moments()
    }

    fn likeliest(&self) -> Option<f64> {
        self.gamma.likeliest()
    }

    fn higher_moments(&self) -> Moments {
        self.gamma.higher_moments()
    }

    fn mean_surprise(&self) -> Option<f64> {
        self.gamma.mean_surprise()
    }

    #[inline(always)]
    fn short_tails<const N: usize>(&self, side: Side, x: &[f64; N]) -> [f64; N] {
        self.gamma.short_tails(side, x)
    }

    #[inline(always)]
    fn short_quantiles<const N: usize>(&self, side: Side, p: &[f64; N]) -> [f64; N] {
        self.gamma.short_quantiles(side, p)
    }
}

impl DensityLaw for ChiSquared {
    fn ln_density_within(&self, x: f64) -> f64 {
        self.gamma.ln_density_within(x)
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        self.gamma.short_ln_density(x)
    }
}

impl Sampler<f64> for ChiSquared {
    #[inline(always)]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        self.gamma.draw(rng)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        self.gamma.draw_all(rng, out);
    }
}

#[cfg(feature = "alloc")]
impl ChiSquared {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        Plan::new([Positive(sample.mean.max(0.01))])
    }
}

twin! {
    ChiSquaredF32::new(k: f32; gamma: GammaF32) of ChiSquared,
    ln_pdf(x: f32 in HALF_LINE_F32) = gamma.ln_pdf(x),
}

impl ChiSquaredF32 {
    /// As [`ChiSquared::new`].
    ///
    /// # Errors
    /// Unless `k` is from 2e-15 to 1e15.
    #[inline]
    pub fn new(k: f32) -> Result<Self, Error> {
        Check("chi_squared").that((2e-15..=1e15).contains(&k), "k", k, "from 2e-15 to 1e15")?;
        Ok(Self { k, gamma: GammaF32::with_rate(0.5 * k, 0.5)? })
    }
}

impl Sampler<f32> for ChiSquaredF32 {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f32 {
        self.gamma.draw(rng)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f32]) {
        self.gamma.draw_all(rng, out);
    }
}
