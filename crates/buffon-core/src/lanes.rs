//! What the other buffon crates build their kernels from. It is not public API.
//!
//! `dispatch!(simd => body)` compiles `body` once for each instruction set and runs the best one.
//! Everything that `body` calls in its hot loop must be `#[inline(always)]`, closures too, or it
//! stays at the baseline level. Plain loops over slices vectorise under it as well as explicit
//! `fearless_simd` code does, provided that they do not branch.
//!
//! Results must not depend on the level: use integer operations and + - * / sqrt only, and let
//! no order of summation or of drawing words follow the native vector width.

pub use bytemuck;
pub use fearless_simd;
use rand_core::Rng;

pub use crate::dispatch;
pub use crate::float::{Float, Word};
pub use crate::level::active;
pub use crate::math::coefficients::Elementary;
pub use crate::math::unchecked::*;
pub use crate::transform::unit::open_from as uniform_open_from;

/// Overwrites `words` with the generator's next bytes, read as little-endian.
#[inline]
pub fn fill_words<R: Rng + ?Sized>(rng: &mut R, words: &mut [u64]) {
    rng.fill_bytes(bytemuck::cast_slice_mut(words));
    words.iter_mut().for_each(|word| *word = u64::from_le(*word));
}

/// [`fill_words`] for 32-bit words.
#[inline]
pub fn fill_words_u32<R: Rng + ?Sized>(rng: &mut R, words: &mut [u32]) {
    rng.fill_bytes(bytemuck::cast_slice_mut(words));
    words.iter_mut().for_each(|word| *word = u32::from_le(*word));
}

#[doc(hidden)]
#[macro_export]
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
macro_rules! dispatch {
    ($simd:pat => $body:expr) => {{
        use $crate::lanes::fearless_simd::Level;
        match $crate::lanes::active() {
            Level::Avx512(token) => $crate::dispatch_on!(token, $simd => $body),
            Level::Avx2(token) => $crate::dispatch_on!(token, $simd => $body),
            Level::Sse2(token) => $crate::dispatch_on!(token, $simd => $body),
            _ => $crate::dispatch_scalar!($simd => $body),
        }
    }};
}

#[doc(hidden)]
#[macro_export]
#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
macro_rules! dispatch {
    ($simd:pat => $body:expr) => {
        $crate::lanes::fearless_simd::dispatch!($crate::lanes::active(), $simd => $body)
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! dispatch_on {
    ($token:expr, $simd:pat => $body:expr) => {{
        let token = $token;
        let $simd = token;
        $crate::lanes::fearless_simd::Simd::vectorize(
            token,
            #[inline(always)]
            || $body,
        )
    }};
}

#[doc(hidden)]
#[macro_export]
#[cfg(feature = "scalar-fallback")]
macro_rules! dispatch_scalar {
    ($simd:pat => $body:expr) => {
        $crate::dispatch_on!($crate::lanes::fearless_simd::Fallback::new(), $simd => $body)
    };
}

#[doc(hidden)]
#[macro_export]
#[cfg(not(feature = "scalar-fallback"))]
macro_rules! dispatch_scalar {
    ($simd:pat => $body:expr) => {
        unreachable!("x86-64 always has SSE2")
    };
}
