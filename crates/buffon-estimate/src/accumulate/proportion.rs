//! Counting how often an event happens.

use buffon_core::math::sqrt;

use super::{Accumulator, StateVisitor};
use crate::{Error, Estimate, Warning, Warnings};

/// With fewer hits or misses, the truth is often beyond four standard errors, though the interval
/// holds.
const FEW_HITS: u64 = 3;

/// Hits among independent trials.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "super::saved::SavedProportion"))]
pub struct Proportion {
    hits: u64,
    misses: u64,
}

impl Proportion {
    /// Starts from these counts.
    pub const fn new(hits: u64, misses: u64) -> Self {
        Self { hits, misses }
    }

    /// Adds a trial.
    #[inline]
    pub fn push(&mut self, hit: bool) {
        self.hits += u64::from(hit);
        self.misses += u64::from(!hit);
    }

    /// The number of hits.
    pub fn hits(&self) -> u64 {
        self.hits
    }

    /// The number of trials.
    pub fn count(&self) -> u64 {
        self.hits.saturating_add(self.misses)
    }

    /// The share of hits, with an exact interval. With no hits, or no misses, the standard error
    /// is that of one, so never 0.
    ///
    /// # Errors
    /// With no trials.
    pub fn estimate(&self) -> Result<Estimate, Error> {
        Error::require_samples(self.count(), 1)?;
        let n = self.count() as f64;
        let variance = self.hits.max(1) as f64 / n * (self.misses.max(1) as f64 / n);
        let rarer = self.hits.min(self.misses);
        Ok(Estimate::new(self.hits as f64 / n, sqrt(variance / n), self.count())?
            .with_hits(self.hits)
            .with_warnings(Warnings::when(rarer == 0, Warning::NoHits))
            .with_warnings(Warnings::when(
                (1..FEW_HITS).contains(&rarer),
                Warning::FewEffectiveSamples,
            )))
    }
}

impl Accumulator for Proportion {
    fn merge(&mut self, later: &Self) {
        self.hits += later.hits;
        self.misses += later.misses;
    }

    fn visit_state(&mut self, visitor: &mut StateVisitor<'_>) {
        visitor.count(&mut self.hits);
        visitor.count(&mut self.misses);
    }
}
