//! The skew-normal distribution.

use super::prelude::*;
use crate::search::roots::root_between;
use crate::special::marching::falling_integral;

/// Azzalini's (1985) skew-normal distribution, with density 2 φ(z) Φ(shape z) / scale at
/// z = (x - loc) / scale. A shape of 0 gives the normal distribution.
///
/// ```
/// let leaning = buffon_dist::SkewNormal::new(0.0, 1.0, 1.0)?;
/// assert!((leaning.cdf(0.0) - 0.25).abs() < 1e-15);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct SkewNormal {
    loc: f64,
    scale: f64,
    shape: f64,
}

impl SkewNormal {
    /// A positive `shape` gives the longer tail to the right.
    ///
    /// # Errors
    /// Unless `loc` is finite, `scale` positive and finite, and `shape` within ±1e15.
    #[inline]
    pub fn new(loc: f64, scale: f64, shape: f64) -> Result<Self, Error> {
        check(loc, scale, shape)?;
        Ok(Self { loc, scale, shape })
    }

    fn standard(&self) -> Self {
        Self { loc: 0.0, scale: 1.0, shape: self.shape }
    }

    /// The mean of the standard form.
    fn lean(&self) -> f64 {
        self.shape / sqrt(FRAC_PI_2 * (1.0 + self.shape * self.shape))
    }
}

family! {
    SkewNormal::new(loc: f64, scale: f64, shape: f64) -> Continuous,
    name: "skew_normal",
    drawn_by: "two normals",
    fitted_to: Real,
    cases: "1 2 4; 0 1 0; -7 12 -0.5; 0 1 1e4",
}

impl Law for SkewNormal {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        REAL_LINE
    }

    fn tails_within(&self, x: f64) -> Tails {
        let z = standardise(x, self.loc, self.scale);
        if self.shape < 0.0 { tails(-z, -self.shape).mirrored() } else { tails(z, self.shape) }
    }

    fn invert(&self, level: Level) -> f64 {
        let (standard, z) = (self.standard(), gaussian::quantile(level));
        let is_light = z * self.shape < 0.0;
        let guess =
            if is_light { z / hypot(1.0, self.shape) } else { z + self.lean() / (1.0 + z.abs()) };
        let evaluate = |z| (standard.tails_within(z), standard.ln_density_at(z));
        self.loc + self.scale * root_between(level, -40.0, 40.0, guess, evaluate)
    }

    fn moments(&self) -> Moments {
        let lean = self.lean();
        (Some(self.loc + self.scale * lean), Some(self.scale * (1.0 - lean * lean) * self.scale))
    }

    fn likeliest(&self) -> Option<f64> {
        Some(self.loc + self.scale * mode_by_search(&self.standard())?)
    }

    fn higher_moments(&self) -> Moments {
        let score = self.lean() / sqrt(1.0 - self.lean() * self.lean());
        let cube = score * score * score;
        (Some((2.0 - FRAC_PI_2) * cube), Some(2.0 * (PI - 3.0) * cube * score))
    }

    fn mean_surprise(&self) -> Option<f64> {
        Some(entropy_by_quantiles(&self.standard())? + log(self.scale))
    }
}

impl DensityLaw for SkewNormal {
    fn ln_density_within(&self, x: f64) -> f64 {
        let z = finite(standardise(x, self.loc, self.scale));
        gaussian::ln_pdf(z)
            + gaussian::tails(self.shape * z).ln(Side::Lower)
            + (LN_2 - log(self.scale))
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        let z = (x - self.loc) * (1.0 / self.scale);
        let share = short::normal_split(at_most(self.shape * z, 9.0)).below;
        (LN_2 - LN_SQRT_TAU - short::ln_once(self.scale)) - 0.5 * z * z + short::ln(share)
    }
}

impl Sampler<f64> for SkewNormal {
    #[inline(always)]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        Blend::new(self.loc, self.scale, self.shape).draw(rng)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        Blend::new(self.loc, self.scale, self.shape).draw_all(rng, out);
    }
}

#[cfg(feature = "alloc")]
impl SkewNormal {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        // By the moments, kept away from the shape 0, where the likelihood is always level.
        let (mean, sd) = (sample.mean, sample.sd());
        let skewness = sample.mean_of(
            #[inline(always)]
            move |x| {
                let z = (x - mean) / sd;
                z * z * z
            },
        );
        let score =
            libm::cbrt(skewness.abs().clamp(0.02, 0.93) / (2.0 - FRAC_PI_2)).copysign(skewness);
        let shape = score / sqrt(1.0 / FRAC_PI_2 - (1.0 - 1.0 / FRAC_PI_2) * score * score);
        Plan::new([
            Location(mean - sd * score, sd),
            Positive(sd * hypot(1.0, score)),
            Signed(shape),
        ])
    }
}

