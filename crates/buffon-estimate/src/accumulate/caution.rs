//! How far a standard error can be trusted, judged from the most extreme draws.
//!
//! Student's interval fails on skewed values in one way: a run that happens to lack the rare large
//! ones gets a mean that is too low and an error that is too small. Such a run looks tamer than
//! its problem is, so a warning alone comes either too seldom or, on sound problems, too often.
//! Hence two steps. Mild signs of skew or of a heavy tail widen the error, and strong ones warn.
//!
//! The constants were fitted by simulation of Pareto, lognormal and Weibull tails, peaks and rare
//! events, to the two rates that the `estimators` suite of `cargo xtask verify` checks.

use libm::{log1p, sqrt};

use super::extremes::Largest;
use super::{RunningMean, TailedMean};
use crate::{Error, Estimate, Warning, Warnings, pareto};

/// With fewer values, even normal ones leave the truth beyond four errors in 1% of runs.
pub(crate) const FEW_VALUES: u64 = 8;
/// Up to this skewness of the mean, Student's interval covers within 0.1% of its level.
const HARMLESS_SKEWNESS: f64 = 0.05;
const WIDENING_PER_SKEWNESS: f64 = 1.5;
/// The variance is infinite from a tail index of ½, but intervals fail only gradually beyond it.
const HARMLESS_INDEX: f64 = 0.42;
const WIDENING_PER_INDEX: f64 = 3.0;
/// A tail that is cut to under this many values gives a noisier index. The allowance on that brings
/// the quiet misses back to those of a full one.
const SHORT_TAIL: usize = 100;
const SHORT_TAIL_ALLOWANCE: f64 = 0.07;

struct Limits {
    alarming_skewness: f64,
    most_widening_for_skewness: f64,
    alarming_index: f64,
}

/// The skewness is that of a count of ten rare events.
const INDEPENDENT: Limits =
    Limits { alarming_skewness: 0.32, most_widening_for_skewness: 0.2, alarming_index: 0.585 };
/// A chain's skewness is known less well, and its batch means make a tail look lighter.
const CHAIN: Limits =
    Limits { alarming_skewness: 0.38, most_widening_for_skewness: 0.35, alarming_index: 0.52 };

/// If a chain crosses its tail as fast as its bulk, its strides lean that way by half the
/// skewness. Below this share of it, the chain lingers there.
const BRISK_LEAN: f64 = 0.23;
/// By so many times its own size the skewness is understated when the strides do not lean at all.
const HIDDEN_SKEWNESS: f64 = 15.0;
/// With more effective draws than this, less and less of the tail stays hidden.
const EXPLORED: f64 = 140.0;
/// Values that go from end to end of their range this often are bounded, as an indicator is.
const MANY_CROSSINGS: f64 = 20.0;

/// What is known of a chain beside its batch means.
pub(super) struct Motion {
    /// So many batch means are worth one independent value.
    pub(super) time: f64,
    pub(super) effective: f64,
    /// How far its long strides lie above its mean, in the units of the mean's skewness.
    pub(super) lean: Option<f64>,
    pub(super) crossings: f64,
}

/// What the extremes ask of an estimate.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Caution {
    /// The share by which the standard error grows.
    widening: f64,
    warnings: Warnings,
}

impl Caution {
    /// For independent values.
    pub(super) fn of<const KEPT: usize>(values: &TailedMean<KEPT>) -> Self {
        Shape::of(values).map_or_else(Self::default, |mut shape| {
            let count = values.moments().count;
            if KEPT < SHORT_TAIL && pareto::tail_length(count) >= KEPT {
                shape.index += SHORT_TAIL_ALLOWANCE;
            }
            shape.caution(&INDEPENDENT, count < FEW_VALUES)
        })
    }

    /// For a chain's batch means.
    pub(super) fn of_batches(batches: &TailedMean, motion: &Motion) -> Self {
        let Some(mut shape) = Shape::of(batches) else { return Self::default() };
        shape.skewness *= sqrt(motion.time);
        shape.chance *= motion.time;
        if motion.crossings > MANY_CROSSINGS {
            shape.index = 0.0;
        }
        let plain = shape.caution(&CHAIN, false);

        // A chain that lingers in a tail visits its far end too seldom to show how much lies there.
        let lingering = motion.lean.map(|lean| 1.0 - lean / (BRISK_LEAN * shape.skewness));
        let lingering = lingering.filter(|&share| share > 0.0).map_or(0.0, |share| share.min(1.0));
        let seen = shape.skewness.abs();
        let beyond_chance = (seen - 1.5 * shape.chance).max(0.0);
        let hidden = HIDDEN_SKEWNESS * (EXPLORED / motion.effective).min(1.0);
        shape.skewness = seen + hidden * lingering * beyond_chance;
        let full = shape.caution(&CHAIN, false);
        let slow = full.warns() && (!plain.warns() || lingering > 0.5);
        Self { warnings: plain.warnings | Warnings::when(slow, Warning::SlowTail), ..full }
    }

    pub(crate) fn warns(self) -> bool {
        !self.warnings.is_empty()
    }

    /// For an estimate that rests on both sets of values.
    pub(crate) fn and(self, other: Self) -> Self {
        Self {
            widening: self.widening.max(other.widening),
            warnings: self.warnings | other.warnings,
        }
    }

