//! The mean and variance of a distribution that has no formula for them.

use core::f64::consts::PI;

use buffon_core::math::sqrt;
use libm::{cosh, exp, sinh};

use super::derived::inverse_of;
use crate::law::Moments;
use crate::tails::Side;
use crate::value::Ordered;
use crate::{Univariate, Value};

const MOST_TERMS: u64 = 1 << 17;

/// Each moment is left out where its sum or integral does not settle to about nine digits.
pub(super) fn numerical<V: Value>(distribution: &dyn Univariate<Value = V>) -> Moments {
    let median = inverse_of(distribution, Side::Lower, 0.5);
    let [first, second] = V::IS_COUNT
        .then(|| by_summation(distribution, median))
        .flatten()
        .map_or_else(|| by_quadrature(distribution, median), |sums| sums.map(Some));
    let variance = first.zip(second).map(|(first, second)| (second - first * first).max(0.0));
    (first.map(|first| median.to_f64() + first), variance)
}

/// The first two moments about `centre`, if few enough counts hold all the mass.
fn by_summation<V: Value>(distribution: &dyn Univariate<Value = V>, centre: V) -> Option<[f64; 2]> {
    let mut sums = [0.0; 2];
    for side in [Side::Lower, Side::Upper] {
        let steps = centre.rank().abs_diff(inverse_of(distribution, side, 1e-40).rank());
        for step in (1..=Some(steps).filter(|&steps| steps <= MOST_TERMS)?).rev() {
            // The chance of lying at least this far out.
            let tail = match side {
                Side::Lower => distribution.cdf(Ordered::from_rank(centre.rank() - step)),
                Side::Upper => distribution.sf(Ordered::from_rank(centre.rank() + step - 1)),
            };
            sums = [sums[0] + side.sign() * tail, sums[1] + (2 * step - 1) as f64 * tail];
        }
    }
    Some(sums)
}

/// The first two moments about `centre`, as integrals of the quantile function by the tanh-sinh
/// rule (Takahasi and Mori 1974), which copes with its poles at 0 and 1.
fn by_quadrature<V: Value>(
    distribution: &dyn Univariate<Value = V>,
    centre: V,
) -> [Option<f64>; 2] {
    /// The tails there are about 1e-275.
    const REACH: f64 = 6.0;
    // The first moment, the second, and the first absolute one.
    let terms = |t: f64| {
        let p = 1.0 / (1.0 + exp(PI * sinh(t)));
        let root = sqrt(PI * cosh(t) * p * (1.0 - p));
        let [a, b] = [Side::Lower, Side::Upper]
            .map(|side| root * centre.gap_to(inverse_of(distribution, side, p)));
        [root * (a + b), a * a + b * b, root * (b - a)]
    };
    let (last, mut sums, mut settled) = (terms(REACH), [0.0; 3], [None; 2]);
    for depth in 0..=10 {
        let (step, before) = (libm::ldexp(1.0, -depth), sums);
        sums = sums.map(|sum| 0.5 * sum);
        for i in (1..=(REACH / step) as u32).step_by(if depth == 0 { 1 } else { 2 }) {
            let new = terms(f64::from(i) * step);
            sums = [0, 1, 2].map(|order| sums[order] + step * new[order]);
        }
        let tolerance = if depth < 10 { 1e-12 } else { 1e-8 };
        settled = [(0, 2), (1, 1)].map(|(order, size)| {
            let doubt = (sums[order] - before[order]).abs() + last[size];
            Some(sums[order]).filter(|sum| sum.is_finite() && doubt <= tolerance * sums[size])
        });
        let diverges = |size: usize| !(last[size] <= 1e-8 * sums[size]);
        if depth >= 3
            && (settled[0].is_some() || diverges(2))
            && (settled[1].is_some() || diverges(1))
        {
            break;
        }
    }
    settled
}
