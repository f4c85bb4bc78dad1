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

use super::RunningMean;
use super::extremes::{KEPT, Largest};
use crate::{Error, Estimate, Warning, Warnings, pareto};

/// With fewer values, even normal ones leave the truth beyond four errors in 1% of runs.
pub(crate) const FEW_VALUES: u64 = 8;
/// Up to this skewness of the mean, Student's interval covers within 0.1% of its level.
const HARMLESS_SKEWNESS: f64 = 0.05;
/// That of a count of ten rare events.
const ALARMING_SKEWNESS: f64 = 0.32;
const WIDENING_PER_SKEWNESS: f64 = 1.5;
const MOST_WIDENING_FOR_SKEWNESS: f64 = 0.2;
/// The variance is infinite from a tail index of ½, but intervals fail only gradually beyond it.
const HARMLESS_INDEX: f64 = 0.42;
const ALARMING_INDEX: f64 = 0.585;
const WIDENING_PER_INDEX: f64 = 3.0;

/// What the extremes ask of an estimate.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Caution {
    /// The share by which the standard error grows.
    widening: f64,
    warnings: Warnings,
}

impl Caution {
    /// For values with these moments and extremes; `lower` holds negated values.
    pub(super) fn of(moments: &RunningMean, upper: &Largest, lower: &Largest) -> Self {
        let RunningMean { count, mean, squared_deviations } = *moments;
        if !(squared_deviations > 0.0 && squared_deviations.is_finite()) {
            return Self::default();
        }
        let spread = sqrt(squared_deviations);
        let upper = Tail::of(upper, mean, spread, count);
        let lower = Tail::of(lower, -mean, spread, count);

        let squares = 1.0 - upper.clipped_square - lower.clipped_square;
        let skewness = (upper.cubes - lower.cubes).abs() / (squares * sqrt(squares));
        // Chance alone gives n normal values a skewness of the mean of about 2.4/n.
        let chance = 2.4 / count as f64;
        let for_skewness = WIDENING_PER_SKEWNESS * (skewness - HARMLESS_SKEWNESS.max(chance));
        let index = upper.index.max(lower.index);
        let for_index = WIDENING_PER_INDEX * (index.min(ALARMING_INDEX) - HARMLESS_INDEX);

        let lone = upper.largest.max(lower.largest) > 0.9;
        let few = count < FEW_VALUES || lone || skewness > ALARMING_SKEWNESS.max(2.0 * chance);
        Self {
            widening: for_skewness.max(0.0).min(MOST_WIDENING_FOR_SKEWNESS) + for_index.max(0.0),
            warnings: Warnings::when(index > ALARMING_INDEX, Warning::InfiniteVariance)
                | Warnings::when(few, Warning::FewEffectiveSamples),
        }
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
    fn of(extremes: &Largest, mean: f64, spread: f64, draws: u64) -> Self {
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
