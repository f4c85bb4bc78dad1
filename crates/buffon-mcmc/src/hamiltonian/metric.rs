//! The metric, as a map L from momenta to velocities with L Lᵀ near the target's covariance.
//!
//! Momenta are then standard normal, forces are Lᵀ × gradient, and lengths are Euclidean.

use alloc::vec::Vec;

use super::lanes::*;
use crate::Memory;
use crate::adapt::matrix::Matrix;

#[derive(Clone, Debug, Default)]
pub(super) struct Whitening {
    size: usize,
    /// The root of each diagonal entry of L Lᵀ.
    scales: Vector,
    is_dense: bool,
    /// L and Lᵀ, each in bands of eight rows, a column of the band at a time.
    bands: [Vec<Row>; 2],
}

impl Whitening {
    pub(super) fn identity(size: usize, may_be_dense: bool) -> Self {
        let mut scales = zeros(size);
        scales.as_flattened_mut()[..size].fill(1.0);
        let band = alloc::vec![[0.0; LANES]; if may_be_dense { scales.len() * size } else { 0 }];
        Self { size, scales, is_dense: false, bands: [band.clone(), band] }
    }

    pub(super) fn is_dense(&self) -> bool {
        self.is_dense
    }

    pub(super) fn scales(&self) -> &[f64] {
        &self.scales.as_flattened()[..self.size]
    }

    /// Only while the metric is diagonal.
    pub(super) fn scales_mut(&mut self) -> &mut [f64] {
        &mut self.scales.as_flattened_mut()[..self.size]
    }

    /// From the columns of L, given as rows.
    pub(super) fn set_dense(&mut self, columns: &Matrix) {
        let (size, scales) = (self.size, self.scales.as_flattened_mut());
        scales.fill(0.0);
        for (j, column) in columns.rows().enumerate() {
            for (i, &entry) in column.iter().enumerate() {
                self.bands[0][i / LANES * size + j][i % LANES] = entry;
                self.bands[1][j / LANES * size + i][j % LANES] = entry;
                scales[i] += entry * entry;
            }
        }
        scales.iter_mut().for_each(|scale| *scale = buffon_core::math::sqrt(*scale));
        self.is_dense = true;
    }

    /// `to` = `from` + `time` × L × `momentum`.
    #[inline(always)]
    pub(super) fn drift<V: Simd>(
        &self,
        simd: V,
        from: &[Row],
        time: f64,
        momentum: &[Row],
        to: &mut [Row],
    ) {
        if self.is_dense {
            for ((to, from), band) in
                to.iter_mut().zip(from).zip(self.bands[0].chunks_exact(self.size))
            {
                *to = (load(simd, from) + times(simd, band, momentum.as_flattened()) * time)
                    .to_array();
            }
        } else {
            for ((to, from), (scale, momentum)) in
                to.iter_mut().zip(from).zip(self.scales.iter().zip(momentum))
            {
                *to =
                    (load(simd, from) + load(simd, scale) * load(simd, momentum) * time).to_array();
            }
        }
    }

    /// `force` = Lᵀ × `gradient`.
    #[inline(always)]
    pub(super) fn force<V: Simd>(&self, simd: V, gradient: &[Row], force: &mut [Row]) {
        if self.is_dense {
            for (force, band) in force.iter_mut().zip(self.bands[1].chunks_exact(self.size)) {
                *force = times(simd, band, gradient.as_flattened()).to_array();
            }
        } else {
            for (force, (scale, gradient)) in force.iter_mut().zip(self.scales.iter().zip(gradient))
            {
                *force = (load(simd, scale) * load(simd, gradient)).to_array();
            }
        }
    }

    pub(super) fn visit_memory<S>(&mut self, memory: &mut Memory<'_, S>) {
        memory.floats(self.scales_mut());
        memory.flag(&mut self.is_dense);
        self.is_dense &= !self.bands[0].is_empty();
        self.bands.iter_mut().for_each(|band| memory.floats(band.as_flattened_mut()));
    }
}

/// Four sums side by side hide the latency of addition.
#[inline(always)]
fn times<V: Simd>(simd: V, band: &[Row], vector: &[f64]) -> f64x8<V> {
    let ((columns, last_columns), (factors, last_factors)) =
        (band.as_chunks::<4>(), vector[..band.len()].as_chunks::<4>());
    let mut sums = [f64x8::splat(simd, 0.0); 4];
    for (columns, factors) in columns.iter().zip(factors) {
        for lane in 0..4 {
            sums[lane] += load(simd, &columns[lane]) * factors[lane];
        }
    }
    for (column, &factor) in last_columns.iter().zip(last_factors) {
        sums[0] += load(simd, column) * factor;
    }
    (sums[0] + sums[2]) + (sums[1] + sums[3])
}
