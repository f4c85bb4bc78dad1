//! The Dirichlet and the multinomial.

use buffon_multivariate::nalgebra::{Vector3, Vector4};
use buffon_multivariate::{Dirichlet, Multinomial};
use libm::{lgamma, log};

use crate::draws::{assert_close, assert_mean, both_ways};

#[test]
fn dirichlet_draws_sum_to_one_and_have_their_moments() {
    for scale in [1e-320, 1e-200, 1e-3, 0.099, 0.1, 1.0, 1e6] {
        let dirichlet = Dirichlet::new(Vector3::new(1.0, 2.0, 5.0) * scale).unwrap();
        for draws in both_ways(&dirichlet, 10_000) {
            assert!(draws.iter().all(|x| (x.sum() - 1.0).abs() < 1e-15 && x.min() >= 0.0));
            assert_mean(&draws, |x| x[0], 0.125);
            assert_mean(&draws, |x| x[1] * x[1], 0.25 * (2.0 * scale + 1.0) / (8.0 * scale + 1.0));
        }
    }
    for draws in both_ways(&Dirichlet::new(Vector3::new(1e-320, 2.0, 2.0)).unwrap(), 10_000) {
        assert_mean(&draws, |x| x[1] * x[1], 0.3);
    }
}

#[test]
fn the_dirichlet_density_matches_its_formula() {
    let (a, x) = (Vector4::new(0.5, 2.0, 7.0, 1.0), Vector4::new(0.1, 0.2, 0.45, 0.25));
    let terms = (0..4).map(|i| (a[i] - 1.0) * log(x[i]) - lgamma(a[i]));
    let dirichlet = Dirichlet::new(a).unwrap();
    assert_close(dirichlet.ln_pdf(&x), lgamma(a.sum()) + terms.sum::<f64>(), 1e-14);
    assert_eq!((dirichlet.pdf(&(x * 0.9)), dirichlet.pdf(&Vector4::z())), (0.0, 0.0));
}

#[test]
fn multinomial_counts_follow_their_mass() {
    let multinomial = Multinomial::new(6, Vector4::new(1.0, 0.0, 5.0, 2.0)).unwrap();
    let counts = Vector4::new(1, 0, 3, 2);
    let mass = 60.0 * 125.0 * 4.0 / 262_144.0;
    assert_close(multinomial.pmf(&counts), mass, 1e-15);
    for impossible in [[1, 1, 2, 2], [1, 0, 3, 1], [u64::MAX, 0, 7, 0]] {
        assert_eq!(multinomial.pmf(&impossible.into()), 0.0);
    }
    for draws in both_ways(&multinomial, 20_000) {
        assert_mean(&draws, |x| f64::from(*x == counts), mass);
    }
    let lopsided = Multinomial::new(u64::MAX, Vector3::new(1.0, 1e-19, 0.0)).unwrap();
    for draws in both_ways(&lopsided, 5000) {
        assert!(draws.iter().all(|x| x[0] == u64::MAX - x[1] && x[2] == 0));
        assert_mean(&draws, |x| x[1] as f64, lopsided.mean()[1]);
    }
}
