//! Numbers held as the sum of two floats (Dekker 1971), for counts beyond 2⁵³ and for exponents
//! in the hundreds that must be right to the last bit.

use core::f64::consts::{FRAC_1_SQRT_2, LN_2};
use core::ops::{Add, Div, Mul, Sub};

/// About 32 digits. Products must stay below 1e290.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DoubleLength {
    pub high: f64,
    pub low: f64,
}

impl DoubleLength {
    const LN_2: Self = Self { high: LN_2, low: 2.319_046_813_846_299_6e-17 };

    fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let from_b = high - a;
        Self { high, low: (a - (high - from_b)) + (b - from_b) }
    }

    fn product(a: f64, b: f64) -> Self {
        let halves = |x: f64| {
            let spread = 134_217_729.0 * x;
            let top = spread - (spread - x);
            (top, x - top)
        };
        let ((a1, a2), (b1, b2)) = (halves(a), halves(b));
        let high = a * b;
        Self { high, low: ((a1 * b1 - high) + a1 * b2 + a2 * b1) + a2 * b2 }
    }

    /// The logarithm of a positive number, to about 21 digits, by the series of atanh.
    pub fn ln(self) -> Self {
        let (fraction, exponent) = libm::frexp(self.high);
        let exponent = exponent - i32::from(fraction < FRAC_1_SQRT_2);
        let reduced = self * Self::from(libm::ldexp(1.0, -exponent));
        let one = Self::from(1.0);
        let v = (reduced - one) / (reduced + one);
        let square = v * v;
        let rest = (3..15).rev().fold(0.0, |sum, i| sum * square.high + 1.0 / f64::from(2 * i + 1));
        let series = [5.0, 3.0, 1.0]
            .into_iter()
            .fold(Self::from(rest), |sum, n| sum * square + one / Self::from(n));
        (v + v) * series + Self::LN_2 * Self::from(f64::from(exponent))
    }
}

impl From<f64> for DoubleLength {
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

impl From<u64> for DoubleLength {
    fn from(count: u64) -> Self {
        Self::sum((count & !0x7ff) as f64, (count & 0x7ff) as f64)
    }
}

impl Add for DoubleLength {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let top = Self::sum(self.high, other.high);
        Self::sum(top.high, top.low + (self.low + other.low))
    }
}

impl Sub for DoubleLength {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.add(Self { high: -other.high, low: -other.low })
    }
}

impl Mul for DoubleLength {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let top = Self::product(self.high, other.high);
        Self::sum(top.high, top.low + (self.high * other.low + self.low * other.high))
    }
}

impl Div for DoubleLength {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        let first = self.high / other.high;
        Self::sum(first, (self - other * Self::from(first)).high / other.high)
    }
}
