//! What adaptive kernels share: tuning a scale, and estimating spreads over windows of warm-up.

pub(crate) mod matrix;
mod scale;
mod spread;
mod survey;
mod windows;

pub(crate) use scale::ScaleTuner;
pub(crate) use spread::Spread;
pub(crate) use survey::Survey;
pub(crate) use windows::Windows;

use crate::Error;

const MOST_DENSE_COORDINATES: usize = 2048;

/// What a kernel learns of the target's shape during warm-up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// Nothing: every coordinate has scale 1.
    Identity,
    /// A scale for each coordinate.
    Diagonal,
    /// Scales and correlations, for up to 2048 coordinates. A step then costs their number squared.
    Dense,
}

impl Metric {
    pub(crate) fn check(self, coordinates: usize) -> Result<(), Error> {
        let fits = self != Self::Dense || coordinates <= MOST_DENSE_COORDINATES;
        Error::require(
            fits,
            "the number of coordinates",
            coordinates as f64,
            "at most 2048 for a dense metric",
        )
    }
}
