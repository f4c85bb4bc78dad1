//! The figures of one quantity over several chains.

use alloc::vec::Vec;

use buffon_dist::Beta;
use libm::{ceil, floor, sqrt};

use super::halves::Halves;
use super::unit_of;
use crate::accumulate::FEW_EFFECTIVE_SAMPLES;
use crate::{Error, Estimate, RunningMean, Warning, Warnings};

const LEAST_DRAWS: u64 = 4;
pub(super) const MOST_RHAT: f64 = 1.01;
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
    /// The Monte Carlo standard error of the mean.
    pub mcse_mean: Option<f64>,
    /// That of the standard deviation.
    pub mcse_sd: Option<f64>,
    /// That of the median.
    pub mcse_median: Option<f64>,
}

impl Summary {
    /// Of one or more chains of equal length, without their warm-up.
    ///
    /// # Errors
    /// When the lengths differ, a chain has fewer than four draws, or a draw is not finite.
    pub fn of(chains: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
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
        Self::in_units(&draws, length, unit)
    }

    fn in_units(draws: &[f64], length: usize, unit: f64) -> Result<Self, Error> {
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
                .map(|ess| median_error(&sorted, ess))
                .transpose()?
                .map(|error| error * unit),
        })
    }

    /// Whether the chains never moved, disagree (R-hat above 1.01), or have a bulk or tail
    /// effective size below 100 a chain.
    pub fn warnings(&self) -> Warnings {
        Warnings::when(self.ess_bulk.is_none(), Warning::NoVariation)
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

    /// The mean as an estimate, with its Monte Carlo error and these warnings.
    ///
    /// # Errors
    /// When the error is too large for `f64`.
    pub fn estimate(&self) -> Result<Estimate, Error> {
        let samples = self.chains as u64 * self.draws as u64;
        Ok(Estimate::new(self.mean, self.mcse_mean.unwrap_or(0.0), samples)?
            .with_effective_samples(self.ess_mean.unwrap_or(1.0))
            .with_warnings(self.warnings()))
    }
}

fn moments(values: &[f64]) -> (f64, f64) {
    let mut moments = RunningMean::new();
    moments.push_all(values);
    (moments.mean().unwrap_or(0.0), moments.variance().unwrap_or(0.0))
}

fn in_order(draws: &[f64]) -> Vec<f64> {
    let mut sorted = draws.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    sorted
}

/// Rounded as NumPy's median is, since a last bit there decides ties among the folded draws.
fn quantile(sorted: &[f64], probability: f64) -> f64 {
    let place = probability * (sorted.len() - 1) as f64;
    let (low, high) = (sorted[floor(place) as usize], sorted[ceil(place) as usize]);
    if probability == 0.5 {
        0.5 * (low + high)
    } else {
        low + (high - low) * (place - floor(place))
    }
}

/// Half the gap between the draws one standard error to either side, in probability.
fn median_error(sorted: &[f64], effective: f64) -> Result<f64, buffon_dist::Error> {
    let share = Beta::new(0.5 * effective + 1.0, 0.5 * effective + 1.0)?;
    let place = |p: f64| share.quantile(p).map(|share| share * sorted.len() as f64 - 1.0);
    let (low, high) = (floor(place(ONE_SIGMA[0])?) as usize, ceil(place(ONE_SIGMA[1])?) as usize);
    Ok(0.5 * (sorted[high.min(sorted.len() - 1)] - sorted[low]))
}
