//! The logistic distribution.

use super::prelude::*;

/// The logistic distribution, with P(X ≤ x) = 1 / (1 + exp(-z)) at z = (x - loc) / scale.
#[derive(Clone, Copy, PartialEq)]
pub struct Logistic {
    loc: f64,
    scale: f64,
}

impl Logistic {
    pub(super) const STANDARD: Self = Self { loc: 0.0, scale: 1.0 };

    /// Centred on `loc` and stretched by `scale`.
    ///
    /// # Errors
    /// Unless `loc` is finite, and `scale` positive and finite.
    #[inline]
    pub fn new(loc: f64, scale: f64) -> Result<Self, Error> {
        let check = Check("logistic");
        check.finite("loc", loc)?;
        check.positive("scale", scale)?;
        Ok(Self { loc, scale })
    }
}

family! {
    Logistic::new(loc: f64, scale: f64) -> Continuous,
    name: "logistic",
    drawn_by: "a transform",
    fitted_to: Real,
    cases: "0 1; -300 0.01",
}

impl Law for Logistic {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        REAL_LINE
    }

    fn tails_within(&self, x: f64) -> Tails {
        let z = standardise(x, self.loc, self.scale);
        Tails::scaled(Side::of(z), 1.0 / (1.0 + exp(-z.abs())), -z.abs())
    }

    fn invert(&self, level: Level) -> f64 {
        self.loc + level.side.sign() * self.scale * ln_ratio(1.0 - level.p, level.p)
    }

    fn moments(&self) -> Moments {
        let spread = PI * self.scale;
        (Some(self.loc), Some(spread * spread / 3.0))
    }

    fn likeliest(&self) -> Option<f64> {
        Some(self.loc)
    }

    fn higher_moments(&self) -> Moments {
        (Some(0.0), Some(1.2))
    }

    fn mean_surprise(&self) -> Option<f64> {
        Some(2.0 + log(self.scale))
    }

    #[inline(always)]
    fn short_split(&self, x: f64) -> Split {
        Split::of_ln_odds((x - self.loc) * (1.0 / self.scale))
    }

    #[inline(always)]
    fn short_quantile(&self, level: Split) -> f64 {
        self.loc + self.scale * level.ln_odds()
    }
}

impl DensityLaw for Logistic {
    fn ln_density_within(&self, x: f64) -> f64 {
        let z = standardise(x, self.loc, self.scale);
        -z.abs() - 2.0 * log1p(exp(-z.abs())) - log(self.scale)
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        let distance = (x - self.loc).abs() * (1.0 / self.scale);
        -short::ln_once(self.scale) - distance - 2.0 * short::ln(1.0 + short::exp(-distance))
    }
}

impl Transform<f64> for Logistic {
    type Of = Words;

    #[inline(always)]
    fn transform(&self, word: u64) -> f64 {
        let u = transform::uniform_open_from_word(word);
        finite(self.loc + self.scale * lanes::ln_normal(u / (1.0 - u)))
    }
}

#[cfg(feature = "alloc")]
impl Logistic {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        let scale = 0.55 * sample.sd();
        Plan::new([Location(sample.mean, scale), Positive(scale)])
    }
}
