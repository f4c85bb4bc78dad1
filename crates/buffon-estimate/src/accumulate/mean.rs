//! Mean and variance in one pass (Welford 1962), mergeable (Chan, Golub and LeVeque 1983).

use buffon_core::dispatch;
use buffon_core::math::sqrt;

use super::{Accumulator, StateVisitor};
use crate::{Error, Estimate, Warning, Warnings};

/// Partial sums kept side by side. The number is fixed, so that no CPU changes the rounding.
const LANES: usize = 16;

/// A running mean and variance in three numbers, accurate even where the mean dwarfs the spread.
///
/// ```
/// use buffon_estimate::RunningMean;
///
/// let mean: RunningMean = [1e9 + 1.0, 1e9 + 2.0, 1e9 + 3.0].into_iter().collect();
/// assert_eq!((mean.mean(), mean.variance()), (Some(1e9 + 2.0), Some(1.0)));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "super::saved::SavedMean"))]
#[cfg_attr(feature = "serde", serde(into = "super::saved::SavedMean"))]
pub struct RunningMean {
    pub(super) count: u64,
    pub(super) mean: f64,
    pub(super) squared_deviations: f64,
}

impl RunningMean {
    /// An accumulator that has seen nothing.
    pub const fn new() -> Self {
        Self { count: 0, mean: 0.0, squared_deviations: 0.0 }
    }

    /// Adds a value. After one that is not finite there is no mean, and the estimate is an error.
    #[inline]
    pub fn push(&mut self, value: f64) {
        self.count += 1;
        let step = value - self.mean;
        self.mean += step / self.count as f64;
        self.squared_deviations += step * (value - self.mean);
    }

    /// Adds many values in SIMD lanes. The last bits may differ from those of repeated `push`.
    pub fn push_all(&mut self, values: &[f64]) {
        for batch in values.chunks(2048) {
            self.merge(&dispatch!(_ => Self::of(batch)));
        }
    }

    /// Two passes over a slice that is not empty. Summing differences from the first value makes
    /// equal values give exactly that value and no variance.
    #[inline(always)]
    pub(super) fn of(values: &[f64]) -> Self {
        let first = values[0];
        let mean = first
            + sum_in_lanes(
                values,
                #[inline(always)]
                |x| x - first,
            ) / values.len() as f64;
        let squared_deviations = sum_in_lanes(
            values,
            #[inline(always)]
            |x| (x - mean) * (x - mean),
        );
        Self { count: values.len() as u64, mean, squared_deviations }
    }

    /// The number of values.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The mean, given at least one value and only finite ones.
    pub fn mean(&self) -> Option<f64> {
        (self.count > 0 && self.mean.is_finite()).then_some(self.mean)
    }

    /// The sample variance, with divisor n - 1, given at least two values and only finite ones.
    pub fn variance(&self) -> Option<f64> {
        (self.count > 1 && (0.0..f64::INFINITY).contains(&self.squared_deviations))
            .then(|| self.squared_deviations / (self.count - 1) as f64)
    }

    /// The mean with its standard error, for independent values. It does not look at their tails;
    /// [`TailedMean`](super::TailedMean) does.
    ///
    /// # Errors
    /// With fewer than two values, or one that was not finite.
    pub fn estimate(&self) -> Result<Estimate, Error> {
        Error::require_samples(self.count, 2)?;
        let n = self.count as f64;
        Ok(Estimate::new(self.mean, sqrt(self.squared_deviations / (n - 1.0) / n), self.count)?
            .with_degrees_of_freedom(n - 1.0)
            .with_warnings(Warnings::when(self.squared_deviations == 0.0, Warning::NoVariation)))
    }
}

#[inline(always)]
pub(super) fn sum_in_lanes(values: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    let (rows, rest) = values.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for row in rows {
        for lane in 0..LANES {
            sums[lane] += term(row[lane]);
        }
    }
    let mut width = LANES / 2;
    while width > 0 {
        for lane in 0..width {
            sums[lane] += sums[lane + width];
        }
        width /= 2;
    }
    rest.iter().fold(sums[0], |sum, &x| sum + term(x))
}

impl Accumulator for RunningMean {
    #[inline]
    fn merge(&mut self, later: &Self) {
        if self.count == 0 {
            *self = *later;
        } else if later.count > 0 {
            let earlier = self.count as f64;
            self.count += later.count;
            let (gap, share) = (later.mean - self.mean, later.count as f64 / self.count as f64);
            self.mean += gap * share;
            self.squared_deviations += later.squared_deviations + gap * gap * share * earlier;
        }
    }

    fn visit_state(&mut self, visitor: &mut StateVisitor<'_>) {
        visitor.count(&mut self.count);
        visitor.float(&mut self.mean);
        visitor.float(&mut self.squared_deviations);
    }
}

impl Extend<f64> for RunningMean {
    fn extend<I: IntoIterator<Item = f64>>(&mut self, values: I) {
        values.into_iter().for_each(|value| self.push(value));
    }
}

impl FromIterator<f64> for RunningMean {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut mean = Self::new();
        mean.extend(values);
        mean
    }
}
