//! The `fits` suite: for each family that can be fitted, its parameters are recovered, their
//! intervals cover, and its p-values are uniform when it is the right family.

mod known;

use buffon_dist::catalogue::{FAMILIES, Family};
use buffon_dist::fit::{FitWarning, Fitter, Test};
use buffon_dist::{AnyFamily, BulkSample, Density};

use super::Suite;
use super::judge::{self, binomial_upper_tail};
use super::trial::{Evidence, Trial};

/// A fit of these takes milliseconds, so they get fewer runs.
const SLOW: [&str; 4] =
    ["noncentral_chi_squared", "noncentral_t", "noncentral_f", "normal_inverse_gaussian"];

pub fn add_checks(suite: &mut Suite) -> anyhow::Result<()> {
    for family in FAMILIES.iter().filter(|family| family.fitted_to().is_some()) {
        let thinning = if SLOW.contains(&family.name) { 8 } else { 1 };
        suite.add(format!("{}, recovery", family.name), move |trial| recovery(trial, family));
        suite.add(format!("{}, intervals", family.name), move |trial| {
            intervals(trial, family, 400 / thinning)
        });
        suite.add(format!("{}, p-values", family.name), move |trial| {
            p_values(trial, family, 48 / thinning)
        });
    }
    known::add_checks(suite);
    Ok(())
}

fn case(
    family: &'static Family,
    arguments: &str,
) -> anyhow::Result<(AnyFamily, Fitter<AnyFamily>)> {
    let (truth, fitter) =
        (family.read(arguments.split_whitespace())?, AnyFamily::fitter(family.name)?);
    // A number of trials is known in nearly every use.
    let trials =
        truth.parameters().find(|&(name, _)| name == "n" && family.name.ends_with("binomial"));
    Ok((truth, trials.into_iter().fold(fitter, |fitter, (name, n)| fitter.fix(name, n))))
}

fn first_case(family: &'static Family) -> anyhow::Result<(AnyFamily, Fitter<AnyFamily>)> {
    case(family, family.each_case().next().unwrap_or_default())
}

fn draws(trial: &mut Trial, truth: &AnyFamily, count: usize) -> Vec<f64> {
    let mut data = vec![0.0; count];
    truth.fill(&mut trial.rng(), &mut data);
    data
}

/// At every case, however hard, the fit must be at least as likely as the truth, or say why not.
fn recovery(trial: &mut Trial, family: &'static Family) -> anyhow::Result<()> {
    let (truth, fitter) = first_case(family)?;
    let fit = fitter.fit(&draws(trial, &truth, 50_000))?;
    for ((name, value), found) in truth.parameters().zip(fit.parameters()) {
        match found.std_error {
            // The error of an edge is exponential, and its tail is so much longer than a normal's.
            Some(error) if fit.warnings().iter().any(|warning| is_edge(warning, name)) => {
                let p = libm::exp(-1.528 * (found.value - value).abs() / error);
                trial.record(name, Evidence::PValue(p), format_args!("{found}, against {value}"));
            }
            Some(error) => trial.agrees(name, (found.value, error), value, 0.0),
            None => trial.close(name, found.value, value, 0.0),
        }
    }
    for arguments in family.each_case() {
        let (truth, fitter) = case(family, arguments)?;
        let data = draws(trial, &truth, 3000);
        let due = truth.ln_density_sum(&data);
        let is_flat = data.iter().all(|&x| x == data[0]);
        let (holds, detail) = match fitter.fit(&data) {
            Ok(fit) => {
                let gave_up = fit.warnings().contains(&FitWarning::NoMaximum);
                let gain = fit.ln_likelihood() - due;
                (gave_up || gain > -0.02 - 1e-9 * due.abs(), format!("{fit}; a gain of {gain:.2}"))
            }
            // Draws that round to an end of the support have no likelihood.
            Err(error) => (is_flat || !due.is_finite(), error.to_string()),
        };
        trial.holds(arguments, holds, detail);
    }
    Ok(())
}

fn is_edge(warning: &FitWarning, name: &str) -> bool {
    matches!(warning, FitWarning::AtEdge { parameter, .. } if *parameter == name)
}

/// An edge always has its warning, so that one excuses nothing.
fn intervals(trial: &mut Trial, family: &'static Family, runs: usize) -> anyhow::Result<()> {
    let ((truth, fitter), runs) = (first_case(family)?, trial.size(runs) as u64);
    let (mut misses, mut scores, mut alarms) = ([0; 4], [const { Vec::new() }; 4], 0);
    for _ in 0..runs {
        let fit = fitter.fit(&draws(trial, &truth, 1500))?;
        if fit.warnings().iter().any(|warning| !matches!(warning, FitWarning::AtEdge { .. })) {
            alarms += 1;
            continue;
        }
        for (i, ((_, value), found)) in truth.parameters().zip(fit.parameters()).enumerate() {
            let covers =
                found.interval.as_ref().map_or(found.value == value, |it| it.contains(&value));
            misses[i] += u64::from(!covers);
            scores[i].extend(found.std_error.map(|error| (found.value - value).abs() / error));
        }
    }
    let mut at_most = |name: &str, count: u64, of: u64, rate: f64| {
        let evidence = Evidence::PValue(binomial_upper_tail(count, of, rate));
        trial.record(
            name,
            evidence,
            format_args!("{count} of {of} runs, where {}% may be", 100.0 * rate),
        );
    };
    at_most("warnings", alarms, runs, 0.05);
    for (i, name) in family.parameters.iter().enumerate() {
        at_most(&format!("quiet misses of {name}"), misses[i], runs, 0.06);
        // An error that is right has 38% of the estimates within half of it, and at an edge 53%.
        let close = scores[i].iter().filter(|&&score| score < 0.5).count() as u64;
        at_most(&format!("needless width of {name}"), close, scores[i].len() as u64, 0.55);
    }
    Ok(())
}

fn p_values(trial: &mut Trial, family: &'static Family, runs: usize) -> anyhow::Result<()> {
    let ((truth, fitter), mut p_values) = (first_case(family)?, Vec::new());
    let tests = [Test::KolmogorovSmirnov, Test::AndersonDarling, Test::ChiSquared];
    for test in tests.into_iter().cycle().take(trial.size(runs)) {
        let data = draws(trial, &truth, 100);
        p_values.push(fitter.fit(&data)?.test(test, &data, &mut trial.rng())?.p_value());
    }
    // A fit of these can match the data, so their statistics tie and their p-values are too large.
    let may_tie = ["bernoulli", "discrete_uniform"].contains(&family.name);
    judge_uniform(trial, "p-values", &p_values, may_tie)
}

fn judge_uniform(
    trial: &mut Trial,
    name: &str,
    p_values: &[f64],
    may_tie: bool,
) -> anyhow::Result<()> {
    let (runs, small) =
        (p_values.len() as u64, p_values.iter().filter(|&&p| p <= 0.05).count() as u64);
    let evidence = Evidence::PValue(binomial_upper_tail(small, runs, 0.05));
    trial.record(format!("{name} up to 0.05"), evidence, format_args!("{small} of {runs}"));
    if !may_tie {
        let mean = p_values.iter().sum::<f64>() / runs as f64;
        let evidence = Evidence::PValue(judge::kolmogorov_smirnov(p_values)?);
        trial.record(
            format!("{name} are uniform"),
            evidence,
            format_args!("{runs}, with the mean {mean:.3}"),
        );
    }
    Ok(())
}
