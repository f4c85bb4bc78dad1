//! Argument reduction and polynomial evaluation (Cody and Waite 1980), without branches so that
//! loops over them vectorise.

use core::f64::consts::{FRAC_1_SQRT_2, FRAC_2_PI, FRAC_PI_2, LOG2_E};

use super::coefficients::{Elementary, HALF_PI};
use crate::float::{Float, Word, flip_sign};

/// Horner's rule in x² over pairs of coefficients, which halves the chain of dependent operations.
/// The lowest power comes first, and there must be one.
#[inline(always)]
pub fn polynomial<F: Float>(x: F, coefficients: &[F]) -> F {
    let square = x * x;
    let mut left = coefficients.len() - 1;
    let mut sum = coefficients[left];
    if left % 2 == 1 {
        left -= 1;
        sum = coefficients[left] + x * sum;
    }
    while left > 0 {
        left -= 2;
        sum = sum * square + (coefficients[left] + x * coefficients[left + 1]);
    }
    sum
}

/// Adding this rounds to a whole number, and leaves that number in the low bits of the sum.
#[inline(always)]
fn rounder<F: Float>() -> F {
    F::of(1.5) / F::EPSILON
}

/// ln(x / 2^`scaled_by`) for a positive normal x.
#[inline(always)]
fn ln_scaled<F: Elementary>(x: F, scaled_by: F) -> F {
    // x = 2^k m with m between √½ and √2.
    let (one, low) = (F::of(1.0), F::of(FRAC_1_SQRT_2).bits());
    let shifted = x.bits().plus(one.bits().minus(low));
    let biased = shifted >> F::FRACTION_BITS;
    let offset = rounder::<F>() + F::of(f64::from(F::EXPONENT_BIAS)) + scaled_by;
    let k = F::with_bits(rounder::<F>().bits() | biased) - offset;
    let fraction = shifted & (F::Word::from(1) << F::FRACTION_BITS).minus(1.into());
    let f = F::with_bits(fraction.plus(low)) - one;

    // ln(1 + f) = 2 atanh(s) = f - s f + s z P(z), where s = f / (2 + f) and z = s².
    let s = f / (F::of(2.0) + f);
    let z = s * s;
    let correction = s * (f - z * polynomial(z, F::LN)) - k * F::LN_2[1];
    k * F::LN_2[0] + (f - correction)
}

/// ln x for a positive, finite x that is not subnormal.
#[inline(always)]
pub fn ln_normal<F: Elementary>(x: F) -> F {
    ln_scaled(x, F::of(0.0))
}

/// ln x.
#[inline(always)]
pub fn ln<F: Elementary>(x: F) -> F {
    let (zero, infinity) = (F::of(0.0), F::of(f64::INFINITY));
    let subnormal = x < F::MIN_POSITIVE;
    let normal = if subnormal { x * (F::of(1.0) / F::EPSILON) } else { x };
    let value =
        ln_scaled(normal, if subnormal { F::of(f64::from(F::FRACTION_BITS)) } else { zero });
    let value = if x < infinity { value } else { infinity };
    let value = if x == zero { -infinity } else { value };
    if x >= zero { value } else { F::of(f64::NAN) }
}

/// eˣ as a factor less 1 and a power of two, the latter in two's complement.
#[inline(always)]
fn exp_parts<F: Elementary>(x: F) -> (F, F::Word) {
    let rounded = x * F::of(LOG2_E) + rounder();
    let k = rounded - rounder();
    let r = (x - k * F::LN_2[0]) - k * F::LN_2[1];
    (r + r * r * polynomial(r, F::EXP), rounded.bits().minus(rounder::<F>().bits()))
}

/// eˣ for |x| up to 708, or 87 in `f32`.
#[inline(always)]
pub fn exp_normal<F: Elementary>(x: F) -> F {
    let (excess, power) = exp_parts(x);
    F::with_bits((F::of(1.0) + excess).bits().plus(power << F::FRACTION_BITS))
}

/// eˣ - 1, over the range of [`exp_normal`].
#[inline(always)]
pub fn exp_m1_normal<F: Elementary>(x: F) -> F {
    let (excess, power) = exp_parts(x);
    let scale = F::with_bits(F::of(1.0).bits().plus(power << F::FRACTION_BITS));
    scale * excess + (scale - F::of(1.0))
}

/// eˣ.
#[inline(always)]
pub fn exp<F: Elementary>(x: F) -> F {
    let x = if x > F::EXP_LIMIT { F::EXP_LIMIT } else { x };
    let x = if x < -F::EXP_LIMIT { -F::EXP_LIMIT } else { x };
    let (excess, power) = exp_parts(x);
    // Two multiplications reach the subnormals and infinity, which one exponent field cannot.
    let biased = power.plus((2 * F::EXPONENT_BIAS).into());
    let half = biased >> 1;
    (F::of(1.0) + excess)
        * F::with_bits(half << F::FRACTION_BITS)
        * F::with_bits(biased.minus(half) << F::FRACTION_BITS)
}

/// Sine and cosine of r + `quadrant` π/2, for |r| up to π/4.
#[inline(always)]
fn sin_cos_reduced<F: Elementary>(r: F, quadrant: F::Word) -> (F, F) {
    let z = r * r;
    let sin = r + r * z * polynomial(z, F::SIN);
    let cos = F::of(1.0) - z * (F::of(0.5) - z * polynomial(z, F::COS));
    let odd = F::Word::from(0).minus(quadrant & 1.into());
    let swap = (sin.bits() ^ cos.bits()) & odd;
    let to_sign = F::Word::BITS - 2;
    (
        flip_sign(F::with_bits(sin.bits() ^ swap), quadrant << to_sign),
        flip_sign(F::with_bits(cos.bits() ^ swap), quadrant.plus(1.into()) << to_sign),
    )
}

#[inline(always)]
pub(crate) fn sin_cos_turns<F: Elementary>(turns: F) -> (F, F) {
    let quarters = turns * F::of(4.0);
    let rounded = quarters + rounder();
    sin_cos_reduced((quarters - (rounded - rounder())) * F::of(FRAC_PI_2), rounded.bits())
}

/// Up to here, a count of quadrants times the heads of [`HALF_PI`] is exact.
pub(super) const REDUCIBLE_ANGLE: f64 = 1e6;

#[inline(always)]
pub(super) fn sin_cos_reducible<F: Elementary>(x: f64) -> (F, F) {
    let rounded = x * FRAC_2_PI + rounder::<f64>();
    let k = rounded - rounder::<f64>();
    let r = ((x - k * HALF_PI[0]) - k * HALF_PI[1]) - k * HALF_PI[2];
    sin_cos_reduced(F::of(r), (rounded.to_bits() as u32).into())
}
