//! The highest peak of a function, from points that come in order and without a heap.

use crate::Value;
use crate::search::peak::{Probe, climb};

/// Where each gap between two given points is probed as well. The shares are uneven, so that no
/// regular wave can hide from all of them.
const BETWEEN: [f64; 3] = [0.27, 0.53, 0.79];

pub(super) struct Scan<'a, V> {
    height: &'a dyn Fn(V) -> f64,
    /// The last two probes.
    previous: Option<[Probe<V>; 2]>,
    best: Option<Probe<V>>,
}

impl<'a, V: Value> Scan<'a, V> {
    pub fn new(height: &'a dyn Fn(V) -> f64) -> Self {
        Self { height, previous: None, best: None }
    }

    /// Probes up to `x`, and climbs each peak on the way. A point already passed is ignored.
    pub fn advance_to(&mut self, x: V) {
        if let Some([_, (from, _)]) = self.previous {
            let inside = BETWEEN.map(|share| from.moved_by(share * from.gap_to(x)));
            for point in inside.into_iter().filter(|&point| from < point && point < x) {
                // An infinite ratio between two quantiles is a gap, in which no proposal lands.
                let probe = (point, (self.height)(point));
                if probe.1 < f64::INFINITY {
                    self.push(probe);
                }
            }
        }
        self.push((x, (self.height)(x)));
    }

    /// The highest point, unless the function is negative infinity throughout.
    pub fn finish(mut self) -> Option<Probe<V>> {
        let [before, last] = self.previous?;
        self.visit([before, last, last]);
        self.best
    }

    fn push(&mut self, next: Probe<V>) {
        match self.previous {
            None => self.previous = Some([next; 2]),
            Some([before, last]) if next.0 > last.0 => {
                self.visit([before, last, next]);
                self.previous = Some([last, next]);
            }
            Some(_) => {}
        }
    }

    fn visit(&mut self, around: [Probe<V>; 3]) {
        let middle = around[1];
        if middle.1 == f64::INFINITY {
            self.best = Some(middle);
        } else if middle.1.is_finite() && around.iter().all(|probe| probe.1 <= middle.1) {
            let peak = climb(around, 1e-13, self.height);
            self.best = self.best.filter(|best| best.1 >= peak.1).or(Some(peak));
        }
    }
}
