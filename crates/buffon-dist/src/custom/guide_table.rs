//! Inversion of a list of weights by indexed search (Chen and Asau 1974).

use alloc::vec::Vec;
use core::borrow::Borrow;

use buffon_core::transform;
use rand::Rng;

use crate::law::face::sampler;
use crate::search::steps::level_for_sums;
use crate::special::saddle::ln_ratio;
use crate::variates::source::Sampler;
use crate::variates::weights;
use crate::{Density, Error, InvalidProbability};

/// Indices with probabilities in proportion to their weights, drawn by inversion in constant
/// expected time.
///
/// [`Categorical`](crate::Categorical), the alias method, draws faster. Here a draw rises with its
/// uniform, which antithetic, stratified and common random numbers need. Probabilities are resolved
/// to 2⁻⁵², and an index of weight zero is never drawn.
///
/// ```
/// let table = buffon_dist::GuideTable::new([1.0, 0.0, 3.0])?;
/// assert_eq!((table.quantile(0.25)?, table.quantile(0.26)?), (0, 2));
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct GuideTable {
    weights: Vec<f64>,
    total: f64,
    cumulative: Vec<f64>,
    /// Where the search starts, for each of a power of two of equal slices of (0, 1), and for 1.
    guide: Vec<usize>,
}

impl GuideTable {
    /// The weights need not sum to 1. Building takes linear time.
    ///
    /// # Errors
    /// When a weight is negative, infinite or NaN, or none is positive.
    pub fn new(weights: impl IntoIterator<Item: Borrow<f64>>) -> Result<Self, Error> {
        let mut weights = weights::checked(weights)?;
        let first = weights.iter().position(|&weight| weight > 0.0).ok_or(Error::NoMass)?;
        if weights.iter().sum::<f64>() > 1e300 {
            weights.iter_mut().for_each(|weight| *weight = libm::ldexp(*weight, -100));
        }
        let mut total = 0.0;
        let add = |weight: &f64| {
            total += weight;
            total
        };
        let mut cumulative: Vec<f64> = weights.iter().map(add).collect();
        cumulative.iter_mut().for_each(|sum| *sum /= total);

        let (slices, mut index) = ((2 * weights.len()).next_power_of_two(), first);
        let start = |slice: usize| {
            index = advance(&cumulative, index, slice as f64 / slices as f64);
            index
        };
        let guide = (0..=slices).map(start).collect();
        Ok(Self { weights, total, cumulative, guide })
    }

    /// From the logarithms of the weights, which may all be far beyond the range of `exp`.
    ///
    /// # Errors
    /// When a logarithm is NaN or positive infinity, or none is finite.
    pub fn from_ln_weights(
        ln_weights: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Result<Self, Error> {
        Self::new(weights::from_logarithms(ln_weights)?)
    }

    /// The least index at which the sum of the probabilities is positive and at least `p`.
    ///
    /// # Errors
    /// When `p` is NaN or outside [0, 1].
    pub fn quantile(&self, p: f64) -> Result<u64, InvalidProbability> {
        Ok(self.index_at(level_for_sums(InvalidProbability::check(p)?)))
    }

    #[inline]
    fn index_at(&self, p: f64) -> u64 {
        let slice = (p * (self.guide.len() - 1) as f64) as usize;
        advance(&self.cumulative, self.guide[slice], p) as u64
    }
}

impl Sampler<u64> for GuideTable {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        self.index_at(transform::uniform_open(rng))
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [u64]) {
        for block in out.chunks_mut(1024) {
            buffon_core::lanes::fill_words(rng, block);
            block
                .iter_mut()
                .for_each(|slot| *slot = self.index_at(transform::uniform_open_from_word(*slot)));
        }
    }
}

/// The last sum is exactly 1, which ends every search.
#[inline]
fn advance(cumulative: &[f64], mut index: usize, p: f64) -> usize {
    while cumulative[index] < p {
        index += 1;
    }
    index
}

sampler!(GuideTable => u64);

impl Density<u64> for GuideTable {
    fn ln_density(&self, &k: &u64) -> f64 {
        let weight = usize::try_from(k).ok().and_then(|k| self.weights.get(k));
        weight.map_or(f64::NEG_INFINITY, |&weight| ln_ratio(weight, self.total))
    }
}
