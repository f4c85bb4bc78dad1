//! Numerical inversion against the families' own distribution functions.

use std::f64::consts::PI;

use buffon_core::{SimdLevel, transform};
use buffon_dist::catalogue::Any;
use buffon_dist::*;
use libm::{exp, log, sin, sqrt};

use crate::draws::{assert_close, assert_follows, draws, rng};
use crate::harness::Case;

#[track_caller]
fn assert_within(table: &NumericalInversion, truth: &dyn Univariate<Value = f64>, error: f64) {
    let mut levels = vec![0.0; 4000];
    transform::fill_uniform_open(&mut rng(), &mut levels);
    let tails = (0..600).map(|i| exp(-0.05 * f64::from(i))).flat_map(|p| [p, 1.0 - p]);
    for u in levels.into_iter().chain(tails) {
        let x = table.quantile(u).unwrap();
        let at = truth.cdf(x);
        let ulp = (truth.cdf(x.next_up()) - at).max(at - truth.cdf(x.next_down()));
        assert!((at - u).abs() <= error + ulp, "{table:?}: F({x:e}) - {u:e} = {:e}", at - u);
        assert!((table.cdf(x) - at).abs() <= error + ulp, "{table:?}: cdf({x:e})");
    }
}

#[test]
fn the_error_bound_holds_for_the_families() {
    let labels = "normal 0 1; normal 1e6 1e-3; normal -7 1e200; normal 0 1e-200; normal 12345.6 0.7; \
        cauchy 0 1; cauchy 2.5 1e-8; beta 2 4; beta 0.5 0.5; beta 40 0.05; beta 1e8 1e8; beta 0.9 0.9; \
        gamma 0.5 1; gamma 0.05 3; gamma 1e9 2; lognormal 10 10; laplace -7 12; student_t 0.3; \
        uniform -3 7.5; uniform 1e9 1000000001; triangular -2 1 7; exponential 25; pareto 1e-6 0.1; \
        weibull 200 3; gumbel 0 1; inverse_gamma 3 2; fisher_f 1 1; truncated_normal 0 1 38 inf";
    for label in labels.split(';') {
        let Any::Real(truth) = Case::new(label).distribution else { panic!("{label}") };
        for error in [1e-4, 1e-10, 1e-12] {
            let table =
                NumericalInversion::builder(|x| truth.ln_density(&x) + 3.0, truth.support());
            let table = table.max_error(error).build();
            if (label.trim(), error) == ("beta 40 0.05", 1e-12) {
                // Here the rounding of the density hides the pole's exponent.
                assert!(matches!(table, Err(Error::Unresolved { .. })));
                continue;
            }
            let table = table.expect(label);
            assert_within(&table, &*truth, error);
            assert!((table.ln_normaliser() - 3.0).abs() < error.max(1e-9), "{label}");
        }
    }
}

#[test]
fn separate_modes_jumps_and_gaps_are_found() {
    let normal = |mean, sd| AnyContinuous::new(Normal::new(mean, sd).unwrap());
    let uniform = |a, b| AnyContinuous::new(Uniform::new(a, b).unwrap());
    let pole = |loc, scale| {
        AnyContinuous::new(Affine::new(Gamma::with_rate(0.5, 1.0).unwrap(), loc, scale).unwrap())
    };
    for parts in [
        vec![(normal(-20.0, 1.0), 0.3), (normal(35.0, 0.5), 0.7)],
        vec![(normal(0.0, 1.0), 1.0), (normal(1000.0, 1.0), 1e-6)],
        vec![(normal(0.0, 1.0), 1.0), (normal(1.3, 0.01), 0.1), (normal(-77.0, 0.3), 2.0)],
        vec![(normal(0.0, 1.0), 1.0), (normal(23_456.0, 1.0), 1.0), (uniform(-99.3, -99.0), 1.0)],
        vec![(uniform(0.3, 1.1), 1.0), (uniform(2.7, 3.3), 2.0), (uniform(2.9, 9.1), 2.0)],
        vec![(pole(0.3, 1.0), 1.0), (pole(0.3, -2.0), 2.0)],
    ] {
        let truth = Mixture::new(parts).unwrap();
        let table = NumericalInversion::new(|x| log(truth.pdf(x)), ..).unwrap();
        assert_within(&table, &truth, 1e-10);
        assert_follows(&table, &truth);
    }
}

#[test]
fn a_long_staircase_is_followed_step_by_step() -> Result<(), Error> {
    for count in [600, 601, 700, 777, 850, 999, 1000] {
        let height = |step: u32| if step.is_multiple_of(2) { 1.0 } else { 0.5 };
        let table = NumericalInversion::new(|x| log(height(x as u32)), 0.0..f64::from(count))?;
        let (total, mut below) = ((0..count).map(height).sum::<f64>(), 0.0);
        for step in 0..count {
            for share in [0.0, 0.001, 0.5, 0.97] {
                let error =
                    table.cdf(f64::from(step) + share) - (below + share * height(step)) / total;
                assert!(error.abs() <= 1e-10, "{count} steps: {error:e} at {step}");
            }
            below += height(step);
        }
    }
    Ok(())
}

