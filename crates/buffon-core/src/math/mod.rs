//! What a log-density is written with, with the same bits on every CPU. The methods of `f64` call
//! the platform's maths library, and their last bits differ between systems.
//!
//! ```
//! use buffon_core::math::{ln_1p, ln_1p_exp};
//!
//! let ln_cauchy = |x: f64| -ln_1p(x * x);
//! let ln_success = |log_odds: f64| -ln_1p_exp(-log_odds);
//! assert_eq!([ln_cauchy(1e-10), ln_success(-800.0)], [-1e-10 * 1e-10, -800.0]);
//! ```
//!
//! The functions on slices run in SIMD lanes, and give exactly what the scalar ones give. They use
//! only integer operations and + - * /, so neither fused multiply-add nor the platform's maths
//! library can change a result.
//!
//! | function | largest error measured, `f64` | `f32` |
//! |---|---|---|
//! | `ln` | 0.84 ulp | 0.88 ulp |
//! | `exp` | 1.04 ulp | 1.01 ulp |
//! | `sin`, `cos` | 2.22 ulp | 1.42 ulp |
//! | `ln_1p`, `exp_m1`, `powf`, `powi`, `tan`, `asin`, `acos`, `atan` | under 1 ulp | |
//! | `hypot`, `atan2`, `ln_1p_exp`, `logit` | under 2 ulp | |
//! | `ln_1m_exp`, `logistic`, `tanh` | under 3 ulp | |
//!
//! The crate's tests measure these over 100,000 arguments in each of several ranges, against
//! references of higher precision. Special values are as in IEEE 754.

pub(crate) mod coefficients;
mod kernels;
mod log_scale;
mod scalar;

pub(crate) use coefficients::Elementary;
pub(crate) use kernels::{exp_normal, ln_normal, sin_cos_turns};
pub use log_scale::{ln_1m_exp, ln_1p_exp, ln_add_exp, ln_sum_exp, logistic, logit};
pub use scalar::{acos, asin, atan, atan2, cos, exp_m1, hypot, ln_1p, powf, powi, sin, tan, tanh};

use crate::dispatch;
use crate::float::Float;

/// For either float, and cheaper forms for kernels that know their argument's range; outside it they
/// return garbage.
pub(crate) mod unchecked {
    use super::{Elementary, kernels};
    pub use kernels::{exp, exp_m1_normal, exp_normal, ln, ln_normal, polynomial};

    /// The correctly rounded square root.
    #[inline(always)]
    pub fn sqrt<F: Elementary>(x: F) -> F {
        x.root()
    }

    /// Sine and cosine of 2π `turns`, for |`turns`| below 2⁴⁹.
    #[inline(always)]
    pub fn sin_cos_turns(turns: f64) -> (f64, f64) {
        kernels::sin_cos_turns(turns)
    }
}

#[inline(always)]
fn sin_cos_any<F: Elementary>(x: F) -> (F, F) {
    let x: f64 = x.into();
    if x.abs() <= kernels::REDUCIBLE_ANGLE {
        return kernels::sin_cos_reducible(x);
    }
    let (sin, cos) = libm::sincos(x);
    (F::of(sin), F::of(cos))
}

#[inline(always)]
fn map_angles<F: Elementary, const COSINE: bool>(angles: &mut [F]) {
    for block in angles.chunks_mut(256) {
        let limit = F::of(kernels::REDUCIBLE_ANGLE);
        if block.iter().fold(true, |all, &x| all & (x <= limit) & (x >= -limit)) {
            for x in block {
                let (sin, cos) = kernels::sin_cos_reducible((*x).into());
                *x = if COSINE { cos } else { sin };
            }
        } else {
            for x in block {
                let (sin, cos) = sin_cos_any(*x);
                *x = if COSINE { cos } else { sin };
            }
        }
    }
}

macro_rules! functions {
    ($float:ty: $ln:ident $exp:ident $sin_cos:ident $sqrt:ident
        $ln_all:ident $exp_all:ident $sin_all:ident $cos_all:ident) => {
        /// The natural logarithm.
        #[inline(always)]
        pub fn $ln(x: $float) -> $float {
            kernels::ln(x)
        }

        /// The exponential function.
        #[inline(always)]
        pub fn $exp(x: $float) -> $float {
            kernels::exp(x)
        }

        /// Sine and cosine of an angle in radians.
        #[inline]
        pub fn $sin_cos(x: $float) -> ($float, $float) {
            sin_cos_any(x)
        }

        /// The correctly rounded square root, also without `std`.
        #[inline(always)]
        pub fn $sqrt(x: $float) -> $float {
            x.root()
        }

        /// Replaces each value by its natural logarithm.
        pub fn $ln_all(values: &mut [$float]) {
            dispatch!(_ => for x in values {
                *x = kernels::ln(*x);
            })
        }

        /// Replaces each value by its exponential.
        pub fn $exp_all(values: &mut [$float]) {
            dispatch!(_ => for x in values {
                *x = kernels::exp(*x);
            })
        }

        /// Replaces each angle by its sine. Angles beyond ±10⁶ take a slower path.
        pub fn $sin_all(angles: &mut [$float]) {
            dispatch!(_ => map_angles::<_, false>(angles))
        }

        /// Replaces each angle by its cosine. Angles beyond ±10⁶ take a slower path.
        pub fn $cos_all(angles: &mut [$float]) {
            dispatch!(_ => map_angles::<_, true>(angles))
        }
    };
}

functions!(f64: ln exp sin_cos sqrt ln_in_place exp_in_place sin_in_place cos_in_place);
functions!(f32: ln_f32 exp_f32 sin_cos_f32 sqrt_f32
    ln_in_place_f32 exp_in_place_f32 sin_in_place_f32 cos_in_place_f32);
