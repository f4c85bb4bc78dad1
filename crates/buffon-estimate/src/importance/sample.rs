//! Weighted draws kept in memory, and their Pareto smoothing.

use alloc::vec::Vec;

use buffon_core::Rng;
use buffon_dist::{Density, Distribution};
use libm::{exp, expm1, log, log1p};

use super::estimators::{
    SelfNormalised, no_draws, push_weighted, read_self_normalised, weighted_value,
};
use super::{Proposed, Resampling};
use crate::accumulate::doubt_weights;
use crate::estimators::Scrutiny;
use crate::pareto::{self, ParetoTail};
use crate::{Error, Estimate, Warning, Warnings};

const MOST_DRAWS: usize = 1 << 30;
/// Above this tail index even smoothed weights converge too slowly to trust.
const UNRELIABLE_INDEX: f64 = 0.7;

/// Independent draws with their weights, to smooth, to average in several ways, or to resample.
///
/// ```
/// use buffon_core::{SeedableRng, Xoshiro256x8};
/// use buffon_dist::{Beta, Uniform};
/// use buffon_estimate::{Resampling, WeightedSample};
///
/// let (proposal, target) = (Uniform::new(0.0, 1.0)?, Beta::new(2.0, 4.0)?);
/// let mut rng = Xoshiro256x8::seed_from_u64(1);
/// let pool = WeightedSample::draw(&mut rng, 10_000, &proposal, |&x| target.ln_pdf(x))?;
/// assert!(pool.warnings().is_empty());
/// let draws = pool.resample(&mut rng, 500, Resampling::Systematic)?;
/// assert_eq!(draws.len(), 500);
/// # Ok::<(), buffon_estimate::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct WeightedSample<T> {
    values: Vec<T>,
    ln_weights: Vec<f64>,
    /// The raw weights' tail index, once they have been smoothed.
    smoothed_index: Option<f64>,
}

impl<T> WeightedSample<T> {
    /// From values and their log-weights, which need not be normalised.
    ///
    /// # Errors
    /// When the lengths differ, a log-weight is NaN or +∞, or no weight is positive.
    pub fn new(values: Vec<T>, mut ln_weights: Vec<f64>) -> Result<Self, Error> {
        let count = ln_weights.len();
        Error::require(
            count == values.len(),
            "the number of weights",
            count as f64,
            "that of the values",
        )?;
        for (&ln_weight, number) in ln_weights.iter().zip(0..) {
            Error::logarithm("the log-weight", ln_weight, number)?;
        }
        if ln_weights.iter().all(|&ln_weight| ln_weight == f64::NEG_INFINITY) {
            return Err(Error::NoWeight);
        }
        normalise(&mut ln_weights);
        Ok(Self { values, ln_weights, smoothed_index: None })
    }

    /// Makes `count` draws of `proposal`, weighted towards the target. Either density may be
    /// unnormalised.
    ///
    /// # Errors
    /// For more than 2³⁰ draws, and as for [`Run::self_normalised_mean`](crate::Run::self_normalised_mean).
    pub fn draw<R: Rng + ?Sized>(
        rng: &mut R,
        count: usize,
        proposal: &(impl Distribution<T> + Density<T>),
        ln_target: impl Fn(&T) -> f64,
    ) -> Result<Self, Error> {
        require_size(count)?;
        let (mut values, mut ln_weights) = (Vec::new(), Vec::new());
        for number in 0..count as u64 {
            let proposed = Proposed::draw(proposal, rng, number)?;
            ln_weights.push(proposed.ln_weight(&ln_target)?);
            values.push(proposed.value);
        }
        Self::new(values, ln_weights)
    }

    /// The draws.
    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// The logarithms of the weights, normalised to sum to 1.
    pub fn ln_weights(&self) -> &[f64] {
        &self.ln_weights
    }

    /// 1 / Σ w² (Kong 1992).
    pub fn effective_samples(&self) -> f64 {
        1.0 / self.ln_weights.iter().map(|ln_weight| exp(2.0 * ln_weight)).sum::<f64>()
    }

    /// The Pareto tail index k̂ of the raw weights. From 0.5 on their variance is infinite, and
    /// above 0.7 smoothing does not help. It is absent with under 21 draws, or a tail of ties.
    pub fn tail_index(&self) -> Option<f64> {
        self.smoothed_index.or_else(|| Some(self.tail()?.fit.index))
    }

