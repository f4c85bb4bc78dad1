//! The Cauchy distribution.

use super::prelude::*;

/// The Cauchy distribution, with density 1 / (π scale (1 + z²)) at z = (x - loc) / scale.
///
/// It has no mean. Draws are by inversion, and reach 5e15 scales from `loc`.
#[derive(Clone, Copy, PartialEq)]
pub struct Cauchy {
    loc: f64,
    scale: f64,
}

impl Cauchy {
    pub(super) const STANDARD: Self = Self { loc: 0.0, scale: 1.0 };

    /// Centred on `loc` and stretched by `scale`.
    ///
    /// # Errors
    /// Unless `loc` is finite, and `scale` positive and finite.
    #[inline]
    pub fn new(loc: f64, scale: f64) -> Result<Self, Error> {
        let check = Check("cauchy");
        check.finite("loc", loc)?;
        check.positive("scale", scale)?;
        Ok(Self { loc, scale })
    }

    /// ln |z|, for a z that may overflow.
    fn ln_distance(&self, x: f64) -> f64 {
        ln_ratio((0.5 * x - 0.5 * self.loc).abs(), self.scale) + LN_2
    }
}

family! {
    Cauchy::new(loc: f64, scale: f64) -> Continuous,
    name: "cauchy",
    drawn_by: "a transform",
    fitted_to: Real,
    cases: "0 1; 2.5 1e-8",
}

impl Law for Cauchy {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        REAL_LINE
    }

    fn tails_within(&self, x: f64) -> Tails {
        let z = standardise(x, self.loc, self.scale);
        if z.abs() < 1e300 {
            Tails::new(Side::of(z), atan2(1.0, z.abs()) / PI)
        } else {
            Tails::scaled(Side::of(z), 1.0 / PI, -self.ln_distance(x))
        }
    }

    fn invert(&self, level: Level) -> f64 {
        let distance = if level.p < 0.25 {
            self.scale / tan(PI * level.p)
        } else {
            self.scale * tan(PI * (0.5 - level.p))
        };
        self.loc + level.side.sign() * distance
    }

    fn moments(&self) -> Moments {
        (None, None)
    }

    fn likeliest(&self) -> Option<f64> {
        Some(self.loc)
    }

    fn mean_surprise(&self) -> Option<f64> {
        Some(log(4.0 * PI) + log(self.scale))
    }

    #[inline(always)]
    fn short_split(&self, x: f64) -> Split {
        let z = (x - self.loc) * (1.0 / self.scale);
        Split::of_signed(short::half_turns(1.0, z.abs()).copysign(z))
    }

    #[inline(always)]
    fn short_quantile(&self, level: Split) -> f64 {
        let (sine, cosine) = lanes::sin_cos_turns(0.5 * level.smaller());
        self.loc + self.scale * level.signed(cosine / sine)
    }
}

impl DensityLaw for Cauchy {
    fn ln_density_within(&self, x: f64) -> f64 {
        let z = standardise(x, self.loc, self.scale);
        let fall = if z.abs() < 1e150 { log1p(z * z) } else { 2.0 * self.ln_distance(x) };
        -log(PI) - log(self.scale) - fall
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        let z = (x - self.loc) * (1.0 / self.scale);
        -short::ln_once(PI * self.scale) - short::ln(1.0 + z * z)
    }
}

impl Transform<f64> for Cauchy {
    type Of = Words;

    /// The tangent or, by one bit, the cotangent of an angle within ±π/4. The ratio is the ninth
    /// convergent of Lambert's continued fraction, which there is within 1e-18 of the tangent.
    #[inline(always)]
    fn transform(&self, word: u64) -> f64 {
        let angle = FRAC_PI_2 * (transform::uniform_open_from_word(word) - 0.5);
        let y = angle * angle;
        let sine =
            angle * ((34_459_425.0 - 4_729_725.0 * y) + y * y * (135_135.0 + y * (y - 990.0)));
        let cosine =
            (34_459_425.0 - 16_216_200.0 * y) + y * y * (945_945.0 + y * (45.0 * y - 13_860.0));
        let swap = (sine.to_bits() ^ cosine.to_bits()) & (word & 1).wrapping_neg();
        let ratio = f64::from_bits(sine.to_bits() ^ swap) / f64::from_bits(cosine.to_bits() ^ swap);
        finite(self.loc + self.scale * ratio)
    }
}

#[cfg(feature = "alloc")]
impl Cauchy {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        let (median, spread) = sample.centre_and_spread();
        Plan::new([Location(median, spread), Positive(spread)])
    }
}
