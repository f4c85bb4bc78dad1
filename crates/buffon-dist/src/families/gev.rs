//! The generalised extreme value distribution.

use super::prelude::*;
use crate::special::extreme_value::{Stretch, ln_mean_power, relative_spread, shape_of_power};
use crate::special::polygamma::EULER;

/// The limit of maxima, with P(X ≤ x) = exp(-(1 + shape z)^(-1 / shape)) at z = (x - loc) / scale. A
/// shape of 0 gives the Gumbel distribution.
///
/// ```
/// let yearly_high = buffon_dist::Gev::new(3.9, 0.2, -0.05)?;
/// let once_a_century = yearly_high.isf(0.01)?;
/// assert!((once_a_century - 4.722).abs() < 1e-3);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct Gev {
    loc: f64,
    scale: f64,
    shape: f64,
}

impl Gev {
    /// A positive `shape` (ξ) gives a heavy right tail, and a negative one an upper end. SciPy's `genextreme`
    /// has the opposite sign.
    ///
    /// # Errors
    /// Unless `loc` is finite, `scale` positive and finite, and `shape` within ±1000.
    #[inline]
    pub fn new(loc: f64, scale: f64, shape: f64) -> Result<Self, Error> {
        let check = Check("gev");
        check.finite("loc", loc)?;
        check.positive("scale", scale)?;
        check.that(shape.abs() <= 1e3, "shape", shape, "within ±1000")?;
        Ok(Self { loc, scale, shape })
    }

    #[inline(always)]
    fn stretch(&self) -> Stretch {
        Stretch { loc: self.loc, scale: self.scale, shape: self.shape }
    }
}

family! {
    Gev::new(loc: f64, scale: f64, shape: f64) -> Continuous,
    name: "gev",
    drawn_by: "a transform",
    fitted_to: Real,
    cases: "1 2 0.1; 0 1 0; 2.5 0.3 -0.3; 0 1 1.5; 0 2 -2",
}

impl Law for Gev {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        let end = self.stretch().end();
        let low = if self.shape > 0.0 { end } else { f64::NEG_INFINITY };
        low..=if self.shape < 0.0 { end } else { f64::INFINITY }
    }

    fn tails_within(&self, x: f64) -> Tails {
        let y = self.stretch().source(x);
        Tails::from_hazard(exp(-y), || -y).mirrored()
    }

    fn invert(&self, level: Level) -> f64 {
        self.stretch().image(-log(-level.ln(Side::Lower)))
    }

    fn moments(&self) -> Moments {
        // A shape this small gives the limit at 0, to rounding.
        let h = if self.shape.abs() < 1e-100 { 1e-100 } else { -self.shape };
        let ln_mean = ln_mean_power(h);
        let sd = self.scale * exp(ln_mean) * (sqrt(expm1(relative_spread(h) * h * h)) / h);
        (
            (h > -1.0).then_some(self.loc - self.scale * (expm1(ln_mean) / h)),
            (h > -0.5).then_some(sd * sd),
        )
    }

    fn likeliest(&self) -> Option<f64> {
        Some(self.stretch().image(-log1p(self.shape.max(-1.0))))
    }

    fn higher_moments(&self) -> Moments {
        let (skewness, kurtosis) = shape_of_power(-self.shape);
        (skewness.map(|skewness| skewness * self.shape.signum()), kurtosis)
    }

    fn mean_surprise(&self) -> Option<f64> {
        Some(1.0 + EULER * (1.0 + self.shape) + log(self.scale))
    }

    #[inline(always)]
    fn short_split(&self, x: f64) -> Split {
        Split::of_hazard(short::exp(-self.stretch().short_source(x))).mirrored()
    }

    #[inline(always)]
    fn short_quantile(&self, level: Split) -> f64 {
        self.stretch().short_image(-short::ln(level.mirrored().hazard()))
    }
}

impl DensityLaw for Gev {
    fn ln_density_within(&self, x: f64) -> f64 {
        match self.stretch().source(x) {
            f64::NEG_INFINITY => f64::NEG_INFINITY,
            f64::INFINITY => ln_density_at_zero(2.0 + self.shape, -log(self.scale)),
            y => -exp(-y) - finite((1.0 + self.shape) * y) - log(self.scale),
        }
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        let y = self.stretch().short_source(x);
        -short::ln_once(self.scale) - (1.0 + self.shape) * y - short::exp(-y)
    }
}

impl Transform<f64> for Gev {
    type Of = Exponentials;

    #[inline(always)]
    fn transform(&self, e: f64) -> f64 {
        let (low, high) = self.bounds().into_inner();
        self.stretch().draw(-lanes::ln_normal(e), low, high)
    }
}

#[cfg(feature = "alloc")]
impl Gev {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        // Three quantiles whose Gumbel variates are ln 3 apart.
        let [low, median, high] = [0.125, 0.5, 0.794].map(|p| sample.rough_quantile(p));
        let shape = log((high - median) / (median - low)) / log(3.0);
        let shape = if shape.is_finite() { shape.clamp(-0.4, 5.0) } else { 0.0 };
        let standard = Self { loc: 0.0, scale: 1.0, shape };
        let [first, second, third] = [0.25, 0.5, 0.75].map(|p| standard.point_at(Side::Lower, p));
        let scale = 2.0 * sample.centre_and_spread().1 / (third - first);
        let unknowns = [Location(median - scale * second, scale), Positive(scale), Signed(shape)];
        Plan { is_unbounded: |point| point[2] < -1.0, ..Plan::new(unknowns) }
    }
}
