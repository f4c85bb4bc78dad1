//! The little linear algebra that adaptation needs. It works in place, so that no step allocates,
//! and sums in a fixed order, so that no CPU changes a bit.

use alloc::{vec, vec::Vec};

use buffon_core::dispatch;
pub(crate) use buffon_core::linear::dot;
use buffon_core::linear::{Summation, cholesky};
use buffon_core::math::sqrt;

const MOST_SWEEPS: usize = 30;

/// A matrix, by rows. Its shape may change within the room that it was given.
#[derive(Debug, Default)]
pub(crate) struct Matrix {
    height: usize,
    width: usize,
    entries: Vec<f64>,
}

/// A copy keeps the room.
impl Clone for Matrix {
    fn clone(&self) -> Self {
        let mut entries = Vec::with_capacity(self.entries.capacity());
        entries.extend(&self.entries);
        Self { entries, ..*self }
    }
}

#[inline(always)]
pub(crate) fn add_scaled(sums: &mut [f64], factor: f64, terms: &[f64]) {
    sums.iter_mut().zip(terms).for_each(
        #[inline(always)]
        |(sum, term)| *sum += factor * term,
    );
}

/// [`dot`] in sixteen lanes, which hide the latency of addition. `b` may be the longer.
#[inline(always)]
pub(crate) fn long_dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_rows, a_rest), (b_rows, b_rest)) =
        (a.as_chunks::<16>(), b[..a.len()].as_chunks::<16>());
    if a_rows.is_empty() {
        return dot(a_rest, b_rest);
    }
    let mut sums = [0.0; 16];
    for (a, b) in a_rows.iter().zip(b_rows) {
        for lane in 0..16 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    dot(&sums, &[1.0; 16]) + dot(a_rest, b_rest)
}

impl Matrix {
    pub(crate) fn zero(size: usize) -> Self {
        Self { height: size, width: size, entries: vec![0.0; size * size] }
    }

    /// The room is not touched until it is used, since fresh pages cost as much as many steps.
    pub(crate) fn with_room(entries: usize) -> Self {
        Self { height: 0, width: 0, entries: Vec::with_capacity(entries) }
    }

    /// It leaves the entries as they lie.
    pub(crate) fn set_shape(&mut self, height: usize, width: usize) {
        (self.height, self.width) = (height, width);
        self.entries.resize(self.entries.len().max(height * width), 0.0);
    }

    pub(crate) fn set_height(&mut self, height: usize) {
        self.set_shape(height, self.width);
    }

    /// Makes it a matrix of zeros.
    pub(crate) fn reset(&mut self, height: usize, width: usize) {
        self.set_shape(height, width);
        self.entries_mut().fill(0.0);
    }

    #[inline(always)]
    pub(crate) fn height(&self) -> usize {
        self.height
    }

    #[inline(always)]
    pub(crate) fn width(&self) -> usize {
        self.width
    }

    pub(crate) fn set_diagonal(&mut self, diagonal: impl Iterator<Item = f64>) {
        self.entries.fill(0.0);
        self.rows_mut().zip(diagonal).enumerate().for_each(|(at, (row, value))| row[at] = value);
    }

    #[inline(always)]
    pub(crate) fn entries(&self) -> &[f64] {
        &self.entries[..self.height * self.width]
    }

    #[inline(always)]
    pub(crate) fn entries_mut(&mut self) -> &mut [f64] {
        &mut self.entries[..self.height * self.width]
    }

    #[inline(always)]
    pub(crate) fn row(&self, index: usize) -> &[f64] {
        &self.entries[index * self.width..][..self.width]
    }

    #[inline(always)]
    pub(crate) fn row_mut(&mut self, index: usize) -> &mut [f64] {
        &mut self.entries[index * self.width..][..self.width]
    }

