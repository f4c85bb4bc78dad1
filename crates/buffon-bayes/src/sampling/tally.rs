//! The sums that weighted samples leave. A unit is one sample, or one whole chain.

use alloc::vec;
use alloc::vec::Vec;

use buffon_core::math::{exp, ln, sqrt};
use buffon_estimate::{Accumulator, Estimate, StateVisitor, WeightedMean};

use crate::Error;

const NO_WEIGHT: f64 = f64::NEG_INFINITY;
/// With fewer effective samples, an error bar is itself too noisy to trust.
const FEW_SAMPLES: f64 = 200.0;
/// One sample with this share of all the weight says that heavier ones are still to come.
const HEAVY_SHARE: f64 = 0.01;

/// The weights of some units.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Weights {
    pub units: u64,
    /// The logarithm of what each weight is divided by before it is summed.
    pub ln_scale: f64,
    pub ln_heaviest: f64,
    pub sum: f64,
    pub squares: f64,
}

impl Weights {
    pub fn new() -> Self {
        Self { units: 0, ..Self::one(NO_WEIGHT) }
    }

    pub fn one(ln_weight: f64) -> Self {
        let sum = f64::from(ln_weight > NO_WEIGHT);
        Self { units: 1, ln_scale: ln_weight, ln_heaviest: ln_weight, sum, squares: sum }
    }

    /// What turns these sums into sums on another scale, which is no smaller.
    fn factor_to(&self, ln_scale: f64) -> f64 {
        if self.ln_scale == ln_scale { 1.0 } else { exp(self.ln_scale - ln_scale) }
    }

    pub fn merge(&mut self, later: &Self) {
        let ln_scale = self.ln_scale.max(later.ln_scale);
        let (own, other) = (self.factor_to(ln_scale), later.factor_to(ln_scale));
        *self = Self {
            units: self.units + later.units,
            ln_scale,
            ln_heaviest: self.ln_heaviest.max(later.ln_heaviest),
            sum: own * self.sum + other * later.sum,
            squares: own * own * self.squares + other * other * later.squares,
        };
    }

    /// How many units of equal weight these are worth (Kong 1992).
    pub fn effective(&self) -> f64 {
        if self.sum > 0.0 { self.sum * self.sum / self.squares } else { 0.0 }
    }

    /// Whether so few samples carry the weight that their error bars may not hold.
    pub fn are_too_few(&self) -> bool {
        self.effective() < FEW_SAMPLES || self.share_of(self.ln_heaviest) > HEAVY_SHARE
    }

    pub fn ln_mean(&self) -> f64 {
        self.ln_scale + ln(self.sum / self.units as f64)
    }

    /// The share of the total that a unit of this weight would have.
    pub fn share_of(&self, ln_weight: f64) -> f64 {
        exp(ln_weight - self.ln_scale) / self.sum
    }

    /// The error of a probability that the units' spread does not show: as if the heaviest and two
    /// ordinary ones had fallen otherwise. It is what keeps a state never seen from an error of 0.
    pub fn grain(&self) -> f64 {
        let (heaviest, ordinary) = (self.share_of(self.ln_heaviest), 1.0 / self.effective());
        sqrt(heaviest * heaviest + 2.0 * ordinary * ordinary)
    }

    /// The logarithm of the mean weight, with the delta method's error.
    pub fn ln_evidence(&self) -> Result<Estimate, Error> {
        let variance = (1.0 / self.effective() - 1.0 / self.units as f64).max(0.0);
        Ok(Estimate::new(self.ln_mean(), sqrt(variance + self.grain() * self.grain()), self.units)?)
    }
}

/// The error of a `mean` of values within a range. The variance that the units show is too small
/// just when a rare value came up too seldom, so a `grain` is added for the skew. For a count k
/// that gives about √k + 2, which holds out to five errors on either side.
pub(crate) fn bounded_error(mean: f64, variance: f64, [least, most]: [f64; 2], grain: f64) -> f64 {
    let (below, above) = (mean - least, most - mean);
    let reach = below.max(above) * grain;
    sqrt(variance + reach * reach) + (above - below).abs() * grain
}

/// Σ w f, Σ w² f and Σ w² f² of an f between 0 and 1.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cell(pub [f64; 3]);

