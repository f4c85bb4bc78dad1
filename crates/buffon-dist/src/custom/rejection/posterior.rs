//! Posterior draws by rejection from the prior.

use core::fmt::Debug;

use rand::Rng;

use super::attempts::{judge, rejection_sampler};
use super::bound::highest;
use crate::custom::debug_fields;
use crate::error::Check;
use crate::error::sample::DEFAULT_BUDGET;
use crate::{Distribution, Error, SampleError, Univariate, Value};

/// Draws from a posterior, by keeping a draw from the prior with probability likelihood / greatest
/// likelihood (Smith and Gelfand 1992). The prior needs no density.
///
/// A draw fails as one of [`Rejection`](crate::Rejection) does. The normaliser that `fill` reports
/// is the marginal likelihood.
///
/// ```
/// use buffon_core::{SeedableRng, Xoshiro256x8};
/// use buffon_dist::{Distribution, Posterior, Uniform};
///
/// let seven_of_ten = |p: &f64| 7.0 * p.ln() + 3.0 * (1.0 - p).ln();
/// let posterior = Posterior::with_found_bound(Uniform::new(0.0, 1.0)?, seven_of_ten)?;
/// let p = posterior.sample(&mut Xoshiro256x8::seed_from_u64(1))?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct Posterior<P, F> {
    prior: P,
    ln_likelihood: F,
    ln_bound: f64,
    budget: u64,
}

impl<P, F> Posterior<P, F> {
    /// `ln_bound` is the log-likelihood at its maximum, or more.
    ///
    /// # Errors
    /// When `ln_bound` is not finite.
    pub fn new<T>(prior: P, ln_likelihood: F, ln_bound: f64) -> Result<Self, Error>
    where
        P: Distribution<T>,
        F: Fn(&T) -> f64,
    {
        Check("posterior").finite("ln_bound", ln_bound)?;
        Ok(Self { prior, ln_likelihood, ln_bound, budget: DEFAULT_BUDGET })
    }

    /// Maximises the likelihood of one parameter, as
    /// [`Rejection::with_found_bound`](crate::Rejection::with_found_bound) does its ratio.
    ///
    /// # Errors
    /// When the likelihood grows without limit, is NaN, or is zero everywhere.
    pub fn with_found_bound<V: Value>(prior: P, ln_likelihood: F) -> Result<Self, Error>
    where
        P: Univariate<Value = V>,
        F: Fn(&V) -> f64,
    {
        let ln_bound = highest(&prior, "log-likelihood", &|x| (ln_likelihood(&x), 0.0))?;
        Ok(Self { prior, ln_likelihood, ln_bound, budget: DEFAULT_BUDGET })
    }

    /// The logarithm of the bound on the likelihood.
    pub fn ln_bound(&self) -> f64 {
        self.ln_bound
    }

    #[inline]
    fn attempt<T, R: Rng + ?Sized>(&self, rng: &mut R) -> Result<Option<T>, SampleError<T>>
    where
        P: Distribution<T>,
        F: Fn(&T) -> f64,
    {
        let point = self.prior.sample(rng);
        let ln_likelihood = (self.ln_likelihood)(&point);
        judge(rng, point, ("log-likelihood", ln_likelihood), 0.0, self.ln_bound)
    }
}

rejection_sampler!(Posterior<P, F> where P: Distribution<T>, F: Fn(&T) -> f64);
debug_fields!(Posterior<P: Debug, F>: prior, ln_bound, budget);
