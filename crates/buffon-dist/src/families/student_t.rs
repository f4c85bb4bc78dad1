//! Student's t distribution.

use super::prelude::*;
use crate::search::roots::positive_root;
use crate::special::beta::BetaPoint;
use crate::special::polygamma::{digamma, digamma_rest, entropy_of_ln_odds};
use crate::special::saddle::ln_beta;
use crate::special::short::beta::Shapes;
use crate::variates::gamma::{GammaSampler, drawn_freedom};

/// Student's t distribution, with density in proportion to (1 + x² / nu)^(-(nu + 1) / 2).
#[derive(Clone, Copy, PartialEq)]
pub struct StudentT {
    nu: f64,
    pub(super) ratio: Ratio<f64>,
}

impl StudentT {
    /// With `nu` degrees of freedom, which need not be whole. Infinitely many give the standard normal.
    ///
    /// # Errors
    /// Unless `nu` is between 1e-300 and 1e300, or infinite.
    #[inline]
    pub fn new(nu: f64) -> Result<Self, Error> {
        let check = Check("student_t");
        check.freedom_or_infinity("nu", nu)?;
        Ok(Self { nu, ratio: Ratio::new(nu) })
    }

    fn is_normal(&self) -> bool {
        self.nu == f64::INFINITY
    }

    /// X² / nu is the odds of a beta variate.
    fn point(&self, distance: f64) -> BetaPoint {
        BetaPoint::from_odds(0.5, 0.5 * self.nu, distance / self.nu * distance, || {
            2.0 * log(distance) - log(self.nu)
        })
    }
}

family! {
    StudentT::new(#[serde(with = "buffon_core::any_float")] nu: f64) -> Continuous,
    name: "student_t",
    drawn_by: "a normal and a gamma",
    fitted_to: Real,
    cases: "5; 1; 1.999; 2; 0.01; 1e7",
}

impl Law for StudentT {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        REAL_LINE
    }

    fn tails_within(&self, x: f64) -> Tails {
        if x == 0.0 {
            Tails::new(Side::Lower, 0.5)
        } else if self.is_normal() {
            gaussian::tails(x)
        } else {
            self.point(x.abs()).tails().unfolded(Side::of(x))
        }
    }

    fn invert(&self, level: Level) -> f64 {
        if level.p == 0.5 {
            return 0.0;
        } else if self.is_normal() {
            return gaussian::quantile(level);
        }
        let folded = Level::new(Side::Upper, 2.0 * level.p);
        let distance = positive_root(folded, gaussian::quantile(level).abs(), |x| {
            let point = self.point(x);
            (point.tails(), point.ln_kernel() + LN_2)
        });
        level.side.sign() * distance
    }

    fn moments(&self) -> Moments {
        let variance = if self.is_normal() { 1.0 } else { self.nu / (self.nu - 2.0) };
        ((self.nu > 1.0).then_some(0.0), (self.nu > 2.0).then_some(variance))
    }

    fn likeliest(&self) -> Option<f64> {
        Some(0.0)
    }

    fn higher_moments(&self) -> Moments {
        below_order(self.nu, (Some(0.0), Some(6.0 / (self.nu - 4.0))))
    }

    fn mean_surprise(&self) -> Option<f64> {
        let half = 0.5 * drawn_freedom(self.nu);
        Some(entropy_of_ln_odds(0.5, half) + 0.5 * (LN_2 + digamma(0.5) - digamma_rest(half)))
    }

    #[inline(always)]
    fn short_tails<const N: usize>(&self, side: Side, x: &[f64; N]) -> [f64; N] {
        let odds = short::each(
            #[inline(always)]
            |i| x[i] * x[i] * (1.0 / self.nu),
        );
        let outside: [f64; N] = Shapes(0.5, 0.5 * self.nu).tails_of_odds(Side::Upper, &odds);
        short::each(
            #[inline(always)]
            |i| Split::of_signed((0.5 * outside[i]).copysign(x[i])).get(side),
        )
    }

    #[inline(always)]
    fn short_quantiles<const N: usize>(&self, side: Side, p: &[f64; N]) -> [f64; N] {
        let outside: [f64; N] = short::each(
            #[inline(always)]
            |i| 2.0 * Split::new(side, p[i]).smaller(),
        );
        let odds = Shapes(0.5, 0.5 * self.nu).odds_at(Side::Upper, &outside);
        short::each(
            #[inline(always)]
            |i| Split::new(side, p[i]).signed(sqrt(self.nu * odds[i])),
        )
    }
}

