//! The little linear algebra that adaptation needs. It works in place, so that no step allocates,
//! and sums in a fixed order, so that no CPU changes a bit.

use alloc::{vec, vec::Vec};

use buffon_core::dispatch;
pub(crate) use buffon_core::linear::dot;
use buffon_core::linear::{Summation, cholesky};
use buffon_core::math::sqrt;

const MOST_SWEEPS: usize = 30;

/// A square matrix, by rows.
#[derive(Clone, Debug, Default)]
pub(crate) struct Matrix {
    size: usize,
    entries: Vec<f64>,
}

#[inline(always)]
pub(crate) fn add_scaled(sums: &mut [f64], factor: f64, terms: &[f64]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
}

impl Matrix {
    pub(crate) fn zero(size: usize) -> Self {
        Self { size, entries: vec![0.0; size * size] }
    }

    pub(crate) fn set_diagonal(&mut self, diagonal: impl Iterator<Item = f64>) {
        self.entries.fill(0.0);
        self.entries
            .iter_mut()
            .step_by(self.size + 1)
            .zip(diagonal)
            .for_each(|(entry, value)| *entry = value);
    }

    pub(crate) fn entries(&self) -> &[f64] {
        &self.entries
    }

    pub(crate) fn entries_mut(&mut self) -> &mut [f64] {
        &mut self.entries
    }

    #[inline(always)]
    pub(crate) fn rows(&self) -> core::slice::ChunksExact<'_, f64> {
        self.entries.chunks_exact(self.size.max(1))
    }

    #[inline(always)]
    pub(crate) fn rows_mut(&mut self) -> core::slice::ChunksExactMut<'_, f64> {
        self.entries.chunks_exact_mut(self.size.max(1))
    }

    /// Adds `factor` × v vᵀ to the lower triangle.
    pub(crate) fn add_outer(&mut self, factor: f64, vector: &[f64]) {
        dispatch!(_ => for (index, row) in self.rows_mut().enumerate() {
            add_scaled(&mut row[..=index], factor * vector[index], vector);
        });
    }

    /// Replaces the lower triangle of a symmetric matrix by its Cholesky factor, if it has one.
    #[must_use]
    pub(crate) fn factorise(&mut self) -> bool {
        let is_above_rounding = |_, entry, pivot| pivot > 1e-14 * entry;
        cholesky(&mut self.entries, self.size, Summation::InLanes, is_above_rounding).is_ok()
    }

    /// Solves Lᵀ x = `vector` in place, for the lower triangle L.
    pub(crate) fn solve_transposed(&self, vector: &mut [f64]) {
        for (index, row) in self.rows().enumerate().rev() {
            vector[index] /= row[index];
            let solved = vector[index];
            add_scaled(&mut vector[..index], -solved, row);
        }
    }

    /// Rotates pairs of rows until all are orthogonal (Hestenes 1958). That keeps Σ row rowᵀ, so the
    /// rows become its eigenvectors, each times the root of its eigenvalue.
    pub(crate) fn orthogonalise_rows(&mut self, squares: &mut [f64]) {
        let size = self.size;
        dispatch!(_ => for _ in 0..MOST_SWEEPS {
            squares.iter_mut().zip(self.rows()).for_each(#[inline(always)] |(square, row)| *square = dot(row, row));
            let mut rotated = false;
            for second in 1..size {
                let (above, rest) = self.entries.split_at_mut(second * size);
                let b = &mut rest[..size];
                for (first, a) in above.chunks_exact_mut(size).enumerate() {
                    let product = dot(a, b);
                    // A metric needs few digits.
                    if product * product > 1e-6 * squares[first] * squares[second] {
                        let cotangent = (squares[second] - squares[first]) / (2.0 * product);
                        let tan = 1f64.copysign(cotangent) / (cotangent.abs() + sqrt(1.0 + cotangent * cotangent));
                        let cos = 1.0 / sqrt(1.0 + tan * tan);
                        for (a, b) in a.iter_mut().zip(b.iter_mut()) {
                            (*a, *b) = (cos * (*a - tan * *b), cos * (*b + tan * *a));
                        }
                        squares[first] -= tan * product;
                        squares[second] += tan * product;
                        rotated = true;
                    }
                }
            }
            if !rotated {
                break;
            }
        });
    }
}
