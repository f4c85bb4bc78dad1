//! The categorical distribution on the indices of a list of weights.

use alloc::vec::Vec;
use core::borrow::Borrow;
use core::ops::RangeInclusive;

use buffon_core::lanes::fill_words;
use rand::Rng;

use crate::error::Check;
use crate::family::{discrete, sampler};
use crate::law::{DiscreteLaw, Moments};
use crate::sampling::alias::{self, AliasTable};
use crate::sampling::block::BLOCK;
use crate::special::saddle::ln_ratio;
use crate::tails::{Level, Tails};
use crate::{Error, weights};

/// Running sums are kept for groups of this many weights.
const GROUP: usize = 32;

/// The indices 0, 1, 2, ... with probabilities in proportion to their weights. For outcomes of
/// another type, see [`CategoricalOf`](crate::CategoricalOf).
///
/// Building takes linear time, and a draw constant time, by the alias method (Walker 1977). An index
/// of weight zero is never drawn; other probabilities are resolved to about 2⁻⁶².
///
/// ```
/// let die = buffon_dist::Categorical::new([1.0, 1.0, 2.0])?;
/// assert_eq!(die.cdf(1), 0.5);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Saved")
)]
pub struct Categorical {
    weights: Vec<f64>,
    /// The weight before each group, and last the total.
    #[cfg_attr(feature = "serde", serde(skip))]
    before: Vec<f64>,
    /// The weight after each group.
    #[cfg_attr(feature = "serde", serde(skip))]
    after: Vec<f64>,
    #[cfg_attr(feature = "serde", serde(skip))]
    bounds: RangeInclusive<u64>,
    #[cfg_attr(feature = "serde", serde(skip))]
    columns: Vec<u64>,
}

impl Categorical {
    /// The weights need not sum to 1. They may be given by value or by reference.
    ///
    /// # Errors
    /// When a weight is negative, infinite or NaN, or none is positive.
    pub fn new(weights: impl IntoIterator<Item: Borrow<f64>>) -> Result<Self, Error> {
        Self::from_vec(weights::checked(weights)?)
    }

    /// From the logarithms of the weights, which may all be far beyond the range of `exp`.
    ///
    /// # Errors
    /// When a logarithm is NaN or positive infinity, or none is finite.
    pub fn from_ln_weights(
        ln_weights: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Result<Self, Error> {
        Self::from_vec(weights::from_logarithms(ln_weights)?)
    }

    /// The distribution given that `event` holds of the index, by renormalising.
    ///
    /// # Errors
    /// When the event has no mass.
    pub fn given(&self, event: impl Fn(u64) -> bool) -> Result<Self, Error> {
        let kept =
            self.weights.iter().zip(0..).map(|(&weight, k)| if event(k) { weight } else { 0.0 });
        Self::from_vec(kept.collect()).map_err(|_| Error::NoMass)
    }

    /// The weights, up to a common factor.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    fn from_vec(mut weights: Vec<f64>) -> Result<Self, Error> {
        let positive = |weight: &f64| *weight > 0.0;
        let ends = weights.iter().position(positive).zip(weights.iter().rposition(positive));
        Check("categorical").count(
            ends.is_some(),
            "the number of positive weights",
            0,
            "at least 1",
        )?;
        let (first, last) = ends.unwrap_or_default();

        let before = running_sums(weights.chunks(GROUP).map(|group| group.iter().sum()));
        let total = before[before.len() - 1];
        if !(1e-280..1e300).contains(&total) {
            // A power of two changes no ratio, and brings the sum and its reciprocal into range.
            let factor = libm::ldexp(1.0, if total < 1.0 { 200 } else { -100 });
            weights.iter_mut().for_each(|weight| *weight *= factor);
            return Self::from_vec(weights);
        }
        let mut after =
            running_sums(weights.chunks(GROUP).rev().map(|group| group.iter().rev().sum()));
        after.pop();
        after.reverse();

        let scale = weights.len() as f64 / total;
        let mut columns: Vec<u64> =
            weights.iter().map(|weight| (weight.abs() * scale).to_bits()).collect();
        alias::build(&mut columns);
        Ok(Self { weights, before, after, bounds: first as u64..=last as u64, columns })
    }

    /// Refuses a list that does not have one entry for each weight.
    pub(crate) fn check_one_each(
        &self,
        family: &'static str,
        name: &'static str,
        count: usize,
    ) -> Result<(), Error> {
        Check(family).count(count == self.weights.len(), name, count as u64, "that of the weights")
    }

    pub(crate) fn total(&self) -> f64 {
        self.before[self.before.len() - 1]
    }

    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        AliasTable::new(&self.columns).pick(rng.next_u64())
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [u64]) {
        let table = AliasTable::new(&self.columns);
        for block in out.chunks_mut(2 * BLOCK) {
            fill_words(rng, block);
            block.iter_mut().for_each(|slot| *slot = table.pick(*slot));
        }
    }
}

/// 0, then the sum after each term.
fn running_sums(terms: impl ExactSizeIterator<Item = f64>) -> Vec<f64> {
    let mut sums = Vec::with_capacity(terms.len() + 1);
    sums.push(0.0);
    sums.extend(terms.scan(0.0, |sum, term| {
        *sum += term;
        Some(*sum)
    }));
    sums
}

discrete!(Categorical);
sampler!(Categorical => u64);

impl DiscreteLaw for Categorical {
    fn bounds(&self) -> RangeInclusive<u64> {
        self.bounds.clone()
    }

    fn ln_mass_within(&self, k: u64) -> f64 {
        ln_ratio(self.weights[k as usize], self.total())
    }

    fn tails_within(&self, k: u64) -> Tails {
        let (k, group) = (k as usize, k as usize / GROUP);
        let end = self.weights.len().min((group + 1) * GROUP);
        let below = self.before[group] + self.weights[group * GROUP..=k].iter().sum::<f64>();
        let above = self.after[group] + self.weights[k + 1..end].iter().rev().sum::<f64>();
        Tails::shares(below, above, self.total())
    }

    /// That of a running sum, which equal weights such as 0.1 push steadily one way.
    fn rounding(&self) -> f64 {
        0.5 * f64::EPSILON * (self.weights.len().min(GROUP) + self.before.len()) as f64
    }

    fn moments(&self) -> Moments {
        let expect = |f: &dyn Fn(f64) -> f64| {
            let terms = self
                .weights
                .iter()
                .enumerate()
                .map(|(k, weight)| weight / self.total() * f(k as f64));
            terms.sum::<f64>()
        };
        let mean = expect(&|k| k);
        (Some(mean), Some(expect(&|k| (k - mean) * (k - mean))))
    }

    fn guess(&self, _: Level) -> u64 {
        0
    }
}

impl core::fmt::Debug for Categorical {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Categorical").field("weights", &self.weights).finish()
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Saved {
    weights: Vec<f64>,
}

#[cfg(feature = "serde")]
impl TryFrom<Saved> for Categorical {
    type Error = Error;

    fn try_from(saved: Saved) -> Result<Self, Error> {
        Self::new(saved.weights)
    }
}
