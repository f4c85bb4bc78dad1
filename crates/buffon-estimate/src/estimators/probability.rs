//! Probabilities by counting.

use buffon_core::Xoshiro256x8;

use super::Estimator;
use crate::{Error, Estimate, Proportion, Run};

impl<const KEPT: usize> Run<'_, KEPT> {
    /// The probability that `event` returns true. Its interval holds even with no hits.
    ///
    /// # Errors
    /// See [`Run`].
    pub fn probability(
        &self,
        event: impl Fn(&mut Xoshiro256x8) -> bool + Sync,
    ) -> Result<Estimate, Error> {
        self.conditional_probability(|rng| Some(event(rng)))
    }

    /// The probability given a condition: `event` returns `None` where the condition fails.
    /// The draws where it held are the estimate's effective samples.
    ///
    /// # Errors
    /// When the condition never held, and see [`Run`].
    pub fn conditional_probability(
        &self,
        event: impl Fn(&mut Xoshiro256x8) -> Option<bool> + Sync,
    ) -> Result<Estimate, Error> {
        Estimator::new(
            "probability",
            &Proportion::default,
            &|tally, _| tally.estimate(),
            |block, rng, tally| {
                let mut counts = Proportion::default();
                block.draws().filter_map(|_| event(rng)).for_each(|hit| counts.push(hit));
                *tally = counts;
                Ok(())
            },
        )
        .run(self)
    }
}
