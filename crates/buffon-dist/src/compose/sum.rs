//! Sums and other functions of independent draws.

use core::fmt::Debug;

use rand::Rng;

use crate::custom::debug_fields;
use crate::error::Check;
use crate::{BulkSample, Distribution, Error, Value};

/// The sum of independent draws from one distribution. It has no density of its own.
///
/// A sum beyond the range of its type becomes the nearest value in range.
///
/// ```
/// use buffon_core::{SeedableRng, Xoshiro256x8};
/// use buffon_dist::{DiscreteUniform, Distribution, Sum};
///
/// let three_dice = Sum::new(DiscreteUniform::new(1, 6)?, 3)?;
/// assert!((3..=18).contains(&three_dice.sample(&mut Xoshiro256x8::seed_from_u64(1))));
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sum<D> {
    term: D,
    count: u32,
}

impl<D> Sum<D> {
    /// Adds `count` draws from `term`, in time linear in `count`.
    ///
    /// # Errors
    /// When `count` is 0.
    pub fn new(term: D, count: u32) -> Result<Self, Error> {
        Check("sum").count(count > 0, "count", 0, "at least 1")?;
        Ok(Self { term, count })
    }
}

impl<V: Value, D: Distribution<V>> Distribution<V> for Sum<D> {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> V {
        let first = self.term.sample(rng);
        (1..self.count).fold(first, |sum, _| sum.plus(self.term.sample(rng)))
    }
}

impl<V: Value, D: BulkSample<V>> BulkSample<V> for Sum<D> {
    fn fill<R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [V]) {
        fill_folded(&self.term, self.count.into(), rng, out, V::plus);
    }
}

/// Fills each slot with `count` draws, joined by `join`.
pub(super) fn fill_folded<V: Value, R: Rng + ?Sized>(
    distribution: &impl BulkSample<V>,
    count: u64,
    rng: &mut R,
    out: &mut [V],
    join: impl Fn(V, V) -> V,
) {
    // Small, since the inner `fill` needs most of a microcontroller's allowance of stack.
    let mut others = [V::nearest(0.0); 64];
    for block in out.chunks_mut(others.len()) {
        distribution.fill(rng, block);
        for _ in 1..count {
            distribution.fill(rng, &mut others[..block.len()]);
            block.iter_mut().zip(&others).for_each(|(slot, &other)| *slot = join(*slot, other));
        }
    }
}

/// A function of one draw from each of two distributions, such as their sum, maximum or minimum.
///
/// ```
/// use buffon_core::{SeedableRng, Xoshiro256x8};
/// use buffon_dist::{Combined, Distribution, Exponential, Weibull};
///
/// let first_failure = Combined::new(Exponential::new(0.1)?, Weibull::new(2.0, 8.0)?, f64::min);
/// assert!(first_failure.sample(&mut Xoshiro256x8::seed_from_u64(1)) > 0.0);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Combined<A, B, F> {
    first: A,
    second: B,
    join: F,
}

impl<A, B, F> Combined<A, B, F> {
    /// Applies `join` to independent draws from `first` and `second`.
    pub fn new<T>(first: A, second: B, join: F) -> Self
    where
        A: Distribution<T>,
        B: Distribution<T>,
        F: Fn(T, T) -> T,
    {
        Self { first, second, join }
    }
}

impl<T, A: Distribution<T>, B: Distribution<T>, F: Fn(T, T) -> T> Distribution<T>
    for Combined<A, B, F>
{
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> T {
        (self.join)(self.first.sample(rng), self.second.sample(rng))
    }
}

impl<T, A: Distribution<T>, B: Distribution<T>, F: Fn(T, T) -> T> BulkSample<T>
    for Combined<A, B, F>
{
}

debug_fields!(Combined<A: Debug, B: Debug, F>: first, second);
