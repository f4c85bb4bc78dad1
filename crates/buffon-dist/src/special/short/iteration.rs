//! Continued fractions and root finding on N points at once. A point that has settled no longer
//! changes, so its result does not depend on its neighbours.

use super::{each, exp, ln, only_if};
use crate::law::split::Split;
use crate::law::tails::Side;
use crate::variates::block::{at_least, at_most};

/// A term this much smaller than a sum does not change it.
pub(super) const NEGLIGIBLE: f64 = 0.125 * f64::EPSILON;
/// A smaller shape makes the distribution so flat that the rounding of a tail moves its quantile.
pub(super) const LEAST_SHAPE: f64 = 0.1;
const MOST_TERMS: u32 = 160;
const MOST_STEPS: u32 = 7;

/// Runs `body` at the best SIMD level, unless there is just one point.
macro_rules! in_lanes {
    ($points:ident => $body:expr) => {
        if $points == 1 { $body } else { buffon_core::dispatch!(_ => $body) }
    };
}
pub(super) use in_lanes;

/// A positive variable at N points: its outer tails, as [`Split::of_signed`] reads them, and the
/// density of its logarithm.
pub(super) struct Evaluated<const N: usize> {
    pub tails: [f64; N],
    pub kernels: [f64; N],
}

impl<const N: usize> Evaluated<N> {
    #[inline(always)]
    pub fn get(&self, side: Side) -> [f64; N] {
        each(
            #[inline(always)]
            |i| Split::of_signed(self.tails[i]).get(side),
        )
    }
}

/// The tail with the sign of `offset`, unless its complement would lose too many digits.
#[inline(always)]
pub(super) fn outer(tail: f64, offset: f64) -> f64 {
    only_if(tail <= 0.97, tail.copysign(offset))
}

/// `first + a1 / (b1 + a2 / (b2 + ...))` by Steed's method, where `term(n, i)` is `(an, bn)` at
/// point i. A point whose `first` is NaN is passed over.
#[inline(always)]
pub(super) fn fractions<const N: usize>(
    first: [f64; N],
    term: impl Fn(f64, usize) -> (f64, f64),
) -> [f64; N] {
    let (mut values, mut ratios, mut carried) = (first, [0.0; N], [1.0_f64; N]);
    for n in 1..=MOST_TERMS {
        let mut goes_on = 0;
        for i in 0..N {
            let (a, b) = term(f64::from(n), i);
            ratios[i] = 1.0 / (b + a * ratios[i]);
            let change = a * carried[i] * ratios[i];
            values[i] += change;
            let matters = change.abs() > 2.0 * NEGLIGIBLE * values[i].abs();
            carried[i] = if matters { -change * ratios[i] } else { 0.0 };
            goes_on |= carried[i].to_bits();
        }
        if goes_on == 0 {
            return values;
        }
    }
    each(
        #[inline(always)]
        |i| only_if(carried[i] == 0.0, values[i]),
    )
}

/// The points with the given tails, by steps of the fourth order on the logarithms of both. Where
/// ln X has a log-concave density, Newton's step converges from anywhere.
///
/// `slopes` gives the first two derivatives of the logarithm of that density.
#[inline(always)]
pub(super) fn roots<const N: usize>(
    level: impl Fn(usize) -> Split,
    mut points: [f64; N],
    evaluate: impl Fn(&[f64; N]) -> Evaluated<N>,
    slopes: impl Fn(f64) -> (f64, f64),
) -> [f64; N] {
    let mut found = [0.0; N];
    for _ in 0..MOST_STEPS {
        let (at, mut goes_on) = (evaluate(&points), 0);
        for i in 0..N {
            let (level, here) = (level(i), Split::of_signed(at.tails[i]));
            let tail = if level.below < level.above { here.below } else { here.above };
            let inverse = 1.0 / tail;
            let rate = -level.signed(at.kernels[i] * inverse);
            let newton = ln(level.smaller() * inverse) / rate;
            let (slope, curvature) = slopes(points[i]);
            let second = slope - rate;
            let third = second * (second - rate) + curvature;
            let refined = 1.0
                + newton * (newton * (0.5 * second * second - third * (1.0 / 6.0)) - 0.5 * second);
            let step = newton * if (refined - 1.0).abs() < 0.6 { refined } else { 1.0 };
            let next = points[i] * exp(at_least(at_most(step, 50.0), -50.0)) + 0.0 * step;
            let is_far = newton.abs() * (1.0 + second.abs() + rate.abs()) > 2e-4;
            let is_open = points[i] > 0.0;
            found[i] = if is_open { only_if(!is_far, next) } else { found[i] };
            points[i] = only_if(is_open & is_far, next);
            goes_on |= u64::from(is_open & is_far);
        }
        if goes_on == 0 {
            break;
        }
    }
    each(
        #[inline(always)]
        |i| only_if(found[i] > 0.0, found[i]),
    )
}

/// A gamma variate of shape `a` over its mean, at the normal score z (Wilson and Hilferty 1931).
#[inline(always)]
pub(super) fn rough_gamma(a: f64, z: f64) -> f64 {
    let spread = 1.0 / (3.0 * buffon_core::math::sqrt(a));
    let root = at_least(1.0 + spread * (z - spread), 0.15);
    root * root * root
}
