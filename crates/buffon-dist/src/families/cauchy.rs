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
            Tails::scaled(Side::of(z), 1.0 / PI, -ln_distance(self.loc, self.scale, x))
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
        ln_density(self.loc, self.scale, x)
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        let z = (x - self.loc) * (1.0 / self.scale);
        -short::ln_once(PI * self.scale) - short::ln(1.0 + z * z)
    }
}

impl Transform<f64> for Cauchy {
    type Of = Words;

    #[inline(always)]
    fn transform(&self, word: u64) -> f64 {
        let angle = FRAC_PI_2 * (transform::uniform_open_from_word(word) - 0.5);
        finite(self.loc + self.scale * tangent_or_cotangent(angle, (word & 1).wrapping_neg()))
    }
}

#[cfg(feature = "alloc")]
impl Cauchy {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        let (median, spread) = sample.centre_and_spread();
        Plan::new([Location(median, spread), Positive(spread)])
    }
}

/// ln |z|, for a z that may overflow.
fn ln_distance<F: Real>(loc: F, scale: F, x: F) -> F {
    ln_ratio((F::of(0.5) * x - F::of(0.5) * loc).magnitude(), scale) + F::of(LN_2)
}

fn ln_density<F: Real>(loc: F, scale: F, x: F) -> F {
    let z = standardise(x, loc, scale);
    let fall = if z.magnitude() < F::either(1e150, 1e18) {
        log1p(z * z)
    } else {
        F::of(2.0) * ln_distance(loc, scale, x)
    };
    -log(F::of(PI)) - log(scale) - fall
}

/// The second if all bits of `mask` are set, for an angle within ±π/4. The ratio is the ninth
/// convergent of Lambert's continued fraction, which there is within 1e-18 of the tangent.
#[inline(always)]
fn tangent_or_cotangent<F: Real>(angle: F, mask: F::Word) -> F {
    let y = angle * angle;
    let sine = angle
        * ((F::of(34_459_425.0) - F::of(4_729_725.0) * y)
            + y * y * (F::of(135_135.0) + y * (y - F::of(990.0))));
    let cosine = (F::of(34_459_425.0) - F::of(16_216_200.0) * y)
        + y * y * (F::of(945_945.0) + y * (F::of(45.0) * y - F::of(13_860.0)));
    let swap = (sine.bits() ^ cosine.bits()) & mask;
    F::with_bits(sine.bits() ^ swap) / F::with_bits(cosine.bits() ^ swap)
}

twin! {
    /// Draws reach 2.7e9 scales from `loc`.
    CauchyF32::new(loc: f32, scale: f32) of Cauchy,
    ln_pdf(x: f32 in LINE_F32) = ln_density(loc, scale, x),
}

impl CauchyF32 {
    /// As [`Cauchy::new`].
    ///
    /// # Errors
    /// Unless both are finite, and `scale` is positive.
    #[inline]
    pub fn new(loc: f32, scale: f32) -> Result<Self, Error> {
        let check = Check("cauchy");
        check.finite("loc", loc)?;
        check.positive("scale", scale)?;
        Ok(Self { loc, scale })
    }
}

impl Transform<f32> for CauchyF32 {
    type Of = ShortWords;

    #[inline(always)]
    fn transform(&self, word: u32) -> f32 {
        // A small angle, which makes a far draw, keeps all the word's bits.
        let angle = (word | 1).cast_signed() as f32 * (FRAC_PI_2 / 4_294_967_296.0) as f32;
        finite(self.loc + self.scale * tangent_or_cotangent(angle, (word & 1).wrapping_neg()))
    }
}
