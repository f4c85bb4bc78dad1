//! The Cholesky factorisation that all of buffon's crates share. It works in place on a slice, and
//! sums in a fixed order, so that no CPU changes a bit.

use crate::float::Float;

/// The inner product, summed in four lanes, over the length of the shorter slice.
#[inline(always)]
pub fn dot<F: Float>(a: &[F], b: &[F]) -> F {
    let length = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..length].as_chunks::<4>(), b[..length].as_chunks::<4>());
    let mut sums = [F::of(0.0); 4];
    for (a, b) in a.iter().zip(b) {
        sums = [0, 1, 2, 3].map(|lane| sums[lane] + a[lane] * b[lane]);
    }
    a_rest
        .iter()
        .zip(b_rest)
        .fold((sums[0] + sums[2]) + (sums[1] + sums[3]), |sum, (a, b)| sum + *a * *b)
}

/// How a factorisation adds up its products. A sampler's draws depend on it in their last bits.
#[derive(Clone, Copy, Debug)]
pub enum Summation {
    /// By [`dot`], which is the faster.
    InLanes,
    /// Each product is subtracted in its turn.
    InOrder,
}

/// Replaces the lower triangle of a symmetric matrix A, which lies row after row, by the L for
/// which L Lᵀ = A. The entries above the diagonal are neither read nor written.
///
/// `accepts` gets each row's index, its entry on the diagonal of A, and its pivot: what the rows
/// before leave of that entry.
///
/// # Errors
/// The first row whose pivot is not positive and finite, or is not accepted. The rows before it
/// hold their part of L.
#[inline]
pub fn cholesky<F: Float>(
    matrix: &mut [F],
    size: usize,
    summation: Summation,
    mut accepts: impl FnMut(usize, F, F) -> bool,
) -> Result<(), usize> {
    let remainder = |entry: F, a: &[F], b: &[F]| match summation {
        Summation::InLanes => entry - dot(a, b),
        Summation::InOrder => a.iter().zip(b).fold(entry, |rest, (a, b)| rest - *a * *b),
    };
    for index in 0..size {
        let (above, rest) = matrix.split_at_mut(index * size);
        let row = &mut rest[..size];
        for (column, earlier) in above.chunks_exact(size).enumerate() {
            row[column] = remainder(row[column], &row[..column], earlier) / earlier[column];
        }
        let pivot = remainder(row[index], &row[..index], row);
        if !(pivot > F::of(0.0)
            && pivot < F::of(f64::INFINITY)
            && accepts(index, row[index], pivot))
        {
            return Err(index);
        }
        row[index] = pivot.root();
    }
    Ok(())
}
