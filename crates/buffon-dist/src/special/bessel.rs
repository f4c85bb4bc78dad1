//! Two modified Bessel functions, without their exponential factors.

use buffon_core::lanes::polynomial;

use super::coefficients::BESSEL_K1;
use super::gaussian::SQRT_TAU;
use super::polygamma::EULER;
use super::real::{Real, exp, log, sqrt, table};

/// I₀(x) e⁻ˣ, for x from 0: the power series, or the asymptotic one where its least term is
/// below rounding.
pub(crate) fn scaled_i0(x: f64) -> f64 {
    let (is_small, mut term, mut sum, mut n) = (x < 20.0, 1.0, 1.0, 0.0_f64);
    while term > 1e-17 * sum {
        n += 1.0;
        term *=
            if is_small { 0.25 * x * x / (n * n) } else { (n - 0.5) * (n - 0.5) / (2.0 * n) / x };
        sum += term;
    }
    if is_small { sum * exp(-x) } else { sum / (SQRT_TAU * sqrt(x)) }
}

/// x K₁(x) eˣ, for positive x.
pub(crate) fn scaled_k1<F: Real>(x: F) -> F {
    if x >= F::of(1.0) {
        let [above, below] = [table!(BESSEL_K1.0), table!(BESSEL_K1.1)];
        return polynomial(F::of(1.0) / x, above) / polynomial(F::of(1.0) / x, below) * sqrt(x);
    }
    // Formula 9.6.11 of Abramowitz and Stegun.
    let (quarter, mut bracket) =
        (F::of(0.25) * x * x, F::of(2.0) * (log(F::of(0.5) * x) + F::of(EULER)) - F::of(1.0));
    let (mut term, mut sum) = (quarter, F::of(1.0));
    for n in (1..=10).map(F::from) {
        sum += term * bracket;
        let inverse = F::of(1.0) / (n * (n + F::of(1.0)));
        (term, bracket) =
            (term * quarter * inverse, bracket - (F::of(2.0) * n + F::of(1.0)) * inverse);
    }
    sum * exp(x)
}
