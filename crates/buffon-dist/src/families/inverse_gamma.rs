//! The inverse gamma distribution.

use super::prelude::*;
use crate::search::roots::positive_root;
use crate::special::gamma::GammaPoint;
use crate::special::polygamma::{digamma, entropy_of_ln_gamma};
use crate::variates::gamma::GammaSampler;

/// The distribution of scale / G, where G is gamma with the given shape and rate 1.
#[derive(Clone, Copy, PartialEq)]
pub struct InverseGamma {
    shape: f64,
    scale: f64,
    sampler: GammaSampler,
}

impl InverseGamma {
    /// With density in proportion to x^(-shape - 1) exp(-scale / x).
    ///
    /// # Errors
    /// Unless `shape` is positive and at most 1e300, and `scale` positive and finite.
    #[inline]
    pub fn new(shape: f64, scale: f64) -> Result<Self, Error> {
        let check = Check("inverse_gamma");
        check.shape("shape", shape)?;
        check.positive("scale", scale)?;
        Ok(Self { shape, scale, sampler: GammaSampler::new(shape) })
    }

    fn point(&self, x: f64) -> GammaPoint {
        GammaPoint::with_ln(self.shape, self.scale / x, || ln_ratio(self.scale, x))
    }
}

family! {
    InverseGamma::new(shape: f64, scale: f64) -> Continuous,
    name: "inverse_gamma",
    drawn_by: "a gamma",
    fitted_to: Positive,
    cases: "3 2; 0.999 1; 1 1; 0.005 1e-3",
}

impl Law for InverseGamma {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        HALF_LINE
    }

    fn tails_within(&self, x: f64) -> Tails {
        self.point(x).tails().mirrored()
    }

    fn invert(&self, level: Level) -> f64 {
        let guess = gaussian::rough_positive_quantile(
            level,
            self.scale / self.shape,
            1.0 / sqrt(self.shape),
        );
        positive_root(level, guess, |x| {
            let point = self.point(x);
            (point.tails().mirrored(), point.ln_kernel())
        })
    }

    fn moments(&self) -> Moments {
        let mean = self.scale / (self.shape - 1.0);
        (
            (self.shape > 1.0).then_some(mean),
            (self.shape > 2.0).then_some(mean * (mean / (self.shape - 2.0))),
        )
    }

    fn likeliest(&self) -> Option<f64> {
        Some(self.scale / (self.shape + 1.0))
    }

    fn higher_moments(&self) -> Moments {
        let a = self.shape;
        below_order(
            a,
            (
                Some(4.0 * sqrt(a - 2.0) / (a - 3.0)),
                Some((30.0 * a - 66.0) / (a - 3.0) / (a - 4.0)),
            ),
        )
    }

    fn mean_surprise(&self) -> Option<f64> {
        Some(entropy_of_ln_gamma(self.shape) - digamma(self.shape) + log(self.scale))
    }

    #[inline(always)]
    fn short_tails<const N: usize>(&self, side: Side, x: &[f64; N]) -> [f64; N] {
        short::gamma::tails(
            self.shape,
            side.other(),
            &short::each(
                #[inline(always)]
                |i| self.scale / x[i],
            ),
        )
    }

    #[inline(always)]
    fn short_quantiles<const N: usize>(&self, side: Side, p: &[f64; N]) -> [f64; N] {
        let standard = short::gamma::quantiles(self.shape, side.other(), p);
        short::each(
            #[inline(always)]
            |i| self.scale / standard[i],
        )
    }
}

impl DensityLaw for InverseGamma {
    fn ln_density_within(&self, x: f64) -> f64 {
        if x == 0.0 { f64::NEG_INFINITY } else { self.point(x).ln_kernel() - log(x) }
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        let centre = self.scale / self.shape;
        let u = centre / x;
        short::gamma::ln_kernel(self.shape, u) + (short::ln(u) - short::ln_once(centre))
    }
}

impl Sampler<f64> for InverseGamma {
    #[inline(always)]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        let g = self.sampler.draw(rng);
        if self.sampler.is_raised() {
            self.lowered(g, self.sampler.draw_drop(rng))
        } else {
            at_most(self.scale / g, f64::MAX)
        }
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        let this = *self;
        self.sampler.fill(
            rng,
            out,
            #[inline(always)]
            move |g| at_most(this.scale / g, f64::MAX),
            #[inline(always)]
            move |g, drop| this.lowered(g, drop),
        );
    }
}

impl InverseGamma {
    #[inline(always)]
    fn lowered(&self, g: f64, drop: f64) -> f64 {
        let root = math::exp(0.5 * drop);
        at_most(self.scale * root / g * root, f64::MAX)
    }
}

#[cfg(feature = "alloc")]
impl InverseGamma {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        let (low, sd) = (sample.low, sample.logarithms().1);
        let shape = 1.0 / (sd * sd) + 0.5 / sd;
        let harmonic_mean = low
            / sample.mean_of(
                #[inline(always)]
                move |x| low / x,
            );
        Plan::new([Positive(shape), Positive(shape * harmonic_mean)])
    }
}
