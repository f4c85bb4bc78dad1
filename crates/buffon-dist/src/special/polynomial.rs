//! Polynomials of low degree, as their coefficients from the constant term up.

use core::f64::consts::FRAC_1_SQRT_2;

use buffon_core::lanes;

/// -cos(π j / 8): the nodes at which a polynomial of degree eight is fitted on [-1, 1].
pub(crate) const CHEBYSHEV: [f64; 9] = {
    let [a, b, c] = [0.923_879_532_511_286_7, FRAC_1_SQRT_2, 0.382_683_432_365_089_8];
    [-1.0, -a, -b, -c, 0.0, c, b, a, 1.0]
};

/// The polynomial with the given values at distinct nodes, by Newton's divided differences.
pub(crate) fn interpolate<const N: usize>(nodes: [f64; N], mut values: [f64; N]) -> [f64; N] {
    for order in 1..N {
        for i in (order..N).rev() {
            values[i] = (values[i] - values[i - 1]) / (nodes[i] - nodes[i - order]);
        }
    }
    for (order, node) in nodes.into_iter().enumerate().rev() {
        for i in order..N - 1 {
            values[i] -= node * values[i + 1];
        }
    }
    values
}

/// The integral from -1.
pub(crate) fn antiderivative(coefficients: &[f64; 9]) -> [f64; 10] {
    let mut integral = [0.0; 10];
    for (power, coefficient) in coefficients.iter().enumerate() {
        integral[power + 1] = coefficient / (power + 1) as f64;
    }
    integral[0] = -evaluate(&integral, -1.0);
    integral
}

/// Twice the last two Chebyshev coefficients, which estimates the error of a fit's integral.
pub(crate) fn roughness(coefficients: &[f64; 9]) -> f64 {
    coefficients[8].abs() / 64.0 + coefficients[7].abs() / 32.0
}

#[inline(always)]
pub(crate) fn evaluate(coefficients: &[f64], x: f64) -> f64 {
    let Some((&highest, rest)) = coefficients.split_last() else { return 0.0 };
    rest.iter().rev().fold(highest, |sum, coefficient| sum * x + coefficient)
}

/// A numerator and a denominator.
pub(super) struct Rational<const P: usize, const Q: usize>(pub [f64; P], pub [f64; Q]);

impl<const P: usize, const Q: usize> Rational<P, Q> {
    #[inline(always)]
    pub fn at(&self, x: f64) -> f64 {
        lanes::polynomial(x, &self.0) / lanes::polynomial(x, &self.1)
    }

    /// The value and its derivative.
    #[inline(always)]
    pub fn with_slope_at(&self, x: f64) -> (f64, f64) {
        let (top, bottom) = (with_slope(&self.0, x), with_slope(&self.1, x));
        let inverse = 1.0 / bottom.0;
        let value = top.0 * inverse;
        (value, (top.1 - value * bottom.1) * inverse)
    }
}

#[inline(always)]
fn with_slope<const N: usize>(coefficients: &[f64; N], x: f64) -> (f64, f64) {
    let (mut value, mut slope) = (coefficients[N - 1], 0.0);
    for power in (0..N - 1).rev() {
        (value, slope) = (value * x + coefficients[power], slope * x + value);
    }
    (value, slope)
}
