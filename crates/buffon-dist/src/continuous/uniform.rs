//! The continuous uniform distribution.

use core::ops::RangeInclusive;

use buffon_core::transform;
use libm::log;

use crate::Error;
use crate::error::Check;
use crate::family::{continuous, parameters, transformed};
use crate::law::{ContinuousLaw, Moments};
use crate::tails::{Level, Side, Tails};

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
        let check = Check("uniform");
        check.finite("a", a)?;
        check.that(b >= a && b - a <= f64::MAX, "b", b, "at least a, within a finite distance")?;
        let rounds_up = a < b && a + (b - a) * (1.0 - f64::EPSILON) >= b;
        Ok(Self { a, b, reach: if rounds_up { b.next_down() - a } else { b - a } })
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
        self.a + self.reach * transform::uniform_from_word(word)
    }
}

transformed!(Uniform => f64, from Words);
