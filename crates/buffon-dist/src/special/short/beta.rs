//! The beta distribution in the bulk, by the continued fraction of DiDonato and Morris (1992).
//!
//! A point is given as x and y = 1 - x, since neither gives the other accurately.

use buffon_core::math::sqrt;

use super::iteration::{Evaluated, LEAST_SHAPE, fractions, in_lanes, outer, roots, rough_gamma};
use super::{bend, each, exp, ln, ln_once, normal_quantile, only_if, stirling_error};
use crate::law::split::Split;
use crate::law::tails::Side;
use crate::special::saddle::LN_SQRT_TAU;

/// The two shapes.
#[derive(Clone, Copy)]
pub(crate) struct Shapes(pub f64, pub f64);

impl Shapes {
    /// The logarithm of the density of ln(X / Y), where x and y are `u` and `v` times their means.
    #[inline(always)]
    pub fn ln_kernel(self, u: f64, v: f64) -> f64 {
        let Self(a, b) = self;
        let errors = stirling_error(a + b) - stirling_error(a) - stirling_error(b);
        let spread = a * (b / (a + b));
        let front = only_if((spread <= 1e5) & (a + b <= 1e12), 0.5 * ln_once(spread) - LN_SQRT_TAU);
        (front + errors) - (a * bend(u) + b * bend(v))
    }

    #[inline(always)]
    pub fn ln_pdf(self, x: f64, y: f64) -> f64 {
        let [per_x, per_y] = self.inverse_means();
        let (u, v) = (x * per_x, y * per_y);
        self.ln_kernel(u, v) + (ln_once(per_x * per_y) - (ln(u) + ln(v)))
    }

    #[inline(always)]
    pub fn inverse_means(self) -> [f64; 2] {
        [(self.0 + self.1) / self.0, (self.0 + self.1) / self.1]
    }

    #[inline(always)]
    pub fn tails<const N: usize>(self, side: Side, x: &[f64; N], y: &[f64; N]) -> [f64; N] {
        self.evaluate(x, y).get(side)
    }

    #[inline(always)]
    pub fn split(self, x: f64, y: f64) -> Split {
        Split::of_signed(self.evaluate(&[x], &[y]).tails[0])
    }

    #[inline(always)]
    pub fn tails_of_odds<const N: usize>(self, side: Side, odds: &[f64; N]) -> [f64; N] {
        self.evaluate_odds(odds).get(side)
    }

    /// The values of x / y at the given levels. The guess is a ratio of two rough gamma variates.
    #[inline(never)]
    pub fn odds<const N: usize>(self, below: &[f64; N], above: &[f64; N]) -> [f64; N] {
        let Self(a, b) = self;
        let [first, second] = [sqrt(b / (a + b)), -sqrt(a / (a + b))];
        in_lanes!(N => roots(
            #[inline(always)]
            |i| Split { below: below[i], above: above[i] },
            each(#[inline(always)] |i| {
                let z = normal_quantile(Split { below: below[i], above: above[i] });
                a * rough_gamma(a, first * z) / (b * rough_gamma(b, second * z))
            }),
            #[inline(always)]
            |odds| self.evaluate_odds(odds),
            #[inline(always)]
            |odds| {
                let y = 1.0 / (1.0 + odds);
                ((a - b * odds) * y, -(a + b) * (odds * y) * y)
            },
        ))
    }

    #[inline(always)]
    pub fn odds_at<const N: usize>(self, side: Side, p: &[f64; N]) -> [f64; N] {
        self.odds(&p.map(|p| Split::new(side, p).below), &p.map(|p| Split::new(side, p).above))
    }

    #[inline(always)]
    fn evaluate_odds<const N: usize>(self, odds: &[f64; N]) -> Evaluated<N> {
        let y = each(
            #[inline(always)]
            |i| 1.0 / (1.0 + odds[i]),
        );
        let x = each(
            #[inline(always)]
            |i| odds[i] * y[i],
        );
        self.evaluate(&x, &y)
    }

    #[inline(never)]
    fn evaluate<const N: usize>(self, x: &[f64; N], y: &[f64; N]) -> Evaluated<N> {
        // With two large shapes the fraction is slow near the mean, and its rounding shows.
        if !(LEAST_SHAPE..=2000.0).contains(&self.0.min(self.1)) {
            return Evaluated { tails: [f64::NAN; N], kernels: [f64::NAN; N] };
        }
        in_lanes!(N => self.by_fraction(x, y))
    }

    /// Each point above the mean is mirrored, so that the tail to be found is the lower one.
    #[inline(always)]
    fn by_fraction<const N: usize>(self, x: &[f64; N], y: &[f64; N]) -> Evaluated<N> {
        let (Self(a, b), [per_x, per_y]) = (self, self.inverse_means());
        let mut at = Evaluated { tails: [0.0; N], kernels: [0.0; N] };
        let [mut near, mut far, mut shares, mut starts, mut first] = [[0.0; N]; 5];
        for i in 0..N {
            let gap = a * y[i] - b * x[i];
            let is_lower = gap > x[i] - y[i];
            at.tails[i] = if is_lower { -1.0 } else { 1.0 };
            at.kernels[i] = exp(self.ln_kernel(x[i] * per_x, y[i] * per_y));
            (near[i], far[i], shares[i]) = if is_lower { (a, b, x[i]) } else { (b, a, y[i]) };
            starts[i] = 1.0 - gap * at.tails[i];
            first[i] = only_if(at.kernels[i] > 0.0, starts[i] * (near[i] / (near[i] + 1.0)));
        }
        let fractions = fractions(
            first,
            #[inline(always)]
            |n, i| {
                let (below, x) = (near[i] + (2.0 * n - 1.0), shares[i]);
                let inverse = 1.0 / (below * (below + 2.0));
                let per_below = inverse * (below + 2.0);
                let shared = n * (far[i] - n) * x * per_below;
                let rise = (near[i] + (n - 1.0)) * ((a + b + (n - 1.0)) * x) * per_below;
                let last = (near[i] + n) * below * inverse * (starts[i] + n * (2.0 - x));
                (rise * shared, n + shared + last)
            },
        );
        for i in 0..N {
            let is_centre = (a == b) & (x[i] == y[i]);
            at.tails[i] =
                outer(if is_centre { 0.5 } else { at.kernels[i] / fractions[i] }, at.tails[i]);
        }
        at
    }
}
