//! What the short paths of counts are built from. These look up tables, and may branch.

use buffon_core::lanes::polynomial;

use super::{bend, ln, ln_once, only_if, stirling_error};
use crate::special::coefficients::STIRLING_ERROR;
use crate::special::saddle::LN_SQRT_TAU;

/// All that are floats, to a few ulps.
pub(crate) static FACTORIALS: [f64; 171] = {
    let (mut table, mut k) = ([1.0; 171], 1);
    while k < table.len() {
        table[k] = table[k - 1] * k as f64;
        k += 1;
    }
    table
};

/// `at_zero` for a count of 0, without the branch that floats would be given.
#[inline(always)]
pub(crate) fn unless_zero(k: u64, value: f64, at_zero: f64) -> f64 {
    f64::from_bits(core::hint::select_unpredictable(k == 0, at_zero.to_bits(), value.to_bits()))
}

/// The error of Stirling's formula, for a count from 1.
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
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn ln_poisson(k: u64, mean: f64) -> f64 {
    let count = k as i64 as f64;
    let u = mean / count;
    let front = -0.5 * ln_once(mean) - LN_SQRT_TAU;
    let positive = (0.5 * ln(u) + (front - stirling_error_of_count(k))) - count * bend(u);
    unless_zero(k, positive, -mean)
}

/// [`ln_poisson`] of a parameter at its own mean.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn ln_poisson_peak(k: u64) -> f64 {
    -0.5 * ln_once(k as f64) - LN_SQRT_TAU - stirling_error(k as f64)
}

/// The least count at or above `x`, unless rounding, or an `error` beyond that, could have put `x`
/// on the wrong side of one.
#[inline(always)]
pub(crate) fn count_above(x: f64, error: f64) -> f64 {
    const ROUNDER: f64 = 1.5 / f64::EPSILON;
    let count = (x + 0.5 + ROUNDER) - ROUNDER;
    only_if((count - x - 0.5).abs() < 0.5 - error - 1e-12 * (x.abs() + 1.0), count)
}
