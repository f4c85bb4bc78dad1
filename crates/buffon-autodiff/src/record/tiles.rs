//! A matrix of data, laid out so that a product and its reverse each read it once, in order.

use alloc::vec;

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
    pub fn product(&self, vector: &[f64], out: &mut [f64]) {
        for (tile, out) in out.chunks_mut(HEIGHT).enumerate() {
            let mut sums = [0.0; HEIGHT];
            for (strip, factor) in self.strips[tile * self.columns..].iter().zip(vector) {
                for (sum, entry) in sums.iter_mut().zip(&strip.0) {
                    *sum += factor * entry;
                }
            }
            match out.first_chunk_mut() {
                Some(whole) => *whole = sums,
                None => out.copy_from_slice(&sums[..out.len()]),
            }
        }
    }

    /// `sums` starts with [`LANES`] zeros for each column.
    #[inline(always)]
    pub fn add_transposed_product(&self, vector: &[f64], sums: &mut [f64], out: &mut [f64]) {
        let sums = &mut sums.as_chunks_mut::<LANES>().0[..self.columns];
        for (tile, part) in vector.chunks(HEIGHT).enumerate() {
            let mut factors = [0.0; HEIGHT];
            match part.first_chunk() {
                Some(whole) => factors = *whole,
                None => factors[..part.len()].copy_from_slice(part),
            }
            for (strip, sums) in self.strips[tile * self.columns..].iter().zip(&mut *sums) {
                add_products(sums, &strip.0, &factors);
            }
        }
        for (out, sums) in out.iter_mut().zip(sums) {
            *out += total(*sums);
        }
    }
}

#[inline(always)]
fn add_products(sums: &mut [f64; LANES], a: &[f64; HEIGHT], b: &[f64; HEIGHT]) {
    let mut new = *sums;
    for (lane, sum) in new.iter_mut().enumerate() {
        let [i, j, k, l] = [lane, lane + LANES, lane + 2 * LANES, lane + 3 * LANES];
        *sum += (a[i] * b[i] + a[j] * b[j]) + (a[k] * b[k] + a[l] * b[l]);
    }
    *sums = new;
}
