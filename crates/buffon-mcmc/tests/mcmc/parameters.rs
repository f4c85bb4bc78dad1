use buffon_core::math::ln;
use buffon_core::{SeedableRng, Xoshiro256x8};
use buffon_mcmc::Constraint::*;
use buffon_mcmc::*;

fn every_kind() -> Parameters {
    let kinds = [
        ("a", Real, 1),
        ("b", Positive, 1),
        ("c", Above(2.0), 1),
        ("d", Below(-1.0), 1),
        ("e", Between(1.0, 4.0), 1),
    ];
    Parameters::new(kinds.into_iter().chain([("f", Ordered, 3), ("g", Simplex, 4)])).unwrap()
}

/// Normal, exponential tails from each bound, uniform, sorted normals, and Dirichlet(1, 2, 3, 4).
fn model(x: &[f64], gradient: &mut [f64]) -> f64 {
    gradient[1..4].copy_from_slice(&[-1.0, -1.0, 1.0]);
    let mut ln_density = x[3] - x[1] - x[2];
    for at in [0, 5, 6, 7] {
        (gradient[at], ln_density) = (-x[at], ln_density - 0.5 * x[at] * x[at]);
    }
    for (at, power) in (8..12).zip([0.0, 1.0, 2.0, 3.0]) {
        (gradient[at], ln_density) = (power / x[at], ln_density + power * ln(x[at]));
    }
    ln_density
}

#[test]
fn transforms_invert_and_carry_the_gradient() {
    let (parameters, mut rng) = (every_kind(), Xoshiro256x8::seed_from_u64(1));
    for _ in 0..20 {
        let free = parameters.random_start(&mut rng);
        let again = parameters.unconstrain(&parameters.constrain(&free).unwrap()).unwrap();
        assert!(free.len() == 11 && free.iter().zip(again).all(|(a, b)| (a - b).abs() < 1e-12));
        check_gradient(&mut parameters.target(WithGradient::new(model)), &free).unwrap();
    }
    let inside = parameters.constrain(&[0.0; 11]).unwrap();
    assert!(inside[8..].iter().all(|share| (share - 0.25).abs() < 1e-15));
    for (at, outside) in [(1, 0.0), (2, 1.0), (3, 0.0), (4, 4.0), (6, -5.0), (11, 0.5)] {
        let mut values = inside.clone();
        values[at] = outside;
        assert!(parameters.unconstrain(&values).is_err(), "{at}");
    }
    assert!(
        Parameters::new([("a", Between(1.0, 1.0), 1)]).is_err()
            && Parameters::new([("a", Simplex, 0)]).is_err()
    );
}

#[test]
fn the_jacobians_give_the_right_means() {
    let parameters = every_kind();
    let target = parameters.target(WithGradient::new(model));
    let mut chains =
        Chains::new(1, 4, target, Nuts::new(), |rng| parameters.random_start(rng)).unwrap();
    let draws = chains.sample_parameters(3000, &parameters).unwrap();
    let extreme = 1.5 / libm::sqrt(std::f64::consts::PI);
    let truths = [0.0, 1.0, 3.0, -2.0, 2.5, -extreme, 0.0, extreme, 0.1, 0.2, 0.3, 0.4];
    for (name, truth) in draws.names().iter().zip(truths) {
        let mean = draws.mean(name).unwrap();
        assert!((mean.value() - truth).abs() < 5.0 * mean.std_error(), "{name}: {mean}");
    }
    assert_eq!(draws.names()[4..7], ["e", "f[1]", "f[2]"]);
}

#[test]
fn the_checker_finds_a_slip_at_any_scale() {
    for (scale, offset) in [(1.0, 0.0), (1e-7, 0.0), (1e5, 0.0), (1.0, 1e6)] {
        let target = |slip: f64| {
            WithGradient::new(move |x, gradient| {
                gradient
                    .copy_from_slice(&[-x[0], -slip * 2.0 * x[1] / (scale * scale + x[1] * x[1])]);
                offset - 0.5 * x[0] * x[0] - ln(scale * scale + x[1] * x[1])
            })
        };
        let point = [0.3, 0.7 * scale];
        assert_eq!(check_gradient(&mut target(1.0), &point), Ok(()));
        assert!(
            matches!(
                check_gradient(&mut target(1.01), &point),
                Err(Error::WrongGradient { index: 1, .. })
            ),
            "{scale} {offset}"
        );
    }
}