    #[inline(always)]
    pub(crate) fn rows(&self) -> core::slice::ChunksExact<'_, f64> {
        self.entries().chunks_exact(self.width.max(1))
    }

    #[inline(always)]
    pub(crate) fn rows_mut(&mut self) -> core::slice::ChunksExactMut<'_, f64> {
        let width = self.width.max(1);
        self.entries_mut().chunks_exact_mut(width)
    }

    /// Writes the sum of the rows, each times its weight.
    #[inline(always)]
    pub(crate) fn combine_rows(&self, weights: &[f64], sums: &mut [f64]) {
        sums.fill(0.0);
        for (row, &weight) in self.rows().zip(weights) {
            add_scaled(sums, weight, row);
        }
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
        cholesky(&mut self.entries, self.width, Summation::InLanes, is_above_rounding).is_ok()
    }

    /// Solves Lᵀ x = `vector` in place, for the lower triangle L.
    pub(crate) fn solve_transposed(&self, vector: &mut [f64]) {
        for (index, row) in self.rows().enumerate().rev() {
            vector[index] /= row[index];
            let solved = vector[index];
            add_scaled(&mut vector[..index], -solved, row);
        }
    }

    /// Modified Gram-Schmidt. Rows that are within rounding of those before are dropped. If none is,
    /// the old matrix is the lower triangle `factor` times the new.
    pub(crate) fn orthonormalise_rows(&mut self, factor: &mut Self) {
        let (width, mut kept) = (self.width, 0);
        factor.reset(self.height, self.height);
        dispatch!(_ => for (index, parts) in factor.rows_mut().enumerate() {
            self.entries.copy_within(index * width..(index + 1) * width, kept * width);
            let (above, rest) = self.entries.split_at_mut(kept * width);
            let row = &mut rest[..width];
            let whole = long_dot(row, row);
            let mut left = whole;
            // A second pass is needed only after heavy cancellation, and is always enough.
            for pass in 0..2 {
                if pass == 0 || left < 1e-4 * whole {
                    for (part, earlier) in parts.iter_mut().zip(above.chunks_exact(width)) {
                        let along = long_dot(row, earlier);
                        add_scaled(row, -along, earlier);
                        *part += along;
                    }
                    left = long_dot(row, row);
                }
            }
            if left > 1e-26 * whole {
                parts[kept] = sqrt(left);
                let inverse = 1.0 / parts[kept];
                row.iter_mut().for_each(#[inline(always)] |entry| *entry *= inverse);
                kept += 1;
            }
        });
        self.height = kept;
    }

    /// For lower triangles A and R with Rᵀ A = U S Vᵀ, makes its rows the columns of U S.
    pub(crate) fn set_singular_vectors(&mut self, a: &Self, r: &Self, squares: &mut [f64]) {
        self.entries_mut().fill(0.0);
        dispatch!(_ => for (j, column) in self.rows_mut().enumerate() {
            for (k, (a, r)) in a.rows().zip(r.rows()).enumerate().skip(j) {
                add_scaled(&mut column[..=k], a[j], r);
            }
        });
        // A metric needs few digits.
        self.orthogonalise_rows(1e-3, squares);
    }

    /// Rotates pairs of rows until no cosine is above `tolerance` (Hestenes 1958). That keeps
    /// Σ row rowᵀ, so the rows become its eigenvectors, each times the root of its eigenvalue.
    pub(crate) fn orthogonalise_rows(&mut self, tolerance: f64, squares: &mut [f64]) {
        let (size, negligible) = (self.width, tolerance * tolerance);
        dispatch!(_ => for _ in 0..MOST_SWEEPS {
            squares.iter_mut().zip(self.rows()).for_each(#[inline(always)] |(square, row)| *square = dot(row, row));
            let mut rotated = false;
            for second in 1..size {
                let (above, rest) = self.entries.split_at_mut(second * size);
                let b = &mut rest[..size];
                for (first, a) in above.chunks_exact_mut(size).enumerate() {
                    let product = dot(a, b);
                    if product * product > negligible * squares[first] * squares[second] {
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
