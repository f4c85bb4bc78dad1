//! Polynomials for the reduced arguments, lowest power first.
//!
//! Each is mpmath's `chebyfit`, at 50 digits, of the function and interval that its comment names.

use crate::float::Float;

#[doc(hidden)]
pub trait Elementary: Float {
    /// (2 atanh(s)/s - 2)/z with z = s², for z up to (3 - 2√2)².
    const LN: &[Self];
    /// (eʳ - 1 - r)/r², for |r| up to ln(2)/2.
    const EXP: &[Self];
    /// (sin(r)/r - 1)/z with z = r², for |r| up to π/4.
    const SIN: &[Self];
    /// (cos(r) - 1 + z/2)/z² with z = r², for |r| up to π/4.
    const COS: &[Self];
    /// ln 2 as a head, whose product with any exponent is exact, and the rest.
    const LN_2: [Self; 2];
    /// Beyond ± this, exp has overflowed or underflowed to 0.
    const EXP_LIMIT: Self;
}

impl Elementary for f64 {
    const LN: &[f64] = &[
        0.666666666666667,
        0.39999999999899505,
        0.28571428625975487,
        0.22222211134795078,
        0.1818288912526188,
        0.1533172160055169,
        0.14616449685088906,
    ];
    const EXP: &[f64] = &[
        0.5000000000000001,
        0.16666666666666669,
        0.041666666666624164,
        0.008333333333330065,
        0.0013888888917196719,
        0.00019841269863040545,
        2.4801521322368692e-5,
        2.7557268480310024e-6,
        2.7620075879983367e-7,
        2.5100375832561234e-8,
    ];
    const SIN: &[f64] = &[
        -0.16666666666666666,
        0.008333333333330948,
        -0.00019841269836758574,
        2.755731610255244e-6,
        -2.505113184500362e-8,
        1.591812929486638e-10,
    ];
    const COS: &[f64] = &[
        0.041666666666666664,
        -0.0013888888888887398,
        2.480158729876569e-5,
        -2.7557317271729793e-7,
        2.0876146268403195e-9,
        -1.1382632425521575e-11,
    ];
    const LN_2: [f64; 2] = [0.6931471803691238, 1.9082149292705877e-10];
    const EXP_LIMIT: f64 = 750.0;
}

impl Elementary for f32 {
    const LN: &[f32] = &[0.66666687, 0.3998878, 0.2957995];
    const EXP: &[f32] = &[0.5, 0.16666578, 0.041666556, 0.008363173, 0.0013926176];
    const SIN: &[f32] = &[-0.16666664, 0.008332748, -0.0001958789];
    const COS: &[f32] = &[0.041666664, -0.0013888302, 2.4547942e-5];
    const LN_2: [f32; 2] = [0.69311523, 3.1946183e-5];
    const EXP_LIMIT: f32 = 105.0;
}

/// π/2 as two heads of 33 bits and the rest.
pub(super) const HALF_PI: [f64; 3] =
    [1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21];
