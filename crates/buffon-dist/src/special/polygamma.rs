//! The derivatives of ln Γ, and the entropy that they make up.

use libm::log;

use super::polynomial::evaluate;
use super::saddle::ln_factorial_rest;

/// -ψ(1).
pub(crate) const EULER: f64 = 0.577_215_664_901_532_9;
/// From here on the asymptotic series are accurate to rounding.
const SERIES_FROM: f64 = 10.0;
/// B(2k), the Bernoulli numbers.
const BERNOULLI: [f64; 9] = [
    1.0 / 6.0,
    -1.0 / 30.0,
    1.0 / 42.0,
    -1.0 / 30.0,
    5.0 / 66.0,
    -691.0 / 2730.0,
    7.0 / 6.0,
    -3617.0 / 510.0,
    43_867.0 / 798.0,
];

/// `x` raised by whole steps to where the series hold, and the sum of `f` at the steps passed.
fn raised(mut x: f64, f: impl Fn(f64) -> f64) -> (f64, f64) {
    let mut sum = 0.0;
    while x < SERIES_FROM {
        sum += f(x);
        x += 1.0;
    }
    (x, sum)
}

/// ψ(x), for x from 0.
pub(crate) fn digamma(x: f64) -> f64 {
    let (large, passed) = raised(x, |x| 1.0 / x);
    log(large) + digamma_rest(large) - passed
}

/// ψ(x) - ln x, for positive x.
pub(crate) fn digamma_rest(x: f64) -> f64 {
    if x < SERIES_FROM {
        return digamma(x) - log(x);
    }
    let series: [f64; 9] = core::array::from_fn(|k| BERNOULLI[k] / (2 * k + 2) as f64);
    let square = 1.0 / (x * x);
    -0.5 / x - square * evaluate(&series, square)
}

/// ψ'(x), for x from 0.
pub(crate) fn trigamma(x: f64) -> f64 {
    let (large, passed) = raised(x, |x| 1.0 / (x * x));
    let square = 1.0 / (large * large);
    passed + (1.0 + 0.5 / large + square * evaluate(&BERNOULLI, square)) / large
}

/// The entropy of the logarithm of a gamma variate of shape `a`.
pub(crate) fn entropy_of_ln_gamma(a: f64) -> f64 {
    ln_factorial_rest(a) - log(a) - a * digamma_rest(a)
}

/// The entropy of the log-odds of a beta variate.
pub(crate) fn entropy_of_ln_odds(a: f64, b: f64) -> f64 {
    entropy_of_ln_gamma(a) + entropy_of_ln_gamma(b) - entropy_of_ln_gamma(a + b)
}
