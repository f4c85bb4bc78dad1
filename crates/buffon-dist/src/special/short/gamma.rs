//! The gamma distribution of shape a and rate 1, in the bulk.
//!
//! A small shape takes the power series up to just past the mean, and Legendre's continued fraction
//! beyond. A large one takes Temme's uniform expansion, summed as in Gil, Segura and Temme (2012).

use buffon_core::lanes::{exp_normal, polynomial};
use buffon_core::math::sqrt;

use super::iteration::{
    Evaluated, LEAST_SHAPE, NEGLIGIBLE, fractions, in_lanes, outer, roots, rough_gamma,
};
use super::{bend, each, exact_bend, exp, ln_once, normal_quantile, only_if};
use super::{scaled_normal_tail, stirling_error};
use crate::law::split::Split;
use crate::law::tails::Side;
use crate::special::coefficients::TEMME;
use crate::special::gaussian::SQRT_TAU;
use crate::special::saddle::LN_SQRT_TAU;

const LARGE_SHAPE: f64 = 16.0;

/// The logarithm of the density of ln X, at `u` times the mean.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn ln_kernel(a: f64, u: f64) -> f64 {
    only_if(a <= 1e5, 0.5 * ln_once(a) - LN_SQRT_TAU - stirling_error(a)) - a * bend(u)
}

#[inline(always)]
pub(crate) fn tails<const N: usize>(a: f64, side: Side, x: &[f64; N]) -> [f64; N] {
    evaluate(a, x).get(side)
}

#[inline(always)]
pub(crate) fn split(a: f64, x: f64) -> Split {
    Split::of_signed(evaluate(a, &[x]).tails[0])
}

#[inline(never)]
pub(crate) fn quantiles<const N: usize>(a: f64, side: Side, p: &[f64; N]) -> [f64; N] {
    // Beyond this a float is too coarse for the steps to settle.
    let a = only_if(a <= 1e15, a);
    let below = p.map(|p| Split::new(side, p).below);
    let above = p.map(|p| Split::new(side, p).above);
    in_lanes!(N => roots(
        #[inline(always)]
        |i| Split { below: below[i], above: above[i] },
        each(#[inline(always)] |i| a * rough_gamma(a, normal_quantile(Split { below: below[i], above: above[i] }))),
        |x| evaluate(a, x),
        #[inline(always)]
        |x| (a - x, -x),
    ))
}

#[inline(never)]
fn evaluate<const N: usize>(a: f64, x: &[f64; N]) -> Evaluated<N> {
    in_lanes!(N => if a < LARGE_SHAPE { by_recurrences(a, x) } else { by_expansion(a, x) })
}

#[inline(always)]
fn by_recurrences<const N: usize>(a: f64, x: &[f64; N]) -> Evaluated<N> {
    let (switch, inverse) = (a + 1.5, only_if(a >= LEAST_SHAPE, 1.0 / a));
    let kernels = each(
        #[inline(always)]
        |i| exp(ln_kernel(a, x[i] * inverse)),
    );
    let sums = series(
        a,
        each::<N>(
            #[inline(always)]
            |i| only_if((x[i] > 0.0) & (x[i] < switch), x[i]),
        ),
    );
    let fractions = fractions::<N>(
        each(
            #[inline(always)]
            |i| only_if(x[i] >= switch, x[i] + (1.0 - a)),
        ),
        #[inline(always)]
        |n, i| (n * (a - n), x[i] + (2.0 * n + 1.0 - a)),
    );
    let tails = each(
        #[inline(always)]
        |i| {
            let factor = if x[i] < switch { sums[i] * inverse } else { 1.0 / fractions[i] };
            outer(kernels[i] * factor, x[i] - switch)
        },
    );
    Evaluated { tails, kernels }
}

/// 1 + x / (a + 1) + x² / ((a + 1)(a + 2)) + ..., two terms to a division.
#[inline(always)]
fn series<const N: usize>(a: f64, x: [f64; N]) -> [f64; N] {
    let (mut terms, mut sums, mut factor) = ([1.0; N], [1.0; N], a);
    loop {
        factor += 2.0;
        let (inverse, mut goes_on) = (1.0 / ((factor - 1.0) * factor), 0);
        for i in 0..N {
            let ratio = x[i] * inverse;
            let pair = terms[i] * (ratio * (factor + x[i]));
            terms[i] *= ratio * x[i];
            sums[i] += pair;
            goes_on |= u64::from(pair > NEGLIGIBLE * sums[i]);
        }
        if goes_on == 0 {
            return sums;
        }
    }
}

#[inline(always)]
fn by_expansion<const N: usize>(a: f64, x: &[f64; N]) -> Evaluated<N> {
    let (inverse, root, mut coefficients) = (1.0 / a, sqrt(a), TEMME);
    for n in (0..TEMME.len() - 2).rev() {
        coefficients[n] += (n + 2) as f64 * inverse * coefficients[n + 2];
    }
    let front = 1.0 / (SQRT_TAU * root * (1.0 + coefficients[1] * inverse));
    let mut at = Evaluated { tails: [0.0; N], kernels: [0.0; N] };
    for (i, &x) in x.iter().enumerate() {
        let (bend, sign) = (exact_bend(x, a), 1.0_f64.copysign(x - a));
        let distance = sqrt(2.0 * bend);
        let height = only_if(distance <= 1.0, exp_normal(-a * bend));
        let correction = front * polynomial(sign * distance, &coefficients);
        at.tails[i] = height * (sign * scaled_normal_tail(root * distance) + correction);
        at.kernels[i] = height * (a * front);
    }
    at
}
