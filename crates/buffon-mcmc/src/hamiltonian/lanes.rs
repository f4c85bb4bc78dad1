//! Vectors padded with zeros to whole rows of eight, whatever the hardware's width.

use alloc::{vec, vec::Vec};

pub(super) use buffon_core::lanes::fearless_simd::{f64x8, prelude::*};

pub(super) const LANES: usize = 8;
pub(super) type Row = [f64; LANES];
pub(super) type Vector = Vec<Row>;

pub(super) fn zeros(size: usize) -> Vector {
    vec![[0.0; LANES]; size.div_ceil(LANES)]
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

/// `sums` += `factor` × `terms`.
#[inline(always)]
pub(super) fn add_scaled<V: Simd>(simd: V, sums: &mut [Row], factor: f64, terms: &[Row]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum = (load(simd, sum) + load(simd, term) * factor).to_array();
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
