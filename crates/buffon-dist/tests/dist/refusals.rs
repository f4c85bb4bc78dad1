//! Bad parameters, points and probabilities.

use buffon_dist::catalogue::{Any, FAMILIES, Number};
use buffon_dist::*;

use crate::draws::{either, rng};
use crate::harness::cases;

#[test]
fn every_parameter_refuses_nan_and_infinity_by_name() {
    let cases = cases();
    for family in FAMILIES {
        let case = cases.iter().find(|case| case.label.split(' ').next() == Some(family.name));
        let sound: Vec<Number> =
            case.unwrap().label.split(' ').skip(1).map(|word| word.parse().unwrap()).collect();
        for (position, name) in family.parameters.iter().enumerate() {
            let has_limit = ["student_t", "fisher_f", "exponential", "beta"].contains(&family.name);
            let unbounded = |value: f64| {
                (value > 0.0 && (*name == "hi" || has_limit)) || (value < 0.0 && *name == "lo")
            };
            for value in
                [f64::NAN, f64::INFINITY, f64::NEG_INFINITY].into_iter().filter(|&x| !unbounded(x))
            {
                let mut arguments = sound.clone();
                arguments[position] = value.into();
                let message = family.build(&arguments).unwrap_err().to_string();
                let named = message.contains(&format!(" {name} ")) && message.contains("must be");
                assert!(named && message.ends_with(&format!("{value:?}")), "{message}");
            }
        }
    }
}

#[test]
fn nan_points_give_nan_and_bad_probabilities_an_error() {
    let normal = Normal::new(0.0, 1.0).unwrap();
    let made = [
        Any::Real(Box::new(Affine::new(normal, 1.0, 2.0).unwrap())),
        Any::Real(Box::new(Extreme::maximum(normal, 3).unwrap())),
        Any::Real(Box::new(Truncated::new(normal, 1.0, 2.0).unwrap())),
        Any::Real(Box::new(Mixture::new([(normal, 1.0), (normal, 2.0)]).unwrap())),
        Any::Real(Box::new(Monotone::new(normal, libm::exp, libm::log, |x| x).unwrap())),
        Any::Real(Box::new(Grid::new(|x| x, 0.0..1.0, 10).unwrap())),
        Any::Real(Box::new(NumericalInversion::new(|x| x, 0.0..1.0).unwrap())),
    ];
    for any in cases().into_iter().map(|case| case.distribution).chain(made) {
        for p in [f64::NAN, -1e-300, 1.0 + f64::EPSILON, f64::INFINITY] {
            assert!(either!(&any, d => d.quantile(p).is_err() && d.isf(p).is_err()), "{any:?}");
        }
        if let Any::Real(d) = &any {
            let values = |x| [d.cdf(x), d.sf(x), d.ln_cdf(x), d.ln_sf(x), d.ln_density(&x)];
            assert!(values(f64::NAN).iter().all(|value| value.is_nan()), "{d:?}");
            let none = f64::NEG_INFINITY;
            assert_eq!(values(f64::INFINITY), [1.0, 0.0, 0.0, none, none], "{d:?}");
            assert_eq!(values(none), [0.0, 1.0, none, 0.0, none], "{d:?}");
        }
    }
}

#[test]
fn messages_name_their_cause() {
    let normal = Normal::new(0.0, 1.0).unwrap();
    let errors = [
        Gamma::with_rate(-1.0, 1.0).unwrap_err(),
        Poisson::new(1e306).unwrap_err(),
        Hypergeometric::new(5, 6, 1).unwrap_err(),
        Categorical::new([1.0, -2.0]).unwrap_err(),
        WithoutReplacement::new([1.0, 0.0], 2).unwrap_err(),
        normal.quantile(1.5).unwrap_err().into(),
        Truncated::new(normal, 1.0, 1.0).unwrap_err(),
        CdfInversion::new(|x| x, 0.0..0.5).unwrap_err(),
        NumericalInversion::new(|x| x, 1.0..1.0).unwrap_err(),
        NumericalInversion::new(|x| -libm::log(x), 0.0..1.0).unwrap_err(),
        Grid::new(libm::log, -1.0..1.0, 2).unwrap_err(),
        Rejection::with_found_bound(normal, |x| -x.abs()).unwrap_err(),
    ];
    let failures = [
        Rejection::new(normal, |_| 0.0, 0.0).unwrap().sample(&mut rng()).unwrap_err(),
        Conditioned::new(normal, |_| false).with_budget(10).sample(&mut rng()).unwrap_err(),
    ];
    let lines =
        errors.iter().map(ToString::to_string).chain(failures.iter().map(ToString::to_string));
    insta::assert_snapshot!(lines.collect::<Vec<_>>().join("\n"));
}
