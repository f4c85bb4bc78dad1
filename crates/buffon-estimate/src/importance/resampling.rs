//! Choosing among weighted draws.

use alloc::vec::Vec;

use buffon_core::Rng;
use buffon_core::math::{exp, ln};
use buffon_core::transform::{uniform, uniform_open};

use crate::Error;
use crate::design::shuffle;

/// How [`WeightedSample::resample`](super::WeightedSample::resample) chooses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Resampling {
    /// Independent choices, with replacement.
    Multinomial,
    /// With replacement, each draw within one of its expected number of times (Kitagawa 1996).
    Systematic,
    /// No draw twice: each choice is by weight among those left (Efraimidis and Spirakis 2006).
    WithoutReplacement,
}

impl Resampling {
    pub(super) fn choose(
        self,
        rng: &mut dyn Rng,
        ln_weights: &[f64],
        count: usize,
    ) -> Result<Vec<usize>, Error> {
        if self == Self::WithoutReplacement {
            return first_arrivals(rng, ln_weights, count);
        }
        let mut total = 0.0;
        let mut running_total = |&ln_weight: &f64| {
            total += exp(ln_weight);
            total
        };
        let cumulative: Vec<f64> = ln_weights.iter().map(&mut running_total).collect();
        let locate =
            |u: f64| cumulative.partition_point(|&sum| sum <= (u * total).min(total.next_down()));
        if self == Self::Multinomial {
            return Ok((0..count).map(|_| locate(uniform(rng))).collect());
        }
        let offset = uniform(rng);
        let mut chosen: Vec<usize> =
            (0..count).map(|step| locate((step as f64 + offset) / count as f64)).collect();
        shuffle(rng, &mut chosen);
        Ok(chosen)
    }
}

/// Gives each draw an exponential clock that runs at its weight.
fn first_arrivals(
    rng: &mut dyn Rng,
    ln_weights: &[f64],
    count: usize,
) -> Result<Vec<usize>, Error> {
    let weighted = ln_weights.iter().enumerate().filter(|(_, ln_weight)| ln_weight.is_finite());
    let mut arrivals: Vec<(f64, usize)> =
        weighted.map(|(draw, ln_weight)| (ln(-ln(uniform_open(rng))) - ln_weight, draw)).collect();
    Error::require_samples(arrivals.len() as u64, count as u64)?;
    arrivals.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(arrivals[..count].iter().map(|&(_, draw)| draw).collect())
}
