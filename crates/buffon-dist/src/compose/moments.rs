//! The mean and variance of a distribution that has no formula for them.
//!
//! On each side of the median, with T(d) the chance of lying more than d away, the first two
//! moments are the integrals of T(d) and of 2d T(d); for counts they are sums. A tail is monotone,
//! so its values at the ends of a stretch show all the mass inside: no mode, gap or atom can hide.
//! The stretches double in length, and each is split until the tail is flat there or a polynomial
//! fits it. Whether a moment exists is read from the power at which the tail falls at the last.

use core::f64::consts::LN_2;

use libm::log;

use super::base::{inverse_of, jumps_at};
use crate::law::tails::{Side, Tails};
use crate::law::{Moments, moments_about};
use crate::special::polynomial::{CHEBYSHEV, antiderivative, evaluate, interpolate, roughness};
use crate::special::power_tail::rest_of_integral;
use crate::traits::value::{Ordered, within};
use crate::{Univariate, Value};

/// The error allowed on one stretch, as a share of the whole.
const TOLERANCE: f64 = 1e-12;
/// The tolerance grows by its first value with every so many splits, since a tail that needs that
/// many is mostly the noise of rounding.
const PATIENCE: f64 = 4096.0;
const MOST_SPLITS: u32 = 1 << 20;
/// A polynomial is fitted to no fewer values than this.
const FEWEST_TO_FIT: u64 = 64;
/// Tails are followed down to about 1e-300.
const LN_LEAST_TAIL: f64 = -690.0;
/// They are followed for no more than this many scales, beyond which squares overflow.
const HORIZON: f64 = 1e140;

/// Each moment is left out where it does not exist, or its integral does not settle.
///
/// `cut` marks the sides on which the support may end only because a heavy tail was cut off.
/// `noise` is the share of the spread by which rounding may move a value.
pub(super) fn numerical<V: Value>(
    distribution: &dyn Univariate<Value = V>,
    tails: &dyn Fn(V) -> Tails,
    cut: [bool; 2],
    noise: f64,
) -> Moments {
    let [low, centre, high] = [0.25, 0.5, 0.75].map(|p| inverse_of(distribution, Side::Lower, p));
    if centre.is_unbounded() {
        return (None, None);
    }
    let (scale, has_atoms) =
        (0.25 * low.gap_to(high), !V::IS_COUNT && jumps_at(distribution, centre));
    let [below, above] = [(Side::Lower, cut[0]), (Side::Upper, cut[1])].map(|(side, is_cut)| {
        let tail = Tail {
            distribution,
            tails,
            side,
            centre,
            scale,
            noise,
            has_atoms,
            sums: [0.0; 2],
            splits: 0,
        };
        tail.moments(is_cut)
    });
    let first = above[0].zip(below[0]).map(|(above, below)| above - below);
    let second = above[1].zip(below[1]).map(|(above, below)| above + below);
    moments_about(centre.to_f64(), first, second)
}

/// Which of the ends of `base` that are `kept` may stand for a heavy tail, as those of a
/// [`NumericalInversion`](crate::NumericalInversion) do: they are finite, yet it has no variance.
pub(super) fn cut_ends<D: Univariate<Value: Value>>(base: &D, kept: [bool; 2]) -> [bool; 2] {
    let is_finite = |end: D::Value| !D::Value::IS_COUNT && !end.is_unbounded();
    let (least, greatest) = base.support().into_inner();
    let ends = [kept[0] && is_finite(least), kept[1] && is_finite(greatest)];
    if ends.contains(&true) && base.variance().is_none() { ends } else { [false; 2] }
}

/// One side of a distribution, as it is integrated outwards.
struct Tail<'a, V> {
    distribution: &'a dyn Univariate<Value = V>,
    tails: &'a dyn Fn(V) -> Tails,
    side: Side,
    centre: V,
    /// At most the mean distance from the centre.
    scale: f64,
    noise: f64,
    has_atoms: bool,
    /// The first two moments of the distance, so far.
    sums: [f64; 2],
    splits: u32,
}

