//! The least bound for rejection in one dimension, and the proposal that has the least.

use libm::{exp2, ldexp};

use super::scan::Scan;
use crate::compose::base::inverse_of;
use crate::error::sample::LOGARITHM;
use crate::law::tails::Side;
use crate::search::peak::{Probe, climb};
use crate::{Density, Error, Univariate, Value};

/// The bulk is scanned at multiples of 2 to the minus this power.
const BULK_DEPTH: i32 = 10;
/// No draw reaches a tail of 2 to the minus this power, so a formula may break down there.
const UNREACHED_DEPTH: i32 = 64;
const DEEPEST: i32 = 996;
/// Rises shrink if each is less than this share of the one before.
const SHRINKS: f64 = 0.75;

/// The logarithms of the target and of the proposal at a point.
type Terms<'a, V> = &'a dyn Fn(V) -> (f64, f64);

pub(super) fn least_ln_bound<V: Value>(
    proposal: &(impl Univariate<Value = V> + Density<V>),
    ln_target: &impl Fn(&V) -> f64,
) -> Result<f64, Error> {
    highest(proposal, "target's log-density", &|x| (ln_target(&x), proposal.ln_density(&x)))
}

/// The supremum of the difference of the terms over the support of `proposal`.
pub(super) fn highest<V: Value>(
    proposal: &dyn Univariate<Value = V>,
    name: &'static str,
    terms: Terms<'_, V>,
) -> Result<f64, Error> {
    // NaN where both densities are zero, or both infinite. That bounds nothing.
    let ln_ratio = |x| {
        let (target, proposal) = terms(x);
        (target - proposal).max(f64::NEG_INFINITY)
    };
    let (low, high) = proposal.support().into_inner();
    let mut scan = Scan::new(&ln_ratio);
    for (side, p) in levels() {
        let x = inverse_of(proposal, side, p);
        if x.is_unbounded() {
            continue;
        }
        let value = terms(x).0;
        if value.is_nan() && p > ldexp(1.0, -UNREACHED_DEPTH) && low < x && x < high {
            return Err(Error::Function { name, point: x.to_f64(), value, allowed: LOGARITHM });
        }
        scan.advance_to(x);
    }
    let mut best = scan.finish().unwrap_or((low, f64::NEG_INFINITY));

    for (side, end) in [(Side::Lower, low), (Side::Upper, high)] {
        let attained = !end.is_unbounded() && (V::IS_COUNT || ln_ratio(end).is_finite());
        if !attained {
            let limit = limit_in_tail(proposal, side, end, &ln_ratio);
            best = limit.filter(|limit| limit.1 > best.1).unwrap_or(best);
        }
    }
    match best.1 {
        f64::INFINITY => Err(Error::NoBound { near: best.0.to_f64() }),
        f64::NEG_INFINITY => Err(Error::NoMass),
        ln_bound => Ok(ln_bound),
    }
}

/// Tail probabilities whose quantiles run from one end of the support to the other.
fn levels() -> impl Iterator<Item = (Side, f64)> {
    let far = (UNREACHED_DEPTH / 4..=DEEPEST / 4).rev().map(|step| ldexp(1.0, -4 * step));
    let near = (4 * BULK_DEPTH + 1..4 * UNREACHED_DEPTH).rev().map(|i| exp2(-0.25 * f64::from(i)));
    let bulk = (1..=1 << (BULK_DEPTH - 1)).map(|i| ldexp(f64::from(i), -BULK_DEPTH));
    let inwards = [0.0].into_iter().chain(far).chain(near).chain(bulk);
    inwards.clone().map(|p| (Side::Lower, p)).chain(inwards.rev().map(|p| (Side::Upper, p)))
}

