//! The special functions that the families' tables do not reach.

use std::f64::consts::PI;

use buffon_dist::special::*;
use libm::{exp, lgamma, log};

use crate::draws::assert_close;

#[test]
fn the_inverse_error_functions_round_trip() {
    for y in [1e-300, 1e-20, 1e-3, 0.39, 0.41, 0.59, 0.61, 0.999] {
        assert_close(erf(erf_inv(-y).unwrap()), -y, 1e-15);
        let x = erfc_inv(y).unwrap();
        assert_close(erfc(x), y, 1e-15 * (1.0 + x * x));
    }
    let infinity = f64::INFINITY;
    assert_eq!(
        [erf_inv(1.0), erfc_inv(0.0), erfc_inv(2.0)],
        [infinity, infinity, -infinity].map(Ok)
    );
    assert!(erf_inv(1.5).is_err() && erfc_inv(f64::NAN).is_err());
}

#[test]
fn the_saddle_point_forms_give_masses_and_beta_functions() {
    let (k, mean) = (25.0, 21.5);
    let saddle = -stirling_error(k).unwrap() - deviance(k, mean).unwrap() - 0.5 * log(2.0 * PI * k);
    assert_close(saddle, k * log(mean) - mean - lgamma(k + 1.0), 1e-13);
    assert_close(deviance(1e15 + 1.0, 1e15).unwrap(), 5e-16, 1e-14);
    assert_close(ln_beta(1.0, 1e200).unwrap(), -log(1e200), 1e-15);
    assert_close(ln_beta(0.5, 0.5).unwrap(), log(PI), 1e-15);
}

#[test]
fn the_incomplete_functions_match_closed_forms() {
    assert_close(gamma_p(0.5, 0.09).unwrap(), erf(0.3), 1e-14);
    assert_close(gamma_q(2.0, 600.0).unwrap(), 601.0 * exp(-600.0), 1e-12);
    assert_close(gamma_p_inv(1.0, 1e-200).unwrap(), 1e-200, 1e-13);
    assert_close(beta_p(3.0, 1.0, 1e-50).unwrap(), 1e-150, 1e-13);
    assert_close(beta_q(1.0, 1e12, 1e-10).unwrap(), exp(-100.000_000_005), 1e-13);
    assert_close(beta_p_inv(3.0, 1.0, 1e-150).unwrap(), 1e-50, 1e-13);
    assert_close(beta_q_inv(1.0, 2.0, 0.25).unwrap(), 0.5, 1e-14);
}

/// The values are mpmath's, at 30 digits.
#[test]
fn the_functions_of_one_variable_match_their_references() {
    for (got, expected) in [
        (digamma(1e-8), -100000000.57721564),
        (digamma(3.7), 1.1671535393615113),
        (digamma(-2.25), 4.158583564657972),
        (digamma(1e15), 34.538776394910684),
        (trigamma(0.3), 12.245364546107732),
        (trigamma(40.0), 0.02531510384129103),
        (trigamma(-1.5), 9.379246644989124),
        (erfcx(-1.0), 5.008980080762283),
        (erfcx(30.0), 0.01879588886141675),
        (ln_choose(52, 5), 14.77062192297037),
        (ln_choose(1 << 60, 3), 122.9747330315621),
        (zeta(1.001).unwrap(), 1000.5772884760116),
        (zeta(3.0).unwrap(), 1.2020569031595942),
    ] {
        assert_close(got, expected, 4e-15);
    }
    let infinity = f64::INFINITY;
    let at_poles =
        [gamma(-1.0), gamma(-2.0), ln_gamma(0.0), digamma(0.0), digamma(-3.0), trigamma(-3.0)];
    assert_eq!(at_poles, [-infinity, infinity, infinity, -infinity, -infinity, infinity]);
    assert_eq!([ln_choose(3, 4), ln_choose(3, 3), ln_factorial(1)], [-infinity, 0.0, 0.0]);
    assert!(digamma(f64::NAN).is_nan() && zeta(1.0).is_err());
}
