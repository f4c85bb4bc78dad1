//! What a distribution of this crate supplies, and the cases that are then settled once for all.
//!
//! A function has up to two paths. The careful one is required, and holds everywhere. The short one
//! is optional: it is free of branches, so that it runs in lanes, and serves the bulk. Where it
//! cannot vouch for its result it gives NaN, or any other impossible value, and the careful one
//! takes over. One call and a slice take the same path at each point, and so give the same bits.

pub(crate) mod expectation;
pub(crate) mod face;
pub(crate) mod slices;
pub(crate) mod split;
pub(crate) mod tails;
pub(crate) mod twin;

use core::ops::RangeInclusive;

use libm::{exp, expm1};
use split::Split;
use tails::{Level, Side, Tails};

use crate::search::roots::least_value;
use crate::search::steps::{FAMILY_ROUNDING, step_at};
use crate::special::gaussian;
use crate::special::real::Real;
use crate::special::short::{self, LEAST_TAIL};
use crate::traits::value::{Ordered, within};
use crate::variates::block::is_between;
use crate::{InvalidProbability, Value};

/// The mean and the variance, or the skewness and the excess kurtosis, where they exist.
pub(crate) type Moments = (Option<f64>, Option<f64>);

pub(crate) trait Law {
    type Point: Value;

    /// Equal bounds stand for a limit with all its mass at one point, such as a normal of sd 0. Its
    /// tails and quantiles are then never asked for.
    fn bounds(&self) -> RangeInclusive<Self::Point>;

    /// For x strictly within the bounds, or at the lower one if that may be an atom.
    fn tails_within(&self, x: Self::Point) -> Tails;

    /// Where there are steps, a guess will do.
    fn invert(&self, level: Level) -> Self::Point;

    fn moments(&self) -> Moments;

    /// The mode.
    fn likeliest(&self) -> Option<Self::Point> {
        None
    }

    fn higher_moments(&self) -> Moments {
        (None, None)
    }

    /// The entropy.
    fn mean_surprise(&self) -> Option<f64> {
        None
    }

    fn may_have_atoms(&self) -> bool {
        Self::Point::IS_COUNT
    }

    /// Whether the quantile near `x` is to be settled by a search among steps.
    fn has_step_at(&self, _x: Self::Point) -> bool {
        Self::Point::IS_COUNT
    }

    /// How far rounding may take the tails, as [`step_at`] counts it.
    fn rounding(&self) -> f64 {
        FAMILY_ROUNDING
    }

    /// For any real number, or for a count as [`tails_within`](Self::tails_within).
    #[inline(always)]
    fn short_split(&self, _x: Self::Point) -> Split {
        Split::UNKNOWN
    }

    #[inline(always)]
    fn short_quantile(&self, _level: Split) -> f64 {
        f64::NAN
    }

    /// A family whose short path has a loop gives this in place of `short_split`.
    #[inline(always)]
    fn short_tails<const N: usize>(&self, side: Side, x: &[Self::Point; N]) -> [f64; N]
    where
        Self: Sized,
    {
        short::each(
            #[inline(always)]
            |i| self.short_split(x[i]).get(side),
        )
    }

    /// Likewise in place of `short_quantile`.
    #[inline(always)]
    fn short_quantiles<const N: usize>(&self, side: Side, p: &[f64; N]) -> [f64; N]
    where
        Self: Sized,
    {
        short::each(
            #[inline(always)]
            |i| self.short_quantile(Split::new(side, p[i])),
        )
    }

    #[inline(always)]
    fn is_one_point(&self) -> bool {
        let (low, high) = self.bounds().into_inner();
        low == high
    }

    fn careful_tails(&self, x: Self::Point) -> Tails {
        let (low, high) = self.bounds().into_inner();
        match () {
            () if x.to_f64().is_nan() => Tails::NAN,
            () if x >= high => Tails::ABOVE,
            () if x < low || (x == low && !self.may_have_atoms()) => Tails::BELOW,
            () => self.tails_within(x),
        }
    }

