//! Increasing vectors, by the exponentials of their gaps.

use buffon_core::math::{exp, ln};

use super::bounds::past;
use super::free::Free;

/// Each coordinate is the logarithm of a gap, but for the first of a vector that is not `positive`.
#[inline]
pub(super) fn constrain(positive: bool, free: &mut Free<'_>, values: &mut [f64]) -> f64 {
    let (mut last, mut ln_jacobian) = (0.0, 0.0);
    for (index, x) in values.iter_mut().enumerate() {
        let (value, ln_gap) = match positive || index > 0 {
            true => past(last, 1.0, free, index),
            false => (free.coordinates[0], 0.0),
        };
        (*x, last, ln_jacobian) = (value, value, ln_jacobian + ln_gap);
    }
    ln_jacobian
}

#[inline]
pub(super) fn pull_back(positive: bool, free: &[f64], slopes: &[f64], gradient: &mut [f64]) {
    let mut later = 0.0;
    for (index, out) in gradient.iter_mut().enumerate().rev() {
        later += slopes[index];
        *out = if positive || index > 0 { later * exp(free[index]) + 1.0 } else { later };
    }
}

pub(super) fn unconstrain(positive: bool, values: &[f64], free: &mut [f64]) {
    free[0] = if positive { ln(values[0]) } else { values[0] };
    for (y, pair) in free[1..].iter_mut().zip(values.windows(2)) {
        *y = ln(pair[1] - pair[0]);
    }
}
