//! The traits over which generic code is written.

mod probability;
mod univariate;
pub(crate) mod value;

pub use probability::InvalidProbability;
use rand::Rng;
use rand::distr::Distribution;
pub use univariate::Univariate;

use crate::Error;
use crate::error::Check;

/// A distribution that draws a whole slice at a time.
pub trait BulkSample<T>: Distribution<T> {
    /// Fills `out` with independent draws.
    ///
    /// The result depends on the generator's state and on `out.len()` alone, never on the CPU.
    /// It need not equal repeated calls of `sample`.
    fn fill<R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [T]) {
        for slot in out {
            *slot = self.sample(rng);
        }
    }
}

/// A normalised density or mass function over any type: numbers, counts, vectors, your own.
///
/// This is what rejection sampling, importance sampling and independence proposals ask of a
/// proposal.
pub trait Density<T: ?Sized> {
    /// The logarithm of the density or mass at `x`; negative infinity outside the support.
    fn ln_density(&self, x: &T) -> f64;

    /// [`ln_density`](Self::ln_density) at each point, with the same bits.
    ///
    /// # Errors
    /// When the slices differ in length.
    fn ln_density_slice(&self, points: &[T], out: &mut [f64]) -> Result<(), Error>
    where
        T: Sized,
    {
        Check("ln_density_slice").room(points.len(), out.len())?;
        out.iter_mut().zip(points).for_each(|(slot, x)| *slot = self.ln_density(x));
        Ok(())
    }

    /// The sum of [`ln_density`](Self::ln_density) over the points: their log-likelihood.
    fn ln_density_sum(&self, points: &[T]) -> f64
    where
        T: Sized,
    {
        points.iter().fold(0.0, |sum, x| add_logarithms(sum, self.ln_density(x)))
    }
}

/// A distribution with a density on the real line.
pub trait Continuous: Univariate<Value = f64> {
    /// The logarithm of the density at `x`.
    fn ln_pdf(&self, x: f64) -> f64;

    /// The density at `x`.
    fn pdf(&self, x: f64) -> f64 {
        libm::exp(self.ln_pdf(x))
    }
}

/// A distribution on the counts.
pub trait Discrete: Univariate<Value = u64> {
    /// ln P(X = k).
    fn ln_pmf(&self, k: u64) -> f64;

    /// P(X = k).
    fn pmf(&self, k: u64) -> f64 {
        libm::exp(self.ln_pmf(k))
    }
}

/// The logarithm of a product of densities, in which an impossible point outweighs a pole.
#[inline]
pub(crate) fn add_logarithms(a: f64, b: f64) -> f64 {
    if a.is_infinite() && b == -a { f64::NEG_INFINITY } else { a + b }
}
