//! The average along a Markov chain, in constant memory: batch means whose batches double in length.

use super::strides::Strides;
use super::{Accumulator, RunningMean, chain_error};
use crate::{Error, Estimate};

const BATCHES: usize = 256;
/// Two halves of at least four draws.
pub(crate) const LEAST_STREAMED: u64 = 8;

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
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "super::saved_chain::SavedChainMean"))]
#[cfg_attr(feature = "serde", serde(into = "super::saved_chain::SavedChainMean"))]
pub struct ChainMean {
    /// Over the finished batches.
    pub(super) finished: RunningMean,
    pub(super) current: RunningMean,
    /// The means of the finished batches, in rows because serde knows only short arrays.
    pub(super) batches: [[f64; 16]; BATCHES / 16],
    pub(super) strides: Option<Strides>,
}

impl ChainMean {
    /// An accumulator that has seen nothing.
    pub const fn new() -> Self {
        Self {
            finished: RunningMean::new(),
            current: RunningMean::new(),
            batches: [[0.0; 16]; BATCHES / 16],
            strides: None,
        }
    }

    /// Adds the chain's next value.
    #[inline]
    pub fn push(&mut self, value: f64) {
        self.strides.get_or_insert(Strides::from(value)).push(value);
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

    pub(super) fn batch_means(&self) -> &[f64] {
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

    /// The mean, with an error that allows for autocorrelation, skew and heavy tails. It warns
    /// where those are too strong, or the chain is too short for its slowest scale.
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
        Error::require_samples(length, LEAST_STREAMED)?;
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
        chain_error::estimate(chains, all)
    }
}

/// The strides are left out, since a chain saved by the first release lacks them.
impl PartialEq for ChainMean {
    fn eq(&self, other: &Self) -> bool {
        (self.finished, self.current, self.batch_means())
            == (other.finished, other.current, other.batch_means())
    }
}

impl Default for ChainMean {
    fn default() -> Self {
        Self::new()
    }
}
