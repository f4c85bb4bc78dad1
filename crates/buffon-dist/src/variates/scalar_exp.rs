//! The exponential function for single draws, where a table (Tang 1989) halves the work of the
//! polynomial that suits lanes.

use core::f64::consts::LN_2;

use buffon_core::math;

const STEPS: usize = 64;

/// 2^(j / 64), by Taylor's series.
const POWERS: &[f64; STEPS] = &{
    let mut table = [0.0; STEPS];
    let mut j = 0;
    while j < STEPS {
        let (x, mut sum, mut n) = (j as f64 * LN_2 / STEPS as f64, 1.0, 20.0);
        while n > 0.0 {
            sum = 1.0 + x / n * sum;
            n -= 1.0;
        }
        table[j] = sum;
        j += 1;
    }
    table
};

/// ln 2 / 64, as a head with 32 bits and the rest.
const STEP: [f64; 2] = {
    const ROUNDED_OFF: f64 = 2.319_046_813_846_299_6e-17;
    let head = f64::from_bits(LN_2.to_bits() & !0x1f_ffff);
    [head / STEPS as f64, (LN_2 - head + ROUNDED_OFF) / STEPS as f64]
};

/// eˣ within 3 ulps, or the largest float where it overflows.
#[inline(always)]
pub(crate) fn finite_exp(x: f64) -> f64 {
    if x.abs() < 700.0 { exp_by_table(x) } else { far_out(x) }
}

/// For |x| up to 700.
#[inline(always)]
pub(crate) fn exp_by_table(x: f64) -> f64 {
    const ROUNDER: f64 = 1.5 / f64::EPSILON;
    let rounded = x * (STEPS as f64 / LN_2) + ROUNDER;
    let (steps, bits) = (rounded - ROUNDER, rounded.to_bits());
    let r = (x - steps * STEP[0]) - steps * STEP[1];
    let octaves = (bits / STEPS as u64) << 52;
    let base = f64::from_bits(POWERS[bits as usize % STEPS].to_bits().wrapping_add(octaves));
    let square = r * r;
    let rest = (0.5 + r * (1.0 / 6.0)) + square * (1.0 / 24.0 + r * (1.0 / 120.0));
    base + base * (r + square * rest)
}

#[cold]
fn far_out(x: f64) -> f64 {
    math::exp(x).min(f64::MAX)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_error_is_as_documented() {
        for x in (-200_000..200_000).map(|step| 0.003_701 * f64::from(step)) {
            let exact = libm::exp(x).min(f64::MAX);
            assert!(super::finite_exp(x).to_bits().abs_diff(exact.to_bits()) <= 3, "{x}");
        }
    }
}
