//! One number on a half-line or in an interval. Each map returns the value and the logarithm of its
//! Jacobian.

use buffon_core::math::{exp, ln, ln_1p};

use super::free::{Free, MOST_EXPONENT};

/// The logistic function of y and of -y, and the logarithm of their product.
#[inline]
pub(super) fn shares(y: f64) -> (f64, f64, f64) {
    let small = exp(-y.abs());
    let (major, ln_product) = (1.0 / (1.0 + small), -y.abs() - 2.0 * ln_1p(small));
    if y < 0.0 { (small * major, major, ln_product) } else { (major, small * major, ln_product) }
}

/// The distance from `bound` to the next float on its `side`, which is 1 for above or -1 for below.
#[inline]
fn least_gap(bound: f64, side: f64) -> f64 {
    (side * bound).next_up() - side * bound
}

#[inline]
pub(super) fn past(bound: f64, side: f64, free: &mut Free<'_>, index: usize) -> (f64, f64) {
    let y = free.within(index, MOST_EXPONENT);
    let (gap, least) = (exp(y), least_gap(bound, side));
    match gap < least {
        true => (bound + side * least, free.hold(index, ln(least))),
        false => (bound + side * gap, y),
    }
}

#[inline]
pub(super) fn between(low: f64, high: f64, free: &mut Free<'_>, index: usize) -> (f64, f64) {
    let (y, width) = (free.within(index, MOST_EXPONENT), high - low);
    let (below, above, mut ln_product) = shares(y);
    // Measured from the nearer bound, to keep the digits there.
    let (bound, side, share) = if y < 0.0 { (low, 1.0, below) } else { (high, -1.0, above) };
    let (mut gap, least) = (width * share, least_gap(bound, side));
    if gap < least {
        let edge = free.hold(index, side * (ln(least) - ln(width - least)));
        (gap, ln_product) = (least, shares(edge).2);
    }
    (bound + side * gap, ln(width) + ln_product)
}
