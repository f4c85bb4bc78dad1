//! Two modified Bessel functions, without their exponential factors.

use buffon_core::math::sqrt;
use libm::{exp, log};

use super::coefficients::BESSEL_K1;
use super::gaussian::SQRT_TAU;
use super::polygamma::EULER;

/// I₀(x) e⁻ˣ, for x from 0: the power series, or the asymptotic one where its least term is
/// below rounding.
pub(crate) fn scaled_i0(x: f64) -> f64 {
    let (is_small, mut term, mut sum, mut n) = (x < 20.0, 1.0, 1.0, 0.0);
    while term > 1e-17 * sum {
        n += 1.0;
        term *=
            if is_small { 0.25 * x * x / (n * n) } else { (n - 0.5) * (n - 0.5) / (2.0 * n) / x };
        sum += term;
    }
    if is_small { sum * exp(-x) } else { sum / (SQRT_TAU * sqrt(x)) }
}

/// x K₁(x) eˣ, for positive x.
pub(crate) fn scaled_k1(x: f64) -> f64 {
    if x >= 1.0 {
        return BESSEL_K1.at(1.0 / x) * sqrt(x);
    }
    // Formula 9.6.11 of Abramowitz and Stegun.
    let (quarter, mut bracket) = (0.25 * x * x, 2.0 * (log(0.5 * x) + EULER) - 1.0);
    let (mut term, mut sum) = (quarter, 1.0);
    for n in (1..=10).map(f64::from) {
        sum += term * bracket;
        let inverse = 1.0 / (n * (n + 1.0));
        (term, bracket) = (term * quarter * inverse, bracket - (2.0 * n + 1.0) * inverse);
    }
    sum * exp(x)
}
