//! The generalised Pareto distribution.

use super::prelude::*;
use crate::special::extreme_value::Stretch;

/// The limit of excesses over a threshold, with P(X > x) = (1 + shape z)^(-1 / shape) at
/// z = (x - loc) / scale ≥ 0. A shape of 0 gives the exponential distribution.
///
/// ```
/// let claim = buffon_dist::GeneralizedPareto::new(10.0, 2.0, 0.5)?;
/// assert!((claim.sf(14.0) - 0.25).abs() < 1e-15);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct GeneralizedPareto {
    loc: f64,
    scale: f64,
    shape: f64,
}

impl GeneralizedPareto {
    /// A positive `shape` (ξ) gives a heavy right tail, and a negative one an upper end. SciPy's `genpareto`
    /// has the same sign.
    ///
    /// # Errors
    /// Unless `loc` is finite, `scale` positive and finite, and `shape` within ±1000.
    #[inline]
    pub fn new(loc: f64, scale: f64, shape: f64) -> Result<Self, Error> {
        let check = Check("generalized_pareto");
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
    GeneralizedPareto::new(loc: f64, scale: f64, shape: f64) -> Continuous,
    name: "generalized_pareto",
    drawn_by: "a transform",
    fitted_to: Real,
    cases: "1 2 0.1; 0 1 0; 2.5 0.3 -0.3; 0 1 1.5; 0 2 -2",
}

impl Law for GeneralizedPareto {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        self.loc..=if self.shape < 0.0 { self.stretch().end() } else { f64::INFINITY }
    }

    fn tails_within(&self, x: f64) -> Tails {
        Tails::from_hazard(self.stretch().source(x), || ln_ratio(x - self.loc, self.scale))
    }

    fn invert(&self, level: Level) -> f64 {
        self.stretch().image(-level.ln(Side::Upper))
    }

    fn moments(&self) -> Moments {
        let excess = self.scale / (1.0 - self.shape);
        let variance = excess * (excess / (1.0 - 2.0 * self.shape));
        ((self.shape < 1.0).then_some(self.loc + excess), (self.shape < 0.5).then_some(variance))
    }

    fn likeliest(&self) -> Option<f64> {
        (self.shape != -1.0)
            .then(|| if self.shape > -1.0 { self.loc } else { self.stretch().end() })
    }

    fn higher_moments(&self) -> Moments {
        higher_moments(self.shape)
    }

    fn mean_surprise(&self) -> Option<f64> {
        Some(1.0 + self.shape + log(self.scale))
    }

    #[inline(always)]
    fn short_split(&self, x: f64) -> Split {
        Split::of_hazard(self.stretch().short_source(x))
    }

    #[inline(always)]
    fn short_quantile(&self, level: Split) -> f64 {
        self.stretch().short_image(level.hazard())
    }
}

impl DensityLaw for GeneralizedPareto {
    fn ln_density_within(&self, x: f64) -> f64 {
        match self.stretch().source(x) {
            f64::INFINITY => ln_density_at_zero(2.0 + self.shape, -log(self.scale)),
            y => -(1.0 + self.shape) * y - log(self.scale),
        }
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        -short::ln_once(self.scale)
            - (1.0 + self.shape) * only_if(x >= self.loc, self.stretch().short_source(x))
    }
}

impl Transform<f64> for GeneralizedPareto {
    type Of = Exponentials;

    #[inline(always)]
    fn transform(&self, e: f64) -> f64 {
        let (low, high) = self.bounds().into_inner();
        self.stretch().draw(e, low, high)
    }
}

#[cfg(feature = "alloc")]
impl GeneralizedPareto {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        let (low, [median, upper]) = (sample.low, [0.5, 0.75].map(|p| sample.rough_quantile(p)));
        let shape = log((upper - median) / (median - low)) / LN_2;
        let shape = if shape.is_finite() { shape.clamp(-0.4, 5.0) } else { 0.0 };
        let excess = if median > low { median - low } else { sample.mean - low };
        let scale = excess / Stretch { loc: 0.0, scale: 1.0, shape }.image(LN_2);
        let unknowns = [Edge(low), Positive(scale), Signed(shape)];
        Plan { is_unbounded: |point| point[2] < -1.0, ..Plan::new(unknowns) }
    }
}

pub(super) fn higher_moments(shape: f64) -> Moments {
    let [second, third, fourth] = [2.0, 3.0, 4.0].map(|order| 1.0 - order * shape);
    let kurtosis = 3.0 * second * (3.0 + shape * (1.0 + 2.0 * shape)) / (third * fourth) - 3.0;
    let skewness = 2.0 * (1.0 + shape) * sqrt(second) / third;
    ((third > 0.0).then_some(skewness), (fourth > 0.0).then_some(kurtosis))
}
