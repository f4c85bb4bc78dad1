//! What must hold of every family at any parameters.

use buffon_dist::catalogue::{Dynamic, FAMILIES, Family, Number};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::draws::{Value, draws, either};
use crate::harness::cases;

const LEVELS: [f64; 9] = [1e-250, 1e-40, 1e-9, 0.003, 0.2, 0.5, 0.61, 0.97, 1.0 - 1e-9];

/// Whether two tail probabilities, or their logarithms, are in order up to rounding.
fn ordered(low: f64, high: f64) -> bool {
    low <= high || low - high <= 1e-9 * low.abs()
}

fn check_functions<T: Value>(d: &dyn Dynamic<T>, before: fn(T) -> Option<T>, after: fn(T) -> T) {
    let (least, greatest) = d.support().into_inner();
    assert_eq!((d.quantile(0.0), d.isf(1.0)), (Ok(least), Ok(least)), "{d:?}");
    assert_eq!((d.quantile(1.0), d.isf(0.0)), (Ok(greatest), Ok(greatest)), "{d:?}");
    assert!(!d.mean().is_some_and(f64::is_nan) && d.variance().is_none_or(|v| v >= 0.0), "{d:?}");
    let mut points = vec![least, greatest];
    for p in LEVELS {
        let (lower, upper) = (d.quantile(p).unwrap(), d.isf(p).unwrap());
        assert!(ordered(p, d.cdf(after(lower))), "{d:?}: quantile({p:e}) = {lower:?} is too low");
        assert!(
            ordered(d.sf(after(upper)), p) || upper.bits() == u64::MAX,
            "{d:?}: isf({p:e}) = {upper:?} is too low"
        );
        assert!(
            before(lower).is_none_or(|x| ordered(d.cdf(x), p)),
            "{d:?}: quantile({p:e}) = {lower:?} is too high"
        );
        assert!(
            before(upper).is_none_or(|x| ordered(p, d.sf(x))),
            "{d:?}: isf({p:e}) = {upper:?} is too high"
        );
        points.extend([lower, upper]);
    }
    points.sort_by(|a, b| a.partial_cmp(b).unwrap());
    for &x in &points {
        let (cdf, sf) = (d.cdf(x), d.sf(x));
        assert!(
            cdf >= 0.0 && sf >= 0.0 && (cdf + sf - 1.0).abs() < 1e-15,
            "{d:?} at {x:?}: {cdf}, {sf}"
        );
        for (ln, value) in [(d.ln_cdf(x), cdf), (d.ln_sf(x), sf)] {
            assert!(
                (libm::exp(ln) - value).abs() <= 1e-12 * value + 1e-320,
                "{d:?} at {x:?}: {ln}, {value}"
            );
        }
        assert!(!d.ln_density(&x).is_nan(), "{d:?} at {x:?}");
    }
    for pair in points.windows(2) {
        assert!(
            ordered(d.cdf(pair[0]), d.cdf(pair[1])) && ordered(d.sf(pair[1]), d.sf(pair[0])),
            "{d:?} at {pair:?}"
        );
    }
}

fn check_support<T: Value>(d: &dyn Dynamic<T>) {
    for x in [draws(d, 0, 20, 0), draws(d, 1, 300, 300)].concat() {
        assert!(d.support().contains(&x) && x.real().is_finite(), "{d:?} gave {x:?}");
    }
}

pub fn check(any: &buffon_dist::catalogue::Any) {
    either!(any, d => check_support(&**d));
    match any {
        buffon_dist::catalogue::Any::Count(d) => check_functions(&**d, |k| k.checked_sub(1), |k| k),
        buffon_dist::catalogue::Any::Real(d) => {
            // A quantile is allowed an error of 1e-11, and may have left the floats.
            let before = |x: f64| {
                Some((x.min(f64::MAX) - 1e-11 * x.abs().min(f64::MAX)).next_down().next_down())
            };
            let after =
                |x: f64| (x.max(f64::MIN) + 1e-11 * x.abs().min(f64::MAX)).next_up().next_up();
            check_functions(&**d, before, after);
        }
    }
}

/// Numbers of every kind that a parameter can be, with magnitudes up to 10^`decades`.
fn argument(decades: f64) -> impl Strategy<Value = f64> {
    let magnitude = move || (-decades..decades).prop_map(libm::exp10);
    prop_oneof![
        4 => magnitude(),
        1 => magnitude().prop_map(|x| -x),
        3 => (0.0..decades.min(19.0)).prop_map(|power| libm::round(libm::exp10(power))),
        2 => 0.0..1.0,
        1 => (0..3).prop_map(f64::from),
    ]
}

fn check_at_random(family: &Family, decades: f64) -> Option<String> {
    let config = Config {
        cases: 150,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_local_rejects: 1 << 20,
        max_shrink_iters: 0,
        ..Config::default()
    };
    let count =
        if family.takes_list { 1..=70 } else { family.parameters.len()..=family.parameters.len() };
    let build = |values: &[f64]| {
        let read = |&value: &f64| Number::from(if family.takes_list { value.abs() } else { value });
        family.build(&values.iter().map(read).collect::<Vec<_>>())
    };
    let valid = prop::collection::vec(argument(decades), count)
        .prop_filter("valid", |values| build(values).is_ok());
    let outcome = TestRunner::new(config).run(&valid, |values| {
        check(&build(&values).unwrap());
        Ok(())
    });
    outcome.err().map(|failure| format!("{}: {failure}", family.name))
}

#[test]
fn functions_agree_with_each_other_at_the_listed_parameters() {
    cases().iter().for_each(|case| check(&case.distribution));
}

#[test]
fn functions_agree_with_each_other_at_random_parameters() {
    let at_every_size =
        |family| [2.0, 8.0, 30.0, 300.0].map(|decades| check_at_random(family, decades));
    let failures: Vec<String> = FAMILIES.iter().flat_map(at_every_size).flatten().collect();
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn moments_match_the_draws() {
    // A fourth moment that the draws can estimate gives the variance a standard error.
    let heavy = [
        "pareto 2.5",
        "lognormal 10",
        "weibull 0.02",
        "inverse_gamma",
        "inverse_gaussian 1e8",
        "zipf 1e9",
        "zipf 1e4",
        "student_t 5",
    ];
    for (case, stream) in cases()
        .iter()
        .zip(0..)
        .filter(|(case, _)| !heavy.iter().any(|name| case.label.starts_with(name)))
    {
        let (mean, variance, sample) = either!(&case.distribution, d => {
            (d.mean(), d.variance(), draws(&**d, stream, 40_000, 4000).iter().map(|x| x.real()).collect::<Vec<_>>())
        });
        let (Some(mean), Some(variance)) = (mean, variance.filter(|v| v.is_normal())) else {
            continue;
        };
        let n = sample.len() as f64;
        let moment = |power| {
            sample.iter().map(|x| libm::pow((x - mean) / variance.sqrt(), power)).sum::<f64>() / n
        };
        assert!(moment(1.0).abs() < 5.0 / n.sqrt(), "{}: mean {mean}", case.label);
        assert!(
            (moment(2.0) - 1.0).abs() < 5.0 * (moment(4.0) / n).sqrt(),
            "{}: variance {variance}",
            case.label
        );
    }
}
