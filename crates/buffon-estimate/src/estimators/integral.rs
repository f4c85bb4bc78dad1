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
    /// `centre` + `scale` × 2w / (1 - w²), for w from `start` on. Its points have tails like
    /// Cauchy's, and half of them lie within 4/3 of a scale.
    Around {
        centre: f64,
        scale: f64,
        start: f64,
        width: f64,
        limits: [f64; 2],
    },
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

    fn around(range: &RangeInclusive<f64>, centre: f64, scale: f64) -> Result<Self, Error> {
        Self::over(range)?;
        Error::require(centre.is_finite(), "the centre", centre, "finite")?;
        Error::require(
            scale.is_normal() && scale > 0.0,
            "the scale",
            scale,
            "positive and finite",
        )?;
        let limits = [*range.start(), *range.end()];
        let centre = centre.clamp(limits[0], limits[1]);
        let [start, end] = limits.map(|limit| {
            let scales = ((limit - centre) / scale).clamp(-1e300, 1e300);
            scales / (1.0 + libm::hypot(1.0, scales))
        });
        Ok(Self::Around { centre, scale, start, width: end - start, limits })
    }

    /// The point, and the map's derivative there.
    #[inline]
    pub(crate) fn place(self, u: f64) -> (f64, f64) {
        let v = 1.0 - u;
        match self {
            Self::Finite { start, width } => (start + width * u, width),
            Self::Half { end, sign } => (end + sign * u / v, 1.0 / (v * v)),
            Self::Whole => (0.5 / v - 0.5 / u, 0.5 / (v * v) + 0.5 / (u * u)),
            Self::Around { centre, scale, start, width, limits: [low, high] } => {
                let w = (start + width * u).clamp(-1f64.next_down(), 1f64.next_down());
                let gap = (1.0 - w) * (1.0 + w);
                let x = (centre + scale * 2.0 * w / gap).clamp(low, high);
                (x, scale * width * 2.0 * (1.0 + w * w) / (gap * gap))
            }
        }
    }
}

impl<const KEPT: usize> Run<'_, KEPT> {
    /// The integral of `function` over an interval, from uniform draws.
    ///
    /// Either end may be infinite. Half of the draws then lie within about 1 of the finite end, or
    /// of 0. For mass that is far from there, or in a small part of the interval, use
    /// [`integral_around`](Self::integral_around).
    ///
    /// # Errors
    /// When a limit is NaN or they are out of order, and see [`Run`].
    pub fn integral(
        &self,
        range: RangeInclusive<f64>,
        function: impl Fn(f64) -> f64 + Sync,
    ) -> Result<Estimate, Error> {
        self.along(Axis::over(&range)?, function)
    }

    /// The integral of a `function` whose mass lies within a few `scale`s of `centre`.
    ///
    /// The draws gather there, and still reach the whole interval. A scale that is ten times too
    /// large or too small costs precision, and leaves the result unbiased.
    ///
    /// ```
    /// use buffon_dist::Normal;
    /// use buffon_estimate::Run;
    ///
    /// let (far, line) = (Normal::new(1000.0, 1.0)?, f64::NEG_INFINITY..=f64::INFINITY);
    /// let mass = Run::new(1).samples(10_000).integral_around(line, 1000.0, 2.0, |x| far.pdf(x))?;
    /// assert!((mass.value() - 1.0).abs() < 4.0 * mass.std_error());
    /// # Ok::<(), buffon_estimate::Error>(())
    /// ```
    ///
    /// # Errors
    /// Unless the centre is finite and the scale positive, and as for [`integral`](Self::integral).
    pub fn integral_around(
        &self,
        range: RangeInclusive<f64>,
        centre: f64,
        scale: f64,
        function: impl Fn(f64) -> f64 + Sync,
    ) -> Result<Estimate, Error> {
        self.along(Axis::around(&range, centre, scale)?, function)
    }

    fn along(&self, axis: Axis, function: impl Fn(f64) -> f64 + Sync) -> Result<Estimate, Error> {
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
        self.over_axes(|side| Axis::over(&sides[side]), function)
    }

    /// The integral of `function` over a box, each side of which is as for
    /// [`integral_around`](Self::integral_around).
    ///
    /// # Errors
    /// As for [`integral_around`](Self::integral_around).
    pub fn integral_over_box_around<const N: usize>(
        &self,
        sides: [RangeInclusive<f64>; N],
        centres: [f64; N],
        scales: [f64; N],
        function: impl Fn([f64; N]) -> f64 + Sync,
    ) -> Result<Estimate, Error> {
        self.over_axes(|side| Axis::around(&sides[side], centres[side], scales[side]), function)
    }

    fn over_axes<const N: usize>(
        &self,
        axis_of: impl Fn(usize) -> Result<Axis, Error>,
        function: impl Fn([f64; N]) -> f64 + Sync,
    ) -> Result<Estimate, Error> {
        let mut axes = [Axis::Whole; N];
        for (side, axis) in axes.iter_mut().enumerate() {
            *axis = axis_of(side)?;
        }
        self.mean(|rng| {
            let placed: [_; N] = array::from_fn(|side| axes[side].place(uniform_open(rng)));
            placed
                .iter()
                .fold(function(placed.map(|(x, _)| x)), |value, (_, stretch)| value * stretch)
        })
    }
}
