//! Gaussian processes, whose covariances are singular but for rounding.

use buffon_core::math::{exp, sin};
use buffon_core::transform::normal;
use buffon_dist::Uniform;
use buffon_multivariate::nalgebra::{DMatrix, DVector, Dyn};
use buffon_multivariate::*;

use crate::draws::{assert_close, assert_mean, both_ways, rng};

fn grid(n: usize, end: f64) -> Vec<f64> {
    (0..n).map(|i| end * i as f64 / (n - 1) as f64).collect()
}

fn kernel(a: &[f64], b: &[f64], length: f64) -> DMatrix<f64> {
    let entry = |gap: f64| exp(-gap * gap / (2.0 * length * length));
    DMatrix::from_fn(a.len(), b.len(), |i, j| entry(a[i] - b[j]))
}

fn centred(covariance: DMatrix<f64>) -> Result<MultivariateNormal<Dyn>, Error> {
    MultivariateNormal::with_covariance(DVector::zeros(covariance.nrows()), covariance)
}

/// A process on 161 points, and sin 6t at every other one.
fn process(length: f64) -> (MultivariateNormal<Dyn>, Vec<(usize, f64)>) {
    let t = grid(161, 1.0);
    let given = (0..161).step_by(2).map(|i| (i, sin(6.0 * t[i]))).collect();
    (centred(kernel(&t, &t, length)).unwrap(), given)
}

#[test]
fn conditionals_agree_with_arithmetic_of_1500_bits() {
    let all: Vec<usize> = (0..161).collect();
    // The length, and the mean and variance at the last point but one.
    for (length, mean, variance) in [
        (0.02, -0.3156270740, 1.66888388e-04),
        (0.03, -0.3152067036, 1.46945937e-07),
        (0.12, -0.3152170045, 7.82325028e-53),
        (0.3, -0.3152170045, 1.56705206e-111),
    ] {
        let (prior, given) = process(length);
        let in_stages = given
            .chunks(27)
            .try_fold(prior.clone(), |so_far, next| so_far.conditional(&all[..], next));
        for last in [prior.conditional([159], &given), in_stages.unwrap().marginal([159])] {
            let last = last.unwrap();
            assert_close(last.mean()[0], mean, 1e-6);
            // The squared resolution, and its share in a variance that large weights bring about.
            assert_close(last.covariance()[0], variance, 1e-12 + (1e-3 * variance).min(1e-10));
        }
    }
}

#[test]
fn a_posterior_takes_values_that_agree_with_it_and_refuses_others() {
    let (prior, mut given) = process(0.12);
    let posterior = prior.conditional([1, 80, 159], &given).unwrap();
    let truth = [1.0, 80.0, 159.0].map(|i| sin(6.0 * i / 160.0));
    assert!(posterior.ln_pdf(&truth.into()).is_finite());
    assert!(posterior.conditional([0], &[(1, truth[1]), (2, truth[2])]).is_ok());
    assert!(posterior.conditional([0], &[(2, truth[2] + 1e-3)]).is_err());
    #[cfg(feature = "serde")]
    {
        let saved = serde_json::to_string(&posterior).unwrap();
        assert_eq!(posterior, serde_json::from_str(&saved).unwrap());
    }
    given[20].1 += 1e-3;
    assert!(prior.conditional([1], &given).unwrap_err().to_string().contains("index 40 "));
}

#[test]
fn a_path_can_be_drawn_a_coordinate_at_a_time() {
    let t = grid(60, 1.0);
    let prior = centred(kernel(&t, &t, 0.3)).unwrap();
    let next = ChainRule::new(|past: &[f64]| {
        let given: Vec<_> = past.iter().copied().enumerate().collect();
        let next = prior.conditional([past.len()], &given).unwrap();
        buffon_dist::Normal::new(next.mean()[0], next.covariance()[0].sqrt())
    });
    let (mut rng, mut paths) = (rng(), [[0.0; 60]; 100]);
    paths.iter_mut().for_each(|path| next.draw(&mut rng, path).unwrap());
    assert_mean(&paths, |x| x[59] * x[59], 1.0);
    assert_mean(&paths, |x| x[40] * x[59], prior.covariance()[(40, 59)]);
}

#[test]
fn a_posterior_that_the_user_computed_is_accepted() {
    let seen = grid(30, 1.0);
    for (jitter, end, unit) in
        [(1e-8, 1.0, 1.0), (1e-8, 1.0, 3.7e9), (1e-12, 1.0, 1.0), (1e-10, 1.5, 1e-7)]
    {
        let asked = grid(100, end);
        let (cross, noisy) = (
            kernel(&seen, &asked, 0.2),
            kernel(&seen, &seen, 0.2) + DMatrix::identity(30, 30) * jitter,
        );
        let half = noisy.clone().cholesky().unwrap().l().solve_lower_triangular(&cross).unwrap();
        for explained in [half.tr_mul(&half), cross.tr_mul(&noisy.lu().solve(&cross).unwrap())] {
            let matrix = (kernel(&asked, &asked, 0.2) - explained) * unit;
            let posterior = centred(matrix.clone()).unwrap();
            let [draws, _] = both_ways(&posterior, 1000);
            for i in [0, 50, 99] {
                assert_mean(&draws, |x| x[i] * x[i] / matrix[(i, i)], 1.0);
            }
            let given: Vec<_> = (0..100).step_by(2).map(|i| (i, draws[0][i])).collect();
            let between = posterior.conditional([51], &given).unwrap();
            assert!((between.mean()[0] - draws[0][51]).abs() < 0.2 * matrix[(51, 51)].sqrt());
            assert!(posterior.marginal(&Vec::from_iter(40..46)[..]).is_ok());
            assert!(MultivariateT::new(DVector::zeros(100), matrix, 4.0).is_ok());
        }
    }
}

#[test]
fn a_correlation_in_single_precision_makes_a_copula() {
    let t = grid(100, 1.0);
    let correlation = kernel(&t, &t, 0.2).map(|entry| f64::from(entry as f32));
    let copula = Copula::gaussian(correlation, vec![Uniform::new(0.0, 1.0).unwrap(); 100]).unwrap();
    assert!(both_ways(&copula, 20).concat().iter().all(|x| copula.ln_density(x).is_finite()));
}

#[test]
fn real_faults_are_refused_at_any_scale() {
    let (t, mut rng) = (grid(50, 1.0), rng());
    let sound = kernel(&t, &t, 0.2);
    let plus = |fault: fn(usize, usize) -> bool, size: f64| {
        &sound + DMatrix::from_fn(50, 50, |i, j| f64::from(fault(i, j)) * size)
    };
    let units = DMatrix::from_diagonal(&DVector::from_fn(50, |_, _| exp(2.0 * normal(&mut rng))));
    for (matrix, cause) in [
        (plus(|i, j| i == j, -1e-6), "negative eigenvalue"),
        (plus(|i, j| i * j == 77 && i + j == 18, 1e-5), "negative eigenvalue"),
        (plus(|i, j| (i, j) == (7, 11), 1e-4), "not symmetric"),
        (plus(|i, j| i < j, 1e-4), "not symmetric"),
    ] {
        for matrix in [&matrix * 1e-12, &matrix * 1e12, &units * &matrix * &units] {
            let message = centred(matrix).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }
    let beside_a_large_one = [1e6, 0.0, 0.0, 0.0, 1e-5, 2e-5, 0.0, 2e-5, 1e-5];
    assert!(centred(DMatrix::from_row_slice(3, 3, &beside_a_large_one)).is_err());
}
