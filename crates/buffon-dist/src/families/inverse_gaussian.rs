//! The inverse Gaussian distribution.

use super::prelude::*;
use crate::search::roots::positive_root;

/// The inverse Gaussian, or Wald, distribution: the time that a Brownian motion with drift takes to
/// reach a level. Its density is √(shape / (2π x³)) exp(-shape (x - mean)² / (2 mean² x)).
///
/// Draws follow Michael, Schucany and Haas (1976), in a form that does not cancel.
#[derive(Clone, Copy, PartialEq)]
pub struct InverseGaussian {
    mean: f64,
    shape: f64,
}

impl InverseGaussian {
    /// With variance `mean³ / shape`.
    ///
    /// # Errors
    /// Unless both are positive and finite, and within a factor of 1e300 of each other.
    #[inline]
    pub fn new(mean: f64, shape: f64) -> Result<Self, Error> {
        let check = Check("inverse_gaussian");
        check.positive("mean", mean)?;
        check.positive("shape", shape)?;
        let comparable = (1e-300..=1e300).contains(&(shape / mean));
        check.that(comparable, "shape", shape, "within a factor of 1e300 of the mean")?;
        Ok(Self { mean, shape })
    }
}

family! {
    InverseGaussian::new(mean: f64, shape: f64) -> Continuous,
    name: "inverse_gaussian",
    drawn_by: "a normal and a uniform",
    fitted_to: Positive,
    cases: "2 7; 1e8 2; 1 1e6",
}

impl Law for InverseGaussian {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        HALF_LINE
    }

    fn tails_within(&self, x: f64) -> Tails {
        // With M Mills' ratio, the tails are φ(z) (M(-z) + M(z + w)) and φ(z) (M(z) - M(z + w)).
        let z = score(self.mean, self.shape, x);
        let width = 2.0 * sqrt(self.shape) / sqrt(x);
        if z.is_infinite() {
            Tails::new(Side::of(z), 0.0)
        } else if z < -0.5 {
            Tails::scaled(
                Side::Lower,
                gaussian::mills(-z) + gaussian::mills(z + width),
                gaussian::ln_pdf(z),
            )
        } else {
            Tails::from_ln(Side::Upper, gaussian::ln_pdf(z) + gaussian::ln_mills_drop(z, width))
        }
    }

    fn invert(&self, level: Level) -> f64 {
        let z = gaussian::quantile(level);
        let stretch = stretch(self.mean, self.shape, z);
        let guess = if z < 0.0 { self.mean / stretch } else { self.mean * stretch };
        positive_root(level, guess, |x| (self.tails_within(x), self.ln_density_within(x) + log(x)))
    }

    fn moments(&self) -> Moments {
        (Some(self.mean), Some(self.mean / self.shape * self.mean * self.mean))
    }

    fn likeliest(&self) -> Option<f64> {
        let lean = 1.5 * self.mean / self.shape;
        Some(self.mean / (hypot(1.0, lean) + lean))
    }

    fn higher_moments(&self) -> Moments {
        (Some(3.0 * sqrt(self.mean / self.shape)), Some(15.0 * (self.mean / self.shape)))
    }

    fn mean_surprise(&self) -> Option<f64> {
        // Beyond this it is normal to rounding, and its quantiles are too close together.
        let ratio = self.shape / self.mean;
        let standard = Self { mean: 1.0, shape: ratio.min(1e12) };
        Some(entropy_by_quantiles(&standard)? + log(self.mean) - 0.5 * log(ratio / standard.shape))
    }
}

impl DensityLaw for InverseGaussian {
    fn ln_density_within(&self, x: f64) -> f64 {
        ln_density(self.mean, self.shape, x)
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        let (u, offset) = (x * (1.0 / self.mean), (x - self.mean) * (1.0 / self.mean));
        let ratio = self.shape / self.mean;
        let front = 0.5 * short::ln_once(ratio) - short::ln_once(self.mean) - LN_SQRT_TAU;
        front - 1.5 * short::ln(u) - (0.5 * ratio) * offset * (offset / u)
    }
}

impl Sampler<f64> for InverseGaussian {
    #[inline(always)]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        root(self.mean, self.shape, Real::normal(rng), Real::uniform(rng))
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        let Self { mean, shape } = *self;
        fill_from_two(
            rng,
            out,
            Real::normals,
            Real::uniforms,
            #[inline(always)]
            move |z, u| root(mean, shape, z, u),
        );
    }
}

#[cfg(feature = "alloc")]
impl InverseGaussian {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        let mean = sample.mean;
        let ratio = sample.mean_of(
            #[inline(always)]
            move |x| (x - mean) * (1.0 / mean) * ((x - mean) / x),
        );
        let stretch = 1.0 + sqrt(ratio / (1.0 + ratio));
        Plan::new([Positive(mean), Positive(mean / ratio)])
            .like([mean / (1.0 + ratio) / stretch, mean * stretch])
    }
}

/// The signed root of the exponent, whose square is chi-squared with one degree of freedom.
fn score<F: Real>(mean: F, shape: F, x: F) -> F {
    let score = (x - mean) / sqrt(mean) / sqrt(x);
    score * sqrt(shape / mean)
}

/// The factor above and below the mean at which the score is ±z.
#[inline(always)]
fn stretch<F: Real>(mean: F, shape: F, z: F) -> F {
    let y = z * z * (F::of(0.5) * mean / shape);
    F::of(1.0) + y + sqrt(y) * sqrt(F::of(2.0) + y)
}

/// Chooses by `u` between the two points whose score is ±z.
#[inline(always)]
fn root<F: Real>(mean: F, shape: F, z: F, u: F) -> F {
    let stretch = stretch(mean, shape, z);
    let below = u * (F::of(1.0) + stretch) < stretch;
    at_most(if below { mean / stretch } else { mean * stretch }, F::MAX)
}

fn ln_density<F: Real>(mean: F, shape: F, x: F) -> F {
    if x == F::of(0.0) {
        return F::of(f64::NEG_INFINITY);
    }
    gaussian::ln_pdf(score(mean, shape, x)) + F::of(0.5) * ln_ratio(shape, x) - log(x)
}

twin! {
    InverseGaussianF32::new(mean: f32, shape: f32) of InverseGaussian,
    ln_pdf(x: f32 in HALF_LINE_F32) = ln_density(mean, shape, x),
}

impl InverseGaussianF32 {
    /// As [`InverseGaussian::new`].
    ///
    /// # Errors
    /// Unless both are positive and finite, and within a factor of 1e30 of each other.
    #[inline]
    pub fn new(mean: f32, shape: f32) -> Result<Self, Error> {
        let check = Check("inverse_gaussian");
        check.positive("mean", mean)?;
        check.positive("shape", shape)?;
        let comparable = (1e-30..=1e30).contains(&(shape / mean));
        check.that(comparable, "shape", shape, "within a factor of 1e30 of the mean")?;
        Ok(Self { mean, shape })
    }
}

impl Sampler<f32> for InverseGaussianF32 {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f32 {
        root(self.mean, self.shape, Real::normal(rng), Real::uniform(rng))
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f32]) {
        let Self { mean, shape } = *self;
        fill_from_two(
            rng,
            out,
            Real::normals,
            Real::uniforms,
            #[inline(always)]
            move |z, u| root(mean, shape, z, u),
        );
    }
}
