//! How many draws of a Markov chain are worth one independent draw: the multi-chain estimator of
//! Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021), cut off by the initial monotone
//! sequence of Geyer (1992).

use crate::RunningMean;

/// The variance within chains of equal length, and that of their pooled draws.
#[derive(Clone, Copy)]
pub(crate) struct Variances {
    pub(crate) within: f64,
    pub(crate) pooled: f64,
    /// Of the chains' means.
    pub(crate) between: f64,
    pub(crate) length: usize,
}

impl Variances {
    /// For chains of equal length, at least 2.
    pub(crate) fn of<'a>(chains: impl Iterator<Item = &'a [f64]>) -> Self {
        let (mut means, mut variances, mut length) = (RunningMean::new(), RunningMean::new(), 0);
        for chain in chains {
            let mut moments = RunningMean::new();
            moments.push_all(chain);
            means.push(moments.mean().unwrap_or(f64::NAN));
            variances.push(moments.variance().unwrap_or(f64::NAN));
            length = chain.len();
        }
        let within = variances.mean().unwrap_or(f64::NAN);
        let between = means.variance().unwrap_or(0.0);
        Self { within, pooled: within * (1.0 - 1.0 / length as f64) + between, between, length }
    }

    /// As if the chains agreed, so that only the correlation inside them is summed.
    pub(crate) fn inside(self) -> Self {
        let within = self.within * (1.0 - 1.0 / self.length as f64);
        Self { within, pooled: within, ..self }
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn rhat(&self) -> f64 {
        libm::sqrt(self.pooled / self.within)
    }

    /// The integrated autocorrelation time, and the number of lags summed for it.
    /// `autocovariance` gives the chains' average at a lag, with their length as divisor.
    pub(crate) fn autocorrelation_time(
        &self,
        autocovariance: impl Fn(usize) -> f64,
    ) -> (f64, usize) {
        let correlation = |lag| 1.0 - (self.within - autocovariance(lag)) / self.pooled;
        let (mut even, mut odd) = (1.0, correlation(1));
        let (mut time, mut least_pair, mut lag) = (-1.0, f64::INFINITY, 1);
        while lag + 3 < self.length && even + odd > 0.0 {
            least_pair = least_pair.min(even + odd);
            time += 2.0 * least_pair;
            (even, odd) = (correlation(lag + 1), correlation(lag + 2));
            lag += 2;
        }
        // The even lag of the pair that ends the sum counts once.
        (if even > 0.0 || even + odd >= 0.0 { time + even } else { time }, lag)
    }
}
