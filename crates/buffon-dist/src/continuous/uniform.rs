//! The continuous uniform distribution.

use core::ops::RangeInclusive;

use buffon_core::transform;
use libm::log;

use crate::Error;
use crate::error::Check;
use crate::family::{continuous, parameters, transformed};
use crate::law::{ContinuousLaw, Moments};
use crate::sampling::block::at_most;
use crate::tails::{Level, Side, Tails};

/// The uniform distribution on [a, b), with density 1 / (b - a).
///
/// Draws lie on a grid of 2⁵² points, and never equal `b`.
#[derive(Clone, Copy, PartialEq)]
pub struct Uniform {
    a: f64,
    b: f64,
    /// The float below b, which stands in for a draw that rounds up.
    last: f64,
}

impl Uniform {
    /// From `a` to `b`.
    ///
    /// # Errors
    /// Unless `a` is below `b`, and both and their distance are finite.
    #[inline]
    pub fn new(a: f64, b: f64) -> Result<Self, Error> {
        let check = Check("uniform");
        check.finite("a", a)?;
        check.that(b > a && b - a <= f64::MAX, "b", b, "above a, by a finite distance")?;
        Ok(Self { a, b, last: b.next_down() })
    }
}

parameters!(Uniform::new(a: f64, b: f64));
continuous!(Uniform);

impl ContinuousLaw for Uniform {
    fn bounds(&self) -> RangeInclusive<f64> {
        self.a..=self.b
    }

    fn ln_density_within(&self, _: f64) -> f64 {
        -log(self.b - self.a)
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
}

impl Uniform {
    #[inline(always)]
    fn transform(&self, word: u64) -> f64 {
        at_most(self.a + (self.b - self.a) * transform::uniform_from_word(word), self.last)
    }
}

transformed!(Uniform => f64, from Words);
