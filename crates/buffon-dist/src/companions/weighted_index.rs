//! The categorical distribution, for indexing a slice.

use rand::Rng;

use crate::law::face::sampler;
use crate::variates::block::BLOCK;
use crate::variates::source::Sampler;
use crate::{Categorical, Density, Error};

/// A number that can serve as a weight: a primitive integer or float, or a reference to one.
pub trait Weight {
    /// The nearest float.
    fn to_weight(&self) -> f64;
}

macro_rules! weights {
    ($($number:ty)+) => {$(
        impl Weight for $number {
            #[inline]
            fn to_weight(&self) -> f64 {
                *self as f64
            }
        }
    )+};
}

weights!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize f32 f64);

impl<W: Weight> Weight for &W {
    #[inline]
    fn to_weight(&self) -> f64 {
        W::to_weight(self)
    }
}

/// A [`Categorical`] whose weights may be whole numbers, and whose draws are `usize`.
///
/// ```
/// use buffon_core::{SeedableRng, Xoshiro256x8};
/// use buffon_dist::{Distribution, WeightedIndex};
///
/// let (weather, days) = (["sun", "rain", "snow"], [30, 10, 0]);
/// let index = WeightedIndex::new(&days)?;
/// assert_ne!(weather[index.sample(&mut Xoshiro256x8::seed_from_u64(1))], "snow");
/// assert_eq!(index.categorical().cdf(0), 0.75);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct WeightedIndex(Categorical);

impl WeightedIndex {
    /// The weights need not sum to 1.
    ///
    /// # Errors
    /// When a weight is negative, infinite or NaN, or none is positive.
    pub fn new(weights: impl IntoIterator<Item: Weight>) -> Result<Self, Error> {
        Categorical::new(weights.into_iter().map(|weight| weight.to_weight())).map(Self)
    }

    /// The same distribution, with all of its functions.
    pub fn categorical(&self) -> &Categorical {
        &self.0
    }
}

impl From<Categorical> for WeightedIndex {
    fn from(categorical: Categorical) -> Self {
        Self(categorical)
    }
}

impl Sampler<usize> for WeightedIndex {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> usize {
        self.0.draw(rng) as usize
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [usize]) {
        let mut indices = [0; BLOCK];
        for block in out.chunks_mut(BLOCK) {
            self.0.draw_all(rng, &mut indices[..block.len()]);
            block.iter_mut().zip(indices).for_each(|(slot, index)| *slot = index as usize);
        }
    }
}

sampler!(WeightedIndex => usize);

impl Density<usize> for WeightedIndex {
    fn ln_density(&self, &index: &usize) -> f64 {
        self.0.ln_pmf(index as u64)
    }
}
