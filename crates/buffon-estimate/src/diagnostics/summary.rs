//! The figures of one quantity over several chains.

use alloc::vec::Vec;

use libm::sqrt;

use super::halves::Halves;
use super::quantiles::{bracket, in_order, quantile};
use super::{Pooled, moments};
use crate::accumulate::FEW_EFFECTIVE_SAMPLES;
use crate::{Error, Estimate, Warning, Warnings, Warns};

pub(super) const MOST_RHAT: f64 = 1.01;
/// Chains worth 100 draws in all, whose mean can be trusted, seldom pass this by chance.
const ALARMING_RHAT: f64 = 1.1;
/// Φ(-1) and Φ(1), to the digits that ArviZ uses.
const ONE_SIGMA: [f64; 2] = [0.158_655_3, 0.841_344_7];

/// A quantity's posterior summary and diagnostics. The latter are absent where no chain moved.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The number of chains.
    pub chains: usize,
    /// The number of draws in each.
    pub draws: usize,
    /// The mean of all draws.
    pub mean: f64,
    /// Their standard deviation, with divisor n - 1.
    pub sd: f64,
    /// Their 5% quantile, interpolated linearly.
    pub q05: f64,
    /// Their median.
    pub median: f64,
    /// Their 95% quantile.
    pub q95: f64,
    /// The larger of the rank-normalised split R-hats of the draws and of their distances from the
    /// median. It should be below 1.01, and is infinite where chains are stuck at different values.
    pub rhat: Option<f64>,
    /// The split R-hat of the draws themselves, as CmdStan reports it.
    pub rhat_split: Option<f64>,
    /// The effective sample size of the rank-normalised draws.
    pub ess_bulk: Option<f64>,
    /// The smaller effective sample size of the 5% and 95% quantiles.
    pub ess_tail: Option<f64>,
    /// The effective sample size of the mean.
    pub ess_mean: Option<f64>,
    /// The Monte Carlo standard error of the mean, as ArviZ has it. That of
    /// [`estimate`](Self::estimate) also allows for skew and slow drifts.
    pub mcse_mean: Option<f64>,
    /// That of the standard deviation.
    pub mcse_sd: Option<f64>,
    /// That of the median.
    pub mcse_median: Option<f64>,
    /// The mean and the unit that it is in, since its error may be too large for any other.
    average: (Estimate, f64),
}

impl Summary {
    /// Of one or more chains of equal length, without their warm-up.
    ///
    /// # Errors
    /// When the lengths differ, a chain has fewer than four draws, or a draw is not finite.
    pub fn of(chains: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        let pooled = Pooled::of(chains)?;
        let (draws, length, unit) = (&pooled.draws[..], pooled.length, pooled.unit);
        let (mean, variance) = moments(draws);
        let sorted = in_order(draws);
        let [q05, median, q95] = [0.05, 0.5, 0.95].map(|p| quantile(&sorted, p));

        let halves = Halves::of(draws, length);
        let scores = halves.rank_normalised()?;
        let centre = quantile(&in_order(&halves.draws), 0.5);
        let folded = halves.map(|x| (x - centre).abs()).rank_normalised()?;
        let ess_mean = halves.effective_samples();
        // A function of the draws can be constant though they are not. It has no error then.
        let ess_of = |function: &dyn Fn(f64) -> f64| {
            ess_mean.map(|_| {
                halves.map(function).effective_samples().unwrap_or(halves.draws.len() as f64)
            })
        };
        let ess_below = |limit: f64| ess_of(&|x| f64::from(x <= limit));

        let square = |x: f64| (x - mean) * (x - mean);
        let (mean_square, spread) = moments(&draws.iter().map(|&x| square(x)).collect::<Vec<_>>());
        let spread = spread * (1.0 - 1.0 / draws.len() as f64);
        Ok(Self {
            chains: draws.len() / length,
            draws: length,
            mean: mean * unit,
            sd: sqrt(variance) * unit,
            q05: q05 * unit,
            median: median * unit,
            q95: q95 * unit,
            rhat: scores.rhat().map(|bulk| bulk.max(folded.rhat().unwrap_or(bulk))),
            rhat_split: halves.rhat(),
            ess_bulk: scores.effective_samples(),
            ess_tail: ess_below(q05).zip(ess_below(q95)).map(|(low, high)| low.min(high)),
            ess_mean,
            mcse_mean: ess_mean.map(|ess| sqrt(variance / ess) * unit),
            mcse_sd: ess_of(&square).map(|ess| sqrt(spread / (4.0 * mean_square * ess)) * unit),
            mcse_median: ess_below(median)
                .map(|ess| bracket(&sorted, 0.5, ess, ONE_SIGMA))
                .transpose()?
                .map(|[low, high]| 0.5 * (high - low) * unit),
            average: (pooled.mean_of(|x| x)?, unit),
        })
    }

    /// Whether the chains never moved, disagree (R-hat above 1.01), have a bulk or tail effective
    /// size below 100 a chain, or have a tail too heavy or too slow for the mean's error to hold.
    pub fn warnings(&self) -> Warnings {
        let of_mean = |kind| Warnings::when(self.average.0.warnings().contains(kind), kind);
        of_mean(Warning::InfiniteVariance)
            | of_mean(Warning::SlowTail)
            | Warnings::when(self.ess_bulk.is_none(), Warning::NoVariation)
            | Warnings::when(
                self.rhat.is_some_and(|rhat| rhat > MOST_RHAT),
                Warning::ChainsDisagree,
            )
            | Warnings::when(
                self.least_ess().is_some_and(|ess| ess < self.wanted_ess()),
                Warning::FewEffectiveSamples,
            )
    }

    pub(super) fn least_ess(&self) -> Option<f64> {
        Some(self.ess_bulk?.min(self.ess_tail?))
    }

    pub(super) fn wanted_ess(&self) -> f64 {
        FEW_EFFECTIVE_SAMPLES * self.chains as f64
    }

    /// The mean, with the error and the warnings that [`ChainMean`](crate::ChainMean) gives it.
    /// Those concern the mean alone, which needs fewer draws than the whole summary does.
    ///
    /// # Errors
    /// When the error is too large for `f64`.
    pub fn estimate(&self) -> Result<Estimate, Error> {
        let (average, unit) = self.average;
        let disagree = self.rhat.is_some_and(|rhat| rhat > ALARMING_RHAT);
        Ok(average
            .transformed(self.mean, unit)?
            .with_warnings(Warnings::when(disagree, Warning::ChainsDisagree)))
    }
}

impl Warns for Summary {
    fn warning_kinds(&self) -> Warnings {
        self.warnings()
    }
}
