//! Minimising a smooth function of a few bounded parameters, one at a time.

use core::ops::RangeInclusive;

const MOST_SWEEPS: usize = 50;
const GRID: usize = 8;
const SECTIONS: usize = 40;
/// (3 - √5) / 2.
const GOLDEN: f64 = 0.381_966_011_250_105_1;

/// A point within `bounds` that is no worse than `start`. NaN counts as infinitely bad.
pub(super) fn minimise<const N: usize>(
    cost: impl Fn([f64; N]) -> f64,
    start: [f64; N],
    bounds: &[RangeInclusive<f64>; N],
) -> [f64; N] {
    let (mut best, mut least) = (start, cost(start));
    for _ in 0..if N == 1 { 1 } else { MOST_SWEEPS } {
        let before = least;
        for (axis, range) in bounds.iter().enumerate() {
            let along = |x| cost(core::array::from_fn(|i| if i == axis { x } else { best[i] }));
            (best[axis], least) = minimise_along(along, (best[axis], least), range);
        }
        if !(before - least > 1e-7) {
            break;
        }
    }
    best
}

/// A coarse scan finds the valley, and golden sections its floor.
fn minimise_along(
    cost: impl Fn(f64) -> f64,
    (mut best, mut least): (f64, f64),
    range: &RangeInclusive<f64>,
) -> (f64, f64) {
    let (start, end) = (*range.start(), *range.end());
    let spacing = (end - start) / GRID as f64;
    for x in (0..=GRID).map(|step| (start + spacing * step as f64).min(end)) {
        let found = cost(x);
        if found < least {
            (best, least) = (x, found);
        }
    }
    let (mut low, mut high) = ((best - spacing).max(start), (best + spacing).min(end));
    for _ in 0..SECTIONS {
        let upwards = high - best > best - low;
        let x = best + GOLDEN * (if upwards { high } else { low } - best);
        let found = cost(x);
        if found < least {
            *(if upwards { &mut low } else { &mut high }) = best;
            (best, least) = (x, found);
        } else {
            *(if upwards { &mut high } else { &mut low }) = x;
        }
    }
    (best, least)
}
