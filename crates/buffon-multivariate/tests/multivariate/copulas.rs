//! Copulas keep their marginals, and have the dependence of their hidden vector.

use std::f64::consts::PI;

use buffon_dist::{Gamma, Normal, Poisson, StudentT};
use buffon_multivariate::nalgebra::{Matrix2, Vector2};
use buffon_multivariate::*;

use crate::draws::{assert_close, assert_mean, both_ways};

const CORRELATION: Matrix2<f64> = Matrix2::new(1.0, -0.6, -0.6, 1.0);

#[test]
fn marginals_and_quadrants_are_right() -> Result<(), Error> {
    let (gamma, poisson) = (Gamma::with_rate(2.0, 1.0)?, Poisson::new(4.0)?);
    for draws in both_ways(&Copula::student_t(CORRELATION, 3.0, (gamma, poisson))?, 5000) {
        assert_mean(&draws, |x| x[0], 2.0);
        assert_mean(&draws, |x| f64::from(x[1] == 3.0), poisson.pmf(3));
    }
    let median = gamma.quantile(0.5)?;
    for draws in both_ways(&Copula::gaussian(CORRELATION, vec![gamma; 2])?, 5000) {
        assert_mean(&draws, |x| f64::from(x.min() > median), 0.25 + libm::asin(-0.6) / (2.0 * PI));
    }
    Ok(())
}

#[test]
fn with_its_own_marginals_a_copula_has_the_hidden_density() -> Result<(), Error> {
    let (normal, t) = (Normal::new(0.0, 1.0)?, StudentT::new(3.0)?);
    for x in [Vector2::new(0.3, -1.0), Vector2::new(20.0, 12.0)] {
        let expected =
            MultivariateNormal::with_covariance(Vector2::zeros(), CORRELATION)?.ln_pdf(&x);
        assert_close(Copula::gaussian(CORRELATION, [normal; 2])?.ln_density(&x), expected, 1e-12);
        let expected = MultivariateT::new(Vector2::zeros(), CORRELATION, 3.0)?.ln_pdf(&x);
        assert_close(Copula::student_t(CORRELATION, 3.0, (t, t))?.ln_density(&x), expected, 1e-12);
    }
    Ok(())
}
