//! The points at which a density is looked at. They come in order and are never stored, since they
//! would not fit a small chip's heap.

use core::iter::{from_fn, once};
use core::mem::replace;
use core::ops::Range;

use libm::{ilogb, ldexp};

/// Distances with these binary exponents get 16 points to the octave, and the others one.
const FINE_SCALES: Range<i32> = -30..40;
/// Equally spaced points, shared among the stretches between anchors.
const EVEN_POINTS: usize = 2048;
/// The dense scan has 512 points to the octave at magnitudes with these binary exponents.
const DENSE_SCALES: Range<i32> = -20..24;

/// At every scale around each anchor, and evenly between them. A finite end must be an anchor.
pub(super) fn around(anchors: &[f64], [low, high]: [f64; 2]) -> impl Iterator<Item = f64> {
    let cells = (EVEN_POINTS / anchors.len()).max(64).next_power_of_two();
    pairs(once(low).chain(anchors.iter().copied()).chain(once(high))).flat_map(move |[a, b]| {
        let (middle, spacing) = (a.midpoint(b), b / cells as f64 - a / cells as f64);
        let is_inside = move |x: &f64| a < *x && *x < b;
        let even = (1..cells).map(move |cell| a + cell as f64 * spacing);
        merged(ray(a, middle).chain(ray(b, middle).rev()).filter(is_inside), even.filter(is_inside))
    })
}

/// [`around`], and in small steps at ordinary magnitudes.
pub(super) fn dense(anchors: &[f64], [low, high]: [f64; 2]) -> impl Iterator<Item = f64> {
    let steps = DENSE_SCALES.start << 9..DENSE_SCALES.end << 9;
    let magnitudes = steps.map(|step| ldexp(1.0 + f64::from(step & 511) / 512.0, step >> 9));
    let points = magnitudes.clone().rev().map(|x| -x).chain(magnitudes);
    let is_free = move |x: &f64| low < *x && *x < high && !anchors.contains(x);
    merged(around(anchors, [low, high]), points.filter(is_free))
}

/// Away from `from`, and short of `to`. There are none from infinity.
fn ray(from: f64, to: f64) -> impl DoubleEndedIterator<Item = f64> {
    let reach = (to - from).abs();
    let least = ilogb(from).saturating_sub(53).max(f64::MIN_EXP - 1);
    let distances = (least..=ilogb(reach).min(f64::MAX_EXP - 1)).flat_map(|scale| {
        let steps = if FINE_SCALES.contains(&scale) { 16 } else { 1 };
        (0..steps).map(move |step| ldexp(1.0 + f64::from(step) / 16.0, scale))
    });
    distances.filter(move |&step| step < reach).map(move |step| from + step.copysign(to - from))
}

/// Each point of two rising sequences, once.
pub(super) fn merged(
    first: impl Iterator<Item = f64>,
    second: impl Iterator<Item = f64>,
) -> impl Iterator<Item = f64> {
    let (mut first, mut second) = (first.peekable(), second.peekable());
    let mut last = f64::NEG_INFINITY;
    let either =
        move || first.next_if(|x| second.peek().is_none_or(|y| x < y)).or_else(|| second.next());
    from_fn(either).filter(move |&x| x > replace(&mut last, x))
}

/// Each item with the next.
pub(super) fn pairs<T: Copy>(items: impl Iterator<Item = T>) -> impl Iterator<Item = [T; 2]> {
    let mut previous = None;
    items.filter_map(move |item| Some([previous.replace(item)?, item]))
}
