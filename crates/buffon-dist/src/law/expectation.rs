//! The mode, the higher moments and the entropy: what holds for all laws, and the numerical ways
//! to them for families that have no formula, or one that cancels.

use buffon_core::math::sqrt;
use libm::{exp, expm1, floor};

use super::tails::{Level, Side};
use super::{DensityLaw, Law, Moments};
use crate::search::peak::climb;
use crate::special::marching;
use crate::traits::value::within;

pub(crate) fn mode<L: Law>(law: &L) -> Option<L::Point> {
    let (low, high) = law.bounds().into_inner();
    if low == high { Some(low) } else { law.likeliest().map(|mode| within(mode, low, high)) }
}

pub(crate) fn shape(law: &impl Law) -> Moments {
    let (skewness, kurtosis) = if law.is_one_point() { (None, None) } else { law.higher_moments() };
    (skewness.filter(|x| !x.is_nan()), kurtosis.filter(|x| !x.is_nan()))
}

pub(crate) fn entropy(law: &impl Law) -> Option<f64> {
    match law.is_one_point() {
        true => Some(if law.may_have_atoms() { 0.0 } else { f64::NEG_INFINITY }),
        false => law.mean_surprise().filter(|entropy| !entropy.is_nan()),
    }
}

/// The skewness and excess kurtosis, from the first four moments about any point.
pub(crate) fn shape_from([first, second, third, fourth]: [f64; 4]) -> Moments {
    let square = first * first;
    let variance = second - square;
    let third_central = third - first * (3.0 * second - 2.0 * square);
    let fourth_central = fourth - first * (4.0 * third - first * (6.0 * second - 3.0 * square));
    (
        Some(third_central / variance / sqrt(variance)),
        Some(fourth_central / variance / variance - 3.0),
    )
}

/// Keeps the skewness and the kurtosis of a law whose moments exist below the order `limit`.
pub(crate) fn below_order(limit: f64, (skewness, kurtosis): Moments) -> Moments {
    (skewness.filter(|_| limit > 3.0), kurtosis.filter(|_| limit > 4.0))
}

/// The first four moments, from a way to average a function.
pub(crate) fn powers(mean_of: impl Fn(&dyn Fn(f64) -> f64) -> f64) -> [f64; 4] {
    [1, 2, 3, 4].map(|order| mean_of(&|x| (0..order).fold(1.0, |power, _| power * x)))
}

/// The mean of a smooth function of a quantile, by integrating over the depth of each tail.
pub(crate) fn over_levels(f: &dyn Fn(Level) -> f64) -> f64 {
    let half = |side| {
        let at = |p: f64| Some(p * f(Level { side, p })).filter(|x| x.is_finite()).unwrap_or(0.0);
        marching::integral(2.0, 690.0, 1e-10, &|depth| at(0.5 * exp(-depth)))
    };
    half(Side::Lower) + half(Side::Upper)
}

pub(crate) fn entropy_by_quantiles(law: &dyn DensityLaw<Point = f64>) -> Option<f64> {
    Some(-over_levels(&|level| law.ln_density_at(law.point_at(level.side, level.p))))
}

/// The skewness and kurtosis of exp(`power` Y), given ln E exp(t Y) and the quantiles of Y. For a
/// small power the moments cancel, and the quantiles serve.
pub(crate) fn shape_of_exponential(
    power: f64,
    ln_moment: impl Fn(f64) -> f64,
    quantile: impl Fn(Level) -> f64,
) -> Moments {
    if power.abs() > 0.1 {
        let ln_unit = 0.5 * ln_moment(2.0 * power);
        return shape_from([1.0, 2.0, 3.0, 4.0].map(|k| exp(ln_moment(k * power) - k * ln_unit)));
    }
    let scaled = |y: f64| {
        if power.abs() < 1e-20 { y * power.signum() } else { expm1(power * y) / power.abs() }
    };
    shape_from(powers(|f| over_levels(&|level| f(scaled(quantile(level))))))
}

/// The mode of a smooth density with one peak, to about eight digits of its spread.
pub(crate) fn mode_by_search(law: &dyn DensityLaw<Point = f64>) -> Option<f64> {
    let probe = |x: f64| (x, law.ln_density_at(x));
    let levels = [1e-12, 1e-4, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 1.0 - 1e-4, 1.0 - 1e-12];
    let probes = levels.map(|p| probe(law.point_at(Side::Lower, p)));
    let best = (1..probes.len() - 1).max_by(|&i, &j| probes[i].1.total_cmp(&probes[j].1))?;
    let bracket = [probes[best - 1], probes[best], probes[best + 1]];
    let (peak, end) = (climb(bracket, 0.0, |x| probe(x).1), probe(*law.bounds().start()));
    Some(if end.1 >= peak.1 { end.0 } else { peak.0 })
}

/// The mean of `f` of a count's distance from the median and of its log-mass. The counts near the
/// median and near the ends are taken one by one, and any between as an integral.
pub(crate) fn over_counts(law: &dyn DensityLaw<Point = u64>, f: &dyn Fn(f64, f64) -> f64) -> f64 {
    const SINGLES: u64 = 4096;
    let median = law.point_at(Side::Lower, 0.5);
    let half = |side: Side| {
        let steps = law.point_at(side, 1e-100).abs_diff(median);
        let term = |step: u64| {
            let ln_mass =
                law.ln_density_at(if side == Side::Lower { median - step } else { median + step });
            if ln_mass > -740.0 {
                exp(ln_mass) * f(side.sign() * step as f64, ln_mass)
            } else {
                0.0
            }
        };
        if steps <= 8 * SINGLES {
            return (1..=steps).map(term).sum::<f64>();
        }
        let between = |t: f64| {
            let (whole, share) = (floor(t + 0.5), t + 0.5 - floor(t + 0.5));
            let step = (whole as u64).saturating_add(SINGLES).min(steps - 1);
            (1.0 - share) * term(step) + share * term(step + 1)
        };
        (1..=SINGLES).chain(steps - SINGLES + 1..=steps).map(term).sum::<f64>()
            + marching::integral(SINGLES as f64, (steps - 2 * SINGLES) as f64, 1e-8, &between)
    };
    let ln_mass = law.ln_density_at(median);
    half(Side::Lower) + exp(ln_mass) * f(0.0, ln_mass) + half(Side::Upper)
}

pub(crate) fn entropy_by_counts(law: &dyn DensityLaw<Point = u64>) -> Option<f64> {
    Some(over_counts(law, &|_, ln_mass| -ln_mass))
}

pub(crate) fn shape_by_counts(law: &dyn DensityLaw<Point = u64>) -> Moments {
    shape_from(powers(|f| over_counts(law, &|distance, _| f(distance))))
}
