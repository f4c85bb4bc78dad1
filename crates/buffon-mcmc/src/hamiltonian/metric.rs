//! The metric, as a map L from momenta to velocities with L Lᵀ near the target's covariance.
//!
//! Momenta are then standard normal, forces are Lᵀ × gradient, and lengths are Euclidean.

use buffon_core::math::sqrt;

use super::lanes::*;
use super::low_rank::{Correction, most_rank};
use crate::adapt::matrix::Matrix;
use crate::{Memory, Metric};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Form {
    #[default]
    Diagonal,
    LowRank,
    Dense,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Whitening {
    size: usize,
    /// The root of each diagonal entry of L Lᵀ.
    scales: Vector,
    form: Form,
    /// L and Lᵀ, each in bands of eight rows, a column of the band at a time.
    bands: [Vector; 2],
    /// Whether the metric chooses itself. All else then follows from a correction that has a rank.
    is_automatic: bool,
    correction: Correction,
}

impl Whitening {
    pub(super) fn identity(size: usize, metric: Option<Metric>) -> Self {
        let (mut scales, is_automatic) = (zeros(size), metric.is_none());
        scales.as_flattened_mut()[..size].fill(1.0);
        let rank = if is_automatic { most_rank(size) } else { 0 };
        let may_be_dense = metric == Some(Metric::Dense) || rank == size;
        let bands =
            [(); 2].map(|()| zeros(if may_be_dense { LANES * scales.len() * size } else { 0 }));
        let correction = Correction::with_room(size, rank);
        Self { size, scales, form: Form::Diagonal, bands, is_automatic, correction }
    }

    pub(super) fn is_diagonal(&self) -> bool {
        self.form == Form::Diagonal
    }

    /// The scales, if the metric is no more than those.
    #[inline(always)]
    pub(super) fn diagonal(&self) -> Option<&[Row]> {
        self.is_diagonal().then_some(&self.scales)
    }

    pub(super) fn is_corrected(&self) -> bool {
        self.correction.rank() > 0
    }

    pub(super) fn scales(&self) -> &[f64] {
        &self.scales.as_flattened()[..self.size]
    }

    /// Only while the metric is diagonal, or just before [`correct`](Self::correct).
    pub(super) fn scales_mut(&mut self) -> &mut [f64] {
        &mut self.scales.as_flattened_mut()[..self.size]
    }

    /// From the columns of L, given as rows.
    pub(super) fn set_dense(&mut self, columns: &Matrix) {
        let columns = columns.rows().map(|column| column.iter().copied());
        write_bands(columns, &mut self.bands, &mut self.scales.as_flattened_mut()[..self.size]);
        self.form = Form::Dense;
    }

    /// Lets `change` see the diagonal metric, and alter the correction. One of rank 0 leaves that
    /// diagonal in force.
    pub(super) fn correct<T>(&mut self, change: impl FnOnce(&[f64], &mut Correction) -> T) -> T {
        let (scales, correction) =
            (&mut self.scales.as_flattened_mut()[..self.size], &mut self.correction);
        let outcome = change(scales, correction);
        self.form = match correction.rank() {
            0 => Form::Diagonal,
            rank if rank == self.size => {
                let columns = correction.axes().map(|(direction, stretch)| {
                    direction
                        .iter()
                        .zip(&correction.scales)
                        .map(move |(u, scale)| scale * u * stretch)
                });
                write_bands(columns, &mut self.bands, scales);
                Form::Dense
            }
            _ => {
                for (at, (scale, diagonal)) in scales.iter_mut().zip(&correction.scales).enumerate()
                {
                    let (inside, stretched) =
                        correction.axes().fold((0.0, 0.0), |sums, (u, stretch)| {
                            (sums.0 + u[at] * u[at], sums.1 + u[at] * u[at] * stretch * stretch)
                        });
                    *scale = diagonal * sqrt(f64::max(1.0 - inside, 0.0) + stretched);
                }
                Form::LowRank
            }
        };
        outcome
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
        match self.form {
            Form::Diagonal => {
                for ((to, from), (scale, momentum)) in
                    to.iter_mut().zip(from).zip(self.scales.iter().zip(momentum))
                {
                    *to = (load(simd, from) + load(simd, scale) * load(simd, momentum) * time)
                        .to_array();
                }
            }
            Form::LowRank => {
                to.copy_from_slice(momentum);
                let to = &mut to.as_flattened_mut()[..self.size];
                self.correction.stretch(to);
                for ((to, from), scale) in
                    to.iter_mut().zip(from.as_flattened()).zip(&self.correction.scales)
                {
                    *to = from + scale * *to * time;
                }
            }
            Form::Dense => {
                for ((to, from), band) in
                    to.iter_mut().zip(from).zip(self.bands[0].chunks_exact(self.size))
                {
                    *to = (load(simd, from) + times(simd, band, momentum.as_flattened()) * time)
                        .to_array();
                }
            }
        }
    }

    /// `force` = Lᵀ × `gradient`.
    #[inline(always)]
    pub(super) fn force<V: Simd>(&self, simd: V, gradient: &[Row], force: &mut [Row]) {
        match self.form {
            Form::Diagonal => {
                for (force, (scale, gradient)) in
                    force.iter_mut().zip(self.scales.iter().zip(gradient))
                {
                    *force = (load(simd, scale) * load(simd, gradient)).to_array();
                }
            }
            Form::LowRank => {
                force.copy_from_slice(gradient);
                let force = &mut force.as_flattened_mut()[..self.size];
                for (force, scale) in force.iter_mut().zip(&self.correction.scales) {
                    *force *= scale;
                }
                self.correction.stretch_transposed(force);
            }
            Form::Dense => {
                for (force, band) in force.iter_mut().zip(self.bands[1].chunks_exact(self.size)) {
                    *force = times(simd, band, gradient.as_flattened()).to_array();
                }
            }
        }
    }

    pub(super) fn visit_memory<S>(&mut self, memory: &mut Memory<'_, S>) {
        memory.floats(self.scales_mut());
        let mut is_dense = self.form == Form::Dense && !self.is_automatic;
        memory.flag(&mut is_dense);
        if self.is_automatic {
            self.correct(|_, correction| correction.visit_memory(&mut memory.additions()));
        } else {
            self.form =
                if is_dense && !self.bands[0].is_empty() { Form::Dense } else { Form::Diagonal };
            self.bands.iter_mut().for_each(|band| memory.floats(band.as_flattened_mut()));
        }
    }
}

/// Writes the `columns` of L to the bands, and the lengths of its rows to `scales`.
fn write_bands(
    columns: impl Iterator<Item: Iterator<Item = f64>>,
    bands: &mut [Vector; 2],
    scales: &mut [f64],
) {
    let size = scales.len();
    scales.fill(0.0);
    for (j, column) in columns.enumerate() {
        for (i, entry) in column.enumerate() {
            bands[0][i / LANES * size + j][i % LANES] = entry;
            bands[1][j / LANES * size + i][j % LANES] = entry;
            scales[i] += entry * entry;
        }
    }
    scales.iter_mut().for_each(|scale| *scale = sqrt(*scale));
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
