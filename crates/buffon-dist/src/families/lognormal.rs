//! The log-normal distribution.

use super::prelude::*;
use crate::variates::scalar_exp::finite_exp;

/// The distribution of exp(Y), where Y is normal.
#[derive(Clone, Copy, PartialEq)]
pub struct LogNormal {
    mu: f64,
    sigma: f64,
}

impl LogNormal {
    /// With `mu` and `sigma` the mean and standard deviation of the logarithm. A `sigma` of 0 leaves
    /// all the mass at exp(`mu`).
    ///
    /// # Errors
    /// Unless both are finite, and `sigma` is not negative.
    #[inline]
    pub fn new(mu: f64, sigma: f64) -> Result<Self, Error> {
        let check = Check("lognormal");
        check.finite("mu", mu)?;
        check.spread("sigma", sigma)?;
        Ok(Self { mu, sigma })
    }
}

family! {
    LogNormal::new(mu: f64, sigma: f64) -> Continuous,
    name: "lognormal",
    drawn_by: "a normal",
    fitted_to: Positive,
    cases: "0 1; 10 10; 0 1e-4",
}

impl Law for LogNormal {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        if self.sigma == 0.0 { self.transform(0.0)..=self.transform(0.0) } else { HALF_LINE }
    }

    fn tails_within(&self, x: f64) -> Tails {
        gaussian::tails((logarithm(x) - self.mu) / self.sigma)
    }

    fn invert(&self, level: Level) -> f64 {
        exp(self.mu + self.sigma * gaussian::quantile(level))
    }

    fn moments(&self) -> Moments {
        if self.is_one_point() {
            return moments_of_point(self.transform(0.0));
        }
        let square = self.sigma * self.sigma;
        let variance = exp(2.0 * (self.mu + square) + log(-expm1(-square)));
        (Some(exp(self.mu + 0.5 * square)), Some(variance))
    }

    fn likeliest(&self) -> Option<f64> {
        Some(exp(self.mu - self.sigma * self.sigma))
    }

    fn higher_moments(&self) -> Moments {
        let w = expm1(self.sigma * self.sigma);
        (Some((w + 3.0) * sqrt(w)), Some(w * (16.0 + w * (15.0 + w * (6.0 + w)))))
    }

    fn mean_surprise(&self) -> Option<f64> {
        Some(self.mu + 0.5 + LN_SQRT_TAU + log(self.sigma))
    }

    #[inline(always)]
    fn short_split(&self, x: f64) -> Split {
        short::normal_split((short::ln(x) - self.mu) * (1.0 / self.sigma))
    }

    #[inline(always)]
    fn short_quantile(&self, level: Split) -> f64 {
        short::exp(self.mu + self.sigma * short::normal_quantile(level))
    }
}

impl DensityLaw for LogNormal {
    fn ln_density_within(&self, x: f64) -> f64 {
        if x == 0.0 {
            return f64::NEG_INFINITY;
        }
        let ln_x = logarithm(x);
        gaussian::ln_pdf((ln_x - self.mu) / self.sigma) - log(self.sigma) - ln_x
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        let z = (short::ln(x) - self.mu) * (FRAC_1_SQRT_2 / self.sigma);
        (-LN_SQRT_TAU - short::ln_once(self.sigma)) - short::ln(x) - z * z
    }
}

impl Transform<f64> for LogNormal {
    type Of = Normals;

    #[inline(always)]
    fn transform(&self, z: f64) -> f64 {
        at_most(math::exp(self.mu + self.sigma * z), f64::MAX)
    }

    #[inline(always)]
    fn transform_one(&self, z: f64) -> f64 {
        // The two exponentials may differ in the last bit, and one point has no room for that.
        if self.sigma == 0.0 { self.transform(z) } else { finite_exp(self.mu + self.sigma * z) }
    }
}

#[cfg(feature = "alloc")]
impl LogNormal {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        let (mu, sigma) = sample.logarithms();
        Plan::new([Location(mu, sigma), Positive(sigma)]).like([exp(mu - sigma), exp(mu + sigma)])
    }
}

/// That of the short path where it has one, since a small sigma magnifies any difference.
fn logarithm(x: f64) -> f64 {
    if x.is_normal() { short::ln(x) } else { log(x) }
}

twin! {
    LogNormalF32::new(mu: f32, sigma: f32) of LogNormal,
    ln_pdf(x: f32 in POSITIVE_F32) =
        gaussian::ln_pdf((log(x) - mu) / sigma) - log(sigma) - log(x),
}

impl LogNormalF32 {
    /// As [`LogNormal::new`].
    ///
    /// # Errors
    /// Unless both are finite, and `sigma` is positive.
    #[inline]
    pub fn new(mu: f32, sigma: f32) -> Result<Self, Error> {
        let check = Check("lognormal");
        check.finite("mu", mu)?;
        check.positive("sigma", sigma)?;
        Ok(Self { mu, sigma })
    }
}

impl Transform<f32> for LogNormalF32 {
    type Of = Normals;

    #[inline(always)]
    fn transform(&self, z: f32) -> f32 {
        at_most(lanes::exp(self.mu + self.sigma * z), f32::MAX)
    }

    #[inline(always)]
    fn transform_one(&self, z: f32) -> f32 {
        Real::finite_exp(self.mu + self.sigma * z)
    }
}