    /// Reasons to doubt draws that are resampled by these weights. A [`mean`](Self::mean) has
    /// warnings of its own.
    pub fn warnings(&self) -> Warnings {
        let effective = self.effective_samples();
        // Weights that are equal but for rounding have no tail to speak of.
        let uneven = effective < 0.99 * self.values.len() as f64;
        let heavy = uneven && self.tail_index().is_some_and(|index| index > UNRELIABLE_INDEX);
        Warnings::when(heavy, Warning::InfiniteVariance)
            | doubt_weights(effective, self.values.len() as u64)
    }

    /// Replaces the largest weights by the quantiles of a generalised Pareto distribution fitted to
    /// them (Vehtari, Simpson, Gelman, Yao and Gabry 2024). That trades a small bias for less
    /// variance. Without a [`tail_index`](Self::tail_index), or done again, it changes nothing.
    #[must_use]
    pub fn smoothed(mut self) -> Self {
        let Some(tail) = self.tail().filter(|_| self.smoothed_index.is_none()) else { return self };
        let ParetoTail { index, scale, .. } = tail.fit;
        for (rank, &draw) in tail.draws.iter().enumerate() {
            let depth = -log1p(-(rank as f64 + 0.5) / tail.draws.len() as f64);
            let excess = scale * if index == 0.0 { depth } else { expm1(index * depth) / index };
            self.ln_weights[draw] = tail.ln_largest + log(tail.threshold + excess).min(0.0);
        }
        normalise(&mut self.ln_weights);
        Self { smoothed_index: Some(index), ..self }
    }

    fn tail(&self) -> Option<Tail> {
        let mut order: Vec<usize> = (0..self.ln_weights.len()).collect();
        order.sort_by(|&a, &b| self.ln_weights[a].total_cmp(&self.ln_weights[b]));
        let below = order.len().checked_sub(pareto::tail_length(order.len() as u64) + 1)?;
        let ln_largest = self.ln_weights[*order.last()?];
        let weight = |draw: usize| exp(self.ln_weights[draw] - ln_largest);
        let threshold = weight(order[below]).max(f64::MIN_POSITIVE);
        let draws = order.split_off(order.partition_point(|&draw| weight(draw) <= threshold));
        let excesses: Vec<f64> = draws.iter().map(|&draw| weight(draw) - threshold).collect();
        Some(Tail { fit: pareto::fit(&excesses)?, draws, ln_largest, threshold })
    }

    /// The self-normalised mean of `function`, which is not called where the weight is zero.
    ///
    /// # Errors
    /// With fewer than two draws, or a value that is not finite.
    pub fn mean(&self, function: impl Fn(&T) -> f64) -> Result<Estimate, Error> {
        let values = (self.values.iter().zip(&self.ln_weights).zip(0..))
            .map(|((x, &ln_weight), number)| {
                Ok(weighted_value(ln_weight, || function(x), number)?[1])
            })
            .collect::<Result<Vec<f64>, Error>>()?;
        let mut tally: SelfNormalised = no_draws();
        push_weighted(&mut tally, 0, [&self.ln_weights, &values]);
        read_self_normalised(&tally, Scrutiny::Full)
    }

    /// Sampling-importance-resampling (Rubin 1988): `count` unweighted draws, in random order. They
    /// follow the target as the pool grows, so keep `count` well below the effective samples.
    ///
    /// # Errors
    /// For more than 2³⁰ draws, or without replacement for more than have a positive weight.
    pub fn resample<R: Rng + ?Sized>(
        &self,
        mut rng: &mut R,
        count: usize,
        scheme: Resampling,
    ) -> Result<Vec<T>, Error>
    where
        T: Clone,
    {
        require_size(count)?;
        let mut chosen = alloc::vec![0; count];
        scheme.choose(&mut rng, &mut self.ln_weights.clone(), 0.0, &mut chosen)?;
        Ok(chosen.into_iter().map(|draw| self.values[draw].clone()).collect())
    }
}

struct Tail {
    fit: ParetoTail,
    /// From the least weight up.
    draws: Vec<usize>,
    ln_largest: f64,
    /// As a share of the largest weight.
    threshold: f64,
}

pub(super) fn require_size(count: usize) -> Result<(), Error> {
    Error::require(count <= MOST_DRAWS, "the number of draws", count as f64, "at most 2^30")
}

fn normalise(ln_weights: &mut [f64]) {
    let peak = ln_weights.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let ln_total = log(ln_weights.iter().map(|ln_weight| exp(ln_weight - peak)).sum());
    ln_weights.iter_mut().for_each(|ln_weight| *ln_weight = *ln_weight - peak - ln_total);
}

impl<T> crate::Warns for WeightedSample<T> {
    fn warning_kinds(&self) -> Warnings {
        self.warnings()
    }
}
