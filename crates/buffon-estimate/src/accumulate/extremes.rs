//! The largest values seen, and whether they fall off fast enough for a finite variance.

use libm::{log, sqrt};

use super::{Accumulator, StateVisitor};
use crate::pareto;

/// With this many, Hill's estimate of a tail index of ½ has standard error 0.03.
const KEPT: usize = 256;
/// The variance is infinite from index ½ on. Three standard errors below that catch the edge case.
const HEAVY_INDEX: f64 = 0.4;

#[derive(Clone, Debug)]
pub(super) struct Largest {
    /// In order of arrival until full, and a min-heap from then on.
    values: [f64; KEPT],
    len: usize,
}

impl Largest {
    pub(super) const fn new() -> Self {
        Self { values: [0.0; KEPT], len: 0 }
    }

    pub(super) fn values(&self) -> &[f64] {
        &self.values[..self.len]
    }

    #[inline]
    pub(super) fn offer(&mut self, value: f64) {
        if self.len < KEPT {
            self.values[self.len] = value;
            self.len += 1;
            if self.len == KEPT {
                (0..KEPT / 2).rev().for_each(|parent| self.sift_down(parent));
            }
        } else if value > self.values[0] {
            self.values[0] = value;
            self.sift_down(0);
        }
    }

    #[inline(always)]
    pub(super) fn offer_all(&mut self, values: &[f64]) {
        if self.len + values.len() < KEPT {
            self.values[self.len..][..values.len()].copy_from_slice(values);
            self.len += values.len();
        } else if self.len < KEPT
            || values.iter().fold(false, |any, &value| any | (value > self.values[0]))
        {
            values.iter().for_each(|&value| self.offer(value));
        }
    }

    #[inline(never)]
    fn sift_down(&mut self, mut at: usize) {
        let value = self.values[at];
        while 2 * at + 1 < KEPT {
            let (left, right) = (2 * at + 1, (2 * at + 2).min(KEPT - 1));
            let child = left + usize::from(self.values[right] < self.values[left]);
            if self.values[child] >= value {
                break;
            }
            self.values[at] = self.values[child];
            at = child;
        }
        self.values[at] = value;
    }

    pub(super) fn scale(&mut self, factor: f64) {
        self.values[..self.len].iter_mut().for_each(|value| *value *= factor);
    }

    /// Whether the tail of `draws` values with this `mean` looks too heavy for a finite variance.
    ///
    /// Two estimates of the tail index must agree. Hill's (1975) is precise, but fooled by a gap
    /// between the bulk and a light tail, as with rare events; the Pareto fit is noisier, but not.
    pub(super) fn looks_heavy(&self, mean: f64, draws: u64) -> bool {
        let (mut beyond, mut count) = ([0.0; KEPT], 0);
        for &value in self.values() {
            beyond[count] = value - mean;
            // Differences at the level of rounding have no tail.
            count += usize::from(value - mean > 1e-12 * mean.abs());
        }
        if count == 0 {
            return false;
        }
        let start = count.saturating_sub(pareto::tail_length(draws) + 1);
        let (_, &mut threshold, tail) =
            beyond[..count].select_nth_unstable_by(start, f64::total_cmp);
        tail.sort_unstable_by(f64::total_cmp);
        let tied = tail.partition_point(|&x| x <= threshold);
        let tail = &mut tail[tied..];
        let count = tail.len() as f64;
        // Excesses that vary less than exponential ones do are light, which saves both fits.
        let excesses = tail.iter().map(|x| x / threshold - 1.0);
        let (sum, squares) =
            excesses.fold((0.0, 0.0), |(sum, squares), x| (sum + x, squares + x * x));
        if count * squares < 2.0 * sum * sum {
            return false;
        }
        let hill = tail.iter().map(|x| log(x / threshold)).sum::<f64>() / count;
        if !(hill > HEAVY_INDEX) {
            return false;
        }
        tail.iter_mut().for_each(|x| *x -= threshold);
        // An exponential tail has index 0, fitted with standard error 1/√count.
        pareto::fit(tail).is_some_and(|fit| fit.index > (3.0 / sqrt(count)).max(0.25))
    }
}

impl Accumulator for Largest {
    fn merge(&mut self, later: &Self) {
        if self.len == 0 {
            return self.clone_from(later);
        }
        later.values().chunks(16).for_each(|values| self.offer_all(values));
    }

    fn visit_state(&mut self, visitor: &mut StateVisitor<'_>) {
        let mut len = self.len as u64;
        visitor.count(&mut len);
        self.len = len.min(KEPT as u64) as usize;
        visitor.floats(&mut self.values[..self.len]);
    }
}
