//! Comparing estimators over replications.

use core::fmt;

use buffon_core::Xoshiro256x8;

use crate::run::Stopwatch;
use crate::{Error, Estimate, Run};

/// A replication is a whole estimate, so far fewer make a block than draws do.
const REPLICATIONS_IN_BLOCK: u64 = 256;

/// How an estimator behaves over replications, from [`Run::assess`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Assessment {
    /// The mean of estimate - truth.
    pub bias: Estimate,
    /// The variance of the estimates.
    pub variance: Estimate,
    /// The mean of (estimate - truth)².
    pub mean_squared_error: Estimate,
    /// The run's wall-clock time over its replications; absent without `std` or in a browser.
    /// Unlike the rest it differs between runs, and leaves out work done before a checkpoint.
    pub seconds_each: Option<f64>,
}

impl Assessment {
    /// Time × variance (Hammersley and Handscomb 1964): the lower, the more efficient. Compare it
    /// between runs on the same machine and threads.
    pub fn time_variance(&self) -> Option<f64> {
        self.seconds_each.map(|seconds| seconds * self.variance.value())
    }
}

impl fmt::Display for Assessment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { bias, variance, mean_squared_error, .. } = self;
        write!(f, "bias: {bias}\nvariance: {variance}\nmean squared error: {mean_squared_error}")?;
        self.time_variance().map_or(Ok(()), |cost| write!(f, "\ntime × variance: {cost:.2e} s"))
    }
}

impl Run<'_> {
    /// The bias, variance, mean squared error and efficiency of `estimator`, given the `truth`.
    /// Each of the run's samples is one replication.
    ///
    /// ```
    /// use buffon_core::transform::uniform;
    /// use buffon_estimate::Run;
    ///
    /// let run = Run::new(1).samples(10_000);
    /// let average = run.assess(0.5, |rng| (0..10).map(|_| uniform(rng)).sum::<f64>() / 10.0)?;
    /// let half_maximum = run.assess(0.5, |rng| (0..10).map(|_| uniform(rng)).fold(0.0, f64::max) / 2.0)?;
    /// assert!(half_maximum.mean_squared_error.value() < average.mean_squared_error.value());
    /// # Ok::<(), buffon_estimate::Error>(())
    /// ```
    ///
    /// # Errors
    /// When `truth` is not finite, and see [`Run`].
    pub fn assess(
        &self,
        truth: f64,
        estimator: impl Fn(&mut Xoshiro256x8) -> f64 + Sync,
    ) -> Result<Assessment, Error> {
        Error::require(truth.is_finite(), "the truth", truth, "finite")?;
        let started = Stopwatch::start();
        let means = self.block_size(self.block_size_or(REPLICATIONS_IN_BLOCK)).means(|rng| {
            let error = estimator(rng) - truth;
            [error, error * error]
        })?;
        let seconds = started.elapsed().as_secs_f64();
        let [bias, mean_squared_error] = means.estimates();
        // Not the difference of the two means, which cancels when the bias is large.
        let spread = bias.std_error() * bias.std_error() * bias.samples() as f64;
        let variance = means.estimate_of(|[bias, _]| (spread, [-2.0 * bias, 1.0]))?;
        let seconds_each = Stopwatch::WORKS.then_some(seconds / bias.samples() as f64);
        Ok(Assessment { bias, variance, mean_squared_error, seconds_each })
    }
}
