//! A metric's factor L = D (I + Σ (s - 1) u uᵀ): scales D, and stretches s along orthonormal
//! directions u.

use alloc::{vec, vec::Vec};

use crate::Memory;
use crate::adapt::matrix::{Matrix, add_scaled, long_dot};

#[derive(Clone, Debug, Default)]
pub(in crate::hamiltonian) struct Correction {
    pub(in crate::hamiltonian) scales: Vec<f64>,
    pub(super) directions: Matrix,
    /// Room for the greatest rank.
    pub(super) stretches: Vec<f64>,
}

#[inline(always)]
fn stretch_along(vector: &mut [f64], (direction, stretch): (&[f64], f64)) {
    add_scaled(vector, (stretch - 1.0) * long_dot(direction, vector), direction);
}

impl Correction {
    /// It starts with rank 0.
    pub(in crate::hamiltonian) fn with_room(size: usize, most_rank: usize) -> Self {
        let mut directions = Matrix::with_room(most_rank * size);
        directions.reset(0, size);
        Self { scales: vec![1.0; size], directions, stretches: vec![1.0; most_rank] }
    }

    #[inline(always)]
    pub(in crate::hamiltonian) fn rank(&self) -> usize {
        self.directions.height()
    }

    pub(super) fn set_rank(&mut self, rank: usize) {
        self.directions.set_height(rank);
    }

    /// Within the room that both have.
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.set_rank(other.rank());
        self.scales.copy_from_slice(&other.scales);
        self.stretches.copy_from_slice(&other.stretches);
        self.directions.entries_mut().copy_from_slice(other.directions.entries());
    }

    /// Each direction with its stretch.
    #[inline(always)]
    pub(in crate::hamiltonian) fn axes(&self) -> impl DoubleEndedIterator<Item = (&[f64], f64)> {
        self.directions.rows().zip(self.stretches.iter().copied())
    }

    /// Multiplies by D⁻¹ L, one direction after another.
    #[inline(always)]
    pub(in crate::hamiltonian) fn stretch(&self, vector: &mut [f64]) {
        for axis in self.axes().rev() {
            stretch_along(vector, axis);
        }
    }

    /// The exact transpose of that, even where rounding has left the directions a little oblique.
    #[inline(always)]
    pub(in crate::hamiltonian) fn stretch_transposed(&self, vector: &mut [f64]) {
        for axis in self.axes() {
            stretch_along(vector, axis);
        }
    }

    /// The inverse of [`stretch`](Self::stretch).
    #[inline(always)]
    pub(super) fn unstretch(&self, vector: &mut [f64]) {
        for (direction, stretch) in self.axes() {
            stretch_along(vector, (direction, 1.0 / stretch));
        }
    }

    pub(in crate::hamiltonian) fn visit_memory<S>(&mut self, memory: &mut Memory<'_, S>) {
        let mut rank = self.rank() as u64;
        memory.count(&mut rank);
        let rank = rank.min(self.stretches.len() as u64) as usize;
        self.set_rank(rank);
        if rank > 0 {
            memory.floats(&mut self.scales);
            memory.floats(&mut self.stretches[..rank]);
            memory.floats(self.directions.entries_mut());
        }
    }
}
