//! The beta distribution.

use super::prelude::*;
use crate::special::beta::{BetaPoint, beta_quantile};
use crate::special::polygamma::{digamma, entropy_of_ln_odds};
use crate::special::saddle::ln_beta_kernel;
use crate::special::short::beta::Shapes;
use crate::variates::gamma::GammaPair;

/// The beta distribution, with density in proportion to x^(a - 1) (1 - x)^(b - 1) on [0, 1].
///
/// A draw is the share of one gamma variate in the sum of two. With shapes far below 1 many draws
/// round to exactly 0 or 1.
#[derive(Clone, Copy, PartialEq)]
pub struct Beta {
    a: f64,
    b: f64,
    pair: GammaPair,
}

impl Beta {
    /// With mean `a / (a + b)`. A shape of 0 or infinity leaves all the mass at the limit of that
    /// mean, which for two infinite shapes is taken as 1/2.
    ///
    /// # Errors
    /// Unless each shape is from 0 to 1e300, or infinite; or when both are 0.
    #[inline]
    pub fn new(a: f64, b: f64) -> Result<Self, Error> {
        let check = Check("beta");
        for (name, shape) in [("a", a), ("b", b)] {
            let holds = (0.0..=1e300).contains(&shape) || shape == f64::INFINITY;
            check.that(holds, name, shape, "positive and at most 1e300, or 0, or infinite")?;
        }
        check.that(a + b > 0.0, "b", b, "positive where a is 0")?;
        Ok(Self { a, b, pair: GammaPair::new(a, b) })
    }

    /// Where all the mass is, if a shape is 0 or infinite.
    #[inline]
    fn limit(&self) -> Option<f64> {
        let Self { a, b, .. } = *self;
        (at_most(a, b) == 0.0 || a + b == f64::INFINITY)
            .then(|| if a == b { 0.5 } else { f64::from(a > b) })
    }
}

family! {
    Beta::new(
        #[serde(with = "buffon_core::any_float")] a: f64,
        #[serde(with = "buffon_core::any_float")] b: f64
    ) -> Continuous,
    name: "beta",
    drawn_by: "two gammas",
    fitted_to: Shares,
    cases: "2 4; 0.5 0.5; 0.999 1; 1 1; 40 0.05; 1e-3 1e-3; 3 1e6; 1e8 1e8",
}

impl Law for Beta {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        self.limit().map_or(0.0..=1.0, |x| x..=x)
    }

    fn tails_within(&self, x: f64) -> Tails {
        BetaPoint::new(self.a, self.b, x).tails()
    }

    fn invert(&self, level: Level) -> f64 {
        beta_quantile(self.a, self.b, level)
    }

    fn moments(&self) -> Moments {
        if let Some(x) = self.limit() {
            return moments_of_point(x);
        }
        let sum = self.a + self.b;
        (Some(self.a / sum), Some(self.a / sum * (self.b / sum) / (sum + 1.0)))
    }

    fn likeliest(&self) -> Option<f64> {
        let Self { a, b, .. } = *self;
        if a > 1.0 && b > 1.0 {
            Some((a - 1.0) / ((a - 1.0) + (b - 1.0)))
        } else {
            (a != 1.0 || b != 1.0).then_some(f64::from(a > b))
        }
    }

    fn higher_moments(&self) -> Moments {
        let sum = self.a + self.b;
        let (x, y, lean) = (self.a / sum, self.b / sum, (self.b - self.a) / sum);
        let skewness = 2.0 * lean * (sqrt(sum + 1.0) / (sum + 2.0)) / (sqrt(x) * sqrt(y));
        (Some(skewness), Some((1.5 * skewness * skewness * (sum + 2.0) - 6.0) / (sum + 3.0)))
    }

    fn mean_surprise(&self) -> Option<f64> {
        let Self { a, b, .. } = *self;
        Some(
            entropy_of_ln_odds(a, b)
                + (digamma(a) - digamma(a + b))
                + (digamma(b) - digamma(a + b)),
        )
    }

    #[inline(always)]
    fn short_tails<const N: usize>(&self, side: Side, x: &[f64; N]) -> [f64; N] {
        Shapes(self.a, self.b).tails(
            side,
            x,
            &short::each(
                #[inline(always)]
                |i| 1.0 - x[i],
            ),
        )
    }

    #[inline(always)]
    fn short_quantiles<const N: usize>(&self, side: Side, p: &[f64; N]) -> [f64; N] {
        let odds = Shapes(self.a, self.b).odds_at(side, p);
        short::each(
            #[inline(always)]
            |i| share(odds[i], 1.0),
        )
    }
}

impl DensityLaw for Beta {
    fn ln_density_within(&self, x: f64) -> f64 {
        if x == 0.0 {
            ln_density_at_zero(self.a, log(self.b))
        } else if x == 1.0 {
            ln_density_at_zero(self.b, log(self.a))
        } else {
            BetaPoint::new(self.a, self.b, x).ln_pdf()
        }
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        Shapes(self.a, self.b).ln_pdf(x, 1.0 - x)
    }
}

impl Sampler<f64> for Beta {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        if let Some(x) = self.limit() {
            return x;
        }
        let (g, h) = self.pair.draw(rng);
        share(g, h)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        match self.limit() {
            Some(x) => out.fill(x),
            None => self.pair.fill(rng, out, share),
        }
    }
}

#[cfg(feature = "alloc")]
impl Beta {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        // The geometric means g of x and h of 1 - x, and how far their sum falls short of 1.
        let (mean, rest) = (sample.mean, 1.0 - sample.mean);
        let first = sample.ln_of_mean_over_geometric_mean();
        let second = sample.mean_of(
            #[inline(always)]
            move |x| short::bend((1.0 - x) * (1.0 / rest)),
        );
        let (g, h) = (mean * exp(-first), rest * exp(-second));
        let lack = -mean * expm1(-first) - rest * expm1(-second);
        let distance = sqrt(lack) * sqrt((2.0 * g + lack) * (2.0 * h + lack) * (2.0 - lack));
        let larger = 0.5 * (g * g + (g + lack) * (1.0 + h) + distance);
        Plan::new([g, h].map(|share| Positive(0.5 + 0.5 * share / lack)))
            .like([g * (g / larger), larger])
    }
}

/// g / (g + h), rounded as finely near 1 as the floats allow.
#[inline(always)]
fn share<F: Real>(g: F, h: F) -> F {
    let smaller = at_most(g, h) / (g + h);
    pick(g < h, smaller, F::of(1.0) - smaller)
}

twin! {
    BetaF32::new(a: f32, b: f32; pair: GammaPair<f32>) of Beta,
    ln_pdf(x: f32 in 0.0..=1.0) = if x == 0.0 {
        ln_density_at_zero(a, log(b))
    } else if x == 1.0 {
        ln_density_at_zero(b, log(a))
    } else {
        ln_beta_kernel([a, b], [x, 1.0 - x], [log(x), log1p(-x)]) - log(x) - log1p(-x)
    },
}

impl BetaF32 {
    /// As [`Beta::new`].
    ///
    /// # Errors
    /// Unless both are from 1e-15 to 1e15.
    #[inline]
    pub fn new(a: f32, b: f32) -> Result<Self, Error> {
        let check = Check("beta");
        check.single_shape("a", a)?;
        check.single_shape("b", b)?;
        Ok(Self { a, b, pair: GammaPair::new(a, b) })
    }
}

impl Sampler<f32> for BetaF32 {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f32 {
        let (g, h) = self.pair.draw(rng);
        share(g, h)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f32]) {
        self.pair.fill(rng, out, share);
    }
}
