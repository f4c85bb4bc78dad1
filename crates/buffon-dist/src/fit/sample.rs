//! Weighted observations, and the summaries that a search starts from.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::cell::OnceCell;

use buffon_core::dispatch;
use buffon_core::math::{self, sqrt};

use crate::law::slices::sum_in_lanes;
use crate::variates::block::{BLOCK, at_least, at_most, map_each, map_pairs};

/// So many observations are enough for a rough quantile.
const THINNED: usize = 1024;

pub(crate) struct Sample<'a> {
    pub values: Cow<'a, [f64]>,
    /// Positive, and in units of observations.
    pub weights: Option<Vec<f64>>,
    /// The sum of the weights.
    pub size: f64,
    pub low: f64,
    pub high: f64,
    /// NaN if a value is not finite.
    pub mean: f64,
    sd: OnceCell<f64>,
    sorted: OnceCell<Vec<(f64, f64)>>,
}

impl<'a> Sample<'a> {
    /// There must be a value.
    pub(super) fn new(values: Cow<'a, [f64]>, weights: Option<Vec<f64>>) -> Self {
        let (first, [low, high, excess]) = (values[0], scan(&values));
        let size = weights.as_deref().map_or(values.len() as f64, sum_in_lanes);
        let (mean, sd, sorted) = (first + excess / size, OnceCell::new(), OnceCell::new());
        let mut sample = Self { values, weights, size, low, high, mean, sd, sorted };
        if sample.weights.is_some() || !mean.is_finite() || !(mean - low > 0.01 * (first - low)) {
            // The quick sum took no weights, overflowed, or cancelled.
            let rise = sample.mean_of(
                #[inline(always)]
                move |x| 0.5 * x - 0.5 * low,
            );
            sample.mean = if rise.is_finite() { low + rise + rise } else { f64::NAN };
        }
        sample
    }

