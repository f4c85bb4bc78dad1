//! The functions that scalars, vectors and matrices share. Each is written once, as its value and its
//! derivative, so an entry has the same bits whichever type it is in.

use core::f64::consts::{FRAC_1_SQRT_2, FRAC_2_SQRT_PI};

use buffon_core::dispatch;
use buffon_core::math;
use buffon_dist::special::{self, lanes};

use super::vector::map_slices;
use crate::kernel::{Larger, LnAddExp, Power, Smaller};
use crate::{Matrix, Operand, Scalar, Vector};

macro_rules! in_lanes {
    ($body:expr) => {
        dispatch!(_ => $body)
    };
}

macro_rules! one_by_one {
    ($body:expr) => {
        $body
    };
}

macro_rules! functions {
    ($($(#[$doc:meta])* $name:ident $run:ident |$x:ident| $body:expr;)+) => {
        mod formulas {
            use super::*;
            $(
                #[cfg_attr(not(debug_assertions), inline(always))]
                pub fn $name($x: f64) -> (f64, f64) {
                    // The functions of this module have the same names as those of `math`.
                    #[allow(unused_imports)]
                    use math::{exp, ln, sqrt};
                    $body
                }
            )+
        }

        impl Scalar<'_> {$(
            $(#[$doc])*
            #[inline]
            pub fn $name(self) -> Self {
                self.map_with_slope(formulas::$name)
            }
        )+}

        impl Vector<'_> {$(
            $(#[$doc])*
            pub fn $name(self) -> Self {
                self.mapped(&|x, values, slopes| $run!(map_slices(&formulas::$name, x, values, slopes)))
            }
        )+}

        impl Matrix<'_> {$(
            $(#[$doc])*
            pub fn $name(self) -> Self {
                self.with(self.entries.$name())
            }
        )+}
    };
}

functions! {
    /// |x|, with a derivative of 0 at 0.
    abs in_lanes |x| (x.abs(), if x == 0.0 { 0.0 } else { 1.0_f64.copysign(x) });
    /// x².
    square in_lanes |x| (x * x, 2.0 * x);
    /// √x.
    sqrt in_lanes |x| (sqrt(x), 0.5 / sqrt(x));
    /// 1 / x.
    recip in_lanes |x| (1.0 / x, -(1.0 / x) * (1.0 / x));
    /// eˣ.
    exp in_lanes |x| (exp(x), exp(x));
    /// The natural logarithm.
    ln in_lanes |x| (ln(x), 1.0 / x);
    /// eˣ - 1, which keeps its digits near 0.
    exp_m1 one_by_one |x| (math::exp_m1(x), exp(x));
    /// ln(1 + x), which keeps its digits near 0.
    ln_1p in_lanes |x| (lanes::ln_1p(x), 1.0 / (1.0 + x));
    /// ln(1 + eˣ), also called softplus.
    ln_1p_exp in_lanes |x| lanes::ln_1p_exp(x);
    /// ln(1 - eˣ), for x up to 0.
    ln_1m_exp one_by_one |x| (math::ln_1m_exp(x), -1.0 / math::exp_m1(-x));
    /// 1 / (1 + e⁻ˣ): the probability whose log-odds are x.
    logistic in_lanes |x| {
        let odds = exp(-x.abs());
        let major = 1.0 / (1.0 + odds);
        (if x < 0.0 { odds * major } else { major }, odds * major * major)
    };
    /// The logarithm of [`logistic`](Self::logistic), which does not underflow.
    ln_logistic in_lanes |x| {
        let (value, slope) = lanes::ln_1p_exp(-x);
        (-value, slope)
    };
    /// ln(x / (1 - x)): the log-odds of a probability.
    logit one_by_one |x| (math::logit(x), 1.0 / (x * (1.0 - x)));
    /// The hyperbolic tangent.
    tanh one_by_one |x| (math::tanh(x), 4.0 * logistic(2.0 * x).1);
    /// The sine of an angle in radians.
    sin one_by_one |x| math::sin_cos(x);
    /// The cosine of an angle in radians.
    cos one_by_one |x| {
        let (sin, cos) = math::sin_cos(x);
        (cos, -sin)
    };
    /// The tangent of an angle in radians.
    tan one_by_one |x| {
        let tan = math::tan(x);
        (tan, 1.0 + tan * tan)
    };
    /// The angle whose sine is x.
    asin one_by_one |x| (math::asin(x), 1.0 / sqrt((1.0 - x) * (1.0 + x)));
    /// The angle whose cosine is x.
    acos one_by_one |x| (math::acos(x), -1.0 / sqrt((1.0 - x) * (1.0 + x)));
    /// The angle whose tangent is x.
    atan one_by_one |x| (math::atan(x), 1.0 / (1.0 + x * x));
    /// ln |Γ(x)|.
    ln_gamma one_by_one |x| (special::ln_gamma(x), special::digamma(x));
    /// The derivative of [`ln_gamma`](Self::ln_gamma).
    digamma one_by_one |x| (special::digamma(x), special::trigamma(x));
    /// The error function.
    erf one_by_one |x| (special::erf(x), FRAC_2_SQRT_PI * exp(-x * x));
    /// The standard normal's cdf, which is the inverse of the probit link.
    normal_cdf one_by_one |x| {
        (0.5 * special::erfc(-FRAC_1_SQRT_2 * x), exp(-0.5 * x * x - lanes::LN_SQRT_TAU))
    };
    /// The logarithm of [`normal_cdf`](Self::normal_cdf), which does not underflow.
    ln_normal_cdf one_by_one |x| {
        let (scaled, bell) = (0.5 * special::erfcx(FRAC_1_SQRT_2 * x.abs()), exp(-0.5 * x * x));
        let peak = 0.5 * FRAC_2_SQRT_PI * FRAC_1_SQRT_2;
        match x < 0.0 {
            true => (ln(scaled) - 0.5 * x * x, peak / scaled),
            false => (math::ln_1p(-scaled * bell), peak * bell / (1.0 - scaled * bell)),
        }
    };
}

macro_rules! functions_of_two {
    ($($(#[$doc:meta])* $name:ident $kernel:ident;)+) => {
        functions_of_two!(@on Scalar scalar: $($(#[$doc])* $name $kernel;)+);
        functions_of_two!(@on Vector vector: $($(#[$doc])* $name $kernel;)+);
        functions_of_two!(@on Matrix matrix: $($(#[$doc])* $name $kernel;)+);
    };
    (@on $value:ident $make:ident: $($(#[$doc:meta])* $name:ident $kernel:ident;)+) => {
        impl<'t> $value<'t> {
            $(
                $(#[$doc])*
                pub fn $name<'a>(self, y: impl Into<Operand<'a, 't>>) -> Self
                where
                    't: 'a,
                {
                    self.tape().$make(self.tape().apply(&$kernel, &[&self.into(), &y.into()]))
                }
            )+

            /// x to a whole power.
            pub fn powi(self, power: i32) -> Self {
                self.powf(power)
            }
        }
    };
}

functions_of_two! {
    /// x to the power y.
    powf Power;
    /// The larger of x and y, or NaN if either is.
    max Larger;
    /// The smaller of x and y, or NaN if either is.
    min Smaller;
    /// ln(eˣ + eʸ), which does not overflow.
    ln_add_exp LnAddExp;
}
