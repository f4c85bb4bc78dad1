//! Arithmetic on logarithms and log-odds, in forms that neither overflow nor cancel.

use core::f64::consts::LN_2;

use super::{exp, exp_m1, ln, ln_1p};

/// 1 / (1 + e⁻ˣ): the probability whose log-odds are x. Its logarithm is `-ln_1p_exp(-x)`.
#[inline]
pub fn logistic(x: f64) -> f64 {
    let odds = exp(-x.abs());
    (if x < 0.0 { odds } else { 1.0 }) / (1.0 + odds)
}

/// ln(p / (1 - p)): the log-odds of a probability.
#[inline]
pub fn logit(p: f64) -> f64 {
    if !(0.25..=0.75).contains(&p) {
        return ln(p / (1.0 - p));
    }
    // Near a half the odds are near 1, and their distance from it is what must be exact.
    let excess = 2.0 * p - 1.0;
    ln_1p(excess.abs() / p.min(1.0 - p)).copysign(excess)
}

/// ln(1 + eˣ), also called softplus.
#[inline]
pub fn ln_1p_exp(x: f64) -> f64 {
    x.max(0.0) + ln_1p(exp(-x.abs()))
}

/// ln(1 - eˣ) for x up to 0: from the logarithm of a probability to that of its complement.
#[inline]
pub fn ln_1m_exp(x: f64) -> f64 {
    if x > -LN_2 { ln(-exp_m1(x)) } else { ln_1p(-exp(x)) }
}

/// ln(eˣ + eʸ).
#[inline]
pub fn ln_add_exp(x: f64, y: f64) -> f64 {
    let (small, large) = if x < y { (x, y) } else { (y, x) };
    let gap = if small == large { 0.0 } else { small - large };
    large + ln_1p(exp(gap))
}

/// ln Σ eˣ, summed in order. It is negative infinity for no terms.
///
/// ```
/// use buffon_core::math::{ln, ln_sum_exp};
///
/// assert_eq!(ln_sum_exp(&[-1000.0, -1000.0]), ln(2.0) - 1000.0);
/// ```
pub fn ln_sum_exp(terms: &[f64]) -> f64 {
    let largest = terms.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let Some(at) = terms.iter().position(|&x| x == largest && x.is_finite()) else {
        return terms.iter().copied().find(|x| x.is_nan()).unwrap_or(largest);
    };
    let others = terms[..at].iter().chain(&terms[at + 1..]);
    largest + ln_1p(others.fold(0.0, |sum, x| sum + exp(x - largest)))
}
