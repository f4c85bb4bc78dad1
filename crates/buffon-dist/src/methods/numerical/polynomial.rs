//! Polynomials of low degree, as their coefficients from the constant term up.

/// The polynomial with the given values at distinct nodes, by Newton's divided differences.
pub(super) fn interpolate<const N: usize>(nodes: [f64; N], mut values: [f64; N]) -> [f64; N] {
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

#[inline(always)]
pub(super) fn evaluate(coefficients: &[f64], x: f64) -> f64 {
    let Some((&highest, rest)) = coefficients.split_last() else { return 0.0 };
    rest.iter().rev().fold(highest, |sum, coefficient| sum * x + coefficient)
}
