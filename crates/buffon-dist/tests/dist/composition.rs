//! Mixtures, extremes, sums and maps, against families that they equal.

use buffon_dist::catalogue::{Any, Dynamic};
use buffon_dist::*;
use libm::{exp, log};

use crate::draws::{self, assert_close, assert_fits, assert_follows, rng};
use crate::properties::check;

#[track_caller]
pub fn assert_same<T: draws::Value>(built: &dyn Dynamic<T>, truth: &dyn Dynamic<T>) {
    assert_eq!(built.support(), truth.support());
    for p in [1e-40, 1e-3, 0.3, 0.9] {
        for (x, expected) in [(built.quantile(p), truth.quantile(p)), (built.isf(p), truth.isf(p))]
        {
            let x = x.unwrap();
            assert_close(x.real(), expected.unwrap().real(), 1e-11);
            assert_close(built.cdf(x), truth.cdf(x), 1e-10);
            assert_close(built.sf(x), truth.sf(x), 1e-10);
            assert_close(exp(built.ln_density(&x)), exp(truth.ln_density(&x)), 1e-10);
        }
    }
    assert_close(built.mean().unwrap(), truth.mean().unwrap(), 1e-10);
    assert_close(built.variance().unwrap(), truth.variance().unwrap(), 1e-10);
    assert_follows(built, truth);
}

#[test]
fn extremes_equal_their_families() -> Result<(), Error> {
    for n in [1, 3, 16, 17, 1 << 40] {
        let smallest = Extreme::minimum(Exponential::new(2.0)?, n)?;
        assert_same(&smallest, &Exponential::new(2.0 * n as f64)?);
        assert_same(
            &Extreme::maximum(Gumbel::new(0.0, 1.0)?, n)?,
            &Gumbel::new(log(n as f64), 1.0)?,
        );
    }
    assert_same(&Extreme::maximum(Uniform::new(0.0, 1.0)?, 3)?, &Beta::new(3.0, 1.0)?);
    for n in [4, 40] {
        let p = 1.0 - libm::pow(0.99, n as f64);
        assert_same(&Extreme::minimum(Geometric::new(0.01)?, n)?, &Geometric::new(p)?);
        assert_same(&Extreme::maximum(Bernoulli::new(0.01)?, n)?, &Bernoulli::new(p)?);
    }
    Ok(())
}

#[test]
fn maps_carry_the_density_along() -> Result<(), Error> {
    let normal = Normal::new(0.0, 1.0)?;
    assert_same(&Affine::new(normal, 3.0, -2.0)?, &Normal::new(3.0, 2.0)?);
    assert_same(&Affine::new(Exponential::new(1.0)?, 0.0, 0.25)?, &Exponential::new(4.0)?);
    assert_same(&Monotone::new(normal, exp, log, |x| x)?, &LogNormal::new(0.0, 1.0)?);
    let (gamma, reciprocal) = (Gamma::with_rate(5.0, 2.0)?, |x: f64| 1.0 / x);
    let inverse_gamma = Monotone::new(gamma, reciprocal, reciprocal, |x| -2.0 * log(x))?;
    assert_same(&inverse_gamma, &InverseGamma::new(5.0, 2.0)?);

    assert!(Monotone::new(normal, |x| x * x, libm::sqrt, |x| log(2.0 * x)).is_err());
    assert!(Monotone::new(normal, exp, exp, |x| x).is_err());
    assert!(Monotone::new(normal, exp, log, |x| -x).is_err());
    Ok(())
}

