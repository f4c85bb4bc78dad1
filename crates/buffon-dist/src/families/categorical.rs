//! The categorical distribution on the indices of a list of weights.

use alloc::vec::Vec;
use core::borrow::Borrow;

use super::prelude::*;
use crate::catalogue::{Arguments, Family, Listed, Number};
use crate::flash::CategoricalTable;
use crate::law::face::{functions, sampler};
use crate::law::tail_by_either_path;
use crate::variates::alias::{self, AliasTable};
use crate::variates::weights;

/// Weights are summed in groups of this many, which keeps the rounding small.
const GROUP: usize = 32;
/// A longer list keeps no sum for each weight, since the memory would slow its building.
const MOST_TABLED: usize = 1 << 16;

/// The indices 0, 1, 2, ... with probabilities in proportion to their weights. For outcomes of
/// another type, see [`CategoricalOf`](crate::CategoricalOf); for whole-number weights and `usize`
/// indices, [`WeightedIndex`](crate::WeightedIndex).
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
    #[cfg_attr(feature = "serde", serde(skip))]
    total: f64,
    /// The weight before each group.
    #[cfg_attr(feature = "serde", serde(skip))]
    before: Vec<f64>,
    /// The share up to each index, unless there are too many.
    #[cfg_attr(feature = "serde", serde(skip))]
    up_to: Vec<f64>,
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

    /// The alias table as words, from which a [`CategoricalTable`] draws without a heap.
    pub fn to_words(&self) -> Vec<u64> {
        CategoricalTable::words(&self.columns)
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

        let mut before = running_sums(weights.chunks(GROUP).map(|group| group.iter().sum()));
        let total = before.pop().unwrap_or_default();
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

        let mut up_to = if weights.len() <= MOST_TABLED { weights.clone() } else { Vec::new() };
        for (group, before) in up_to.chunks_mut(GROUP).zip(&before) {
            let mut within = 0.0;
            for share in group {
                within += *share;
                *share = before + within;
            }
        }
        // Apart from the sums, the divisions run in lanes.
        up_to.iter_mut().for_each(|share| *share = (*share / total).min(1.0));
        up_to.iter_mut().skip(last).for_each(|share| *share = 1.0);

        let scale = weights.len() as f64 / total;
        let mut columns: Vec<u64> =
            weights.iter().map(|weight| (weight.abs() * scale).to_bits()).collect();
        alias::build(&mut columns);
        Ok(Self {
            weights,
            total,
            before,
            up_to,
            after,
            bounds: first as u64..=last as u64,
            columns,
        })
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

    #[inline]
    pub(crate) fn total(&self) -> f64 {
        self.total
    }

    /// The weight of the indices above k. It cannot panic, so it costs nothing where it is not read.
    #[inline(always)]
    fn beyond(&self, k: usize) -> f64 {
        let end = self.weights.len().min((k / GROUP + 1) * GROUP);
        let in_group = self.weights.get(k + 1..end).unwrap_or_default();
        self.after.get(k / GROUP).unwrap_or(&0.0) + in_group.iter().rev().sum::<f64>()
    }

    fn expect(&self, f: &dyn Fn(f64, f64) -> f64) -> f64 {
        let shares = self.weights.iter().map(|weight| weight / self.total()).enumerate();
        shares.filter(|&(_, share)| share > 0.0).map(|(k, share)| share * f(k as f64, share)).sum()
    }
}

impl Sampler<u64> for Categorical {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        AliasTable::new(&self.columns).pick(rng.next_u64())
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [u64]) {
        AliasTable::new(&self.columns).fill(rng, out);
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

functions!(Categorical: Discrete);
sampler!(Categorical => u64);

impl Listed for Categorical {
    const ENTRY: Family = Family {
        takes_list: true,
        drawn_by: "an alias table",
        cases: "1 2 3 4; 0 5 0 1e-3 1 0; 1e308 1e308 3e307; 1 1 1",
        ..Family::new::<Self, _>("categorical", "Categorical", &["weight"])
    };

    fn from_arguments(given: Arguments<'_>) -> Result<Self, Error> {
        Self::new(given.reals())
    }

    fn arguments(&self) -> Vec<Number> {
        self.weights.iter().map(|&x| x.into()).collect()
    }
}

impl DensityLaw for Categorical {
    fn ln_density_within(&self, k: u64) -> f64 {
        ln_ratio(self.weights[k as usize], self.total())
    }

    #[inline(always)]
    fn short_ln_density(&self, k: u64) -> f64 {
        let share = self.weights[k as usize] / self.total();
        short::ln(only_if(share < 0.9, share))
    }
}

impl Law for Categorical {
    type Point = u64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<u64> {
        self.bounds.clone()
    }

    fn tails_within(&self, k: u64) -> Tails {
        let (k, group) = (k as usize, k as usize / GROUP);
        let below = self.before[group] + self.weights[group * GROUP..=k].iter().sum::<f64>();
        Tails::shares(below, self.beyond(k), self.total())
    }

    /// That of a running sum, which equal weights such as 0.1 push steadily one way.
    fn rounding(&self) -> f64 {
        0.5 * f64::EPSILON * (self.weights.len().min(GROUP) + self.after.len() + 1) as f64
    }

    fn moments(&self) -> Moments {
        let mean = self.expect(&|k, _| k);
        (Some(mean), Some(self.expect(&|k, _| (k - mean) * (k - mean))))
    }

    fn invert(&self, level: Level) -> u64 {
        (GROUP * self.before.partition_point(|&sum| sum < level.get(Side::Lower) * self.total()))
            as u64
    }

    fn likeliest(&self) -> Option<u64> {
        self.weights.iter().zip(0..).max_by(|a, b| a.0.total_cmp(b.0)).map(|(_, k)| k)
    }

    fn higher_moments(&self) -> Moments {
        let mean = self.expect(&|k, _| k);
        shape_from(powers(|f| self.expect(&|k, _| f(k - mean))))
    }

    fn mean_surprise(&self) -> Option<f64> {
        Some(self.expect(&|_, share| -log(share)))
    }

    #[inline(always)]
    fn short_split(&self, k: u64) -> Split {
        let below = *self.up_to.get(k as usize).unwrap_or(&f64::NAN);
        Split { below, above: self.beyond(k as usize) / self.total() }
    }

    #[inline(always)]
    fn tail(&self, side: Side, k: u64) -> f64 {
        match usize::try_from(k).ok().and_then(|k| self.up_to.get(k)) {
            Some(&share) if side == Side::Lower => share,
            _ => tail_by_either_path(self, side, k),
        }
    }

    #[inline(always)]
    fn short_quantile(&self, level: Split) -> f64 {
        let k = self.up_to.partition_point(|&share| share < level.below - 1e-9);
        only_if(self.up_to.get(k).is_some_and(|&share| share > level.below + 1e-9), k as f64)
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