/// For a shape that is not negative. The light tail at distance h is the normal tail less twice
/// Owen's T function, which is the integral of exp(-h² (1 + t²) / 2) / (π (1 + t²)) from the shape on.
fn tails(z: f64, shape: f64) -> Tails {
    let (square, width) = (z * z, 1.0 + shape * shape);
    let exponent = -0.5 * square * width;
    if exponent == f64::NEG_INFINITY && (z < 0.0 || square == f64::INFINITY) {
        return Tails::new(Side::of(z), 0.0);
    }
    let ln_f = |s: f64| {
        let rise = s * (shape + 0.5 * s);
        -square * rise - log1p(2.0 * rise / width)
    };
    let guess = 1.0 / (square * shape + z.abs() + 1.0 / sqrt(width));
    let factor = match z * shape {
        9.0.. if square > 1.0 => 0.0,
        _ if z == 0.0 => atan2(1.0, shape) / PI,
        _ => falling_integral(guess, f64::INFINITY, 0.0, &ln_f) / (PI * width),
    };
    let light = Tails::scaled(Side::Lower, factor, exponent);
    if z <= 0.0 {
        light
    } else if z < 0.7 {
        Tails::new(Side::Lower, erf(FRAC_1_SQRT_2 * z) + light.get(Side::Lower))
    } else {
        let ln_normal = gaussian::tails(z).ln(Side::Upper);
        let share = if factor == 0.0 { 0.0 } else { exp(light.ln(Side::Lower) - ln_normal) };
        Tails::scaled(Side::Upper, 2.0 - share.min(1.0), ln_normal)
    }
}

#[inline]
fn check<F: Real>(loc: F, scale: F, shape: F) -> Result<(), Error> {
    let check = Check("skew_normal");
    check.finite("loc", loc)?;
    check.positive("scale", scale)?;
    check.that(shape.magnitude() <= F::of(1e15), "shape", shape, "within ±1e15")
}

/// Draws a blend of a folded normal variate and a plain one.
#[derive(Clone, Copy, PartialEq)]
struct Blend<F> {
    loc: F,
    scale: F,
    shape: F,
    inverse_length: F,
}

impl<F: Real> Blend<F> {
    #[inline(always)]
    fn new(loc: F, scale: F, shape: F) -> Self {
        Self { loc, scale, shape, inverse_length: F::of(1.0) / sqrt(F::of(1.0) + shape * shape) }
    }

    #[inline(always)]
    fn of(self, folded: F, plain: F) -> F {
        let z = (self.shape * folded.magnitude() + plain) * self.inverse_length;
        finite(self.loc + self.scale * z)
    }

    #[inline(always)]
    fn draw<R: Rng + ?Sized>(self, rng: &mut R) -> F {
        self.of(F::normal(rng), F::normal(rng))
    }

    fn draw_all(self, rng: &mut dyn Rng, out: &mut [F]) {
        fill_from_two(
            rng,
            out,
            F::normals,
            F::normals,
            #[inline(always)]
            move |u, v| self.of(u, v),
        );
    }
}

twin! {
    SkewNormalF32::new(loc: f32, scale: f32, shape: f32; blend: Blend<f32>) of SkewNormal,
    ln_pdf(x: f32 in LINE_F32) = {
        let z = finite(standardise(x, loc, scale));
        gaussian::ln_pdf(z) + gaussian::ln_cdf_f32(shape * z) + (LN_2 as f32 - log(scale))
    },
}

impl SkewNormalF32 {
    /// As [`SkewNormal::new`].
    ///
    /// # Errors
    /// Unless all are finite, `scale` is positive, and `shape` within ±1e15.
    #[inline]
    pub fn new(loc: f32, scale: f32, shape: f32) -> Result<Self, Error> {
        check(loc, scale, shape)?;
        Ok(Self { loc, scale, shape, blend: Blend::new(loc, scale, shape) })
    }
}

impl Sampler<f32> for SkewNormalF32 {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f32 {
        self.blend.draw(rng)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f32]) {
        self.blend.draw_all(rng, out);
    }
}
