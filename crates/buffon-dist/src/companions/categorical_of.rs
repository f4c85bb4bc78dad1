//! The categorical distribution on outcomes of any type.

use alloc::vec::Vec;

use rand::Rng;

use crate::special::saddle::ln_ratio;
use crate::variates::block::BLOCK;
use crate::{BulkSample, Categorical, Density, Distribution, Error};

/// Outcomes of any type, with probabilities in proportion to their weights.
///
/// ```
/// use buffon_core::{SeedableRng, Xoshiro256x8};
/// use buffon_dist::{CategoricalOf, Distribution};
///
/// let weather = CategoricalOf::new([("sun", 3.0), ("rain", 1.0), ("snow", 0.0)])?;
/// assert_ne!(weather.sample(&mut Xoshiro256x8::seed_from_u64(1)), "snow");
/// assert_eq!(weather.pmf(&"rain"), 0.25);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Saved<T>")
)]
pub struct CategoricalOf<T> {
    outcomes: Vec<T>,
    indices: Categorical,
}

impl<T> CategoricalOf<T> {
    /// From pairs of an outcome and its weight. An outcome may appear more than once.
    ///
    /// # Errors
    /// When a weight is negative, infinite or NaN, or none is positive.
    pub fn new(pairs: impl IntoIterator<Item = (T, f64)>) -> Result<Self, Error> {
        let (outcomes, weights): (Vec<T>, Vec<f64>) = pairs.into_iter().unzip();
        Self::from_parts(outcomes, Categorical::new(weights)?)
    }

    /// Gives each index of `indices` its outcome.
    ///
    /// # Errors
    /// Unless there is one outcome for each weight.
    pub fn from_parts(outcomes: Vec<T>, indices: Categorical) -> Result<Self, Error> {
        indices.check_one_each("categorical", "the number of outcomes", outcomes.len())?;
        Ok(Self { outcomes, indices })
    }

    /// From pairs of an outcome and the logarithm of its weight.
    ///
    /// # Errors
    /// When a logarithm is NaN or positive infinity, or none is finite.
    pub fn from_ln_weights(pairs: impl IntoIterator<Item = (T, f64)>) -> Result<Self, Error> {
        let (outcomes, ln_weights): (Vec<T>, Vec<f64>) = pairs.into_iter().unzip();
        Self::from_parts(outcomes, Categorical::from_ln_weights(ln_weights)?)
    }

    /// The distribution given that `event` holds, by renormalising.
    ///
    /// # Errors
    /// When the event has no mass.
    pub fn given(&self, event: impl Fn(&T) -> bool) -> Result<Self, Error>
    where
        T: Clone,
    {
        let indices = self.indices.given(|index| event(&self.outcomes[index as usize]))?;
        Ok(Self { outcomes: self.outcomes.clone(), indices })
    }

    /// The outcomes, in the order given.
    pub fn outcomes(&self) -> &[T] {
        &self.outcomes
    }

    /// The distribution of an outcome's index, which has tails, quantiles and moments.
    pub fn indices(&self) -> &Categorical {
        &self.indices
    }

    /// A draw that is borrowed, not cloned.
    pub fn sample_ref<R: Rng + ?Sized>(&self, rng: &mut R) -> &T {
        &self.outcomes[self.indices.sample(rng) as usize]
    }
}

impl<T: PartialEq> CategoricalOf<T> {
    /// The probability of `outcome`, in time linear in the number of outcomes.
    pub fn pmf(&self, outcome: &T) -> f64 {
        self.weight_of(outcome) / self.indices.total()
    }

    /// The logarithm of [`pmf`](Self::pmf).
    pub fn ln_pmf(&self, outcome: &T) -> f64 {
        ln_ratio(self.weight_of(outcome), self.indices.total())
    }

    fn weight_of(&self, outcome: &T) -> f64 {
        let pairs = self.outcomes.iter().zip(self.indices.weights());
        pairs.filter(|(other, _)| *other == outcome).fold(0.0, |sum, (_, weight)| sum + weight)
    }
}

impl<T: Clone> Distribution<T> for CategoricalOf<T> {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> T {
        self.sample_ref(rng).clone()
    }
}

impl<T: Clone> BulkSample<T> for CategoricalOf<T> {
    fn fill<R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [T]) {
        let mut indices = [0; BLOCK];
        for block in out.chunks_mut(BLOCK) {
            self.indices.fill(rng, &mut indices[..block.len()]);
            for (slot, &index) in block.iter_mut().zip(&indices) {
                slot.clone_from(&self.outcomes[index as usize]);
            }
        }
    }
}

impl<T: PartialEq> Density<T> for CategoricalOf<T> {
    fn ln_density(&self, outcome: &T) -> f64 {
        self.ln_pmf(outcome)
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Saved<T> {
    outcomes: Vec<T>,
    indices: Categorical,
}

#[cfg(feature = "serde")]
impl<T> TryFrom<Saved<T>> for CategoricalOf<T> {
    type Error = Error;

    fn try_from(saved: Saved<T>) -> Result<Self, Error> {
        Self::from_parts(saved.outcomes, saved.indices)
    }
}
