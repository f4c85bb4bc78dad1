//! The logarithm by a table (Tang 1990). Its chain of dependent operations is half as long as that
//! of the polynomial in `buffon_core::math`, and its error is under 3 ulps.

use core::f64::consts::LN_2;

use buffon_core::lanes::{ln_normal, polynomial};

use super::only_if;
use crate::special::saddle::ATANH_SERIES;
use crate::variates::block::is_between;

/// The bits of a float below the eight that pick its entry.
const STEP: u64 = 1 << 44;
/// The fractions run from this, near √½, to twice this.
const LEAST: u64 = 0x3fe6_a000_0000_0000 - STEP / 2;

/// The reciprocal and the logarithm of the float in the middle of each step. A loop that reads a
/// static does not vectorise, since the compiler cannot tell that its own stores leave that alone.
const TABLE: &[[f64; 2]; 256] = &{
    let (mut table, mut i) = ([[0.0; 2]; 256], 0);
    while i < table.len() {
        let centre = f64::from_bits(LEAST + STEP / 2 + i as u64 * STEP);
        let (excess, v) = (centre - 1.0, (centre - 1.0) / (centre + 1.0));
        let (mut series, mut n) = (0.0, ATANH_SERIES.len());
        while n > 0 {
            n -= 1;
            series = v * v * (series + ATANH_SERIES[n]);
        }
        table[i] = [1.0 / centre, excess - v * (excess - 2.0 * series)];
        i += 1;
    }
    table
};

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn ln(x: f64) -> f64 {
    only_if(is_between(x, f64::MIN_POSITIVE, f64::MAX), ln_unchecked(x))
}

/// For what depends on the parameters alone. The compiler lifts this polynomial out of a loop, which
/// it will not do with a look-up.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn ln_once(x: f64) -> f64 {
    only_if(is_between(x, f64::MIN_POSITIVE, f64::MAX), ln_normal(x))
}

/// For a positive normal x.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn ln_unchecked(x: f64) -> f64 {
    let (rough, r) = parts(x);
    (rough + r) + r * r * polynomial(r, &[-0.5, 1.0 / 3.0, -0.25, 0.2, -1.0 / 6.0])
}

/// The most by which [`rough_ln`] is off.
pub(crate) const ROUGH_LN_ERROR: f64 = 0.002;

/// For a positive normal x, and for squeezes, which wait on it.
#[inline(always)]
pub(crate) fn rough_ln(x: f64) -> f64 {
    parts(x).0
}

/// The logarithm of the nearest float of nine bits, and the relative distance from that.
#[inline(always)]
fn parts(x: f64) -> (f64, f64) {
    const ROUNDER: f64 = 1.5 / f64::EPSILON;
    let shifted = x.to_bits().wrapping_add(1.0_f64.to_bits() - LEAST);
    let octaves = f64::from_bits(ROUNDER.to_bits() | (shifted >> 52)) - (ROUNDER + 1023.0);
    let fraction = (shifted & ((1 << 52) - 1)) + LEAST;
    let centre = f64::from_bits((fraction + STEP / 2) & !(STEP - 1));
    let [inverse, ln_centre] = TABLE[(shifted / STEP) as usize % TABLE.len()];
    (octaves * LN_2 + ln_centre, (f64::from_bits(fraction) - centre) * inverse)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_error_is_as_documented() {
        let near_one = (-100_000..100_000).map(|step| 1.0 + 7.1e-6 * f64::from(step));
        for x in near_one.chain((-70_000..70_000).map(|step| libm::exp(0.010_1 * f64::from(step))))
        {
            assert!(super::ln(x).to_bits().abs_diff(libm::log(x).to_bits()) <= 2, "{x}");
            assert!((super::rough_ln(x) - libm::log(x)).abs() < super::ROUGH_LN_ERROR, "{x}");
        }
    }
}
