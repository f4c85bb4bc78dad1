//! Inversion of a mass function by sequential search (Devroye 1986, section III.2).

use buffon_core::transform;
use libm::exp;
use rand::Rng;

use super::debug_fields;
use crate::error::Check;
use crate::error::sample::{DEFAULT_BUDGET, LOGARITHM};
use crate::search::steps::level_for_sums;
use crate::special::saddle::ln_add_exp;
use crate::{BulkSample, Density, Distribution, Error, InvalidProbability, SampleError};

/// How far from 1 the rounding of a mass function may leave its sum.
const SUM_ROUNDING: f64 = 1e-9;

/// Draws from a mass function on all the counts, by adding up its terms from 0. It needs no memory,
/// and a draw of k takes k + 1 calls.
///
/// A draw fails if a term is NaN, if the terms sum to more than 1, or if they have not reached the
/// uniform within the budget.
///
/// ```
/// use buffon_dist::SequentialSearch;
///
/// let poisson = SequentialSearch::new(|k| k as f64 * 4f64.ln() - 4.0 - libm::lgamma(k as f64 + 1.0));
/// assert_eq!(poisson.quantile(0.324), Ok(3));
/// ```
#[derive(Clone, Copy)]
pub struct SequentialSearch<F> {
    ln_pmf: F,
    budget: u64,
}

impl<F: Fn(u64) -> f64> SequentialSearch<F> {
    /// From the logarithm of a mass function that sums to 1. For one on finitely many counts that
    /// need not, see [`FiniteSearch`].
    pub fn new(ln_pmf: F) -> Self {
        Self { ln_pmf, budget: DEFAULT_BUDGET }
    }

    /// Allows this many terms for a draw, in place of ten million.
    #[must_use]
    pub fn with_budget(self, budget: u64) -> Self {
        Self { budget, ..self }
    }

    /// The least count at which the sum of the masses is positive and at least `p`.
    ///
    /// # Errors
    /// As a draw does, and when `p` is no probability.
    pub fn quantile(&self, p: f64) -> Result<u64, SampleError<u64>> {
        let refuse = |name, point, value, allowed| {
            Err(SampleError::Function { name, point, value, allowed })
        };
        if InvalidProbability::check(p).is_err() {
            return refuse("probability for the search", 0, p, "between 0 and 1");
        }
        let (level, mut sum) = (level_for_sums(p), 0.0);
        for k in 0..self.budget {
            let (ln_mass, before) = ((self.ln_pmf)(k), sum);
            sum += exp(ln_mass);
            if ln_mass.is_nan() {
                return refuse("log-mass", k, ln_mass, LOGARITHM);
            } else if sum > 1.0 + SUM_ROUNDING {
                return refuse("sum of the masses", k, sum, "at most 1");
            }
            let stalled = sum == before && ln_mass.is_finite() && sum > 1.0 - SUM_ROUNDING;
            if (sum >= level && sum > 0.0) || stalled {
                return Ok(k);
            }
        }
        Err(SampleError::Exhausted { attempts: self.budget })
    }
}

impl<F: Fn(u64) -> f64> Distribution<Result<u64, SampleError<u64>>> for SequentialSearch<F> {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<u64, SampleError<u64>> {
        self.quantile(transform::uniform_open(rng))
    }
}

debug_fields!(SequentialSearch<F>: budget);

/// Draws an index below `count`, with probability in proportion to a weight that a function gives.
/// It needs no memory, and a draw of k takes k + 1 calls.
///
/// ```
/// use buffon_core::{SeedableRng, Xoshiro256x8};
/// use buffon_dist::{Distribution, FiniteSearch};
///
/// let (names, weights) = (["red", "green", "blue"], [5.0_f64, 0.0, 2.0]);
/// let colour = FiniteSearch::new(3, |i| weights[i as usize].ln())?.map(|i| names[i as usize]);
/// assert_ne!(colour.sample(&mut Xoshiro256x8::seed_from_u64(1)), "green");
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct FiniteSearch<F> {
    ln_weight: F,
    /// The last index of positive weight.
    last: u64,
    /// The largest logarithm, and that of the total over the largest weight.
    ln_total: [f64; 2],
}

impl<F: Fn(u64) -> f64> FiniteSearch<F> {
    /// From the logarithm of each index's weight. The weights need not sum to 1.
    ///
    /// # Errors
    /// When `count` is above 2³², a logarithm is NaN or positive infinity, or none is finite.
    pub fn new(count: u64, ln_weight: F) -> Result<Self, Error> {
        Check("finite search").count(count <= 1 << 32, "count", count, "at most 2^32")?;
        let (mut last, mut largest, mut ln_sum) = (None, f64::MIN, f64::NEG_INFINITY);
        for k in 0..count {
            let ln = Error::check_logarithm("log-weight", k as f64, ln_weight(k))?;
            if ln > f64::NEG_INFINITY {
                let top = largest.max(ln);
                (last, largest, ln_sum) =
                    (Some(k), top, ln_add_exp(ln_sum + (largest - top), ln - top));
            }
        }
        Ok(Self { ln_weight, last: last.ok_or(Error::NoMass)?, ln_total: [largest, ln_sum] })
    }

    /// The logarithm of the sum of the weights.
    pub fn ln_normaliser(&self) -> f64 {
        self.ln_total[0] + self.ln_total[1]
    }

    /// The least index at which the sum of the probabilities is positive and at least `p`.
    ///
    /// # Errors
    /// When `p` is NaN or outside [0, 1].
    pub fn quantile(&self, p: f64) -> Result<u64, InvalidProbability> {
        Ok(self.index_at(level_for_sums(InvalidProbability::check(p)?)))
    }

    fn index_at(&self, p: f64) -> u64 {
        let mut sum = 0.0;
        let reaches = |k: &u64| {
            sum += exp(self.ln_density(k));
            sum >= p && sum > 0.0
        };
        (0..self.last).find(reaches).unwrap_or(self.last)
    }
}

impl<F: Fn(u64) -> f64> Distribution<u64> for FiniteSearch<F> {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        self.index_at(transform::uniform_open(rng))
    }
}

impl<F: Fn(u64) -> f64> BulkSample<u64> for FiniteSearch<F> {}

impl<F: Fn(u64) -> f64> Density<u64> for FiniteSearch<F> {
    fn ln_density(&self, &k: &u64) -> f64 {
        if k > self.last {
            return f64::NEG_INFINITY;
        }
        (self.ln_weight)(k) - self.ln_total[0] - self.ln_total[1]
    }
}

debug_fields!(FiniteSearch<F>: last);
