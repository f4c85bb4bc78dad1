//! Choosing a proposal from a family, by pilot draws.

use alloc::vec::Vec;
use core::fmt;
use core::ops::RangeInclusive;

use buffon_core::math::{exp, ln};
use buffon_core::{Streams, Xoshiro256x8};
use buffon_dist::{Density, Distribution};

use super::Proposed;
use super::minimise::minimise;
use super::sample::require_size;
use crate::{Error, Run};

const VARIANCE_ROUNDS: u64 = 3;
const MOST_LEVELS: u64 = 200;
/// One draw in this many sets the cross-entropy method's next level.
const ELITE: usize = 10;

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
    fn first(&self) -> Result<Tuned<P, N>, Error> {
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

    fn pilot<T>(&self, run: &Run<'_>, round: u64, proposal: &P) -> Result<Vec<Proposed<T>>, Error>
    where
        P: Distribution<T> + Density<T>,
    {
        let mut rng = Xoshiro256x8::from_stream(run.pilot(round, 0).seed(), 0);
        (0..self.pilot_samples as u64)
            .map(|number| Proposed::draw(proposal, &mut rng, number))
            .collect()
    }

    fn improve(&self, from: [f64; N], cost: impl Fn(&P) -> f64) -> Result<Tuned<P, N>, Error> {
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

/// The draws that have weight, each with its log-weight.
fn weigh<T>(
    draws: impl IntoIterator<Item = Proposed<T>>,
    ln_target: impl Fn(&T) -> f64,
) -> Result<Vec<(Proposed<T>, f64)>, Error> {
    let mut weighted = Vec::new();
    for draw in draws {
        let ln_weight = draw.ln_weight(&ln_target)?;
        weighted.extend(ln_weight.is_finite().then_some((draw, ln_weight)));
    }
    if weighted.is_empty() { Err(Error::NoWeight) } else { Ok(weighted) }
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
            let draws = weigh(family.pilot(self, round, &best.proposal)?, &ln_integrand)?;
            let peak = draws.iter().map(|draw| draw.1).fold(f64::MIN, f64::max);
            best = family.improve(best.parameters, |member| {
                let terms = draws.iter().map(|(draw, ln_weight)| {
                    exp(2.0 * (ln_weight - peak) + draw.ln_density - member.ln_density(&draw.value))
                });
                ln(terms.sum())
            })?;
        }
        Ok(best)
    }

    /// A proposal for the rare event `score(x) ≥ level` under the target, by the multilevel
    /// cross-entropy method (Rubinstein 1997). Pass it to [`importance_mean`](Self::importance_mean).
    ///
    /// Each round fits the family to the tenth of its draws with the highest scores. Tune locations
    /// and rates: a fitted standard deviation tends to collapse before the level is reached.
    ///
    /// ```
    /// use buffon_dist::Normal;
    /// use buffon_estimate::{ProposalFamily, Run};
    ///
    /// let (run, target) = (Run::new(1).samples(100_000), Normal::new(0.0, 1.0)?);
    /// let family = ProposalFamily::new(|[mean]| Normal::new(mean, 1.0), [0.0], [-20.0..=20.0]);
    /// let tuned = run.cross_entropy(&family, |&x| target.ln_pdf(x), |&x| x, 10.0)?;
    /// let tail = run.importance_mean(&tuned.proposal, |&x| target.ln_pdf(x), |&x| f64::from(x >= 10.0))?;
    /// assert!((tail.value() - 7.619853e-24).abs() < 4.0 * tail.std_error());
    /// # Ok::<(), buffon_estimate::Error>(())
    /// ```
    ///
    /// # Errors
    /// When 200 rounds do not reach the level or a score is not finite, and as for
    /// [`best_proposal`](Self::best_proposal).
    pub fn cross_entropy<T, P: Distribution<T> + Density<T>, const N: usize>(
        &self,
        family: &ProposalFamily<impl Fn([f64; N]) -> Result<P, buffon_dist::Error>, N>,
        ln_target: impl Fn(&T) -> f64,
        score: impl Fn(&T) -> f64,
        level: f64,
    ) -> Result<Tuned<P, N>, Error> {
        Error::require(level.is_finite(), "the level", level, "finite")?;
        let (mut best, mut reached) = (family.first()?, f64::NEG_INFINITY);
        for round in 0..MOST_LEVELS {
            let mut scored = Vec::new();
            for draw in family.pilot(self, round, &best.proposal)? {
                scored.push((Error::finite(score(&draw.value), draw.number)?, draw));
            }
            scored.sort_by(|a, b| a.0.total_cmp(&b.0));
            // With tied scores the top tenth may not rise, so take the next score that does.
            let top = &scored[scored.len() - scored.len() / ELITE..];
            let rising = top.iter().find(|draw| draw.0 > reached).unwrap_or(&top[0]);
            reached = rising.0.min(level);

            let elite = scored.into_iter().filter(|draw| draw.0 >= reached).map(|draw| draw.1);
            let mut elite = weigh(elite, &ln_target)?;
            let peak = elite.iter().map(|draw| draw.1).fold(f64::MIN, f64::max);
            elite.iter_mut().for_each(|(_, weight)| *weight = exp(*weight - peak));
            best = family.improve(best.parameters, |member| {
                elite.iter().map(|(draw, weight)| -weight * member.ln_density(&draw.value)).sum()
            })?;
            if reached == level {
                return Ok(best);
            }
        }
        Err(Error::LevelNotReached { level, reached })
    }
}
