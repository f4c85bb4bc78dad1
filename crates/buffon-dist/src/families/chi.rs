//! The chi distribution.

use super::prelude::*;
use crate::search::roots::positive_root;
use crate::special::gamma::GammaPoint;
use crate::special::polygamma::{digamma, entropy_of_ln_gamma};
use crate::special::saddle::ln_rising_rest;
use crate::variates::gamma::GammaSampler;

/// The length of a vector of k standard normals: the root of a chi-squared variate.
///
/// With k = 1 it is the half-normal distribution, and with k = 3 Maxwell's.
///
/// ```
/// let half_normal = buffon_dist::Chi::new(1.0)?;
/// assert!((half_normal.sf(1.959963984540054) - 0.05).abs() < 1e-15);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct Chi {
    k: f64,
    sampler: GammaSampler,
}

impl Chi {
    /// With `k` degrees of freedom, which need not be whole.
    ///
    /// # Errors
    /// Unless `k` is between 1e-300 and 1e300.
    #[inline]
    pub fn new(k: f64) -> Result<Self, Error> {
        let check = Check("chi");
        check.freedom("k", k)?;
        Ok(Self { k, sampler: GammaSampler::new(0.5 * k) })
    }

    fn point(&self, x: f64) -> GammaPoint {
        GammaPoint::with_ln(0.5 * self.k, 0.5 * x * x, || 2.0 * log(x) - LN_2)
    }

    /// The draw from a gamma variate, and the drop by which that is to be lowered.
    #[inline(always)]
    fn lowered(g: f64, drop: f64) -> f64 {
        sqrt(2.0 * g) * math::exp(-0.5 * drop)
    }
}

family! {
    Chi::new(k: f64) -> Continuous,
    name: "chi",
    drawn_by: "a gamma",
    fitted_to: Positive,
    cases: "3; 1; 2; 0.02; 1e7",
}

impl Law for Chi {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        HALF_LINE
    }

    fn tails_within(&self, x: f64) -> Tails {
        self.point(x).tails()
    }

    fn invert(&self, level: Level) -> f64 {
        let guess = gaussian::rough_positive_quantile(level, sqrt(self.k), sqrt(0.5 / self.k));
        positive_root(level, guess, |x| {
            let point = self.point(x);
            (point.tails(), point.ln_kernel() + LN_2)
        })
    }

    fn moments(&self) -> Moments {
        let ln_shortfall = ln_rising_rest(0.5 * self.k, 0.5);
        (Some(sqrt(self.k) * exp(ln_shortfall)), Some(-self.k * expm1(2.0 * ln_shortfall)))
    }

    fn likeliest(&self) -> Option<f64> {
        Some(sqrt((self.k - 1.0).max(0.0)))
    }

    fn higher_moments(&self) -> Moments {
        let (Some(mean), Some(variance)) = self.moments() else { return (None, None) };
        // For many degrees of freedom the formulas cancel, and their leading terms serve.
        if self.k > 1e5 {
            return (
                Some((1.0 + 0.625 / self.k) / sqrt(2.0 * self.k)),
                Some(0.75 / (self.k * self.k)),
            );
        }
        let third = mean * (1.0 - 2.0 * variance);
        (
            Some(third / variance / sqrt(variance)),
            Some(2.0 * (1.0 - variance - mean * third / variance) / variance),
        )
    }

    fn mean_surprise(&self) -> Option<f64> {
        Some(entropy_of_ln_gamma(0.5 * self.k) + 0.5 * (digamma(0.5 * self.k) - LN_2))
    }

    #[inline(always)]
    fn short_tails<const N: usize>(&self, side: Side, x: &[f64; N]) -> [f64; N] {
        short::gamma::tails(
            0.5 * self.k,
            side,
            &short::each(
                #[inline(always)]
                |i| 0.5 * x[i] * x[i].abs(),
            ),
        )
    }

    #[inline(always)]
    fn short_quantiles<const N: usize>(&self, side: Side, p: &[f64; N]) -> [f64; N] {
        let standard = short::gamma::quantiles(0.5 * self.k, side, p);
        short::each(
            #[inline(always)]
            |i| sqrt(2.0 * standard[i]),
        )
    }
}

impl DensityLaw for Chi {
    fn ln_density_within(&self, x: f64) -> f64 {
        if x == 0.0 {
            return ln_density_at_zero(self.k, LN_2 - LN_SQRT_TAU);
        }
        self.point(x).ln_kernel() + LN_2 - log(x)
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        let u = x * x.abs() * (1.0 / self.k);
        short::gamma::ln_kernel(0.5 * self.k, u)
            + 0.5 * (short::ln_once(4.0 / self.k) - short::ln(u))
    }
}

impl Sampler<f64> for Chi {
    #[inline(always)]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        let g = self.sampler.draw(rng);
        if self.sampler.is_raised() {
            Self::lowered(g, self.sampler.draw_drop(rng))
        } else {
            sqrt(2.0 * g)
        }
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        self.sampler.fill(
            rng,
            out,
            #[inline(always)]
            |g| sqrt(2.0 * g),
            Self::lowered,
        );
    }
}

#[cfg(feature = "alloc")]
impl Chi {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        Plan::new([Positive(sample.mean * sample.mean + 0.5)])
    }
}
