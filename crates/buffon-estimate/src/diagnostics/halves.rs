//! Chains split in two, so that a drift shows as a disagreement.

use alloc::vec::Vec;

use buffon_dist::Normal;

use super::autocovariance::mean_autocovariance;
use super::{is_constant, ranks};
use crate::Error;
use crate::autocorrelation_time::Variances;

pub(super) struct Halves {
    pub(super) draws: Vec<f64>,
    length: usize,
}

impl Halves {
    /// Of chains that lie end to end. The middle draw of an odd length is dropped.
    pub(super) fn of(draws: &[f64], chain_length: usize) -> Self {
        let length = chain_length / 2;
        let halves = draws
            .chunks(chain_length)
            .flat_map(|chain| [&chain[..length], &chain[chain_length - length..]]);
        Self { draws: halves.flatten().copied().collect(), length }
    }

    pub(super) fn map(&self, function: impl Fn(f64) -> f64) -> Self {
        Self { draws: self.draws.iter().map(|&x| function(x)).collect(), length: self.length }
    }

    /// Normal scores with the offset of Blom (1958).
    pub(super) fn rank_normalised(&self) -> Result<Self, Error> {
        let (normal, count) = (Normal::new(0.0, 1.0)?, self.draws.len() as f64);
        let scores = ranks(&self.draws)
            .into_iter()
            .map(|rank| normal.quantile((rank - 0.375) / (count + 0.25)));
        let draws = scores.collect::<Result<_, _>>().map_err(buffon_dist::Error::from)?;
        Ok(Self { draws, length: self.length })
    }

    fn variances(&self) -> Option<Variances> {
        (!is_constant(&self.draws)).then(|| Variances::of(self.draws.chunks(self.length)))
    }

    /// Infinite where each half is stuck at a value of its own.
    pub(super) fn rhat(&self) -> Option<f64> {
        Some(self.variances()?.rhat())
    }

    pub(super) fn effective_samples(&self) -> Option<f64> {
        let variances = self.variances()?;
        let covariances = mean_autocovariance(&self.draws, self.length);
        let (time, _) = variances.autocorrelation_time(|lag| covariances[lag]);
        let count = self.draws.len() as f64;
        Some(count / time.max(1.0 / libm::log10(count)))
    }
}
