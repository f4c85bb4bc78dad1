//! Targets and starts that broke other samplers.

use buffon_core::transform::normal;
use buffon_core::{SeedableRng, Xoshiro256x8};
use buffon_mcmc::*;

use crate::kernels::{AnyKernel, State, adaptive, all};

type Density = fn(&[f64], &mut [f64]) -> f64;

fn chain(
    density: Density,
    kernel: AnyKernel,
    start: State,
) -> Result<Chain<State, impl Target<State>, AnyKernel>, Error> {
    Chain::new(Xoshiro256x8::seed_from_u64(1), WithGradient::new(density), kernel, start)
}

fn nan_above_2(x: &[f64], gradient: &mut [f64]) -> f64 {
    gradient[0] = -x[0];
    if x[0] > 2.0 { f64::NAN } else { -0.5 * x[0] * x[0] }
}

#[test]
fn a_start_without_density_is_an_error_that_says_so() {
    let cases: [(Density, &str); 3] = [
        (|_, _| f64::NEG_INFINITY, "is 0"),
        (|_, _| f64::NAN, "is NaN"),
        (|_, _| f64::INFINITY, "is infinite"),
    ];
    for (density, words) in cases {
        for (name, kernel) in all() {
            assert!(
                chain(density, kernel, vec![0.0]).unwrap_err().to_string().contains(words),
                "{name}"
            );
        }
    }
    let without_slope: Density = |x, gradient| {
        gradient[1] = f64::NAN;
        -x[0] * x[0]
    };
    let error = chain(without_slope, Box::new(Nuts::new()), vec![0.0; 2]).unwrap_err();
    assert_eq!(error.to_string(), "component 1 of the gradient is NaN");
}

#[test]
fn a_nan_density_is_rejected_counted_and_placed() {
    for (name, kernel) in all() {
        let mut chain = chain(nan_above_2, kernel, vec![0.0]).unwrap();
        chain.warm_up(300).unwrap();
        let mut mean = ChainMean::new();
        for _ in 0..20_000 {
            let x = chain.step().unwrap()[0];
            assert!(x <= 2.0, "{name}");
            mean.push(x);
        }
        let (report, mean) = (chain.report(), mean.estimate().unwrap());
        assert!(
            report.warnings().contains(Warning::InvalidDensity)
                && report.invalid_density_at().unwrap()[0] > 2.0,
            "{name}"
        );
        // The mean of a normal below 2 is -φ(2)/Φ(2).
        assert!(
            (mean.value() + 0.055_247_862_678_99).abs() < 5.0 * mean.std_error(),
            "{name}: {mean}"
        );
    }
    let mut chains =
        Chains::new(1, 2, WithGradient::new(nan_above_2), RandomWalk::new(), |_| 0.0).unwrap();
    let warnings = chains.sample(1000).unwrap().summary().unwrap().warnings();
    assert!(warnings[0].contains("NaN or +inf, one of them at x[1] = "), "{warnings:?}");
}

#[test]
fn an_improper_target_is_an_error_in_bounded_time() {
    let flat_in_one: Density = |x, gradient| {
        gradient[1] = -x[1];
        -0.5 * x[1] * x[1]
    };
    let half_line: Density = |x, _| if x[0] > 0.0 { 0.0 } else { f64::NEG_INFINITY };
    for density in [|_: &[f64], _: &mut [f64]| 0.0, flat_in_one, half_line] {
        for (name, kernel) in adaptive() {
            assert_eq!(chain(density, kernel, vec![1.0; 2]).err(), Some(Error::Improper), "{name}");
        }
    }
}

#[test]
fn a_density_that_rises_for_ever_ends_too() {
    let rising: Density = |x, gradient| {
        gradient[0] = 1.0;
        x[0]
    };
    for (name, kernel) in adaptive() {
        let outcome = chain(rising, kernel, vec![0.0]).and_then(|mut chain| chain.warm_up(1000));
        assert_eq!(outcome, Err(Error::Improper), "{name}");
    }
}

#[test]
fn a_slice_that_cannot_be_hit_is_an_error() {
    let rng = || Xoshiro256x8::seed_from_u64(1);
    let mut calls = 0.0;
    let sinking = |x: &f64| {
        calls += 100.0;
        -x * x - calls
    };
    let mut chain = Chain::new(rng(), sinking, Slice::stepping_out(1.0), 0.5).unwrap();
    assert!(matches!(chain.step(), Err(Error::Stuck(_))) && *chain.state() == 0.5);
    let mut chain =
        Chain::new(rng(), |x: &f64| -x * x, BoundedSlice::new(-1e15, 1e15), 0.0).unwrap();
    assert!(matches!(chain.step(), Err(Error::Stuck(_))));
    let mut chain =
        Chain::new(rng(), |x: &f64| -x * x, SolvedSlice::new(|x: &mut f64, _, _| *x = 50.0), 0.0)
            .unwrap();
    assert!(matches!(chain.step(), Err(Error::Stuck(_))));
}

#[test]
fn a_chain_that_never_moves_warns() {
    let leap = Metropolis::new(|x: &mut f64, rng| *x += 1e9 * normal(rng));
    let mut chains = Chains::new(1, 2, |x: &f64| -x * x, leap, |_| 0.5).unwrap();
    assert!(chains.mean(1000, |&x| x).unwrap().warnings().contains(Warning::NoVariation));
    assert!(
        chains
            .sample(1000)
            .unwrap()
            .mean("x[1]")
            .unwrap()
            .warnings()
            .contains(Warning::NoVariation)
    );
    assert_eq!(chains.chains()[0].report().sampling().acceptance_rate(), Some(0.0));
}

#[test]
fn a_kernel_that_needs_more_than_the_target_has_says_so() {
    let rng = || Xoshiro256x8::seed_from_u64(1);
    assert!(matches!(
        Chain::new(rng(), |x: &f64| -x * x, Nuts::new(), 0.0),
        Err(Error::Unsuited(_))
    ));
    assert!(matches!(
        Chain::new(rng(), Implicit, Slice::doubling(1.0), 0.0),
        Err(Error::Unsuited(_))
    ));
    let narrow = Independence::new(buffon_dist::Uniform::new(0.0, 1.0).unwrap());
    assert!(matches!(
        Chain::new(rng(), |x: &f64| -x * x, narrow, -1.0).unwrap().step(),
        Err(Error::Stuck(_))
    ));
}

#[test]
fn a_random_start_without_density_or_gradient_is_drawn_again() {
    let half: Density = |x, gradient| {
        gradient[0] = if x[0] < 0.5 { f64::NAN } else { -x[0] };
        if x[0] < 0.0 { f64::NEG_INFINITY } else { -0.5 * x[0] * x[0] }
    };
    for seed in 0..200 {
        let chains = Chains::new(seed, 4, WithGradient::new(half), Nuts::new(), normal).unwrap();
        assert!(chains.chains().iter().all(|chain| *chain.state() >= 0.5));
    }
    let hopeless =
        Chains::new(1, 4, WithGradient::new(half), Nuts::new(), |rng| normal(rng) - 50.0);
    assert!(matches!(hopeless, Err(Error::InvalidState { .. })));
}