    /// For an estimate that has only this `share` of the error of the values' plain mean.
    #[cfg(feature = "alloc")]
    pub(crate) fn in_part(self, share: f64) -> Self {
        Self { widening: self.widening * share.min(1.0), ..self }
    }

    pub(crate) fn apply(self, estimate: Estimate) -> Result<Estimate, Error> {
        let std_error = estimate.std_error() * (1.0 + self.widening);
        Ok(estimate.with_std_error(std_error)?.with_warnings(self.warnings))
    }
}

/// What the two tails show together.
struct Shape {
    /// That of the mean.
    skewness: f64,
    /// Its size by chance alone, for normal values.
    chance: f64,
    index: f64,
    /// Whether one value holds nearly all the variance.
    lone: bool,
}

impl Shape {
    fn of<const KEPT: usize>(values: &TailedMean<KEPT>) -> Option<Self> {
        let RunningMean { count, mean, squared_deviations } = *values.moments();
        if !(squared_deviations > 0.0 && squared_deviations.is_finite()) {
            return None;
        }
        let spread = sqrt(squared_deviations);
        let upper = Tail::of(&values.upper, mean, spread, count);
        let lower = Tail::of(&values.lower, -mean, spread, count);
        let squares = 1.0 - upper.clipped_square - lower.clipped_square;
        Some(Self {
            skewness: (upper.cubes - lower.cubes) / (squares * sqrt(squares)),
            chance: 2.4 / count as f64,
            index: upper.index.max(lower.index),
            lone: upper.largest.max(lower.largest) > 0.9,
        })
    }

    fn caution(&self, limits: &Limits, few: bool) -> Caution {
        let Limits { alarming_skewness, most_widening_for_skewness, alarming_index } = *limits;
        let Self { chance, index, lone, .. } = *self;
        let skewness = self.skewness.abs();
        let for_skewness = WIDENING_PER_SKEWNESS * (skewness - HARMLESS_SKEWNESS.max(chance));
        let for_index = WIDENING_PER_INDEX * (index.min(alarming_index) - HARMLESS_INDEX);
        let few = few || lone || skewness > alarming_skewness.max(2.0 * chance);
        Caution {
            widening: for_skewness.max(0.0).min(most_widening_for_skewness) + for_index.max(0.0),
            warnings: Warnings::when(index > alarming_index, Warning::InfiniteVariance)
                | Warnings::when(few, Warning::FewEffectiveSamples),
        }
    }
}

/// One side of the mean, in deviations whose squares sum to 1 over all the values.
#[derive(Default)]
struct Tail {
    largest: f64,
    /// Their sum of cubes. One far value is luck, and a run that has it seldom misses, so the
    /// largest counts as at most twice the next.
    cubes: f64,
    /// What that takes from the sum of squares.
    clipped_square: f64,
    index: f64,
}

impl Tail {
    fn of<const KEPT: usize>(extremes: &Largest<KEPT>, mean: f64, spread: f64, draws: u64) -> Self {
        let (mut deviations, mut count) = ([0.0; KEPT], 0);
        for &value in extremes.values() {
            deviations[count] = (value - mean) / spread;
            // Differences at the level of rounding have no tail.
            count += usize::from(value - mean > 1e-12 * mean.abs());
        }
        let deviations = &mut deviations[..count];
        let (mut largest, mut second, mut cubes) = (0.0, 0.0, 0.0);
        for &d in &*deviations {
            (largest, second) = (d.max(largest), d.min(largest).max(second));
            cubes += d * d * d;
        }
        let clipped = if count > 1 { largest.min(2.0 * second) } else { largest };
        // A tail that holds little of the variance does no harm.
        let index = if largest > 0.1 { tail_index(deviations, largest, draws) } else { None };
        Self {
            largest,
            cubes: cubes - largest * largest * largest + clipped * clipped * clipped,
            clipped_square: largest * largest - clipped * clipped,
            index: index.unwrap_or(0.0),
        }
    }
}

/// The index of a tail that may be heavy.
///
/// Hill's estimate (1975) is precise, but too high unless the tail is far from the bulk, and
/// fooled by a gap between them. The Pareto fit is noisier, but neither. This blends the two.
fn tail_index(deviations: &mut [f64], largest: f64, draws: u64) -> Option<f64> {
    // One that levels off is a peak's.
    if deviations.len() < 8 || deviations.iter().filter(|&&d| d > 0.55 * largest).count() >= 8 {
        return None;
    }
    let start = deviations.len().saturating_sub(pareto::tail_length(draws) + 1);
    let (_, &mut threshold, tail) = deviations.select_nth_unstable_by(start, f64::total_cmp);
    tail.iter_mut().for_each(|d| *d -= threshold);
    tail.sort_unstable_by(f64::total_cmp);
    let tail = &tail[tail.partition_point(|&excess| excess <= 0.0)..];
    let count = tail.len() as f64;
    // Excesses that vary less than exponential ones do are light, which saves the fit.
    let (sum, squares) =
        tail.iter().fold((0.0, 0.0), |(sum, squares), d| (sum + d, squares + d * d));
    if count * squares < 2.0 * sum * sum {
        return None;
    }
    let hill = tail.iter().map(|excess| log1p(excess / threshold)).sum::<f64>() / count;
    if !(hill > HARMLESS_INDEX) {
        return None;
    }
    let fitted = pareto::fit(tail)?.raw_index;
    Some(0.65 * hill.min(fitted + 0.45) + 0.35 * fitted - 0.5 * sqrt(count / draws as f64))
}
