//! Running means in `f32`. A plain sum in `f32` stops growing after some millions of terms, so
//! these carry each sum's rounding along.

use buffon_core::math::{exp_f32, ln};

use super::{RunningMean, WeightedMean};
use crate::{Error, Estimate};

/// A float, and what its rounding lost (Kahan 1965).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Sum {
    high: f32,
    low: f32,
}

impl Sum {
    const ZERO: Self = Self { high: 0.0, low: 0.0 };

    #[inline]
    fn add(&mut self, term: f32) {
        let term = term + self.low;
        let high = self.high + term;
        let taken = high - self.high;
        *self = Self { high, low: (self.high - (high - taken)) + (term - taken) };
    }

    fn scale(&mut self, factor: f32) {
        *self = Self { high: self.high * factor, low: self.low * factor };
    }

    #[inline]
    fn distance_to(self, value: f32) -> f32 {
        (value - self.high) - self.low
    }

    fn widened(self) -> f64 {
        f64::from(self.high) + f64::from(self.low)
    }
}

/// [`RunningMean`] in `f32`, for chips without double precision. It stays accurate over any number
/// of values. `RunningMean::from` gives one that merges and saves.
///
/// ```
/// let mean: buffon_estimate::RunningMeanF32 = [1e6 + 1.0, 1e6 + 2.0, 1e6 + 3.0].into_iter().collect();
/// assert_eq!((mean.mean(), mean.variance()), (Some(1e6 + 2.0), Some(1.0)));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RunningMeanF32 {
    count: u64,
    mean: Sum,
    squared_deviations: Sum,
}

impl RunningMeanF32 {
    /// An accumulator that has seen nothing.
    pub const fn new() -> Self {
        Self { count: 0, mean: Sum::ZERO, squared_deviations: Sum::ZERO }
    }

    /// Adds a value. After one that is not finite there is no mean, and the estimate is an error.
    #[inline]
    pub fn push(&mut self, value: f32) {
        self.count += 1;
        let step = self.mean.distance_to(value);
        // A 32-bit chip converts 32 bits in one instruction.
        let count =
            u32::try_from(self.count).map_or_else(|_| self.count as f32, |count| count as f32);
        self.mean.add(step / count);
        self.squared_deviations.add(step * self.mean.distance_to(value));
    }

    /// The number of values.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The mean, given at least one value and only finite ones.
    pub fn mean(&self) -> Option<f32> {
        (self.count > 0 && self.mean.high.is_finite()).then_some(self.mean.high)
    }

    /// The sample variance, with divisor n - 1, given at least two values and only finite ones.
    pub fn variance(&self) -> Option<f32> {
        let squares = self.squared_deviations.high;
        (self.count > 1 && squares.is_finite()).then(|| squares.abs() / (self.count - 1) as f32)
    }

    /// As [`RunningMean::estimate`]. This alone computes in `f64`.
    ///
    /// # Errors
    /// With fewer than two values, or one that was not finite.
    pub fn estimate(&self) -> Result<Estimate, Error> {
        RunningMean::from(*self).estimate()
    }
}

impl From<RunningMeanF32> for RunningMean {
    fn from(RunningMeanF32 { count, mean, squared_deviations }: RunningMeanF32) -> Self {
        Self { count, mean: mean.widened(), squared_deviations: squared_deviations.widened().abs() }
    }
}

impl Extend<f32> for RunningMeanF32 {
    fn extend<I: IntoIterator<Item = f32>>(&mut self, values: I) {
        values.into_iter().for_each(|value| self.push(value));
    }
}

impl FromIterator<f32> for RunningMeanF32 {
    fn from_iter<I: IntoIterator<Item = f32>>(values: I) -> Self {
        let mut mean = Self::new();
        mean.extend(values);
        mean
    }
}

