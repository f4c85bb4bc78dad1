//! A proposal for a rare event, by the multilevel cross-entropy method (Rubinstein 1997).
//!
//! Each round draws, keeps the tenth with the highest scores, and fits the family to them. An
//! event may lie in several directions, as |x| > 4 does. One member would then stall between them,
//! or follow one and lose the rest, so further members climb beside it, each fitted to the draws
//! that are nearest to it. Only at the event's level is a single member chosen for all.

use alloc::vec::Vec;

use buffon_core::math::{exp, ln, ln_sum_exp};
use buffon_dist::{Density, Distribution};

use super::Proposed;
use super::tuning::{ProposalFamily, Tuned, Weighted, ln_second_moment, weigh};
use crate::{Error, Run};

const MOST_LEVELS: u64 = 200;
/// One draw in this many sets the next level.
const ELITE: usize = 10;
const MOST_DIRECTIONS: usize = 4;
/// A climber is fitted to at least this many draws for each parameter.
const DRAWS_PER_PARAMETER: usize = 20;
/// The fit by cross-entropy is the steadier, so it stands unless its second moment is this many
/// times the least.
const TOLERATED_WASTE: f64 = 4.0;

impl<P, F: Fn([f64; N]) -> Result<P, buffon_dist::Error>, const N: usize> ProposalFamily<F, N> {
    /// The member of the greatest weighted likelihood.
    fn fit<T>(&self, from: [f64; N], draws: &[&Weighted<T>]) -> Result<Tuned<P, N>, Error>
    where
        P: Density<T>,
    {
        let peak = draws.iter().map(|draw| draw.1).fold(f64::MIN, f64::max);
        let weights: Vec<f64> = draws.iter().map(|draw| exp(draw.1 - peak)).collect();
        self.improve(from, |member| {
            (draws.iter().zip(&weights))
                .map(|((draw, _), weight)| -weight * member.ln_density(&draw.value))
                .sum()
        })
    }

    /// Fits each climber to the draws that it gives the most density, and drops those with few.
    fn refit<T>(
        &self,
        climbers: &[Tuned<P, N>],
        elite: &[Weighted<T>],
    ) -> Result<Vec<Tuned<P, N>>, Error>
    where
        P: Density<T>,
    {
        let mut groups: Vec<Vec<&Weighted<T>>> = climbers.iter().map(|_| Vec::new()).collect();
        for draw in elite {
            let densities =
                climbers.iter().map(|climber| climber.proposal.ln_density(&draw.0.value));
            let nearest = densities.enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
            groups[nearest.map_or(0, |(index, _)| index)].push(draw);
        }
        let least = groups.iter().map(Vec::len).max().unwrap_or(0).min(5 * N);
        (climbers.iter().zip(groups).filter(|(_, group)| group.len() >= least))
            .map(|(climber, group)| self.fit(climber.parameters, &group))
            .collect()
    }

    /// Climbers that differ, each from a handful of the draws, and then sorted out by two refits.
    fn first_climbers<T>(
        &self,
        from: [f64; N],
        elite: &[Weighted<T>],
    ) -> Result<Vec<Tuned<P, N>>, Error>
    where
        P: Density<T>,
    {
        let count = (elite.len() / (DRAWS_PER_PARAMETER * N.max(1))).clamp(1, MOST_DIRECTIONS);
        let climbers = (elite.chunks(N + 2).take(count))
            .map(|handful| self.fit(from, &handful.iter().collect::<Vec<_>>()))
            .collect::<Result<Vec<_>, _>>()?;
        self.refit(&self.refit(&climbers, elite)?, elite)
    }

    /// If the draws in the event lie in several directions, a member `fitted` to them is near the
    /// likeliest and far from the rest, which the second moment shows.
    fn unless_wasteful<T>(
        &self,
        fitted: Tuned<P, N>,
        event: &[Weighted<T>],
    ) -> Result<Tuned<P, N>, Error>
    where
        P: Density<T>,
    {
        let cost = |member: &P| ln_second_moment(event, member);
        let safest = self.improve(fitted.parameters, cost)?;
        let wasteful = cost(&fitted.proposal) > cost(&safest.proposal) + ln(TOLERATED_WASTE);
        Ok(if wasteful { safest } else { fitted })
    }
}

/// The climbers, drawn from in turn.
fn draw_in_turn<T, P: Distribution<T> + Density<T>, const N: usize>(
    climbers: &[Tuned<P, N>],
    rng: &mut buffon_core::Xoshiro256x8,
    number: u64,
) -> Result<Proposed<T>, Error> {
    let turn = (number % climbers.len() as u64) as usize;
    let draw = Proposed::draw(&climbers[turn].proposal, rng, number)?;
    let ln_densities = &mut [0.0; 1 + MOST_DIRECTIONS][..climbers.len()];
    for (ln_density, climber) in ln_densities.iter_mut().zip(climbers) {
        *ln_density = climber.proposal.ln_density(&draw.value);
    }
    Ok(Proposed { ln_density: ln_sum_exp(ln_densities) - ln(climbers.len() as f64), ..draw })
}

impl Run<'_> {
    /// A proposal for the rare event `score(x) ≥ level` under the target, by the multilevel
    /// cross-entropy method. Pass it to [`importance_mean`](Self::importance_mean).
    ///
    /// Each round fits the family to the tenth of its draws with the highest scores. Tune locations
    /// and rates: a fitted standard deviation tends to collapse before the level is reached.
    ///
    /// An event in several directions gets a member that neglects none of up to four. That helps
    /// only if the family has one that reaches them all: a wider normal for |x| > 8, say, and not a
    /// shifted one.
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
        let (mut climbers, mut reached) = (alloc::vec![family.first()?], f64::NEG_INFINITY);
        for round in 0..MOST_LEVELS {
            let scored = family.pilot(self, round, |rng, number| {
                let draw = draw_in_turn(&climbers, rng, number)?;
                Ok((Error::finite(score(&draw.value), number)?, draw))
            })?;
            let mut scores: Vec<f64> = scored.iter().map(|draw| draw.0).collect();
            scores.sort_by(f64::total_cmp);
            // With tied scores the top tenth may not rise, so take the next score that does.
            let top = &scores[scores.len() - scores.len() / ELITE..];
            reached = top.iter().find(|&&score| score > reached).unwrap_or(&top[0]).min(level);

            let elite = scored.into_iter().filter(|draw| draw.0 >= reached).map(|draw| draw.1);
            let elite = weigh(elite, &ln_target)?;
            let from = climbers[0].parameters;
            let for_all = family.fit(from, &elite.iter().collect::<Vec<_>>())?;
            if reached == level {
                return family.unless_wasteful(for_all, &elite);
            }
            climbers = match round {
                0 => family.first_climbers(from, &elite)?,
                _ => family.refit(&climbers[1..], &elite)?,
            };
            climbers.insert(0, for_all);
        }
        Err(Error::LevelNotReached { level, reached })
    }
}
