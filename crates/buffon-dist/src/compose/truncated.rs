//! Any distribution, conditioned on an interval.

use core::f64::consts::LN_2;
use core::ops::RangeInclusive;

use buffon_core::transform;
use libm::{exp, log1p};
use rand::Rng;

use super::base::{inverse_of, tails_of};
use super::interval_mass::{Cut, ln_mass, outer_side, rough_ln_mass};
use super::moments;
use super::tail_inverse::TailInverse;
use crate::error::Check;
use crate::law::face::univariate;
use crate::law::tails::{Level, Side, Tails};
use crate::law::{Law, Moments};
use crate::search::roots::{least_value, root_between};
use crate::search::steps::FAMILY_ROUNDING;
use crate::traits::value::within;
use crate::{BulkSample, Continuous, Density, Discrete, Distribution, Error, Univariate, Value};

/// From this mass on, drawing until a value falls inside is faster than inversion.
const REJECTION_FROM: f64 = 0.05;
/// Inversion takes over after this many misses, which keeps the time bounded and the draw exact.
const MOST_MISSES: usize = 500;
const TABLED_COUNTS: usize = 128;
const WORTH_INTERPOLATING: usize = 64;

/// A distribution conditioned on lying between two bounds, both included.
///
/// It works in logarithms of tails and densities, so the interval may be any distance out, or very
/// narrow. A draw is by rejection where the interval holds 5% of the mass or more, and otherwise by
/// inversion. A long `fill` interpolates that inverse, to 1e-10 of the tail that is left, or to the
/// rounding of the base's functions where that is more. For a normal, [`TruncatedNormal`](crate::TruncatedNormal) draws faster.
///
/// ```
/// use buffon_core::{SeedableRng, Xoshiro256x8};
/// use buffon_dist::{Distribution, Gamma, Poisson, Truncated};
///
/// let mut rng = Xoshiro256x8::seed_from_u64(1);
/// let far = Truncated::new(Gamma::with_rate(2.5, 1.0)?, 1e6, f64::INFINITY)?;
/// assert!(far.sample(&mut rng) < 1e6 + 50.0);
/// let positive = Truncated::new(Poisson::new(1e-9)?, 1, u64::MAX)?;
/// assert_eq!(positive.sample(&mut rng), 1);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Truncated<D: Univariate> {
    base: D,
    lo: D::Value,
    /// The mass lies after the first cut, up to and including the second.
    cuts: [Cut<D::Value>; 2],
    ln_mass: f64,
    by_rejection: bool,
    has_atoms: bool,
}

impl<V: Value, D: Univariate<Value = V> + Density<V>> Truncated<D> {
    /// An infinite bound, or `u64::MAX` for counts, leaves that side as it is.
    ///
    /// # Errors
    /// When a bound is NaN, `lo` is above `hi`, or the interval has no mass.
    pub fn new(base: D, lo: V, hi: V) -> Result<Self, Error> {
        let check = Check("truncation");
        check.that(!lo.to_f64().is_nan(), "lo", lo.to_f64(), "a number")?;
        check.that(hi >= lo, "hi", hi.to_f64(), "at least lo")?;
        let (least, greatest) = base.support().into_inner();
        if hi < least || lo > greatest {
            return Err(Error::NoMass);
        }
        let (lo, hi) = (within(lo, least, greatest), within(hi, least, greatest));
        let has_atoms = V::IS_COUNT || median_is_an_atom(&base);
        let lo_may_be_an_atom = has_atoms || base.ln_density(&lo) == f64::INFINITY;
        let before = if lo_may_be_an_atom { V::from_rank(lo.rank().saturating_sub(1)) } else { lo };
        let below = if lo == least { Tails::BELOW } else { tails_of(&base, before) };
        let cuts = [(before, below), (hi, tails_of(&base, hi))];
        let ln_mass = ln_mass(&base, cuts[0], cuts[1]);
        if !ln_mass.is_finite() {
            return Err(Error::NoMass);
        }
        let by_rejection = exp(ln_mass) >= REJECTION_FROM;
        let mut truncated = Self { base, lo, cuts, ln_mass, by_rejection, has_atoms };
        if has_atoms {
            truncated.close_in_on_atoms();
        }
        Ok(truncated)
    }

