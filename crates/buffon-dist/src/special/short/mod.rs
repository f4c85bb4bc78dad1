//! The functions that short paths are built from. They inline and have no branch on their point,
//! so they run in lanes. Outside its range each gives NaN.

pub(crate) mod beta;
pub(crate) mod gamma;
mod iteration;

use core::f64::consts::{LN_2, PI};

use buffon_core::lanes::{exp_m1_normal, exp_normal, ln_normal, polynomial};
use buffon_core::math::sqrt;

use super::coefficients::{ARCTANGENT, NORMAL_QUANTILE, NORMAL_TAIL, STIRLING_ERROR};
use super::saddle::{ATANH_SERIES, LN_SQRT_TAU};
use crate::law::split::Split;
use crate::variates::block::{at_least, at_most, pick};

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
pub(crate) fn only_if(holds: bool, value: f64) -> f64 {
    if holds { value } else { f64::NAN }
}

#[inline(always)]
pub(crate) fn ln(x: f64) -> f64 {
    only_if((x >= f64::MIN_POSITIVE) & (x <= f64::MAX), ln_normal(x))
}

/// ln(x / scale), unless it is to be multiplied by a `power` so large that the ratio's rounding shows.
#[inline(always)]
pub(crate) fn ln_of_ratio(x: f64, scale: f64, power: f64) -> f64 {
    ln(x * only_if(power <= 100.0, 1.0 / scale))
}

/// ln(1 + x). What rounding takes from the sum matters only near 1, where 2 - sum is its reciprocal.
#[inline(always)]
pub(crate) fn ln_1p(x: f64) -> f64 {
    let sum = 1.0 + x;
    ln(sum) + (x - (sum - 1.0)) * at_least(2.0 - sum, 0.0)
}

#[inline(always)]
pub(crate) fn exp(x: f64) -> f64 {
    only_if(x.abs() <= 700.0, exp_normal(x))
}

#[inline(always)]
pub(crate) fn exp_m1(x: f64) -> f64 {
    only_if(x.abs() <= 700.0, exp_m1_normal(x))
}

/// The angle of the point (x, y), both not negative, in half turns.
#[inline(always)]
pub(crate) fn half_turns(y: f64, x: f64) -> f64 {
    let slope = at_most(y, x) / at_least(y, x);
    let angle = slope * ARCTANGENT.at(slope * slope) * (1.0 / PI);
    (0.25 + 0.25_f64.copysign(y - x)) - angle.copysign(y - x)
}

/// u - 1 - ln u, with an error like that of rounding u.
#[inline(always)]
pub(crate) fn bend(u: f64) -> f64 {
    (u - 1.0) - ln(u)
}

/// [`bend`] of x / a, to its last digits also where x is close to a.
#[inline(always)]
fn exact_bend(x: f64, a: f64) -> f64 {
    let (excess, v) = ((x - a) * (1.0 / a), (x - a) / (x + a));
    let series = v * (excess - 2.0 * (v * v) * polynomial(v * v, &ATANH_SERIES[..7]));
    if v.abs() < 0.07 { series } else { bend(x * (1.0 / a)) }
}

/// ln Γ(x + 1) less Stirling's formula, for x from 0.001.
#[inline(always)]
pub(crate) fn stirling_error(x: f64) -> f64 {
    let inverse = 1.0 / if x < 1.0 { x + 1.0 } else { x };
    let lift = if x < 1.0 { (x + 0.5) * ln(1.0 + 1.0 / x) - 1.0 } else { 0.0 };
    only_if(x >= 1e-3, inverse * STIRLING_ERROR.at(inverse) + lift)
}

/// [`stirling_error`] of a count from 1.
#[inline(always)]
pub(crate) fn stirling_error_of_count(k: u64) -> f64 {
    static TABLE: [f64; 128] = {
        let (mut table, mut k) = ([0.0; 128], 1);
        while k < table.len() {
            let (inverse, mut i, mut sums) = (1.0 / k as f64, STIRLING_ERROR.0.len(), [0.0; 2]);
            while i > 0 {
                i -= 1;
                sums[0] = sums[0] * inverse + STIRLING_ERROR.0[i];
                sums[1] = sums[1] * inverse + STIRLING_ERROR.1[i];
            }
            table[k] = inverse * sums[0] / sums[1];
            k += 1;
        }
        table
    };
    if k < TABLE.len() as u64 {
        return TABLE[k as usize];
    }
    let inverse = 1.0 / k as i64 as f64;
    inverse * polynomial(inverse * inverse, &[1.0 / 12.0, -1.0 / 360.0, 1.0 / 1260.0])
}

/// The logarithm of the Poisson mass at k, below 2⁶³, with an error like that of rounding the mean.
#[inline(always)]
pub(crate) fn ln_poisson(k: u64, mean: f64) -> f64 {
    let count = k as i64 as f64;
    let u = mean / count;
    let front = -0.5 * ln(mean) - LN_SQRT_TAU;
    let positive = (0.5 * ln(u) + (front - stirling_error_of_count(k))) - count * bend(u);
    pick(k == 0, -mean, positive)
}

/// P(Z > z) exp(z² / 2), for z from 0.
#[inline(always)]
fn scaled_normal_tail(z: f64) -> f64 {
    only_if(z <= 9.0, NORMAL_TAIL.at(z))
}

#[inline(always)]
pub(crate) fn normal_split(z: f64) -> Split {
    Split::of_signed((exp_normal(-0.5 * z * z) * scaled_normal_tail(z.abs())).copysign(z))
}

/// For tails from [`LEAST_TAIL`].
#[inline(always)]
pub(crate) fn normal_quantile(level: Split) -> f64 {
    const ROOT_LN_2: f64 = 0.832_554_611_157_697_7;
    let depth = 0.0 - ln_normal(2.0 * level.smaller());
    level.signed(depth * NORMAL_QUANTILE.at(sqrt(depth + LN_2) - ROOT_LN_2))
}

/// The least count at or above `x`, unless rounding, or an `error` beyond that, could have put `x`
/// on the wrong side of one.
#[inline(always)]
pub(crate) fn count_above(x: f64, error: f64) -> f64 {
    const ROUNDER: f64 = 1.5 / f64::EPSILON;
    let count = (x + 0.5 + ROUNDER) - ROUNDER;
    only_if((count - x - 0.5).abs() < 0.5 - error - 1e-12 * (x.abs() + 1.0), count)
}
