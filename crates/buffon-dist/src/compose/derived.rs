//! What a distribution made from others must supply, and its public face.

use core::ops::RangeInclusive;

use crate::law::Moments;
use crate::steps::{FAMILY_ROUNDING, step_at};
use crate::tails::{Level, Side, Tails};
use crate::value::{Ordered, within};
use crate::{InvalidProbability, Univariate, Value};

pub(super) trait Derived {
    type Point: Value;

    fn bounds(&self) -> RangeInclusive<Self::Point>;

    /// For x from the lower bound to below the upper one.
    fn tails_within(&self, x: Self::Point) -> Tails;

    /// Where there are steps, a guess will do.
    fn invert(&self, level: Level) -> Self::Point;

    fn moments(&self) -> Moments;

    /// Whether the quantile near `x` is to be settled by a search among steps.
    fn has_step_at(&self, _x: Self::Point) -> bool {
        Self::Point::IS_COUNT
    }

    /// How far rounding may take the tails, as [`step_at`] counts it.
    fn rounding(&self) -> f64 {
        4.0 * FAMILY_ROUNDING
    }

    fn tails(&self, x: Self::Point) -> Tails {
        let (low, high) = self.bounds().into_inner();
        match () {
            () if x.to_f64().is_nan() => Tails::NAN,
            () if x < low => Tails::BELOW,
            () if x >= high => Tails::ABOVE,
            () => self.tails_within(x),
        }
    }

    fn inverse(&self, side: Side, p: f64) -> Result<Self::Point, InvalidProbability> {
        Ok(self.point_at(side, InvalidProbability::check(p)?))
    }

    fn point_at(&self, side: Side, p: f64) -> Self::Point {
        let (level, (low, high)) = (Level::new(side, p), self.bounds().into_inner());
        if level.p == 0.0 {
            return if level.side == Side::Lower { low } else { high };
        }
        let x = within(self.invert(level), low, high);
        if !self.has_step_at(x) {
            return x;
        }
        let tails = |rank| self.tails(Ordered::from_rank(rank));
        let ranks = low.rank()..=high.rank();
        Ordered::from_rank(step_at(side, p, ranks, x.rank(), self.rounding(), &tails))
    }
}

/// Both tails of any distribution at `x`.
pub(super) fn tails_of<D: Univariate + ?Sized>(distribution: &D, x: D::Value) -> Tails {
    match distribution.cdf(x) {
        below if below < f64::MIN_POSITIVE => Tails::from_ln(Side::Lower, distribution.ln_cdf(x)),
        below if below <= 0.5 => Tails::new(Side::Lower, below),
        _ => match distribution.sf(x) {
            above if above < f64::MIN_POSITIVE => {
                Tails::from_ln(Side::Upper, distribution.ln_sf(x))
            }
            above => Tails::new(Side::Upper, above),
        },
    }
}

/// Whether `x` holds a share of its tail that a density would not give to a single float.
pub(super) fn jumps_at<D: Univariate<Value: Value> + ?Sized>(
    distribution: &D,
    x: D::Value,
) -> bool {
    let before = Ordered::from_rank(x.rank().saturating_sub(1));
    let [before, at] = [before, x].map(|x| tails_of(distribution, x));
    let side = Side::of(at.get(Side::Lower) - 0.5);
    (at.ln(side) - before.ln(side)).abs() > 1e-9
}

/// `quantile` or `isf`, for a `p` that only rounding can have taken out of [0, 1].
pub(crate) fn inverse_of<D: Univariate + ?Sized>(distribution: &D, side: Side, p: f64) -> D::Value {
    let p = p.clamp(0.0, 1.0);
    let found = if side == Side::Lower { distribution.quantile(p) } else { distribution.isf(p) };
    found.unwrap_or_else(|_| *distribution.support().start())
}

/// Implements `Univariate` from [`Derived`].
macro_rules! derived {
    ([$($generics:tt)+] $type:ty => $value:ty) => {
        impl<$($generics)+> $crate::Univariate for $type {
            type Value = $value;

            fn cdf(&self, x: $value) -> f64 { self.tails(x).get($crate::tails::Side::Lower) }
            fn sf(&self, x: $value) -> f64 { self.tails(x).get($crate::tails::Side::Upper) }
            fn ln_cdf(&self, x: $value) -> f64 { self.tails(x).ln($crate::tails::Side::Lower) }
            fn ln_sf(&self, x: $value) -> f64 { self.tails(x).ln($crate::tails::Side::Upper) }
            fn quantile(&self, p: f64) -> Result<$value, $crate::InvalidProbability> { self.inverse($crate::tails::Side::Lower, p) }
            fn isf(&self, p: f64) -> Result<$value, $crate::InvalidProbability> { self.inverse($crate::tails::Side::Upper, p) }
            fn support(&self) -> core::ops::RangeInclusive<$value> { self.bounds() }
            fn mean(&self) -> Option<f64> { self.moments().0 }
            fn variance(&self) -> Option<f64> { self.moments().1 }
        }
    };
}

/// Implements `Continuous` or `Discrete` from `Density`.
macro_rules! by_density {
    ([$($generics:tt)*] Continuous for $type:ty) => {
        impl<$($generics)*> $crate::Continuous for $type {
            fn ln_pdf(&self, x: f64) -> f64 { $crate::Density::ln_density(self, &x) }
        }
    };
    ([$($generics:tt)*] Discrete for $type:ty) => {
        impl<$($generics)*> $crate::Discrete for $type {
            fn ln_pmf(&self, k: u64) -> f64 { $crate::Density::ln_density(self, &k) }
        }
    };
}

/// Implements `Univariate` by passing each call on. `$each!(self, inner => call)` makes the call.
macro_rules! forwarded {
    ([$($generics:tt)*] $type:ty => $value:ty, by $each:ident) => {
        impl<$($generics)*> $crate::Univariate for $type {
            type Value = $value;

            fn cdf(&self, x: $value) -> f64 { $each!(self, inner => inner.cdf(x)) }
            fn sf(&self, x: $value) -> f64 { $each!(self, inner => inner.sf(x)) }
            fn ln_cdf(&self, x: $value) -> f64 { $each!(self, inner => inner.ln_cdf(x)) }
            fn ln_sf(&self, x: $value) -> f64 { $each!(self, inner => inner.ln_sf(x)) }
            fn quantile(&self, p: f64) -> Result<$value, $crate::InvalidProbability> { $each!(self, inner => inner.quantile(p)) }
            fn isf(&self, p: f64) -> Result<$value, $crate::InvalidProbability> { $each!(self, inner => inner.isf(p)) }
            fn support(&self) -> core::ops::RangeInclusive<$value> { $each!(self, inner => inner.support()) }
            fn mean(&self) -> Option<f64> { $each!(self, inner => inner.mean()) }
            fn variance(&self) -> Option<f64> { $each!(self, inner => inner.variance()) }
        }
    };
}

pub(super) use {by_density, derived, forwarded};
