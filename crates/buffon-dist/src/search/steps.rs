//! Quantiles of a distribution function that rises in steps.
//!
//! At the very height of a step the quantile jumps, so the last bit of a tail decides it. Such
//! levels are common: Binomial(2, 1/2) reaches 3/4 at 1, but its computed tail may fall an ulp
//! short. A level is therefore taken to be on a step if it is the computed height, or if it is
//! beyond that by no more than the tail's own rounding error.

use core::ops::RangeInclusive;

use crate::law::tails::{Level, Side, Tails};

/// The rounding of a family whose tails come from logarithms and series. Against exact fractions,
/// the binomial's errors reach about 40 ulps.
pub(crate) const FAMILY_ROUNDING: f64 = 64.0 * f64::EPSILON;

/// The least position whose lower tail is at least `p`, or whose upper tail is at most `p`.
///
/// `rounding` is the relative error that the smaller tail may have near the median. It is 0 for
/// tails that are correctly rounded.
pub(crate) fn step_at(
    side: Side,
    p: f64,
    support: RangeInclusive<u64>,
    guess: u64,
    rounding: f64,
    tails: &dyn Fn(u64) -> Tails,
) -> u64 {
    let first = *support.start();
    let (found, before) = first_to_reach(side, p, support, guess, tails);
    let Some(before) = before.filter(|_| rounding > 0.0) else { return found };
    let level = Level::new(side, p);
    let error = error_of(level.p, rounding);
    let is_near = |step: Tails| (step.get(level.side) - level.p).abs() <= error;
    // Where the steps are as small as the error, none has a better claim than the one found.
    let has_claim = |step: Tails| step.get(side) == p || is_near(step);
    if is_near(before) && !has_claim(tails(found)) {
        // Positions of no mass may lie between the two.
        return first_to_reach(side, before.get(side), first..=found - 1, found - 1, tails).0;
    }
    found
}

/// The relative error grows slowly as a tail shrinks, since the tail's logarithm is rounded too.
fn error_of(tail: f64, rounding: f64) -> f64 {
    rounding * (1.0 - libm::log(tail) / 8.0) * tail
}

/// Gallops from `guess` and then bisects: at most 128 evaluations. Also gives the tails at the
/// position before, if there is one.
fn first_to_reach(
    side: Side,
    p: f64,
    support: RangeInclusive<u64>,
    guess: u64,
    tails: &dyn Fn(u64) -> Tails,
) -> (u64, Option<Tails>) {
    let (mut low, mut high) = support.into_inner();
    let mut k = guess.clamp(low, high);
    let (mut stride, mut before) = (1_u64, None);
    while low < high {
        let at = tails(k);
        if at.reaches(side, p) {
            high = k;
            k = k.saturating_sub(stride).max(low.midpoint(high));
        } else {
            (low, before) = (k + 1, Some(at));
            k = k.saturating_add(stride).min(low.midpoint(high));
        }
        stride = stride.saturating_mul(2);
    }
    (high, before)
}

/// The level that a running sum of masses must reach to count as `p`, when each mass is the
/// exponential of a rounded logarithm.
pub(crate) fn level_for_sums(p: f64) -> f64 {
    if 0.0 < p && p < 1.0 { p - error_of(p, FAMILY_ROUNDING) } else { p }
}
