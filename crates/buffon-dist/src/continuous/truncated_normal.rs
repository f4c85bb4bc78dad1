//! The normal distribution on an interval.

use core::f64::consts::FRAC_1_SQRT_2;
use core::ops::RangeInclusive;

use buffon_core::math::sqrt;
use libm::{erf, exp, hypot, log};
use rand::Rng;

use crate::Error;
use crate::error::Check;
use crate::family::{continuous, parameters, sampler};
use crate::law::{ContinuousLaw, Moments, standardise};
use crate::roots::root_between;
use crate::sampling::block::map_each;
use crate::sampling::block::{at_most, finite};
use crate::sampling::normal_slice::NormalSlice;
use crate::special::gaussian;
use crate::special::quadrature::short_integral;
use crate::special::saddle::{ln_add_exp, ln_ratio};
use crate::tails::{Level, Side, Tails};

/// A normal distribution conditioned on lying between `lo` and `hi`.
///
/// It stays accurate and fast however far out the interval lies, since every mass is taken relative
/// to the density at the interval's point nearest the mean. Draws follow Robert (1995).
///
/// ```
/// let far = buffon_dist::TruncatedNormal::new(0.0, 1.0, 38.0, f64::INFINITY)?;
/// assert!((far.quantile(0.5)? - 38.018).abs() < 1e-3);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct TruncatedNormal {
    mean: f64,
    sd: f64,
    lo: f64,
    hi: f64,
}

impl TruncatedNormal {
    /// `mean` and `sd` are those before truncation. Either bound may be infinite.
    ///
    /// # Errors
    /// Unless `mean` is finite, `sd` positive and finite, and `lo` below `hi`; or when the interval is
    /// more than 1e150 sd from the mean, or less than 1e-300 sd wide.
    #[inline]
    pub fn new(mean: f64, sd: f64, lo: f64, hi: f64) -> Result<Self, Error> {
        let check = Check("truncated_normal");
        check.finite("mean", mean)?;
        check.positive("sd", sd)?;
        let reach = |x| standardise(x, mean, sd);
        check.that(
            lo < f64::MAX && reach(lo) <= 1e150,
            "lo",
            lo,
            "a number at most 1e150 sd above the mean",
        )?;
        check.that(
            hi > f64::MIN && reach(hi) >= -1e150,
            "hi",
            hi,
            "a number at most 1e150 sd below the mean",
        )?;
        check.that(
            standardise(hi, lo, sd) >= 1e-300,
            "hi",
            hi,
            "above lo, by at least 1e-300 sd",
        )?;
        Ok(Self { mean, sd, lo, hi })
    }

    fn score(&self, x: f64) -> f64 {
        standardise(x, self.mean, self.sd)
    }

    /// The point of highest density.
    fn peak(&self) -> f64 {
        self.mean.clamp(self.lo, self.hi)
    }

    /// The log-density at x less that at the peak.
    fn ln_height(&self, x: f64) -> f64 {
        let step = standardise(x, self.peak(), self.sd);
        -step * (self.score(self.peak()) + 0.5 * step)
    }

    /// The normal mass between two points over φ at its highest point there, and that point.
    fn mass(&self, from: f64, to: f64) -> (f64, f64) {
        let peak = self.mean.clamp(from, to);
        let mass = if from < peak && peak < to {
            0.5 * gaussian::SQRT_TAU
                * (erf(self.score(to) * FRAC_1_SQRT_2) - erf(self.score(from) * FRAC_1_SQRT_2))
        } else {
            gaussian::slab(self.score(peak).abs(), standardise(to, from, self.sd))
        };
        (mass, peak)
    }

    fn whole(&self) -> f64 {
        self.mass(self.lo, self.hi).0
    }

    /// The quantile by a tangent close to an end, and by the normal's own quantile elsewhere.
    fn guess(&self, level: Level) -> f64 {
        let end = |side| if side == Side::Lower { self.lo } else { self.hi };
        let (near, whole) = (end(level.side), self.whole());
        let step = level.p * whole * exp(-self.ln_height(near));
        if step * (1.0 + self.score(near).abs()) < 1e-3 {
            return near - level.side.sign() * step * self.sd;
        }
        let z = self.score(self.peak());
        let side = if z == 0.0 { level.side } else { Side::of(z) };
        let beyond = gaussian::tails(self.score(end(side))).ln(side);
        let ln_tail = ln_add_exp(beyond, level.ln(side) + log(whole) + gaussian::ln_pdf(z));
        let score = if ln_tail < -1.0 {
            side.sign() * gaussian::isf_of_ln(ln_tail)
        } else {
            gaussian::quantile(Level::new(side, exp(ln_tail)))
        };
        self.mean + self.sd * score
    }
}

