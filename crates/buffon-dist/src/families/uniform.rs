//! The continuous uniform distribution.

use super::prelude::*;

/// The uniform distribution on [a, b), with density 1 / (b - a).
///
/// Draws lie on a grid of 2⁵² points, and never equal `b`.
#[derive(Clone, Copy, PartialEq)]
pub struct Uniform {
    a: f64,
    b: f64,
    /// b - a, or an ulp of b less where a draw could otherwise round up to b.
    reach: f64,
}

impl Uniform {
    /// From `a` to `b`. If they are equal, all the mass is at that point.
    ///
    /// # Errors
    /// Unless `a` is at most `b`, and both and their distance are finite.
    #[inline]
    pub fn new(a: f64, b: f64) -> Result<Self, Error> {
        // This passes all that is ordinary: no draw rounds up, and nothing is NaN or infinite.
        if (a < b) & (a + (b - a) * (1.0 - f64::EPSILON) < b) {
            return Ok(Self { a, b, reach: b - a });
        }
        let check = Check("uniform");
        check.finite("a", a)?;
        check.that(b >= a && b - a <= f64::MAX, "b", b, "at least a, within a finite distance")?;
        Ok(Self { a, b, reach: if a < b { b.next_down() - a } else { 0.0 } })
    }
}

family! {
    Uniform::new(a: f64, b: f64) -> Continuous,
    name: "uniform",
    drawn_by: "scaling",
    fitted_to: Real,
    cases: "0 1; -3 7.5; 1e9 1000000001; -1e300 1e300",
}

impl Law for Uniform {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        self.a..=self.b
    }

    fn tails_within(&self, x: f64) -> Tails {
        Tails::shares(x - self.a, self.b - x, self.b - self.a)
    }

    fn invert(&self, level: Level) -> f64 {
        let distance = level.p * (self.b - self.a);
        if level.side == Side::Lower { self.a + distance } else { self.b - distance }
    }

    fn moments(&self) -> Moments {
        let width = self.b - self.a;
        (Some(self.a.midpoint(self.b)), Some(width / 12.0 * width))
    }

    fn higher_moments(&self) -> Moments {
        (Some(0.0), Some(-1.2))
    }

    fn mean_surprise(&self) -> Option<f64> {
        Some(log(self.b - self.a))
    }

    #[inline(always)]
    fn short_split(&self, x: f64) -> Split {
        let width = self.b - self.a;
        Split { below: (x - self.a) / width, above: (self.b - x) / width }
    }

    #[inline(always)]
    fn short_quantile(&self, level: Split) -> f64 {
        // Measured from the nearer end, whose digits it keeps.
        let width = self.b - self.a;
        pick(level.below <= level.above, self.a + level.below * width, self.b - level.above * width)
    }
}

impl DensityLaw for Uniform {
    fn ln_density_within(&self, _: f64) -> f64 {
        -log(self.b - self.a)
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        only_if(is_between(x, self.a, self.b), -short::ln_once(self.b - self.a))
    }
}

impl Transform<f64> for Uniform {
    type Of = Words;

    #[inline(always)]
    fn transform(&self, word: u64) -> f64 {
        self.a + self.reach * transform::uniform_from_word(word)
    }
}

#[cfg(feature = "alloc")]
impl Uniform {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        Plan::new([Edge(sample.low), Edge(sample.high)]).like([sample.low, sample.high])
    }
}

twin! {
    /// Draws lie on a grid of 2²³ points in [a, b).
    UniformF32::new(a: f32, b: f32; last: f32) of Uniform,
    ln_pdf(x: f32 in a..=b) = -log(b - a),
}

impl UniformF32 {
    /// From `a` to `b`.
    ///
    /// # Errors
    /// Unless `a` is at most `b`, and both and their distance are finite.
    #[inline]
    pub fn new(a: f32, b: f32) -> Result<Self, Error> {
        let check = Check("uniform");
        check.finite("a", a)?;
        check.that(b >= a && b - a <= f32::MAX, "b", b, "at least a, within a finite distance")?;
        // The float below b stands in for a draw that rounds up.
        Ok(Self { a, b, last: b.next_down().max(a) })
    }
}

impl Transform<f32> for UniformF32 {
    type Of = Uniforms;

    #[inline(always)]
    fn transform(&self, u: f32) -> f32 {
        at_most(self.a + (self.b - self.a) * u, self.last)
    }
}
