//! The Bernoulli distribution.

use super::prelude::*;

/// One trial: 1 with probability p, else 0.
///
/// Draws resolve p to 2⁻⁶³.
#[derive(Clone, Copy, PartialEq)]
pub struct Bernoulli {
    p: f64,
    /// The greatest 63-bit word that gives a 1.
    last_success: i64,
}

impl Bernoulli {
    /// With success probability `p`.
    ///
    /// # Errors
    /// Unless `p` is between 0 and 1.
    #[inline]
    pub fn new(p: f64) -> Result<Self, Error> {
        let check = Check("bernoulli");
        check.probability("p", p)?;
        Ok(Self {
            p,
            last_success: ((p * 9_223_372_036_854_775_808.0) as u64).wrapping_sub(1) as i64,
        })
    }
}

family! {
    Bernoulli::new(p: f64) -> Discrete,
    name: "bernoulli",
    drawn_by: "comparison",
    fitted_to: Binary,
    cases: "0.3; 1e-3; 0.999",
}

impl Law for Bernoulli {
    type Point = u64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<u64> {
        u64::from(self.p == 1.0)..=u64::from(self.p > 0.0)
    }

    fn tails_within(&self, _: u64) -> Tails {
        Tails::new(Side::Upper, self.p)
    }

    fn rounding(&self) -> f64 {
        0.0
    }

    fn invert(&self, level: Level) -> u64 {
        u64::from(level.side == Side::Upper)
    }

    fn moments(&self) -> Moments {
        (Some(self.p), Some(self.p * (1.0 - self.p)))
    }

    fn likeliest(&self) -> Option<u64> {
        Some(u64::from(self.p > 0.5))
    }

    fn higher_moments(&self) -> Moments {
        let variance = self.p * (1.0 - self.p);
        (Some((1.0 - 2.0 * self.p) / sqrt(variance)), Some(1.0 / variance - 6.0))
    }

    fn mean_surprise(&self) -> Option<f64> {
        Some(-self.p * log(self.p) - (1.0 - self.p) * log1p(-self.p))
    }

    #[inline(always)]
    fn tail(&self, side: Side, k: u64) -> f64 {
        let [at_zero, beyond] = [self.p, 0.0].map(|above| Split::new(Side::Upper, above).get(side));
        counts::unless_zero(k, beyond, at_zero)
    }

    #[inline(always)]
    fn short_quantile(&self, level: Split) -> f64 {
        // Only a level next to the step depends on the side that it was given on.
        let rise = level.below - (1.0 - self.p);
        only_if(rise.abs() > f64::EPSILON, f64::from(rise > 0.0))
    }
}

impl DensityLaw for Bernoulli {
    fn ln_density_within(&self, k: u64) -> f64 {
        if k == 1 { log(self.p) } else { log1p(-self.p) }
    }

    #[inline]
    fn runs_in_lanes(&self) -> bool {
        true
    }

    #[inline(always)]
    fn short_ln_density(&self, k: u64) -> f64 {
        counts::unless_zero(k, short::ln_once(self.p), short::ln_1p_once(-self.p))
    }
}

impl Transform<u64> for Bernoulli {
    type Of = Words;

    #[inline(always)]
    fn transform(&self, word: u64) -> u64 {
        u64::from(((word >> 1) as i64) <= self.last_success)
    }
}

#[cfg(feature = "alloc")]
impl Bernoulli {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        Plan::new([Probability(sample.mean)])
    }
}
