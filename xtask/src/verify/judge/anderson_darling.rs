//! The Anderson-Darling test against the uniform distribution.
//!
//! The statistic's limit is Σ χ²₁ / (j (j + 1)) (Anderson and Darling 1952). Smirnov's formula
//! gives the upper tail of such a sum to full relative accuracy, which the usual fitted curves
//! lack at the tiny levels used here.

use std::f64::consts::PI;

use libm::{cos, exp, log, log1p, sqrt};

/// The p-value of values in (0, 1), sorted upwards.
pub fn anderson_darling(sorted: &[f64]) -> f64 {
    let n = sorted.len() as f64;
    let terms = sorted.iter().enumerate().map(|(rank, &u)| {
        let share = (2 * rank + 1) as f64 / n;
        -1.0 - share * log(u) - (2.0 - share) * log1p(-u)
    });
    upper_tail(terms.sum())
}

pub(super) fn upper_tail(statistic: f64) -> f64 {
    const NODES: usize = 256;
    if statistic < 0.02 {
        return 1.0;
    }
    let mut tail = 0.0;
    for k in 1..=40 {
        let j = (2 * k - 1) as f64;
        let (low, high) = (j * (j + 1.0), (j + 1.0) * (j + 2.0));
        // Chebyshev's nodes absorb the inverse square roots at both ends.
        let integrand = |node: usize| {
            let y =
                0.5 * (low + high + (high - low) * cos(PI * (node as f64 + 0.5) / NODES as f64));
            let determinant = cos(0.5 * PI * sqrt(1.0 + 4.0 * y)) / (PI * y);
            exp(-0.5 * statistic * y) / y * sqrt((y - low) * (high - y) / determinant)
        };
        let integral = (0..NODES).map(integrand).sum::<f64>() / NODES as f64;
        tail += if k % 2 == 1 { integral } else { -integral };
    }
    tail.clamp(0.0, 1.0)
}
