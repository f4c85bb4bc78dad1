//! Fits against closed forms, on awkward data, and where there is none. `cargo xtask verify` checks
//! each family's errors over many samples.

use buffon_dist::fit::{Fit, FitError, FitWarning};
use buffon_dist::special::{digamma, trigamma};
use buffon_dist::*;
use libm::{log, sqrt};

use crate::draws::{assert_close, rng};

type Outcome = Result<(), Box<dyn std::error::Error>>;

fn data(text: &str, count: usize) -> Vec<f64> {
    let mut data = vec![0.0; count];
    text.parse::<AnyFamily>().unwrap().fill(&mut rng(), &mut data);
    data
}

fn fit(name: &str, data: &[f64]) -> Result<Fit<AnyFamily>, FitError> {
    AnyFamily::fitter(name)?.fit(data)
}

fn figures<D>(fit: &Fit<D>) -> Vec<[f64; 2]> {
    fit.parameters().iter().map(|found| [found.value, found.std_error.unwrap_or(0.0)]).collect()
}

#[test]
fn estimates_and_errors_solve_their_equations() -> Outcome {
    let normal = Normal::fit(&[1.0, 2.0, 6.0, 7.0])?;
    assert_eq!(normal.distribution().parameters(), (4.0, sqrt(6.5)));
    assert_close(figures(&normal)[0][1], sqrt(6.5 / 4.0), 1e-6);
    assert_close(figures(&normal)[1][1], sqrt(6.5 / 8.0), 1e-6);
    // Student's interval.
    let end = 4.0 + 3.182_446_305_284_263 * sqrt(26.0 / 12.0);
    assert_close(*normal.parameters()[0].interval.as_ref().unwrap().end(), end, 1e-6);
    assert_close(normal.aic(), 4.0 + 4.0 * (log(13.0 * std::f64::consts::PI) + 1.0), 1e-14);
    assert_eq!(normal.to_string(), "normal, mean = 4.0 ± 1.3, sd = 2.55 ± 0.90");

    for count in [20, 30_000] {
        let (sample, n) = (data("gamma 0.7 3", count), count as f64);
        let mean_of = |f: &dyn Fn(f64) -> f64| sample.iter().map(|&x| f(x)).sum::<f64>() / n;
        let gamma = Gamma::fit(&sample)?;
        let (shape, rate) = gamma.distribution().parameters();
        assert_close(digamma(shape) - log(rate), mean_of(&log), 1e-7);
        assert_close(shape / rate, mean_of(&|x| x), 1e-7);
        assert_close(
            figures(&gamma)[0][1],
            sqrt(shape / (n * (shape * trigamma(shape) - 1.0))),
            1e-3,
        );
        assert_close(
            gamma.correlation("shape", "rate").unwrap(),
            1.0 / sqrt(shape * trigamma(shape)),
            1e-3,
        );
        // The larger sample is condensed for this one.
        let (shape, scale) = Weibull::fit(&sample)?.distribution().parameters();
        assert_close(mean_of(&|x| libm::pow(x / scale, shape)), 1.0, 1e-6);
        assert_close(mean_of(&|x| (libm::pow(x / scale, shape) - 1.0) * log(x)), 1.0 / shape, 1e-6);
        let rayleigh = Rayleigh::fit(&sample)?;
        assert_close(rayleigh.ln_likelihood(), rayleigh.distribution().ln_pdf_sum(&sample), 1e-12);
    }
    assert_eq!(figures(&Poisson::fit(&[1, 2, 6])?)[0][0], 3.0);
    let laplace = figures(&Laplace::fit(&[1.0, 2.0, 6.0, 7.0])?);
    assert_eq!([laplace[0][0], laplace[1][0]], [4.0, 2.5]);
    assert_close(laplace[0][1], 1.25 * sqrt(1.8), 1e-9);
    Ok(())
}

#[test]
fn an_offset_or_a_scale_moves_a_fit_and_nothing_else() -> Outcome {
    for text in [
        "normal 0 1",
        "cauchy 0 1",
        "logistic 0 1",
        "gumbel 0 1",
        "laplace 0 1",
        "levy 0 1",
        "gev 0 1 0.2",
        "skew_normal 0 1 4",
        "pert 0 2 5",
    ] {
        let (name, sample) = (text.split(' ').next().unwrap(), data(text, 400));
        let plain = fit(name, &sample)?;
        for (offset, scale) in [(1e9, 1.0), (0.0, 1e-250), (-1e290, 1e280)] {
            let moved = fit(name, &sample.iter().map(|x| offset + scale * x).collect::<Vec<_>>())?;
            assert_eq!(moved.warnings(), plain.warnings(), "{moved}");
            for (found, [value, error]) in moved.parameters().iter().zip(figures(&plain)) {
                let (offset, scale) = match found.name {
                    "shape" => (0.0, 1.0),
                    "sd" | "scale" => (0.0, scale),
                    _ => (offset, scale),
                };
                assert!(((found.value - offset) / scale - value).abs() < 0.01 * error, "{moved}");
                assert_close(found.std_error.unwrap() / scale, error, 0.02);
            }
        }
    }
    // So far from 0, each of these is a normal distribution.
    let sample = data("normal 1e9 1", 1000);
    for name in ["gamma", "lognormal", "inverse_gamma", "inverse_gaussian"] {
        let found = fit(name, &sample)?;
        assert!(
            (found.aic() - Normal::fit(&sample)?.aic()).abs() < 1e-3 && found.warnings().is_empty(),
            "{found}"
        );
    }
    Ok(())
}

