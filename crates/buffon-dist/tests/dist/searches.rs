//! Inversion of mass functions, lists of weights and distribution functions.

use buffon_dist::*;
use libm::{exp, log};

use crate::draws::{assert_close, assert_fits, rng};

const WEIGHTS: [f64; 7] = [0.0, 5.0, 0.0, 0.25, 1.0, 3.0, 0.0];

#[test]
fn every_search_gives_the_same_quantiles() {
    let truth = Categorical::new(WEIGHTS).unwrap();
    let guide = GuideTable::from_ln_weights(WEIGHTS.map(|weight| log(weight) + 2000.0)).unwrap();
    let finite = FiniteSearch::new(7, |k| log(WEIGHTS[k as usize]) - 2000.0).unwrap();
    let sequential = SequentialSearch::new(|k| truth.ln_pmf(k));
    for p in (0..=1000).map(|i| f64::from(i) / 1000.0) {
        assert_eq!([guide.quantile(p), finite.quantile(p)], [truth.quantile(p); 2], "{p}");
        assert_eq!(sequential.quantile(p * 0.9999).ok(), truth.quantile(p * 0.9999).ok());
    }
    assert_close(finite.ln_normaliser() + 2000.0, log(9.25), 1e-12);
    assert_close(guide.ln_density(&3), truth.ln_pmf(3), 1e-12);
    let mut out = vec![0; 20_000];
    guide.fill(&mut rng(), &mut out);
    assert_fits(&truth, &out);
}

#[test]
fn a_mass_function_that_does_not_sum_to_one_fails() {
    let geometric = |total: f64| move |k: u64| log(total * 0.5) + k as f64 * log(0.5);
    let short = SequentialSearch::new(geometric(0.8)).with_budget(1000).quantile(0.9);
    assert!(matches!(short, Err(SampleError::Exhausted { .. })));
    let long = SequentialSearch::new(geometric(1.5)).quantile(0.9);
    assert!(matches!(long, Err(SampleError::Function { point: 1, .. })));
    assert!(SequentialSearch::new(geometric(1.0 - 1e-13)).quantile(1.0).is_ok());
    assert!(SequentialSearch::new(|_| f64::NAN).sample(&mut rng()).is_err());
    assert_eq!(FiniteSearch::new(3, |_| f64::NEG_INFINITY).unwrap_err(), Error::NoMass);
}

#[test]
fn choice_without_replacement_follows_the_weights_that_are_left() {
    let pairs = WithoutReplacement::new([1.0, 0.0, 2.0, 5.0], 2).unwrap();
    let codes: Vec<u64> = pairs.sample_iter(rng()).take(20_000).map(|c| 4 * c[0] + c[1]).collect();
    let weight = |i: usize| [1.0, 0.0, 2.0, 5.0][i];
    let chance = |i, j| if i == j { 0.0 } else { weight(i) * weight(j) / (8.0 - weight(i)) };
    assert_fits(&Categorical::new((0..16).map(|code| chance(code / 4, code % 4))).unwrap(), &codes);

    let apart = WithoutReplacement::from_ln_weights([-1e20, 0.0, -1e20, -5000.0], 3).unwrap();
    let orders: Vec<Vec<u64>> = apart.sample_iter(rng()).take(2000).collect();
    assert!(orders.iter().all(|order| order[..2] == [1, 3]));
    assert_fits(
        &Bernoulli::new(0.5).unwrap(),
        &orders.iter().map(|o| o[2] / 2).collect::<Vec<_>>(),
    );
}

#[test]
fn a_distribution_function_gives_the_least_point_at_jumps_and_flats() {
    let cdf =
        |x: f64| 0.25 * x.clamp(0.0, 1.0) + if x >= 3.0 { 0.75 - 0.25 * exp(3.0 - x) } else { 0.0 };
    let inversion = CdfInversion::new(cdf, ..).unwrap();
    for (p, x) in [(0.125, 0.5), (0.25, 1.0), (0.2501, 3.0), (0.75, 3.0)] {
        assert_eq!(inversion.quantile(p), Ok(x));
    }
    let cauchy = Cauchy::new(-1e9, 1e3).unwrap();
    let draws = CdfInversion::new(|x| cauchy.cdf(x), ..).unwrap().sample_iter(rng()).take(5000);
    assert_fits(&cauchy, &draws.collect::<Result<Vec<_>, _>>().unwrap());

    assert!(CdfInversion::new(|x| 0.9 * cdf(x), ..).is_err());
    assert!(CdfInversion::new(|x| 2.0 * cdf(x), ..).is_err());
    assert!(CdfInversion::new(|x| 1.0 - exp(-x), ..).is_err());
    assert!(
        CdfInversion::new(|x| x + 0.01 * libm::sin(40.0 * std::f64::consts::PI * x), 0.0..1.0)
            .is_err()
    );
    let broken =
        CdfInversion::new(|x| if (0.4..0.6).contains(&x) { f64::NAN } else { x }, 0.0..1.0);
    assert!(broken.unwrap().quantile(0.5).is_err());
}

#[test]
fn a_quantile_function_is_checked_and_then_followed() {
    let mut out = vec![0.0; 10_000];
    Inversion::new(|u| -log(u) / 5.0).unwrap().fill(&mut rng(), &mut out);
    assert_fits(&Exponential::new(5.0).unwrap(), &out);
    assert!(Inversion::new(|u| log(u - 0.5)).is_err());
}
