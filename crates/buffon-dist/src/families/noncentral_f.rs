//! The noncentral F distribution.

use super::prelude::*;
use crate::search::roots::positive_root;
use crate::special::beta::BetaPoint;
use crate::special::noncentral::PoissonMixture;
use crate::{InverseGamma, NoncentralChiSquared};

/// The ratio of a noncentral and a central chi-squared variate, each over its degrees of freedom. It
/// gives the power of an analysis of variance.
///
/// ```
/// use buffon_dist::{FisherF, NoncentralF};
///
/// let critical = FisherF::new(3.0, 36.0)?.isf(0.05)?;
/// assert!(NoncentralF::new(3.0, 36.0, 12.5)?.sf(critical) > 0.8);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct NoncentralF {
    d1: f64,
    d2: f64,
    lambda: f64,
    above: NoncentralChiSquared,
    /// The reciprocal of the denominator.
    below: InverseGamma,
}

impl NoncentralF {
    /// With `d1` degrees of freedom and the noncentrality `lambda` above, and `d2` below.
    ///
    /// # Errors
    /// Unless `d1` and `d2` are from 0.001 to 1e15, and `lambda` from 0 to 1e15.
    #[inline]
    pub fn new(d1: f64, d2: f64, lambda: f64) -> Result<Self, Error> {
        let check = Check("noncentral_f");
        check.moderate("d1", d1)?;
        check.moderate("d2", d2)?;
        check.that((0.0..=1e15).contains(&lambda), "lambda", lambda, "from 0 to 1e15")?;
        let (above, below) =
            (NoncentralChiSquared::new(d1, lambda)?, InverseGamma::new(0.5 * d2, 0.5 * d2)?);
        Ok(Self { d1, d2, lambda, above, below })
    }

    fn at<T>(&self, x: f64, f: impl FnOnce(PoissonMixture<'_>) -> T) -> T {
        let Self { d1, d2, .. } = *self;
        let odds = d1 / d2 * x;
        let point =
            |shape| BetaPoint::from_odds(shape, 0.5 * d2, odds, || ln_ratio(d1, d2) + log(x));
        let share = if odds < 1.0 { odds / (1.0 + odds) } else { 1.0 / (1.0 + 1.0 / odds) };
        f(PoissonMixture {
            mean: 0.5 * self.lambda,
            shape: 0.5 * d1,
            rise: [0.5 * (d1 + d2) * share, share],
            ln_kernel: &|shape| point(shape).ln_kernel(),
            tails: &|shape| point(shape).tails(),
        })
    }

    /// The squared relative spreads of the numerator, and of the reciprocal of the denominator.
    fn spreads(&self) -> [f64; 2] {
        let mean = self.d1 + self.lambda;
        [2.0 * (mean + self.lambda) / (mean * mean), 2.0 / (self.d2 - 4.0)]
    }

    #[inline(always)]
    fn ratio(&self, above: f64, per_below: f64) -> f64 {
        at_most(above / self.d1 * per_below, f64::MAX)
    }
}

family! {
    NoncentralF::new(d1: f64, d2: f64, lambda: f64) -> Continuous,
    name: "noncentral_f",
    drawn_by: "a noncentral chi-squared and a gamma",
    fitted_to: Positive,
    cases: "5 20 3; 1 1 0.5; 0.5 30 4; 4 50 1e5",
}

impl Law for NoncentralF {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        HALF_LINE
    }

    fn tails_within(&self, x: f64) -> Tails {
        self.at(x, |mixture| mixture.tails())
    }

    fn invert(&self, level: Level) -> f64 {
        let spread = sqrt(self.spreads()[0] + 2.0 / self.d2);
        let guess = gaussian::rough_positive_quantile(level, 1.0 + self.lambda / self.d1, spread);
        positive_root(level, guess, |x| {
            self.at(x, |mixture| (mixture.tails(), mixture.ln_kernel()))
        })
    }

    fn moments(&self) -> Moments {
        let mean = (1.0 + self.lambda / self.d1) * (self.d2 / (self.d2 - 2.0));
        let [above, below] = self.spreads();
        (
            (self.d2 > 2.0).then_some(mean),
            (self.d2 > 4.0).then_some(mean * mean * (above + below + above * below)),
        )
    }

    fn likeliest(&self) -> Option<f64> {
        mode_by_search(self)
    }

    fn higher_moments(&self) -> Moments {
        // Over their means the two factors are 1 + a and 1 + b, and the product less 1 is a + b + ab.
        let central = |variance: f64, (skewness, kurtosis): Moments| {
            let third = skewness.unwrap_or(f64::NAN) * variance * sqrt(variance);
            [variance, third, (kurtosis.unwrap_or(f64::NAN) + 3.0) * variance * variance]
        };
        let [a2, a3, a4] = central(self.spreads()[0], self.above.higher_moments());
        let [b2, b3, b4] = central(self.spreads()[1], self.below.higher_moments());
        let third = a3 + b3 * (1.0 + 3.0 * a2 + a3) + 3.0 * b2 * (2.0 * a2 + a3);
        let fourth = a4
            + b4 * (1.0 + 6.0 * a2 + 4.0 * a3 + a4)
            + 4.0 * b3 * (3.0 * (a2 + a3) + a4)
            + 6.0 * b2 * (a2 + 2.0 * a3 + a4);
        below_order(0.5 * self.d2, shape_from([0.0, a2 + b2 + a2 * b2, third, fourth]))
    }

    fn mean_surprise(&self) -> Option<f64> {
        entropy_by_quantiles(self)
    }
}

impl DensityLaw for NoncentralF {
    fn ln_density_within(&self, x: f64) -> f64 {
        if x == 0.0 {
            return ln_density_at_zero(0.5 * self.d1, -0.5 * self.lambda);
        }
        self.at(x, |mixture| mixture.ln_kernel()) - log(x)
    }
}

impl Sampler<f64> for NoncentralF {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        self.ratio(self.above.draw(rng), self.below.draw(rng))
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        let this = *self;
        fill_from_two(
            rng,
            out,
            |rng, out| self.above.draw_all(rng, out),
            |rng, out| self.below.draw_all(rng, out),
            #[inline(always)]
            move |above, per_below| this.ratio(above, per_below),
        );
    }
}

#[cfg(feature = "alloc")]
impl NoncentralF {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        let (mean, sd) = sample.logarithms();
        let (freedom, centre) = (1.0 + 4.0 / (sd * sd), exp(mean).max(1.3));
        Plan::new([freedom / centre, freedom, freedom - freedom / centre].map(Positive))
    }
}
