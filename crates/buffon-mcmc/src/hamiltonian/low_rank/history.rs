//! The latest draws of warm-up with their gradients, split into those that fit a correction and
//! newer ones that test it.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use buffon_core::dispatch;

use super::Correction;
use crate::Memory;
use crate::adapt::matrix::Matrix;

/// One draw in this many is held out for the test.
const TEST_ONE_IN: usize = 4;
/// A trace of curvature, so that a gradient that is constant in some direction can still be fitted.
const RIDGE: f64 = 1e-10;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    Training,
    Test,
}

#[derive(Clone, Debug, Default)]
pub(super) struct History {
    /// A ring of rows, each a draw and then its gradient.
    pairs: Matrix,
    pushed: u64,
    /// What `pushed` was when the current window began, and the one before.
    window_starts: [u64; 2],
    /// The selection: this many rows, counted back from the newest in steps of `spacing`.
    selected: usize,
    spacing: usize,
    /// The mean row of each part.
    means: [Vec<f64>; 2],
    whitened: Vec<f64>,
}

impl History {
    pub(super) fn new(size: usize, capacity: usize) -> Self {
        let (mut pairs, row) = (Matrix::with_room(capacity * 2 * size), vec![0.0; 2 * size]);
        pairs.set_shape(capacity, 2 * size);
        Self { pairs, means: [row.clone(), row.clone()], whitened: row, ..Self::default() }
    }

    fn slot(&self, index: u64) -> usize {
        (index % self.pairs.height() as u64) as usize
    }

    /// Later draws are thinned, so that the ring spans about half of the `steps` so far. A rejected
    /// move adds nothing.
    pub(super) fn push(&mut self, steps: u64, draw: &[f64], gradient: &[f64]) {
        let repeated = self.pushed > 0 && self.row(0).starts_with(draw);
        if !repeated && steps.is_multiple_of(1 + steps / (2 * self.pairs.height() as u64)) {
            let (left, right) = self.pairs.row_mut(self.slot(self.pushed)).split_at_mut(draw.len());
            left.copy_from_slice(draw);
            right.copy_from_slice(gradient);
            self.pushed = self.pushed.saturating_add(1);
        }
    }

    pub(super) fn start_window(&mut self) {
        self.window_starts = [self.pushed, self.window_starts[0]];
    }

    pub(super) fn clear(&mut self) {
        (self.pushed, self.window_starts) = (0, [0; 2]);
    }

    /// The draws that are kept of this window and the one before.
    pub(super) fn available(&self) -> usize {
        self.pushed.saturating_sub(self.window_starts[1]).min(self.pairs.height() as u64) as usize
    }

    fn row(&self, age: usize) -> &[f64] {
        self.pairs.row(self.slot(self.pushed - 1 - age as u64))
    }

    /// Selects up to `wanted` draws, as far apart as they can be. Some must be available.
    pub(super) fn select(&mut self, wanted: usize) {
        self.selected = wanted.min(self.available());
        self.spacing = self.available() / self.selected;
    }

    pub(super) fn range(&self, part: Part) -> Range<usize> {
        let tested = self.selected.div_ceil(TEST_ONE_IN);
        if part == Part::Test { 0..tested } else { tested..self.selected }
    }

    /// Finds a part's mean, which is exact for an entry that never changes.
    pub(super) fn centre(&mut self, part: Part) {
        let (mut mean, range) = (core::mem::take(&mut self.means[part as usize]), self.range(part));
        mean.copy_from_slice(self.row(range.start * self.spacing));
        dispatch!(_ => for (before, index) in range.enumerate().skip(1) {
            let share = 1.0 / (before + 1) as f64;
            for (mean, value) in mean.iter_mut().zip(self.row(index * self.spacing)) {
                *mean += share * (value - *mean);
            }
        });
        self.means[part as usize] = mean;
    }

    /// The `index`th draw and gradient, less their part's mean, in the units of `metric`. If that is
    /// the factor of a normal target's covariance, one is minus the other.
    #[inline(always)]
    pub(super) fn whiten(&mut self, part: Part, index: usize, metric: &Correction) -> [&[f64]; 2] {
        let size = metric.scales.len();
        let row = self.pairs.row(self.slot(self.pushed - 1 - (index * self.spacing) as u64));
        let (row, means) = (row.split_at(size), self.means[part as usize].split_at(size));
        let (draw, gradient) = self.whitened.split_at_mut(size);
        let (gradient, gradients, mean_gradient) =
            (&mut gradient[..size], &row.1[..size], &means.1[..size]);
        for at in 0..size {
            let slope = (gradients[at] - mean_gradient[at]) * metric.scales[at];
            draw[at] = (row.0[at] - means.0[at]) / metric.scales[at];
            // A constant gradient tells nothing, so it is taken to agree with the metric.
            gradient[at] = if slope == 0.0 { -draw[at] } else { slope - RIDGE * draw[at] };
        }
        metric.unstretch(draw);
        metric.stretch_transposed(gradient);
        [draw, gradient]
    }

    pub(super) fn visit_memory<S>(&mut self, memory: &mut Memory<'_, S>) {
        memory.count(&mut self.pushed);
        self.window_starts.iter_mut().for_each(|start| memory.count(start));
        let filled = self.pushed.min(self.pairs.height() as u64) as usize;
        self.pairs.rows_mut().take(filled).for_each(|row| memory.floats(row));
    }
}