#[test]
fn a_map_need_only_be_monotone_where_there_is_mass() -> Result<(), Error> {
    let square =
        |mean| Monotone::new(Normal::new(mean, 1.0)?, |x| x * x, libm::sqrt, |x| log(2.0 * x));
    let reciprocal = |mean| {
        Monotone::new(Normal::new(mean, 0.5)?, |x| 1.0 / x, |y| 1.0 / y, |x| -2.0 * log(x.abs()))
    };
    for mean in [8.0, 20.0, 100.0, 1e6] {
        let squared = square(mean)?;
        assert_eq!((squared.quantile(0.5)?, squared.support()), (mean * mean, 0.0..=f64::INFINITY));
        assert_close(squared.mean().unwrap(), mean * mean + 1.0, 1e-10);
        assert_close(squared.variance().unwrap(), 4.0 * mean * mean + 2.0, 1e-8);
        let logarithm = Monotone::new(Normal::new(mean, 1.0)?, log, exp, |x| -log(x))?;
        assert_eq!((logarithm.quantile(0.5)?, logarithm.sf(1e3)), (log(mean), 0.0));
    }
    check(&Any::Real(Box::new(square(100.0)?)));
    for mean in [50.0, -50.0] {
        let inverse = reciprocal(mean)?;
        assert_eq!(inverse.quantile(0.5)?, 1.0 / mean);
        // However small the density is at 0, the integral of 1 / x diverges there.
        assert_eq!(inverse.mean(), None);
        assert_close(inverse.cdf(1.0 / (mean + 0.5)), Normal::new(0.0, 1.0)?.sf(1.0), 1e-12);
        check(&Any::Real(Box::new(inverse)));
    }
    let sine = Monotone::new(Normal::new(0.0, 0.1)?, libm::sin, libm::asin, |x| log(libm::cos(x)))?;
    assert_eq!(sine.support(), -1.0..=1.0);
    assert_close(sine.variance().unwrap(), 0.5 * (1.0 - exp(-0.02)), 1e-10);

    for mean in [0.0, 0.01, 3.0, 6.5] {
        assert!(square(mean).is_err() && reciprocal(0.5 * mean).is_err(), "{mean}");
    }
    assert!(Monotone::new(Normal::new(1000.0, 1.0)?, exp, log, |x| x).is_err());
    Ok(())
}

#[test]
fn mixtures_equal_their_families_and_keep_the_rules() -> Result<(), Error> {
    let ramps = Mixture::new([(Beta::new(3.0, 4.0)?, 2.0), (Beta::new(2.0, 5.0)?, 4.0)])?;
    assert_same(&ramps, &Beta::new(2.0, 4.0)?);
    let halves = [(DiscreteUniform::new(0, 9)?, 1.0), (DiscreteUniform::new(10, 42)?, 3.3)];
    assert_same(&Mixture::new(halves)?, &DiscreteUniform::new(0, 42)?);

    let (normal, cauchy) =
        (Either::Left(Normal::new(-9.0, 1.0)?), Either::Right(Cauchy::new(4.0, 0.1)?));
    assert_close(
        Mixture::new([(normal, 1.0), (cauchy, 0.0)])?.ln_sf(991.0),
        normal.ln_sf(991.0),
        1e-15,
    );
    check(&Any::Real(Box::new(Mixture::from_ln_weights([(normal, -900.0), (cauchy, -901.0)])?)));
    let inflated = [
        (AnyDiscrete::new(Bernoulli::new(0.0)?), 1.0),
        (AnyDiscrete::new(Poisson::new(30.0)?), 2.0),
    ];
    check(&Any::Count(Box::new(Mixture::new(inflated)?)));

    let part = |ln_density: fn(f64) -> f64| NumericalInversion::new(ln_density, 0.0..1.0);
    let parts = [part(|_| log(0.6))?, part(|x| log(0.6 * x))?, part(|x| log(0.3 * x * x))?];
    assert_close(Mixture::from_unnormalised(parts)?.mean().unwrap(), 0.575, 1e-9);
    Ok(())
}

#[test]
fn sums_equal_their_families() -> Result<(), Error> {
    let mut out = vec![0; 10_000];
    Sum::new(Bernoulli::new(0.6)?, 10)?.fill(&mut rng(), &mut out);
    assert_fits(&Binomial::new(10, 0.6)?, &out);
    Combined::new(Poisson::new(2.0)?, Poisson::new(5.0)?, |a, b| a + b).fill(&mut rng(), &mut out);
    assert_fits(&Poisson::new(7.0)?, &out);
    assert_eq!(Sum::new(DiscreteUniform::new(1 << 63, u64::MAX)?, 2)?.sample(&mut rng()), u64::MAX);
    Ok(())
}
