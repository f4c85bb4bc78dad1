//! Draws as the centre plus the factor times standard normals.

use buffon_core::{dispatch, transform};
use nalgebra::allocator::Allocator;
use nalgebra::{DefaultAllocator, Dim, OVector};
use rand::Rng;

use super::Ellipsoid;
use crate::linear::{add_product, add_scaled, zeros};

/// Vectors made side by side, one in each lane.
const LANES: usize = 16;
/// Groups of lanes of normals drawn at a time, which take 4 KiB of stack.
const GROUPS: usize = 32;

impl<D: Dim> Ellipsoid<D>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    /// Adds the factor times standard normals to `start`.
    #[inline]
    pub fn draw_around<R: Rng + ?Sized>(
        &self,
        rng: &mut R,
        mut start: OVector<f64, D>,
    ) -> OVector<f64, D> {
        for column in self.factor.as_slice().chunks_exact(start.len()).take(self.rank) {
            add_scaled(start.as_mut_slice(), transform::normal(rng), column);
        }
        start
    }

    /// Overwrites each of `out` with `start` plus the factor times standard normals.
    pub fn fill_around(&self, rng: &mut dyn Rng, start: &[f64], out: &mut [OVector<f64, D>]) {
        for vector in out.iter_mut().filter(|vector| vector.len() != start.len()) {
            *vector = self.centre.clone();
        }
        if (1..=GROUPS).contains(&self.rank) && out.len() >= LANES / 2 {
            return self.fill_in_lanes(rng, start, out);
        }
        let mut normals = zeros(self.dimension());
        let normals = &mut normals.as_mut_slice()[..self.rank];
        for vector in out {
            transform::fill_normal(rng, normals);
            vector.as_mut_slice().copy_from_slice(start);
            dispatch!(_ => add_product(vector.as_mut_slice(), self.factor.as_slice(), normals));
        }
    }

    #[inline(never)]
    fn fill_in_lanes(&self, rng: &mut dyn Rng, start: &[f64], out: &mut [OVector<f64, D>]) {
        let (mut normals, rank) = ([[0.0; LANES]; GROUPS], self.rank);
        for block in out.chunks_mut(GROUPS / rank * LANES) {
            // Whole multiples of 64 are the fastest to draw.
            let drawn = (block.len().div_ceil(LANES) * rank).next_multiple_of(64 / LANES);
            transform::fill_normal(rng, normals[..drawn].as_flattened_mut());
            dispatch!(_ => for (vectors, normals) in block.chunks_mut(LANES).zip(normals.chunks(rank)) {
                for (i, &first) in start.iter().enumerate() {
                    let mut sums = [first; LANES];
                    for (j, lanes) in normals.iter().enumerate() {
                        // Half of a triangular factor is zero.
                        let entry = self.factor.as_slice()[j * start.len() + i];
                        if entry != 0.0 {
                            add_scaled(&mut sums, entry, lanes);
                        }
                    }
                    for (vector, &sum) in vectors.iter_mut().zip(&sums) {
                        vector.as_mut_slice()[i] = sum;
                    }
                }
            });
        }
    }
}
