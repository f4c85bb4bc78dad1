//! The public functions that are defined on the whole line.

use core::f64::consts::{PI, SQRT_2};

use super::{gaussian, polygamma};

/// ln |Γ(x)|.
///
/// ```
/// use buffon_dist::special::{digamma, ln_gamma};
///
/// assert!((ln_gamma(0.5) - 0.5 * std::f64::consts::PI.ln()).abs() < 1e-15);
/// assert!((digamma(1.0) + 0.5772156649015329).abs() < 1e-15);
/// ```
#[inline]
pub fn ln_gamma(x: f64) -> f64 {
    libm::lgamma(x)
}

/// Γ(x).
pub fn gamma(x: f64) -> f64 {
    match libm::tgamma(x) {
        value if value.is_nan() && x < 0.0 => {
            f64::INFINITY * if x % 2.0 == -1.0 { -1.0 } else { 1.0 }
        }
        value => value,
    }
}

/// ln k!.
#[inline]
pub fn ln_factorial(k: u64) -> f64 {
    ln_gamma(k as f64 + 1.0)
}

/// ψ(x), the slope of ln Γ. Near its zeros the error is absolute, about 1e-15.
pub fn digamma(x: f64) -> f64 {
    if x > 0.0 {
        polygamma::digamma(x)
    } else {
        polygamma::digamma(1.0 - x) - PI / libm::tan(angle(x))
    }
}

/// The slope of [`digamma`].
pub fn trigamma(x: f64) -> f64 {
    if x > 0.0 {
        return polygamma::trigamma(x);
    }
    let ratio = PI / libm::sin(angle(x));
    ratio * ratio - polygamma::trigamma(1.0 - x)
}

/// π x less the nearest multiple of π, for the reflection formulas.
fn angle(x: f64) -> f64 {
    PI * (x - libm::round(x)) + 0.0
}

/// The error function.
#[inline]
pub fn erf(x: f64) -> f64 {
    libm::erf(x)
}

/// 1 - erf(x), accurate where that would round to 0.
#[inline]
pub fn erfc(x: f64) -> f64 {
    libm::erfc(x)
}

/// exp(x²) erfc(x), which does not underflow.
pub fn erfcx(x: f64) -> f64 {
    gaussian::mills(SQRT_2 * x) * (2.0 / gaussian::SQRT_TAU)
}