#[test]
fn weights_count_as_repeats() -> Outcome {
    let (values, weights) = ([0.5, 1.5, f64::NAN, 2.5, 4.0, 9.0], [3.0, 10.0, 0.0, 7.0, 4.0, 1.0]);
    let repeated: Vec<f64> =
        values.iter().zip(weights).flat_map(|(&x, weight)| vec![x; weight as usize]).collect();
    for name in ["normal", "weibull", "gamma", "laplace", "cauchy", "rayleigh", "gev"] {
        let plain = fit(name, &repeated)?;
        for factor in [1.0, 1e-4, 1e12] {
            let weighted = AnyFamily::fitter(name)?
                .fit_weighted(&values, &weights.map(|weight| weight * factor))?;
            assert_close(weighted.ln_likelihood(), factor * plain.ln_likelihood(), 1e-9);
            for ([value, error], expected) in figures(&weighted).into_iter().zip(figures(&plain)) {
                assert!((value - expected[0]).abs() < 1e-3 * expected[1], "{weighted}");
                // A kink's error has a term for the size of the sample.
                if factor == 1.0 || name != "laplace" {
                    assert_close(error * sqrt(factor), expected[1], 0.01);
                }
            }
        }
    }
    Ok(())
}

#[test]
fn held_parameters_stay_and_the_others_adapt() -> Outcome {
    let sample = data("gamma 3 2", 200);
    let mean = sample.iter().sum::<f64>() / 200.0;
    let held = Gamma::fitter().fix("shape", 1e6).fit(&sample)?;
    assert_close(held.distribution().rate(), 1e6 / mean, 1e-8);
    assert!(held.parameters()[0].is_fixed && held.parameters()[0].std_error.is_none());
    assert_eq!(held.aic(), 2.0 - 2.0 * held.ln_likelihood());
    // The usual start leaves these data outside the support.
    let bounded = GeneralizedPareto::fitter().fix("loc", 0.0).fix("shape", -0.45).fit(&sample)?;
    assert!(bounded.warnings().is_empty() && bounded.ln_likelihood().is_finite(), "{bounded}");
    assert_close(Binomial::fitter().fix("n", 10.0).fit(&[1, 2, 6])?.distribution().p(), 0.3, 1e-7);
    assert_eq!(Binomial::fit(&[16, 18, 22, 25, 27])?.distribution().n(), 99);
    // Angles on both sides of the cut at π.
    let mean = VonMises::fit(&[3.0, -3.0, 3.1, -3.1])?.distribution().mean().unwrap();
    assert_close(mean.abs(), std::f64::consts::PI, 1e-7);
    Ok(())
}

#[test]
fn no_fit_gets_its_cause_and_no_maximum_a_warning() -> Outcome {
    let errors = [
        fit("gamma", &[1.0, 0.0]),
        fit("poisson", &[1.0, 2.5]),
        fit("normal", &[3.0; 5]),
        fit("normal", &[]),
        fit("normal", &[1.0, f64::NAN]),
        fit("hypergeometric", &[1.0, 2.0]),
        AnyFamily::fitter("normal")?.fix("sigma", 1.0).fit(&[1.0, 2.0]),
        AnyFamily::fitter("normal")?.fix("sd", -1.0).fit(&[1.0, 2.0]),
        AnyFamily::fitter("pareto")?.fix("scale", 1.5).fit(&[1.0, 2.0]),
        AnyFamily::fitter("binomial")?.fix("n", 1.0).fit(&[1.0, 2.0]),
        AnyFamily::fitter("normal")?.fit_weighted(&[1.0, 2.0], &[1.0, -1.0]),
        AnyFamily::fitter("normal")?.fit_weighted(&[1.0, 2.0], &[1.0]),
    ];
    let half_tied = [vec![2.5; 60], data("normal 2.5 1", 40)].concat();
    let doubtful = [
        fit("student_t", &data("uniform -1 1", 300))?,
        fit("negative_binomial", &data("binomial 10 0.5", 300))?,
        fit("noncentral_chi_squared", &data("gamma 20 4", 300))?,
        fit("cauchy", &half_tied)?,
        fit("pareto", &[1.0, 2.0, 5.0])?,
        // Its information about the shape vanishes at 0.
        fit("skew_normal", &data("normal 0 1", 2000))?,
    ];
    assert_eq!(doubtful[3].warnings(), [FitWarning::NoMaximum]);
    let warnings =
        doubtful.iter().map(|fit| format!("{}: {}", fit.distribution().name(), fit.warnings()[0]));
    let lines: Vec<String> =
        errors.into_iter().map(|error| error.unwrap_err().to_string()).chain(warnings).collect();
    insta::assert_snapshot!(lines.join("\n"));
    Ok(())
}

#[test]
fn any_data_give_a_finite_fit_or_an_error() {
    let samples = [
        vec![1.0, 2.0],
        vec![0.0, 0.0, 1.0],
        vec![f64::MIN, 0.0, f64::MAX],
        vec![5e-324, 1e-323, 2e-323],
        vec![1e-300, 0.5, 1e300],
        vec![1.0, 1.0_f64.next_up(), 1.0],
        vec![1.0, 3.0, 1e19],
        vec![1e-17, 0.5, 1.0_f64.next_down()],
    ];
    for name in AnyFamily::names() {
        for found in samples.iter().filter_map(|sample| fit(name, sample).ok()) {
            let is_sound = |[value, error]: &[f64; 2]| !value.is_nan() && error.is_finite();
            assert!(
                found.ln_likelihood().is_finite() && figures(&found).iter().all(is_sound),
                "{found}"
            );
        }
    }
}
