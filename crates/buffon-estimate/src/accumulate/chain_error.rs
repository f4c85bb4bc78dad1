//! The error of a chain's average, from its batch means.
//!
//! The autocorrelation left between batches is summed as for a chain. That sum misses a slow
//! drift that is faint beside the fast noise, so the spread of long parts of the chains is a second
//! opinion. Skew and heavy tails are judged as for independent values.
//!
//! The constants were fitted by simulation, to the two rates that `cargo xtask verify` checks.

use libm::{cbrt, log10, sqrt};

use super::caution::Motion;
use super::strides::Strides;
use super::{Caution, ChainMean, RunningMean, TailedMean};
use crate::autocorrelation_time::Variances;
use crate::{Error, Estimate, Warning, Warnings};

/// The plain interval stops covering at about 50, and the estimate of that number is rough.
const FEW_EFFECTIVE_DRAWS: f64 = 70.0;
/// Fewer chains than four are cut into about this many parts, and more into halves.
const PARTS: usize = 8;
/// The variance that long parts imply counts as far as it passes this multiple of the summed one.
const CHANCE_EXCESS: f64 = 1.4;
/// In standard deviations of chance. Sound chains pass it in about 1 run in 100.
const ALARMING_DISAGREEMENT: f64 = 3.0;
/// The share of the variance that lies between halves at an R-hat of 1.1.
const ALARMING_SHARE_BETWEEN: f64 = 0.174;

/// For chains of equal length, whose values together have the moments `all`.
pub(super) fn estimate<'a>(
    chains: impl Iterator<Item = &'a ChainMean> + Clone,
    all: RunningMean,
) -> Result<Estimate, Error> {
    let (count, n) = (chains.clone().count(), all.count as f64);
    let Some(first) = chains.clone().next() else { return all.estimate() };
    let batches = chains.clone().map(ChainMean::batch_means);
    // From the variance of one batch mean to that of the whole average.
    let per_batch = first.batch_length() as f64 / n;

    let halves = Parts::of(batches.clone(), 2);
    let (time, lags) = halves.autocorrelation_time(halves.variances);
    let summed = halves.variances.pooled * time * per_batch;
    let freedom = (halves.batches() / (2 * lags - 1) as f64).max(1.0);

    let cuts = (PARTS / count).min(first.batch_means().len() / 4).max(2);
    let parts = Parts::of(batches.clone(), cuts);
    let longest = Parts::of(batches.clone(), if count > 2 { 1 } else { cuts });
    let excess = (longest.spread() * per_batch - CHANCE_EXCESS * summed).max(0.0);
    let variance = summed + excess;
    let (own, added) = (summed / variance, excess / variance);
    // Satterthwaite's rule (1946).
    let freedom = freedom.min(1.0 / (own * own / freedom + added * added / longest.freedom()));

    let variance_of_one = all.squared_deviations / (n - 1.0);
    let effective = variance_of_one / variance;
    let disagree = parts.disagreement() > ALARMING_DISAGREEMENT
        || halves.variances.between > ALARMING_SHARE_BETWEEN * variance_of_one;

    let mut tails = TailedMean::new();
    batches.flatten().for_each(|&mean| tails.push(mean));
    let strides = chains.filter_map(|chain| chain.strides).reduce(Strides::and);
    let centre = strides.and_then(|strides| strides.centre());
    let motion = Motion {
        time: time.max(1.0),
        effective,
        lean: centre.map(|centre| (centre - all.mean) * sqrt(summed) / variance_of_one),
        crossings: strides.map_or(0.0, |strides| strides.crossings()),
    };
    let estimate = Estimate::new(all.mean, sqrt(variance), all.count)?
        .with_effective_samples(effective)
        .with_degrees_of_freedom(freedom)
        .with_warnings(Warnings::when(
            effective < FEW_EFFECTIVE_DRAWS,
            Warning::FewEffectiveSamples,
        ))
        .with_warnings(Warnings::when(disagree, Warning::ChainsDisagree));
    Caution::of_batches(&tails, &motion).apply(estimate)
}

/// Chains of batch means, each cut into parts of equal length.
struct Parts<I> {
    parts: I,
    count: usize,
    variances: Variances,
}

impl Parts<()> {
    fn of<'a>(
        chains: impl Iterator<Item = &'a [f64]> + Clone,
        cuts: usize,
    ) -> Parts<impl Iterator<Item = &'a [f64]> + Clone> {
        let parts = chains.flat_map(move |means| means.chunks_exact(means.len() / cuts).take(cuts));
        Parts { count: parts.clone().count(), variances: Variances::of(parts.clone()), parts }
    }
}

impl<'a, I: Iterator<Item = &'a [f64]> + Clone> Parts<I> {
    fn batches(&self) -> f64 {
        (self.count * self.variances.length) as f64
    }

    fn freedom(&self) -> f64 {
        (self.count - 1) as f64
    }

    /// What the parts' means imply for the variance of a batch times its autocorrelation time.
    fn spread(&self) -> f64 {
        self.variances.between * self.variances.length as f64
    }

    fn autocorrelation_time(&self, variances: Variances) -> (f64, usize) {
        let (time, lags) = variances.autocorrelation_time(|lag| {
            self.parts.clone().map(|part| lagged_products(part, lag)).sum::<f64>() / self.batches()
        });
        (time.max(1.0 / log10(self.batches())), lags)
    }

    /// How far the parts differ beyond what the autocorrelation inside them explains, as the normal
    /// score of a chi-squared variable (Wilson and Hilferty 1931).
    fn disagreement(&self) -> f64 {
        let (time, _) = self.autocorrelation_time(self.variances.inside());
        let (ratio, chance) = (self.spread() / (self.variances.within * time), 2.0 / 9.0);
        (cbrt(ratio) - 1.0 + chance / self.freedom()) / sqrt(chance / self.freedom())
    }
}

fn lagged_products(values: &[f64], lag: usize) -> f64 {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter().zip(&values[lag..]).map(|(a, b)| (a - mean) * (b - mean)).sum()
}
