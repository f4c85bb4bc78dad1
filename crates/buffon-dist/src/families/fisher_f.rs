//! The F distribution.

use super::prelude::*;
use crate::special::beta::{BetaPoint, odds_root};
use crate::special::polygamma::{digamma_rest, entropy_of_ln_odds};
use crate::special::saddle::ln_beta_kernel;
use crate::special::short::beta::Shapes;
use crate::variates::gamma::{GammaPair, drawn_freedom};
use crate::{Gamma, InverseGamma};

/// The ratio of two independent chi-squared variates, each over its degrees of freedom.
#[derive(Clone, Copy, PartialEq)]
pub struct FisherF {
    d1: f64,
    d2: f64,
    pair: GammaPair,
}

impl FisherF {
    /// With `d1` degrees of freedom above and `d2` below. Where they are infinite, that side of the
    /// ratio is 1.
    ///
    /// # Errors
    /// Unless each is between 1e-300 and 1e300, or infinite.
    #[inline]
    pub fn new(d1: f64, d2: f64) -> Result<Self, Error> {
        let check = Check("fisher_f");
        check.freedom_or_infinity("d1", d1)?;
        check.freedom_or_infinity("d2", d2)?;
        Ok(Self { d1, d2, pair: GammaPair::new(0.5 * drawn_freedom(d1), 0.5 * drawn_freedom(d2)) })
    }

    /// Applies `f` to the family that this is if just one of `d1` and `d2` is infinite.
    fn in_limit<T>(&self, f: impl FnOnce(&dyn DensityLaw<Point = f64>) -> T) -> Option<T> {
        let half = 0.5 * self.d1.min(self.d2);
        match (self.d1.is_finite(), self.d2.is_finite()) {
            (true, false) => Some(f(&Gamma::with_rate(half, half).ok()?)),
            (false, true) => Some(f(&InverseGamma::new(half, half).ok()?)),
            _ => None,
        }
    }

    /// X d1 / d2 is the odds of a beta variate.
    fn point(&self, x: f64) -> BetaPoint {
        let Self { d1, d2, .. } = *self;
        BetaPoint::from_odds(0.5 * d1, 0.5 * d2, d1 / d2 * x, || ln_ratio(d1, d2) + log(x))
    }
}

family! {
    FisherF::new(
        #[serde(with = "buffon_core::any_float")] d1: f64,
        #[serde(with = "buffon_core::any_float")] d2: f64
    ) -> Continuous,
    name: "fisher_f",
    drawn_by: "two gammas",
    fitted_to: Positive,
    cases: "5 12; 1 1; 2 2; 0.2 30; 1e5 1e5",
}

impl Law for FisherF {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        if self.d1.min(self.d2) == f64::INFINITY { 1.0..=1.0 } else { HALF_LINE }
    }

    fn tails_within(&self, x: f64) -> Tails {
        self.in_limit(|limit| limit.tails_within(x)).unwrap_or_else(|| self.point(x).tails())
    }

    fn invert(&self, level: Level) -> f64 {
        self.in_limit(|limit| limit.invert(level)).unwrap_or_else(|| {
            odds_root(0.5 * self.d1, 0.5 * self.d2, level, 1.0, |x| self.point(x))
        })
    }

    fn moments(&self) -> Moments {
        if self.is_one_point() {
            return moments_of_point(1.0);
        } else if let Some(moments) = self.in_limit(|limit| limit.moments()) {
            return moments;
        }
        let Self { d1, d2, .. } = *self;
        let mean = d2 / (d2 - 2.0);
        let variance = 2.0 * mean * mean * ((d1 + d2 - 2.0) / (d2 - 4.0)) / d1;
        ((d2 > 2.0).then_some(mean), (d2 > 4.0).then_some(variance))
    }

    fn likeliest(&self) -> Option<f64> {
        Some((1.0 - 2.0 / self.d1).max(0.0) / (1.0 + 2.0 / self.d2))
    }

    fn higher_moments(&self) -> Moments {
        if let Some(moments) = self.in_limit(|limit| limit.higher_moments()) {
            return moments;
        }
        let Self { d1, d2, .. } = *self;
        let spread = (d2 - 4.0) / (d1 + d2 - 2.0) / d1;
        let skewness = (2.0 * d1 + d2 - 2.0) / (d2 - 6.0) * sqrt(8.0 * spread);
        let kurtosis =
            (5.0 * d2 - 22.0) / (d2 - 6.0) + spread * (d2 - 2.0) * ((d2 - 2.0) / (d2 - 6.0));
        below_order(0.5 * d2, (Some(skewness), Some(12.0 * kurtosis / (d2 - 8.0))))
    }

    fn mean_surprise(&self) -> Option<f64> {
        let [a, b] = [self.d1, self.d2].map(|freedom| 0.5 * drawn_freedom(freedom));
        Some(entropy_of_ln_odds(a, b) + digamma_rest(a) - digamma_rest(b))
    }

    #[inline(always)]
    fn short_tails<const N: usize>(&self, side: Side, x: &[f64; N]) -> [f64; N] {
        Shapes(0.5 * self.d1, 0.5 * self.d2).tails_of_odds(
            side,
            &short::each(
                #[inline(always)]
                |i| self.d1 / self.d2 * x[i],
            ),
        )
    }

    #[inline(always)]
    fn short_quantiles<const N: usize>(&self, side: Side, p: &[f64; N]) -> [f64; N] {
        let odds = Shapes(0.5 * self.d1, 0.5 * self.d2).odds_at(side, p);
        short::each(
            #[inline(always)]
            |i| self.d2 / self.d1 * odds[i],
        )
    }
}