/// Where the ratio is heading, if it still rises at the furthest point that can be evaluated.
///
/// Rises that shrink geometrically as the tail's logarithm doubles have a finite sum. Others are
/// taken to have none. A ratio that swings up and down is judged by its peaks.
fn limit_in_tail<V: Value>(
    proposal: &dyn Univariate<Value = V>,
    side: Side,
    end: V,
    ln_ratio: &dyn Fn(V) -> f64,
) -> Option<Probe<V>> {
    let at = |depth: i32| inverse_of(proposal, side, ldexp(1.0, -depth));
    let usable = |depth: &i32| {
        let x = at(*depth);
        let overflowed = x.to_f64().abs() > 1e100 && ln_ratio(x) == f64::NEG_INFINITY;
        x.rank().abs_diff(end.rank()) > 1000 && !overflowed
    };
    let depth = (0..7).map(|halvings| DEEPEST >> halvings).find(usable)?;
    let steps = (0..=48).map(|step| ln_ratio(at(depth / 4 + (depth - depth / 4) * step / 48)));
    if !steps.is_sorted_by(|&a, &b| b >= a - 1e-9 - 1e-14 * a.abs()) {
        return peaks_keep_rising(&at, depth, ln_ratio).then(|| (at(depth), f64::INFINITY));
    }
    let [first, second, third] = [depth / 4, depth / 2, depth].map(|depth| ln_ratio(at(depth)));
    let (earlier, later) = (second - first, third - second);
    if !(later > 1e-9 + 1e-14 * third.abs() && later.is_finite()) {
        return None;
    }
    let rest =
        if later < SHRINKS * earlier { later * later / (earlier - later) } else { f64::INFINITY };
    Some((at(depth), third + rest))
}

/// Whether the ratio sets a new record with each of the last three doublings of the depth, by
/// margins that do not shrink. Margins are taken two doublings at a time, since peaks fall unevenly.
fn peaks_keep_rising<V: Value>(
    at: &dyn Fn(i32) -> V,
    depth: i32,
    ln_ratio: &dyn Fn(V) -> f64,
) -> bool {
    let mut record = f64::NEG_INFINITY;
    let [a, b, c, d, e] = [4, 3, 2, 1, 0].map(|halvings| {
        let (from, to) =
            (if halvings == 4 { 1 } else { depth >> (halvings + 1) }, depth >> halvings);
        let mut points: [V; 33] =
            core::array::from_fn(|i| at((from + (to - from) * i as i32 / 32).max(1)));
        if points[0] > points[32] {
            points.reverse();
        }
        let mut scan = Scan::new(ln_ratio);
        points.into_iter().for_each(|x| scan.advance_to(x));
        record = scan.finish().map_or(record, |peak| peak.1.max(record));
        record
    });
    b < c && c < d && d < e && e - c > 1e-3 && e - c >= SHRINKS * (c - a)
}

/// The parameter between two others whose member of a family has the least bound.
pub(super) fn best_member(
    low: f64,
    high: f64,
    ln_bound: &dyn Fn(f64) -> Result<f64, Error>,
) -> Result<f64, Error> {
    const STEPS: usize = 32;
    let parameter = |step: usize| {
        let share = step as f64 / STEPS as f64;
        let geometric = libm::pow(low, 1.0 - share) * libm::pow(high, share);
        if low > 0.0 { geometric } else { low + share * (high - low) }.clamp(low, high)
    };
    let merit = |member| ln_bound(member).map_or(f64::NEG_INFINITY, |ln_bound| -ln_bound);
    let scan: [Probe<f64>; STEPS + 1] =
        core::array::from_fn(|step| (parameter(step), merit(parameter(step))));
    let best = (0..=STEPS).max_by(|&i, &j| scan[i].1.total_cmp(&scan[j].1)).unwrap_or(0);
    if scan[best].1 == f64::NEG_INFINITY {
        ln_bound(parameter(STEPS / 2))?;
    }
    let around = [best.saturating_sub(1), best, STEPS.min(best + 1)].map(|step| scan[step]);
    Ok(climb(around, 1e-11, merit).0)
}