parameters!(TruncatedNormal::new(
    mean: f64,
    sd: f64,
    #[serde(serialize_with = "bound::save", deserialize_with = "bound::read_lower")]
    #[serde(default = "bound::no_lower")]
    lo: f64,
    #[serde(serialize_with = "bound::save", deserialize_with = "bound::read_upper")]
    #[serde(default = "bound::no_upper")]
    hi: f64
));
continuous!(TruncatedNormal);

impl ContinuousLaw for TruncatedNormal {
    fn bounds(&self) -> RangeInclusive<f64> {
        self.lo..=self.hi
    }

    fn ln_density_within(&self, x: f64) -> f64 {
        self.ln_height(x) - log(self.whole()) - log(self.sd)
    }

    fn tails_within(&self, x: f64) -> Tails {
        let whole = self.whole();
        let part = |side, from, to| {
            let (mass, peak) = self.mass(from, to);
            let share = mass / whole;
            if share.is_normal() || to - from > self.sd {
                Tails::scaled(side, share, self.ln_height(peak))
            } else {
                Tails::from_ln(
                    side,
                    ln_ratio(to - from, self.sd) - log(whole) + self.ln_height(peak),
                )
            }
        };
        let lower = part(Side::Lower, self.lo, x);
        if lower.get(Side::Lower) <= 0.5 { lower } else { part(Side::Upper, x, self.hi) }
    }

    fn invert(&self, level: Level) -> f64 {
        root_between(level, self.lo, self.hi, self.guess(level), |x| {
            (self.tails_within(x), self.ln_density_within(x))
        })
    }

    fn moments(&self) -> Moments {
        // The closed forms cancel in narrow and in distant intervals; a sum over panels does not.
        let peak = self.peak();
        let z = self.score(peak);
        let reach = 90.0 / (z.abs() + hypot(z, sqrt(90.0)));
        let from = standardise(self.lo, peak, self.sd).max(-reach);
        let span = standardise(self.hi, peak, self.sd).min(reach) - from;
        const PANELS: u32 = 32;
        let integral = |f: &dyn Fn(f64) -> f64| {
            let width = 1.0 / f64::from(PANELS);
            let weighted = |u: f64| {
                let t = from + span * u;
                f(u) * exp(-t * (z + 0.5 * t))
            };
            (0..PANELS)
                .map(|i| short_integral(width, |u| weighted(f64::from(i) * width + u)))
                .sum::<f64>()
        };
        let mass = integral(&|_| 1.0);
        let centre = integral(&|u| u) / mass;
        let spread = integral(&|u| (u - centre) * (u - centre)) / mass;
        let unit = self.sd * span;
        let symmetric = self.score(self.lo) == -self.score(self.hi) && z == 0.0;
        let mean = if symmetric { peak } else { peak + self.sd * (from + span * centre) };
        (Some(mean), Some(unit * spread * unit))
    }
}

impl TruncatedNormal {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        let (proposal, start, unit) = self.proposal();
        self.place(start + unit * proposal.draw(rng))
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        let (proposal, start, unit) = self.proposal();
        proposal.fill(rng, out);
        let this = *self;
        map_each(
            out,
            #[inline(always)]
            move |t| this.place(start + unit * t),
        );
    }

    /// A sampler of t, and the start and unit that make `start + unit * t` a draw.
    #[inline]
    fn proposal(&self) -> (NormalSlice, f64, f64) {
        let width = standardise(self.hi, self.lo, self.sd);
        if self.lo >= self.mean {
            (NormalSlice::beyond(self.score(self.lo), width), self.lo, self.sd)
        } else if self.hi <= self.mean {
            (NormalSlice::beyond(-self.score(self.hi), width), self.hi, -self.sd)
        } else {
            (NormalSlice::around(self.score(self.lo), self.score(self.hi)), self.mean, self.sd)
        }
    }

    #[inline(always)]
    fn place(&self, x: f64) -> f64 {
        finite(-at_most(-at_most(x, self.hi), -self.lo))
    }
}

sampler!(TruncatedNormal => f64);

/// An infinite bound is saved as absent, since JSON has no infinity. It may also be left out, or
/// given as the other families save an infinity.
#[cfg(feature = "serde")]
mod bound {
    use buffon_core::any_float::AnyFloat;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn no_lower() -> f64 {
        f64::NEG_INFINITY
    }

    pub fn no_upper() -> f64 {
        f64::INFINITY
    }

    pub fn save<S: Serializer>(bound: &f64, serializer: S) -> Result<S::Ok, S::Error> {
        bound.is_finite().then_some(bound).serialize(serializer)
    }

    pub fn read_lower<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
        Ok(Option::deserialize(deserializer)?.map_or(no_lower(), |AnyFloat(bound)| bound))
    }

    pub fn read_upper<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
        Ok(Option::deserialize(deserializer)?.map_or(no_upper(), |AnyFloat(bound)| bound))
    }
}
