//! The Lévy distribution.

use super::prelude::*;
use crate::special::gaussian::central_erf_inv;
use crate::special::polygamma::EULER;

/// The distribution of loc + scale / Z² for a standard normal Z: the time that a Brownian motion
/// takes to reach a level. It has no mean.
///
/// ```
/// let wait = buffon_dist::Levy::new(0.0, 1.0)?;
/// assert!((wait.median() - 2.198109338317732).abs() < 1e-14);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct Levy {
    loc: f64,
    scale: f64,
}

impl Levy {
    /// Starting at `loc`, stretched by `scale`.
    ///
    /// # Errors
    /// Unless `loc` is finite, and `scale` positive and finite.
    #[inline]
    pub fn new(loc: f64, scale: f64) -> Result<Self, Error> {
        let check = Check("levy");
        check.finite("loc", loc)?;
        check.positive("scale", scale)?;
        Ok(Self { loc, scale })
    }

    /// The |Z| that gives x.
    fn score(&self, x: f64) -> f64 {
        sqrt(self.scale) / self.root_of_offset(x)
    }

    fn root_of_offset(&self, x: f64) -> f64 {
        let offset = x - self.loc;
        if offset.is_finite() { sqrt(offset) } else { 2.0 * sqrt(0.25 * x - 0.25 * self.loc) }
    }
}

family! {
    Levy::new(loc: f64, scale: f64) -> Continuous,
    name: "levy",
    drawn_by: "a normal",
    fitted_to: Real,
    cases: "0 1; -7 1e-6",
}

impl Law for Levy {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        self.loc..=f64::INFINITY
    }

    fn tails_within(&self, x: f64) -> Tails {
        match self.score(x) {
            z @ ..0.7 => Tails::new(Side::Upper, erf(FRAC_1_SQRT_2 * z)),
            z => Tails::from_ln(Side::Lower, gaussian::tails(z).ln(Side::Upper) + LN_2),
        }
    }

    fn invert(&self, level: Level) -> f64 {
        let z = match level.side {
            Side::Lower => {
                gaussian::quantile(Level::new(Side::Upper, (0.5 * level.p).max(f64::from_bits(1))))
            }
            Side::Upper => central_erf_inv(level.p) / FRAC_1_SQRT_2,
        };
        self.loc + self.scale / z / z
    }

    fn moments(&self) -> Moments {
        (None, None)
    }

    fn likeliest(&self) -> Option<f64> {
        Some(self.loc + self.scale / 3.0)
    }

    fn mean_surprise(&self) -> Option<f64> {
        Some(0.5 * (1.0 + 3.0 * EULER + log(16.0 * PI)) + log(self.scale))
    }

    #[inline(always)]
    fn short_split(&self, x: f64) -> Split {
        let below =
            2.0 * short::normal_split(sqrt(self.scale / only_if(x > self.loc, x - self.loc))).above;
        // The upper tail is a complement, which must keep its digits.
        Split { below, above: 1.0 - only_if(below <= 0.97, below) }
    }

    #[inline(always)]
    fn short_quantile(&self, level: Split) -> f64 {
        let z = short::normal_distance(level.mirrored().hazard());
        self.loc + self.scale / only_if(level.below >= 1e-17, z * z)
    }
}

impl DensityLaw for Levy {
    fn ln_density_within(&self, x: f64) -> f64 {
        if x == self.loc {
            return f64::NEG_INFINITY;
        }
        gaussian::ln_pdf(self.score(x)) + 0.5 * log(self.scale) - 3.0 * log(self.root_of_offset(x))
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        let square = self.scale / (x - self.loc);
        (-LN_SQRT_TAU - short::ln_once(self.scale)) + 1.5 * short::ln(square) - 0.5 * square
    }
}

impl Transform<f64> for Levy {
    type Of = Normals;

    #[inline(always)]
    fn transform(&self, z: f64) -> f64 {
        finite(self.loc + self.scale / (z * z))
    }
}

#[cfg(feature = "alloc")]
impl Levy {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        let (median, spread) = sample.centre_and_spread();
        let scale = 0.5 * (median - sample.low).max(1e-3 * spread);
        Plan::new([Below(sample.low, 0.1 * scale), Positive(scale)])
    }
}
