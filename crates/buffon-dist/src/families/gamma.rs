//! The gamma distribution.

use super::prelude::*;
use crate::special::gamma::{GammaPoint, gamma_root};
use crate::special::polygamma::{digamma, entropy_of_ln_gamma};
use crate::special::saddle::ln_poisson_mass;
use crate::variates::gamma::GammaSampler;

/// The gamma distribution, with density in proportion to x^(shape - 1) exp(-rate · x) for x ≥ 0.
///
/// Draws follow Marsaglia and Tsang (2000). With a shape far below 1 many of them round to 0.
///
/// ```
/// use buffon_core::Xoshiro256x8;
/// use buffon_dist::{BulkSample, Distribution, Gamma};
/// use rand::SeedableRng;
///
/// let mut rng = Xoshiro256x8::seed_from_u64(7);
/// let gamma = Gamma::with_rate(2.5, 1.0)?;
/// let one = gamma.sample(&mut rng);
/// let mut many = [0.0; 1000];
/// gamma.fill(&mut rng, &mut many);
/// assert!(one > 0.0 && gamma.sf(40.0) < 1e-15);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct Gamma {
    shape: f64,
    rate: f64,
    scale: f64,
    sampler: GammaSampler,
}

impl Gamma {
    /// With mean `shape / rate`. A shape of 0 leaves all the mass at 0.
    ///
    /// # Errors
    /// Unless `shape` is from 0 to 1e300, and `rate` finite and at least 1e-308.
    #[inline]
    pub fn with_rate(shape: f64, rate: f64) -> Result<Self, Error> {
        let check = Check("gamma");
        check.shape_or_zero("shape", shape)?;
        check.invertible("rate", rate)?;
        Ok(Self { shape, rate, scale: 1.0 / rate, sampler: GammaSampler::new(shape) })
    }

    /// With mean `shape * scale`: the same as a rate of `1 / scale`.
    ///
    /// # Errors
    /// Unless `shape` is from 0 to 1e300, and `scale` between 1e-308 and 1e307.
    #[inline]
    pub fn with_scale(shape: f64, scale: f64) -> Result<Self, Error> {
        Check("gamma").that(
            (1e-308..=1e307).contains(&scale),
            "scale",
            scale,
            "positive, from 1e-308 to 1e307",
        )?;
        Self::with_rate(shape, 1.0 / scale)
    }

    /// The reciprocal of the rate.
    #[inline]
    pub fn scale(&self) -> f64 {
        self.scale
    }

    fn point(&self, x: f64) -> GammaPoint {
        GammaPoint::with_ln(self.shape, self.rate * x, || log(self.rate) + log(x))
    }
}

family! {
    Gamma::with_rate(shape: f64, rate: f64) -> Continuous or with_scale(shape, scale),
    name: "gamma",
    drawn_by: "Marsaglia and Tsang",
    fitted_to: Positive,
    cases: "2.5 1; 0.5 3; 0.999 1; 1 1; 1e-3 1e-3; 100.3 1; 100.4 1; 1e15 2",
}

impl Law for Gamma {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        if self.shape == 0.0 { 0.0..=0.0 } else { HALF_LINE }
    }

    fn tails_within(&self, x: f64) -> Tails {
        self.point(x).tails()
    }

    fn invert(&self, level: Level) -> f64 {
        gamma_root(self.shape, level, self.shape / self.rate, |x| self.point(x))
    }

    fn moments(&self) -> Moments {
        let mean = self.shape / self.rate;
        (Some(mean), Some(mean / self.rate))
    }

    fn likeliest(&self) -> Option<f64> {
        Some((self.shape - 1.0).max(0.0) / self.rate)
    }

    fn higher_moments(&self) -> Moments {
        (Some(2.0 / sqrt(self.shape)), Some(6.0 / self.shape))
    }

    fn mean_surprise(&self) -> Option<f64> {
        Some(entropy_of_ln_gamma(self.shape) + digamma(self.shape) - log(self.rate))
    }

    #[inline(always)]
    fn short_tails<const N: usize>(&self, side: Side, x: &[f64; N]) -> [f64; N] {
        short::gamma::tails(
            self.shape,
            side,
            &short::each(
                #[inline(always)]
                |i| self.rate * x[i],
            ),
        )
    }

    #[inline(always)]
    fn short_quantiles<const N: usize>(&self, side: Side, p: &[f64; N]) -> [f64; N] {
        let standard = short::gamma::quantiles(self.shape, side, p);
        short::each(
            #[inline(always)]
            |i| standard[i] * self.scale,
        )
    }
}

impl DensityLaw for Gamma {
    fn ln_density_within(&self, x: f64) -> f64 {
        if x == 0.0 {
            return ln_density_at_zero(self.shape, log(self.rate));
        }
        self.point(x).ln_pdf() + log(self.rate)
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        let per_mean = self.rate / self.shape;
        let u = x * per_mean;
        short::gamma::ln_kernel(self.shape, u) + (short::ln_once(per_mean) - short::ln(u))
    }
}

impl Sampler<f64> for Gamma {
    #[inline(always)]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        self.sampler.draw_scaled(self.scale, rng)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        self.sampler.fill_scaled(self.scale, rng, out);
    }
}

#[cfg(feature = "alloc")]
impl Gamma {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        let (mean, gap) = (sample.mean, sample.ln_of_mean_over_geometric_mean());
        // Minka (2002), "Estimating a gamma distribution".
        let shape = (3.0 - gap + sqrt((gap - 3.0) * (gap - 3.0) + 24.0 * gap)) / (12.0 * gap);
        let stretch = 1.0 + sqrt(-expm1(-2.0 * gap));
        Plan::new([Positive(shape), Positive(shape / mean)])
            .like([mean * exp(-2.0 * gap) / stretch, mean * stretch])
    }
}

twin! {
    GammaF32::with_rate(shape: f32, rate: f32; scale: f32, sampler: GammaSampler<f32>) of Gamma,
    ln_pdf(x: f32 in HALF_LINE_F32) = if x == 0.0 {
        ln_density_at_zero(shape, log(rate))
    } else {
        ln_poisson_mass(shape, rate * x, shape - rate * x, log(rate) + log(x)) + ln_ratio(shape, x)
    },
}

impl GammaF32 {
    /// With mean `shape / rate`.
    ///
    /// # Errors
    /// Unless `shape` is from 1e-15 to 1e15, and `rate` finite and at least 1e-38.
    #[inline]
    pub fn with_rate(shape: f32, rate: f32) -> Result<Self, Error> {
        let check = Check("gamma");
        check.single_shape("shape", shape)?;
        check.single_invertible("rate", rate)?;
        Ok(Self { shape, rate, scale: 1.0 / rate, sampler: GammaSampler::new(shape) })
    }

    /// With mean `shape * scale`: the same as a rate of `1 / scale`.
    ///
    /// # Errors
    /// Unless `shape` is from 1e-15 to 1e15, and `scale` from 1e-38 to 1e37.
    #[inline]
    pub fn with_scale(shape: f32, scale: f32) -> Result<Self, Error> {
        let holds = (1e-38..=1e37).contains(&scale);
        Check("gamma").that(holds, "scale", scale, "positive, from 1e-38 to 1e37")?;
        Self::with_rate(shape, 1.0 / scale)
    }
}

impl Sampler<f32> for GammaF32 {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f32 {
        self.sampler.draw_scaled(self.scale, rng)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f32]) {
        self.sampler.fill_scaled(self.scale, rng, out);
    }
}
