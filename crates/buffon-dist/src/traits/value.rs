//! The two types of value that a univariate distribution has.

use core::fmt::Debug;

use crate::variates::block::finite;

/// `f64` or `u64`, for code that serves real numbers and counts alike. It is sealed.
pub trait Value: Copy + PartialOrd + Debug + Ordered {
    /// The nearest float.
    fn to_f64(self) -> f64;
}

/// What searches need of a value. It cannot be named outside the crate.
#[doc(hidden)]
pub trait Ordered: Sized {
    const IS_COUNT: bool;

    /// The position among all values of the type, so that neighbours differ by 1.
    fn rank(self) -> u64;

    fn from_rank(rank: u64) -> Self;

    fn nearest(x: f64) -> Self;

    /// For a float that is a value of the type; a count must be below 2⁶³.
    fn exactly(x: f64) -> Self;

    /// The same slice, if these are floats.
    fn as_reals(values: &[Self]) -> Option<&[f64]>;

    /// `other - self`, kept finite.
    fn gap_to(self, other: Self) -> f64;

    /// The finite value nearest `self + step`.
    fn moved_by(self, step: f64) -> Self;

    /// The finite value nearest the sum.
    fn plus(self, other: Self) -> Self;

    /// Whether this stands for the absence of an end to a support.
    fn is_unbounded(&self) -> bool;
}

impl Value for f64 {
    #[inline]
    fn to_f64(self) -> f64 {
        self
    }
}

const RANK_OF_ZERO: u64 = 1 << 63;

impl Ordered for f64 {
    const IS_COUNT: bool = false;

    fn rank(self) -> u64 {
        let steps = self.abs().to_bits();
        if self < 0.0 { RANK_OF_ZERO - steps } else { RANK_OF_ZERO + steps }
    }

    fn from_rank(rank: u64) -> f64 {
        let magnitude = f64::from_bits(rank.abs_diff(RANK_OF_ZERO));
        if rank < RANK_OF_ZERO { -magnitude } else { magnitude }
    }

    fn nearest(x: f64) -> f64 {
        x
    }

    #[inline(always)]
    fn exactly(x: f64) -> f64 {
        x
    }

    fn as_reals(values: &[f64]) -> Option<&[f64]> {
        Some(values)
    }

    fn gap_to(self, other: f64) -> f64 {
        finite(other - self)
    }

    #[inline]
    fn moved_by(self, step: f64) -> f64 {
        finite(self + step)
    }

    #[inline]
    fn plus(self, other: f64) -> f64 {
        finite(self + other)
    }

    fn is_unbounded(&self) -> bool {
        self.is_infinite()
    }
}

impl Value for u64 {
    #[inline]
    fn to_f64(self) -> f64 {
        self as f64
    }
}

impl Ordered for u64 {
    const IS_COUNT: bool = true;

    #[inline]
    fn rank(self) -> u64 {
        self
    }

    fn from_rank(rank: u64) -> u64 {
        rank
    }

    fn nearest(x: f64) -> u64 {
        libm::round(x) as u64
    }

    #[inline(always)]
    fn exactly(x: f64) -> u64 {
        x as i64 as u64
    }

    fn as_reals(_: &[u64]) -> Option<&[f64]> {
        None
    }

    fn gap_to(self, other: u64) -> f64 {
        self.abs_diff(other) as f64 * if other < self { -1.0 } else { 1.0 }
    }

    fn moved_by(self, step: f64) -> u64 {
        let steps = Self::nearest(step.abs());
        if step < 0.0 { self.saturating_sub(steps) } else { self.saturating_add(steps) }
    }

    #[inline]
    fn plus(self, other: u64) -> u64 {
        self.saturating_add(other)
    }

    fn is_unbounded(&self) -> bool {
        *self == u64::MAX
    }
}

/// `x`, brought between two bounds.
#[inline(always)]
pub(crate) fn within<V: Value>(x: V, low: V, high: V) -> V {
    match () {
        () if x > high => high,
        () if x >= low => x,
        () => low,
    }
}