impl<V: Value> Tail<'_, V> {
    fn moments(mut self, is_cut: bool) -> [Option<f64>; 2] {
        let (least, greatest) = self.distribution.support().into_inner();
        let end = if self.side == Side::Lower { least } else { greatest };
        let (is_endless, reach) = (!V::IS_COUNT && end.is_unbounded(), self.distance_to(end));
        let horizon = (HORIZON * self.scale.max(1.0)).min(1e307);
        if is_endless {
            // An integral that plainly diverges needs no digits.
            let [near, far] = [0.5, 1.0].map(|share| self.ln_height(self.at(share * horizon)));
            match (near - far) / LN_2 {
                ..=1.0 => return [None; 2],
                ..=2.0 => self.sums[1] = f64::INFINITY,
                _ => {}
            }
        }
        let (mut inner, mut distance) = (self.centre, self.scale.max(f64::MIN_POSITIVE));
        // The integrands over ln d at the last three steps, and the sums before the far end.
        let (mut ln_terms, mut short_of_end) = ([[f64::INFINITY; 3]; 2], None);
        let mut goes_on = is_endless;
        while inner != end && distance < f64::INFINITY {
            let outer = within(self.at(distance), least, greatest);
            let ln_tail = self.ln_height(outer);
            let vanishes = ln_tail == f64::NEG_INFINITY;
            if vanishes && is_endless && distance > 1e30 {
                // A formula has overflowed, and the tail goes on.
                break;
            } else if self.add(inner, outer, 0).is_none() {
                return [None; 2];
            }
            let ln_step = [ln_tail + log(distance), ln_tail + 2.0 * log(distance) + LN_2];
            ln_terms = [0, 1].map(|order| [ln_terms[order][1], ln_terms[order][2], ln_step[order]]);
            if distance > reach / 32.0 && ln_tail < -7.0 {
                short_of_end.get_or_insert(self.sums);
            }
            goes_on &= !vanishes;
            if vanishes || (is_endless && (ln_tail < LN_LEAST_TAIL || distance > horizon)) {
                break;
            }
            (inner, distance) = (outer, 2.0 * distance);
        }
        [0, 1].map(|order| {
            let sum = self.sums[order];
            let rests_on_cut = is_cut && short_of_end.is_some_and(|sums| sums[order] < 0.98 * sum);
            let rest = if goes_on { rest_of_integral(ln_terms[order], LN_2, sum)? } else { 0.0 };
            (!rests_on_cut).then_some(sum + rest)
        })
    }

    /// Adds the values between two, with the lower and without the higher. Gives up when the splits
    /// run out.
    fn add(&mut self, inner: V, outer: V, depth: u32) -> Option<()> {
        let (from, to) = if inner < outer { (inner, outer) } else { (outer, inner) };
        if from == to {
            return Some(());
        }
        let ends = [from, V::from_rank(to.rank() - 1)].map(|x| self.height(x));
        if let Some(parts) = self.as_flat(from, to, ends).or_else(|| self.as_fitted(from, to)) {
            self.sums = [self.sums[0] + parts[0], self.sums[1] + parts[1]];
            return Some(());
        }
        self.splits = Some(self.splits + 1).filter(|&splits| splits < MOST_SPLITS)?;
        // The point that halves the mass is itself an atom, which halving the length only nears.
        let by_mass = (self.has_atoms && depth < 40)
            .then(|| inverse_of(self.distribution, self.side, ends[0].midpoint(ends[1])));
        let by_length = from.moved_by(0.5 * from.gap_to(to));
        let middle = by_mass.into_iter().chain([by_length]).find(|&x| from < x && x < to)?;
        self.add(inner, middle, depth + 1)?;
        self.add(middle, outer, depth + 1)
    }

    /// The two integrals, if the tail's fall between its `ends` does not matter.
    fn as_flat(&self, from: V, to: V, ends: [f64; 2]) -> Option<[f64; 2]> {
        let (width, weight) = (from.gap_to(to), self.distance_to(from) + self.distance_to(to));
        let under = |height: f64| [height * width, height * width * weight];
        let error = under((ends[0] - ends[1]).abs());
        self.allows(error).then(|| under(ends[0].midpoint(ends[1])))
    }

    /// The two integrals, if polynomials fit. Not inlined, to keep the frames of `add` small.
    #[inline(never)]
    fn as_fitted(&self, from: V, to: V) -> Option<[f64; 2]> {
        if to.rank() - from.rank() < FEWEST_TO_FIT {
            return None;
        }
        let (half, last) = (0.5 * from.gap_to(to), V::from_rank(to.rank() - 1));
        let points = CHEBYSHEV.map(|t| within(from.moved_by(half * (1.0 + t)), from, last));
        let (nodes, heights) =
            (points.map(|x| from.gap_to(x) / half - 1.0), points.map(|x| half * self.height(x)));
        // Between neighbouring counts d² grows by 2d + 1.
        let weight = |x: V| (2.0 * self.centre.gap_to(x) + f64::from(V::IS_COUNT)).abs();
        let weighted = core::array::from_fn(|i| heights[i] * weight(points[i]));
        let fits = [heights, weighted].map(|values| interpolate(nodes, values));
        self.allows(fits.map(|fit| roughness(&fit))).then(|| {
            fits.map(|fit| {
                let integral = evaluate(&antiderivative(&fit), 1.0);
                if V::IS_COUNT { integral + sum_less_integral(&fit, 1.0 / half) } else { integral }
            })
        })
    }

    /// A moment that has overflowed asks for no more splits.
    fn allows(&self, errors: [f64; 2]) -> bool {
        let tolerance = TOLERANCE * (1.0 + f64::from(self.splits) / PATIENCE) + self.noise;
        let sizes = [self.sums[0] + self.scale, self.sums[1] + self.scale * self.scale];
        errors[0] <= tolerance * sizes[0]
            && !(errors[1] > tolerance * sizes[1] && errors[1].is_finite())
    }

    fn at(&self, distance: f64) -> V {
        self.centre.moved_by(self.side.sign() * distance)
    }

    fn distance_to(&self, x: V) -> f64 {
        self.centre.gap_to(x).abs()
    }

    fn height(&self, x: V) -> f64 {
        (self.tails)(x).get(self.side)
    }

    fn ln_height(&self, x: V) -> f64 {
        (self.tails)(x).ln(self.side)
    }
}

/// By how much a polynomial's sum in steps of `step`, from -1 to just before 1, exceeds its
/// integral. These are the first terms of the Euler-Maclaurin formula.
fn sum_less_integral(coefficients: &[f64; 9], step: f64) -> f64 {
    let term = |(&coefficient, n): (&f64, u8)| {
        let (is_odd, n) = (n % 2 == 1, f64::from(n));
        let even = n * step * step / 6.0 * (1.0 - (n - 1.0) * (n - 2.0) * step * step / 60.0);
        coefficient * if is_odd { -step } else { even }
    };
    coefficients.iter().zip(0..).map(term).sum()
}
