//! The Cholesky factor, and its inverse.

use buffon_core::math::sqrt;

use super::add_scaled;

/// Overwrites a symmetric matrix A with the lower triangular L for which L Lᵀ = A. It gives up,
/// leaving garbage, at a pivot that is not above `least_pivot`.
pub(crate) fn cholesky(matrix: &mut [f64], n: usize, least_pivot: f64) -> bool {
    for j in 0..n {
        let (done, rest) = matrix.split_at_mut(j * n);
        let (above, column) = rest[..n].split_at_mut(j);
        above.fill(0.0);
        done.chunks_exact(n).for_each(|earlier| add_scaled(column, -earlier[j], &earlier[j..]));
        if !(column[0] > least_pivot) {
            return false;
        }
        let root = sqrt(column[0]);
        column.iter_mut().for_each(|x| *x /= root);
    }
    true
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
