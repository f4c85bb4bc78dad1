//! The distributions of matrices.

use buffon_multivariate::nalgebra::{DMatrix, Dyn, Matrix2, Matrix3, U3};
use buffon_multivariate::*;

use crate::draws::{assert_close, assert_mean, both_ways, rng};

const SCALE: Matrix3<f64> = Matrix3::new(4.0, 1.0, 0.5, 1.0, 2.0, -0.3, 0.5, -0.3, 1.0);
const POINT: Matrix3<f64> = Matrix3::new(9.0, 2.0, -1.0, 2.0, 5.0, 0.4, -1.0, 0.4, 3.0);

#[test]
fn densities_match_their_closed_forms() -> Result<(), Error> {
    let (nu, pi) = (4.5, std::f64::consts::PI);
    let ln_gamma_3 = 1.5 * libm::log(pi)
        + [0.0, 0.5, 1.0].map(|i| libm::lgamma(0.5 * nu - i)).iter().sum::<f64>();
    let front = -1.5 * nu * libm::log(2.0) - ln_gamma_3;
    let [ln_scale, ln_point] = [SCALE, POINT].map(|matrix| libm::log(matrix.determinant()));
    let trace = |a: Matrix3<f64>, b: Matrix3<f64>| (a.try_inverse().unwrap() * b).trace();
    let plain = front + 0.5 * ((nu - 4.0) * ln_point - nu * ln_scale - trace(SCALE, POINT));
    let inverse = front + 0.5 * (nu * ln_scale - (nu + 4.0) * ln_point - trace(POINT, SCALE));
    assert_close(Wishart::new(nu, SCALE)?.ln_pdf(&POINT), plain, 1e-14);
    assert_close(InverseWishart::new(nu, SCALE)?.ln_pdf(&POINT), inverse, 1e-14);
    let tiny = Wishart::new(nu, SCALE * 1e-200)?.ln_pdf(&(POINT * 1e-200));
    assert_close(tiny, plain + 6.0 * libm::log(1e200), 1e-14);

    // The 3 by 3 correlation matrices have the volume π² / 2, and their determinants the mean 3 / 8.
    let correlation = Matrix3::new(1.0, 0.3, -0.5, 0.3, 1.0, 0.2, -0.5, 0.2, 1.0);
    assert_close(Lkj::new(U3, 1.0)?.ln_pdf(&correlation), -libm::log(pi * pi / 2.0), 1e-14);
    let weighted = correlation.determinant() / (0.375 * pi * pi / 2.0);
    assert_close(Lkj::new(U3, 2.0)?.ln_pdf(&correlation), libm::log(weighted), 1e-14);
    Ok(())
}

#[test]
fn draws_have_their_means() -> Result<(), Error> {
    let (plain, inverse) = (Wishart::new(2.5, SCALE)?, InverseWishart::new(12.0, SCALE)?);
    for entry in [(0, 0), (2, 0), (1, 2), (2, 2)] {
        assert_mean(&both_ways(&plain, 20_000)[0], |x| x[entry], plain.mean()[entry]);
        assert_mean(&both_ways(&inverse, 20_000)[1], |x| x[entry], inverse.mean().unwrap()[entry]);
    }
    Ok(())
}

#[test]
fn extreme_parameters_give_finite_draws_and_bad_input_its_cause() -> Result<(), Error> {
    let mut rng = rng();
    for (nu, unit) in [(2.000_001, 1.0), (2.01, 1e300), (1e300, 1e-300), (1e300, 1e300)] {
        let (plain, inverse) =
            (Wishart::new(nu, SCALE * unit)?, InverseWishart::new(nu, SCALE * unit)?);
        for _ in 0..200 {
            let (x, y) = (plain.sample(&mut rng), inverse.sample(&mut rng));
            assert!(x.iter().chain(&y).all(|entry| entry.is_finite()), "{x}{y}");
            assert!(!plain.ln_pdf(&x).is_nan() && !inverse.ln_pdf(&y).is_nan());
        }
    }
    for eta in [1e-300, 0.01, 1e299] {
        assert!(Lkj::new(Dyn(5), eta)?.sample(&mut rng).iter().all(|entry| entry.abs() <= 1.0));
    }
    let wishart = Wishart::new(3.0, DMatrix::identity(2, 2))?;
    assert!(wishart.ln_pdf(&DMatrix::identity(3, 3)).is_nan());
    for outside in [[1.0, 2.0, 2.0, 1.0], [1.0, 0.5, 0.0, 1.0]] {
        assert_eq!(wishart.ln_pdf(&DMatrix::from_row_slice(2, 2, &outside)), f64::NEG_INFINITY);
    }
    assert!(Wishart::new(2.0, SCALE).unwrap_err().to_string().starts_with("nu must be above"));
    assert_eq!(
        InverseWishart::new(5.0, Matrix2::repeat(1.0)).unwrap_err().to_string(),
        "the scale is singular"
    );
    assert!(Lkj::new(U3, 0.0).is_err() && Lkj::new(U3, 1.0)?.ln_pdf(&SCALE) == f64::NEG_INFINITY);
    Ok(())
}
