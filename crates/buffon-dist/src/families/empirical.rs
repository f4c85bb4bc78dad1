//! The empirical distribution of a sample.

use alloc::vec::Vec;
use core::borrow::Borrow;

use buffon_core::lanes::bytemuck;

use super::prelude::*;
use crate::catalogue::{Arguments, Family, Listed, Number};
use crate::law::face::{functions, sampler};
use crate::search::steps::step_at;

/// Each of n observations with probability 1 / n. Drawing from it is the bootstrap.
///
/// Its distribution function is a staircase, its quantiles are observations, and its variance
/// divides by n. It has masses and no density, and [`Density`](crate::Density) gives those.
///
/// ```
/// let data = buffon_dist::Empirical::new([3.5, 1.0, 2.0, 2.0])?;
/// assert_eq!((data.cdf(2.0), data.quantile(0.5)?), (0.75, 2.0));
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Saved")
)]
pub struct Empirical {
    observations: Vec<f64>,
}

impl Empirical {
    /// From observations in any order, given by value or by reference.
    ///
    /// # Errors
    /// When there is none, or one is infinite or NaN.
    pub fn new(observations: impl IntoIterator<Item: Borrow<f64>>) -> Result<Self, Error> {
        let mut observations: Vec<f64> = observations.into_iter().map(|x| *x.borrow()).collect();
        Error::check_entries("observation", &observations, "finite", f64::is_finite)?;
        Check("empirical").count(
            !observations.is_empty(),
            "the number of observations",
            0,
            "at least 1",
        )?;
        observations.sort_unstable_by(f64::total_cmp);
        Ok(Self { observations })
    }

    /// The observations, in increasing order.
    pub fn observations(&self) -> &[f64] {
        &self.observations
    }

    /// The share of the observations that equal `x`.
    pub fn pmf(&self, x: f64) -> f64 {
        let below = self.observations.partition_point(|&other| other < x);
        if x.is_nan() { x } else { (self.count_up_to(x) - below) as f64 / self.size() }
    }

    /// The logarithm of [`pmf`](Self::pmf).
    pub fn ln_pmf(&self, x: f64) -> f64 {
        self.ln_density_at(x)
    }

    fn size(&self) -> f64 {
        self.observations.len() as f64
    }

    fn last_index(&self) -> u64 {
        self.observations.len() as u64 - 1
    }

    fn count_up_to(&self, x: f64) -> usize {
        self.observations.partition_point(|&other| other <= x)
    }

    fn tails_of_count(&self, count: f64) -> Tails {
        Tails::shares(count, self.size() - count, self.size())
    }

    fn average(&self, f: &dyn Fn(f64) -> f64) -> f64 {
        self.observations.iter().map(|&x| f(x) / self.size()).sum()
    }

    fn ties(&self) -> impl Iterator<Item = &[f64]> {
        self.observations.chunk_by(|a, b| a == b)
    }
}

functions!(Empirical => f64);
sampler!(Empirical => f64);

impl Listed for Empirical {
    const ENTRY: Family = Family {
        takes_list: true,
        drawn_by: "a uniform index",
        cases: "3.5 1 2 2 -7",
        ..Family::new::<Self, _>("empirical", "Empirical", &["observation"])
    };

    fn from_arguments(given: Arguments<'_>) -> Result<Self, Error> {
        Self::new(given.reals())
    }

    fn arguments(&self) -> Vec<Number> {
        self.observations.iter().map(|&x| x.into()).collect()
    }
}

impl DensityLaw for Empirical {
    fn ln_density_within(&self, x: f64) -> f64 {
        log(self.pmf(x))
    }
}

impl Law for Empirical {
    type Point = f64;

    fn tails_within(&self, x: f64) -> Tails {
        self.tails_of_count(self.count_up_to(x) as f64)
    }

    fn invert(&self, level: Level) -> f64 {
        self.point_at(level.side, level.p)
    }

    fn point_at(&self, side: Side, p: f64) -> f64 {
        let tails = |i| self.tails_of_count((i + 1) as f64);
        let guess = (Split::new(side, p).below * self.size()) as u64;
        self.observations[step_at(side, p, 0..=self.last_index(), guess, 0.0, &tails) as usize]
    }

    fn may_have_atoms(&self) -> bool {
        true
    }

    fn bounds(&self) -> RangeInclusive<f64> {
        self.observations[0]..=self.observations[self.observations.len() - 1]
    }

    fn moments(&self) -> Moments {
        let average = |f: &dyn Fn(f64) -> f64| self.average(f);
        let centre = self.bounds().start().midpoint(*self.bounds().end());
        let rough = centre + average(&|x| x - centre);
        let mean = rough + 2.0 * average(&|x| 0.5 * x - 0.5 * rough);
        (Some(mean), Some(average(&|x| (x - mean) * (x - mean))))
    }

    fn likeliest(&self) -> Option<f64> {
        self.ties().max_by_key(|tied| tied.len()).map(|tied| tied[0])
    }

    fn higher_moments(&self) -> Moments {
        let (low, high) = self.bounds().into_inner();
        let (mean, reach) = (self.moments().0.unwrap_or(low), 0.5 * high - 0.5 * low);
        shape_from(powers(|f| self.average(&|x| f((0.5 * x - 0.5 * mean) / reach))))
    }

    fn mean_surprise(&self) -> Option<f64> {
        let shares = self.ties().map(|tied| tied.len() as f64 / self.size());
        Some(shares.map(|share| -share * log(share)).sum())
    }
}

impl Sampler<f64> for Empirical {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        self.observations[transform::integer_up_to(rng, self.last_index()) as usize]
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        transform::fill_integers_up_to(rng, self.last_index(), bytemuck::cast_slice_mut(out));
        out.iter_mut().for_each(|slot| *slot = self.observations[slot.to_bits() as usize]);
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Saved {
    observations: Vec<f64>,
}

#[cfg(feature = "serde")]
impl TryFrom<Saved> for Empirical {
    type Error = Error;

    fn try_from(saved: Saved) -> Result<Self, Error> {
        Self::new(saved.observations)
    }
}
