//! What `f64` and `f32` have in common, so that each kernel is written once.

use core::ops::{Add, AddAssign, BitAnd, BitOr, BitXor, Div, Mul, MulAssign, Neg, Shl, Shr, Sub};

use bytemuck::Pod;
use rand_core::Rng;

use crate::lanes;

/// An unsigned integer as wide as its float.
#[doc(hidden)]
pub trait Word:
    Pod
    + Ord
    + From<u32>
    + Into<u64>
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

#[doc(hidden)]
pub trait Float:
    Pod
    + Default
    + From<u16>
    + Into<f64>
    + AddAssign
    + MulAssign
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
    const MAX: Self;
    const IS_SINGLE: bool = Self::Word::BITS == 32;
    /// Rounds a constant to this type. Given anything else, it would bring `f64` into `f32` code.
    fn of(x: f64) -> Self;
    fn of_count(count: u64) -> Self;
    fn of_signed(whole: i64) -> Self;
    /// Towards zero, saturating.
    fn to_count(self) -> u64;
    /// As [`to_count`](Self::to_count), and faster.
    fn to_signed(self) -> i64;
    fn magnitude(self) -> Self;
    fn bits(self) -> Self::Word;
    fn with_bits(bits: Self::Word) -> Self;
    fn root(self) -> Self;

    /// The constant that suits this type.
    #[inline(always)]
    fn either(double: f64, single: f64) -> Self {
        Self::of(if Self::IS_SINGLE { single } else { double })
    }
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
            const MAX: Self = $float::MAX;
            #[inline(always)]
            fn of(x: f64) -> Self {
                x as $float
            }
            #[inline(always)]
            fn of_count(count: u64) -> Self {
                count as $float
            }
            #[inline(always)]
            fn of_signed(whole: i64) -> Self {
                whole as $float
            }
            #[inline(always)]
            fn to_count(self) -> u64 {
                self as u64
            }
            #[inline(always)]
            fn to_signed(self) -> i64 {
                self as i64
            }
            #[inline(always)]
            fn magnitude(self) -> Self {
                self.abs()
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
