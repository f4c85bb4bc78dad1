//! A matrix of data, laid out so that a product and its reverse each read it once, in order.

use alloc::vec;

use buffon_core::dispatch;
use buffon_core::lanes::fearless_simd::{f64x8, prelude::*};

use super::sums::{LANES, total};

const HEIGHT: usize = 32;

/// A stretch of one column.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(64))]
struct Strip([f64; HEIGHT]);

/// A record holds the data until its sweep: shared, or copied on a chip without atomics.
#[cfg(target_has_atomic = "ptr")]
type Strips = alloc::sync::Arc<vec::Vec<Strip>>;
#[cfg(not(target_has_atomic = "ptr"))]
type Strips = vec::Vec<Strip>;

/// The strips of the first rows for every column, then those of the next rows. Zeros fill the last.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tiles {
    strips: Strips,
    pub rows: usize,
    pub columns: usize,
}

impl Tiles {
    pub fn new(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Self {
        let mut strips = vec![Strip([0.0; HEIGHT]); rows.div_ceil(HEIGHT) * columns];
        for index in 0..rows * columns {
            let (row, column) = (index / columns, index % columns);
            strips[row / HEIGHT * columns + column].0[row % HEIGHT] = entry(row, column);
        }
        Self { strips: strips.into(), rows, columns }
    }

    /// Without allocating, where the two are of one size.
    pub fn replace_by(&mut self, other: &Self) {
        self.strips.clone_from(&other.strips);
        (self.rows, self.columns) = (other.rows, other.columns);
    }

    #[inline]
    pub fn entry(&self, row: usize, column: usize) -> f64 {
        self.strips[row / HEIGHT * self.columns + column].0[row % HEIGHT]
    }

    #[inline(always)]
    pub fn product<S: Simd>(&self, simd: S, vector: &[f64], out: &mut [f64]) {
        for (tile, out) in out.chunks_mut(HEIGHT).enumerate() {
            let mut sums = [f64x8::splat(simd, 0.0); 4];
            for (strip, &factor) in self.strips[tile * self.columns..].iter().zip(vector) {
                for (sum, entries) in sums.iter_mut().zip(in_lanes(simd, &strip.0)) {
                    *sum += entries * factor;
                }
            }
            let sums =
                [sums[0].to_array(), sums[1].to_array(), sums[2].to_array(), sums[3].to_array()];
            match out.first_chunk_mut::<HEIGHT>() {
                Some(whole) => whole.copy_from_slice(sums.as_flattened()),
                None => out.copy_from_slice(&sums.as_flattened()[..out.len()]),
            }
        }
    }

    /// `sums` starts with [`LANES`] zeros for each column.
    #[inline(never)]
    pub fn add_transposed_product(&self, vector: &[f64], sums: &mut [f64], out: &mut [f64]) {
        let sums = &mut sums.as_chunks_mut::<LANES>().0[..self.columns];
        let ((whole, rest), mut last) = (vector.as_chunks::<HEIGHT>(), [0.0; HEIGHT]);
        last[..rest.len()].copy_from_slice(rest);
        dispatch!(simd => for tile in 0..vector.len().div_ceil(HEIGHT) {
            let b = in_lanes(simd, whole.get(tile).unwrap_or(&last));
            for (strip, sums) in self.strips[tile * self.columns..].iter().zip(&mut *sums) {
                let a = in_lanes(simd, &strip.0);
                let products = (a[0] * b[0] + a[1] * b[1]) + (a[2] * b[2] + a[3] * b[3]);
                *sums = (f64x8::from_slice(simd, sums) + products).to_array();
            }
        });
        for (out, sums) in out.iter_mut().zip(sums) {
            *out += total(*sums);
        }
    }
}

#[inline(always)]
fn in_lanes<S: Simd>(simd: S, entries: &[f64; HEIGHT]) -> [f64x8<S>; 4] {
    [
        f64x8::from_slice(simd, &entries[..8]),
        f64x8::from_slice(simd, &entries[8..16]),
        f64x8::from_slice(simd, &entries[16..24]),
        f64x8::from_slice(simd, &entries[24..]),
    ]
}
