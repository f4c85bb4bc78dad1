//! Fixed Gauss-Legendre rules, which take over where series cancel or converge slowly.
//!
//! Each table holds the positive roots x of the Legendre polynomial P(n), with the weights
//! 2 (1 - x²) / (n P(n-1)(x))², rounded from 40 digits.

use buffon_core::math::sqrt;
use libm::exp;

const EIGHT_POINTS: [(f64, f64); 4] = [
    (0.1834346424956498, 0.362683783378362),
    (0.525532409916329, 0.31370664587788727),
    (0.7966664774136267, 0.22238103445337448),
    (0.9602898564975363, 0.10122853629037626),
];

const THIRTY_TWO_POINTS: [(f64, f64); 16] = [
    (0.04830766568773832, 0.0965400885147278),
    (0.1444719615827965, 0.09563872007927486),
    (0.23928736225213706, 0.09384439908080457),
    (0.33186860228212767, 0.09117387869576389),
    (0.42135127613063533, 0.08765209300440381),
    (0.5068999089322294, 0.08331192422694675),
    (0.5877157572407623, 0.07819389578707031),
    (0.6630442669302152, 0.0723457941088485),
    (0.7321821187402897, 0.06582222277636185),
    (0.7944837959679424, 0.058684093478535544),
    (0.84936761373257, 0.050998059262376175),
    (0.8963211557660521, 0.04283589802222668),
    (0.9349060759377397, 0.03427386291302143),
    (0.9647622555875064, 0.02539206530926206),
    (0.9856115115452684, 0.01627439473090567),
    (0.9972638618494816, 0.007018610009470096),
];

fn integrate(rule: &[(f64, f64)], width: f64, f: impl Fn(f64) -> f64) -> f64 {
    let half = 0.5 * width;
    let pair =
        |&(node, weight): &(f64, f64)| weight * (f(half * (1.0 - node)) + f(half * (1.0 + node)));
    width * (0.5 * rule.iter().map(pair).sum::<f64>())
}

/// The integral over (0, `width`) of a smooth function that changes little there.
pub(crate) fn short_integral(width: f64, f: impl Fn(f64) -> f64) -> f64 {
    integrate(&EIGHT_POINTS, width, f)
}

/// The integral of `exp(ln_f)` over (0, ∞), where `ln_f(t)` is close to `slope t - (t / sd)² / 2`
/// and its peak is not far to the right of 0.
pub(crate) fn bell_tail_integral(slope: f64, sd: f64, ln_f: impl Fn(f64) -> f64) -> f64 {
    const NEGLIGIBLE: f64 = -37.0;
    let z = -slope * sd;
    let mut width = 0.7 * sd * (sqrt(z * z - 2.0 * NEGLIGIBLE) - z);
    for _ in 0..12 {
        if ln_f(width) > NEGLIGIBLE { width *= 1.12 } else { break }
    }
    integrate(&THIRTY_TWO_POINTS, width, |t| exp(ln_f(t)))
}
