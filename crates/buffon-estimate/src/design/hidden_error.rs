//! The part of a design's error that its few sets may fail to show.
//!
//! A good design integrates the smooth part of a function almost exactly. What is left comes from
//! one or two cells: the outermost of an unbounded tail, or one that a jump runs through. Each set
//! has a single point there, so a run has a handful of skewed values, whose spread is too small
//! just when their mean is off. Both errors can be told from other evidence.

use alloc::{vec, vec::Vec};
use core::f64::consts::LN_2;
use core::ops::Range;

use libm::{hypot, log2, pow, sqrt};

use super::Design;
use crate::{RunningMean, TailedMean};

/// Smaller sets leave too much error elsewhere for one cell to matter.
const LEAST_POINTS: usize = 16;
const MOST_PROBES: usize = 256;
/// Below this a tail ends so abruptly that its last cell is hardly skewed.
const LEAST_INDEX: f64 = -0.3;
/// At ½ the variance is infinite.
const GREATEST_INDEX: f64 = 0.42;
/// The tails' error is a guess from a model, and should seldom pass the true one.
const TRUSTED_SHARE: f64 = 0.9;
/// A peak's flank looks like a tail too, but its top varies far less than that would.
const MOST_UNSEEN: f64 = 4.0;
/// As for a proportion, the error allows for about this many more points across a jump.
const CROSSINGS: f64 = 1.3;

/// The largest jump of `function` along the cube's diagonal, which crosses every step that is
/// parallel to a face; 0 if it looks continuous. It costs at most a set's worth of points.
pub(super) fn largest_jump(design: &Design, mut function: impl FnMut(&[f64]) -> f64) -> f64 {
    let probes = if design.points < LEAST_POINTS { 0 } else { design.points.min(MOST_PROBES) };
    let mut point = vec![0.0; design.dimensions];
    let values: Vec<f64> = (0..probes)
        .map(|probe| {
            // A little off the diagonal itself, where functions of a distance are singular.
            for (axis, u) in point.iter_mut().enumerate() {
                let offset = (axis + 1) as f64 / (design.dimensions + 1) as f64;
                *u = (probe as f64 + offset) / probes as f64;
            }
            function(&point)
        })
        .collect();
    let rises: Vec<f64> = values.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect();
    // A jump is a rise far above those a little way off on both sides.
    (rises.windows(5).map(|rises| (rises[2], rises[0].max(rises[4]))))
        .filter(|&(rise, slope)| rise.is_finite() && rise > 3.0 * slope)
        .fold(0.0, |largest, (rise, slope)| f64::max(largest, rise - slope))
}

/// The standard error that a `jump` may hide.
pub(super) fn error_from_jump(jump: f64, values: &TailedMean) -> f64 {
    // In many dimensions the diagonal has values that no random point comes near.
    let ends = values.extremes().map(|side| side.iter().copied().fold(f64::MIN, f64::max));
    CROSSINGS * jump.min(ends[0] + ends[1]) / values.moments().count() as f64
}

/// The standard error of the mean of `sets` sets, at least what their outermost cells leave.
pub(super) fn allow_for_tails(std_error: f64, sets: u64, values: &TailedMean) -> f64 {
    let points = values.moments().count() / sets;
    if points < LEAST_POINTS as u64 {
        return std_error;
    }
    let [upper, lower] =
        values.extremes().map(|side| outermost_sds(side, sets).unwrap_or([0.0; 2]));
    let [seen, expected] =
        [0, 1].map(|i| hypot(upper[i], lower[i]) / points as f64 / sqrt(sets as f64));
    // In several dimensions other points can make up for the outermost ones.
    if seen > 1.2 * std_error { std_error } else { std_error.max(TRUSTED_SHARE * expected) }
}

/// The standard deviation of a set's largest value: as seen, and as expected if the tail goes on as
/// it does one to eight cells in, where the values hardly vary by chance (after Pickands 1975).
fn outermost_sds(extremes: &[f64], sets: u64) -> Option<[f64; 2]> {
    let mut descending = extremes.to_vec();
    descending.sort_unstable_by(|a, b| b.total_cmp(a));
    let moments = |ranks: Range<usize>| Some(descending.get(ranks)?.iter().copied().collect());
    let outermost: RunningMean = moments(0..usize::try_from(sets).ok()?)?;
    let depth = (sets as usize).min(descending.len() / 8);
    let [near, middle, far] = [1, 2, 4].map(|from| moments(from * depth..2 * from * depth)?.mean());
    let (outer, inner) = (near? - middle?, middle? - far?);
    let index = log2(outer / inner);
    if !(inner > 0.0 && index > LEAST_INDEX) {
        return None;
    }
    // A generalised Pareto tail of this index and scale 1 has this `outer` gap, and this deviation.
    let index = index.min(GREATEST_INDEX);
    let rise = if index == 0.0 { LN_2 } else { (1.0 - pow(2.0, -index)) / index };
    let gap = rise * (pow(2.0, 1.0 - index) - 1.0) / (1.0 - index);
    let sd = pow(depth as f64 / sets as f64, index) / ((1.0 - index) * sqrt(1.0 - 2.0 * index));
    let seen = sqrt(outermost.variance()?);
    Some([seen, (outer / gap * sd).min(MOST_UNSEEN * seen)])
}
