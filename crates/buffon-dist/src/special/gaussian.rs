//! The standard normal tail, its inverse, and Mills' ratio M(z) = P(Z > z) / φ(z).

use core::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use buffon_core::math::sqrt;
use libm::{erf, erfc, exp, log};

use super::quadrature::short_integral;
use super::real::Real;
use super::saddle::LN_SQRT_TAU;
use super::short;
use crate::law::split::Split;
use crate::law::tails::{Level, Side, Tails};

/// √(2π).
pub(crate) const SQRT_TAU: f64 = 2.506_628_274_631_000_7;

pub(crate) fn ln_pdf<F: Real>(z: F) -> F {
    F::of(-0.5) * z * z - F::of(LN_SQRT_TAU)
}

/// ln P(Z ≤ z), by the asymptotic series where that underflows.
pub(crate) fn ln_cdf_f32(z: f32) -> f32 {
    if z > -12.0 {
        return libm::logf(0.5 * libm::erfcf(-z * core::f32::consts::FRAC_1_SQRT_2));
    }
    ln_pdf(z) - libm::logf(-z) + (2.5 / (z * z) - 1.0) / (z * z)
}

pub(crate) fn tails(z: f64) -> Tails {
    if z.abs() < 37.0 {
        Tails::new(Side::of(z), 0.5 * erfc(z.abs() * FRAC_1_SQRT_2))
    } else {
        Tails::scaled(Side::of(z), mills(z.abs()) / SQRT_TAU, -0.5 * z * z)
    }
}

/// M(z), and 1 - z M(z), which is minus its slope.
fn mills_and_fall(z: f64) -> (f64, f64) {
    if z < 3.0 {
        let x = z * FRAC_1_SQRT_2;
        let ratio = 0.5 * SQRT_TAU * erfc(x) * exp(x * x);
        return (ratio, 1.0 - z * ratio);
    }
    // Laplace's continued fraction, from the inside out.
    let terms = 14 + (420.0 / (z * z)) as u32;
    let rest = (1..=terms).rev().fold(0.0, |rest, n| f64::from(n) / (z + rest));
    let ratio = 1.0 / (z + rest);
    (ratio, rest * ratio)
}

pub(crate) fn mills(z: f64) -> f64 {
    mills_and_fall(z).0
}

/// ln(M(z) - M(z + width)), for z above -1.
pub(crate) fn ln_mills_drop(z: f64, width: f64) -> f64 {
    if z > 1e8 {
        // Here M(z) is 1 / z to rounding.
        -log(z) - super::saddle::ln_add_exp(0.0, log(z) - log(width))
    } else if width < 0.2 * z.max(1.0) {
        log(short_integral(width, |t| mills_and_fall(z + t).1))
    } else {
        log(mills(z) - mills(z + width))
    }
}

/// P(z < Z < z + width) / φ(z), for z ≥ 0.
pub(crate) fn slab(z: f64, width: f64) -> f64 {
    let fall = |t: f64| t * (z + 0.5 * t);
    if fall(width) < 0.2 {
        short_integral(width, |t| exp(-fall(t)))
    } else {
        mills(z) - exp(-fall(width)) * mills(z + width)
    }
}

pub(crate) fn quantile(level: Level) -> f64 {
    if level.p >= short::LEAST_TAIL {
        short::normal_quantile(Split::new(level.side, level.p))
    } else {
        level.side.sign() * isf_of_ln(log(level.p))
    }
}

/// The inverse of erf for |y| ≤ 0.6: Maclaurin's series, then two steps of Halley's method.
pub(crate) fn central_erf_inv(y: f64) -> f64 {
    const HALF_SQRT_PI: f64 = 0.886_226_925_452_758;
    let w = HALF_SQRT_PI * y;
    let mut x = w * (1.0 + w * w * (1.0 / 3.0 + w * w * (7.0 / 30.0 + w * w * (127.0 / 630.0))));
    for _ in 0..2 {
        let step = (erf(x) - y) * HALF_SQRT_PI * exp(x * x);
        x -= step / (1.0 + x * step);
    }
    x
}

/// The z with ln P(Z > z) = `ln_p`, for p up to one half: formula 26.2.23 of Abramowitz and
/// Stegun, good to 4.5e-4, then two steps of Halley's method.
pub(crate) fn isf_of_ln(ln_p: f64) -> f64 {
    let t = SQRT_2 * sqrt(-ln_p);
    if t > 1e10 {
        return t;
    }
    let mut z = t
        - (2.515_517 + t * (0.802_853 + t * 0.010_328))
            / (1.0 + t * (1.432_788 + t * (0.189_269 + t * 0.001_308)));
    for _ in 0..2 {
        let (ratio, fall) = mills_and_fall(z);
        let excess = log(ratio) + (ln_pdf(z) - ln_p);
        z += excess * ratio / (1.0 + 0.5 * excess * fall);
    }
    z
}

/// A rough quantile of a positive variable whose logarithm has about the standard deviation `spread`.
pub(crate) fn rough_positive_quantile(level: Level, centre: f64, spread: f64) -> f64 {
    let stretch = 1.0 + quantile(level).abs() * spread;
    if level.side == Side::Upper { centre * stretch } else { centre / stretch }
}