    /// The same sample with each value once.
    pub(super) fn tallied(&self) -> Sample<'static> {
        let (mut values, mut weights) = (Vec::new(), Vec::new());
        for (x, weight) in self.in_order() {
            match weights.last_mut() {
                Some(tied) if values.last() == Some(&x) => *tied += weight,
                _ => (values.push(x), weights.push(weight)).1,
            }
        }
        Sample::new(values.into(), Some(weights))
    }

    /// [`tallied`](Self::tallied), for whole numbers, which seldom need sorting.
    pub(super) fn tallied_counts(&self) -> Sample<'static> {
        if self.high - self.low > self.values.len() as f64 {
            return self.tallied();
        }
        let mut totals = alloc::vec![0.0; (self.high - self.low) as usize + 1];
        self.pairs().for_each(|(k, weight)| totals[(k - self.low) as usize] += weight);
        let seen = totals.into_iter().zip(0_u64..).filter(|&(total, _)| total > 0.0);
        let (weights, values): (_, Vec<_>) =
            seen.map(|(total, k)| (total, self.low + k as f64)).unzip();
        Sample::new(values.into(), Some(weights))
    }

    pub(super) fn pairs(&self) -> impl Iterator<Item = (f64, f64)> {
        let weights = self.weights.iter().flatten().copied().chain(core::iter::repeat(1.0));
        self.values.iter().copied().zip(weights)
    }

    /// Values and weights, from the least value up.
    pub fn in_order(&self) -> impl Iterator<Item = (f64, f64)> {
        let sort = || match self.weights {
            None => in_order(self.values.to_vec()).into_iter().map(|x| (x, 1.0)).collect(),
            Some(_) => {
                let mut pairs: Vec<_> = self.pairs().collect();
                pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
                pairs
            }
        };
        self.sorted.get_or_init(sort).iter().copied()
    }

    /// The weighted sum of what `map` makes of each block of the values.
    pub(super) fn total_of(&self, map: &dyn Fn(&[f64], &mut [f64])) -> f64 {
        let (mut terms, mut sums) = ([0.0; 2 * BLOCK], Vec::new());
        for (index, values) in self.values.chunks(2 * BLOCK).enumerate() {
            let terms = &mut terms[..values.len()];
            map(values, terms);
            if let Some(weights) = &self.weights {
                map_pairs(
                    terms,
                    &weights[2 * BLOCK * index..],
                    #[inline(always)]
                    |term, weight| term * weight,
                );
            }
            sums.push(sum_in_lanes(terms));
        }
        sum_in_lanes(&sums)
    }

    /// `f` should inline and have no branch.
    #[inline]
    pub fn mean_of(&self, f: impl Fn(f64) -> f64 + Copy) -> f64 {
        let share = 1.0 / self.size;
        self.total_of(&|values, terms| {
            map_pairs(
                terms,
                values,
                #[inline(always)]
                move |_, x| share * f(x),
            )
        })
    }

    /// It divides by the size.
    pub fn sd(&self) -> f64 {
        let (mean, reach) = (self.mean, at_least(0.5 * self.high - 0.5 * self.low, 1e-300));
        let score = move |x: f64| (0.5 * x - 0.5 * mean) * (1.0 / reach);
        *self.sd.get_or_init(|| {
            reach
                * (2.0
                    * sqrt(self.mean_of(
                        #[inline(always)]
                        move |x| score(x) * score(x),
                    )))
        })
    }

    /// The mean and standard deviation of the logarithms.
    pub fn logarithms(&self) -> (f64, f64) {
        let mut logarithms = self.values.to_vec();
        map_each(&mut logarithms, math::ln);
        let logarithms = Sample::new(logarithms.into(), self.weights.clone());
        (logarithms.mean, logarithms.sd())
    }

    /// The sum of ln(x / `unit`), with one logarithm for every 16 values. It is NaN if they are
    /// weighted, or so far from the unit that their product could leave the floats.
    pub fn ln_of_product_over(&self, unit: f64) -> f64 {
        let inverse = 1.0 / unit;
        if self.weights.is_some() || self.low * inverse < 1e-18 || self.high * inverse > 1e18 {
            return f64::NAN;
        }
        let block = |values: &[f64]| {
            let mut products = [1.0; 64];
            for row in values.chunks(products.len()) {
                map_pairs(
                    &mut products,
                    row,
                    #[inline(always)]
                    move |product, x| product * (x * inverse),
                );
            }
            map_each(&mut products, math::ln);
            sum_in_lanes(&products)
        };
        self.values.chunks(64 * 16).map(block).sum()
    }

    /// It keeps its digits where the values are close together.
    pub fn ln_of_mean_over_geometric_mean(&self) -> f64 {
        let inverse = 1.0 / self.mean;
        let gap = self.mean_of(
            #[inline(always)]
            move |x| crate::special::short::bend(x * inverse),
        );
        if gap.is_finite() { gap } else { math::ln(self.mean) - self.logarithms().0 }
    }

    /// Midway between two values where each has half the weight on its side.
    pub fn median(&self) -> f64 {
        if self.weights.is_some() {
            return self.quantile_from(0.5, false).midpoint(self.quantile_from(0.5, true));
        }
        let (mut values, count) = (self.values.to_vec(), self.values.len());
        let (below, &mut middle, _) = values.select_nth_unstable_by(count / 2, f64::total_cmp);
        if count % 2 == 1 { middle } else { middle.midpoint(scan(below)[1]) }
    }

    /// The first value at which the weight reaches the share `p`, or passes it.
    fn quantile_from(&self, p: f64, must_pass: bool) -> f64 {
        let mut left = p * self.size;
        let mut is_reached = |weight: f64| {
            left -= weight;
            left < 0.0 || (left == 0.0 && !must_pass)
        };
        self.in_order().find(|&(_, weight)| is_reached(weight)).map_or(self.high, |(x, _)| x)
    }

    pub fn rough_quantile(&self, p: f64) -> f64 {
        if self.weights.is_some() || self.values.len() < 2 * THINNED {
            return self.quantile_from(p, false);
        }
        let thinned = self.values.iter().step_by((self.values.len() / THINNED) | 1);
        Sample::new(thinned.copied().collect(), None).quantile_from(p, false)
    }

    /// Roughly the median, and half the distance between the quartiles, unless ties make that 0.
    pub fn centre_and_spread(&self) -> (f64, f64) {
        let [low, median, high] = [0.25, 0.5, 0.75].map(|p| self.rough_quantile(p));
        (median, if high > low { 0.5 * high - 0.5 * low } else { self.sd() })
    }
}

/// Sorts by whole numbers of the same order, which is faster than comparing floats.
pub(super) fn in_order(mut values: Vec<f64>) -> Vec<f64> {
    let keys: &mut [i64] = buffon_core::lanes::bytemuck::cast_slice_mut(&mut values);
    let flip = |keys: &mut [i64]| keys.iter_mut().for_each(|key| *key ^= (*key >> 63) & i64::MAX);
    flip(keys);
    keys.sort_unstable();
    flip(keys);
    values
}

/// In one pass: the least value, the greatest, and the sum of the distances from the first.
fn scan(values: &[f64]) -> [f64; 3] {
    const LANES: usize = 16;
    let (first, (rounds, rest)) = (values[0], values.as_chunks::<LANES>());
    let [lows, highs, sums] = dispatch!(_ => {
        let [mut lows, mut highs, mut sums] = [[first; LANES], [first; LANES], [0.0; LANES]];
        for round in rounds {
            for lane in 0..LANES {
                lows[lane] = at_most(lows[lane], round[lane]);
                highs[lane] = at_least(highs[lane], round[lane]);
                sums[lane] += round[lane] - first;
            }
        }
        [lows, highs, sums]
    });
    [
        lows.iter().chain(rest).copied().fold(first, f64::min),
        highs.iter().chain(rest).copied().fold(first, f64::max),
        sums.into_iter().chain(rest.iter().map(|x| x - first)).sum(),
    ]
}
