//! What a combinator asks of the distribution that it is built on, through the public traits.

use crate::law::tails::{Side, Tails};
use crate::traits::value::Ordered;
use crate::{Univariate, Value};

/// Both tails of any distribution at `x`.
pub(super) fn tails_of<D: Univariate + ?Sized>(distribution: &D, x: D::Value) -> Tails {
    match distribution.cdf(x) {
        below if below < f64::MIN_POSITIVE => Tails::from_ln(Side::Lower, distribution.ln_cdf(x)),
        below if below <= 0.5 => Tails::new(Side::Lower, below),
        _ => match distribution.sf(x) {
            above if above < f64::MIN_POSITIVE => {
                Tails::from_ln(Side::Upper, distribution.ln_sf(x))
            }
            above => Tails::new(Side::Upper, above),
        },
    }
}

/// Whether `x` holds a share of its tail that a density would not give to a single float.
pub(crate) fn jumps_at<D: Univariate<Value: Value> + ?Sized>(
    distribution: &D,
    x: D::Value,
) -> bool {
    let before = Ordered::from_rank(x.rank().saturating_sub(1));
    let [before, at] = [before, x].map(|x| tails_of(distribution, x));
    let side = Side::of(at.get(Side::Lower) - 0.5);
    (at.ln(side) - before.ln(side)).abs() > 1e-9
}

/// `quantile` or `isf`, for a `p` that only rounding can have taken out of [0, 1].
pub(crate) fn inverse_of<D: Univariate + ?Sized>(distribution: &D, side: Side, p: f64) -> D::Value {
    let p = p.clamp(0.0, 1.0);
    let found = if side == Side::Lower { distribution.quantile(p) } else { distribution.isf(p) };
    found.unwrap_or_else(|_| *distribution.support().start())
}