    /// Moves a bound that lies between atoms to the next one inside, so that it is a quantile.
    fn close_in_on_atoms(&mut self) {
        let is_gap = |x: V| !x.is_unbounded() && self.base.ln_density(&x) == f64::NEG_INFINITY;
        let (mut lo, mut hi) = self.bounds().into_inner();
        if is_gap(lo) {
            lo = least_value(lo..=hi, |x| self.ln_cdf(x) > f64::NEG_INFINITY);
        }
        if is_gap(hi) {
            hi = least_value(lo..=hi, |x| self.ln_sf(x) == f64::NEG_INFINITY);
        }
        (self.lo, self.cuts[1].0) = (lo, hi);
    }

    /// The logarithm of the interval's probability before truncation.
    pub fn ln_normaliser(&self) -> f64 {
        self.ln_mass
    }

    /// The tails at `x`, from the logarithms of the masses that `measure` gives.
    fn tails_by(&self, x: V, measure: impl Fn(Cut<V>, Cut<V>) -> f64) -> Tails {
        let cut = (x, tails_of(&self.base, x));
        match measure(self.cuts[0], cut) - self.ln_mass {
            ln_below if ln_below <= -LN_2 => Tails::from_ln(Side::Lower, ln_below),
            _ => Tails::from_ln(Side::Upper, measure(cut, self.cuts[1]) - self.ln_mass),
        }
    }

    /// The quantile by way of the base's own, unless its level would underflow or lose its digits.
    fn by_base_quantile(&self, level: Level) -> Option<V> {
        let end = self.cuts[usize::from(level.side == Side::Upper)].1;
        let side = if end.get(level.side) <= 0.5 { level.side } else { level.side.other() };
        let (tail, mass) = (end.get(side), exp(self.ln_mass));
        let p = tail + if side == level.side { level.p * mass } else { -level.p * mass };
        (mass > 1e-280 && mass > 1e-5 * tail)
            .then(|| within(inverse_of(&self.base, side, p), self.lo, self.cuts[1].0))
    }

    /// The quantile if the density fell exponentially from the end nearer the base's centre.
    fn by_tangent(&self, level: Level) -> V {
        let side = outer_side(self.cuts[0].1);
        let ends = [self.lo, self.cuts[1].0];
        let [near, far] = if side == Side::Upper { ends } else { [ends[1], ends[0]] };
        let ln_height = self.ln_density(&near);
        let (scale, share) = (exp(-ln_height), level.get(side.other()));
        // The rate of decay up to the far end, over the rate that would use up all the mass.
        let pace = (ln_height - self.ln_density(&far)) / near.gap_to(far).abs() * scale;
        let travel = match pace {
            0.0 => share,
            _ if pace < 0.9 && !far.is_unbounded() => -log1p(-share * pace) / pace,
            _ => -level.ln(side),
        };
        near.moved_by(side.sign() * travel * scale)
    }