    /// For counts these are the tails that `cdf` and `sf` give, so that quantiles match their steps.
    fn tails(&self, x: Self::Point) -> Tails {
        match Self::Point::IS_COUNT.then(|| split_at_count(self, x)) {
            Some(split) if is_in_bulk(split.below) && is_in_bulk(split.above) => {
                Tails::of_split(split)
            }
            _ => self.careful_tails(x),
        }
    }

    /// `cdf` or `sf`.
    #[inline(always)]
    fn tail(&self, side: Side, x: Self::Point) -> f64
    where
        Self: Sized,
    {
        tail_by_either_path(self, side, x)
    }

    /// The quantile by the careful path.
    fn point_at(&self, side: Side, p: f64) -> Self::Point {
        point_by(self, side, p, &|x| self.tails(x))
    }
}

/// A law that gives its density or mass itself, as a combinator's need not.
pub(crate) trait DensityLaw: Law {
    /// For a finite x within bounds that differ, or at one.
    fn ln_density_within(&self, x: Self::Point) -> f64;

    /// For any real number, or for a count within the bounds. What depends on the parameters alone
    /// is left for the compiler to lift out of the caller's loop, so that constructors stay cheap.
    #[inline(always)]
    fn short_ln_density(&self, _x: Self::Point) -> f64 {
        f64::NAN
    }

    /// A term that is added to the short path, once for a whole slice, since it is too slow for it.
    #[inline(always)]
    fn ln_front(&self) -> f64 {
        -0.0
    }

    #[cold]
    #[inline(never)]
    fn careful_ln_density(&self, x: Self::Point) -> f64 {
        match x.to_f64() {
            real if real.is_nan() => real,
            real if real.is_infinite() || !self.bounds().contains(&x) => f64::NEG_INFINITY,
            _ if !self.is_one_point() => self.ln_density_within(x),
            _ if self.may_have_atoms() => 0.0,
            _ => f64::INFINITY,
        }
    }

    /// Whether the short path takes any point, and is so cheap that lanes beat looking up repeats.
    #[inline]
    fn runs_in_lanes(&self) -> bool {
        !Self::Point::IS_COUNT
    }

    /// The short path at any point, with the [`ln_front`](Self::ln_front) given.
    #[inline(always)]
    fn short_ln_density_at(&self, x: Self::Point, ln_front: f64) -> f64 {
        let (low, high) = self.bounds().into_inner();
        let is_served = !Self::Point::IS_COUNT || (low <= x) & (x <= high) & (low < high);
        let short =
            if is_served || self.runs_in_lanes() { self.short_ln_density(x) } else { f64::NAN };
        short::only_if(is_served, short + ln_front)
    }

    #[inline(always)]
    fn ln_density_at(&self, x: Self::Point) -> f64 {
        let short = self.short_ln_density_at(x, self.ln_front());
        if short.abs() < f64::INFINITY { short } else { self.careful_ln_density(x) }
    }
}

#[inline(always)]
fn is_in_bulk(tail: f64) -> bool {
    is_between(tail, LEAST_TAIL, 1.0)
}

#[inline(always)]
fn is_inner_level(p: f64) -> bool {
    is_between(p, LEAST_TAIL, 1.0_f64.next_down())
}

#[inline(always)]
fn split_at_count<L: Law + ?Sized>(law: &L, k: L::Point) -> Split {
    match law.bounds().into_inner() {
        (_, high) if k >= high => Split::new(Side::Upper, 0.0),
        (low, _) if k < low => Split::new(Side::Lower, 0.0),
        _ => law.short_split(k),
    }
}

#[inline(always)]
pub(crate) fn tail_by_either_path<L: Law>(law: &L, side: Side, x: L::Point) -> f64 {
    let short = match L::Point::IS_COUNT {
        true => split_at_count(law, x).get(side),
        false => law.short_tails(side, &[x])[0],
    };
    if is_in_bulk(short) { short } else { careful_tail(law, side, x) }
}

#[inline(never)]
fn careful_tail<L: Law>(law: &L, side: Side, x: L::Point) -> f64 {
    law.careful_tails(x).get(side)
}

