//! The ends of a support: poles, bounds that floats barely resolve, and tails that never fall.

use buffon_core::linear::{Summation, cholesky};
use buffon_core::math::{exp, ln, powf};
use buffon_core::transform::{normal, uniform};
use buffon_core::{SeedableRng, Xoshiro256x8};
use buffon_mcmc::Constraint::*;
use buffon_mcmc::*;

use crate::kernels::{AnyKernel, adaptive};

type Density = fn(&[f64], &mut [f64]) -> f64;

fn is_inside(constraint: Constraint, x: &[f64]) -> bool {
    let (size, rises) = (x.len().isqrt(), x.is_sorted_by(|a, b| a < b));
    let within = |low: f64, high: f64| x.iter().all(|&x| low < x && x < high);
    within(f64::NEG_INFINITY, f64::INFINITY)
        && match constraint {
            Positive => within(0.0, f64::INFINITY),
            Above(low) => within(low, f64::INFINITY),
            Below(high) => within(f64::NEG_INFINITY, high),
            Between(low, high) => within(low, high),
            Ordered => rises,
            PositiveOrdered => rises && x[0] > 0.0,
            Simplex => within(0.0, 1.0) && (x.iter().sum::<f64>() - 1.0).abs() < 1e-14,
            CorrelationCholesky => x.chunks(size).enumerate().all(|(at, row)| {
                let square: f64 = row.iter().map(|x| x * x).sum();
                let below = row[..at].iter().all(|x| x.abs() < 1.0);
                row[at] > 0.0 && below && (square - 1.0).abs() < 1e-14
            }),
            Covariance => {
                cholesky(&mut x.to_vec(), size, Summation::InOrder, |_, _, _| true).is_ok()
            }
            _ => true,
        }
}

#[test]
fn a_model_sees_only_values_inside_however_far_out_the_state_is() {
    let bounded =
        [0.0, 1.0, -1e-300, 1e15, -1e300].into_iter().flat_map(|at| [Above(at), Below(at)]);
    let intervals =
        [(0.0, 1.0), (1e9, 1e9 + 1.0), (-1e300, 1e300), (0.0, 1e-300), (1.0, 1.0 + 5e-16)];
    let others = [Real, Positive, Ordered, PositiveOrdered, Simplex, SumToZero];
    let constraints = (bounded.chain(intervals.map(|(low, high)| Between(low, high))))
        .chain(others)
        .chain([CorrelationCholesky, Covariance]);
    let mut rng = Xoshiro256x8::seed_from_u64(1);
    for constraint in constraints {
        let parameters = Parameters::new([("x", constraint, 6)]).unwrap();
        let mut target = parameters.target(WithGradient::new(|x, _| {
            assert!(is_inside(constraint, x), "{constraint:?}: {x:?}");
            0.0
        }));
        let mut free = parameters.random_start(&mut rng);
        let mut gradient = free.clone();
        for trial in 0..2000 {
            let most = [10.0, 1e3, 1e308][trial % 3];
            free.fill_with(|| normal(&mut rng) * powf(most, uniform(&mut rng)));
            if trial % 100 == 0 {
                free[1] = [f64::INFINITY, f64::NEG_INFINITY, f64::NAN][trial % 3];
            }
            let ln_density = target.ln_density(&free);
            assert!(ln_density < f64::INFINITY, "{constraint:?}: {free:?}");
            assert_eq!(target.ln_density_and_gradient(&free, &mut gradient), Some(ln_density));
            let recorded = parameters.constrain(&free).unwrap();
            assert!(ln_density == f64::NEG_INFINITY || is_inside(constraint, &recorded));
        }
    }
    assert!(Parameters::new([("x", Between(1.0, 1f64.next_up()), 1)]).is_err());
}

/// x^(a - 1), which adds its slope to `slope`.
fn power(x: f64, a: f64, slope: &mut f64) -> f64 {
    *slope += (a - 1.0) / x;
    (a - 1.0) * ln(x)
}

fn beta(x: f64, a: f64, b: f64, slope: &mut f64) -> f64 {
    *slope = (1.0 - b) / (1.0 - x);
    power(x, a, slope) + (b - 1.0) * ln(1.0 - x)
}

fn gamma(x: f64, shape: f64, slope: &mut f64) -> f64 {
    *slope = -1.0;
    power(x, shape, slope) - x
}

/// Not the block, which moves one coordinate alone.
fn kernels() -> impl Iterator<Item = (&'static str, AnyKernel)> {
    adaptive().into_iter().filter(|(name, _)| *name != "block")
}

