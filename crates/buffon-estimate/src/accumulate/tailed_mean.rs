//! A mean that watches its tails.

use buffon_core::dispatch;
use buffon_core::lanes::fearless_simd::{f64x4, f64x8, prelude::*};

use super::extremes::Largest;
use super::{Accumulator, Caution, RunningMean, StateVisitor};
use crate::{Error, Estimate};

/// In bulk, only the extremes of each group of this many are offered to the tails. Maxima have
/// their parent's tail index, and this keeps the cost far below a nanosecond a value.
const GROUP: usize = 64;
const BATCH: usize = 8 * GROUP;
/// Until this many values have come, groups are too few, and every value is offered.
const UNGROUPED: u64 = 8192;

/// A running mean that also keeps its 256 largest and smallest values (4 KiB), so that its
/// estimate can allow for skew and heavy tails, or warn of them. With so many, Hill's estimate of a
/// tail index of ½ has standard error 0.03. Only a [small](crate::Run::small) run keeps fewer.
#[derive(Clone, Debug)]
pub struct TailedMean<const KEPT: usize = 256> {
    moments: RunningMean,
    pub(super) upper: Largest<KEPT>,
    /// Of the negated values.
    pub(super) lower: Largest<KEPT>,
    /// The run's draws before the next value, wherever they are held.
    preceding: u64,
}

impl TailedMean {
    /// An accumulator that has seen nothing.
    pub const fn new() -> Self {
        Self::empty()
    }
}

impl<const KEPT: usize> TailedMean<KEPT> {
    pub(crate) const fn empty() -> Self {
        Self {
            moments: RunningMean::new(),
            upper: Largest::new(),
            lower: Largest::new(),
            preceding: 0,
        }
    }

    /// Adds a value.
    #[inline]
    pub fn push(&mut self, value: f64) {
        self.moments.push(value);
        self.offer(value, value);
    }

    /// Adds many values in SIMD lanes. The last bits may differ from those of repeated `push`.
    #[inline]
    pub fn push_all(&mut self, values: &[f64]) {
        if const { 2 * KEPT < BATCH } && values.len() < GROUP {
            self.push_few(values);
        } else {
            self.push_batches(values);
        }
    }

    /// What `push_batches` does with less than a group, without the stack that groups take.
    #[inline(never)]
    fn push_few(&mut self, values: &[f64]) {
        if !values.is_empty() {
            self.moments.merge(&RunningMean::of(values));
        }
        values.iter().for_each(|&value| self.offer(value, value));
    }

    #[inline(never)]
    fn push_batches(&mut self, values: &[f64]) {
        for batch in values.chunks(BATCH) {
            let grouped = self.preceding.max(self.moments.count) >= UNGROUPED;
            let (groups, singles) =
                if grouped { batch.as_chunks::<GROUP>() } else { (&[][..], batch) };
            dispatch!(simd => match batch.try_into() {
                // A small run has no whole batch, and is spared that path's stack.
                Ok(whole) if grouped && const { 2 * KEPT >= BATCH } => self.push_in_one_pass(simd, whole),
                _ => {
                    self.moments.merge(&RunningMean::of(batch));
                    for group in groups {
                        let (low, high) = range_of(simd, group);
                        self.offer(low, high);
                    }
                }
            });
            singles.iter().for_each(|&value| self.offer(value, value));
        }
    }

    /// Each lane is a group. Measuring from the first value loses at most nine bits of the variance.
    #[inline(always)]
    fn push_in_one_pass<S: Simd>(&mut self, simd: S, batch: &[f64; BATCH]) {
        let (origin, zero) = (batch[0], f64x8::splat(simd, 0.0));
        let first = f64x8::from_slice(simd, &batch[..8]);
        let (mut sums, mut squares, mut low, mut high) = (zero, zero, first, first);
        for rows in batch.as_chunks::<16>().0 {
            let (a, b) = (f64x8::from_slice(simd, &rows[..8]), f64x8::from_slice(simd, &rows[8..]));
            (low, high) = (low.min(a.min(b)), high.max(a.max(b)));
            let (a, b) = (a - origin, b - origin);
            (sums, squares) = (sums + (a + b), squares + (a * a + b * b));
        }
        let sum: f64 = sums.to_array().iter().sum();
        let shift = sum / BATCH as f64;
        let squared_deviations = (squares.to_array().iter().sum::<f64>() - sum * shift).abs();
        self.moments.merge(&RunningMean {
            count: BATCH as u64,
            mean: origin + shift,
            squared_deviations,
        });
        self.upper.offer_all(&(high + zero).to_array());
        self.lower.offer_all(&(zero - low).to_array());
    }

    /// Says how many draws of the run come before the next value, so that it can work in groups.
    pub(crate) fn follow(&mut self, draws: u64) {
        self.preceding = draws;
    }

    #[inline(always)]
    fn offer(&mut self, low: f64, high: f64) {
        self.upper.offer(high);
        self.lower.offer(-low);
    }

    pub(super) fn scale(&mut self, factor: f64) {
        self.moments.mean *= factor;
        self.moments.squared_deviations *= factor * factor;
        self.upper.scale(factor);
        self.lower.scale(factor);
    }

    /// The count, mean and variance.
    pub fn moments(&self) -> &RunningMean {
        &self.moments
    }

    /// The mean with its standard error, for independent values. Where they are skewed or have a
    /// heavy tail, the error is up to two thirds wider than that of [`moments`](Self::moments).
    ///
    /// # Errors
    /// With fewer than two values, or one that was not finite.
    pub fn estimate(&self) -> Result<Estimate, Error> {
        self.caution().apply(self.moments.estimate()?)
    }

    /// Starts afresh, to watch another quantity, unless that would lose a warning.
    pub(crate) fn forget_if_tame(&mut self) {
        if !self.caution().warns() {
            *self = Self::empty();
        }
    }

    pub(crate) fn caution(&self) -> Caution {
        Caution::of(self)
    }

    /// The largest values, and the smallest ones negated, in no order.
    #[cfg(feature = "alloc")]
    pub(crate) fn extremes(&self) -> [&[f64]; 2] {
        [self.upper.values(), self.lower.values()]
    }
}

/// The least and the greatest of a group.
#[inline(always)]
fn range_of<S: Simd>(simd: S, group: &[f64; GROUP]) -> (f64, f64) {
    let first = f64x4::from_slice(simd, &group[..4]);
    let (mut low, mut high) = (first, first);
    for row in group[4..].chunks_exact(4) {
        let row = f64x4::from_slice(simd, row);
        (low, high) = (low.min(row), high.max(row));
    }
    // Adding 0 turns -0 into 0, on whose order CPUs differ.
    (low.reduce_min() + 0.0, high.reduce_max() + 0.0)
}

impl Default for TailedMean {
    fn default() -> Self {
        Self::new()
    }
}

impl<const KEPT: usize> Accumulator for TailedMean<KEPT> {
    fn merge(&mut self, later: &Self) {
        self.moments.merge(&later.moments);
        self.upper.merge(&later.upper);
        self.lower.merge(&later.lower);
    }

    fn visit_state(&mut self, visitor: &mut StateVisitor<'_>) {
        self.moments.visit_state(visitor);
        self.upper.visit_state(visitor);
        self.lower.visit_state(visitor);
    }
}
