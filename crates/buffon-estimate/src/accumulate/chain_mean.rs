//! The average along a Markov chain, in constant memory: batch means whose batches double in
//! length, with the autocorrelation left between batches summed as for a chain.

use buffon_core::math::sqrt;

use super::weighted_mean::FEW_EFFECTIVE_SAMPLES;
use super::{Accumulator, RunningMean};
use crate::autocorrelation_time::Variances;
use crate::{Error, Estimate, Warning, Warnings};

const BATCHES: usize = 256;
/// Two halves of at least four draws.
const LEAST_DRAWS: u64 = 8;
/// Halves that agree give R-hat² - 1 of about 1/(their effective size), which the warning for few
/// effective samples keeps below this.
const DISAGREEING_RHAT: f64 = 1.05;

/// The running mean of correlated values, in 2 KiB however long the chain.
///
/// ```
/// use buffon_core::{SeedableRng, Xoshiro256x8, transform::normal};
/// use buffon_estimate::ChainMean;
///
/// let (mut rng, mut x, mut chain) = (Xoshiro256x8::seed_from_u64(1), 0.0, ChainMean::new());
/// for _ in 0..100_000 {
///     x = 0.9 * x + normal(&mut rng);
///     chain.push(x);
/// }
/// let mean = chain.estimate()?;
/// assert!(mean.value().abs() < 4.0 * mean.std_error() && mean.effective_samples() < 10_000.0);
/// # Ok::<(), buffon_estimate::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "super::saved::SavedChainMean"))]
#[cfg_attr(feature = "serde", serde(into = "super::saved::SavedChainMean"))]
pub struct ChainMean {
    /// Over the finished batches.
    pub(super) finished: RunningMean,
    pub(super) current: RunningMean,
    /// The means of the finished batches, in rows because serde knows only short arrays.
    pub(super) batches: [[f64; 16]; BATCHES / 16],
}

impl ChainMean {
    /// An accumulator that has seen nothing.
    pub const fn new() -> Self {
        Self {
            finished: RunningMean::new(),
            current: RunningMean::new(),
            batches: [[0.0; 16]; BATCHES / 16],
        }
    }

    /// Adds the chain's next value.
    #[inline]
    pub fn push(&mut self, value: f64) {
        self.current.push(value);
        if self.current.count >= self.batch_length() {
            self.finish_batch();
        }
    }

    /// The power of two that leaves between 128 and 255 finished batches, or 1 at the start.
    #[inline]
    pub(super) fn batch_length(&self) -> u64 {
        (self.finished.count / BATCHES as u64 + 1).next_power_of_two()
    }

    fn batch_means(&self) -> &[f64] {
        &self.batches.as_flattened()[..(self.finished.count / self.batch_length()) as usize]
    }

    fn finish_batch(&mut self) {
        let index = self.batch_means().len();
        let means = self.batches.as_flattened_mut();
        means[index] = self.current.mean;
        self.finished.merge(&core::mem::take(&mut self.current));
        if index + 1 == BATCHES {
            for pair in 0..BATCHES / 2 {
                means[pair] = 0.5 * (means[2 * pair] + means[2 * pair + 1]);
            }
        }
    }

    /// The number of values.
    pub fn count(&self) -> u64 {
        self.finished.count + self.current.count
    }

    /// The mean, with an error that allows for autocorrelation. Its interval errs on the wide side.
    ///
    /// # Errors
    /// With fewer than 8 values, or one that was not finite.
    pub fn estimate(&self) -> Result<Estimate, Error> {
        Self::pool([self])
    }

    /// The mean over several chains of equal length. Where they disagree the error widens, and
    /// the estimate warns.
    ///
    /// # Errors
    /// As for [`estimate`](Self::estimate), and when the lengths differ.
    pub fn pool<'a>(
        chains: impl IntoIterator<Item = &'a Self, IntoIter: Clone>,
    ) -> Result<Estimate, Error> {
        let chains = chains.into_iter();
        let length = chains.clone().next().map_or(0, Self::count);
        Error::require_samples(length, LEAST_DRAWS)?;
        let mut all = RunningMean::new();
        for chain in chains.clone() {
            let count = chain.count();
            Error::require(
                count == length,
                "a chain's length",
                count as f64,
                "that of the first chain",
            )?;
            all.merge(&chain.finished);
            all.merge(&chain.current);
        }
        let independent = all.estimate()?;
        if independent.std_error() == 0.0 {
            return Ok(independent.with_effective_samples(1.0));
        }

        let halves = chains.clone().flat_map(|chain| {
            let means = chain.batch_means();
            [&means[..means.len() / 2], &means[means.len().div_ceil(2)..]]
        });
        let variances = Variances::of(halves.clone());
        let batches = halves.clone().map(<[f64]>::len).sum::<usize>() as f64;
        let (time, lags) = variances.autocorrelation_time(|lag| {
            halves.clone().map(|half| lagged_products(half, lag)).sum::<f64>() / batches
        });
        let batch_length = chains.clone().next().map_or(1, Self::batch_length) as f64;
        let (n, time) = (all.count as f64, time.max(1.0 / libm::log10(batches)));
        let std_error = sqrt(variances.pooled * time * batch_length / n);

        let variance = all.squared_deviations / (n - 1.0);
        let effective = variance / (std_error * std_error);
        let between =
            variances.pooled - variances.within * (1.0 - 2.0 * chains.count() as f64 / batches);
        let disagree = between / variance > 1.0 - 1.0 / (DISAGREEING_RHAT * DISAGREEING_RHAT);
        Ok(Estimate::new(all.mean, std_error, all.count)?
            .with_effective_samples(effective)
            .with_degrees_of_freedom(batches / (2 * lags - 1) as f64)
            .with_warnings(Warnings::when(
                effective < FEW_EFFECTIVE_SAMPLES,
                Warning::FewEffectiveSamples,
            ))
            .with_warnings(Warnings::when(disagree, Warning::ChainsDisagree)))
    }
}

fn lagged_products(values: &[f64], lag: usize) -> f64 {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter().zip(&values[lag..]).map(|(a, b)| (a - mean) * (b - mean)).sum()
}

impl Default for ChainMean {
    fn default() -> Self {
        Self::new()
    }
}
