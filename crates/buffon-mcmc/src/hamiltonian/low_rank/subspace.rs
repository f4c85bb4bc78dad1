//! The directions along which a diagonal metric is most wrong, and the target's variance along each.
//!
//! In the right units, a normal's gradient is minus its draw. So the sums of draws and gradients lie
//! in the directions to be corrected, long and short alike. A dense metric is fitted in their
//! leading subspace. All work is on square roots of covariances, which keeps twice the digits.

use alloc::{vec, vec::Vec};

use buffon_core::dispatch;
use buffon_core::math::sqrt;

use super::Correction;
use super::history::{History, Part};
use crate::adapt::matrix::{Matrix, add_scaled, long_dot};

/// Sums of squares along a direction: of the draws, and of the gradients.
pub(super) type Squares = [f64; 2];

/// An eigenvector of the fitted metric.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Axis {
    pub(super) index: usize,
    pub(super) training: Squares,
    pub(super) test: Squares,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Subspace {
    /// Orthonormal rows; none where the subspace is the whole space.
    basis: Matrix,
    /// The draws and the gradients in that basis: a row for each component.
    series: [Matrix; 2],
    factors: [Matrix; 2],
    eigenvectors: Matrix,
    scratch: [Vec<f64>; 2],
    pub(super) axes: Vec<Axis>,
    /// What the test draws have outside the subspace.
    pub(super) outside: Squares,
}

impl Subspace {
    pub(super) fn with_room(size: usize, most_rank: usize, draws: usize) -> Self {
        let square = || Matrix::with_room(most_rank * most_rank);
        Self {
            basis: Matrix::with_room(most_rank * size),
            series: [(); 2].map(|()| Matrix::with_room(most_rank * draws)),
            factors: [square(), square()],
            eigenvectors: square(),
            scratch: [vec![0.0; size.max(draws)], vec![0.0; most_rank]],
            axes: vec![Axis::default(); most_rank],
            outside: [0.0; 2],
        }
    }

    /// Fits up to `rank` axes in the units of `diagonal`, and counts them. There are none where the
    /// draws or the gradients do not span the subspace.
    pub(super) fn fit(
        &mut self,
        history: &mut History,
        diagonal: &Correction,
        mut rank: usize,
    ) -> usize {
        self.basis.reset(0, diagonal.scales.len());
        if rank < diagonal.scales.len() {
            self.find_basis(history, diagonal, rank);
            rank = self.basis.height();
        }
        if rank == 0 {
            return 0;
        }
        self.project(history, Part::Training, diagonal, rank);
        for (series, factor) in self.series.iter_mut().zip(&mut self.factors) {
            series.orthonormalise_rows(factor);
            if series.height() < rank {
                return 0;
            }
        }
        self.find_axes(rank);
        self.outside = self.project(history, Part::Test, diagonal, rank);
        let (sums, outside) = (&mut self.scratch[0], &mut self.outside);
        dispatch!(_ => for (axis, vector) in self.axes.iter_mut().zip(self.eigenvectors.rows()) {
            for (side, outside) in outside.iter_mut().enumerate() {
                axis.training[side] = squared_combination(vector, &self.factors[side], sums);
                axis.test[side] = squared_combination(vector, &self.series[side], sums);
                *outside -= axis.test[side];
            }
        });
        rank
    }

    /// One round of subspace iteration (Halko, Martinsson and Tropp 2011), from the first sums.
    fn find_basis(&mut self, history: &mut History, diagonal: &Correction, rank: usize) {
        let Self { basis, series: [weights, _], factors: [unused, _], scratch: [sum, _], .. } =
            self;
        let (range, size) = (history.range(Part::Training), diagonal.scales.len());
        let mut write_sum = |index, sum: &mut [f64]| {
            dispatch!(_ => {
                let [draw, gradient] = history.whiten(Part::Training, index, diagonal);
                sum.copy_from_slice(draw);
                add_scaled(sum, 1.0, gradient);
            })
        };
        basis.reset(rank, size);
        basis.rows_mut().zip(range.clone()).for_each(|(row, index)| write_sum(index, row));
        basis.orthonormalise_rows(unused);

        weights.reset(basis.height(), range.len());
        for (column, index) in range.clone().enumerate() {
            write_sum(index, &mut sum[..size]);
            dispatch!(_ => for (weights, row) in weights.rows_mut().zip(basis.rows()) {
                weights[column] = long_dot(row, sum);
            });
        }
        weights.orthonormalise_rows(unused);

        basis.reset(weights.height(), size);
        for (column, index) in range.enumerate() {
            write_sum(index, &mut sum[..size]);
            dispatch!(_ => for (weights, row) in weights.rows().zip(basis.rows_mut()) {
                add_scaled(row, weights[column], sum);
            });
        }
        basis.orthonormalise_rows(unused);
    }

    /// Writes a part's `series`, and returns its squares over the whole space.
    fn project(
        &mut self,
        history: &mut History,
        part: Part,
        diagonal: &Correction,
        rank: usize,
    ) -> Squares {
        let (range, mut squares) = (history.range(part), [0.0; 2]);
        self.series.iter_mut().for_each(|series| series.reset(rank, range.len()));
        dispatch!(_ => for (column, index) in range.enumerate() {
            for (side, vector) in history.whiten(part, index, diagonal).into_iter().enumerate() {
                squares[side] += long_dot(vector, vector);
                for (at, series) in self.series[side].rows_mut().enumerate() {
                    series[column] = match self.basis.height() {
                        0 => vector[at],
                        _ => long_dot(self.basis.row(at), vector),
                    };
                }
            }
        });
        squares
    }

    /// The eigenvectors of the Σ for which Σ Cov(gradient) Σ = Cov(draws).
    fn find_axes(&mut self, rank: usize) {
        let Self { factors: [draws, gradients], eigenvectors, scratch: [_, squares], .. } = self;
        eigenvectors.reset(rank, rank);
        eigenvectors.set_singular_vectors(draws, gradients, squares);
        for column in eigenvectors.rows_mut() {
            let root = sqrt(sqrt(long_dot(column, column)));
            column.iter_mut().for_each(|entry| *entry /= root);
            gradients.solve_transposed(column);
        }
        eigenvectors.orthogonalise_rows(1e-11, squares);
        for (index, (vector, axis)) in eigenvectors.rows_mut().zip(&mut self.axes).enumerate() {
            let length = sqrt(long_dot(vector, vector));
            vector.iter_mut().for_each(|entry| *entry /= length);
            axis.index = index;
        }
    }

    /// Writes an axis in the coordinates of the whole space.
    pub(super) fn write_direction(&self, axis: &Axis, direction: &mut [f64]) {
        let vector = self.eigenvectors.row(axis.index);
        match self.basis.height() {
            0 => direction.copy_from_slice(vector),
            _ => dispatch!(_ => self.basis.combine_rows(vector, direction)),
        }
    }
}

#[inline(always)]
fn squared_combination(weights: &[f64], matrix: &Matrix, sums: &mut [f64]) -> f64 {
    let sums = &mut sums[..matrix.width()];
    matrix.combine_rows(weights, sums);
    long_dot(sums, sums)
}
