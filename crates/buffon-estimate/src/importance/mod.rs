//! Importance sampling: drawing from a proposal, and weighting by target / proposal.

#[cfg(feature = "alloc")]
mod cross_entropy;
mod estimators;
#[cfg(feature = "alloc")]
mod minimise;
pub(crate) mod resampling;
#[cfg(feature = "alloc")]
mod sample;
#[cfg(feature = "alloc")]
mod tuning;

use core::fmt;

use buffon_core::Rng;
use buffon_dist::{Density, Distribution};
pub use resampling::Resampling;
#[cfg(feature = "alloc")]
pub use {sample::WeightedSample, tuning::ProposalFamily, tuning::Tuned};

use crate::Error;

/// A proposal made of two closures, for a value of any type.
///
/// Its log-density may be off by a constant where only self-normalised results are wanted.
///
/// ```
/// use buffon_core::{math::ln, transform::uniform_open};
/// use buffon_estimate::{ProposalFn, Run};
///
/// // P(Cauchy > 2), from the density 2/x² on x > 2.
/// let proposal = ProposalFn::new(|rng| 2.0 / uniform_open(rng), |x| ln(2.0 / (x * x)));
/// let ln_cauchy = |x: &f64| -ln(std::f64::consts::PI * (1.0 + x * x));
/// let tail = Run::new(1).samples(10_000).importance_mean(&proposal, ln_cauchy, |_| 1.0)?;
/// assert!((tail.value() - 0.1475836).abs() < 4.0 * tail.std_error());
/// # Ok::<(), buffon_estimate::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct ProposalFn<S, L> {
    draw: S,
    ln_density: L,
}

impl<S, L> ProposalFn<S, L> {
    /// From a way to draw, and the logarithm of the density of those draws.
    pub fn new<T>(draw: S, ln_density: L) -> Self
    where
        S: Fn(&mut dyn Rng) -> T,
        L: Fn(&T) -> f64,
    {
        Self { draw, ln_density }
    }
}

impl<T, S: Fn(&mut dyn Rng) -> T, L> Distribution<T> for ProposalFn<S, L> {
    #[inline]
    fn sample<R: Rng + ?Sized>(&self, mut rng: &mut R) -> T {
        (self.draw)(&mut rng)
    }
}

impl<T, S, L: Fn(&T) -> f64> Density<T> for ProposalFn<S, L> {
    #[inline]
    fn ln_density(&self, x: &T) -> f64 {
        (self.ln_density)(x)
    }
}

impl<S, L> fmt::Debug for ProposalFn<S, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ProposalFn").finish_non_exhaustive()
    }
}

/// A proposal's draw with its checked log-density.
struct Proposed<T> {
    value: T,
    ln_density: f64,
    number: u64,
}

impl<T> Proposed<T> {
    #[inline]
    fn draw<R: Rng + ?Sized>(
        proposal: &(impl Distribution<T> + Density<T>),
        rng: &mut R,
        number: u64,
    ) -> Result<Self, Error> {
        let value = proposal.sample(rng);
        let ln_density = proposal.ln_density(&value);
        if ln_density == f64::NEG_INFINITY {
            return Err(Error::ProposalDensityZero { draw: number });
        }
        let ln_density = Error::logarithm("the proposal's log-density", ln_density, number)?;
        Ok(Self { value, ln_density, number })
    }

    #[inline]
    fn ln_weight(&self, ln_target: impl Fn(&T) -> f64) -> Result<f64, Error> {
        let ln_weight = ln_target(&self.value) - self.ln_density;
        Error::logarithm("the target's log-density", ln_weight, self.number)
    }
}
