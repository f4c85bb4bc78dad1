//! A covariance matrix, from the logarithms of its standard deviations and then the coordinates of its
//! correlations (Barnard, McCulloch and Meng 2000). No coordinate's scale depends on the units.

use alloc::vec::Vec;
use core::f64::consts::LN_2;

use buffon_core::linear::{Summation, cholesky, dot};
use buffon_core::math::{exp, ln, sqrt};

use super::correlation::{self, Measure};
use super::free::Free;

/// The product of two variances is still a float here.
const EDGE: f64 = 170.0;

/// Correlations are multiplied by this, which keeps the least eigenvalue above the rounding errors of
/// forming the matrix and of factorising it again (Higham 2002, section 10.1).
fn shrinkage(size: usize) -> f64 {
    1.0 - (2 * size * (size + 1)) as f64 * f64::EPSILON
}

pub(super) fn constrain(size: usize, free: &mut Free<'_>, matrix: &mut [f64]) -> f64 {
    let mut ln_jacobian = correlation::constrain(Measure::Correlations, size, (free, size), matrix);
    // The correlations go above the factor, and then the standard deviations on its diagonal.
    for (row, column) in below_diagonal(size) {
        let start = |row: usize| &matrix[row * size..][..=column];
        matrix[column * size + row] = shrinkage(size) * dot(start(row), start(column));
    }
    for row in 0..size {
        let ln_sd = free.within(row, EDGE);
        matrix[row * size + row] = exp(ln_sd);
        ln_jacobian += LN_2 + (size + 1) as f64 * ln_sd;
    }
    for (row, column) in below_diagonal(size) {
        matrix[column * size + row] *= matrix[row * size + row] * matrix[column * size + column];
        matrix[row * size + column] = matrix[column * size + row];
    }
    matrix.iter_mut().step_by(size + 1).for_each(|sd| *sd *= *sd);
    ln_jacobian
}

/// Works in the space of `matrix` and `slopes`.
pub(super) fn pull_back(
    size: usize,
    free: &[f64],
    [matrix, slopes]: [&mut [f64]; 2],
    gradient: &mut [f64],
) {
    let (by_ln_sd, by_correlation) = gradient.split_at_mut(size);
    for (row, out) in by_ln_sd.iter_mut().enumerate() {
        let diagonal = row * size + row;
        *out = 2.0 * slopes[diagonal] * matrix[diagonal] + (size + 1) as f64;
        matrix[diagonal] = sqrt(matrix[diagonal]);
    }
    // The slopes by the correlations go above the diagonal, and from them those by the factor below.
    for (row, column) in below_diagonal(size) {
        let slope = slopes[row * size + column] + slopes[column * size + row];
        by_ln_sd[row] += slope * matrix[row * size + column];
        by_ln_sd[column] += slope * matrix[row * size + column];
        slopes[column * size + row] =
            slope * matrix[row * size + row] * matrix[column * size + column];
    }
    let (factor, mut held) = (matrix, Free { coordinates: free, on_edge: &mut |_, _| () });
    correlation::constrain(Measure::Correlations, size, (&mut held, size), factor);
    for row in 1..size {
        for column in 0..=row {
            let through = |other: usize| {
                slopes[row.min(other) * size + row.max(other)] * factor[other * size + column]
            };
            let sum: f64 = (column..row).chain(row + 1..size).map(through).sum();
            slopes[row * size + column] = shrinkage(size) * sum;
        }
    }
    let free = &free[size..];
    correlation::pull_back(Measure::Correlations, size, free, [factor, slopes], by_correlation);
}

pub(super) fn unconstrain(size: usize, matrix: &[f64], free: &mut [f64]) {
    let sds: Vec<f64> = matrix.iter().step_by(size + 1).map(|&variance| sqrt(variance)).collect();
    let mut factor = alloc::vec![1.0; size * size];
    for (row, column) in below_diagonal(size) {
        let at = row * size + column;
        factor[at] = matrix[at] / (sds[row] * sds[column] * shrinkage(size));
    }
    if cholesky(&mut factor, size, Summation::InLanes, |_, _, _| true).is_err() {
        return free.fill(f64::NAN);
    }
    free.iter_mut().zip(sds).for_each(|(y, sd)| *y = ln(sd));
    correlation::unconstrain(size, &factor, &mut free[size..]);
}

fn below_diagonal(size: usize) -> impl Iterator<Item = (usize, usize)> {
    (1..size).flat_map(|row| (0..row).map(move |column| (row, column)))
}
