//! The Laplace distribution.

use super::prelude::*;

/// The Laplace distribution, with density exp(-|z|) / (2 scale) at z = (x - loc) / scale.
#[derive(Clone, Copy, PartialEq)]
pub struct Laplace {
    loc: f64,
    scale: f64,
}

impl Laplace {
    /// Centred on `loc` and stretched by `scale`.
    ///
    /// # Errors
    /// Unless `loc` is finite, and `scale` positive and finite.
    #[inline]
    pub fn new(loc: f64, scale: f64) -> Result<Self, Error> {
        let check = Check("laplace");
        check.finite("loc", loc)?;
        check.positive("scale", scale)?;
        Ok(Self { loc, scale })
    }
}

family! {
    Laplace::new(loc: f64, scale: f64) -> Continuous,
    name: "laplace",
    drawn_by: "a transform",
    fitted_to: Real,
    cases: "0 1; -7 12",
}

impl Law for Laplace {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        REAL_LINE
    }

    fn tails_within(&self, x: f64) -> Tails {
        let z = standardise(x, self.loc, self.scale);
        Tails::scaled(Side::of(z), 0.5, -z.abs())
    }

    fn invert(&self, level: Level) -> f64 {
        self.loc - level.side.sign() * self.scale * log(2.0 * level.p)
    }

    fn moments(&self) -> Moments {
        (Some(self.loc), Some(2.0 * self.scale * self.scale))
    }

    fn likeliest(&self) -> Option<f64> {
        Some(self.loc)
    }

    fn higher_moments(&self) -> Moments {
        (Some(0.0), Some(3.0))
    }

    fn mean_surprise(&self) -> Option<f64> {
        Some(1.0 + LN_2 + log(self.scale))
    }

    #[inline(always)]
    fn short_split(&self, x: f64) -> Split {
        let z = (x - self.loc) * (1.0 / self.scale);
        Split::of_signed((0.5 * short::exp(-z.abs())).copysign(z))
    }

    #[inline(always)]
    fn short_quantile(&self, level: Split) -> f64 {
        self.loc + self.scale * level.signed(short::ln_unchecked(2.0 * level.smaller()))
    }
}

impl DensityLaw for Laplace {
    fn ln_density_within(&self, x: f64) -> f64 {
        -standardise(x, self.loc, self.scale).abs() - log(self.scale) - LN_2
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        -short::ln_once(2.0 * self.scale) - (x - self.loc).abs() * (1.0 / self.scale)
    }
}

impl Transform<f64> for Laplace {
    type Of = Words;

    #[inline(always)]
    fn transform(&self, word: u64) -> f64 {
        let distance = -lanes::ln_normal(transform::uniform_open_from_word(word));
        finite(self.loc + self.scale * f64::from_bits(distance.to_bits() ^ (word << 63)))
    }
}

#[cfg(feature = "alloc")]
impl Laplace {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        let median = sample.median();
        let scale = sample.mean_of(
            #[inline(always)]
            move |x| (x - median).abs(),
        );
        Plan::new([Kink(median, scale), Positive(scale)])
    }
}
