//! Loading accumulators, with a check that some sequence of values could have left them so.
//!
//! An accumulator that has taken in an infinity or NaN is a valid one: its estimate is an error.

use buffon_core::any_float::AnyFloat;
use serde::{Deserialize, Serialize};

use super::{Proportion, RunningMean, WeightedMean};
use crate::Error;

#[derive(Serialize, Deserialize)]
#[serde(rename = "RunningMean")]
pub(super) struct SavedMean {
    count: u64,
    mean: AnyFloat,
    squared_deviations: AnyFloat,
}

impl From<RunningMean> for SavedMean {
    fn from(RunningMean { count, mean, squared_deviations }: RunningMean) -> Self {
        Self { count, mean: AnyFloat(mean), squared_deviations: AnyFloat(squared_deviations) }
    }
}

impl TryFrom<SavedMean> for RunningMean {
    type Error = Error;

    fn try_from(saved: SavedMean) -> Result<Self, Error> {
        let (count, mean, squares) = (saved.count, saved.mean.0, saved.squared_deviations.0);
        require_count(count)?;
        let possible = !squares.is_finite() || squares == 0.0 || (squares > 0.0 && count > 1);
        let allowed = "at least 0, and 0 for under two values";
        Error::require(possible, "the sum of squared deviations", squares, allowed)?;
        Error::require(count > 0 || mean == 0.0, "the mean of no values", mean, "0")?;
        Ok(Self { count, mean, squared_deviations: squares })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "WeightedMean")]
pub(super) struct SavedWeightedMean {
    count: u64,
    ln_scale: AnyFloat,
    weight: AnyFloat,
    mean: AnyFloat,
    squared_weight_moments: [AnyFloat; 3],
}

impl From<WeightedMean> for SavedWeightedMean {
    fn from(weighted: WeightedMean) -> Self {
        let WeightedMean { count, ln_scale, weight, mean, squared_weight_moments } = weighted;
        let [ln_scale, weight, mean] = [ln_scale, weight, mean].map(AnyFloat);
        let squared_weight_moments = squared_weight_moments.map(AnyFloat);
        Self { count, ln_scale, weight, mean, squared_weight_moments }
    }
}

impl TryFrom<SavedWeightedMean> for WeightedMean {
    type Error = Error;

    fn try_from(saved: SavedWeightedMean) -> Result<Self, Error> {
        let (count, weight) = (saved.count, saved.weight.0);
        let squared_weight_moments = saved.squared_weight_moments.map(|moment| moment.0);
        require_count(count)?;
        // Weights are held as shares of the largest.
        for sum in [weight, squared_weight_moments[0]] {
            let possible =
                if weight == 0.0 { sum == 0.0 } else { !(sum < 1.0 || sum > count as f64) };
            Error::require(possible, "a sum of weights", sum, "0, or from 1 to the count")?;
        }
        let (ln_scale, mean) = (saved.ln_scale.0, saved.mean.0);
        Ok(Self { count, ln_scale, weight, mean, squared_weight_moments })
    }
}

#[derive(Deserialize)]
#[serde(rename = "Proportion")]
pub(super) struct SavedProportion {
    hits: u64,
    misses: u64,
}

impl TryFrom<SavedProportion> for Proportion {
    type Error = Error;

    fn try_from(SavedProportion { hits, misses }: SavedProportion) -> Result<Self, Error> {
        require_count(hits.saturating_add(misses)).map(|()| Self::new(hits, misses))
    }
}

/// A larger count could overflow as more values come.
fn require_count(count: u64) -> Result<(), Error> {
    Error::require(count < 1 << 63, "the count", count as f64, "below 2^63")
}
