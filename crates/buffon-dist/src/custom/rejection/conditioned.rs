//! Conditioning on any event, by rejection.

use core::fmt::Debug;

use rand::Rng;

use super::attempts::rejection_sampler;
use crate::custom::debug_fields;
use crate::error::sample::DEFAULT_BUDGET;
use crate::{Distribution, SampleError};

/// Draws until a condition holds. A draw fails if the budget runs out first, as it does for an
/// impossible condition. The rate that `fill` reports estimates the condition's probability.
///
/// For an interval, [`Truncated`](crate::Truncated) is fast however rare it is.
///
/// ```
/// use buffon_core::{SeedableRng, Xoshiro256x8};
/// use buffon_dist::{Conditioned, Distribution, Poisson};
///
/// let even = Conditioned::new(Poisson::new(4.0)?, |k| k % 2 == 0);
/// assert_eq!(even.sample(&mut Xoshiro256x8::seed_from_u64(1))? % 2, 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct Conditioned<P, F> {
    distribution: P,
    condition: F,
    ln_bound: f64,
    budget: u64,
}

impl<P, F> Conditioned<P, F> {
    /// `distribution`, given that `condition` holds.
    pub fn new<T>(distribution: P, condition: F) -> Self
    where
        P: Distribution<T>,
        F: Fn(&T) -> bool,
    {
        Self { distribution, condition, ln_bound: 0.0, budget: DEFAULT_BUDGET }
    }

    #[inline]
    fn attempt<T, R: Rng + ?Sized>(&self, rng: &mut R) -> Result<Option<T>, SampleError<T>>
    where
        P: Distribution<T>,
        F: Fn(&T) -> bool,
    {
        Ok(Some(self.distribution.sample(rng)).filter(&self.condition))
    }
}

rejection_sampler!(Conditioned<P, F> where P: Distribution<T>, F: Fn(&T) -> bool);
debug_fields!(Conditioned<P: Debug, F>: distribution, budget);
