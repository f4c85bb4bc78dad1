//! Sets of points that cover the unit cube more evenly than independent draws do.

mod controls;
mod estimators;
mod hidden_error;
mod sobol;

use alloc::{vec, vec::Vec};
use core::fmt;
use core::ops::Deref;

use buffon_core::Rng;
use buffon_core::transform::uniform_open;
use buffon_dist::Univariate;

use crate::Error;
use crate::importance::resampling::shuffle;

const MOST_POINTS: usize = 1 << 30;
const MOST_DIMENSIONS: usize = 1 << 20;
const MOST_LATIN_ENTRIES: usize = 1 << 26;

/// A way to place a set of random points in the open unit cube, each of them uniform.
///
/// The points of a set depend on each other, so the error bar comes from independent sets. A run
/// draws as many whole sets as its samples allow: give it 16 or more.
///
/// ```
/// use buffon_dist::Normal;
/// use buffon_estimate::{Design, Run};
///
/// let normal = Normal::new(0.0, 1.0)?;
/// let maximum = Run::new(1).samples(16 * 1024).mean_over(&Design::sobol(2, 1024)?, |point| {
///     point.through(0, &normal).max(point.through(1, &normal))
/// })?;
/// assert!((maximum.value() - 0.5641896).abs() < 1e-3);
/// # Ok::<(), buffon_estimate::Error>(())
/// ```
#[derive(Clone)]
pub struct Design {
    dimensions: usize,
    points: usize,
    kind: Kind,
}

#[derive(Clone)]
enum Kind {
    Antithetic,
    Stratified { strata: usize },
    LatinHypercube,
    Sobol(Vec<sobol::Directions>),
}

impl Design {
    fn new(dimensions: usize, points: usize, kind: Kind) -> Result<Self, Error> {
        let valid = (1..=MOST_DIMENSIONS).contains(&dimensions);
        Error::require(valid, "the number of dimensions", dimensions as f64, "from 1 to 2^20")?;
        let valid = (1..=MOST_POINTS).contains(&points);
        Error::require(valid, "the number of points in a set", points as f64, "from 1 to 2^30")?;
        Ok(Self { dimensions, points, kind })
    }

    /// Independent points, one to a set: plain Monte Carlo, to compare the others with.
    ///
    /// # Errors
    /// Unless there are 1 to 2²⁰ dimensions.
    pub fn independent(dimensions: usize) -> Result<Self, Error> {
        Self::stratified(dimensions, 1)
    }

    /// Pairs u and 1 - u (Hammersley and Morton 1956), which help a monotone function.
    ///
    /// # Errors
    /// Unless there are 1 to 2²⁰ dimensions.
    pub fn antithetic(dimensions: usize) -> Result<Self, Error> {
        Self::new(dimensions, 2, Kind::Antithetic)
    }

    /// One point in each cell of a grid with `strata` equal parts along every axis.
    ///
    /// # Errors
    /// Unless there are 1 to 2²⁰ dimensions and 1 to 2³⁰ cells.
    pub fn stratified(dimensions: usize, strata: usize) -> Result<Self, Error> {
        let cells = libm::pow(strata as f64, dimensions as f64);
        Error::require(cells <= MOST_POINTS as f64, "the number of cells", cells, "at most 2^30")?;
        let cells = strata.saturating_pow(dimensions.min(MOST_DIMENSIONS) as u32);
        Self::new(dimensions, cells, Kind::Stratified { strata })
    }

    /// A Latin hypercube (McKay, Beckman and Conover 1979): along every axis, one point in each of
    /// `points` equal parts. It removes the variance of a function's additive part.
    ///
    /// # Errors
    /// Unless there are 1 to 2²⁰ dimensions, and dimensions × points is from 1 to 2²⁶.
    pub fn latin_hypercube(dimensions: usize, points: usize) -> Result<Self, Error> {
        let entries = dimensions as f64 * points as f64;
        let fits = entries <= MOST_LATIN_ENTRIES as f64;
        Error::require(fits, "dimensions × points", entries, "at most 2^26")?;
        Self::new(dimensions, points, Kind::LatinHypercube)
    }

