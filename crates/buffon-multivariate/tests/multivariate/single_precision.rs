//! The normal vector in `f32`, against its twin.

use buffon_core::transform::normal_f32;
use buffon_core::{SeedableRng, Xoshiro128PlusPlus};
use buffon_multivariate::nalgebra::{
    Matrix2, Matrix3, Matrix4, SMatrix, Vector2, Vector3, Vector4,
};
use buffon_multivariate::{Distribution, MultivariateNormal, MultivariateNormalF32};

#[test]
fn the_density_is_the_twins_at_any_scales() {
    let (units, mean) =
        (Matrix3::from_diagonal(&Vector3::new(1e-12, 1.0, 1e12)), Vector3::new(0.0, 50.0, -1e12));
    let matrix = Matrix3::new(4.0, 1.0, 0.5, 1.0, 2.0, 0.3, 0.5, 0.3, 1.0);
    let (covariance, mut rng) = (units * matrix * units, Xoshiro128PlusPlus::seed_from_u64(1));
    for (single, double) in [
        (
            MultivariateNormalF32::with_covariance(mean, covariance),
            MultivariateNormal::with_covariance(mean.cast(), covariance.cast()),
        ),
        (
            MultivariateNormalF32::with_precision(mean, matrix),
            MultivariateNormal::with_precision(mean.cast(), matrix.cast()),
        ),
    ] {
        let (single, double) = (single.unwrap(), double.unwrap());
        for x in single.sample_iter(&mut rng).take(100) {
            assert!((f64::from(single.ln_pdf(&x)) - double.ln_pdf(&x.cast())).abs() < 2e-5);
        }
        assert_eq!(single.ln_pdf(&Vector3::repeat(f32::INFINITY)), f32::NEG_INFINITY);
    }
}

#[test]
fn a_covariance_of_low_rank_is_taken_whatever_its_rounding() {
    let mut rng = Xoshiro128PlusPlus::seed_from_u64(2);
    for _ in 0..2000 {
        let mut factor = SMatrix::<f32, 4, 2>::from_fn(|_, _| normal_f32(&mut rng));
        factor.set_row(3, &factor.row(0).into_owned());
        let covariance: Matrix4<f32> = factor * factor.transpose();
        let normal = MultivariateNormalF32::with_covariance(Vector4::zeros(), covariance).unwrap();
        let x = normal.sample(&mut rng);
        // Six standard deviations of the two coordinates' widening.
        assert!(
            (x[3] - x[0]).abs() < 6.0 * libm::sqrtf(8e-6 * covariance[0])
                && normal.ln_pdf(&x).is_finite()
        );
    }
    let held =
        MultivariateNormalF32::with_covariance(Vector2::x(), Matrix2::new(0.0, 0.0, 0.0, 1.0))
            .unwrap();
    assert_eq!(
        (held.sample(&mut rng)[0], held.ln_pdf(&Vector2::zeros())),
        (1.0, f32::NEG_INFINITY)
    );
}

#[test]
fn refusals_name_their_cause() {
    let message = |entries: [f32; 9]| {
        MultivariateNormalF32::with_covariance(Vector3::zeros(), Matrix3::from_row_slice(&entries))
            .unwrap_err()
            .to_string()
    };
    assert!(message([1.0, 0.5, 0.0, 0.1, 1.0, 0.0, 0.0, 0.0, 1.0]).contains("not symmetric"));
    assert!(
        message([1.0, 0.0, 0.0, 0.0, f32::NAN, 0.0, 0.0, 0.0, 1.0])
            .contains("(1, 1) must be finite")
    );
    assert!(
        message([1.0, -0.9, -0.9, -0.9, 1.0, -0.9, -0.9, -0.9, 1.0])
            .contains("negative eigenvalue")
    );
    let singular = MultivariateNormalF32::with_precision(Vector2::zeros(), Matrix2::repeat(1.0));
    assert!(singular.unwrap_err().to_string().contains("singular"));
}
