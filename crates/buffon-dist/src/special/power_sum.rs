//! Partial sums of the zeta series, in bounded time.

use libm::{exp, expm1, log1p};

/// B(2k) / (2k)!, with B the Bernoulli numbers.
const EULER_MACLAURIN: [f64; 8] = [
    1.0 / 12.0,
    -1.0 / 720.0,
    1.0 / 30_240.0,
    -1.0 / 1_209_600.0,
    1.0 / 47_900_160.0,
    -691.0 / 1_307_674_368_000.0,
    1.0 / 74_724_249_600.0,
    -3617.0 / 10_670_622_842_880_000.0,
];

/// The sum of (k / first)⁻ˢ for k from `first` to `last`, for s of at least -2.
pub(crate) fn power_sum(first: u64, last: u64, s: f64) -> f64 {
    let term = |k: u64| exp(-s * log1p((k - first) as f64 / first as f64));
    // Until the terms change slowly they are added one by one; they are then soon negligible.
    let (mut k, mut sum) = (first, 0.0);
    while (k as f64) < 16.0 + 2.0 * s {
        let next = term(k);
        sum += next;
        if k == last || next < 1e-18 * sum {
            return sum;
        }
        k += 1;
    }
    let (from, to) = (k as f64, last as f64);
    let span = log1p((last - k) as f64 / from);
    let integral = from * if s == 1.0 { span } else { expm1((1.0 - s) * span) / (1.0 - s) };
    let end = exp(-s * span);
    let (mut slope_from, mut slope_to, mut order) = (s / from, end * s / to, s);
    let mut corrections = 0.5 * (1.0 + end);
    for coefficient in EULER_MACLAURIN {
        corrections += coefficient * (slope_from - slope_to);
        let rise = (order + 1.0) * (order + 2.0);
        slope_from *= rise / (from * from);
        slope_to *= rise / (to * to);
        order += 2.0;
    }
    sum + term(k) * (integral + corrections)
}
