//! Lower triangular matrices: the root of a symmetric matrix, and inverses.

use buffon_core::linear::{Summation, cholesky};

use super::add_scaled;

/// Overwrites a symmetric matrix A with the lower triangular L for which L Lᵀ = A. It gives up,
/// leaving garbage, at a pivot that is not above `least_pivot`. `pivots` is as long as a column.
pub(crate) fn lower_factor(matrix: &mut [f64], pivots: &mut [f64], least_pivot: f64) -> bool {
    let n = pivots.len();
    let outcome = cholesky(matrix, n, Summation::InOrder, |i, _, pivot| {
        pivots[i] = pivot;
        pivot > least_pivot
    });
    // From rows to columns. Draws are pinned to a diagonal that is rounded as pivot / √pivot.
    for (i, pivot) in pivots.iter().enumerate() {
        (0..i).for_each(|j| matrix[j * n + i] = core::mem::take(&mut matrix[i * n + j]));
        matrix[i * n + i] = pivot / matrix[i * n + i];
    }
    outcome.is_ok()
}

/// Writes the inverse of a lower triangular matrix, by forward substitution.
pub(crate) fn invert_lower(lower: &[f64], n: usize, inverse: &mut [f64]) {
    inverse.fill(0.0);
    for (j, solution) in inverse.chunks_exact_mut(n).enumerate() {
        solution[j] = 1.0;
        for (k, column) in lower.chunks_exact(n).enumerate().skip(j) {
            solution[k] /= column[k];
            let known = solution[k];
            add_scaled(&mut solution[k + 1..], -known, &column[k + 1..]);
        }
    }
}
