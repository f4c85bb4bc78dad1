//! The checks that constructors share.

use core::ops::{Bound, RangeBounds};

use super::Error;
use crate::special::real::Real;

/// Checks the parameters of the family that it names.
#[derive(Clone, Copy)]
pub(crate) struct Check(pub &'static str);

impl Check {
    #[inline]
    pub fn that(
        self,
        holds: bool,
        name: &'static str,
        value: impl Real,
        allowed: &'static str,
    ) -> Result<(), Error> {
        let refusal = || Error::Parameter { family: self.0, name, value: value.into(), allowed };
        if holds { Ok(()) } else { Err(refusal()) }
    }

    #[inline]
    pub fn count(
        self,
        holds: bool,
        name: &'static str,
        value: u64,
        allowed: &'static str,
    ) -> Result<(), Error> {
        if holds { Ok(()) } else { Err(Error::Count { family: self.0, name, value, allowed }) }
    }

    #[inline]
    pub fn finite<F: Real>(self, name: &'static str, value: F) -> Result<(), Error> {
        self.that(value.magnitude() <= F::MAX, name, value, "finite")
    }

    #[inline]
    pub fn positive<F: Real>(self, name: &'static str, value: F) -> Result<(), Error> {
        self.that(value > F::of(0.0) && value <= F::MAX, name, value, "positive and finite")
    }

    /// For a scale that may be 0, which leaves all the mass at one point.
    #[inline]
    pub fn spread<F: Real>(self, name: &'static str, value: F) -> Result<(), Error> {
        self.that((F::of(0.0)..=F::MAX).contains(&value), name, value, "finite and not negative")
    }

    /// For a parameter whose reciprocal or half is taken, and must stay finite and positive.
    #[inline]
    pub fn invertible(self, name: &'static str, value: f64) -> Result<(), Error> {
        let holds = (1e-308..=f64::MAX).contains(&value);
        self.that(holds, name, value, "positive (at least 1e-308) and finite")
    }

    /// For a shape, which the special functions add to others and multiply by small factors.
    #[inline]
    pub fn shape(self, name: &'static str, value: f64) -> Result<(), Error> {
        self.that(value > 0.0 && value <= 1e300, name, value, "positive and at most 1e300")
    }

    /// For degrees of freedom, which are twice a shape.
    #[inline]
    pub fn freedom(self, name: &'static str, value: f64) -> Result<(), Error> {
        let holds = (1e-300..=1e300).contains(&value);
        self.that(holds, name, value, "positive, from 1e-300 to 1e300")
    }

    /// For a shape that may also be 0.
    #[inline]
    pub fn shape_or_zero(self, name: &'static str, value: f64) -> Result<(), Error> {
        self.that((0.0..=1e300).contains(&value), name, value, "positive and at most 1e300, or 0")
    }

    /// For degrees of freedom that may also be infinite.
    #[inline]
    pub fn freedom_or_infinity(self, name: &'static str, value: f64) -> Result<(), Error> {
        let holds = (1e-300..=1e300).contains(&value) || value == f64::INFINITY;
        self.that(holds, name, value, "positive, from 1e-300 to 1e300, or infinite")
    }

    /// For a parameter that a method serves only over this range.
    #[inline]
    pub fn moderate(self, name: &'static str, value: f64) -> Result<(), Error> {
        self.that((1e-3..=1e15).contains(&value), name, value, "from 0.001 to 1e15")
    }

    /// [`invertible`](Self::invertible) in `f32`.
    #[inline]
    pub fn single_invertible(self, name: &'static str, value: f32) -> Result<(), Error> {
        let holds = (1e-38..=f32::MAX).contains(&value);
        self.that(holds, name, value, "positive (at least 1e-38) and finite")
    }

    /// For a shape in `f32`, whose products and ratios must stay in range.
    #[inline]
    pub fn single_shape(self, name: &'static str, value: f32) -> Result<(), Error> {
        self.that((1e-15..=1e15).contains(&value), name, value, "positive, from 1e-15 to 1e15")
    }

    /// For a support's two ends and the mode between them.
    #[inline]
    pub fn peaked<F: Real>(self, min: F, mode: F, max: F) -> Result<(), Error> {
        self.finite("min", min)?;
        let has_width = max > min && max - min <= F::MAX;
        self.that(has_width, "max", max, "above min, by a finite distance")?;
        self.that((min..=max).contains(&mode), "mode", mode, "between min and max")
    }

    /// For the slice that takes one result for each of `inputs`.
    #[inline]
    pub fn room(self, inputs: usize, outputs: usize) -> Result<(), Error> {
        self.count(inputs == outputs, "the output's length", outputs as u64, "that of the input")
    }

    /// The ends of an interval of positive length. They may be infinite.
    pub fn interval(self, interval: impl RangeBounds<f64>) -> Result<[f64; 2], Error> {
        let [low, high] = ends_of(&interval);
        self.that(low < f64::INFINITY, "the interval's lower end", low, "a number below infinity")?;
        self.that(high > low, "the interval's upper end", high, "above its lower end")?;
        Ok([low, high])
    }

    #[inline]
    pub fn probability<F: Real>(self, name: &'static str, value: F) -> Result<(), Error> {
        self.that((F::of(0.0)..=F::of(1.0)).contains(&value), name, value, "between 0 and 1")
    }
}

/// The ends of an interval, whether it includes them or not.
pub(crate) fn ends_of(interval: &impl RangeBounds<f64>) -> [f64; 2] {
    let end = |bound: Bound<&f64>, absent: f64| match bound {
        Bound::Included(&x) | Bound::Excluded(&x) => x,
        Bound::Unbounded => absent,
    };
    [end(interval.start_bound(), f64::NEG_INFINITY), end(interval.end_bound(), f64::INFINITY)]
}