    /// Sobol points (Joe and Kuo 2008), scrambled anew for each set (Owen 1995). For a smooth
    /// function the error falls nearly as `points` to the power -1.5. Use the first coordinates for
    /// the inputs that matter most.
    ///
    /// # Errors
    /// Unless there are 1 to 1111 dimensions, and `points` is a power of two up to 2³⁰.
    pub fn sobol(dimensions: usize, points: usize) -> Result<Self, Error> {
        let known = (1..=sobol::MOST_DIMENSIONS).contains(&dimensions);
        Error::require(known, "the number of dimensions", dimensions as f64, "from 1 to 1111")?;
        let balanced = points.is_power_of_two();
        Error::require(balanced, "the number of points in a set", points as f64, "a power of two")?;
        Self::new(dimensions, points, Kind::Sobol(sobol::directions(dimensions)))
    }

    /// The number of coordinates of a point.
    pub fn dimensions(&self) -> usize {
        self.dimensions
    }

    /// The number of points in a set.
    pub fn points(&self) -> usize {
        self.points
    }

    /// Draws one set, and shows `visitor` each of its points.
    pub fn for_each_point<R: Rng + ?Sized>(&self, rng: &mut R, mut visitor: impl FnMut(Point<'_>)) {
        self.visit(rng, &mut vec![0.0; self.dimensions], |point| visitor(Point(point)));
    }

    fn visit<R: Rng + ?Sized>(
        &self,
        rng: &mut R,
        point: &mut [f64],
        mut visitor: impl FnMut(&[f64]),
    ) {
        let within = |stratum: usize, strata: usize, u: f64| {
            ((stratum as f64 + u) / strata as f64).min(1f64.next_down())
        };
        match self.kind {
            Kind::Antithetic => {
                point.fill_with(|| uniform_open(rng));
                visitor(point);
                point.iter_mut().for_each(|u| *u = 1.0 - *u);
                visitor(point);
            }
            Kind::Stratified { strata } => {
                for mut cell in 0..self.points {
                    for u in point.iter_mut() {
                        *u = within(cell % strata, strata, uniform_open(rng));
                        cell /= strata;
                    }
                    visitor(point);
                }
            }
            Kind::LatinHypercube => {
                let columns = (0..self.dimensions).flat_map(|_| 0..self.points as u32);
                let mut strata: Vec<u32> = columns.collect();
                strata.chunks_mut(self.points).for_each(|column| shuffle(rng, column));
                for row in 0..self.points {
                    for (u, column) in point.iter_mut().zip(strata.chunks(self.points)) {
                        *u = within(column[row] as usize, self.points, uniform_open(rng));
                    }
                    visitor(point);
                }
            }
            Kind::Sobol(ref directions) => {
                sobol::visit(rng, directions, self.points, point, visitor)
            }
        }
    }
}

impl fmt::Debug for Design {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self.kind {
            Kind::Antithetic => "Antithetic",
            Kind::Stratified { .. } => "Stratified",
            Kind::LatinHypercube => "LatinHypercube",
            Kind::Sobol(_) => "Sobol",
        };
        f.debug_struct(name)
            .field("dimensions", &self.dimensions)
            .field("points", &self.points)
            .finish()
    }
}

/// A point of a [`Design`]. It dereferences to its coordinates, each strictly between 0 and 1.
#[derive(Clone, Copy, Debug)]
pub struct Point<'a>(&'a [f64]);

impl Point<'_> {
    /// A draw of `distribution`: its quantile at the coordinate `axis`.
    ///
    /// # Panics
    /// When the design has no such axis, as indexing does.
    #[inline]
    pub fn through<D: Univariate + ?Sized>(&self, axis: usize, distribution: &D) -> D::Value {
        // A coordinate is a probability, so the quantile cannot fail.
        distribution.quantile(self.0[axis]).unwrap_or_else(|_| *distribution.support().start())
    }
}

impl Deref for Point<'_> {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        self.0
    }
}
