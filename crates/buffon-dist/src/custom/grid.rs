//! The grid method: a density replaced by masses at equally spaced points.

use alloc::vec::Vec;
use core::ops::{RangeBounds, RangeInclusive};

use buffon_core::lanes::bytemuck;
use rand::Rng;

use crate::error::Check;
use crate::law::face::{functions, sampler};
use crate::law::tails::{Level, Side, Tails};
use crate::law::{DensityLaw, Law, Moments};
use crate::special::saddle::ln_add_exp;
use crate::variates::source::Sampler;
use crate::variates::weights;
use crate::{BulkSample, Categorical, Distribution, Error};

/// A grid is checked against at least this many other points.
const FRESH_POINTS: usize = 1 << 16;
/// Their place within their even steps: 2 - φ, so that they miss the grid's own.
const FRESH_SHIFT: f64 = 0.381_966_011_250_105_1;

/// The midpoints of m equal cells, with probabilities in proportion to a density there.
///
/// This is an approximation: its distribution function is off by up to about twice its largest
/// mass, which is of the order of 1 / m. It has masses and no density, and [`Density`](crate::Density) gives those.
/// [`NumericalInversion`](crate::NumericalInversion) is far more accurate for the same effort.
///
/// ```
/// let grid = buffon_dist::Grid::new(|x| x.ln(), 0.0..1.0, 1000)?;
/// assert!((grid.cdf(0.5) - 0.25).abs() < 1e-3);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    points: Vec<f64>,
    spacing: f64,
    indices: Categorical,
}

impl Grid {
    /// From the logarithm of a density that need not be normalised, and the number of points.
    ///
    /// # Errors
    /// When the interval is empty or infinite, `count` is not from 1 to 1e8, or the density is NaN
    /// or infinite at a point, or zero at all of them; or when fresh points between them show that
    /// the grid is too coarse for its stated error. There are 65,536 of those or more, so a mode
    /// narrower than that share of the interval can be missed.
    pub fn new(
        ln_density: impl Fn(f64) -> f64,
        interval: impl RangeBounds<f64>,
        count: usize,
    ) -> Result<Self, Error> {
        let check = Check("grid");
        let [low, high] = check.interval(interval)?;
        check.finite("the interval's length", high - low)?;
        check.count((1..=100_000_000).contains(&count), "count", count as u64, "from 1 to 1e8")?;
        let spacing = (high - low) / count as f64;
        let points: Vec<f64> = (0..count).map(|i| low + (i as f64 + 0.5) * spacing).collect();
        let heights =
            points.iter().map(|&x| Error::check_logarithm("log-density", x, ln_density(x)));
        let indices = Categorical::from_ln_weights(heights.collect::<Result<Vec<_>, _>>()?);
        let grid = Self { points, spacing, indices: indices.map_err(|_| Error::NoMass)? };
        grid.check_against(&ln_density)?;
        Ok(grid)
    }

    /// Measures each cell again at other points. At the cells' ends, the two distribution functions
    /// must agree to within the largest mass.
    fn check_against(&self, ln_density: &dyn Fn(f64) -> f64) -> Result<(), Error> {
        let per_cell = FRESH_POINTS.div_ceil(self.points.len());
        let ln_cell = |&middle: &f64| {
            (0..per_cell).try_fold(f64::NEG_INFINITY, |sum, i| {
                let x = middle + ((i as f64 + FRESH_SHIFT) / per_cell as f64 - 0.5) * self.spacing;
                Ok(ln_add_exp(sum, Error::check_logarithm("log-density", x, ln_density(x))?))
            })
        };
        let fresh = self.points.iter().map(ln_cell).collect::<Result<Vec<_>, Error>>()?;
        let (own, fresh) = (self.indices.weights(), weights::from_logarithms(fresh)?);
        let (own_total, fresh_total) = (self.indices.total(), fresh.iter().sum::<f64>());
        let (largest, mut gap) = (own.iter().copied().fold(0.0, f64::max) / own_total, 0.0);
        for ((own, fresh), &near) in own.iter().zip(fresh).zip(&self.points) {
            gap += own / own_total - fresh / fresh_total;
            if gap.abs() > largest {
                return Err(Error::Unresolved { near });
            }
        }
        Ok(())
    }

    /// The points, in increasing order.
    pub fn points(&self) -> &[f64] {
        &self.points
    }

    /// The index of the last point at or below `x`.
    fn index_at(&self, x: f64) -> Option<usize> {
        self.points.partition_point(|&point| point <= x).checked_sub(1)
    }
}

impl DensityLaw for Grid {
    fn ln_density_within(&self, x: f64) -> f64 {
        let index = self.index_at(x).filter(|&index| self.points[index] == x);
        index.map_or(f64::NEG_INFINITY, |index| self.indices.ln_pmf(index as u64))
    }
}

impl Law for Grid {
    type Point = f64;

    fn tails_within(&self, x: f64) -> Tails {
        self.index_at(x).map_or(Tails::BELOW, |index| self.indices.tails(index as u64))
    }

    fn invert(&self, level: Level) -> f64 {
        self.point_at(level.side, level.p)
    }

    fn point_at(&self, side: Side, p: f64) -> f64 {
        self.points[self.indices.point_at(side, p) as usize]
    }

    fn may_have_atoms(&self) -> bool {
        true
    }

    fn bounds(&self) -> RangeInclusive<f64> {
        let (first, last) = self.indices.support().into_inner();
        self.points[first as usize]..=self.points[last as usize]
    }

    fn moments(&self) -> Moments {
        let (mean, variance) = self.indices.moments();
        let step = self.spacing;
        (mean.map(|index| self.points[0] + step * index), variance.map(|v| v * step * step))
    }
}

impl Sampler<f64> for Grid {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        self.points[self.indices.sample(rng) as usize]
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        self.indices.fill(rng, bytemuck::cast_slice_mut(out));
        out.iter_mut().for_each(|slot| *slot = self.points[slot.to_bits() as usize]);
    }
}

functions!(Grid => f64);
sampler!(Grid => f64);
