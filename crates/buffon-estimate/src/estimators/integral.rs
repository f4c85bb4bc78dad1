//! Integrals over intervals and boxes.

use core::array;
use core::ops::RangeInclusive;

use buffon_core::transform::{fill_uniform_open, uniform_open};

use crate::{Error, Estimate, Run};

/// A map from (0, 1) onto an interval.
#[derive(Clone, Copy)]
pub(crate) enum Axis {
    Finite {
        start: f64,
        width: f64,
    },
    /// From `end` towards infinity of the given sign, by u / (1 - u).
    Half {
        end: f64,
        sign: f64,
    },
    Whole,
}

impl Axis {
    pub(crate) fn over(range: &RangeInclusive<f64>) -> Result<Self, Error> {
        let (start, end) = (*range.start(), *range.end());
        Error::require(start < f64::INFINITY, "the lower limit", start, "a number or -inf")?;
        let ordered = end >= start && end > f64::NEG_INFINITY;
        Error::require(ordered, "the upper limit", end, "at least the lower limit")?;
        Ok(match (start.is_finite(), end.is_finite()) {
            (true, true) => Self::Finite { start, width: end - start },
            (true, false) => Self::Half { end: start, sign: 1.0 },
            (false, true) => Self::Half { end, sign: -1.0 },
            (false, false) => Self::Whole,
        })
    }

    /// The point, and the map's derivative there.
    #[inline]
    pub(crate) fn place(self, u: f64) -> (f64, f64) {
        let v = 1.0 - u;
        match self {
            Self::Finite { start, width } => (start + width * u, width),
            Self::Half { end, sign } => (end + sign * u / v, 1.0 / (v * v)),
            Self::Whole => (0.5 / v - 0.5 / u, 0.5 / (v * v) + 0.5 / (u * u)),
        }
    }
}

impl Run<'_> {
    /// The integral of `function` over an interval, from uniform draws.
    ///
    /// Either end may be infinite. Half of the draws then lie within about 1 of the finite end, or
    /// of 0, so rescale an integrand whose mass is far from there, or use importance sampling.
    ///
    /// # Errors
    /// When a limit is NaN or they are out of order, and see [`Run`].
    pub fn integral(
        &self,
        range: RangeInclusive<f64>,
        function: impl Fn(f64) -> f64 + Sync,
    ) -> Result<Estimate, Error> {
        let axis = Axis::over(&range)?;
        self.mean_in_bulk(|rng, values| {
            fill_uniform_open(rng, values);
            for value in values {
                let (x, stretch) = axis.place(*value);
                *value = function(x) * stretch;
            }
        })
    }

    /// The integral of `function` over a box, each side of which is as for
    /// [`integral`](Self::integral).
    ///
    /// # Errors
    /// As for [`integral`](Self::integral).
    pub fn integral_over_box<const N: usize>(
        &self,
        sides: [RangeInclusive<f64>; N],
        function: impl Fn([f64; N]) -> f64 + Sync,
    ) -> Result<Estimate, Error> {
        let mut axes = [Axis::Whole; N];
        for (axis, side) in axes.iter_mut().zip(&sides) {
            *axis = Axis::over(side)?;
        }
        self.mean(|rng| {
            let placed: [_; N] = array::from_fn(|side| axes[side].place(uniform_open(rng)));
            placed
                .iter()
                .fold(function(placed.map(|(x, _)| x)), |value, (_, stretch)| value * stretch)
        })
    }
}
