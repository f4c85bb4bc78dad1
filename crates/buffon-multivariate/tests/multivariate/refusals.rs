//! Bad input is refused by name.

use buffon_dist::Uniform;
use buffon_multivariate::nalgebra::*;
use buffon_multivariate::*;

#[test]
fn messages_name_their_cause() {
    let normal = |[a, b, c, d]: [f64; 4]| {
        MultivariateNormal::with_covariance(Vector2::zeros(), Matrix2::new(a, b, c, d))
    };
    let standard = normal([1.0, 0.0, 0.0, 1.0]).unwrap();
    let uniform = Uniform::new(0.0, 1.0).unwrap();
    let errors = [
        normal([1.0, 0.5, 0.500_001, 1.0]).unwrap_err(),
        normal([1.0, 2.0, 2.0, 1.0]).unwrap_err(),
        normal([1e-30, 1.000_001e-30, 1.000_001e-30, 1e-30]).unwrap_err(),
        normal([1.0, 0.0, 0.0, -1e-6]).unwrap_err(),
        normal([0.0, 1.0, 1.0, 0.0]).unwrap_err(),
        normal([1.0, f64::NAN, 0.0, 1.0]).unwrap_err(),
        MultivariateNormal::with_covariance(Vector1::new(f64::INFINITY), Matrix1::new(1.0))
            .unwrap_err(),
        MultivariateNormal::with_covariance(DVector::zeros(2), DMatrix::identity(2, 3))
            .unwrap_err(),
        MultivariateNormal::with_covariance(DVector::zeros(0), DMatrix::zeros(0, 0)).unwrap_err(),
        MultivariateNormal::with_precision(Vector2::zeros(), Matrix2::repeat(1.0)).unwrap_err(),
        standard.marginal([2]).unwrap_err(),
        standard.conditional([0], &[(1, f64::NAN)]).unwrap_err(),
        MultivariateT::new(Vector2::zeros(), Matrix2::identity(), 0.0).unwrap_err(),
        Dirichlet::new(Vector2::new(1.0, 0.0)).unwrap_err(),
        Multinomial::new(3, Vector2::new(1.0, -1.0)).unwrap_err(),
        Multinomial::new(3, Vector2::zeros()).unwrap_err(),
        OnSphere::new(Dyn(0)).unwrap_err(),
        Copula::gaussian(Matrix2::identity() * 2.0, [uniform; 2]).unwrap_err(),
        Copula::gaussian(Matrix2::identity(), [uniform; 3]).unwrap_err(),
    ];
    insta::assert_snapshot!(errors.map(|error| error.to_string()).join("\n"));
}

#[test]
fn a_point_that_is_none_has_a_nan_density_and_an_infinite_one_no_density() {
    let (zeros, identity) = (DVector::zeros(2), DMatrix::identity(2, 2));
    let uniforms = [Uniform::new(0.0, 1.0).unwrap(); 2];
    let densities: [&dyn Density<DVector<f64>>; 6] = [
        &MultivariateNormal::with_covariance(zeros.clone(), identity.clone()).unwrap(),
        &MultivariateT::new(zeros, identity.clone(), 3.0).unwrap(),
        &Dirichlet::new(DVector::repeat(2, 1.0)).unwrap(),
        &OnSphere::new(Dyn(2)).unwrap(),
        &InSphere::new(Dyn(2)).unwrap(),
        &Copula::gaussian(identity, uniforms).unwrap(),
    ];
    for density in densities {
        let at = |point: &[f64]| density.ln_density(&DVector::from_row_slice(point));
        assert!(at(&[0.5]).is_nan() && at(&[0.5, f64::NAN]).is_nan());
        assert_eq!(at(&[f64::INFINITY, 0.5]), f64::NEG_INFINITY);
    }
}
