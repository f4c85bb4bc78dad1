//! Vectors padded with zeros to whole rows of eight, whatever the hardware's width.

use alloc::{boxed::Box, vec};
use core::ops::{Deref, DerefMut};

pub(super) use buffon_core::lanes::fearless_simd::{f64x8, prelude::*};

pub(super) const LANES: usize = 8;
pub(super) type Row = [f64; LANES];

/// Rows that each fill one cache line, since a load across two takes twice as long.
#[derive(Debug, Default)]
pub(super) struct Vector(Box<[f64]>);

pub(super) fn zeros(size: usize) -> Vector {
    Vector(vec![0.0; size.next_multiple_of(LANES) + LANES - 1].into())
}

impl Vector {
    /// The floats before the first whole line.
    #[inline(always)]
    fn slack(&self) -> usize {
        self.0.as_ptr().addr().wrapping_neg() % size_of::<Row>() / size_of::<f64>()
    }
}

impl Deref for Vector {
    type Target = [Row];

    #[inline(always)]
    fn deref(&self) -> &[Row] {
        self.0.get(self.slack()..).unwrap_or_default().as_chunks().0
    }
}

impl DerefMut for Vector {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Row] {
        self.0.get_mut(self.slack()..).unwrap_or_default().as_chunks_mut().0
    }
}

impl Clone for Vector {
    fn clone(&self) -> Self {
        let mut copy = zeros(LANES * self.len());
        copy.copy_from_slice(self);
        copy
    }
}

#[inline(always)]
pub(super) fn load<V: Simd>(simd: V, row: &Row) -> f64x8<V> {
    f64x8::load_array(simd, *row)
}

#[inline(always)]
pub(super) fn total<V: Simd>(row: f64x8<V>) -> f64 {
    let [a, b, c, d, e, f, g, h] = row.to_array();
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}

/// `sums` = `first` + `factor` × `second`.
#[inline(always)]
pub(super) fn combine<V: Simd>(
    simd: V,
    sums: &mut [Row],
    first: &[Row],
    factor: f64,
    second: &[Row],
) {
    for (sum, (first, second)) in sums.iter_mut().zip(first.iter().zip(second)) {
        *sum = (load(simd, first) + load(simd, second) * factor).to_array();
    }
}

#[inline(always)]
pub(super) fn squared_length<V: Simd>(simd: V, vector: &[Row]) -> f64 {
    let mut sum = f64x8::splat(simd, 0.0);
    for row in vector {
        sum += load(simd, row) * load(simd, row);
    }
    total(sum)
}
