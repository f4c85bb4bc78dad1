//! The schedule of warm-up: windows that grow, so that early draws are forgotten, and a last
//! stretch in which the shape is fixed and only the scale is tuned.

use crate::{Memory, Warmup};

/// The share of warm-up, in percent, in which the shape is learned.
const LEARNING_PERCENT: u128 = 85;

#[derive(Clone, Debug, Default)]
pub(crate) struct Windows {
    /// The step at which the current window began.
    start: u64,
    /// The step from which windows grow.
    origin: u64,
}

impl Windows {
    fn last_end(warmup: Warmup) -> u64 {
        (u128::from(warmup.total) * LEARNING_PERCENT / 100) as u64
    }

    pub(crate) fn is_learning(&self, warmup: Warmup) -> bool {
        self.start < Self::last_end(warmup)
    }

    pub(crate) fn is_first(&self) -> bool {
        self.start == 0
    }

    /// The current window's steps, with this one.
    pub(crate) fn length(&self, warmup: Warmup) -> u64 {
        (warmup.done + 1).saturating_sub(self.start)
    }

    /// Ends the window with this step, whatever its length.
    pub(crate) fn cut_short(&mut self, warmup: Warmup) {
        self.start = warmup.done + 1;
    }

    /// The same, and the next windows grow as if only `steps` had gone before.
    pub(crate) fn start_again(&mut self, warmup: Warmup, steps: u64) {
        self.cut_short(warmup);
        self.origin = self.start.saturating_sub(steps);
    }

    /// Whether a window ends with this step. One is at least `shortest` steps, and otherwise a share
    /// 1 / `divisor` of those before it. The last takes in what would be left over.
    pub(crate) fn ends(&mut self, warmup: Warmup, shortest: u64, divisor: u64) -> bool {
        let length = shortest.max(self.start.saturating_sub(self.origin) / divisor);
        let (last, end) = (Self::last_end(warmup), self.start.saturating_add(length));
        let ends = warmup.done + 1 >= if end.saturating_add(length) > last { last } else { end };
        if ends {
            self.cut_short(warmup);
        }
        ends
    }

    pub(crate) fn visit_memory<S>(&mut self, memory: &mut Memory<'_, S>) {
        memory.count(&mut self.start);
        memory.additions().count(&mut self.origin);
    }
}
