//! The Gumbel distribution.

use super::prelude::*;
use crate::special::polygamma::EULER;
use crate::variates::scalar_exp::exp_by_table;

/// The Gumbel distribution of maxima, with P(X ≤ x) = exp(-exp(-z)) at z = (x - loc) / scale.
#[derive(Clone, Copy, PartialEq)]
pub struct Gumbel {
    loc: f64,
    scale: f64,
}

impl Gumbel {
    /// With its mode at `loc`, stretched by `scale`.
    ///
    /// # Errors
    /// Unless `loc` is finite, and `scale` positive and finite.
    #[inline]
    pub fn new(loc: f64, scale: f64) -> Result<Self, Error> {
        let check = Check("gumbel");
        check.finite("loc", loc)?;
        check.positive("scale", scale)?;
        Ok(Self { loc, scale })
    }
}

family! {
    Gumbel::new(loc: f64, scale: f64) -> Continuous,
    name: "gumbel",
    drawn_by: "a transform",
    fitted_to: Real,
    cases: "0 1; 1e-3 1e9",
}

impl Law for Gumbel {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        REAL_LINE
    }

    fn tails_within(&self, x: f64) -> Tails {
        let z = standardise(x, self.loc, self.scale);
        Tails::from_hazard(exp(-z), || -z).mirrored()
    }

    fn invert(&self, level: Level) -> f64 {
        self.loc - self.scale * log(-level.ln(Side::Lower))
    }

    fn moments(&self) -> Moments {
        let spread = PI * self.scale;
        (Some(self.loc + EULER * self.scale), Some(spread * spread / 6.0))
    }

    fn likeliest(&self) -> Option<f64> {
        Some(self.loc)
    }

    fn higher_moments(&self) -> Moments {
        // 12 √6 ζ(3) / π³.
        (Some(1.139_547_099_404_648_7), Some(2.4))
    }

    fn mean_surprise(&self) -> Option<f64> {
        Some(1.0 + EULER + log(self.scale))
    }

    #[inline(always)]
    fn short_split(&self, x: f64) -> Split {
        let z = (x - self.loc) * (1.0 / self.scale);
        // One exponential waits on the other, so both take the shorter way.
        let hazard = exp_by_table(-z);
        let [below, above] = [exp_by_table(-hazard), -lanes::exp_m1_normal(-hazard)];
        let is_near = is_between(z, -4.0, 50.0);
        Split { below: only_if(is_near, below), above: only_if(is_near, above) }
    }

    #[inline(always)]
    fn short_quantile(&self, level: Split) -> f64 {
        self.loc - self.scale * short::ln(level.mirrored().hazard())
    }
}

impl DensityLaw for Gumbel {
    fn ln_density_within(&self, x: f64) -> f64 {
        ln_density(self.loc, self.scale, x)
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        let z = (x - self.loc) * (1.0 / self.scale);
        -short::ln_once(self.scale) - z - short::exp(-z)
    }
}

impl Transform<f64> for Gumbel {
    type Of = Exponentials;

    #[inline(always)]
    fn transform(&self, e: f64) -> f64 {
        finite(self.loc - self.scale * lanes::ln_normal(e))
    }
}

#[cfg(feature = "alloc")]
impl Gumbel {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        let scale = 0.78 * sample.sd();
        Plan::new([Location(sample.mean - EULER * scale, scale), Positive(scale)])
    }
}

fn ln_density<F: Real>(loc: F, scale: F, x: F) -> F {
    let z = standardise(x, loc, scale);
    -at_least(z, -F::MAX) - exp(-z) - log(scale)
}

twin! {
    GumbelF32::new(loc: f32, scale: f32) of Gumbel,
    ln_pdf(x: f32 in LINE_F32) = ln_density(loc, scale, x),
}

impl GumbelF32 {
    /// As [`Gumbel::new`].
    ///
    /// # Errors
    /// Unless both are finite, and `scale` is positive.
    #[inline]
    pub fn new(loc: f32, scale: f32) -> Result<Self, Error> {
        let check = Check("gumbel");
        check.finite("loc", loc)?;
        check.positive("scale", scale)?;
        Ok(Self { loc, scale })
    }
}

impl Transform<f32> for GumbelF32 {
    type Of = Exponentials;

    #[inline(always)]
    fn transform(&self, e: f32) -> f32 {
        finite(self.loc - self.scale * lanes::ln_normal(e))
    }
}
