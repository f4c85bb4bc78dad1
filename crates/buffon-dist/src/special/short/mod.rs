//! The functions that short paths are built from. They inline and have no branch on their point,
//! so they run in lanes. Outside its range each gives NaN. A debug build does not inline them, since
//! that would take megabytes.

pub(crate) mod beta;
pub(crate) mod counts;
pub(crate) mod gamma;
mod iteration;
mod logarithm;

use core::f64::consts::{LN_2, PI};

use buffon_core::lanes::{exp_m1_normal, exp_normal, polynomial};
use buffon_core::math::sqrt;
pub(crate) use logarithm::{ROUGH_LN_ERROR, ln, ln_once, ln_unchecked, rough_ln};

use super::coefficients::{ARCTANGENT, NORMAL_QUANTILE, NORMAL_TAIL, STIRLING_ERROR};
use super::real::Real;
use super::saddle::ATANH_SERIES;
use crate::law::split::Split;
use crate::variates::block::{at_least, at_most};

/// Smaller tails are left to the careful paths.
pub(crate) const LEAST_TAIL: f64 = 1e-18;

/// An array from a function of the index, in a loop that vectorises.
#[inline(always)]
pub(crate) fn each<const N: usize>(f: impl Fn(usize) -> f64) -> [f64; N] {
    let mut values = [0.0; N];
    for (i, value) in values.iter_mut().enumerate() {
        *value = f(i);
    }
    values
}

#[inline(always)]
pub(crate) fn only_if<F: Real>(holds: bool, value: F) -> F {
    if holds { value } else { F::of(f64::NAN) }
}

/// ln(x / scale), unless it is to be multiplied by a `power` so large that the ratio's rounding shows.
#[inline(always)]
pub(crate) fn ln_of_ratio(x: f64, scale: f64, power: f64) -> f64 {
    ln(x * only_if(power <= 100.0, 1.0 / scale))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn ln_1p(x: f64) -> f64 {
    ln(1.0 + x) + lost_from_sum(x)
}

/// As [`ln_once`].
#[inline(always)]
pub(crate) fn ln_1p_once(x: f64) -> f64 {
    ln_once(1.0 + x) + lost_from_sum(x)
}

/// What rounding takes from 1 + x, over that sum. It matters only near 1, where the reciprocal is
/// 2 less the sum.
#[inline(always)]
pub(super) fn lost_from_sum(x: f64) -> f64 {
    (x - ((1.0 + x) - 1.0)) * at_least(2.0 - (1.0 + x), 0.0)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn exp(x: f64) -> f64 {
    only_if(x.abs() <= 700.0, exp_normal(x))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn exp_m1(x: f64) -> f64 {
    only_if(x.abs() <= 700.0, exp_m1_normal(x))
}

/// The angle of the point (x, y), both not negative, in half turns.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn half_turns(y: f64, x: f64) -> f64 {
    let slope = at_most(y, x) / at_least(y, x);
    let angle = slope * ARCTANGENT.at(slope * slope) * (1.0 / PI);
    (0.25 + 0.25_f64.copysign(y - x)) - angle.copysign(y - x)
}

/// u - 1 - ln u, with an error like that of rounding u.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn bend(u: f64) -> f64 {
    (u - 1.0) - ln(u)
}

/// [`bend`] of x / a, to its last digits also where x is close to a.
#[cfg_attr(not(debug_assertions), inline(always))]
fn exact_bend(x: f64, a: f64) -> f64 {
    let (excess, v) = ((x - a) * (1.0 / a), (x - a) / (x + a));
    let series = v * (excess - 2.0 * (v * v) * polynomial(v * v, &ATANH_SERIES[..7]));
    if v.abs() < 0.07 { series } else { bend(x * (1.0 / a)) }
}

/// ln Γ(x + 1) less Stirling's formula, for x from 0.001.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn stirling_error(x: f64) -> f64 {
    let inverse = 1.0 / if x < 1.0 { x + 1.0 } else { x };
    let lift = if x < 1.0 { (x + 0.5) * ln_once(1.0 + 1.0 / x) - 1.0 } else { 0.0 };
    only_if(x >= 1e-3, inverse * STIRLING_ERROR.at(inverse) + lift)
}

/// P(Z > z) exp(z² / 2), for z from 0.
#[cfg_attr(not(debug_assertions), inline(always))]
fn scaled_normal_tail(z: f64) -> f64 {
    only_if(z <= 9.0, NORMAL_TAIL.at(z))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn normal_split(z: f64) -> Split {
    Split::of_signed((exp_normal(-0.5 * z * z) * scaled_normal_tail(z.abs())).copysign(z))
}

/// For tails from [`LEAST_TAIL`].
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn normal_quantile(level: Split) -> f64 {
    level.signed(normal_distance(0.0 - ln_unchecked(2.0 * level.smaller())))
}

/// The z for which P(|Z| > z) is exp(-`depth`).
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn normal_distance(depth: f64) -> f64 {
    const ROOT_LN_2: f64 = 0.832_554_611_157_697_7;
    depth * NORMAL_QUANTILE.at(sqrt(depth + LN_2) - ROOT_LN_2)
}