    /// Inversion of counts, with the distribution function of the likeliest ones at hand.
    #[inline(never)]
    fn fill_counts<R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [V]) {
        let first = self.point_at(Side::Lower, 1e-3).rank();
        let cdf = |rank: Option<u64>| rank.map_or(0.0, |rank| self.cdf(V::from_rank(rank)));
        let below = cdf(first.checked_sub(1));
        let cumulative: [f64; TABLED_COUNTS] =
            core::array::from_fn(|step| cdf(Some(first.saturating_add(step as u64))));
        for slot in out {
            let u = transform::uniform_open(rng);
            *slot = match cumulative.partition_point(|&sum| sum < u) {
                step if step < TABLED_COUNTS && u > below => V::from_rank(first + step as u64),
                _ => self.point_at(Side::Lower, u),
            };
        }
    }

    fn fill_by_interpolation<R: Rng + ?Sized>(&self, mut rng: &mut R, out: &mut [V]) {
        let side = outer_side(self.cuts[0].1);
        let ln_tail = |x: f64| {
            let cut = (V::nearest(x), tails_of(&self.base, V::nearest(x)));
            let [from, to] =
                if side == Side::Upper { [cut, self.cuts[1]] } else { [self.cuts[0], cut] };
            ln_mass(&self.base, from, to) - self.ln_mass
        };
        let inverse = TailInverse {
            side,
            bounds: [self.lo, self.cuts[1].0].map(V::to_f64),
            rounding: 16.0 * f64::EPSILON * self.ln_mass.abs(),
            ln_tail: &ln_tail,
            ln_density: &|x| self.ln_density(&V::nearest(x)),
            exact: &|depth| self.point_at(side, exp(-depth)).to_f64(),
        };
        inverse.fill(&mut rng, out);
    }

    fn draw_by_inversion<R: Rng + ?Sized>(&self, rng: &mut R) -> V {
        let u = transform::uniform_open(rng);
        let direct = self.by_base_quantile(Level::new(Side::Lower, u));
        direct.unwrap_or_else(|| self.point_at(Side::Lower, u)).moved_by(0.0)
    }
}

/// Whether a distribution on the reals has masses, as an empirical one does, and no density.
fn median_is_an_atom<V: Value>(base: &(impl Univariate<Value = V> + Density<V>)) -> bool {
    let median = inverse_of(base, Side::Lower, 0.5);
    let jump = base.cdf(median) - base.cdf(V::from_rank(median.rank().saturating_sub(1)));
    (jump / exp(base.ln_density(&median)) - 1.0).abs() < 1e-6
}

impl<V: Value, D: Univariate<Value = V> + Density<V>> Law for Truncated<D> {
    type Point = V;

    fn bounds(&self) -> RangeInclusive<V> {
        self.lo..=self.cuts[1].0
    }

    fn tails_within(&self, x: V) -> Tails {
        self.tails_by(x, |from, to| ln_mass(&self.base, from, to))
    }

    fn invert(&self, level: Level) -> V {
        let guess = self.by_base_quantile(level).unwrap_or_else(|| self.by_tangent(level));
        if self.has_atoms {
            return guess;
        }
        let evaluate = |x| (self.tails_within(V::nearest(x)), self.ln_density(&V::nearest(x)));
        let [low, high, guess] = [self.lo, self.cuts[1].0, guess].map(V::to_f64);
        V::nearest(root_between(level, low, high, guess, evaluate))
    }

    fn may_have_atoms(&self) -> bool {
        true
    }

    fn has_step_at(&self, _: V) -> bool {
        self.has_atoms
    }

    /// A tail is a difference of the base's, which cancels the more the less mass is kept.
    fn rounding(&self) -> f64 {
        4.0 * FAMILY_ROUNDING * (1.0 - self.ln_mass).min(16.0)
    }

    fn moments(&self) -> Moments {
        let (least, greatest) = self.base.support().into_inner();
        let kept = [self.lo == least, self.cuts[1].0 == greatest];
        // Moments need no relative accuracy next to a bound, only a mass that does not cancel.
        let cancels =
            self.ln_mass < self.cuts[0].1.ln(Side::Upper).min(self.cuts[1].1.ln(Side::Lower)) - 7.0;
        let tails = |x| if cancels { self.tails(x) } else { self.tails_by(x, rough_ln_mass) };
        moments::numerical(self, &tails, moments::cut_ends(&self.base, kept), 0.0)
    }
}

