//! The normal and the t, against nalgebra's own decompositions.

use std::f64::consts::TAU;

use buffon_dist::{Normal, StudentT};
use buffon_multivariate::nalgebra::*;
use buffon_multivariate::{BulkSample, MultivariateNormal, MultivariateT};
use libm::{exp, log};

use crate::draws::{assert_close, assert_mean, both_ways, covariance, rng};

#[test]
fn draws_and_density_match_the_covariance_at_any_rank() {
    for (n, columns) in [(1, 1), (2, 1), (5, 9), (10, 3), (10, 9), (33, 50), (70, 32), (70, 69)] {
        let (matrix, mean) = (covariance(n, columns), DVector::from_fn(n, |i, _| 1e3 * i as f64));
        let normal = MultivariateNormal::with_covariance(mean.clone(), matrix.clone()).unwrap();
        assert_eq!(normal.rank(), n.min(columns));
        let eigen = matrix.clone().symmetric_eigen();
        let kept = || (0..n).filter(|&k| eigen.eigenvalues[k] > 1e-8);
        for draws in both_ways(&normal, 4000) {
            for (i, j) in [(0, 0), (0, n - 1), (n / 2, n - 1), (n - 1, n - 1)] {
                assert_mean(&draws, |x| (x[i] - mean[i]) * (x[j] - mean[j]), matrix[(i, j)]);
            }
            let offset = &draws[0] - &mean;
            let term = |k| {
                let (z, variance): (f64, f64) =
                    (eigen.eigenvectors.column(k).dot(&offset), eigen.eigenvalues[k]);
                -0.5 * (z * z / variance + log(TAU * variance))
            };
            assert_close(normal.ln_pdf(&draws[0]), kept().map(term).sum(), 1e-8);
            assert!(draws.iter().all(|x| normal.ln_pdf(x).is_finite()));
            assert_eq!(normal.ln_pdf(&draws[0].add_scalar(0.1)).is_finite(), columns >= n);
        }
    }
}

#[test]
fn a_precision_gives_the_same_distribution() {
    let (matrix, mean) = (covariance(6, 9), DVector::repeat(6, 2.0));
    let direct = MultivariateNormal::with_covariance(mean.clone(), matrix.clone()).unwrap();
    let inverse =
        MultivariateNormal::with_precision(mean, matrix.clone().try_inverse().unwrap()).unwrap();
    assert!((inverse.covariance() - &matrix).amax() < 1e-9);
    for draws in both_ways(&inverse, 5000) {
        assert_close(inverse.ln_pdf(&draws[0]), direct.ln_pdf(&draws[0]), 1e-12);
        assert_mean(&draws, |x| (x[1] - 2.0) * (x[4] - 2.0), matrix[(1, 4)]);
    }
}

#[test]
fn units_and_rounding_noise_do_not_matter() {
    let normal = |matrix| MultivariateNormal::with_covariance(Vector2::zeros(), matrix).unwrap();
    let mixed = normal(Matrix2::new(1e200, 0.5, 0.5, 1e-200));
    assert_close(mixed.ln_pdf(&Vector2::zeros()), -log(TAU) - 0.5 * log(0.75), 1e-13);
    assert_eq!(normal(Matrix2::new(1.0, 1.0 - 1e-11, 1.0 - 1e-11, 1.0)).rank(), 2);
    assert_eq!(normal(Matrix2::new(1.0, 1.0 + 1e-13, 1.0 + 3e-13, 1.0)).rank(), 1);
    assert_eq!(normal(Matrix2::new(1.0, 1e-16, -1e-17, -1e-17)).rank(), 1);
    let spread = Matrix3::from_diagonal(&Vector3::new(1e20, 1.0, -1e-17));
    assert_eq!(MultivariateNormal::with_covariance(Vector3::zeros(), spread).unwrap().rank(), 2);
    let constant = normal(Matrix2::zeros());
    assert!(both_ways(&constant, 20).concat().iter().all(|x| *x == Vector2::zeros()));
    assert_eq!([0.0, 1e-300].map(|x| constant.pdf(&Vector2::new(x, 0.0))), [1.0, 0.0]);

    let kernel = DMatrix::from_fn(150, 150, |i, j| exp(-(i.abs_diff(j).pow(2) as f64) / 800.0));
    let process = MultivariateNormal::with_covariance(DVector::zeros(150), kernel.clone()).unwrap();
    let mut paths = vec![DVector::zeros(0); 3000];
    process.fill(&mut rng(), &mut paths);
    assert_mean(&paths, |x| x[40] * x[70], kernel[(40, 70)]);
    assert!(process.rank() < 40 && process.ln_pdf(&paths[0]).is_finite());
}

#[test]
fn the_joint_density_is_a_marginal_times_a_conditional() {
    let normal =
        MultivariateNormal::with_covariance(DVector::repeat(5, 1.0), covariance(5, 8)).unwrap();
    let x = DVector::from_vec(vec![3.0, -1.0, 4.0, 1.5, -9.0]);
    let first = normal.marginal([3, 1]).unwrap().ln_pdf(&Vector2::new(x[3], x[1]));
    let rest = normal.conditional(&[4, 0, 2][..], &[(1, x[1]), (3, x[3])]).unwrap();
    assert_close(
        first + rest.ln_pdf(&DVector::from_vec(vec![x[4], x[0], x[2]])),
        normal.ln_pdf(&x),
        1e-13,
    );
}

#[test]
fn a_singular_normal_determines_a_coordinate() {
    let with_sum = Matrix3::new(1.0, 0.0, 1.0, 0.0, 4.0, 4.0, 1.0, 4.0, 5.0);
    let normal = MultivariateNormal::with_covariance(Vector3::zeros(), with_sum).unwrap();
    let sum = normal.conditional([2], &[(0, 1.0), (1, 2.0)]).unwrap();
    assert_close(sum.mean()[0], 3.0, 1e-14);
    assert_eq!(sum.rank(), 0);
    assert_eq!(normal.conditional([0, 1], &[(2, 1.0)]).unwrap().rank(), 1);
    assert!(normal.conditional([0], &[(0, 1.0), (1, 2.0), (2, 3.0)]).is_ok());
    assert!(normal.conditional([0], &[(0, 1.0), (1, 2.0), (2, 3.1)]).is_err());
}

#[test]
fn the_t_has_its_moments_and_limits() {
    let scale = Matrix2::new(4.0, 1.0, 1.0, 1.0);
    let t = |nu| MultivariateT::new(Vector2::new(1.0, 0.0), scale, nu).unwrap();
    for draws in both_ways(&t(12.0), 20_000) {
        assert_mean(&draws, |x| (x[0] - 1.0) * x[1], t(12.0).covariance().unwrap()[(0, 1)]);
    }
    assert!(both_ways(&t(1e-3), 500).concat().iter().all(|x| x.iter().all(|x| x.is_finite())));
    let line = |nu| MultivariateT::new(Vector1::zeros(), Matrix1::identity(), nu).unwrap();
    for x in [0.3, -1e200] {
        assert_close(
            line(2.5).ln_pdf(&Vector1::new(x)),
            StudentT::new(2.5).unwrap().ln_pdf(x),
            1e-14,
        );
    }
    assert_close(
        line(1e18).ln_pdf(&Vector1::new(2.0)),
        Normal::new(0.0, 1.0).unwrap().ln_pdf(2.0),
        1e-14,
    );
}
