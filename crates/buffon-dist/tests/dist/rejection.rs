//! Rejection, its bounds, and adaptive rejection.

use std::cell::Cell;
use std::f64::consts::{E, PI};

use buffon_dist::catalogue::Any;
use buffon_dist::*;
use libm::{exp, log, log1p, sqrt};

use crate::draws::{assert_close, assert_fits, rng};
use crate::harness::Case;

fn real(label: &str) -> Box<dyn catalogue::Dynamic<f64>> {
    let Any::Real(distribution) = Case::new(label).distribution else { panic!("{label}") };
    distribution
}

fn found_bound<P: Continuous + Density<f64>>(
    proposal: Result<P, Error>,
    target: &str,
) -> Result<f64, Error> {
    let target = real(target);
    Ok(exp(Rejection::with_found_bound(proposal?, |x| target.ln_density(x))?.ln_bound()))
}

#[test]
fn the_least_bound_is_found() {
    for (found, bound) in [
        (found_bound(Uniform::new(0.0, 1.0), "beta 2 4"), 135.0 / 64.0),
        (found_bound(Uniform::new(0.0, 1.0), "beta 1 4"), 4.0),
        (found_bound(Uniform::new(0.0, 1.0), "uniform 0.3 0.31"), 100.0),
        (found_bound(Laplace::new(0.0, 1.0), "normal 0 1"), sqrt(2.0 * E / PI)),
        (found_bound(Cauchy::new(0.0, 1.0), "normal 0 1"), sqrt(2.0 * PI / E)),
        (found_bound(Cauchy::new(0.0, 1.0), "cauchy 0 2"), 2.0),
        (found_bound(Normal::new(0.0, 1.0), "normal 0 1"), 1.0),
        (found_bound(Exponential::new(0.5), "gamma 2 1"), 4.0 / E),
        (found_bound(Gamma::with_rate(0.5, 1.0), "gamma 0.5 4"), 2.0),
        (found_bound(Normal::new(0.0, 1.0), "normal 3 1e-4"), 1e4 * exp(4.5 / (1.0 - 1e-8))),
    ] {
        assert_close(found.unwrap(), bound, 1e-10);
    }
    let binomial = Binomial::new(10, 0.25).unwrap();
    let counts =
        Rejection::with_found_bound(Geometric::new(0.25).unwrap(), |&k| binomial.ln_pmf(k));
    assert_close(exp(counts.unwrap().ln_bound()), 1215.0 / 512.0, 1e-13);
}

#[test]
fn a_ratio_that_swings_has_a_bound_unless_its_peaks_grow() -> Result<(), Error> {
    let proposals = [
        AnyContinuous::new(Normal::new(0.0, 1.0)?),
        AnyContinuous::new(Exponential::new(1.0)?),
        AnyContinuous::new(Cauchy::new(0.0, 1.0)?),
    ];
    for (proposal, k) in
        proposals.iter().flat_map(|p| (1..=60).map(move |i| (p, 0.25 * f64::from(i))))
    {
        let found = |ln_ratio: &dyn Fn(f64) -> f64| {
            let lent = crate::truncation::Borrowed(proposal);
            Rejection::with_found_bound(lent, |&x| proposal.ln_pdf(x) + ln_ratio(x))
                .map(|r| r.ln_bound())
        };
        let wave = |x: f64| log(2.0 + libm::sin(k * x));
        assert_close(found(&wave)?, log(3.0), 1e-10);
        let beats = found(&|x| wave(x) + wave(x * sqrt(2.0)))?;
        assert!(log(6.0) < beats && beats < log(9.0) + 1e-10, "{proposal:?} {k}");
        if k >= 1.0 {
            let growing = found(&|x| wave(x) + log1p(x.abs()));
            assert!(matches!(growing, Err(Error::NoBound { .. })), "{proposal:?} {k}");
        }
    }
    Ok(())
}

#[test]
fn a_proposal_that_is_too_light_has_no_bound() {
    let geometric = Geometric::new(0.25).unwrap();
    let counts = Rejection::with_found_bound(Poisson::new(3.0).unwrap(), |&k| geometric.ln_pmf(k));
    let overflowing = |x: &f64| log(1.0 / (1.0 + x * x));
    for found in [
        found_bound(Normal::new(0.0, 1.0), "cauchy 0 1"),
        found_bound(Normal::new(0.0, 1.0), "normal 0 1.001"),
        found_bound(Normal::new(0.0, 1.0), "normal 0.01 1"),
        found_bound(StudentT::new(3.0), "student_t 2.9"),
        found_bound(Exponential::new(1.0), "gamma 1.1 1"),
        found_bound(Exponential::new(0.5), "gamma 0.9 1"),
        found_bound(Uniform::new(0.0, 1.0), "beta 2 0.9"),
        found_bound(Beta::new(2.0, 2.0), "beta 2 1.9"),
        counts.map(|_| 0.0),
        Rejection::with_found_bound(StudentT::new(1.5).unwrap(), overflowing).map(|_| 0.0),
    ] {
        assert!(matches!(found, Err(Error::NoBound { .. })), "{found:?}");
    }
    assert_eq!(found_bound(Uniform::new(0.0, 1.0), "uniform 2 3"), Err(Error::NoMass));
    let negative = Rejection::with_found_bound(Uniform::new(-1.0, 1.0).unwrap(), |&x| log(x));
    assert!(matches!(negative, Err(Error::Function { .. })));
}

