//! The noncentral chi-squared distribution.

use super::poisson::PoissonMethod;
use super::prelude::*;
use crate::ChiSquared;
use crate::search::roots::positive_root;
use crate::special::gamma::GammaPoint;
use crate::special::noncentral::PoissonMixture;

/// The sum of k squared normals of variance 1, whose squared means add up to lambda.
///
/// ```
/// use buffon_dist::{ChiSquared, NoncentralChiSquared};
///
/// let critical = ChiSquared::new(1.0)?.isf(0.05)?;
/// let power = NoncentralChiSquared::new(1.0, 7.849)?.sf(critical);
/// assert!((power - 0.8).abs() < 1e-4);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct NoncentralChiSquared {
    k: f64,
    lambda: f64,
}

impl NoncentralChiSquared {
    /// With `k` degrees of freedom, which need not be whole.
    ///
    /// # Errors
    /// Unless `k` is from 0.001 to 1e15, and `lambda` from 0 to 1e15.
    #[inline]
    pub fn new(k: f64, lambda: f64) -> Result<Self, Error> {
        let check = Check("noncentral_chi_squared");
        check.moderate("k", k)?;
        check.that((0.0..=1e15).contains(&lambda), "lambda", lambda, "from 0 to 1e15")?;
        Ok(Self { k, lambda })
    }

    fn at<T>(&self, x: f64, f: impl FnOnce(PoissonMixture<'_>) -> T) -> T {
        let point = |shape| GammaPoint::with_ln(shape, 0.5 * x, || log(x) - LN_2);
        f(PoissonMixture {
            mean: 0.5 * self.lambda,
            shape: 0.5 * self.k,
            rise: [0.5 * x, 0.0],
            ln_kernel: &|shape| point(shape).ln_kernel(),
            tails: &|shape| point(shape).tails(),
        })
    }

    #[inline(always)]
    fn add_shifted_square(&self, rest: f64, z: f64) -> f64 {
        let shifted = z + sqrt(self.lambda);
        rest + shifted * shifted
    }
}

family! {
    NoncentralChiSquared::new(k: f64, lambda: f64) -> Continuous,
    name: "noncentral_chi_squared",
    drawn_by: "a normal and a gamma; below k = 1, a Poisson and a gamma",
    fitted_to: Positive,
    cases: "3 2; 1 10; 0.999 0.3; 0.05 40; 4 0; 5 1e9",
}

impl Law for NoncentralChiSquared {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        HALF_LINE
    }

    fn tails_within(&self, x: f64) -> Tails {
        self.at(x, |mixture| mixture.tails())
    }

    fn invert(&self, level: Level) -> f64 {
        let mean = self.k + self.lambda;
        let guess =
            gaussian::rough_positive_quantile(level, mean, sqrt(2.0 * (mean + self.lambda)) / mean);
        positive_root(level, guess, |x| {
            self.at(x, |mixture| (mixture.tails(), mixture.ln_kernel()))
        })
    }

    fn moments(&self) -> Moments {
        (Some(self.k + self.lambda), Some(2.0 * (self.k + 2.0 * self.lambda)))
    }

    fn likeliest(&self) -> Option<f64> {
        mode_by_search(self)
    }

    fn higher_moments(&self) -> Moments {
        let [second, third, fourth] = [2.0, 3.0, 4.0].map(|order| self.k + order * self.lambda);
        (Some(third / second * sqrt(8.0 / second)), Some(12.0 * fourth / (second * second)))
    }

    fn mean_surprise(&self) -> Option<f64> {
        entropy_by_quantiles(self)
    }
}

impl DensityLaw for NoncentralChiSquared {
    fn ln_density_within(&self, x: f64) -> f64 {
        if x == 0.0 {
            return ln_density_at_zero(0.5 * self.k, -LN_2 - 0.5 * self.lambda);
        }
        self.at(x, |mixture| mixture.ln_kernel()) - log(x)
    }
}

impl Sampler<f64> for NoncentralChiSquared {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        if self.k >= 1.0 {
            return self
                .add_shifted_square(central(self.k - 1.0).draw(rng), transform::normal(rng));
        }
        let mean = 0.5 * self.lambda;
        central(self.k + 2.0 * PoissonMethod::new(mean).draw(mean, rng) as f64).draw(rng)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        if self.k < 1.0 {
            return out.fill_with(|| self.draw(rng));
        }
        let (this, rest) =
            (*self, |rng: &mut dyn Rng, out: &mut [f64]| central(self.k - 1.0).draw_all(rng, out));
        fill_from_two(
            rng,
            out,
            rest,
            Real::normals,
            #[inline(always)]
            move |rest, z| this.add_shifted_square(rest, z),
        );
    }
}

#[cfg(feature = "alloc")]
impl NoncentralChiSquared {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        let share = (0.5 * sample.sd() * (sample.sd() / sample.mean) - 1.0).clamp(0.1, 0.9);
        Plan::new([1.0 - share, share].map(|share| Positive(share * sample.mean)))
    }
}

#[inline]
fn central(k: f64) -> ChiSquared {
    ChiSquared::new(k).expect("k is 0, or from 1e-16 to about 1e15")
}
