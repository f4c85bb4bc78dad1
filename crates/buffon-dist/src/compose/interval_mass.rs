//! The probability of an interval, however far out or narrow it is.

use libm::{exp, expm1, log};

use crate::law::tails::{Side, Tails};
use crate::special::quadrature::short_integral;
use crate::special::saddle::ln_add_exp;
use crate::{Density, Value};

/// A point with the tails there.
pub(super) type Cut<V> = (V, Tails);

/// The tail in which the mass after `start` is best measured.
pub(super) fn outer_side(start: Tails) -> Side {
    if start.get(Side::Upper) <= 0.5 { Side::Upper } else { Side::Lower }
}

/// ln P(`from` < X ≤ `to`).
///
/// It is a difference of tails or, where that cancels, an integral of the density. The integral is
/// believed only within the rounding error of the difference.
pub(super) fn ln_mass<V: Value>(density: &dyn Density<V>, from: Cut<V>, to: Cut<V>) -> f64 {
    let (larger, share) = difference(from.1, to.1);
    if share < 0.01 && larger > f64::NEG_INFINITY && from.0 < to.0 {
        let integrated = ln_integral(density, from.0, to.0, larger + log(share) - 36.0, 10);
        let rounding = 1e-13 + 16.0 * f64::EPSILON * larger.abs();
        if (exp(integrated - larger) - share).abs() <= rounding {
            return integrated;
        }
    }
    larger + log(share)
}

/// [`ln_mass`] by the difference of tails alone, which is fast but may cancel.
pub(super) fn rough_ln_mass<V>(from: Cut<V>, to: Cut<V>) -> f64 {
    let (larger, share) = difference(from.1, to.1);
    larger + log(share)
}

/// The logarithm of the larger of two tails, and the share of it that the smaller lacks.
fn difference(from: Tails, to: Tails) -> (f64, f64) {
    let side = outer_side(from);
    let (ln_from, ln_to) = (from.ln(side), to.ln(side));
    let (larger, smaller) = if side == Side::Upper { (ln_from, ln_to) } else { (ln_to, ln_from) };
    (larger, (-expm1(smaller - larger)).max(0.0))
}

/// The logarithm of the integral or sum over (`from`, `to`], halving it at most `depth` times. An
/// error whose logarithm is below `ln_negligible` does not matter.
fn ln_integral<V: Value>(
    density: &dyn Density<V>,
    from: V,
    to: V,
    ln_negligible: f64,
    depth: u32,
) -> f64 {
    if V::IS_COUNT && from.gap_to(to) <= 32.0 {
        let masses = (from.rank() + 1..=to.rank()).map(|k| density.ln_density(&V::from_rank(k)));
        return masses.fold(f64::NEG_INFINITY, ln_add_exp);
    }
    let middle = from.moved_by(0.5 * from.gap_to(to));
    let (whole, is_level) = ln_gauss_rule(density, from, to);
    if is_level {
        return whole;
    }
    let halves =
        ln_add_exp(ln_gauss_rule(density, from, middle).0, ln_gauss_rule(density, middle, to).0);
    // Nodes are rounded to floats, which no halving mends.
    let blur =
        if V::IS_COUNT { 0.0 } else { f64::EPSILON * middle.to_f64().abs() / from.gap_to(to) };
    let allowed =
        1e-13 * (1.0 + 0.1 * halves.abs()) + blur + exp(ln_negligible - whole.max(halves));
    if depth == 0 || !((whole - halves).abs() > allowed) {
        return halves;
    }
    let [left, right] = [(from, middle), (middle, to)]
        .map(|(a, b)| ln_integral(density, a, b, ln_negligible, depth - 1));
    ln_add_exp(left, right)
}

/// Also tells whether the logarithm of the density is so straight and level that the rule is exact.
fn ln_gauss_rule<V: Value>(density: &dyn Density<V>, from: V, to: V) -> (f64, bool) {
    // A count stands for the unit interval around it.
    let (width, shift) = (from.gap_to(to), if V::IS_COUNT { 0.5 } else { 0.0 });
    let ln_height = |share: f64| density.ln_density(&from.moved_by(share * width + shift));
    let [left, middle, right] = [0.001, 0.5, 0.999].map(ln_height);
    let is_level = (right - left).abs() < 0.02 && (left + right - 2.0 * middle).abs() < 1e-11;
    let top = left.max(middle).max(right).max(f64::MIN);
    let mean = short_integral(1.0, |share| exp(ln_height(share) - top));
    (top + log(mean) + log(width), is_level)
}