#[test]
fn the_best_proposal_is_found_among_members_without_a_bound() {
    let target = |x: &f64| 2.0 * log(*x) - x;
    let (_, rate) = Rejection::with_best_proposal(Exponential::new, 0.0..5.0, target).unwrap();
    assert_close(rate, 1.0 / 3.0, 1e-4);
    let none = Rejection::with_best_proposal(Exponential::new, 2.0..5.0, target);
    assert!(matches!(none, Err(Error::NoBound { .. })));
}

#[test]
fn a_small_bound_is_an_error_and_a_tight_one_is_not() {
    let (beta, mut out) = (Beta::new(2.0, 4.0).unwrap(), vec![0.0; 20_000]);
    let with =
        |bound| Rejection::new(Uniform::new(0.0, 1.0).unwrap(), |&x| beta.ln_pdf(x), log(bound));
    let report = with(135.0 / 64.0 * (1.0 - 1e-15)).unwrap().fill(&mut rng(), &mut out).unwrap();
    assert_fits(&beta, &out);
    assert!(report.ln_normaliser().abs() < 4.5 * report.relative_std_error());

    let failure = with(2.1).unwrap().fill(&mut rng(), &mut out).unwrap_err();
    let SampleError::BoundTooSmall { point, .. } = failure else { panic!("{failure}") };
    assert!(beta.pdf(point) > 2.1);
}

#[test]
fn draws_that_cannot_succeed_end_in_an_error() {
    let normal = Normal::new(0.0, 1.0).unwrap();
    let draw = |ln: f64| {
        Rejection::new(normal, move |_| ln, 0.0).unwrap().with_budget(99).sample(&mut rng())
    };
    assert!(matches!(draw(f64::NAN), Err(SampleError::Function { .. })));
    assert!(matches!(draw(f64::INFINITY), Err(SampleError::BoundTooSmall { .. })));
    assert!(matches!(draw(f64::NEG_INFINITY), Err(SampleError::Exhausted { attempts: 99, .. })));
    let never = Conditioned::new(normal, |x| x * x < 0.0).sample(&mut rng());
    assert!(matches!(never, Err(SampleError::Exhausted { .. })));
}

#[test]
fn a_posterior_is_drawn_from_the_prior() {
    let likelihood = |p: &f64| 7.0 * log(*p) + 3.0 * log1p(-p);
    let posterior =
        Posterior::with_found_bound(Uniform::new(0.0, 1.0).unwrap(), likelihood).unwrap();
    assert_close(posterior.ln_bound(), likelihood(&0.7), 1e-12);
    let mut out = vec![0.0; 20_000];
    posterior.fill(&mut rng(), &mut out).unwrap();
    assert_fits(&Beta::new(8.0, 4.0).unwrap(), &out);
}

#[test]
fn adaptive_rejection_fits_log_concave_families_with_few_calls() {
    let labels = "normal 0 1; normal 1e6 1e-3; normal 0 1e-20; normal -7 1e100; exponential 25; \
        uniform -3 7.5; laplace -7 12; gamma 3 1; gamma 1.01 1e-5; beta 2 4; beta 1 300; gumbel 0 1; \
        logistic 5 1; triangular -2 1 7; weibull 200 3; truncated_normal 0 1 38 inf";
    for label in labels.split(';') {
        let (truth, calls) = (real(label), Cell::new(0));
        let ln_density = |x| {
            calls.set(calls.get() + 1);
            truth.ln_density(&x) - 40.0
        };
        let whole_line = f64::NEG_INFINITY..=f64::INFINITY;
        for (support, level) in [(truth.support(), 1e-6), (whole_line, 0.9)] {
            let start = truth.quantile(level).unwrap();
            let mut sampler = AdaptiveRejection::new(ln_density, support, start).expect(label);
            let mut out = vec![0.0; 20_000];
            sampler.fill(&mut rng(), &mut out).expect(label);
            assert_fits(&*truth, &out);
            assert!(calls.replace(0) < 2000, "{label}");
        }
    }
}

#[test]
fn adaptive_rejection_reports_a_density_that_is_not_log_concave() {
    let outcome = |ln_density: &dyn Fn(f64) -> f64, low: f64| {
        let sampler = AdaptiveRejection::new(ln_density, low.., 0.5);
        let filled = sampler.map_err(|error| error.to_string())?.fill(&mut rng(), &mut [0.0; 2000]);
        filled.map_err(|error| error.to_string())
    };
    let bell = |x: f64| exp(-0.5 * x * x);
    let mut outcomes = Vec::new();
    for label in ["cauchy 0 1", "student_t 30", "gamma 0.5 1", "lognormal 0 1", "beta 0.5 0.5"] {
        let truth = real(label);
        outcomes.push(outcome(&|x| truth.ln_density(&x), *truth.support().start()));
    }
    for gap in [2.5, 6.0, 30.0] {
        outcomes.push(outcome(&|x| log(bell(x) + bell(x - gap)), f64::NEG_INFINITY));
    }
    // On a straight logarithm the envelope is exact, and asks for no more values of its own accord.
    for place in [0.3, 0.9, 1.7] {
        outcomes.push(outcome(&|x| -x + f64::from((x - place).abs() < 0.1), 0.0));
    }
    for outcome in outcomes {
        assert!(
            outcome.as_ref().is_err_and(|text| text.contains("not log-concave")),
            "{outcome:?}"
        );
    }
    assert!(outcome(&|_| 0.0, 0.0).unwrap_err().contains("infinite"));
    assert!(outcome(&|x| log(1.0 - x), 0.0).unwrap_err().contains("NaN"));
}
