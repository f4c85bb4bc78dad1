//! Choosing a proposal from a family, by pilot draws.

use alloc::vec::Vec;
use core::fmt;
use core::ops::RangeInclusive;

use buffon_core::math::ln_sum_exp;
use buffon_core::{Streams, Xoshiro256x8};
use buffon_dist::{Density, Distribution};

use super::Proposed;
use super::minimise::minimise;
use super::sample::require_size;
use crate::{Error, Run};

const VARIANCE_ROUNDS: u64 = 3;

/// A draw that has weight, with the logarithm of that weight.
pub(super) type Weighted<T> = (Proposed<T>, f64);

/// Proposals with `N` parameters, for [`Run::best_proposal`] and [`Run::cross_entropy`].
#[derive(Clone)]
pub struct ProposalFamily<F, const N: usize> {
    member: F,
    start: [f64; N],
    bounds: [RangeInclusive<f64>; N],
    pilot_samples: usize,
}

/// The member of a [`ProposalFamily`] that tuning chose.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tuned<P, const N: usize> {
    /// The member.
    pub proposal: P,
    /// Its parameters.
    pub parameters: [f64; N],
}

impl<F, const N: usize> ProposalFamily<F, N> {
    /// `member` builds a proposal from parameters, which begin at `start` and stay within the
    /// finite `bounds`. Parameters for which it fails are passed over.
    pub fn new<P>(member: F, start: [f64; N], bounds: [RangeInclusive<f64>; N]) -> Self
    where
        F: Fn([f64; N]) -> Result<P, buffon_dist::Error>,
    {
        Self { member, start, bounds, pilot_samples: 10_000 }
    }

    /// Sets the draws in a round of tuning, 10,000 by default and at least 100.
    #[must_use]
    pub fn pilot_samples(self, pilot_samples: usize) -> Self {
        Self { pilot_samples, ..self }
    }
}

impl<P, F: Fn([f64; N]) -> Result<P, buffon_dist::Error>, const N: usize> ProposalFamily<F, N> {
    pub(super) fn first(&self) -> Result<Tuned<P, N>, Error> {
        require_size(self.pilot_samples)?;
        Error::require_samples(self.pilot_samples as u64, 100)?;
        for (start, range) in self.start.iter().zip(&self.bounds) {
            let width = range.end() - range.start();
            Error::require(
                width.is_finite(),
                "the width of a parameter's bounds",
                width,
                "finite",
            )?;
            Error::require(
                range.contains(start),
                "a parameter's start",
                *start,
                "within its bounds",
            )?;
        }
        self.at(self.start)
    }

    fn at(&self, parameters: [f64; N]) -> Result<Tuned<P, N>, Error> {
        Ok(Tuned { proposal: (self.member)(parameters)?, parameters })
    }

    /// A round's draws, each made from the generator and its number.
    pub(super) fn pilot<D>(
        &self,
        run: &Run<'_>,
        round: u64,
        draw: impl Fn(&mut Xoshiro256x8, u64) -> Result<D, Error>,
    ) -> Result<Vec<D>, Error> {
        let mut rng = Xoshiro256x8::from_stream(run.pilot(round, 0).seed(), 0);
        (0..self.pilot_samples as u64).map(|number| draw(&mut rng, number)).collect()
    }

    pub(super) fn improve(
        &self,
        from: [f64; N],
        cost: impl Fn(&P) -> f64,
    ) -> Result<Tuned<P, N>, Error> {
        let cost =
            |parameters| (self.member)(parameters).map_or(f64::INFINITY, |member| cost(&member));
        self.at(minimise(cost, from, &self.bounds))
    }
}

impl<F, const N: usize> fmt::Debug for ProposalFamily<F, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("ProposalFamily").field("start", &self.start).field("bounds", &self.bounds))
            .finish_non_exhaustive()
    }
}

pub(super) fn weigh<T>(
    draws: impl IntoIterator<Item = Proposed<T>>,
    ln_target: impl Fn(&T) -> f64,
) -> Result<Vec<Weighted<T>>, Error> {
    let mut weighted = Vec::new();
    for draw in draws {
        let ln_weight = draw.ln_weight(&ln_target)?;
        weighted.extend(ln_weight.is_finite().then_some((draw, ln_weight)));
    }
    if weighted.is_empty() { Err(Error::NoWeight) } else { Ok(weighted) }
}

/// Up to a constant, the second moment of the weights if the draws had come from `member`.
pub(super) fn ln_second_moment<T>(draws: &[Weighted<T>], member: &impl Density<T>) -> f64 {
    let terms = draws.iter().map(|(draw, ln_weight)| {
        2.0 * ln_weight + draw.ln_density - member.ln_density(&draw.value)
    });
    ln_sum_exp(&terms.collect::<Vec<f64>>())
}

impl Run<'_> {
    /// The member of `family` that gives the integral of exp(`ln_integrand`) the least variance.
    ///
    /// Each of three rounds draws from the best member so far, and minimises the second moment of
    /// the weights as those draws estimate it. They come from the run's seed, on this thread, and
    /// are independent of the run's own.
    ///
    /// # Errors
    /// When the family's start or bounds are refused, no pilot draw has weight, or a log-density is
    /// NaN or +∞.
    pub fn best_proposal<T, P: Distribution<T> + Density<T>, const N: usize>(
        &self,
        family: &ProposalFamily<impl Fn([f64; N]) -> Result<P, buffon_dist::Error>, N>,
        ln_integrand: impl Fn(&T) -> f64,
    ) -> Result<Tuned<P, N>, Error> {
        let mut best = family.first()?;
        for round in 0..VARIANCE_ROUNDS {
            let draw = |rng: &mut _, number| Proposed::draw(&best.proposal, rng, number);
            let draws = weigh(family.pilot(self, round, draw)?, &ln_integrand)?;
            best = family.improve(best.parameters, |member| ln_second_moment(&draws, member))?;
        }
        Ok(best)
    }
}
