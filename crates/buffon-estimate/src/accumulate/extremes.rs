//! The largest values seen.

use super::{Accumulator, StateVisitor};

#[derive(Clone, Debug)]
pub(super) struct Largest<const KEPT: usize> {
    /// In order of arrival until full, and a min-heap from then on.
    values: [f64; KEPT],
    len: usize,
}

impl<const KEPT: usize> Largest<KEPT> {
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
}

impl<const KEPT: usize> Accumulator for Largest<KEPT> {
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
