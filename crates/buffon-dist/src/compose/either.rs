//! One type for two distributions.

use rand::Rng;

use super::forward::forwarded;
use crate::{BulkSample, Continuous, Density, Discrete, Distribution, Univariate};

/// One of two distributions of the same kind of value, with each trait that both have. It lets a
/// mixture or a list hold different types, vectors too, without a heap.
///
/// ```
/// use buffon_dist::{Cauchy, Either, Normal, Univariate};
///
/// let both = [Either::Left(Normal::new(0.0, 1.0)?), Either::Right(Cauchy::new(0.0, 1.0)?)];
/// assert!(both[0].sf(5.0) < both[1].sf(5.0));
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Either<A, B> {
    /// The first type.
    Left(A),
    /// The second.
    Right(B),
}

macro_rules! each {
    ($either:expr, $inner:ident => $call:expr) => {
        match $either {
            Either::Left($inner) => $call,
            Either::Right($inner) => $call,
        }
    };
}

impl<T, A: Distribution<T>, B: Distribution<T>> Distribution<T> for Either<A, B> {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> T {
        each!(self, inner => inner.sample(rng))
    }
}

impl<T, A: BulkSample<T>, B: BulkSample<T>> BulkSample<T> for Either<A, B> {
    fn fill<R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [T]) {
        each!(self, inner => inner.fill(rng, out))
    }
}

forwarded!([T: ?Sized, A: Density<T>, B: Density<T>] Density<T> for Either<A, B>, by each);
forwarded!([A: Univariate, B: Univariate<Value = A::Value>] Univariate<A::Value> for Either<A, B>, by each);

impl<A: Continuous, B: Continuous> Continuous for Either<A, B> {
    fn ln_pdf(&self, x: f64) -> f64 {
        each!(self, inner => inner.ln_pdf(x))
    }
}

impl<A: Discrete, B: Discrete> Discrete for Either<A, B> {
    fn ln_pmf(&self, k: u64) -> f64 {
        each!(self, inner => inner.ln_pmf(k))
    }
}
