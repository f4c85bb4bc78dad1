//! The multinomial distribution.

use buffon_dist::Binomial;
use nalgebra::allocator::Allocator;
use nalgebra::{DefaultAllocator, Dim, OVector, U1};
use rand::Rng;

use crate::{BulkSample, Density, Distribution, Error};

/// How often each outcome comes up in n independent trials.
///
/// Each count is a binomial draw given those before it (Davis 1993), so a draw takes time in
/// proportion to the number of outcomes, whatever n is.
///
/// ```
/// use buffon_core::{SeedableRng, Xoshiro256x8};
/// use buffon_multivariate::nalgebra::Vector3;
/// use buffon_multivariate::{Distribution, Multinomial};
///
/// let votes = Multinomial::new(1000, Vector3::new(5.0, 3.0, 2.0))?;
/// assert_eq!(votes.sample(&mut Xoshiro256x8::seed_from_u64(1)).sum(), 1000);
/// # Ok::<(), buffon_multivariate::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Multinomial<D: Dim>
where
    DefaultAllocator: Allocator<D>,
{
    n: u64,
    weights: OVector<f64, D>,
    /// The weight of the outcomes after each.
    after: OVector<f64, D>,
}

impl<D: Dim> Multinomial<D>
where
    DefaultAllocator: Allocator<D>,
{
    /// With `n` trials. The weights need not sum to 1.
    ///
    /// # Errors
    /// When a weight is negative, above 1e280 or NaN, or none is positive.
    pub fn new(n: u64, weights: OVector<f64, D>) -> Result<Self, Error> {
        let holds = |weight| (0.0..=1e280).contains(&weight);
        Error::check_vector("weight", weights.as_slice(), "from 0 to 1e280", holds)?;
        let (mut after, mut total) = (weights.clone(), 0.0);
        for slot in after.as_mut_slice().iter_mut().rev() {
            (*slot, total) = (total, total + *slot);
        }
        if total == 0.0 {
            return Err(buffon_dist::Error::NoMass.into());
        }
        Ok(Self { n, weights, after })
    }

    /// The number of trials.
    pub fn n(&self) -> u64 {
        self.n
    }

    /// The weights, as they were given.
    pub fn weights(&self) -> &OVector<f64, D> {
        &self.weights
    }

    /// The mean.
    pub fn mean(&self) -> OVector<f64, D> {
        self.weights.map(|weight| weight / (self.weights[0] + self.after[0]) * self.n as f64)
    }

    /// The logarithm of the probability of these counts.
    pub fn ln_pmf(&self, counts: &OVector<u64, D>) -> f64 {
        self.ln_density(counts)
    }

    /// The probability of these counts.
    pub fn pmf(&self, counts: &OVector<u64, D>) -> f64 {
        libm::exp(self.ln_density(counts))
    }

    /// How `left` trials split between outcome i and the later ones: the rarer side's count, which
    /// keeps a tiny probability exact, and whether that side is outcome i.
    fn split(&self, i: usize, left: u64) -> (Binomial, bool) {
        let (own, later) = (self.weights[i], self.after[i]);
        let p = if own + later > 0.0 { own.min(later) / (own + later) } else { 0.0 };
        (Binomial::new(left, p).expect("a share is a probability"), own <= later)
    }
}

impl<D: Dim> Distribution<OVector<u64, D>> for Multinomial<D>
where
    DefaultAllocator: Allocator<D>,
{
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> OVector<u64, D> {
        let mut counts = OVector::from_element_generic(self.weights.shape_generic().0, U1, 0);
        let mut left = self.n;
        for (i, count) in counts.iter_mut().enumerate() {
            if left == 0 {
                break;
            }
            let (rarer, is_own) = self.split(i, left);
            *count = if is_own { rarer.sample(rng) } else { left - rarer.sample(rng) };
            left -= *count;
        }
        counts
    }
}

impl<D: Dim> BulkSample<OVector<u64, D>> for Multinomial<D> where DefaultAllocator: Allocator<D> {}

impl<D: Dim> Density<OVector<u64, D>> for Multinomial<D>
where
    DefaultAllocator: Allocator<D>,
{
    fn ln_density(&self, counts: &OVector<u64, D>) -> f64 {
        if counts.len() != self.weights.len() {
            return f64::NAN;
        }
        let (mut left, mut sum) = (self.n, 0.0);
        for (i, &count) in counts.iter().enumerate() {
            let Some(rest) = left.checked_sub(count) else { return f64::NEG_INFINITY };
            let (rarer, is_own) = self.split(i, left);
            sum += rarer.ln_pmf(if is_own { count } else { rest });
            left = rest;
        }
        sum
    }
}
