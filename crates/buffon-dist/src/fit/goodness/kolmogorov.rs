//! The Kolmogorov-Smirnov statistic of one sample, and its distribution.

use alloc::collections::VecDeque;
use alloc::vec;
use core::f64::consts::PI;

use buffon_core::math::sqrt;
use libm::{ceil, exp, floor, log};

use super::Pairing;
use crate::special::gaussian::SQRT_TAU;
use crate::{Binomial, Poisson, Value};

const EXACT_UP_TO: usize = 1000;
/// One step of the walk has more arrivals than this with a chance below 1e-18.
const MOST_ARRIVALS: usize = 20;

/// Both functions only rise, so their values at the ends of a run of observations bound every gap
/// inside it. Halving only the runs that might hold a larger gap takes about √n calls of `cdf`.
pub(super) fn statistic<V: Value>(pairing: &Pairing<'_, V>) -> f64 {
    let Pairing { sample, distribution, .. } = pairing;
    let mut seen = vec![0.0];
    sample.pairs().for_each(|(_, count)| seen.push(seen[seen.len() - 1] + count));
    let (mut largest, mut runs) = (0.0_f64, VecDeque::from([(0..sample.values.len(), [0.0, 1.0])]));
    while let Some((run, [low, high])) = runs.pop_front() {
        let share = |index: usize| seen[index] / sample.size;
        if run.is_empty() || (share(run.end) - low).max(high - share(run.start)) <= largest {
            continue;
        }
        let middle = run.start.midpoint(run.end);
        let x = V::nearest(sample.values[middle]);
        let up_to = distribution.cdf(x);
        if up_to.is_nan() {
            return up_to;
        }
        let below = pairing.below(x, up_to);
        largest = largest.max(share(middle + 1) - up_to).max(below - share(middle));
        runs.extend([(run.start..middle, [low, below]), (middle + 1..run.end, [up_to, high])]);
    }
    largest
}

pub(super) fn p_value(gap: f64, count: usize) -> f64 {
    let n = count as f64;
    if gap <= 0.5 / n {
        1.0
    } else if gap >= 0.5 || (n * gap * gap > 3.5 && count <= 100_000) {
        // The band is then hardly ever left on both sides.
        2.0 * one_sided(gap, count)
    } else if count <= EXACT_UP_TO {
        1.0 - chance_within(gap, count)
    } else {
        limit(scaled(gap, n))
    }
}

/// The gap as that of an endless sample, to the second order (Vrbik 2018).
pub(super) fn scaled(gap: f64, n: f64) -> f64 {
    let x = sqrt(n) * gap;
    x + 1.0 / (6.0 * sqrt(n)) + (x - 1.0) / (4.0 * n)
}

/// The upper tail of Kolmogorov's distribution, by whichever of its two series is the faster.
pub(super) fn limit(x: f64) -> f64 {
    let terms = [1.0, 2.0, 3.0, 4.0, 5.0].into_iter();
    if x >= 1.0 {
        2.0 * terms.rev().fold(0.0, |rest, k| exp(-2.0 * k * k * x * x) - rest)
    } else if x > 0.1 {
        let angle = |k: f64| (k - 0.5) * PI / x;
        1.0 - SQRT_TAU / x * terms.map(|k| exp(-0.5 * angle(k) * angle(k))).sum::<f64>()
    } else {
        1.0
    }
}

/// The sum of Birnbaum and Tingey (1951), whose terms are binomial masses.
fn one_sided(gap: f64, count: usize) -> f64 {
    let share = |j: u64| gap + j as f64 / count as f64;
    let term = |j: u64| {
        let binomial = Binomial::new(count as u64, share(j)).ok()?;
        Some(exp(binomial.ln_pmf(j) + log(gap / share(j))))
    };
    (0..count as u64).map_while(term).sum()
}

/// The sample is a Poisson process of rate n, given that it ends at n. This walks the chances of its
/// count from one corner of the band to the next, dropping what leaves it (Pomeranz 1974).
fn chance_within(gap: f64, count: usize) -> f64 {
    let (n, reach) = (count as f64, gap * count as f64);
    let corners = [reach - floor(reach), ceil(reach) - reach];
    let corners = [corners[0].min(corners[1]), corners[0].max(corners[1])];
    let times = (0..count).flat_map(|whole| corners.map(|part| whole as f64 + part)).chain([n]);
    let (mut chances, mut now, mut least) = (vec![0.0; count + 1], 0.0, 0);
    chances[0] = 1.0;
    for time in times {
        let (length, middle) = (time - now, 0.5 * (time + now));
        if length < 1e-9 {
            continue;
        }
        // No corner lies inside a step, so its middle tells the counts that are allowed throughout.
        least = least.max(ceil(middle - reach).max(0.0) as usize);
        let most = count.min((middle + reach) as usize);
        let mut arrivals = [exp(-length); MOST_ARRIVALS];
        (1..MOST_ARRIVALS).for_each(|k| arrivals[k] = arrivals[k - 1] * length / k as f64);
        for k in (least..=most).rev() {
            chances[k] = chances[least..=k].iter().rev().zip(arrivals).map(|(a, b)| a * b).sum();
        }
        now = time;
    }
    chances[count] / Poisson::new(n).map_or(f64::NAN, |poisson| poisson.pmf(count as u64))
}