impl DensityLaw for StudentT {
    fn ln_density_within(&self, x: f64) -> f64 {
        if self.is_normal() { gaussian::ln_pdf(x) } else { ln_density(self.nu, x) }
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        let (half, inverse) = (0.5 * self.nu, 1.0 / self.nu);
        let errors = short::stirling_error(half + 0.5) - short::stirling_error(half);
        let front = half * short::ln_1p_once(inverse) - 0.5 + errors - LN_SQRT_TAU;
        front - (half + 0.5) * short::ln_1p(x * x * inverse)
    }
}

impl Sampler<f64> for StudentT {
    #[inline(always)]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        self.ratio.draw(-0.0, rng)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        self.ratio.draw_all(-0.0, rng, out);
    }
}

/// Draws a normal variate over the root of a chi-squared one's share of its mean.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Ratio<F> {
    nu: F,
    sampler: GammaSampler<F>,
}

impl<F: Real> Ratio<F> {
    #[inline]
    fn new(nu: F) -> Self {
        Self { nu, sampler: GammaSampler::new(F::of(0.5) * drawn_freedom(nu)) }
    }

    /// With `shift` added to the normal variate. Adding -0 changes no float.
    #[inline(always)]
    pub fn draw<R: Rng + ?Sized>(&self, shift: F, rng: &mut R) -> F {
        let g = self.sampler.draw(rng);
        let stretch = if self.sampler.is_raised() {
            self.lowered_stretch(g, self.sampler.draw_drop(rng))
        } else {
            self.stretch(g)
        };
        finite((F::normal(rng) + shift) * stretch)
    }

    pub fn draw_all(&self, shift: F, rng: &mut dyn Rng, out: &mut [F]) {
        let this = *self;
        let stretches = |rng: &mut dyn Rng, block: &mut [F]| {
            self.sampler.fill(
                rng,
                block,
                #[inline(always)]
                move |g| this.stretch(g),
                #[inline(always)]
                move |g, drop| this.lowered_stretch(g, drop),
            );
        };
        fill_from_two(
            rng,
            out,
            stretches,
            Real::normals,
            #[inline(always)]
            move |stretch, z| finite((z + shift) * stretch),
        );
    }

    /// The factor on a normal variate, from a gamma variate of shape nu / 2.
    #[inline(always)]
    fn stretch(&self, g: F) -> F {
        sqrt(F::of(0.5) * drawn_freedom(self.nu) / g)
    }

    #[inline(always)]
    fn lowered_stretch(&self, g: F, drop: F) -> F {
        let root = lanes::exp(F::of(0.25) * drop);
        self.stretch(g) * root * root
    }
}

#[cfg(feature = "alloc")]
impl StudentT {
    fn fit_plan(_: &Sample<'_>) -> Plan {
        Plan::new([Positive(4.0)])
    }
}

fn ln_density<F: Real>(nu: F, x: F) -> F {
    let ratio = x / nu * x;
    let fall = if ratio < F::either(1e300, 1e30) {
        log1p(ratio)
    } else {
        F::of(2.0) * log(x.magnitude()) - log(nu)
    };
    F::of(-0.5) * (nu + F::of(1.0)) * fall
        - F::of(0.5) * log(nu)
        - ln_beta(F::of(0.5), F::of(0.5) * nu)
}

twin! {
    StudentTF32::new(nu: f32; ratio: Ratio<f32>) of StudentT,
    ln_pdf(x: f32 in LINE_F32) = ln_density(nu, x),
}

impl StudentTF32 {
    /// As [`StudentT::new`].
    ///
    /// # Errors
    /// Unless `nu` is from 1e-15 to 1e15.
    #[inline]
    pub fn new(nu: f32) -> Result<Self, Error> {
        Check("student_t").single_shape("nu", nu)?;
        Ok(Self { nu, ratio: Ratio::new(nu) })
    }
}

impl Sampler<f32> for StudentTF32 {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f32 {
        self.ratio.draw(-0.0, rng)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f32]) {
        self.ratio.draw_all(-0.0, rng, out);
    }
}
