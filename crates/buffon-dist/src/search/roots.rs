//! Bracketed, bounded searches for the point at which a tail reaches a level.

use core::ops::RangeInclusive;

use libm::{exp, expm1, log, log1p};

use crate::law::tails::{Level, Tails};
use crate::traits::value::{Ordered, Value};

/// After this many steps every second one halves the bracket, which 64 halvings close.
const FREE_STEPS: u32 = 16;
const MAX_STEPS: u32 = FREE_STEPS + 2 * 66;
const SMALLEST: f64 = f64::from_bits(1);

/// The point in (0, ∞) with the given tail, or 0 or ∞ where that is beyond the floats.
///
/// `evaluate` gives the tails at x, and the logarithm of the density of ln x.
pub(crate) fn positive_root(
    level: Level,
    guess: f64,
    evaluate: impl Fn(f64) -> (Tails, f64),
) -> f64 {
    let advance = |x: f64, step: f64| {
        let moved = if step.abs() < 0.5 { x + x * expm1(step) } else { x * exp(step) };
        moved.clamp(SMALLEST, f64::MAX)
    };
    let root =
        newton(level, 0.0, f64::INFINITY, guess.clamp(SMALLEST, f64::MAX), evaluate, advance);
    if root == SMALLEST { 0.0 } else { root }
}

/// The point in (`low`, `high`) with the given tail. `evaluate` gives the tails and log-density.
pub(crate) fn root_between(
    level: Level,
    low: f64,
    high: f64,
    guess: f64,
    evaluate: impl Fn(f64) -> (Tails, f64),
) -> f64 {
    let guess = guess.max(low.next_up()).min(high.next_down());
    newton(level, low, high, guess, evaluate, |x, step| x + step)
}

/// Newton's method on the logarithm of the tail, falling back on bisection of the floats.
fn newton(
    level: Level,
    mut low: f64,
    mut high: f64,
    mut x: f64,
    evaluate: impl Fn(f64) -> (Tails, f64),
    advance: impl Fn(f64, f64) -> f64,
) -> f64 {
    let target = log(level.p);
    for count in 0..MAX_STEPS {
        if !(low < x && x < high) || (count >= FREE_STEPS && count % 2 == 0) {
            x = halfway(low, high);
            if x <= low || x >= high {
                break;
            }
        }
        let (tails, ln_density) = evaluate(x);
        let ln_tail = tails.ln(level.side);
        let mut excess = ln_tail - target;
        if excess.abs() < 1e-3 && level.p.is_normal() && target < -30.0 {
            // The difference of two large logarithms has lost the last digits.
            excess = log(tails.get(level.side) / level.p);
        }
        if excess * level.side.sign() > 0.0 {
            low = x
        } else {
            high = x
        }
        // Going outwards, a step on ln(-ln tail) does not overshoot where the tail is light.
        let outwards = excess > 0.0 && ln_tail < -0.5;
        let distance = if outwards { -ln_tail * log1p(-excess / ln_tail) } else { excess };
        let next = advance(x, level.side.sign() * distance * exp(ln_tail - ln_density));
        if excess.abs() < 1e-11 || (next == x && excess.abs() < 1e-3) {
            return if (low..=high).contains(&next) { next } else { x };
        }
        x = next;
    }
    high
}

/// The float with as many floats between it and `low` as between it and `high`.
pub(crate) fn halfway(low: f64, high: f64) -> f64 {
    f64::from_rank(low.rank().midpoint(high.rank()))
}

/// The least value at which a rising condition holds, or else the last: at most 64 evaluations.
pub(crate) fn least_value<V: Value>(range: RangeInclusive<V>, holds: impl Fn(V) -> bool) -> V {
    let (mut low, mut high) = (range.start().rank(), range.end().rank());
    while low < high {
        let middle = low.midpoint(high);
        if holds(V::from_rank(middle)) { high = middle } else { low = middle + 1 }
    }
    V::from_rank(high)
}
