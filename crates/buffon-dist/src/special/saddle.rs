//! Factorials and powers in saddle-point form, in which the large terms cancel on paper
//! (Loader 2000, "Fast and accurate computation of binomial probabilities").

use libm::{lgamma, log, log1p};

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
pub(crate) fn stirling_error(x: f64) -> f64 {
    if x < STIRLING_FROM {
        return lgamma(x + 1.0) - (x + 0.5) * log(x) + x - LN_SQRT_TAU;
    }
    let inverse = 1.0 / x;
    let square = inverse * inverse;
    inverse * STIRLING_SERIES.iter().rev().fold(0.0, |sum, c| sum * square + c)
}

/// ln x! - (x ln x - x): what is left of a factorial once the deviance has taken its share.
pub(crate) fn ln_factorial_rest(x: f64) -> f64 {
    if x == 0.0 {
        0.0
    } else if x < STIRLING_FROM {
        lgamma(x + 1.0) - x * log(x) + x
    } else {
        LN_SQRT_TAU + 0.5 * log(x) + stirling_error(x)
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
fn atanh_excess(v: f64) -> f64 {
    let square = v * v;
    let terms = if square < 1e-3 { &ATANH_SERIES[..6] } else { &ATANH_SERIES[..] };
    square * terms.iter().rev().fold(0.0, |sum, c| sum * square + c)
}

/// ln(1 + x) - x.
pub(crate) fn ln_1p_minus(x: f64) -> f64 {
    let v = x / (2.0 + x);
    if v.abs() <= 0.25 { v * (2.0 * atanh_excess(v) - x) } else { log1p(x.max(-1.0)) - x }
}

/// ln(x / y), also where the ratio is close to 1 or beyond the floats.
pub(crate) fn ln_ratio(x: f64, y: f64) -> f64 {
    let ratio = x / y;
    if (0.5..2.0).contains(&ratio) {
        log1p((x - y) / y)
    } else if ratio.is_normal() {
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
pub(crate) fn deviance_with(x: f64, mean: f64, excess: f64, ln_mean: impl FnOnce() -> f64) -> f64 {
    if x == 0.0 || mean == f64::INFINITY {
        return mean;
    }
    let v = 0.5 * excess / (0.5 * x + 0.5 * mean);
    if v.abs() <= 0.25 {
        v * (excess + x * (2.0 * atanh_excess(v)))
    } else if mean.is_normal() {
        x * ln_ratio(x, mean) - excess
    } else {
        x * (log(x) - ln_mean()) - excess
    }
}

/// x ln(x / mean) + mean - x, given `excess = x - mean`.
pub(crate) fn deviance(x: f64, mean: f64, excess: f64) -> f64 {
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
pub(crate) fn ln_beta(a: f64, b: f64) -> f64 {
    let (a, b) = (a.min(b), a.max(b));
    if b < STIRLING_FROM {
        return lgamma(a) + lgamma(b) - lgamma(a + b);
    }
    let large = stirling_error(b) - stirling_error(a + b) - (b - 0.5) * log1p(a / b);
    if a < STIRLING_FROM {
        large + lgamma(a) + a - a * log(a + b)
    } else {
        large + ln_factorial_rest(a) - log(a) - a * log1p(b / a)
    }
}
