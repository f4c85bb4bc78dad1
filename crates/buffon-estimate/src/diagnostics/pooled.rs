//! The draws of several chains, checked and brought near 1.

use alloc::vec::Vec;

use super::unit_of;
use crate::accumulate::LEAST_STREAMED;
use crate::{ChainMean, Error, Estimate, RunningMean, Warning};

const LEAST_DRAWS: u64 = 4;

pub(super) struct Pooled {
    /// The chains end to end, divided by `unit`.
    pub(super) draws: Vec<f64>,
    pub(super) length: usize,
    pub(super) unit: f64,
}

impl Pooled {
    pub(super) fn of(chains: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        let length = chains.first().map_or(0, |chain| chain.as_ref().len());
        Error::require_samples(length as u64, LEAST_DRAWS)?;
        let mut draws = Vec::new();
        for chain in chains.iter().map(AsRef::as_ref) {
            let count = chain.len();
            Error::require(
                count == length,
                "a chain's length",
                count as f64,
                "that of the first chain",
            )?;
            draws.extend_from_slice(chain);
        }
        let unit = unit_of(&draws)?;
        draws.iter_mut().for_each(|x| *x /= unit);
        Ok(Self { draws, length, unit })
    }

    /// The same figures as if the function's values had been streamed.
    pub(super) fn mean_of(&self, function: impl Fn(f64) -> f64) -> Result<Estimate, Error> {
        if (self.length as u64) < LEAST_STREAMED {
            let mut all = RunningMean::new();
            self.draws.iter().for_each(|&x| all.push(function(x)));
            return Ok(all.estimate()?.with_warnings(Warning::FewEffectiveSamples));
        }
        let stream = |chain: &[f64]| {
            let mut mean = ChainMean::new();
            chain.iter().for_each(|&x| mean.push(function(x)));
            mean
        };
        ChainMean::pool(&self.draws.chunks(self.length).map(stream).collect::<Vec<_>>())
    }
}
