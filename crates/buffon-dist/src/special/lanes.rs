//! Special functions for the kernels of `buffon-autodiff` and `buffon-model`. It is not public API.
//!
//! They have no branches, so they run in lanes. Those that return a pair give the value and its
//! derivative. The error of a gamma function is about 1e-15 of the larger of its size and 1.

use buffon_core::lanes::{exp_m1_normal, ln_normal};
use buffon_core::math::{exp, ln};

use super::coefficients::STIRLING_ERROR;
use super::short::lost_from_sum;

/// ln √(2π).
pub const LN_SQRT_TAU: f64 = super::saddle::LN_SQRT_TAU;

/// ln(1 + x).
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn ln_1p(x: f64) -> f64 {
    ln(1.0 + x) + if x < 1.0 { lost_from_sum(x) } else { 0.0 }
}

/// eˣ - 1, for x up to 708.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn exp_m1(x: f64) -> f64 {
    exp_m1_normal(if x < -700.0 { -700.0 } else { x })
}

/// ln(1 + eˣ), whose derivative is the logistic function.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn ln_1p_exp(x: f64) -> (f64, f64) {
    let odds = exp(-x.abs());
    let (ramp, share) = if x < 0.0 { (0.0, odds) } else { (x, 1.0) };
    (ramp + (ln_normal(1.0 + odds) + lost_from_sum(odds)), share / (1.0 + odds))
}

/// ln Γ(x + 1) less Stirling's formula, for x from 1.
#[inline(always)]
fn stirling_error_from_one(x: f64) -> (f64, f64) {
    let inverse = 1.0 / x;
    let (ratio, slope) = STIRLING_ERROR.with_slope_at(inverse);
    (inverse * ratio, -inverse * inverse * (ratio + inverse * slope))
}

/// ln Γ(x + 1), for x from 0. The derivative is dropped where a caller does not use it.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn ln_factorial(x: f64) -> (f64, f64) {
    let next = x + 1.0;
    let (ln_next, (error, error_slope)) = (ln_normal(next), stirling_error_from_one(next));
    ((x + 0.5) * ln_next - next + (LN_SQRT_TAU + error), ln_next - 0.5 / next + error_slope)
}

/// ln Γ(x), for positive x.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn ln_gamma(x: f64) -> (f64, f64) {
    let (value, slope) = ln_factorial(x);
    (value - ln(x), slope - 1.0 / x)
}

/// ln(Γ(a + k) / (Γ(a) aᵏ)) and its derivative by a, for a positive and k from 0. Both vanish as a
/// grows, where the difference of two [`ln_gamma`]s would keep no digit.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn ln_rising(a: f64, k: f64) -> (f64, f64) {
    // Γ(a + k) / Γ(a) is Γ(b + k) / Γ(b) times a / (a + k), at b = a + 1.
    let b = a + 1.0;
    let (low, high) = (stirling_error_from_one(b), stirling_error_from_one(b + k));
    let growth = ln_1p(k / b);
    let value = (b + k - 0.5) * growth - k + (high.0 - low.0) + k * ln_1p(1.0 / a) - ln_1p(k / a);
    let slope = growth + 0.5 * k / b / (b + k) + (high.1 - low.1) + k / a * (1.0 / (a + k) - 1.0);
    (value, slope)
}