/// `quantile` or `isf`.
#[inline(always)]
pub(crate) fn inverse<L: Law>(law: &L, side: Side, p: f64) -> Result<L::Point, InvalidProbability> {
    match short_inverse(law, side, p) {
        Some(x) => Ok(x),
        None => InvalidProbability::check(p).map(|p| law.point_at(side, p)),
    }
}

#[inline(always)]
fn short_inverse<L: Law>(law: &L, side: Side, p: f64) -> Option<L::Point> {
    let [x] = if is_inner_level(p) { law.short_quantiles(side, &[p]) } else { return None };
    let (low, high) = law.bounds().into_inner();
    x.is_finite().then(|| within(L::Point::exactly(x), low, high))
}

/// The quantile, with any steps settled by `tails`.
fn point_by<L: Law + ?Sized>(
    law: &L,
    side: Side,
    p: f64,
    tails: &dyn Fn(L::Point) -> Tails,
) -> L::Point {
    let (level, (low, high)) = (Level::new(side, p), law.bounds().into_inner());
    if level.p == 0.0 || low == high {
        return if level.side == Side::Lower { low } else { high };
    }
    let x = within(law.invert(level), low, high);
    if !law.has_step_at(x) {
        return x;
    }
    let (ranks, tails) = (low.rank()..=high.rank(), |rank| tails(Ordered::from_rank(rank)));
    Ordered::from_rank(step_at(side, p, ranks, x.rank(), law.rounding(), &tails))
}

/// The inverse of `ln_cdf` or `ln_sf`: a bisection for counts, whose steps it must match, and where
/// the probability underflows.
pub(crate) fn inverse_of_ln<L: Law>(
    law: &L,
    side: Side,
    ln_p: f64,
) -> Result<L::Point, InvalidProbability> {
    let ln_p = InvalidProbability::check_logarithm(ln_p)?;
    if (L::Point::IS_COUNT || ln_p < -700.0) && ln_p.is_normal() {
        Ok(least_value(law.bounds(), |x| side.sign() * (law.tails(x).ln(side) - ln_p) <= 0.0))
    } else if ln_p > -0.5 {
        inverse(law, side.other(), -expm1(ln_p))
    } else {
        inverse(law, side, exp(ln_p))
    }
}

/// Where the search for a quantile of counts starts: at the normal's.
pub(crate) fn guess_by_moments(law: &impl Law, level: Level) -> u64 {
    let ((mean, variance), score) = (law.moments(), gaussian::quantile(level));
    (mean.unwrap_or(0.0) + score * libm::sqrt(variance.unwrap_or(0.0)) + 0.5) as u64
}

/// The density at 0 of a family that behaves like `limit * x^(shape - 1)` there, as a logarithm.
pub(crate) fn ln_density_at_zero<F: Real>(shape: F, ln_limit: F) -> F {
    if shape == F::of(1.0) { ln_limit } else { (F::of(1.0) - shape) * F::of(f64::INFINITY) }
}

/// (x - loc) / scale, also where the difference alone overflows.
pub(crate) fn standardise<F: Real>(x: F, loc: F, scale: F) -> F {
    let offset = x - loc;
    if offset.magnitude() <= F::MAX { offset / scale } else { x / scale - loc / scale }
}

/// The mean and variance of all the mass at `x`.
pub(crate) fn moments_of_point(x: f64) -> Moments {
    (Some(x), Some(0.0))
}

/// The mean and variance, from the first two moments about `centre`.
pub(crate) fn moments_about(centre: f64, first: Option<f64>, second: Option<f64>) -> Moments {
    let first = first.filter(|first| first.is_finite());
    let variance = first.zip(second).map(|(first, second)| second - first * first);
    (first.map(|first| centre + first), variance.filter(|v| v.is_finite()).map(|v| v.max(0.0)))
}

pub(crate) const REAL_LINE: RangeInclusive<f64> = f64::NEG_INFINITY..=f64::INFINITY;
pub(crate) const HALF_LINE: RangeInclusive<f64> = 0.0..=f64::INFINITY;