impl Cell {
    #[inline]
    pub fn add(&mut self, weight: f64, value: f64) {
        let [first, second, third] = &mut self.0;
        *first += weight * value;
        *second += weight * (weight * value);
        *third += (weight * value) * (weight * value);
    }

    fn scaled(self, factor: f64) -> [f64; 3] {
        [self.0[0] * factor, self.0[1] * factor * factor, self.0[2] * factor * factor]
    }

    /// The weighted mean, and its variance by the delta method (Owen 2013, section 9.2).
    pub fn moments(&self, weights: &Weights) -> (f64, f64) {
        let mean = (self.0[0] / weights.sum).min(1.0);
        let spread = self.0[2] - 2.0 * mean * self.0[1] + mean * mean * weights.squares;
        (mean, spread.max(0.0) / (weights.sum * weights.sum))
    }
}

/// The weighted mean of a function, and the least and the greatest of its values.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Average {
    mean: WeightedMean,
    pub range: [f64; 2],
}

impl Average {
    pub const NO_RANGE: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];

    pub fn widen(range: [f64; 2], [least, most]: [f64; 2]) -> [f64; 2] {
        [range[0].min(least), range[1].max(most)]
    }

    /// Adds a unit. Its value is ignored if it has no weight.
    pub fn add(&mut self, ln_weight: f64, value: f64) {
        self.mean.push(ln_weight, value);
        if ln_weight > NO_WEIGHT {
            self.range = Self::widen(self.range, [value; 2]);
        }
    }

    /// The mean, its standard error with a `grain` of the farthest value seen or `possible`, and
    /// whether there is any other value than the mean.
    pub fn moments(&self, possible: [f64; 2], grain: f64) -> Result<(f64, f64, bool), Error> {
        let (estimate, [least, most]) = (self.mean.estimate()?, Self::widen(self.range, possible));
        if least == most {
            return Ok((least, 0.0, false));
        }
        let (mean, spread) = (estimate.value(), estimate.std_error());
        Ok((mean, bounded_error(mean, spread * spread, [least, most], grain), true))
    }
}

/// All that a run keeps. Its size does not depend on the number of samples.
#[derive(Clone, Debug)]
pub(crate) struct Tally {
    pub samples: u64,
    pub weights: Weights,
    /// On the scale of `weights`.
    pub cells: Vec<Cell>,
    pub averages: Vec<Average>,
}

impl Tally {
    pub fn new(cells: usize, averages: usize) -> Self {
        let average = Average { mean: WeightedMean::new(), range: Average::NO_RANGE };
        let (cells, averages) = (vec![Cell::default(); cells], vec![average; averages]);
        Self { samples: 0, weights: Weights::new(), cells, averages }
    }

    /// Takes in the weights of further units, and returns the factor that brings their sums to this
    /// tally's scale.
    pub fn add_weights(&mut self, weights: &Weights) -> f64 {
        if weights.ln_scale > self.weights.ln_scale {
            let factor = self.weights.factor_to(weights.ln_scale);
            self.cells.iter_mut().for_each(|cell| cell.0 = cell.scaled(factor));
        }
        self.weights.merge(weights);
        weights.factor_to(self.weights.ln_scale)
    }
}

impl Accumulator for Tally {
    fn merge(&mut self, later: &Self) {
        self.samples += later.samples;
        let factor = self.add_weights(&later.weights);
        for (cell, later) in self.cells.iter_mut().zip(&later.cells) {
            cell.0.iter_mut().zip(later.scaled(factor)).for_each(|(sum, more)| *sum += more);
        }
        for (average, later) in self.averages.iter_mut().zip(&later.averages) {
            average.mean.merge(&later.mean);
            average.range = Average::widen(average.range, later.range);
        }
    }

    fn visit_state(&mut self, visitor: &mut StateVisitor<'_>) {
        let Weights { units, ln_scale, ln_heaviest, sum, squares } = &mut self.weights;
        [&mut self.samples, units].into_iter().for_each(|count| visitor.count(count));
        [ln_scale, ln_heaviest, sum, squares].into_iter().for_each(|value| visitor.float(value));
        self.cells.iter_mut().for_each(|cell| visitor.floats(&mut cell.0));
        for average in &mut self.averages {
            average.mean.visit_state(visitor);
            visitor.floats(&mut average.range);
        }
    }
}