impl<V: Value, D: Univariate<Value = V> + Density<V>> Density<V> for Truncated<D> {
    fn ln_density(&self, x: &V) -> f64 {
        if *x < self.lo || *x > self.cuts[1].0 {
            return f64::NEG_INFINITY;
        }
        self.base.ln_density(x) - self.ln_mass
    }
}

impl<V: Value, D: Univariate<Value = V> + Density<V> + Distribution<V>> Distribution<V>
    for Truncated<D>
{
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> V {
        let tries = if self.by_rejection { MOST_MISSES } else { 0 };
        let inside = (0..tries).map(|_| self.base.sample(rng)).find(|x| self.bounds().contains(x));
        inside.unwrap_or_else(|| self.draw_by_inversion(rng))
    }
}

impl<V: Value, D: Univariate<Value = V> + Density<V> + BulkSample<V>> BulkSample<V>
    for Truncated<D>
{
    fn fill<R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [V]) {
        if V::IS_COUNT && !self.by_rejection && out.len() >= TABLED_COUNTS {
            return self.fill_counts(rng, out);
        }
        if !self.has_atoms && !self.by_rejection && out.len() >= WORTH_INTERPOLATING {
            return self.fill_by_interpolation(rng, out);
        }
        let (lo, hi) = self.bounds().into_inner();
        for block in out.chunks_mut(2048) {
            let mut kept = 0;
            for _ in 0..if self.by_rejection { MOST_MISSES } else { 0 } {
                if block.len() - kept < 16 {
                    break;
                }
                self.base.fill(rng, &mut block[kept..]);
                let first_candidate = kept;
                for i in first_candidate..block.len() {
                    block[kept] = block[i];
                    kept += usize::from((lo <= block[i]) & (block[i] <= hi));
                }
            }
            block[kept..].fill_with(|| self.sample(rng));
        }
    }
}

univariate!([V: Value, D: Univariate<Value = V> + Density<V>] Truncated<D> => V);

impl<D: Continuous + Density<f64>> Continuous for Truncated<D> {
    fn ln_pdf(&self, x: f64) -> f64 {
        self.ln_density(&x)
    }
}

impl<D: Discrete + Density<u64>> Discrete for Truncated<D> {
    fn ln_pmf(&self, k: u64) -> f64 {
        self.ln_density(&k)
    }
}

impl<D: Univariate + PartialEq> PartialEq for Truncated<D> {
    fn eq(&self, other: &Self) -> bool {
        (&self.base, self.lo, self.cuts[1].0) == (&other.base, other.lo, other.cuts[1].0)
    }
}

impl<D: Univariate + core::fmt::Debug> core::fmt::Debug for Truncated<D> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        let mut fields = f.debug_struct("Truncated");
        fields.field("base", &self.base).field("lo", &self.lo).field("hi", &self.cuts[1].0).finish()
    }
}

/// A side without a bound is saved as absent, since JSON has no infinity.
#[cfg(feature = "serde")]
const _: () = {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    #[derive(Serialize, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Saved<D, V> {
        base: D,
        lo: Option<V>,
        hi: Option<V>,
    }

    impl<V: Value + Serialize, D: Univariate<Value = V> + Serialize> Serialize for Truncated<D> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let [lo, hi] =
                [self.lo, self.cuts[1].0].map(|x| Some(x).filter(|x| x.to_f64().is_finite()));
            Saved { base: &self.base, lo, hi }.serialize(serializer)
        }
    }

    impl<'de, V, D> Deserialize<'de> for Truncated<D>
    where
        V: Value + Deserialize<'de>,
        D: Univariate<Value = V> + Density<V> + Deserialize<'de>,
    {
        fn deserialize<S: Deserializer<'de>>(deserializer: S) -> Result<Self, S::Error> {
            let Saved::<D, V> { base, lo, hi } = Saved::deserialize(deserializer)?;
            let (least, greatest) = base.support().into_inner();
            Self::new(base, lo.unwrap_or(least), hi.unwrap_or(greatest))
                .map_err(serde::de::Error::custom)
        }
    }
};
