//! Rejection from a proposal with a density.

use core::fmt::Debug;
use core::ops::RangeBounds;

use rand::Rng;

use super::attempts::{judge, rejection_sampler};
use super::bound::{best_member, least_ln_bound};
use crate::custom::debug_fields;
use crate::error::Check;
use crate::error::sample::DEFAULT_BUDGET;
use crate::{Density, Distribution, Error, SampleError, Univariate, Value};

/// Draws from a target f, by keeping a proposal from g with probability f / (bound · g)
/// (von Neumann 1951). Values may be real numbers, counts, vectors or anything else.
///
/// The target need not be normalised, and is taken to be zero wherever the proposal never lands. A
/// draw fails if a proposal shows the bound to be too small (by more than 1e-9 of it), if the target
/// is NaN there, or if the budget runs out.
///
/// ```
/// use buffon_core::{SeedableRng, Xoshiro256x8};
/// use buffon_dist::{Distribution, Rejection, Uniform};
///
/// let mut rng = Xoshiro256x8::seed_from_u64(1);
/// let ln_target = |x: &f64| x.ln() + 3.0 * (1.0 - x).ln();
/// let beta = Rejection::new(Uniform::new(0.0, 1.0)?, ln_target, (27.0_f64 / 256.0).ln())?;
/// let one = beta.sample(&mut rng)?;
/// let report = beta.fill(&mut rng, &mut [0.0; 10_000])?;
/// assert!((report.ln_normaliser() - 0.05_f64.ln()).abs() < 5.0 * report.relative_std_error());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct Rejection<P, F> {
    proposal: P,
    ln_target: F,
    ln_bound: f64,
    budget: u64,
}

impl<P, F> Rejection<P, F> {
    /// `ln_bound` must be at least `ln_target(x) - proposal.ln_density(x)` everywhere.
    ///
    /// # Errors
    /// When `ln_bound` is not finite.
    pub fn new<T>(proposal: P, ln_target: F, ln_bound: f64) -> Result<Self, Error>
    where
        P: Distribution<T> + Density<T>,
        F: Fn(&T) -> f64,
    {
        Check("rejection").finite("ln_bound", ln_bound)?;
        Ok(Self { proposal, ln_target, ln_bound, budget: DEFAULT_BUDGET })
    }

    /// Finds the least bound in one dimension: it scans about 2000 of the proposal's quantiles, out
    /// to tails of 1e-300, and three points between each two, and climbs each peak of the ratio. A
    /// peak that falls between them unseen is reported by the draw that meets it.
    ///
    /// # Errors
    /// When the ratio grows without limit, as it does where the proposal's tails are too light; when
    /// the target is NaN; or when it is zero everywhere.
    pub fn with_found_bound<V: Value>(proposal: P, ln_target: F) -> Result<Self, Error>
    where
        P: Univariate<Value = V> + Density<V>,
        F: Fn(&V) -> f64,
    {
        let ln_bound = least_ln_bound(&proposal, &ln_target)?;
        Ok(Self { proposal, ln_target, ln_bound, budget: DEFAULT_BUDGET })
    }

    /// Chooses the member of a family of proposals with the least bound, and returns the sampler
    /// and that member's parameter. Members that cannot be built or have no bound are passed over.
    /// All should cover the whole target.
    ///
    /// ```
    /// use buffon_dist::{Laplace, Rejection};
    ///
    /// let family = |rate: f64| Laplace::new(0.0, 1.0 / rate);
    /// let (_, rate) = Rejection::with_best_proposal(family, 0.1..10.0, |x: &f64| -0.5 * x * x)?;
    /// assert!((rate - 1.0).abs() < 1e-4);
    /// # Ok::<(), buffon_dist::Error>(())
    /// ```
    ///
    /// # Errors
    /// When `parameters` is empty or infinite, or no member that was tried has a bound.
    pub fn with_best_proposal<V: Value>(
        family: impl Fn(f64) -> Result<P, Error>,
        parameters: impl RangeBounds<f64>,
        ln_target: F,
    ) -> Result<(Self, f64), Error>
    where
        P: Univariate<Value = V> + Density<V>,
        F: Fn(&V) -> f64,
    {
        let check = Check("rejection");
        let [low, high] = check.interval(parameters)?;
        check.finite("the length of the parameter's range", high - low)?;
        let best = best_member(low, high, &|member| least_ln_bound(&family(member)?, &ln_target))?;
        Ok((Self::with_found_bound(family(best)?, ln_target)?, best))
    }

    /// The proposal.
    pub fn proposal(&self) -> &P {
        &self.proposal
    }

    /// The logarithm of the bound. For a normalised target, the bound is the mean number of
    /// proposals that a draw takes.
    pub fn ln_bound(&self) -> f64 {
        self.ln_bound
    }

    #[inline]
    fn attempt<T, R: Rng + ?Sized>(&self, rng: &mut R) -> Result<Option<T>, SampleError<T>>
    where
        P: Distribution<T> + Density<T>,
        F: Fn(&T) -> f64,
    {
        let point = self.proposal.sample(rng);
        let (ln_target, ln_proposal) = ((self.ln_target)(&point), self.proposal.ln_density(&point));
        judge(rng, point, ("target's log-density", ln_target), ln_proposal, self.ln_bound)
    }
}

rejection_sampler!(Rejection<P, F> where P: Distribution<T> + Density<T>, F: Fn(&T) -> f64);
debug_fields!(Rejection<P: Debug, F>: proposal, ln_bound, budget);
