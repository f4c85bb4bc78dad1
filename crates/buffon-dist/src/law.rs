//! What a family must supply, and the edge cases that are then settled once for all families.

use core::ops::RangeInclusive;

use crate::InvalidProbability;
use crate::special::gaussian;
use crate::steps::{FAMILY_ROUNDING, step_at};
use crate::tails::{Level, Side, Tails};

/// The mean and the variance, where they exist.
pub(crate) type Moments = (Option<f64>, Option<f64>);

pub(crate) trait ContinuousLaw {
    /// Equal bounds stand for a limit with all its mass at one point, such as a normal of sd 0. The
    /// next three methods are then never called.
    fn bounds(&self) -> RangeInclusive<f64>;

    /// For a finite x within the bounds or at one.
    fn ln_density_within(&self, x: f64) -> f64;

    /// For x strictly within the bounds.
    fn tails_within(&self, x: f64) -> Tails;

    fn invert(&self, level: Level) -> f64;

    fn moments(&self) -> Moments;

    fn is_one_point(&self) -> bool {
        let (low, high) = self.bounds().into_inner();
        low == high
    }

    fn ln_density_at(&self, x: f64) -> f64 {
        if x.is_finite() && self.bounds().contains(&x) {
            if self.is_one_point() { f64::INFINITY } else { self.ln_density_within(x) }
        } else if x.is_nan() {
            x
        } else {
            f64::NEG_INFINITY
        }
    }

    fn tails(&self, x: f64) -> Tails {
        let (low, high) = self.bounds().into_inner();
        if x.is_nan() {
            Tails::NAN
        } else if x >= high {
            Tails::ABOVE
        } else if x <= low {
            Tails::BELOW
        } else {
            self.tails_within(x)
        }
    }

    fn inverse(&self, side: Side, p: f64) -> Result<f64, InvalidProbability> {
        let level = Level::new(side, InvalidProbability::check(p)?);
        let (low, high) = self.bounds().into_inner();
        Ok(if level.p > 0.0 && low < high {
            self.invert(level).clamp(low, high)
        } else if level.side == Side::Lower {
            low
        } else {
            high
        })
    }
}

pub(crate) trait DiscreteLaw {
    /// The least and the greatest count of positive mass.
    fn bounds(&self) -> RangeInclusive<u64>;

    /// For k within bounds that differ.
    fn ln_mass_within(&self, k: u64) -> f64;

    /// For k from the lower bound to below the upper one.
    fn tails_within(&self, k: u64) -> Tails;

    fn moments(&self) -> Moments;

    /// Where the search for a quantile starts.
    fn guess(&self, level: Level) -> u64 {
        let (mean, variance) = self.moments();
        (mean.unwrap_or(0.0) + gaussian::quantile(level) * libm::sqrt(variance.unwrap_or(0.0)))
            as u64
    }

    /// How far rounding may take the tails, as [`step_at`] counts it.
    fn rounding(&self) -> f64 {
        FAMILY_ROUNDING
    }

    fn ln_density_at(&self, k: u64) -> f64 {
        let bounds = self.bounds();
        if !bounds.contains(&k) {
            f64::NEG_INFINITY
        } else if bounds.start() == bounds.end() {
            0.0
        } else {
            self.ln_mass_within(k)
        }
    }

    fn tails(&self, k: u64) -> Tails {
        let (low, high) = self.bounds().into_inner();
        if k < low {
            Tails::BELOW
        } else if k >= high {
            Tails::ABOVE
        } else {
            self.tails_within(k)
        }
    }

    fn inverse(&self, side: Side, p: f64) -> Result<u64, InvalidProbability> {
        Ok(self.count_at(side, InvalidProbability::check(p)?))
    }

    fn count_at(&self, side: Side, p: f64) -> u64 {
        let (level, bounds) = (Level::new(side, p), self.bounds());
        if level.p > 0.0 {
            step_at(side, p, bounds, self.guess(level), self.rounding(), &|k| self.tails(k))
        } else if level.side == Side::Lower {
            *bounds.start()
        } else {
            *bounds.end()
        }
    }
}

/// The density at 0 of a family that behaves like `limit * x^(shape - 1)` there, as a logarithm.
pub(crate) fn ln_density_at_zero(shape: f64, ln_limit: f64) -> f64 {
    if shape == 1.0 { ln_limit } else { (1.0 - shape) * f64::INFINITY }
}

/// (x - loc) / scale, also where the difference alone overflows.
pub(crate) fn standardise(x: f64, loc: f64, scale: f64) -> f64 {
    let offset = x - loc;
    if offset.is_finite() { offset / scale } else { x / scale - loc / scale }
}

/// The mean and variance of all the mass at `x`.
pub(crate) fn moments_of_point(x: f64) -> Moments {
    (Some(x), Some(0.0))
}

/// The mean and variance, from the first two moments about `centre`.
pub(crate) fn moments_about(centre: f64, first: Option<f64>, second: Option<f64>) -> Moments {
    let first = first.filter(|first| first.is_finite());
    let variance = first.zip(second).map(|(first, second)| second - first * first);
    (first.map(|first| centre + first), variance.filter(|v| v.is_finite()).map(|v| v.max(0.0)))
}

pub(crate) const REAL_LINE: RangeInclusive<f64> = f64::NEG_INFINITY..=f64::INFINITY;
pub(crate) const HALF_LINE: RangeInclusive<f64> = 0.0..=f64::INFINITY;
