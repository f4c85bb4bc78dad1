//! What lets a method be written once, for `f64` and `f32`. Nothing in `f32` computes in `f64`.

use buffon_core::lanes::{self, Elementary};
pub(crate) use buffon_core::lanes::{Word, sqrt};
use buffon_core::transform;
use rand::Rng;

use super::saddle::{LN_SQRT_TAU, stirling_error};
use super::short;
use crate::variates::scalar_exp;

pub(crate) trait Real: Elementary {
    /// Use it through [`table`].
    fn choose_table(double: &'static [f64], single: &'static [f32]) -> &'static [Self];

    fn careful_ln(x: Self) -> Self;
    fn careful_ln_1p(x: Self) -> Self;
    fn careful_exp(x: Self) -> Self;
    fn careful_exp_m1(x: Self) -> Self;
    fn careful_hypot(x: Self, y: Self) -> Self;
    /// For a positive x.
    fn ln_gamma(x: Self) -> Self;
    /// See [`short::rough_ln`].
    fn rough_ln(x: Self) -> Self;
    /// See [`short::ln_1p`].
    fn short_ln_1p(x: Self) -> Self;
    /// See [`scalar_exp::finite_exp`].
    fn finite_exp(x: Self) -> Self;

    fn uniform<R: Rng + ?Sized>(rng: &mut R) -> Self;
    fn normal<R: Rng + ?Sized>(rng: &mut R) -> Self;
    fn exponential<R: Rng + ?Sized>(rng: &mut R) -> Self;
    fn uniforms(rng: &mut dyn Rng, out: &mut [Self]);
    fn normals(rng: &mut dyn Rng, out: &mut [Self]);
    fn exponentials(rng: &mut dyn Rng, out: &mut [Self]);
}

macro_rules! real {
    ($float:ty, $table:ident;
        $($function:ident($($argument:ident),+) = $implementation:path,)+;
        $($one:ident $many:ident = $draw:ident $fill:ident,)+
    ) => {
        impl Real for $float {
            #[inline(always)]
            fn choose_table(double: &'static [f64], single: &'static [f32]) -> &'static [Self] {
                Tables { double, single }.$table
            }
            $(
                #[inline(always)]
                fn $function($($argument: Self),+) -> Self {
                    $implementation($($argument),+)
                }
            )+
            $(
                #[inline(always)]
                fn $one<R: Rng + ?Sized>(rng: &mut R) -> Self {
                    transform::$draw(rng)
                }
                fn $many(rng: &mut dyn Rng, out: &mut [Self]) {
                    transform::$fill(rng, out);
                }
            )+
        }
    };
}

struct Tables {
    double: &'static [f64],
    single: &'static [f32],
}

real! { f64, double;
    careful_ln(x) = libm::log,
    careful_ln_1p(x) = libm::log1p,
    careful_exp(x) = libm::exp,
    careful_exp_m1(x) = libm::expm1,
    careful_hypot(x, y) = libm::hypot,
    ln_gamma(x) = libm::lgamma,
    rough_ln(x) = short::rough_ln,
    short_ln_1p(x) = short::ln_1p,
    finite_exp(x) = scalar_exp::finite_exp,;
    uniform uniforms = uniform fill_uniform,
    normal normals = normal fill_normal,
    exponential exponentials = exponential fill_exponential,
}

real! { f32, single;
    careful_ln(x) = libm::logf,
    careful_ln_1p(x) = libm::log1pf,
    careful_exp(x) = libm::expf,
    careful_exp_m1(x) = libm::expm1f,
    careful_hypot(x, y) = hypot_f32,
    ln_gamma(x) = ln_gamma_f32,
    rough_ln(x) = lanes::ln_normal,
    short_ln_1p(x) = libm::log1pf,
    finite_exp(x) = finite_exp_f32,;
    uniform uniforms = uniform_f32 fill_uniform_f32,
    normal normals = normal_f32 fill_normal_f32,
    exponential exponentials = exponential_f32 fill_exponential_f32,
}

/// A constant array of `f64` as a slice of `F`, rounded at compile time.
macro_rules! table {
    ($table:expr) => {
        F::choose_table(&const { $table }, &const { $crate::special::real::narrow($table) })
    };
}
pub(crate) use table;

pub(crate) const fn narrow<const N: usize>(double: [f64; N]) -> [f32; N] {
    let (mut single, mut i) = ([0.0; N], 0);
    while i < N {
        single[i] = double[i] as f32;
        i += 1;
    }
    single
}

/// The careful functions, under libm's names.
macro_rules! careful {
    ($($name:ident($($argument:ident),+) = $method:ident;)+) => {$(
        #[inline(always)]
        pub(crate) fn $name<F: Real>($($argument: F),+) -> F {
            F::$method($($argument),+)
        }
    )+};
}

careful! {
    log(x) = careful_ln;
    log1p(x) = careful_ln_1p;
    exp(x) = careful_exp;
    expm1(x) = careful_exp_m1;
    hypot(x, y) = careful_hypot;
}

/// Whether a float that is not negative is neither 0, subnormal, infinite nor NaN.
#[inline(always)]
pub(crate) fn is_normal<F: Real>(x: F) -> bool {
    F::MIN_POSITIVE <= x && x <= F::MAX
}

/// libm's computes in `f64`.
fn hypot_f32(x: f32, y: f32) -> f32 {
    let (small, large) = (x.abs().min(y.abs()), x.abs().max(y.abs()));
    if is_normal(large) { large * sqrt(1.0 + (small / large) * (small / large)) } else { large }
}

/// libm's brings in `f64`. This has an absolute error of a few millionths.
fn ln_gamma_f32(mut x: f32) -> f32 {
    let mut product = 1.0;
    while x < 10.0 {
        (product, x) = (product * x, x + 1.0);
    }
    (x - 0.5) * log(x) - x + LN_SQRT_TAU as f32 + stirling_error(x) - log(product)
}

#[inline(always)]
fn finite_exp_f32(x: f32) -> f32 {
    #[cold]
    fn far_out(x: f32) -> f32 {
        lanes::exp(x).min(f32::MAX)
    }
    if x.abs() < 87.0 { lanes::exp_normal(x) } else { far_out(x) }
}