impl DensityLaw for FisherF {
    fn ln_density_within(&self, x: f64) -> f64 {
        if let Some(ln_density) = self.in_limit(|limit| limit.ln_density_within(x)) {
            ln_density
        } else if x == 0.0 {
            ln_density_at_zero(0.5 * self.d1, 0.0)
        } else {
            self.point(x).ln_kernel() - log(x)
        }
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        let v = (self.d1 + self.d2) / (self.d1 * x + self.d2);
        Shapes(0.5 * self.d1, 0.5 * self.d2).ln_kernel(x * v, v) + (short::ln(v) - short::ln(x * v))
    }
}

impl Sampler<f64> for FisherF {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        let (g, h) = self.pair.draw(rng);
        ratio([self.d1, self.d2], g, h)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        let freedoms = [self.d1, self.d2];
        self.pair.fill(
            rng,
            out,
            #[inline(always)]
            move |g, h| ratio(freedoms, g, h),
        );
    }
}

#[cfg(feature = "alloc")]
impl FisherF {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        let sd = sample.logarithms().1;
        Plan::new([Positive(1.0 + 4.0 / (sd * sd)); 2])
    }
}

#[inline(always)]
fn ratio<F: Real>([d1, d2]: [F; 2], g: F, h: F) -> F {
    at_most((g / drawn_freedom(d1)) / (h / drawn_freedom(d2)), F::MAX)
}

twin! {
    FisherFF32::new(d1: f32, d2: f32; pair: GammaPair<f32>) of FisherF,
    ln_pdf(x: f32 in HALF_LINE_F32) = if x == 0.0 {
        ln_density_at_zero(0.5 * d1, 0.0)
    } else {
        let (odds, ln_odds) = (d1 / d2 * x, ln_ratio(d1, d2) + log(x));
        let shares = [1.0 / (1.0 + 1.0 / odds), 1.0 / (1.0 + odds)];
        // These are used only where a share underflows.
        ln_beta_kernel([0.5 * d1, 0.5 * d2], shares, [ln_odds, -ln_odds]) - log(x)
    },
}

impl FisherFF32 {
    /// As [`FisherF::new`].
    ///
    /// # Errors
    /// Unless both are from 1e-15 to 1e15.
    #[inline]
    pub fn new(d1: f32, d2: f32) -> Result<Self, Error> {
        let check = Check("fisher_f");
        check.single_shape("d1", d1)?;
        check.single_shape("d2", d2)?;
        Ok(Self { d1, d2, pair: GammaPair::new(0.5 * d1, 0.5 * d2) })
    }
}

impl Sampler<f32> for FisherFF32 {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f32 {
        let (g, h) = self.pair.draw(rng);
        ratio([self.d1, self.d2], g, h)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f32]) {
        let freedoms = [self.d1, self.d2];
        self.pair.fill(
            rng,
            out,
            #[inline(always)]
            move |g, h| ratio(freedoms, g, h),
        );
    }
}
