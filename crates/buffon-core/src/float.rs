//! What `f64` and `f32` have in common, so that each kernel is written once.

use core::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Neg, Shl, Shr, Sub};

use bytemuck::Pod;
use rand_core::Rng;

use crate::lanes;

/// An unsigned integer as wide as its float.
pub(crate) trait Word:
    Pod
    + Eq
    + From<u32>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    const BITS: u32;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn low_index(self) -> usize;
    fn draw<R: Rng + ?Sized>(rng: &mut R) -> Self;
    fn fill(rng: &mut dyn Rng, words: &mut [Self]);
}

pub(crate) trait Float:
    Pod
    + PartialOrd
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    type Word: Word;
    /// Stored bits of the significand.
    const FRACTION_BITS: u32;
    const EXPONENT_BIAS: u32;
    const EPSILON: Self;
    const MIN_POSITIVE: Self;
    /// Rounds a constant to this type.
    fn of(x: f64) -> Self;
    fn bits(self) -> Self::Word;
    fn with_bits(bits: Self::Word) -> Self;
    fn root(self) -> Self;
}

macro_rules! float_and_word {
    ($float:ident, $word:ident, $next:ident, $fill:ident, $sqrt:ident) => {
        impl Word for $word {
            const BITS: u32 = $word::BITS;
            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }
            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }
            #[inline(always)]
            fn low_index(self) -> usize {
                self as usize
            }
            #[inline(always)]
            fn draw<R: Rng + ?Sized>(rng: &mut R) -> Self {
                rng.$next()
            }
            #[inline(always)]
            fn fill(rng: &mut dyn Rng, words: &mut [Self]) {
                lanes::$fill(rng, words);
            }
        }

        impl Float for $float {
            type Word = $word;
            const FRACTION_BITS: u32 = $float::MANTISSA_DIGITS - 1;
            const EXPONENT_BIAS: u32 = $float::MAX_EXP as u32 - 1;
            const EPSILON: Self = $float::EPSILON;
            const MIN_POSITIVE: Self = $float::MIN_POSITIVE;
            #[inline(always)]
            fn of(x: f64) -> Self {
                x as $float
            }
            #[inline(always)]
            fn bits(self) -> $word {
                self.to_bits()
            }
            #[inline(always)]
            fn with_bits(bits: $word) -> Self {
                Self::from_bits(bits)
            }
            // Both round correctly, so they agree; only the standard library's vectorises.
            #[inline(always)]
            fn root(self) -> Self {
                #[cfg(feature = "std")]
                return self.sqrt();
                #[cfg(not(feature = "std"))]
                libm::$sqrt(self)
            }
        }
    };
}

float_and_word!(f64, u64, next_u64, fill_words, sqrt);
float_and_word!(f32, u32, next_u32, fill_words_u32, sqrtf);

/// Negates `x` where the top bit of `sign` is set.
#[inline(always)]
pub(crate) fn flip_sign<F: Float>(x: F, sign: F::Word) -> F {
    F::with_bits(x.bits() ^ (sign & (F::Word::from(1) << (F::Word::BITS - 1))))
}
