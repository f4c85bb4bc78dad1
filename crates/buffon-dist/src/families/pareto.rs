//! The Pareto distribution.

use super::prelude::*;

/// The Pareto distribution, with P(X > x) = (scale / x)^shape for x ≥ scale.
#[derive(Clone, Copy, PartialEq)]
pub struct Pareto {
    scale: f64,
    shape: f64,
}

impl Pareto {
    /// Starting at `scale`, with tail index `shape`.
    ///
    /// # Errors
    /// Unless both are positive and finite, and `shape` at least 1e-308.
    #[inline]
    pub fn new(scale: f64, shape: f64) -> Result<Self, Error> {
        let check = Check("pareto");
        check.positive("scale", scale)?;
        check.invertible("shape", shape)?;
        Ok(Self { scale, shape })
    }
}

family! {
    Pareto::new(scale: f64, shape: f64) -> Continuous,
    name: "pareto",
    drawn_by: "a transform",
    fitted_to: Positive,
    cases: "2.5 3; 1e-6 0.01; 3 1e4",
}

impl Law for Pareto {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        self.scale..=f64::INFINITY
    }

    fn tails_within(&self, x: f64) -> Tails {
        let ln_z = ln_ratio(x, self.scale);
        Tails::from_hazard(self.shape * ln_z, || log(self.shape) + log(ln_z))
    }

    fn invert(&self, level: Level) -> f64 {
        let root = exp(-0.5 * level.ln(Side::Upper) / self.shape);
        self.scale * root * root
    }

    fn moments(&self) -> Moments {
        let Self { scale, shape } = *self;
        let excess = scale / (shape - 1.0);
        (
            (shape > 1.0).then_some(scale + excess),
            (shape > 2.0).then_some(excess * excess * (shape / (shape - 2.0))),
        )
    }

    fn likeliest(&self) -> Option<f64> {
        Some(self.scale)
    }

    fn higher_moments(&self) -> Moments {
        // It is a generalised Pareto distribution.
        super::generalized_pareto::higher_moments(1.0 / self.shape)
    }

    fn mean_surprise(&self) -> Option<f64> {
        Some(1.0 + 1.0 / self.shape + ln_ratio(self.scale, self.shape))
    }

    #[inline(always)]
    fn short_split(&self, x: f64) -> Split {
        Split::of_hazard(self.shape * short::ln_1p((x - self.scale) * (1.0 / self.scale)))
    }

    #[inline(always)]
    fn short_quantile(&self, level: Split) -> f64 {
        self.scale * short::exp(level.hazard() * (1.0 / self.shape))
    }
}

impl DensityLaw for Pareto {
    fn ln_density_within(&self, x: f64) -> f64 {
        ln_density(self.scale, self.shape, x)
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        let ln_z = only_if(x >= self.scale, short::ln_1p((x - self.scale) * (1.0 / self.scale)));
        short::ln_once(self.shape / self.scale) - (self.shape + 1.0) * ln_z
    }
}

impl Transform<f64> for Pareto {
    type Of = Exponentials;

    #[inline(always)]
    fn transform(&self, e: f64) -> f64 {
        draw_from(self.scale, self.shape, e)
    }
}

#[cfg(feature = "alloc")]
impl Pareto {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        let low = sample.low;
        let rise = sample.mean_of(
            #[inline(always)]
            move |x| math::ln(x / low),
        );
        let rise = if rise.is_finite() { rise } else { sample.logarithms().0 - log(low) };
        Plan::new([Edge(low), Positive(1.0 / rise)]).like([low * exp(rise); 2])
    }
}

fn ln_density<F: Real>(scale: F, shape: F, x: F) -> F {
    ln_ratio(shape, x) - shape * ln_ratio(x, scale)
}

#[inline(always)]
fn draw_from<F: Real>(scale: F, shape: F, e: F) -> F {
    let power = e / shape;
    // Two factors, since a small scale may bring an overflowing power back into range.
    let root = lanes::exp(F::of(0.5) * power);
    at_most(scale * root * root, F::MAX)
}

twin! {
    ParetoF32::new(scale: f32, shape: f32) of Pareto,
    ln_pdf(x: f32 in scale..=f32::MAX) = ln_density(scale, shape, x),
}

impl ParetoF32 {
    /// As [`Pareto::new`].
    ///
    /// # Errors
    /// Unless `shape` is from 1e-15 to 1e15, and `scale` positive and finite.
    #[inline]
    pub fn new(scale: f32, shape: f32) -> Result<Self, Error> {
        let check = Check("pareto");
        check.single_shape("shape", shape)?;
        check.positive("scale", scale)?;
        Ok(Self { scale, shape })
    }
}

impl Transform<f32> for ParetoF32 {
    type Of = Exponentials;

    #[inline(always)]
    fn transform(&self, e: f32) -> f32 {
        draw_from(self.scale, self.shape, e)
    }
}
