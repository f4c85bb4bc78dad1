//! Inversion of a distribution function by bisection of the floats.

use core::ops::RangeBounds;

use buffon_core::transform;
use rand::Rng;

use super::debug_fields;
use crate::error::Check;
use crate::law::tails::Side;
use crate::search::peak::Probe;
use crate::search::roots::halfway;
use crate::traits::value::Ordered;
use crate::{Distribution, Error, InvalidProbability, SampleError};

const NAME: &str = "distribution function";
/// How far rounding may take a distribution function out of order, or from its limits.
const ROUNDING: f64 = 1e-9;
/// The least uniform.
const REACH: f64 = 0.5 * f64::EPSILON;

/// Draws the least float x with F(x) ≥ u, given the distribution function F alone. It may have
/// jumps and flat stretches. A draw takes at most 64 calls.
///
/// A draw fails if F turns out to be NaN or to fall.
///
/// ```
/// // No claim with probability 0.3, and otherwise an exponential one.
/// let claim = buffon_dist::CdfInversion::new(|x| 1.0 - 0.7 * (-x).exp(), 0.0..)?;
/// assert_eq!(claim.quantile(0.2), Ok(0.0));
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct CdfInversion<F> {
    cdf: F,
    bracket: [Probe<f64>; 2],
}

impl<F: Fn(f64) -> f64> CdfInversion<F> {
    /// `cdf` is called within `support` only, its finite ends included. `..` is the whole line.
    ///
    /// # Errors
    /// When the support is empty, or `cdf` does not run from 0 (or an atom at a finite end) to 1,
    /// or is seen to fall at one of some hundreds of points.
    pub fn new(cdf: F, support: impl RangeBounds<f64>) -> Result<Self, Error> {
        let [low, high] = Check("inversion").interval(support)?;
        let start = 0.0_f64.clamp(low, high);
        let bracket =
            [reach(&cdf, start, low, Side::Lower)?, reach(&cdf, start, high, Side::Upper)?];
        let inversion = Self { cdf, bracket };
        inversion.check_order()?;
        Ok(inversion)
    }

    /// Bisection sees a fall only by luck, so this walks through the mass in even steps. A value
    /// that is NaN is left to the draw that meets it.
    fn check_order(&self) -> Result<(), Error> {
        let levels = [1e-6, 1e-3, 0.03, 0.2, 0.4, 0.6, 0.8, 0.97, 0.999, 1.0 - 1e-6];
        let (mut from, mut highest) = (None, 0.0_f64);
        for to in levels.into_iter().filter_map(|p| self.quantile(p).ok()) {
            let Some(from) = from.replace(to).filter(|&from| from < to) else { continue };
            for share in (0..32).map(|step| f64::from(step) / 32.0) {
                let point = from.moved_by(share * from.gap_to(to)).min(to);
                let value = (self.cdf)(point);
                if value < highest - ROUNDING {
                    let allowed = "at least its values to the left";
                    return Err(Error::Function { name: NAME, point, value, allowed });
                }
                highest = highest.max(value);
            }
        }
        Ok(())
    }

    /// The least x with F(x) ≥ `p`, among those that a draw can be.
    ///
    /// # Errors
    /// As a draw does, and when `p` is no probability.
    pub fn quantile(&self, p: f64) -> Result<f64, SampleError<f64>> {
        let [mut low, mut high] = self.bracket;
        let refuse = |name, point, value, allowed| {
            Err(SampleError::Function { name, point, value, allowed })
        };
        if InvalidProbability::check(p).is_err() {
            return refuse("probability for the search", low.0, p, "between 0 and 1");
        } else if low.1 >= p {
            return Ok(low.0);
        }
        loop {
            let x = halfway(low.0, high.0);
            if x == low.0 || x == high.0 {
                return Ok(high.0);
            }
            let value = (self.cdf)(x);
            if !(low.1 - ROUNDING..=high.1 + ROUNDING).contains(&value) {
                return refuse(NAME, x, value, "between its values to the left and to the right");
            }
            *(if value >= p { &mut high } else { &mut low }) = (x, value);
        }
    }
}

/// The end of the support or, if there is none, a point beyond which no uniform reaches.
fn reach(cdf: impl Fn(f64) -> f64, start: f64, end: f64, side: Side) -> Result<Probe<f64>, Error> {
    let tail = |value: f64| if side == Side::Lower { value } else { 1.0 - value };
    let mut point = if end.is_finite() { end } else { start + side.sign() };
    let (mut value, mut step) = (cdf(point), side.sign());
    while end.is_infinite() && tail(value) >= REACH {
        step *= 2.0;
        let further = Some(start + step).filter(|x| x.is_finite()).map(|x| (x, cdf(x)));
        // Formulas overflow far out. Whether enough was reached before that is settled below.
        let Some(further) = further.filter(|probe| !probe.1.is_nan()) else { break };
        (point, value) = further;
    }
    let (most, allowed) = match side {
        Side::Lower if end.is_finite() => (1.0, "between 0 and 1"),
        Side::Lower => (0.0, "0, so far to the left"),
        Side::Upper => (0.0, "1, at the right end"),
    };
    if (-ROUNDING..=most + ROUNDING).contains(&tail(value)) {
        Ok((point, value))
    } else {
        Err(Error::Function { name: NAME, point, value, allowed })
    }
}

impl<F: Fn(f64) -> f64> Distribution<Result<f64, SampleError<f64>>> for CdfInversion<F> {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<f64, SampleError<f64>> {
        self.quantile(transform::uniform_open(rng))
    }
}

debug_fields!(CdfInversion<F>: bracket);