#[test]
fn a_narrow_mode_is_found_beside_a_far_one() -> Result<(), Error> {
    for (place, scale) in [(1e6, 1e-3), (-300.0, 1e-5), (0.0, 1e-6)] {
        let modes = [Normal::new(place, scale)?, Normal::new(place + 777.0 * scale, 0.3 * scale)?];
        let truth = Mixture::new(modes.map(|mode| (mode, 1.0)))?;
        assert_within(&NumericalInversion::new(|x| truth.ln_pdf(x), ..)?, &truth, 1e-10);
    }
    Ok(())
}

#[test]
fn a_grid_that_misses_a_mode_is_refused() {
    let spiked = |x: f64| log(1.0 + 300.0 * exp(-0.5 * (x / 1e-3) * (x / 1e-3)));
    assert!(matches!(Grid::new(spiked, -1.0..1.0, 100), Err(Error::Unresolved { .. })));
    assert_close(Grid::new(spiked, -1.0..1.0, 10_000).unwrap().cdf(0.0), 0.5, 1e-12);
    for count in [1, 2, 10, 5000] {
        assert!(Grid::new(|x| -0.5 * log(x), 0.0..1.0, count).is_ok());
        assert!(Grid::new(|x| -0.5 * x * x, -8.0..9.0, count).is_ok());
    }
}

#[test]
fn a_hint_finds_a_mode_that_leaves_no_trace() {
    let truth = Normal::new(1e6, 1e-3).unwrap();
    let builder = NumericalInversion::builder(|x| log(truth.pdf(x)), ..);
    assert_eq!(builder.clone().build(), Err(Error::NoMass));
    for hint in [1e6, 1e6 + 0.013, 1e6 - 1.0] {
        assert_within(&builder.clone().hint(hint).build().unwrap(), &truth, 1e-10);
    }
}

#[test]
fn a_formula_may_break_down_where_there_is_no_mass() {
    let logistic = |x: f64| log(exp(x) / ((1.0 + exp(x)) * (1.0 + exp(x))));
    let table = NumericalInversion::new(logistic, ..).unwrap();
    assert_within(&table, &Logistic::new(0.0, 1.0).unwrap(), 1e-10);
    let table = NumericalInversion::new(|x| log(exp(-1.0 / x) / (x * x * x)), 0.0..).unwrap();
    assert_within(&table, &InverseGamma::new(2.0, 1.0).unwrap(), 1e-10);
    let table = NumericalInversion::new(|x| -1e5 - 0.5 * x * x, ..).unwrap();
    assert_within(&table, &Normal::new(0.0, 1.0).unwrap(), 1e-10);
    let table = NumericalInversion::new(|x| log(1.0 + sin(40.0 * x)), 0.0..2.0 * PI).unwrap();
    assert_close(table.ln_normaliser(), log(2.0 * PI), 1e-11);
}

#[test]
fn densities_that_cannot_be_handled_are_refused() {
    let refusal = |ln_density: fn(f64) -> f64, low: f64, high: f64| {
        NumericalInversion::new(ln_density, low..high).unwrap_err()
    };
    let infinity = f64::INFINITY;
    assert_eq!(refusal(|_| f64::NEG_INFINITY, 0.0, 1.0), Error::NoMass);
    for error in [
        refusal(|_| 0.0, -infinity, infinity),
        refusal(|x| -log(x), 0.0, 1.0),
        refusal(|x| -log(x), 1.0, infinity),
        refusal(|x| log(1.0 / (x * x)), 0.0, 1.0),
        refusal(|x| -log((x - 0.3).abs()), 0.0, 1.0),
        refusal(|x| -log(1.0 - x), 0.0, 1.0),
        refusal(|x| log(1.0 / sqrt(1.0 + x * x)), -infinity, infinity),
        refusal(|x| log(exp(x)), 0.0, infinity),
        refusal(|x| x, 0.0, infinity),
        refusal(|_| f64::INFINITY, 0.0, 1.0),
    ] {
        assert!(matches!(error, Error::InfiniteMass { .. }), "{error}");
    }
    for error in [
        refusal(|_| f64::NAN, 0.0, 1.0),
        refusal(log, -1.0, 1.0),
        refusal(|x| if x > 2.0 { f64::NAN } else { -x * x }, -infinity, infinity),
    ] {
        assert!(matches!(error, Error::Function { .. }), "{error}");
    }
    for error in [
        refusal(
            |x| (x.to_bits().wrapping_pow(3).rotate_left(31).wrapping_pow(3) >> 20) as f64 / 1e13,
            1.0,
            2.0,
        ),
        refusal(|x| -log(x) - 2.0 * log(-log(x)), 0.0, 0.5),
    ] {
        assert!(matches!(error, Error::Unresolved { .. }), "{error}");
    }
}

#[test]
fn the_result_is_a_full_distribution_with_the_same_bits_at_every_level() {
    let truth = Beta::new(2.0, 4.0).unwrap();
    let table = NumericalInversion::new(|x| truth.ln_pdf(x), 0.0..=1.0).unwrap();
    assert_close(table.mean().unwrap(), 1.0 / 3.0, 1e-9);
    assert_close(table.variance().unwrap(), 2.0 / 63.0, 1e-8);
    assert_close(table.pdf(0.3), truth.pdf(0.3), 1e-6);
    let singly = draws(&table, 0, 1003, 0);
    for level in SimdLevel::available() {
        SimdLevel::set_limit(Some(level));
        assert_eq!(draws(&table, 0, 1003, 1003), singly);
    }
    SimdLevel::set_limit(None);
}
