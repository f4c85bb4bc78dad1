//! Which instruction set the kernels run on.

use core::fmt;

use fearless_simd::Level;

/// An instruction set for the bulk kernels. It changes their speed and never their results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum SimdLevel {
    /// No SIMD.
    Scalar,
    /// 128-bit WebAssembly SIMD.
    Wasm128,
    /// 128-bit vectors on 64-bit Arm.
    Neon,
    /// 128-bit vectors on x86.
    Sse2,
    /// 256-bit vectors on x86.
    Avx2,
    /// 512-bit vectors on x86, from Ice Lake and Zen 4 on.
    Avx512,
}

impl SimdLevel {
    /// The level in use. Without `std` it is the one that the program was compiled for.
    pub fn current() -> Self {
        Self::of(active())
    }

    /// The levels that this machine and build can run, from the lowest up.
    #[cfg(feature = "std")]
    pub fn available() -> impl Iterator<Item = Self> {
        use SimdLevel::*;
        [Scalar, Wasm128, Neon, Sse2, Avx2, Avx512]
            .into_iter()
            .filter(|&level| Self::of(limit::best_up_to(level as u8)) == level)
    }

    /// Keeps every thread of the process at or below this level, where the build has one that
    /// low; for tests and benchmarks. `None` lifts the limit.
    #[cfg(feature = "std")]
    pub fn set_limit(level: Option<Self>) {
        limit::set(level.map_or(u8::MAX, |level| level as u8));
    }

    fn of(level: Level) -> Self {
        match level {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Avx512(_) => Self::Avx512,
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Avx2(_) => Self::Avx2,
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Sse2(_) | Level::Sse4_2(_) => Self::Sse2,
            #[cfg(target_arch = "aarch64")]
            Level::Neon(_) => Self::Neon,
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            Level::WasmSimd128(_) => Self::Wasm128,
            _ => Self::Scalar,
        }
    }
}

impl fmt::Display for SimdLevel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Scalar => "scalar",
            Self::Wasm128 => "SIMD128",
            Self::Neon => "NEON",
            Self::Sse2 => "SSE2",
            Self::Avx2 => "AVX2",
            Self::Avx512 => "AVX-512",
        })
    }
}

/// The token that `dispatch!` matches on.
#[inline]
pub fn active() -> Level {
    #[cfg(feature = "std")]
    return limit::best_up_to(limit::get());
    #[cfg(not(feature = "std"))]
    without_sse4(Level::baseline())
}

/// SSE4.2 gains too little over SSE2 to be worth another copy of every kernel.
#[inline]
fn without_sse4(level: Level) -> Level {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if let (Level::Sse4_2(_), Some(sse2)) = (level, level.as_sse2()) {
        return Level::Sse2(sse2);
    }
    level
}

#[cfg(feature = "std")]
mod limit {
    use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

    use super::{Level, SimdLevel, without_sse4};

    static LIMIT: AtomicU8 = AtomicU8::new(u8::MAX);

    pub(super) fn set(limit: u8) {
        LIMIT.store(limit, Relaxed);
    }

    #[inline]
    pub(super) fn get() -> u8 {
        LIMIT.load(Relaxed)
    }

    #[inline]
    pub(super) fn best_up_to(limit: u8) -> Level {
        let best = Level::new();
        if limit >= SimdLevel::Avx512 as u8 {
            return without_sse4(best);
        }
        #[cfg(feature = "scalar-fallback")]
        if limit == SimdLevel::Scalar as u8 {
            return Level::fallback();
        }
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        match (best.as_avx2(), best.as_sse2()) {
            (Some(avx2), _) if limit >= SimdLevel::Avx2 as u8 => return Level::Avx2(avx2),
            (_, Some(sse2)) => return Level::Sse2(sse2),
            _ => {}
        }
        best
    }
}
