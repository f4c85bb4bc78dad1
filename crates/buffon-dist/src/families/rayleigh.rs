//! The Rayleigh distribution.

use super::prelude::*;
use crate::special::polygamma::EULER;

/// The length of a pair of independent normals: P(X > x) = exp(-x² / (2 sigma²)).
#[derive(Clone, Copy, PartialEq)]
pub struct Rayleigh {
    sigma: f64,
}

impl Rayleigh {
    /// With `sigma` the standard deviation of each normal.
    ///
    /// # Errors
    /// Unless `sigma` is positive and finite.
    #[inline]
    pub fn new(sigma: f64) -> Result<Self, Error> {
        let check = Check("rayleigh");
        check.positive("sigma", sigma)?;
        Ok(Self { sigma })
    }
}

family! {
    Rayleigh::new(sigma: f64) -> Continuous,
    name: "rayleigh",
    drawn_by: "a transform",
    fitted_to: Positive,
    cases: "1; 1e-100",
}

impl Law for Rayleigh {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        HALF_LINE
    }

    fn tails_within(&self, x: f64) -> Tails {
        let z = x / self.sigma;
        Tails::from_hazard(0.5 * z * z, || 2.0 * ln_ratio(x, self.sigma) - LN_2)
    }

    fn invert(&self, level: Level) -> f64 {
        self.sigma * sqrt(-2.0 * level.ln(Side::Upper))
    }

    fn moments(&self) -> Moments {
        (Some(self.sigma * sqrt(FRAC_PI_2)), Some((2.0 - FRAC_PI_2) * self.sigma * self.sigma))
    }

    fn likeliest(&self) -> Option<f64> {
        Some(self.sigma)
    }

    fn higher_moments(&self) -> Moments {
        let spread = 4.0 - PI;
        let skewness = 2.0 * sqrt(PI / spread) * (PI - 3.0) / spread;
        (Some(skewness), Some((6.0 * PI * spread - 16.0) / (spread * spread)))
    }

    fn mean_surprise(&self) -> Option<f64> {
        Some(1.0 + 0.5 * (EULER - LN_2) + log(self.sigma))
    }

    #[inline(always)]
    fn short_split(&self, x: f64) -> Split {
        let z = x * (1.0 / self.sigma);
        Split::of_hazard(0.5 * z * z.abs())
    }

    #[inline(always)]
    fn short_quantile(&self, level: Split) -> f64 {
        self.sigma * sqrt(2.0 * level.hazard())
    }
}

impl DensityLaw for Rayleigh {
    fn ln_density_within(&self, x: f64) -> f64 {
        let z = x / self.sigma;
        ln_ratio(x, self.sigma) - log(self.sigma) - 0.5 * z * z
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        let z = x * (1.0 / self.sigma);
        short::ln(z) - short::ln_once(self.sigma) - 0.5 * z * z
    }
}

impl Transform<f64> for Rayleigh {
    type Of = Exponentials;

    #[inline(always)]
    fn transform(&self, e: f64) -> f64 {
        at_most(self.sigma * sqrt(2.0 * e), f64::MAX)
    }
}

#[cfg(feature = "alloc")]
impl Rayleigh {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        let root_mean_square = hypot(sample.mean, sample.sd());
        Plan::new([Positive(FRAC_1_SQRT_2 * root_mean_square)])
            .like([root_mean_square; 2])
            .plus(sample.ln_of_product_over(root_mean_square))
    }
}
