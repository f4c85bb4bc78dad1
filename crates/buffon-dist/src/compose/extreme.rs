//! The maximum or minimum of independent draws.

use core::f64::consts::LN_2;
use core::ops::RangeInclusive;

use buffon_core::transform;
use libm::{exp, expm1, log};
use rand::Rng;

use super::base::{inverse_of, jumps_at, tails_of};
use super::moments;
use super::sum::fill_folded;
use crate::error::Check;
use crate::law::face::univariate;
use crate::law::tails::{Level, Side, Tails};
use crate::law::{Law, Moments};
use crate::search::steps::FAMILY_ROUNDING;
use crate::traits::value::Ordered;
use crate::{BulkSample, Continuous, Density, Discrete, Distribution, Error, Univariate, Value};

/// Up to this many draws cost less than a quantile.
const DRAWN_DIRECTLY: u64 = 16;

/// The maximum or the minimum of independent draws from one distribution, as a distribution of its
/// own. A draw takes bounded time however many there are.
///
/// ```
/// use buffon_dist::{Extreme, Uniform, Univariate};
///
/// let largest_of_three = Extreme::maximum(Uniform::new(0.0, 1.0)?, 3)?;
/// assert!((largest_of_three.cdf(0.5) - 0.125).abs() < 1e-15);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extreme<D> {
    each: D,
    count: u64,
    /// The tail that all the draws must be in: the lower one for a maximum.
    shared: Side,
}

impl<D: Univariate<Value: Value>> Extreme<D> {
    /// The largest of `count` draws.
    ///
    /// # Errors
    /// When `count` is 0.
    pub fn maximum(each: D, count: u64) -> Result<Self, Error> {
        Check("maximum").count(count > 0, "count", 0, "at least 1")?;
        Ok(Self { each, count, shared: Side::Lower })
    }

    /// The smallest of `count` draws.
    ///
    /// # Errors
    /// When `count` is 0.
    pub fn minimum(each: D, count: u64) -> Result<Self, Error> {
        Check("minimum").count(count > 0, "count", 0, "at least 1")?;
        Ok(Self { each, count, shared: Side::Upper })
    }

    /// The point whose shared tail has this logarithm.
    fn at_ln_tail(&self, ln_tail: f64) -> D::Value {
        let ln_each = ln_tail / self.count as f64;
        if ln_each < -LN_2 {
            inverse_of(&self.each, self.shared, exp(ln_each))
        } else {
            inverse_of(&self.each, self.shared.other(), -expm1(ln_each))
        }
    }

    fn more_extreme(&self, a: D::Value, b: D::Value) -> D::Value {
        if (a > b) == (self.shared == Side::Lower) { a } else { b }
    }
}

impl<D: Univariate<Value: Value>> Law for Extreme<D> {
    type Point = D::Value;

    fn bounds(&self) -> RangeInclusive<D::Value> {
        self.each.support()
    }

    fn tails_within(&self, x: D::Value) -> Tails {
        let (each, count) = (tails_of(&self.each, x), self.count as f64);
        let ln_hazard = || log(count) + each.ln(self.shared.other());
        let of_minimum = Tails::from_hazard(-count * each.ln(self.shared), ln_hazard);
        if self.shared == Side::Upper { of_minimum } else { of_minimum.mirrored() }
    }

    fn invert(&self, level: Level) -> D::Value {
        self.at_ln_tail(level.ln(self.shared))
    }

    fn may_have_atoms(&self) -> bool {
        true
    }

    fn rounding(&self) -> f64 {
        4.0 * FAMILY_ROUNDING
    }

    fn has_step_at(&self, x: D::Value) -> bool {
        D::Value::IS_COUNT || jumps_at(&self.each, x)
    }

    fn moments(&self) -> Moments {
        moments::numerical(self, &|x| self.tails(x), moments::cut_ends(&self.each, [true; 2]), 0.0)
    }
}

impl<V: Value, D: Univariate<Value = V> + Distribution<V>> Distribution<V> for Extreme<D> {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> V {
        if self.count > DRAWN_DIRECTLY {
            return self.at_ln_tail(-transform::exponential(rng)).moved_by(0.0);
        }
        let first = self.each.sample(rng);
        (1..self.count).fold(first, |best, _| self.more_extreme(best, self.each.sample(rng)))
    }
}

impl<V: Value, D: Univariate<Value = V> + BulkSample<V>> BulkSample<V> for Extreme<D> {
    fn fill<R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [V]) {
        if self.count > DRAWN_DIRECTLY {
            return out.fill_with(|| self.sample(rng));
        }
        fill_folded(&self.each, self.count, rng, out, |a, b| self.more_extreme(a, b));
    }
}

impl<D: Continuous> Density<f64> for Extreme<D> {
    fn ln_density(&self, &x: &f64) -> f64 {
        let others = match self.count - 1 {
            0 => 0.0,
            others => others as f64 * tails_of(&self.each, x).ln(self.shared),
        };
        if others == f64::NEG_INFINITY {
            return others;
        }
        log(self.count as f64) + others + self.each.ln_pdf(x)
    }
}

impl<D: Discrete> Density<u64> for Extreme<D> {
    /// All the draws are in the tail that includes k, and not all of them beyond k.
    fn ln_density(&self, &k: &u64) -> f64 {
        let (ln_mass, count) = (self.each.ln_pmf(k), self.count as f64);
        if ln_mass == f64::NEG_INFINITY {
            return ln_mass;
        }
        let ln_tail = match self.shared {
            Side::Lower => self.each.ln_cdf(k),
            Side::Upper => k.checked_sub(1).map_or(0.0, |before| self.each.ln_sf(before)),
        };
        let at_k = Tails::from_ln(Side::Lower, ln_mass - ln_tail);
        let ln_hazard = || log(count) + at_k.ln(Side::Lower);
        count * ln_tail
            + Tails::from_hazard(-count * at_k.ln(Side::Upper), ln_hazard).ln(Side::Lower)
    }
}

univariate!([D: Univariate<Value: Value>] Extreme<D> => D::Value);

impl<D: Continuous> Continuous for Extreme<D> {
    fn ln_pdf(&self, x: f64) -> f64 {
        self.ln_density(&x)
    }
}

impl<D: Discrete> Discrete for Extreme<D> {
    fn ln_pmf(&self, k: u64) -> f64 {
        self.ln_density(&k)
    }
}
