//! Factorials and powers in saddle-point form, in which the large terms cancel on paper
//! (Loader 2000, "Fast and accurate computation of binomial probabilities").

use super::real::{Real, is_normal, log, log1p, table};
use crate::variates::block::{at_least, at_most};

/// ln √(2π).
pub(crate) const LN_SQRT_TAU: f64 = 0.918_938_533_204_672_8;

/// From here on, Stirling's series is accurate to rounding.
const STIRLING_FROM: f64 = 10.0;

/// B(2k) / (2k (2k - 1)), with B the Bernoulli numbers.
const STIRLING_SERIES: [f64; 8] = [
    1.0 / 12.0,
    -1.0 / 360.0,
    1.0 / 1260.0,
    -1.0 / 1680.0,
    1.0 / 1188.0,
    -691.0 / 360_360.0,
    1.0 / 156.0,
    -3617.0 / 122_400.0,
];

/// ln Γ(x + 1) less Stirling's formula.
pub(crate) fn stirling_error<F: Real>(x: F) -> F {
    if x < F::of(STIRLING_FROM) {
        return F::ln_gamma(x + F::of(1.0)) - (x + F::of(0.5)) * log(x) + x - F::of(LN_SQRT_TAU);
    }
    let inverse = F::of(1.0) / x;
    let square = inverse * inverse;
    inverse * table!(STIRLING_SERIES).iter().rev().fold(F::of(0.0), |sum, &c| sum * square + c)
}

/// ln x! - (x ln x - x): what is left of a factorial once the deviance has taken its share.
pub(crate) fn ln_factorial_rest<F: Real>(x: F) -> F {
    if x == F::of(0.0) {
        F::of(0.0)
    } else if x < F::of(STIRLING_FROM) {
        F::ln_gamma(x + F::of(1.0)) - x * log(x) + x
    } else {
        F::of(LN_SQRT_TAU) + F::of(0.5) * log(x) + stirling_error(x)
    }
}

/// 1/3, 1/5, ...: the series of (atanh(v) / v - 1) / v² in v².
pub(super) const ATANH_SERIES: [f64; 14] = {
    let (mut table, mut i) = ([0.0; 14], 0);
    while i < table.len() {
        table[i] = 1.0 / (2 * i + 3) as f64;
        i += 1;
    }
    table
};

/// atanh(v) / v - 1, for |v| ≤ 1/4.
fn atanh_excess<F: Real>(v: F) -> F {
    let (square, series) = (v * v, table!(ATANH_SERIES));
    let terms = if square < F::of(1e-3) { &series[..6] } else { series };
    square * terms.iter().rev().fold(F::of(0.0), |sum, &c| sum * square + c)
}

/// ln(1 + x) - x.
pub(crate) fn ln_1p_minus<F: Real>(x: F) -> F {
    let v = x / (F::of(2.0) + x);
    if v.magnitude() <= F::of(0.25) {
        v * (F::of(2.0) * atanh_excess(v) - x)
    } else {
        log1p(at_least(x, F::of(-1.0))) - x
    }
}

/// ln(x / y), also where the ratio is close to 1 or beyond the floats.
pub(crate) fn ln_ratio<F: Real>(x: F, y: F) -> F {
    let ratio = x / y;
    if (F::of(0.5)..F::of(2.0)).contains(&ratio) {
        log1p((x - y) / y)
    } else if is_normal(ratio) {
        log(ratio)
    } else {
        log(x) - log(y)
    }
}

/// ln(eˣ + eʸ).
pub(crate) fn ln_add_exp(x: f64, y: f64) -> f64 {
    let (small, large) = if x < y { (x, y) } else { (y, x) };
    if small.is_infinite() && !large.is_nan() {
        large
    } else {
        large + log1p(libm::exp(small - large))
    }
}

/// x ln(x / mean) + mean - x, given `excess = x - mean`, which callers may know more exactly than
/// either term. `ln_mean` is asked for where the mean underflows.
pub(crate) fn deviance_with<F: Real>(x: F, mean: F, excess: F, ln_mean: impl FnOnce() -> F) -> F {
    if x == F::of(0.0) || mean == F::of(f64::INFINITY) {
        return mean;
    }
    let v = F::of(0.5) * excess / (F::of(0.5) * x + F::of(0.5) * mean);
    if v.magnitude() <= F::of(0.25) {
        v * (excess + x * (F::of(2.0) * atanh_excess(v)))
    } else if is_normal(mean) {
        x * ln_ratio(x, mean) - excess
    } else {
        x * (log(x) - ln_mean()) - excess
    }
}

/// x ln(x / mean) + mean - x, given `excess = x - mean`.
pub(crate) fn deviance<F: Real>(x: F, mean: F, excess: F) -> F {
    deviance_with(x, mean, excess, || log(mean))
}

/// ln(Γ(b + a) / (Γ(b) bᵃ)) for `a` from -b / 2 to 1, with an error in proportion to `a`.
pub(crate) fn ln_rising_rest(b: f64, a: f64) -> f64 {
    let (mut shifted, mut recurrence) = (b, 0.0);
    if b < STIRLING_FROM {
        let first = if a < b { log1p(a / b) } else { ln_ratio(a + b, b) };
        let mut product_minus_one = 0.0;
        shifted += 1.0;
        while shifted < STIRLING_FROM {
            product_minus_one += a / shifted * (1.0 + product_minus_one);
            shifted += 1.0;
        }
        recurrence = a * ln_ratio(shifted, b) - first - log1p(product_minus_one);
    }
    // The change of Stirling's series, by rⁿ - 1 = (r - 1)(1 + r + ... + rⁿ⁻¹).
    let r = shifted / (shifted + a);
    let (mut power, mut geometric, mut series) = (1.0 / shifted, 1.0, 0.0);
    for c in STIRLING_SERIES {
        series += c * power * geometric;
        geometric = 1.0 + r + r * r * geometric;
        power /= shifted * shifted;
    }
    let step = a / shifted;
    recurrence + shifted * ln_1p_minus(step) + (a - 0.5) * log1p(step) - series * a / (shifted + a)
}

/// ln B(a, b).
pub(crate) fn ln_beta<F: Real>(a: F, b: F) -> F {
    let (a, b) = (at_most(a, b), at_least(a, b));
    if b < F::of(STIRLING_FROM) {
        return F::ln_gamma(a) + F::ln_gamma(b) - F::ln_gamma(a + b);
    }
    let large = stirling_error(b) - stirling_error(a + b) - (b - F::of(0.5)) * log1p(a / b);
    if a < F::of(STIRLING_FROM) {
        large + F::ln_gamma(a) + a - a * log(a + b)
    } else {
        large + ln_factorial_rest(a) - log(a) - a * log1p(b / a)
    }
}

/// ln(meanˣ exp(-mean) / x!), with the arguments of [`deviance_with`].
pub(crate) fn ln_poisson_mass<F: Real>(x: F, mean: F, excess: F, ln_mean: F) -> F {
    -deviance_with(x, mean, excess, || ln_mean) - ln_factorial_rest(x)
}

/// ln(xᵃ yᵇ / B(a, b)), from shares x and y that sum to 1, and their logarithms.
pub(crate) fn ln_beta_kernel([a, b]: [f32; 2], [x, y]: [f32; 2], [ln_x, ln_y]: [f32; 2]) -> f32 {
    let (n, excess) = (a + b, a * y - b * x);
    ln_poisson_mass(a, n * x, excess, log(n) + ln_x)
        + ln_poisson_mass(b, n * y, -excess, log(n) + ln_y)
        + (ln_factorial_rest(n) + log(a / n * b))
}
