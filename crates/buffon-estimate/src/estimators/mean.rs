//! Expectations by plain averaging.

use buffon_core::Xoshiro256x8;
use buffon_dist::BulkSample;

use super::{Estimator, Scrutiny, batches};
use crate::{Error, Estimate, Run, TailedMean};

pub(super) fn read_mean<const KEPT: usize>(
    tally: &TailedMean<KEPT>,
    scrutiny: Scrutiny,
) -> Result<Estimate, Error> {
    scrutiny.examine(tally.moments().estimate()?, || tally.caution())
}

/// Adds the values of the draws from number `first` on. One that is not finite spoils the mean, so
/// the values need searching only then.
pub(crate) fn push_checked<const KEPT: usize>(
    tally: &mut TailedMean<KEPT>,
    values: &[f64],
    first: u64,
) -> Result<(), Error> {
    tally.follow(first);
    tally.push_all(values);
    match tally.moments().mean() {
        Some(_) => Ok(()),
        None => values
            .iter()
            .zip(first..)
            .try_for_each(|(&value, draw)| Error::finite(value, draw).map(drop)),
    }
}

impl<const KEPT: usize> Run<'_, KEPT> {
    /// The expectation of `draw`, which makes one independent value from the generator.
    ///
    /// # Errors
    /// See [`Run`].
    pub fn mean(&self, draw: impl Fn(&mut Xoshiro256x8) -> f64 + Sync) -> Result<Estimate, Error> {
        self.mean_in_bulk(|rng, values| values.fill_with(|| draw(rng)))
    }

    /// The expectation of `function` under `distribution`, which draws by its SIMD `fill`.
    ///
    /// # Errors
    /// See [`Run`].
    pub fn mean_of<T: Copy + Default>(
        &self,
        distribution: &(impl BulkSample<T> + Sync),
        function: impl Fn(T) -> f64 + Sync,
    ) -> Result<Estimate, Error> {
        self.mean_in_bulk(|rng, values| {
            let mut draws = [[T::default(); KEPT]; 2];
            let draws = &mut draws.as_flattened_mut()[..values.len()];
            distribution.fill(rng, draws);
            values.iter_mut().zip(draws).for_each(|(value, draw)| *value = function(*draw));
        })
    }

    /// The expectation of the values that `fill` writes, a few hundred at a time, so that it can
    /// use SIMD. They must be independent of each other; a slot left unwritten is an error.
    ///
    /// ```
    /// use buffon_core::{math, transform};
    /// use buffon_estimate::Run;
    ///
    /// let mean = Run::new(1).mean_in_bulk(|rng, values| {
    ///     transform::fill_uniform(rng, values);
    ///     math::exp_in_place(values);
    /// })?;
    /// assert!((mean.value() - 1.718281828).abs() < 4.0 * mean.std_error());
    /// # Ok::<(), buffon_estimate::Error>(())
    /// ```
    ///
    /// # Errors
    /// See [`Run`].
    pub fn mean_in_bulk(
        &self,
        fill: impl Fn(&mut Xoshiro256x8, &mut [f64]) + Sync,
    ) -> Result<Estimate, Error> {
        Estimator::new("mean", &TailedMean::<KEPT>::empty, &read_mean, |block, rng, tally| {
            batches(block, 2 * KEPT).try_for_each(|(first, count)| {
                let mut values = [[f64::NAN; KEPT]; 2];
                let values = &mut values.as_flattened_mut()[..count];
                fill(rng, values);
                push_checked(tally, values, first)
            })
        })
        .run(self)
    }

    /// The expectation given a condition: `draw` returns `None` where the condition fails.
    /// The draws where it held are the estimate's effective samples.
    ///
    /// # Errors
    /// When the condition held less than twice, and see [`Run`].
    pub fn conditional_mean(
        &self,
        draw: impl Fn(&mut Xoshiro256x8) -> Option<f64> + Sync,
    ) -> Result<Estimate, Error> {
        Estimator::new(
            "conditional mean",
            &TailedMean::<KEPT>::empty,
            &read_mean,
            |block, rng, tally| {
                for number in block.draws() {
                    if let Some(value) = draw(rng) {
                        tally.push(Error::finite(value, number)?);
                    }
                }
                Ok(())
            },
        )
        .run(self)
    }
}
