//! The Fréchet distribution.

use super::prelude::*;
use crate::special::extreme_value::{moments_of_power, shape_of_power};
use crate::special::polygamma::EULER;

/// The Fréchet distribution of maxima, with P(X ≤ x) = exp(-(scale / x)^shape) for x ≥ 0. Its moments
/// exist below the order `shape`.
///
/// ```
/// let flood = buffon_dist::Frechet::new(3.0, 2.0)?;
/// assert!((flood.ln_cdf(1.0) + 8.0).abs() < 1e-14);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct Frechet {
    shape: f64,
    scale: f64,
}

impl Frechet {
    /// With the given shape and scale.
    ///
    /// # Errors
    /// Unless both are positive and finite, and `shape` from 1e-300 to 1e300.
    #[inline]
    pub fn new(shape: f64, scale: f64) -> Result<Self, Error> {
        let check = Check("frechet");
        check.freedom("shape", shape)?;
        check.positive("scale", scale)?;
        Ok(Self { shape, scale })
    }
}

family! {
    Frechet::new(shape: f64, scale: f64) -> Continuous,
    name: "frechet",
    drawn_by: "a transform",
    fitted_to: Positive,
    cases: "9 2; 0.5 1; 0.02 1; 200 3",
}

impl Law for Frechet {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        HALF_LINE
    }

    fn tails_within(&self, x: f64) -> Tails {
        let ln_hazard = self.shape * ln_ratio(self.scale, x);
        Tails::from_hazard(exp(ln_hazard), || ln_hazard).mirrored()
    }

    fn invert(&self, level: Level) -> f64 {
        let root = pow(-level.ln(Side::Lower), -0.5 / self.shape);
        self.scale * root * root
    }

    fn moments(&self) -> Moments {
        moments_of_power(self.scale, -1.0 / self.shape)
    }

    fn likeliest(&self) -> Option<f64> {
        Some(self.scale * exp(-log1p(1.0 / self.shape) / self.shape))
    }

    fn higher_moments(&self) -> Moments {
        shape_of_power(-1.0 / self.shape)
    }

    fn mean_surprise(&self) -> Option<f64> {
        Some(1.0 + EULER * (1.0 + 1.0 / self.shape) + ln_ratio(self.scale, self.shape))
    }

    #[inline(always)]
    fn short_split(&self, x: f64) -> Split {
        Split::of_hazard(short::exp(-self.shape * short::ln_of_ratio(x, self.scale, self.shape)))
            .mirrored()
    }

    #[inline(always)]
    fn short_quantile(&self, level: Split) -> f64 {
        self.scale * short::exp(short::ln(level.mirrored().hazard()) * (-1.0 / self.shape))
    }
}

impl DensityLaw for Frechet {
    fn ln_density_within(&self, x: f64) -> f64 {
        ln_density(self.shape, self.scale, x)
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        let ln_z = short::ln_of_ratio(x, self.scale, self.shape);
        short::ln_once(self.shape / self.scale)
            - (self.shape + 1.0) * ln_z
            - short::exp(-self.shape * ln_z)
    }
}

impl Transform<f64> for Frechet {
    type Of = Exponentials;

    #[inline(always)]
    fn transform(&self, e: f64) -> f64 {
        draw_from(self.shape, self.scale, e)
    }
}

#[cfg(feature = "alloc")]
impl Frechet {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        let (mean, sd) = sample.logarithms();
        Plan::new([Positive(1.28 / sd), Positive(exp(mean - 0.45 * sd))])
    }
}

fn ln_density<F: Real>(shape: F, scale: F, x: F) -> F {
    if x == F::of(0.0) {
        return F::of(f64::NEG_INFINITY);
    }
    let ln_hazard = shape * ln_ratio(scale, x);
    ln_ratio(shape, x) + ln_hazard - exp(ln_hazard)
}

#[inline(always)]
fn draw_from<F: Real>(shape: F, scale: F, e: F) -> F {
    // Two factors, since the scale may bring a power beyond the floats back into range.
    let root = lanes::exp(lanes::ln_normal(e) * (F::of(-0.5) / shape));
    at_most(scale * root * root, F::MAX)
}

twin! {
    FrechetF32::new(shape: f32, scale: f32) of Frechet,
    ln_pdf(x: f32 in HALF_LINE_F32) = ln_density(shape, scale, x),
}

impl FrechetF32 {
    /// As [`Frechet::new`].
    ///
    /// # Errors
    /// Unless `shape` is from 1e-15 to 1e15, and `scale` positive and finite.
    #[inline]
    pub fn new(shape: f32, scale: f32) -> Result<Self, Error> {
        let check = Check("frechet");
        check.single_shape("shape", shape)?;
        check.positive("scale", scale)?;
        Ok(Self { shape, scale })
    }
}

impl Transform<f32> for FrechetF32 {
    type Of = Exponentials;

    #[inline(always)]
    fn transform(&self, e: f32) -> f32 {
        draw_from(self.shape, self.scale, e)
    }
}
