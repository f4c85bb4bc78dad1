//! Draws as the centre plus the factor times standard normals.

use buffon_core::lanes::fearless_simd::{f64x8, prelude::*};
use buffon_core::{dispatch, transform};
use nalgebra::allocator::Allocator;
use nalgebra::{DefaultAllocator, Dim, OVector};
use rand::Rng;

use super::Ellipsoid;
use crate::linear::{add_product, add_scaled, zeros};

/// Vectors made side by side, one in each lane.
const LANES: usize = 16;
type Lanes = [[f64; 8]; 2];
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
        #[repr(align(64))]
        struct Aligned([Lanes; GROUPS]);
        let (Aligned(normals), rank) = (&mut Aligned([[[0.0; 8]; 2]; GROUPS]), self.rank);
        for block in out.chunks_mut(GROUPS / rank * LANES) {
            // Whole multiples of 64 are the fastest to draw.
            let drawn = (block.len().div_ceil(LANES) * rank).next_multiple_of(64 / LANES);
            transform::fill_normal(rng, normals[..drawn].as_flattened_mut().as_flattened_mut());
            dispatch!(simd => for (vectors, normals) in block.chunks_mut(LANES).zip(normals.chunks(rank)) {
                for (i, &first) in start.iter().enumerate() {
                    let sums = self.row_times(simd, i, first, normals);
                    // A loop of known length is unrolled, and not made into a slow scatter.
                    match <&mut [_; LANES]>::try_from(&mut *vectors) {
                        Ok(all) => store(all, i, sums.as_flattened()),
                        Err(_) => store(vectors, i, sums.as_flattened()),
                    }
                }
            });
        }
    }

    /// `first` plus row i of the factor times the normals, in each lane.
    #[inline(always)]
    fn row_times<S: Simd>(&self, simd: S, i: usize, first: f64, normals: &[Lanes]) -> Lanes {
        let length = if self.is_lower_triangular { i + 1 } else { normals.len() };
        let (factor, n) = (self.factor.as_slice(), self.centre.len());
        let [mut low, mut high] = [f64x8::splat(simd, first); 2];
        for (j, lanes) in normals[..length].iter().enumerate() {
            low += f64x8::load_array(simd, lanes[0]) * factor[j * n + i];
            high += f64x8::load_array(simd, lanes[1]) * factor[j * n + i];
        }
        [low.to_array(), high.to_array()]
    }
}

#[inline(always)]
fn store<D: Dim>(vectors: &mut [OVector<f64, D>], i: usize, values: &[f64])
where
    DefaultAllocator: Allocator<D>,
{
    for (vector, &value) in vectors.iter_mut().zip(values) {
        vector.as_mut_slice()[i] = value;
    }
}
