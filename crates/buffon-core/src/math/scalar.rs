//! The functions that have no form in lanes, under the names that `f64` gives them.

use super::sin_cos;

macro_rules! from_libm {
    ($($(#[$doc:meta])* $name:ident($($argument:ident),+) = $libm:ident;)+) => {$(
        $(#[$doc])*
        #[inline]
        pub fn $name($($argument: f64),+) -> f64 {
            libm::$libm($($argument),+)
        }
    )+};
}

from_libm! {
    /// ln(1 + x), which keeps its digits near 0.
    ln_1p(x) = log1p;
    /// eˣ - 1, which keeps its digits near 0.
    exp_m1(x) = expm1;
    /// x to the power y.
    powf(x, y) = pow;
    /// √(x² + y²), also where the squares leave the floats.
    hypot(x, y) = hypot;
    /// The hyperbolic tangent.
    tanh(x) = tanh;
    /// The tangent of an angle in radians.
    tan(x) = tan;
    /// The angle from -π/2 to π/2 whose sine is x.
    asin(x) = asin;
    /// The angle from 0 to π whose cosine is x.
    acos(x) = acos;
    /// The angle from -π/2 to π/2 whose tangent is x.
    atan(x) = atan;
    /// The angle of the point (x, y), from -π to π.
    atan2(y, x) = atan2;
}

/// x to a whole power. For a square, `x * x` is faster.
#[inline]
pub fn powi(x: f64, n: i32) -> f64 {
    powf(x, n.into())
}

/// The sine of an angle in radians.
#[inline]
pub fn sin(x: f64) -> f64 {
    sin_cos(x).0
}

/// The cosine of an angle in radians.
#[inline]
pub fn cos(x: f64) -> f64 {
    sin_cos(x).1
}
