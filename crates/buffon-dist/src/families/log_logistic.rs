//! The log-logistic distribution.

use super::prelude::*;
use crate::Logistic;
use crate::special::extreme_value::{ln_mean_power, relative_spread};

/// The log-logistic, or Fisk, distribution, with P(X ≤ x) = 1 / (1 + (scale / x)^shape) for x ≥ 0. Its
/// moments exist below the order `shape`.
///
/// ```
/// let income = buffon_dist::LogLogistic::new(3.0, 40.0)?;
/// assert_eq!(income.median(), 40.0);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct LogLogistic {
    shape: f64,
    scale: f64,
}

impl LogLogistic {
    /// With the given shape and scale.
    ///
    /// # Errors
    /// Unless both are positive and finite, and `shape` from 1e-300 to 1e300.
    #[inline]
    pub fn new(shape: f64, scale: f64) -> Result<Self, Error> {
        let check = Check("log_logistic");
        check.freedom("shape", shape)?;
        check.positive("scale", scale)?;
        Ok(Self { shape, scale })
    }
}

family! {
    LogLogistic::new(shape: f64, scale: f64) -> Continuous,
    name: "log_logistic",
    drawn_by: "a transform",
    fitted_to: Positive,
    cases: "9 2; 0.5 1; 0.02 1; 200 3",
}

impl Law for LogLogistic {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        HALF_LINE
    }

    fn tails_within(&self, x: f64) -> Tails {
        Logistic::STANDARD.careful_tails(self.shape * ln_ratio(x, self.scale))
    }

    fn invert(&self, level: Level) -> f64 {
        let root = exp(0.5 * Logistic::STANDARD.invert(level) / self.shape);
        self.scale * root * root
    }

    fn moments(&self) -> Moments {
        let h = 1.0 / self.shape;
        let mean = self.scale * exp(ln_moment(h));
        let variance = mean * (mean * expm1((relative_spread(h) + relative_spread(-h)) * h * h));
        ((h < 1.0).then_some(mean), (h < 0.5).then_some(variance))
    }

    fn likeliest(&self) -> Option<f64> {
        Some(self.scale * pow((self.shape - 1.0).max(0.0) / (self.shape + 1.0), 1.0 / self.shape))
    }

    fn higher_moments(&self) -> Moments {
        let quantile = |level| Logistic::STANDARD.invert(level);
        below_order(self.shape, shape_of_exponential(1.0 / self.shape, ln_moment, quantile))
    }

    fn mean_surprise(&self) -> Option<f64> {
        Some(2.0 + ln_ratio(self.scale, self.shape))
    }

    #[inline(always)]
    fn short_split(&self, x: f64) -> Split {
        Split::of_ln_odds(self.shape * short::ln_of_ratio(x, self.scale, self.shape))
    }

    #[inline(always)]
    fn short_quantile(&self, level: Split) -> f64 {
        self.scale * short::exp(level.ln_odds() * (1.0 / self.shape))
    }
}

impl DensityLaw for LogLogistic {
    fn ln_density_within(&self, x: f64) -> f64 {
        if x == 0.0 {
            return ln_density_at_zero(self.shape, -log(self.scale));
        }
        let ln_odds = self.shape * ln_ratio(x, self.scale);
        ln_ratio(self.shape, x) + Logistic::STANDARD.careful_ln_density(ln_odds)
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        let ln_z = short::ln_of_ratio(x, self.scale, self.shape);
        short::ln_once(self.shape / self.scale) - ln_z
            + Logistic::STANDARD.short_ln_density(self.shape * ln_z)
    }
}

impl Transform<f64> for LogLogistic {
    type Of = Words;

    #[inline(always)]
    fn transform(&self, word: u64) -> f64 {
        // Two factors, since the scale may bring a power beyond the floats back into range.
        let root = math::exp(Logistic::STANDARD.transform(word) * (0.5 / self.shape));
        at_most(self.scale * root * root, f64::MAX)
    }
}

#[cfg(feature = "alloc")]
impl LogLogistic {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        let (mean, sd) = sample.logarithms();
        Plan::new([Positive(1.8 / sd), Positive(exp(mean))])
    }
}

/// ln E exp(h Y) for a standard logistic Y, which is the logarithm of a ratio of exponentials.
fn ln_moment(h: f64) -> f64 {
    ln_mean_power(h) + ln_mean_power(-h)
}
