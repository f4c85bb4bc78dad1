//! Statistics of draws, and their bits.

use std::fmt::Write;

use buffon_core::{SimdLevel, Streams, Xoshiro256x8};
use buffon_dist::{Gamma, Poisson};
use buffon_multivariate::nalgebra::{DMatrix, DVector, Dyn, Matrix2, Vector3};
use buffon_multivariate::*;

pub fn rng() -> Xoshiro256x8 {
    Xoshiro256x8::from_stream(3, 0)
}

/// `count` draws by `sample`, and as many by `fill`.
pub fn both_ways<T: Clone>(distribution: &impl BulkSample<T>, count: usize) -> [Vec<T>; 2] {
    let mut rng = rng();
    let singly: Vec<T> = (0..count).map(|_| distribution.sample(&mut rng)).collect();
    let mut filled = vec![singly[0].clone(); count];
    filled.chunks_mut(1001).for_each(|slice| distribution.fill(&mut rng, slice));
    [singly, filled]
}

/// Within 5 standard errors: the tests make under a thousand of these, which all hold for all but
/// one seed in a thousand.
#[track_caller]
pub fn assert_mean<T>(draws: &[T], f: impl Fn(&T) -> f64, expected: f64) {
    let n = draws.len() as f64;
    let mean = draws.iter().map(&f).sum::<f64>() / n;
    let variance = draws.iter().map(|x| (f(x) - mean) * (f(x) - mean)).sum::<f64>() / n;
    assert!(
        (mean - expected).abs() <= 5.0 * (variance / n).sqrt() + 1e-12,
        "{mean} is not {expected}"
    );
}

#[track_caller]
pub fn assert_close(got: f64, expected: f64, tolerance: f64) {
    assert!(
        (got - expected).abs() <= tolerance * expected.abs().max(1.0),
        "{got} is not {expected}"
    );
}

/// A covariance of the given rank, with exact entries.
pub fn covariance(n: usize, rank: usize) -> DMatrix<f64> {
    let mut rng = rng();
    let factor = DMatrix::from_fn(n, rank, |_, _| {
        buffon_core::transform::integer_between(&mut rng, -9, 9) as f64
    });
    &factor * factor.transpose()
}

#[test]
fn points_on_and_in_a_sphere_have_their_moments_and_density() {
    for n in [1, 3, 100] {
        let (on, inside) = (OnSphere::new(Dyn(n)).unwrap(), InSphere::new(Dyn(n)).unwrap());
        for draws in both_ways(&on, 5000) {
            assert!(draws.iter().all(|x| (x.norm() - 1.0).abs() < 1e-14));
            assert_mean(&draws, |x| x[0] * x[0], 1.0 / n as f64);
        }
        for draws in both_ways(&inside, 5000) {
            assert_mean(&draws, |x| libm::pow(x.norm(), n as f64), 0.5);
        }
    }
    let (pole, pi) = (DVector::from_vec(vec![0.0, 0.0, 1.0]), std::f64::consts::PI);
    assert_close(OnSphere::new(Dyn(3)).unwrap().ln_density(&pole), -libm::log(4.0 * pi), 1e-14);
    assert_close(InSphere::new(Dyn(3)).unwrap().ln_density(&pole), -libm::log(pi / 0.75), 1e-14);
}

fn digest<T: Clone>(
    distribution: &(impl BulkSample<T> + Density<T>),
    bits: fn(&T) -> Vec<u64>,
) -> u64 {
    let draws = both_ways(distribution, 1004).concat();
    let words = draws.iter().flat_map(bits).chain([distribution.ln_density(&draws[0]).to_bits()]);
    words
        .fold(0, |digest, word| (digest.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15))
}

fn digests() -> Result<String, Error> {
    macro_rules! of {
        ($distribution:expr) => {
            digest(&$distribution, |x| x.iter().map(|&x| f64::to_bits(x)).collect())
        };
    }
    let normal =
        |n, rank| MultivariateNormal::with_covariance(DVector::repeat(n, 1.0), covariance(n, rank));
    let (correlation, gamma) = (Matrix2::new(1.0, 0.7, 0.7, 1.0), Gamma::with_rate(2.0, 1.0)?);
    let counts = Multinomial::new(1000, Vector3::new(5.0, 3.0, 2.0))?;
    let mut text = String::new();
    for (name, digest) in [
        ("normal", of!(normal(10, 20)?)),
        ("singular normal", of!(normal(10, 4)?)),
        ("large normal", of!(normal(40, 60)?)),
        ("t", of!(MultivariateT::new(DVector::zeros(3), covariance(3, 5), 2.5)?)),
        ("Dirichlet", of!(Dirichlet::new(Vector3::new(0.5, 1.0, 7.0))?)),
        ("sparse Dirichlet", of!(Dirichlet::new(Vector3::new(0.05, 0.02, 7.0))?)),
        ("sphere", of!(InSphere::new(Dyn(70))?)),
        ("copula", of!(Copula::student_t(correlation, 4.0, [gamma; 2])?)),
        ("Wishart", of!(Wishart::new(4.5, covariance(3, 5))?)),
        ("inverse Wishart", of!(InverseWishart::new(4.5, covariance(3, 5))?)),
        ("LKJ", of!(Lkj::new(Dyn(4), 2.0)?)),
        ("multinomial", digest(&counts, |x| x.as_slice().to_vec())),
    ] {
        writeln!(text, "{digest:016x} {name}").unwrap();
    }
    let mixed = Copula::gaussian(correlation, (gamma, Poisson::new(4.0)?))?.sample(&mut rng());
    Ok(format!("{text}{:?}", mixed.as_slice()))
}

#[test]
fn bits_are_pinned_and_equal_at_every_simd_level() {
    let expected = digests().unwrap();
    for level in SimdLevel::available() {
        SimdLevel::set_limit(Some(level));
        assert_eq!(digests().unwrap(), expected, "{level}");
    }
    SimdLevel::set_limit(None);
    insta::assert_snapshot!(expected);
}
