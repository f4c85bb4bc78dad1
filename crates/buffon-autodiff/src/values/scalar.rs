//! One number of a tape.

use core::cmp::Ordering;
use core::fmt;

use crate::Tape;
use crate::record::{CONSTANT, Single};

/// A number that carries its dependence on the point. It has the operators and the functions of an
/// `f64`, and compares with one.
///
/// ```
/// use buffon_autodiff::Differentiable;
///
/// let mut huber = Differentiable::new(|point| {
///     let x = point.at(0).abs();
///     if x < 1.0 { 0.5 * x * x } else { x - 0.5 }
/// });
/// let mut slope = [0.0];
/// assert_eq!((huber.gradient(&[-3.0], &mut slope)?, slope), (2.5, [-1.0]));
/// # Ok::<(), buffon_autodiff::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Scalar<'t> {
    pub(crate) tape: Tape<'t>,
    pub(crate) single: Single,
}

impl<'t> Scalar<'t> {
    /// The plain number. What is computed from that has no derivative.
    #[inline]
    pub fn value(self) -> f64 {
        self.single.value
    }

    /// The tape that it is of.
    #[inline]
    pub fn tape(self) -> Tape<'t> {
        self.tape
    }

    /// A function of your own, which returns its value and its derivative.
    #[inline]
    pub fn map_with_slope(self, function: impl FnOnce(f64) -> (f64, f64)) -> Self {
        Self { single: self.single.chain(function(self.value())), ..self }
    }

    /// A function of two scalars, from its value and its derivatives by them.
    #[inline]
    pub(crate) fn join(self, other: Self, value: f64, slopes: [f64; 2]) -> Self {
        let (a, b) = (self.single, other.single);
        let single = match (a.slot, b.slot) {
            (_, CONSTANT) => a.chain((value, slopes[0])),
            (CONSTANT, _) => b.chain((value, slopes[1])),
            _ => self.tape.record().combine(value, [(a, slopes[0]), (b, slopes[1])]),
        };
        Self { single, ..self }
    }
}

impl PartialEq for Scalar<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.value() == other.value()
    }
}

impl PartialOrd for Scalar<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.value().partial_cmp(&other.value())
    }
}

impl PartialEq<f64> for Scalar<'_> {
    fn eq(&self, other: &f64) -> bool {
        self.value() == *other
    }
}

impl PartialOrd<f64> for Scalar<'_> {
    fn partial_cmp(&self, other: &f64) -> Option<Ordering> {
        self.value().partial_cmp(other)
    }
}

impl fmt::Debug for Scalar<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value().fmt(f)
    }
}