#[test]
fn a_pole_is_proper_and_keeps_its_mass() {
    let gap: Density = |x, slopes| {
        let ln_density = gamma(x[1] - x[0], 0.2, &mut slopes[1]) - 0.5 * x[0] * x[0];
        slopes[0] = -x[0] - slopes[1];
        ln_density
    };
    let coarse: Density = |x, slopes| {
        slopes[0] = -1.0 / 1024.0;
        power(x[0] - 1e15, 0.5, &mut slopes[0]) - (x[0] - 1e15) / 1024.0
    };
    let dirichlet: Density =
        |x, slopes| (0..3).map(|at| power(x[at], [0.5, 0.2, 0.1][at], &mut slopes[at])).sum();
    // With the mean of the last value.
    let cases: [(Constraint, usize, Density, f64); 8] = [
        (Between(0.0, 1.0), 1, |x, g| beta(x[0], 10.5, 0.5, &mut g[0]), 10.5 / 11.0),
        // Nearly a quarter of this mass is nearer to 1 than any float.
        (Between(0.0, 1.0), 1, |x, g| beta(x[0], 0.03, 0.03, &mut g[0]), 0.5),
        (Between(1e9, 1e9 + 1.0), 1, |x, g| beta(x[0] - 1e9, 0.1, 0.3, &mut g[0]), 1e9 + 0.25),
        (Positive, 1, |x, g| gamma(x[0], 0.5, &mut g[0]), 0.5),
        (Above(3.0), 1, |x, g| gamma(x[0] - 3.0, 0.1, &mut g[0]), 3.1),
        (Above(1e15), 1, coarse, 1e15 + 512.0),
        (Ordered, 2, gap, 0.2),
        (Simplex, 3, dirichlet, 0.125),
    ];
    for (constraint, length, density, truth) in cases {
        let parameters = Parameters::new([("x", constraint, length)]).unwrap();
        for (name, kernel) in kernels() {
            let mut rng = Xoshiro256x8::seed_from_u64(1);
            let (start, target) =
                (parameters.random_start(&mut rng), parameters.target(WithGradient::new(density)));
            let mut chain = Chain::new(rng, target, kernel, start).unwrap();
            chain.warm_up(1000).unwrap();
            let mut error = ChainMean::new();
            for _ in 0..20_000 {
                let values = parameters.constrain(chain.step().unwrap()).unwrap();
                assert!(is_inside(constraint, &values));
                error.push(values[length - 1] - truth);
            }
            let (error, case) = (error.estimate().unwrap(), format!("{constraint:?} by {name}"));
            assert!(error.value().abs() < 5.0 * error.std_error(), "{case}: {error}");
            assert_eq!(chain.report().sampling().invalid_densities, 0, "{case}");
        }
    }
}

#[test]
fn a_tail_that_never_falls_is_improper() {
    let cases: [(Constraint, usize, Density); 8] = [
        (Positive, 1, |_, _| 0.0),
        (Below(5.0), 1, |_, _| 0.0),
        (Positive, 1, |x, g| gamma(x[0], 0.0, &mut g[0])),
        (Between(0.0, 1.0), 1, |x, g| beta(x[0], 3.0, -0.5, &mut g[0])),
        (Between(0.0, 1.0), 1, |x, g| beta(x[0], 3.0, 0.0, &mut g[0])),
        (Simplex, 3, |x, g| power(x[0], -0.5, &mut g[0])),
        (PositiveOrdered, 2, |_, _| 0.0),
        (Covariance, 2, |_, _| 0.0),
    ];
    for (constraint, length, density) in cases {
        let parameters = Parameters::new([("x", constraint, length)]).unwrap();
        for (name, kernel) in kernels() {
            let mut rng = Xoshiro256x8::seed_from_u64(1);
            let (start, target) =
                (parameters.random_start(&mut rng), parameters.target(WithGradient::new(density)));
            let outcome =
                Chain::new(rng, target, kernel, start).and_then(|mut chain| chain.warm_up(1000));
            assert_eq!(outcome, Err(Error::Improper), "{constraint:?} by {name}");
        }
    }
}

#[test]
fn slices_come_in_from_a_steep_wall() {
    // The second falls off only as a power, so the slice from the wall is longer than any float.
    let walls: [fn(&f64) -> f64; 2] = [|x| 5.0 * x - exp(*x), |x| -exp(*x) - 3.0 * ln(1.0 + x * x)];
    for (wall, ln_density) in walls.into_iter().enumerate() {
        for slice in [Slice::stepping_out, Slice::doubling, Slice::shrinking_box] {
            for seed in 0..10 {
                let start = |rng: &mut Xoshiro256x8| 40.0 + 20.0 * uniform(rng);
                let mut chains = Chains::new(seed, 4, ln_density, slice(1.0), start).unwrap();
                // The mean slope of a log-density is 0.
                let slope = |&x: &f64| [5.0, -6.0 * x / (1.0 + x * x)][wall] - exp(x);
                let mean = chains.mean(1000, slope).unwrap();
                assert!(mean.value().abs() < 5.0 * mean.std_error(), "{wall} {seed}: {mean}");
                assert!(chains.chains().iter().all(|chain| chain.state().abs() < 20.0));
            }
        }
    }
}
