//! Constraints that tie values together, against distributions with known moments.

use buffon_core::math::{ln, sqrt};
use buffon_core::{SeedableRng, Xoshiro256x8};
use buffon_mcmc::Constraint::*;
use buffon_mcmc::*;

const STRUCTURED: [Constraint; 4] = [PositiveOrdered, SumToZero, CorrelationCholesky, Covariance];

/// Treats no two values alike, mirror images included.
fn lopsided(x: &[f64], gradient: &mut [f64]) -> f64 {
    let terms = x.iter().zip(gradient).enumerate().map(|(at, (x, slope))| {
        let offset = x - 0.3 * at as f64;
        *slope = -2.0 * offset / (1.0 + offset * offset);
        -ln(1.0 + offset * offset)
    });
    terms.sum()
}

#[test]
fn maps_invert_and_carry_the_gradient_without_allocating() {
    let mut rng = Xoshiro256x8::seed_from_u64(1);
    for constraint in STRUCTURED {
        for length in [1, 2, 3, 7, 20] {
            let parameters =
                Parameters::new([("a", Positive, 1), ("x", constraint, length)]).unwrap();
            let free = parameters.random_start(&mut rng);
            let again = parameters.unconstrain(&parameters.constrain(&free).unwrap()).unwrap();
            assert!(free.iter().zip(again).all(|(a, b)| (a - b).abs() < 1e-9), "{constraint:?}");
            let mut target = parameters.target(WithGradient::new(lopsided));
            assert_eq!(check_gradient(&mut target, &free), Ok(()), "{constraint:?} {length}");
            let (far, mut gradient) = (vec![-800.0; free.len()], free.clone());
            let allocations = allocation_counter::measure(|| {
                target.ln_density_and_gradient(&free, &mut gradient);
                target.ln_density_and_gradient(&far, &mut gradient);
            });
            assert_eq!(allocations.count_total, 0);
        }
    }
}

#[test]
fn values_that_break_a_constraint_are_refused_with_the_cause() {
    let cases: [(Constraint, &[f64], &str); 8] = [
        (PositiveOrdered, &[-1.0, 2.0], "strictly within"),
        (SumToZero, &[1.0, -0.9], "sum must be 0"),
        (CorrelationCholesky, &[0.8, 0.6, 0.0, 1.0], "above a factor's diagonal"),
        (CorrelationCholesky, &[1.0, 0.0, 0.5, 1.0], "squared length"),
        (CorrelationCholesky, &[1.0, 0.0, 0.6, -0.8], "diagonal must be positive"),
        (CorrelationCholesky, &[-1.0, 0.0, 0.6, 0.8], "diagonal must be positive"),
        (Covariance, &[1e-20, 0.5, 0.4, 1e20], "mirror image"),
        (Covariance, &[1.0, 2.0, 2.0, 1.0], "positive definite"),
    ];
    for (constraint, values, cause) in cases {
        let error =
            Parameters::new([("x", constraint, 2)]).unwrap().unconstrain(values).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    assert!(Parameters::new([("x", Covariance, usize::MAX)]).is_err());
}

/// Checks the means of what `record` makes of the values.
fn assert_means<const N: usize>(
    (constraint, length): (Constraint, usize),
    model: fn(&[f64], &mut [f64]) -> f64,
    record: fn(&[f64]) -> [f64; N],
    truths: [f64; N],
) {
    let parameters = Parameters::new([("x", constraint, length)]).unwrap();
    let target = parameters.target(WithGradient::new(model));
    let mut chains =
        Chains::new(1, 4, target, Nuts::new(), |rng| parameters.random_start(rng)).unwrap();
    let means = chains.means(3000, |free| record(&parameters.constrain(free).unwrap())).unwrap();
    for (mean, truth) in means.iter().zip(truths) {
        assert!((mean.value() - truth).abs() < 5.0 * mean.std_error(), "{mean} for {truth}");
    }
}

#[test]
fn every_correlation_of_an_lkj_matrix_has_the_same_variance() {
    // With shape 2 and 4 rows, the variance is 1 / (2 · 2 + 4 - 1).
    let lkj = |factor: &[f64], gradient: &mut [f64]| {
        let terms = [(5, 4.0), (10, 3.0), (15, 2.0)].map(|(diagonal, power)| {
            gradient[diagonal] = power / factor[diagonal];
            power * ln(factor[diagonal])
        });
        terms.iter().sum()
    };
    let squares = |factor: &[f64]| {
        [(1, 0), (2, 0), (2, 1), (3, 0), (3, 1), (3, 2)].map(|(a, b)| {
            let correlation: f64 = (0..4).map(|k| factor[4 * a + k] * factor[4 * b + k]).sum();
            correlation * correlation
        })
    };
    assert_means((CorrelationCholesky, 4), lkj, squares, [1.0 / 7.0; 6]);
}

#[test]
fn a_badly_scaled_wishart_matrix_has_its_moments() {
    // 6 degrees of freedom, and a diagonal scale with these variances.
    const SCALES: [f64; 3] = [1e-4, 1.0, 1e4];
    let wishart = |s: &[f64], gradient: &mut [f64]| {
        let entry = |row: usize, column: usize| s[3 * (row % 3) + column % 3];
        let cofactor = |at: usize| {
            let (i, j) = (at / 3, at % 3);
            entry(i + 1, j + 1) * entry(i + 2, j + 2) - entry(i + 1, j + 2) * entry(i + 2, j + 1)
        };
        let determinant: f64 = (0..3).map(|at| s[at] * cofactor(at)).sum();
        (0..9).for_each(|at| gradient[at] = cofactor(at) / determinant);
        (0..3).for_each(|at| gradient[4 * at] -= 0.5 / SCALES[at]);
        ln(determinant) - (0..3).map(|at| 0.5 * s[4 * at] / SCALES[at]).sum::<f64>()
    };
    let moments = |s: &[f64]| [s[0], s[4], s[8], s[1] * s[3], s[2] * s[6], s[5] * s[7]];
    assert_means((Covariance, 3), wishart, moments, [6e-4, 6.0, 6e4, 6e-4, 6.0, 6e4]);
}

#[test]
fn sorted_exponentials_and_centred_normals_have_their_moments() {
    let exponentials = |x: &[f64], gradient: &mut [f64]| {
        gradient.fill(-1.0);
        -x.iter().sum::<f64>()
    };
    let truths = [1.0 / 3.0, 5.0 / 6.0, 11.0 / 6.0];
    assert_means((PositiveOrdered, 3), exponentials, |x| [x[0], x[1], x[2]], truths);
    let normals = |x: &[f64], gradient: &mut [f64]| {
        gradient.iter_mut().zip(x).for_each(|(slope, x)| *slope = -x);
        -0.5 * x.iter().map(|x| x * x).sum::<f64>()
    };
    let moments = |x: &[f64]| [x[0] * x[0], x[3] * x[3], x[1] * x[2], x[2].abs()];
    let truths = [0.75, 0.75, -0.25, sqrt(1.5 / std::f64::consts::PI)];
    assert_means((SumToZero, 4), normals, moments, truths);
}