/// [`WeightedMean`] in `f32`, as [`RunningMeanF32`] is to its twin.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct WeightedMeanF32 {
    count: u64,
    /// A log-weight near the largest, by which the figures below are divided.
    ln_scale: f32,
    heaviest: f32,
    weight: Sum,
    mean: Sum,
    /// Σ w² (x - mean)ᵏ for k = 0, 1, 2.
    squared_weight_moments: [Sum; 3],
}

impl WeightedMeanF32 {
    /// An accumulator that has seen nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a value. A log-weight of negative infinity counts as a draw, and its value is ignored.
    pub fn push(&mut self, ln_weight: f32, value: f32) {
        self.count += 1;
        if ln_weight == f32::NEG_INFINITY {
            return;
        }
        if self.weight.high == 0.0 {
            self.ln_scale = ln_weight;
        } else if ln_weight > self.ln_scale + 4.0 {
            // Not at every rise, since the factors' roundings would add up.
            let factor = exp_f32(self.ln_scale - ln_weight);
            self.weight.scale(factor);
            self.squared_weight_moments.iter_mut().for_each(|sum| sum.scale(factor * factor));
            (self.ln_scale, self.heaviest) = (ln_weight, 0.0);
        }
        let (weight, earlier) = (exp_f32(ln_weight - self.ln_scale), self.weight.high);
        self.weight.add(weight);
        self.heaviest = self.heaviest.max(weight);
        let distance = self.mean.distance_to(value);
        let [shift, left] = [weight, earlier].map(|share| distance * (share / self.weight.high));
        if weight > earlier {
            // From the heavier side, so that a far mean of no weight leaves no rounding behind.
            self.mean = Sum { high: value, low: 0.0 };
            self.mean.add(-left);
        } else {
            self.mean.add(shift);
        }
        let [zeroth, first, second] = &mut self.squared_weight_moments;
        let square = weight * weight;
        second.add(shift * (shift * zeroth.high - 2.0 * first.high) + square * left * left);
        first.add(square * left - shift * zeroth.high);
        zeroth.add(square);
    }

    /// The number of draws, with or without weight.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The weighted mean, given some weight, and only finite weights and values.
    pub fn mean(&self) -> Option<f32> {
        (self.weight.high > 0.0 && self.mean.high.is_finite()).then_some(self.mean.high)
    }

    /// (Σ w)² / Σ w² (Kong 1992); 0 while no draw has weight.
    pub fn effective_samples(&self) -> f32 {
        let weight = self.weight.high;
        if weight > 0.0 { weight * weight / self.squared_weight_moments[0].high } else { 0.0 }
    }

    /// As [`WeightedMean::estimate`], in `f64`.
    ///
    /// # Errors
    /// When no draw had weight, or a weight or a value was not finite.
    pub fn estimate(&self) -> Result<Estimate, Error> {
        WeightedMean::from(*self).estimate()
    }

    /// As [`WeightedMean::ln_mean_weight`], in `f64`.
    ///
    /// # Errors
    /// As for [`estimate`](Self::estimate).
    pub fn ln_mean_weight(&self) -> Result<Estimate, Error> {
        WeightedMean::from(*self).ln_mean_weight()
    }
}

impl From<WeightedMeanF32> for WeightedMean {
    fn from(single: WeightedMeanF32) -> Self {
        let (count, unit) = (single.count, f64::from(single.heaviest));
        if single.weight.high == 0.0 {
            return Self { count, ..Self::new() };
        }
        // It holds weights as shares of the heaviest, and rounding must not take their sums out of range.
        let in_range = |sum: f64| sum.clamp(1.0, count as f64);
        let [zeroth, first, second] =
            single.squared_weight_moments.map(|sum| sum.widened() / (unit * unit));
        Self {
            count,
            ln_scale: f64::from(single.ln_scale) + ln(unit),
            weight: in_range(single.weight.widened() / unit),
            mean: single.mean.widened(),
            squared_weight_moments: [in_range(zeroth), first, second],
        }
    }
}
