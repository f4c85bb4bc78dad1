//! Stick-breaking: each coordinate takes a logistic share of what the earlier ones left.

use buffon_core::math::ln;

use super::bounds::shares;
use super::free::Free;

/// Short of the usual edge, since a value is a product of shares.
const EDGE: f64 = 600.0;

#[inline]
pub(super) fn constrain(free: &mut Free<'_>, values: &mut [f64]) -> f64 {
    let inside = |x: f64| x.clamp(f64::MIN_POSITIVE, 1f64.next_down());
    let (last, mut rest, mut ln_jacobian) = (values.len() - 1, 1.0, 0.0);
    for (index, x) in values[..last].iter_mut().enumerate() {
        // The offset sends the origin to equal shares.
        let y = free.within(index, EDGE) - ln((last - index) as f64);
        let (taken, left, ln_product) = shares(y);
        ln_jacobian += ln_product + ln(rest);
        (*x, rest) = (inside(rest * taken), inside(rest * left));
    }
    values[last] = rest;
    ln_jacobian
}

#[inline]
pub(super) fn pull_back(values: &[f64], slopes: &[f64], gradient: &mut [f64]) {
    // The log-Jacobian is the sum of the values' logarithms.
    let by_logarithm = |index: usize| slopes[index] * values[index] + 1.0;
    let (mut later, mut rest) = (by_logarithm(gradient.len()), values[gradient.len()]);
    for (index, out) in gradient.iter_mut().enumerate().rev() {
        *out = (rest * by_logarithm(index) - values[index] * later) / (rest + values[index]);
        (later, rest) = (later + by_logarithm(index), rest + values[index]);
    }
}

pub(super) fn unconstrain(values: &[f64], free: &mut [f64]) {
    let (last, mut rest) = (free.len(), values[free.len()]);
    for (index, y) in free.iter_mut().enumerate().rev() {
        *y = ln(values[index]) - ln(rest) + ln((last - index) as f64);
        rest += values[index];
    }
}
